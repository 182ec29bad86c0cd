"""The rows on their first two principal components."""

from core.figures import features as figures
from ui.components.charts import show_chart
from ui.components.messages import lead
from ui.jobs import cached
from ui.jobs.study import OpenStudy


def show(study: OpenStudy) -> None:
    figure = cached.of_features(study, figures.projection, study.info)
    lead(
        "Rows with similar features lie close together here.",
        help="Principal components of the standardised features. They know nothing of the classes.",
    )
    show_chart(figure)
