"""The EEG viewer on the dataset's full recordings, with their annotations."""

from core.figures.review import Review
from ui.components.messages import note
from ui.components.pickers import with_signals
from ui.components.viewer import show_viewer
from ui.jobs.context import PageContext


def show(context: PageContext) -> None:
    dataset = with_signals(context)
    show_viewer("Data", [Review.of(whole, dataset.simulated) for whole in dataset.wholes])
    note(
        "Click the timeline or the spectrogram to jump to that time. The montage, gain and filters "
        "here affect only the display, and not the method's input."
    )


def suits(context: PageContext) -> bool:
    """Whether the data is already loaded and is continuous EEG."""
    whole = context.whole_if_ready()
    return whole is not None and whole.continuous
