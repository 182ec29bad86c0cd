"""Performance at a decision threshold that the user chooses."""

import numpy as np
import streamlit as st

from core.base.text import percent
from core.evaluation.result import Result
from core.figures import results as figures
from core.reporting import tables
from ui.components.messages import lead, note
from ui.components.performance_charts import show_performance
from ui.components.tables import show_table
from ui.components.widgets import pick, row, view
from ui.jobs import cached
from ui.jobs.context import PageContext


def show(context: PageContext) -> None:
    result = cached.evaluate(context)
    scored, info, top = result.scored, result.info, st.container()
    with row():
        positive = len(info.classes) - 1
        if len(info.classes) > 2:
            positive = pick(
                "Positive class", dict(enumerate(info.scored_class_titles)), positive, width=260
            )
        if len(np.unique(scored.scores[:, positive])) <= 2:
            with top:
                lead(
                    "This method gives predictions and no graded scores, so there is no threshold "
                    "to move. Its one operating point is on the Performance tab."
                )
            return
        level = _threshold(result, positive)
    values = scored.metrics(level, positive)
    with top:
        lead(
            f"At this threshold, sensitivity for {result.tested_classes[positive]} is "
            f"{percent(values['sensitivity'])} and specificity is "
            f"{percent(values['specificity'])}."
        )
    show_performance(
        figures.confusion(scored.confusion(level, positive), info),
        figures.roc({"All thresholds": scored}, info, positive, values),
        figures.precision_recall(scored, info, positive, values),
        info,
    )
    note(
        "Use this to explore the trade-off. A threshold chosen from these test results gives "
        "optimistic scores."
    )
    show_table(
        tables.metrics(values, scored.intervals(level, positive)), "metrics at the threshold"
    )


def _threshold(result: Result, positive: int) -> float:
    low, default, high = result.thresholds(positive)
    return view(
        st.slider,
        "Threshold",
        default,
        key=f"threshold {positive} {low} {default}",
        min_value=low,
        max_value=high,
        step=(high - low) / 200,
        format="%.3g",
        width=420,
        help=f"A {result.noun} is classified as positive when its score exceeds this value.",
    )
