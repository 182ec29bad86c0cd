import streamlit as st

from core.base.errors import InputError
from core.base.text import plural
from core.figures import separation as figures
from core.learning.outliers import tukey
from core.method import part
from core.reporting.section import sentences
from core.stats.separation import flagged_recordings, outlier_rule_input
from ui.components import editor
from ui.components.charts import show_charts
from ui.components.guard import guard
from ui.components.messages import lead, note, result_warnings, score_card
from ui.components.tables import show_recordings
from ui.components.widgets import bound, pick, row, view
from ui.jobs import cached
from ui.shell import open_page
from ui.state.visitor import look_at

context = open_page("Outliers", "Which recordings are outliers, and does excluding them help?")
all_features, y = cached.features(context)
table = cached.of_features(context, outlier_rule_input, context.method)
if not table.columns:
    problem = "No feature varies between recordings, so there are no outliers."
    raise InputError(sentences(problem, all_features.warnings[:1], "Choose other features."))
top, dropping = st.container(), context.method.outliers.name == "tukey"
with row():
    if dropping:
        editor.parameter("outliers.k", 260)
        k = context.method.outliers.params["k"]
    else:
        help_text = (
            "A value is an outlier if it lies more than this many interquartile ranges beyond "
            "the quartiles of its class. These limits are Tukey's fences."
        )
        k = view(
            st.slider,
            "Fence distance (IQR)",
            3.0,
            key="k",
            min_value=0.0,
            max_value=10.0,
            step=0.1,
            format="%g",
            width=260,
            help=help_text,
        )
    outside, rule = tukey(table.values, y, k), part("tukey", k=k)
    column = pick(
        "Feature", table.columns, int(outside.sum(axis=0).argmax()), key="fenced feature", width=260
    )

    def drop(on: bool) -> None:
        editor.set_parts(outliers=rule if on else "none")
        look_at("k", k)

    help_text = (
        "Adds outlier removal to the method. Outliers among the test recordings are still scored."
    )
    bound(st.toggle, "Exclude outliers from training", "dropping", dropping, drop, help=help_text)

flagged = flagged_recordings(table, y, outside, context.info)
with top:
    lead(
        f"{len(flagged):,} of {plural(len(context.dataset), context.dataset.noun)} have at least "
        "one feature outside Tukey's fences for their class."
    )
    if len(table.columns) < len(all_features.columns):
        note(
            "Only the features that the method selects are checked for outliers: "
            f"{len(table.columns):,} of {plural(len(all_features.columns), 'feature')}."
        )
show_charts(
    figures.fenced(table, y, context.info, column, k),
    figures.outlier_counts(table, y, context.info, outside),
)

with st.container(), guard():
    current = cached.evaluate(context)
    other = cached.evaluate(
        context, context.method.with_parts(outliers="none" if dropping else rule)
    )
    kept, dropped = (other, current) if dropping else (current, other)
    with st.container(horizontal=True):
        for label, result in (
            ("With outliers in training", kept),
            ("With outliers excluded", dropped),
        ):
            score_card(label, result)
    max_excluded = max(fold.n_outliers for fold in dropped.folds)
    note(
        "In cross-validation, the features and fences are chosen from each fold's training data. "
        f"At most {plural(max_excluded, 'training row')} would be excluded in any fold."
    )
    result_warnings(dropped)

if flagged:
    show_recordings(flagged, "flagged recordings", context.dataset)
