"""One feature, by class."""

import streamlit as st

from core.base.parts import lookup
from core.base.text import for_markdown, plural
from core.figures import features as figures
from ui.components.bands import note_bands
from ui.components.charts import show_chart
from ui.components.messages import cautions, lead
from ui.components.widgets import pick, row
from ui.jobs import cached
from ui.jobs.context import PageContext


def show(context: PageContext) -> None:
    (table, y), ranked = cached.features(context), cached.ranked_columns(context)
    noun = context.dataset.noun if len(y) == len(context.dataset) else "row"
    with row():
        with st.container():
            lead(
                f"The method extracts {plural(len(table.columns), 'feature')} for each of "
                f"{plural(len(y), noun)}. {ranked[0]} separates the classes best.",
                help="A row of the feature table is one segment of a recording, or the whole "
                "recording.",
            )
        column = pick("Feature", ranked, width=240, label_visibility="collapsed")
    show_chart(figures.distribution(table, y, context.info, column))
    if not context.dataset.columns:
        family = context.method.members("features")[table.families[table.columns.index(column)]]
        spec = lookup("feature", family.name)
        formula = dict(spec.formulas).get(column)
        description = for_markdown(f"{spec.label}. {spec.help}")
        st.caption(
            rf"{description} {for_markdown(column)} $= {formula}$" if formula else description
        )
    note_bands(context, [column])
    cautions(table.warnings)
