"""A confusion matrix with its ROC and precision-recall curves."""

import plotly.graph_objects as go
import streamlit as st

from core.data.info import DatasetInfo
from core.figures.confusion import RATES
from core.figures.results import AVERAGE_PRECISION
from ui.components.charts import show_chart
from ui.components.messages import note

_MEANS = (
    "With several folds, the curves pool them all. AUC and AP are then means over the folds, "
    "whose scores need not share a scale. In small folds, even random scores have an AP above the "
    "dotted line."
)


def has_wide_matrix(info: DatasetInfo) -> bool:
    """Whether a confusion matrix needs the page's full width."""
    return len(info.classes) > 3


def show_performance(
    matrix: go.Figure, roc: go.Figure, precision_recall: go.Figure, info: DatasetInfo
) -> None:
    if has_wide_matrix(info):
        places = [st.container(), *st.columns(2), st.container()]
    else:
        places = [*st.columns(2), *st.columns(2, vertical_alignment="center")]
    for place, figure in zip(places, (matrix, roc, precision_recall), strict=False):
        with place:
            show_chart(figure)
    with places[-1]:
        for sentences in (RATES, AVERAGE_PRECISION, _MEANS):
            note(sentences)
