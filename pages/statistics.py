import streamlit as st

from core.evaluation.separation import separation
from core.figures import features as figures
from core.text import plural
from ui import cached, editors, show
from ui.shell import open_page
from ui.visitor import visitor
from ui.widgets import row

study = open_page("Statistics", "Which features separate the classes?")
table, y = cached.features(study)
top, rule = st.container(), study.method.selection
with row():
    editors.part_choice("selection", "Selection rule", width=220)
    if "keep" in rule.params:
        editors.parameter("selection.keep", 130)
        editors.parameter(f"selection.{rule.params['keep']}")

key = "separation", study.dataset.key, study.method.table_key, rule
found = visitor().keep(key, lambda: separation(table, y, study.method))
with top:
    show.lead(
        f"{found.n_different:,} of {plural(len(table.columns), 'feature')} differ between the "
        f"classes, {found.strongest} the most. The rule keeps {found.kept.sum():,}.",
        help="By the rank-sum test for two classes and Kruskal-Wallis for more, at p < 0.05 after "
        "Holm's correction.",
    )
show.chart(
    figures.effects(table.columns, found.test.effect, found.kept, found.effect_title, study.info)
)

result = None
with st.container(), show.guard():
    result = cached.evaluate(study)
    show.result_warnings(result)
show.table(found.rows(result), "feature statistics")
show.note(
    "These tests see all rows and treat them as independent, so segments and linked recordings "
    "make p too small. When the method is tested, each fold selects again from its training part."
)
