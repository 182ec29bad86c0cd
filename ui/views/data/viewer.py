"""Each recording whole, page by page, with its annotations."""

from core.figures.review import Review
from ui.components.messages import note
from ui.components.pickers import with_signals
from ui.components.viewer import show_viewer
from ui.jobs.study import OpenStudy


def show(study: OpenStudy) -> None:
    dataset = with_signals(study)
    show_viewer("Data", [Review.of(whole, dataset.simulated) for whole in dataset.wholes])
    note(
        "Click the strip to go there. The montage, gain and filters change only this view, and not "
        "what a method sees."
    )


def suits(study: OpenStudy) -> bool:
    """Whether the data is continuous, as far as is known without waiting for it."""
    whole = study.whole_if_ready()
    return whole is not None and whole.continuous
