"""Which features separate the classes, and which the selection rule keeps."""

import streamlit as st

from core.base.text import plural
from core.data.groups import GROUP_WORDS, grouping
from core.figures import separation as figures
from core.stats.separation import separation
from ui.components import editor
from ui.components.charts import show_chart
from ui.components.guard import guard
from ui.components.messages import lead, note, result_warnings
from ui.components.tables import show_table
from ui.components.widgets import row
from ui.jobs import cached
from ui.jobs.context import PageContext
from ui.state.visitor import visitor


def show(context: PageContext) -> None:
    table, y = cached.features(context)
    top, rule = st.container(), context.method.selection
    with row():
        editor.part_choice("selection", "Feature selection", width=220)
        if "keep" in rule.params:
            editor.parameter("selection.keep", 130)
            editor.parameter(f"selection.{rule.params['keep']}")
        else:
            editor.parameters("selection")

    groups = cached.computed(
        "Grouping the recordings", grouping, context.dataset, context.setup.protocol.group
    )
    tests = visitor().keep(
        ("separation", context.dataset.key, context.method.key, groups.kind),
        lambda: separation(table, y, context.method, groups.ids),
    )
    n_kept = "all of the features" if tests.kept.all() else plural(tests.kept.sum(), "feature")
    with top:
        lead(
            f"{tests.n_different:,} of {plural(len(table.columns), 'feature')} differ "
            f"significantly between the classes (Holm-corrected p < 0.05). {tests.strongest} "
            f"separates the classes best. The method keeps {n_kept}.",
            help="Two classes are compared by the Wilcoxon rank-sum test, and more by the "
            "Kruskal-Wallis test. Feature selection has its own criterion and does not use "
            "the corrected p-values, so the two counts can differ.",
        )
    show_chart(
        figures.effects(
            table.columns, tests.test.effect, tests.kept, tests.effect_title, context.info
        )
    )

    result = None
    with st.container(), guard():
        result = cached.evaluate(context)
        result_warnings(result)
    show_table(tests.rows(result), "feature statistics")
    note(
        f"The data is grouped by {GROUP_WORDS[groups.kind]}. Values within a group are not "
        "independent, so the tests use one median per class from each of the "
        f"{plural(groups.n_groups, 'group')}. In cross-validation, features are selected again "
        "from each fold's training data."
    )
