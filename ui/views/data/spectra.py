"""Each class's power spectrum."""

from core.figures import signals as figures
from ui.components.charts import show_chart
from ui.components.messages import lead
from ui.components.pickers import pick_channel, with_signals
from ui.jobs import cached
from ui.jobs.study import OpenStudy


def show(study: OpenStudy) -> None:
    dataset = with_signals(study)
    lead("Where the curves part, the power at that frequency tells the classes apart.")
    show_chart(cached.drawn(figures.class_spectra, dataset, pick_channel(dataset)))
