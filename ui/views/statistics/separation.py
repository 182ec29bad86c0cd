"""Which features separate the classes, and which the selection rule keeps."""

import streamlit as st

from core.base.text import plural
from core.data.groups import GROUP_WORDS, Grouping, grouping
from core.figures import boxes
from core.figures.features import MAX_COLUMNS
from core.figures.separation import effects
from core.stats.separation import Separation, separation
from ui.components import editor
from ui.components.charts import show_chart
from ui.components.guard import guard
from ui.components.messages import lead, note, result_warnings
from ui.components.tables import show_table
from ui.components.widgets import folded, pick, row
from ui.jobs import cached
from ui.jobs.context import PageContext
from ui.state.visitor import visitor

_UNITS = {"group": "One value per group", "row": "Every row"}
# In pixels: a table's headings, and the space between two elements of a page.
_TABLE_HEADER, _GAP = 35, 16


def show(context: PageContext) -> None:
    table, y = cached.features(context)
    top, info = st.container(), context.info
    with row():
        _selection_controls(context)
        help_text = (
            "Rows from one recording or patient are not independent, so by default each group "
            "gives one median per class. Sriraam and Raghu (2017) test every row."
        )
        # A paper's protocol that scores rows also tests them, but that choice ends with it.
        scored = context.setup.protocol.unit
        start, key = (
            list(_UNITS).index("row" if scored == "row" else "group"),
            f"{scored} test unit",
        )
        unit = pick("Values tested", _UNITS, start, key=key, width=210, help=help_text)

    groups = cached.computed(
        "Grouping the recordings", grouping, context.dataset, context.setup.protocol.group
    )
    tests = visitor().keep(
        ("separation", context.dataset.key, context.method.key, groups.kind, unit),
        lambda: separation(table, y, context.method, groups.ids, by_row=unit == "row"),
    )
    is_optimistic = unit == "row" and groups.n_groups < len(y)
    with top:
        _summary(tests, is_optimistic, context.method.selection.params.get("keep") == "p")

    (left, right), result = st.columns([12, 8]), None
    box_plots = visitor().keep(
        (tests, info.credit),
        lambda: boxes.feature_boxes(table, y, info, "Box plots by class", tests.order),
    )
    with right:
        show_chart(box_plots)
    selected = "again from each fold's training data"
    if context.protocol.select_on_all:
        selected = "once from all the data, including the test rows"
    note(
        f"{_independence(groups, unit)} For the method's score, features are selected {selected}. "
        "A box spans the quartiles, and a whisker ends at the last value within 1.5 × IQR of it. "
        "An arrow marks an outlier that lies beyond the axis."
    )
    with st.container(), guard():
        result = cached.evaluate(context)
        result_warnings(result)
    with left:
        # These heights put each feature's row of the table beside its box plots.
        header, row_height = boxes.header_and_row_heights(info)
        with st.container(height=header - _TABLE_HEADER - _GAP, border=False):
            note(tests.meaning(info))
        height = _TABLE_HEADER + row_height * min(len(table.columns), MAX_COLUMNS) + 3
        show_table(tests.rows(result), "feature statistics", height=height, row_height=row_height)
    if (folder := folded("The effect sizes as a chart", ":material/bar_chart:")).open:
        with folder:
            effect = tests.test.effect
            show_chart(effects(table.columns, effect, tests.kept, tests.effect_title, info))


def _selection_controls(context: PageContext) -> None:
    rule = context.method.selection
    editor.part_choice("selection", "Feature selection", width=220)
    if "keep" in rule.params:
        editor.parameter("selection.keep", 130)
        editor.parameter(f"selection.{rule.params['keep']}")
    else:
        editor.parameters("selection")


def _summary(tests: Separation, is_optimistic: bool, selects_by_p: bool) -> None:
    selector = (
        "Selection uses the uncorrected p of every row, and" if selects_by_p else "The method"
    )
    caveat = ", which is optimistic when rows are not independent" if is_optimistic else ""
    lead(
        f"{tests.n_different:,} of {plural(len(tests.columns), 'feature')} differ significantly "
        f"between the classes (Holm-corrected p < 0.05{caveat}). {tests.strongest} separates the "
        f"classes best. {selector} keeps {plural(tests.kept.sum(), 'feature')}.",
        help="Two classes are compared by the Wilcoxon rank-sum test, and more by the "
        "Kruskal-Wallis test. Feature selection has its own criterion, on every row and without "
        "the correction, so the two counts can differ.",
    )


def _independence(groups: Grouping, unit: str) -> str:
    if unit == "row":
        return (
            "The tests treat every row as independent, so their p-values are too small if several "
            "rows come from one recording or patient."
        )
    if groups.kind == "none":
        return "The protocol has no grouping, so the tests use one median from each recording."
    return (
        f"The data is grouped by {GROUP_WORDS[groups.kind]}. Values within a group are not "
        "independent, so the tests use one median per class from each of the "
        f"{plural(groups.n_groups, 'group')}."
    )
