"""A page's tabs. Only the open one runs."""

from collections.abc import Callable, Mapping

import streamlit as st

from ui.components.guard import guard
from ui.jobs.study import OpenStudy
from ui.state.visitor import look_at, visitor


def tabs(name: str, study: OpenStudy, views: Mapping[str, Callable[[OpenStudy], None]]) -> None:
    key, titles = f"tab {name}", list(views)
    wanted = visitor().views.get(key)
    wanted = wanted if wanted in titles else titles[0]
    if st.session_state.get(key) != wanted:
        st.session_state[key] = wanted
    opened = st.tabs(titles, key=key, on_change=lambda: look_at(key, st.session_state[key]))
    with opened[titles.index(wanted)], guard():
        views[wanted](study)
