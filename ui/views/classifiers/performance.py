"""The current method's performance, and whether the user's changes to it helped."""

import streamlit as st

from core.base.parts import lookup
from core.base.text import for_markdown, percent
from core.figures import results as figures
from core.reporting import tables
from core.stats.significance import MIN_REPEATS
from ui.components.guard import guard
from ui.components.messages import lead, note, other_warnings, warn
from ui.components.paper_links import opened_method
from ui.components.performance_charts import show_performance
from ui.components.tables import show_table
from ui.components.widgets import row
from ui.jobs import cached, functions
from ui.jobs.context import PageContext
from ui.state import address
from ui.state.board import board
from ui.state.setup import origin_of
from ui.state.visitor import look_at


def show(context: PageContext) -> None:
    result = cached.evaluate(context)
    lead(f"{context.title} scores {result.summary}.", help=f"The protocol is {result.how_tested}.")
    if result.events:
        note(f"Event scores: {result.events.summary}")
    with st.container(), guard():
        _compare_with_origin(context, result.chosen_on_words)
    scored, info = result.scored, result.info
    warn(result.warnings)
    if len(info.classes) == 2:
        roc = figures.roc({"All thresholds": scored}, info, at=result.metrics)
        precision_recall = figures.precision_recall(scored, info, -1, result.metrics)
    else:
        roc = figures.roc_by_class(scored, info)
        precision_recall = figures.precision_recall_by_class(scored, info)
    show_performance(figures.confusion(scored.confusion(), info), roc, precision_recall, info)
    other_warnings(result)
    show_table(tables.metrics(result.metrics, result.intervals, result.metric_title), "metrics")
    caption = (
        f"The positive class is {result.tested_classes[-1]}. The protocol is {result.how_tested}."
    )
    if len(result.by_row) > len(result.by_recording):
        caption += (
            f" {lookup('aggregation', context.method.aggregation.name).help} Before aggregation, "
            f"{percent(result.by_row.correct.mean())} of the individual rows are classified "
            "correctly."
        )
    note(caption)


def _compare_with_origin(context: PageContext, chosen_on: str) -> None:
    method, origin = context.method, opened_method() or origin_of(context.method)
    if origin is None or origin.key == method.key:
        return
    with row():
        sentence = st.container(width="stretch")
        if st.button("Add to the leaderboard", icon=":material/leaderboard:"):
            board().add([origin, method])
            look_at("tab Comparison", "Leaderboard")
            address.go("comparison")
    with sentence:
        if chosen_on:
            note(
                f"The parameters were chosen on {chosen_on}, so this score cannot show whether "
                "the change helped. Tune them under Tuning, Optimisation, or score the method on a "
                "final test set."
            )
            return
        slow = method.tuning.is_on or origin.tuning.is_on
        test = cached.computed(
            "Testing whether the change helped",
            functions.compare_with_origin,
            context.tested,
            method,
            origin,
            context.protocol,
            times=MIN_REPEATS,
            button="Test whether the change helped" if slow else None,
        )
        if test.winner is None:
            answer = "The change had no clear effect"
        elif test.winner == context.title:
            answer = "The change improved the score"
        else:
            answer = "The change lowered the score"
        st.info(f"**{answer}.** {for_markdown(test.sentence)}", icon=":material/balance:")
