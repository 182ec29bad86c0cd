"""The features and the score before and after outlier removal, and the recordings it affects."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.base.errors import InputError
from core.base.text import plural
from core.experiments.comparing import for_significance_tests
from core.figures import boxes
from core.figures.separation import outlier_counts
from core.method import part
from core.reporting.section import sentences
from core.stats.outlier_removal import (
    Outliers,
    RemovalEffect,
    allows_paired_test,
    evaluate_both,
    find_outliers,
    outlier_rule_input,
    with_and_without,
)
from ui.components import editor
from ui.components.charts import show_chart, show_charts
from ui.components.guard import guard
from ui.components.messages import lead, note, result_warnings, score_card
from ui.components.tables import show_recordings
from ui.components.widgets import bound, pick, row, view
from ui.jobs import cached
from ui.jobs.context import PageContext
from ui.state.visitor import look_at, visitor

_ABOUT_BOXES = (
    "In the box plots, the fences are fitted once to all the rows, and a whisker ends at the last "
    "value inside them."
)


def effect_on_score(context: PageContext) -> None:
    top = st.container()
    with row():
        outliers = _fenced(context)
        columns = outliers.table.columns
        column = pick("Feature", columns, outliers.worst_column, key="fenced feature", width=260)
    cards, *charts = st.columns([5, 8, 8])
    pair = _drawn(boxes.before_and_after, outliers, context, column)
    for place, figure in zip(charts, pair, strict=True):
        with place:
            show_chart(figure)
    details = st.container()
    note(_ABOUT_BOXES)
    with top, guard():
        _scores(context, outliers.k, cards, details)


def all_features(context: PageContext) -> None:
    top = st.container()
    with row():
        outliers = _fenced(context)
    n_features = len(cached.features(context)[0].columns)
    n_checked, n_rows = len(outliers.table.columns), len(outliers.kept)
    with top:
        lead(f"The fences remove {n_rows - outliers.kept.sum():,} of {plural(n_rows, 'row')}.")
    checked = _how_many(context)
    if n_checked < n_features:
        checked += f" that the method uses ({n_checked:,} of {n_features:,})"
    note(
        f"A row is removed if it is outside its class's fences in {checked}. {_ABOUT_BOXES} "
        "An arrow marks an outlier that lies beyond the axis."
    )
    show_charts(*_drawn(boxes.all_before_and_after, outliers, context))


def recordings(context: PageContext) -> None:
    top = st.container()
    with row():
        outliers = _fenced(context)
    flagged, dataset = outliers.recordings(context.info), context.dataset
    with top:
        lead(
            f"{len(flagged):,} of {plural(len(dataset), dataset.noun)} have {_how_many(context)} "
            "outside Tukey's fences for their class."
        )
    if flagged:
        show_recordings(flagged, "flagged recordings", dataset)
        show_chart(_drawn(outlier_counts, outliers, context))


def _fenced(context: PageContext) -> Outliers:
    """Draw the controls of the fences, and return the outliers that they define."""
    features, y = cached.features(context)
    table = cached.of_features(context, outlier_rule_input, context.method)
    if not table.columns:
        problem = "No feature varies between recordings, so there are no outliers."
        raise InputError(sentences(problem, features.warnings[:1], "Choose other features."))
    k = _fence_distance(context)
    _exclusion_toggle(context, k)
    if context.method.outliers.name == "tukey":
        # A slider needs two values.
        editor.parameter("outliers.features", 220, high=max(len(table.columns), 2))
    rule = k, _minimum_extreme(context)
    return visitor().keep(
        ("outliers", context.dataset.key, context.method.key, rule),
        lambda: find_outliers(table, y, *rule),
    )


def _drawn(draw: Callable[..., Any], outliers: Outliers, context: PageContext, *more: str) -> Any:
    key = draw, outliers, context.dataset.credit, more
    return visitor().keep(key, lambda: draw(outliers, context.info, *more))


def _fence_distance(context: PageContext) -> float:
    """The method's own distance if it removes outliers, and otherwise one to try."""
    if context.method.outliers.name == "tukey":
        editor.parameter("outliers.k", 260)
        return context.method.outliers.params["k"]
    return view(
        st.slider,
        "Fence distance (IQR)",
        3.0,
        key="k",
        min_value=0.0,
        max_value=10.0,
        step=0.1,
        format="%g",
        width=260,
        help="A value is an outlier if it lies more than this many interquartile ranges beyond "
        "the quartiles of its class. These limits are Tukey's fences.",
    )


def _minimum_extreme(context: PageContext) -> int:
    return context.method.outliers.params.get("features", 1)


def _exclusion_toggle(context: PageContext, k: float) -> None:
    def exclude(on: bool) -> None:
        editor.set_parts(outliers=part("tukey", k=k) if on else "none")
        look_at("k", k)

    is_on = context.method.outliers.name == "tukey"
    fate = "are still scored"
    if context.protocol.drop_test_outliers:
        fate = "are removed too under this protocol"
    help_text = f"Adds outlier removal to the method. Outliers in the test data {fate}."
    bound(st.toggle, "Exclude outliers from training", "dropping", is_on, exclude, help=help_text)


def _scores(context: PageContext, k: float, cards: DeltaGenerator, details: DeltaGenerator) -> None:
    """Show the two scores and the test of their difference, which the repeats then refine."""
    before, after = (cached.evaluate(context, m) for m in with_and_without(context.method, k))
    with cards:
        for label, result in (("With outliers", before), ("Without outliers", after)):
            score_card(label, result)
        note(after.score_title)
    repeats, repeated = for_significance_tests(context.protocol), None
    with details:
        explanation = st.container()
        if allows_paired_test(repeats) and repeats != context.protocol:
            with st.container(), guard():
                label = "Repeating the folds for a more powerful test"
                arguments = context.tested, context.method, k, repeats
                repeated = cached.computed(label, evaluate_both, *arguments, times=2)
        result_warnings(after)

    effect = RemovalEffect(before, after, repeated)
    lead(effect.sentence)
    with explanation:
        note(" ".join(effect.details))


def _how_many(context: PageContext) -> str:
    return f"at least {plural(_minimum_extreme(context), 'feature')}"
