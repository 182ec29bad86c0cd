"""Two features against each other."""

from core.figures import features as figures
from ui.components.charts import show_chart
from ui.components.messages import lead
from ui.components.pickers import pick_two
from ui.jobs import cached
from ui.jobs.study import OpenStudy


def show(study: OpenStudy) -> None:
    found, y = cached.features(study)
    lead("Where the colours do not mix, these two features tell the classes apart.")
    show_chart(figures.scatter(found, y, study.info, pick_two(study)))
