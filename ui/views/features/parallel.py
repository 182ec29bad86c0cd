"""Each row across several features."""

from core.figures import features as figures
from ui.components.charts import show_chart
from ui.components.messages import lead
from ui.components.pickers import pick_several
from ui.jobs import cached
from ui.jobs.study import OpenStudy


def show(study: OpenStudy) -> None:
    found, y = cached.features(study)
    lead("Each line is a row. The classes differ where their bundles part.")
    show_chart(figures.parallel_coordinates(found, y, study.info, pick_several(study)))
