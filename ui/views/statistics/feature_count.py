"""The score against the number of features kept, and ways to choose that number."""

import streamlit as st

from core.base.parts import lookup
from core.base.text import percent, plural, points
from core.evaluation.protocol import Protocol
from core.evaluation.result import Result
from core.figures.separation import score_by_count
from core.inspection.feature_count import (
    TOP,
    FeatureCounts,
    by_count,
    counts_to_try,
    feature_counts,
    with_count,
    with_tuned_count,
)
from core.method import Method
from core.stats.separation import selected_on_all
from ui.components.charts import show_chart
from ui.components.guard import guard
from ui.components.messages import lead, note, result_warnings, warn
from ui.components.tables import show_table
from ui.components.widgets import button, pick, row
from ui.jobs import cached
from ui.jobs.context import PageContext
from ui.state.board import board
from ui.state.setup import edit_method, setup


def show(context: PageContext) -> None:
    method = context.method
    if method.classifier.name == "chance":
        lead("Chance ignores the signal, so its score is the same with any number of features.")
        note("Choose another method in the sidebar.")
        return
    usable = cached.of_features(context, selected_on_all, Method()).columns
    if len(usable) < 2:
        # This says why the method cannot run, if no feature varies at all.
        result_warnings(cached.evaluate(context))
        lead("Only one feature varies between recordings, so there is no number to choose.")
        note("Add feature families on the Features page.")
        return
    numbers = counts_to_try(method, len(usable))
    counts: FeatureCounts = cached.computed(
        "Testing each number of features",
        feature_counts,
        context.tested,
        # Its name and its own number do not affect the curve, so adopting a number keeps it.
        by_count(method).untuned().with_values({TOP: 1}).update(name="this method"),
        numbers,
        context.protocol,
        times=len(numbers),
    )
    board().on(context.tested.key).saw(counts.sweep.results)
    best = counts.results[counts.best]
    lead(
        f"{best.lead_title} is highest with {plural(counts.best, 'feature')}, at "
        f"{percent(best.score)}. That is optimistic, since it is the best of "
        f"{plural(len(counts.results), 'test score')}."
    )
    _choices(counts, context)
    chart, current = st.container(), None
    with st.container(), guard():
        current = cached.evaluate(context)
        result_warnings(current)
    with chart:
        show_chart(score_by_count(counts, current))
        note(_how_computed(method, context.protocol))
        if failures := counts.sweep.failures:
            st.warning(f"{plural(len(failures), 'number')} of features could not be tested.")
            warn([failures[0][1]])
    show_table([_row(*item) for item in counts.results.items()], "number of features")


def _choices(counts: FeatureCounts, context: PageContext) -> None:
    numbers = list(counts.results)
    with row():
        start, key = numbers.index(counts.best), f"number of features {counts.best}"
        number = pick("Number of features", numbers, start, key=key, width=170)
        button(
            f"Keep {plural(number, 'feature')}",
            _keep,
            counts,
            number,
            context.tested.key,
            key="keep this number",
            help="The number is then chosen by its test score, so the method's score on this data "
            "is marked as not held out.",
        )
        button(
            "Choose the number inside the folds",
            lambda: edit_method(with_tuned_count(setup().method, max(numbers))),
            disabled=context.protocol.has_leakage,
            help="Each fold picks the number from its own training data (nested "
            "cross-validation), so the choice does not make the score optimistic. This needs a "
            "protocol without data leakage.",
        )


def _keep(counts: FeatureCounts, number: int, dataset_key: str) -> None:
    """Adopt a number. Every point of the curve then counts as a variant tried."""
    board().on(dataset_key).count_as_tried(counts.sweep.results)
    edit_method(with_count(setup().method, number, counts.results[number].info))


def _how_computed(method: Method, protocol: Protocol) -> str:
    counted = by_count(method)
    ranking = lookup("selection", counted.selection.name).label
    words = (
        f"Each fold ranks the features on its own training data ({ranking}), so the features "
        "that are kept can differ between folds."
    )
    if protocol.select_on_all:
        words = (
            f"This protocol ranks the features once on all the data ({ranking}), including the "
            "test rows, so every point is optimistic."
        )
    if counted.tuning.is_on:
        words += (
            " The curve is computed without the method's tuning, so the current method can lie "
            "off it. Choosing a number leaves that tuning on."
        )
    return words


def _row(number: int, result: Result) -> dict[str, object]:
    low, high = result.interval
    return {
        "Features kept": number,
        f"{result.lead_title} (%)": points(result.score),
        "95% CI low": points(low),
        "95% CI high": points(high),
        "Converged": result.converged,
    }
