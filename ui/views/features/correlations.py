"""Which features say the same thing."""

from core.figures import features as figures
from ui.components.charts import show_chart
from ui.components.messages import lead
from ui.components.pickers import pick_several
from ui.jobs import cached
from ui.jobs.study import OpenStudy


def show(study: OpenStudy) -> None:
    found, _ = cached.features(study)
    lead("Features that correlate near ±1 say the same thing twice.")
    show_chart(figures.correlations(found, study.info, pick_several(study)))
