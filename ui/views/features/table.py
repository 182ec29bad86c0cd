"""The feature table itself."""

import streamlit as st

from core.base.table_text import number_forms
from ui.components.bands import note_bands
from ui.components.messages import cautions
from ui.components.tables import download, note_if_cut
from ui.jobs import cached
from ui.jobs.context import PageContext

_ROWS_SHOWN = 500


def show(context: PageContext) -> None:
    (table, _), dataset, method = cached.features(context), context.dataset, context.method
    download(
        "Download the full table (CSV)",
        lambda: table.to_csv(dataset, method),
        "features.csv",
        type="primary",
    )
    head = table.to_frame(dataset, method).head(_ROWS_SHOWN)
    forms = {name: set(number_forms(head[name].tolist())) - {None} for name in head}
    styles = {
        name: st.column_config.NumberColumn(format=f"%{f.pop()}") for name, f in forms.items() if f
    }
    st.dataframe(head, hide_index=True, placeholder="undefined", column_config=styles)
    note_if_cut(len(head), len(table.values))
    note_bands(context, table.columns)
    cautions(table.warnings)
