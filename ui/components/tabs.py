"""A page's tabs. Only the open one runs."""

from collections.abc import Callable, Mapping

import streamlit as st

from ui.components.guard import guard
from ui.jobs.study import OpenStudy
from ui.state.visitor import look_at, visitor


def tabs(
    name: str,
    study: OpenStudy,
    views: Mapping[str, Callable[[OpenStudy], None]],
    opening: Callable[[], str] | None = None,
) -> None:
    """Until the user chooses a tab, the open one is that which `opening` names, or the first."""
    key, titles = f"tab {name}", list(views)

    def to_open() -> str:
        chosen = visitor().views.get(key)
        return chosen if chosen in titles else opening() if opening else titles[0]

    wanted = to_open()
    if st.session_state.get(key) != wanted:
        st.session_state[key] = wanted
    opened = st.tabs(titles, key=key, on_change=lambda: look_at(key, st.session_state[key]))
    with opened[titles.index(wanted)], guard():
        views[wanted](study)
    # The view may have just read the data that settles which tab opens.
    if opening and to_open() != wanted:
        st.rerun()
