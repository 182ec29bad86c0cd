"""A page of the manual, shown in the dashboard. The wheel must include each such page."""

import re
from pathlib import Path

import streamlit as st

from ui.components.widgets import folded

_DOCS = Path(__file__).parents[2] / "docs"


def show_manual(label: str, file_name: str) -> None:
    with (expander := folded(label, icon=":material/menu_book:")):
        if not expander.open:
            return
        _, _, text = (_DOCS / file_name).read_text("utf-8").partition("\n")
        # The dashboard does not serve the other pages of the manual, so links become plain text.
        text = re.sub(r"\[([^]]+)\]\([\w./]*(#[\w-]+)?\)", r"\1", text)
        st.markdown(re.sub(r"(?m)^##", "####", text), anchors=False)
