"""The current method as a strip of steps, each of which leads to where it is edited."""

from typing import NamedTuple

import streamlit as st

from core.base.text import for_markdown
from core.reporting.method_steps import method_steps
from ui.components.navigation import open_view
from ui.jobs.context import PageContext
from ui.state.session import session


class _Place(NamedTuple):
    page: str
    view: str | None = None
    # The key of the expander or popover that holds the controls.
    unfold: str | None = None


_FEATURE_EDITOR = _Place("features", unfold="folded Edit the features and see their formulas")
_MORE_OPTIONS = _Place("classifiers", unfold="more")
_EDITED_AT = {
    "preprocessing": _Place("data", "Filters"),
    "segments": _FEATURE_EDITOR,
    "decomposition": _FEATURE_EDITOR,
    "features": _FEATURE_EDITOR,
    "selection": _Place("statistics", "Class separation"),
    "outliers": _Place("outliers", "Effect of removal"),
    "reduction": _MORE_OPTIONS,
    "classifier": _Place("classifiers", "Performance"),
    "aggregation": _MORE_OPTIONS,
    "events": _Place("classifiers", "Events", "folded Event detection rule"),
}


def show_method_strip(context: PageContext, page: str) -> None:
    """The steps that are edited on `page` are marked with a pencil."""
    with st.container(horizontal=True, wrap=False, gap=None, key="method-strip"):
        is_unused = session().run.shows_saved_model
        lines = ("Current method,", "**not used here**") if is_unused else ("Current", "method")
        st.caption("  \n".join(lines), width="content")
        for step in method_steps(context.method, context.whole_if_ready()):
            place = _EDITED_AT[step.slot]
            mark = " :material/edit:" if place.page == page else ""
            # A tooltip would cover the links to the pages, just above.
            st.button(
                f"*{step.title}{mark}* {for_markdown(step.setting)}",
                key=f"step-{step.slot}",
                on_click=open_view,
                args=place,
                wrap=True,
            )
