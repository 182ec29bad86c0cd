"""Buttons that lead to a view of a page."""

from typing import Any

import streamlit as st

from ui.state.session import session
from ui.state.visitor import look_at


def open_view(page: str, view: str | None = None, unfold: str | None = None) -> None:
    """A callback that goes to `view` of `page`, and opens the expander or popover `unfold`."""
    if view:
        look_at(f"tab {page.capitalize()}", view)
    if unfold:
        st.session_state[unfold] = True
    session().destination = page


def view_link(label: str, page: str, view: str, **options: Any) -> None:
    """Use this and not `st.page_link`, which opens whichever view was last left open."""
    st.button(label, on_click=open_view, args=(page, view), **{"type": "tertiary", **options})
