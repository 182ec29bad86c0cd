"""Open the settings of a paper's table on the page that shows them, and lead the way back."""

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING

import streamlit as st

from core.base.text import for_markdown
from core.evaluation.protocol import is_published, without_paper
from core.experiments.study.setup import Setup
from core.method import Method
from ui.components.widgets import button
from ui.state import address
from ui.state.session import session
from ui.state.setup import choose, choose_result, setup
from ui.state.visitor import look_at, visitor

if TYPE_CHECKING:
    # Every page imports this module, and only one needs the papers' tables.
    from core.reporting.exhibits.exhibit import Settings, View

# The page of each view, and its title among the page's tabs.
PLACES: dict["View", tuple[str, str]] = {
    "performance": ("classifiers", "Performance"),
    "sweep": ("classifiers", "Parameter sweep"),
    "optimisation": ("classifiers", "Optimisation"),
    "boundary": ("classifiers", "Decision boundary"),
    "network": ("classifiers", "Network"),
    "memberships": ("classifiers", "Memberships"),
    "separation": ("statistics", "Class separation"),
    "outliers": ("outliers", "Effect of removal"),
    "distributions": ("features", "Distributions"),
    "scatter": ("features", "Scatter plot"),
    "parallel": ("features", "Parallel coordinates"),
    "decomposition": ("features", "Decomposition"),
    "phase": ("features", "Phase plots"),
}
_ORIGIN = "opened from a paper"


@dataclass(frozen=True)
class Origin:
    """The exhibit from which a setup was opened.

    Attributes:
        paper: The name of the paper's preset.
        index: The exhibit's place among the paper's.
        words: Names the exhibit and its row.
        accuracies: The paper's and ours, in words, if the row has any.
    """

    paper: str
    index: int
    words: str
    accuracies: str = ""


def look_at_paper(name: str, index: int | None = None) -> None:
    """Make Comparison show the paper's tables, and the one at `index` if that is given."""
    look_at("tab Comparison", "Papers")
    look_at("Paper", name)
    look_at("Paper since", setup().method.origin or "")
    visitor().views.pop("Paper section", None)
    if index is not None:
        look_at(f"exhibit {name}", index)


def open_settings(settings: "Settings", data: str, origin: Origin) -> None:
    """Go to the view that shows these settings. That is one step for Undo and Back."""
    page, title = PLACES[settings.view]
    with session().uninterrupted():
        choose_result(data, settings.task, settings.method, settings.protocol)
        look_at(f"tab {page.capitalize()}", title)
        for key, value in _controls(settings).items():
            look_at(key, value)
        look_at(_ORIGIN, (origin, setup()))
    address.go(page)


def _controls(settings: "Settings") -> dict[str, object]:
    """The values of the view's own controls, which may have been left at others."""
    method, controls = settings.method, dict[str, object]()
    if settings.plotted:
        controls |= zip(("x axis", "y axis"), settings.plotted, strict=True)
    if axis := settings.swept:
        controls[f"sweep {method.classifier.name}"] = axis.path
        controls["second swept parameter"] = "None"
        controls[f"range {axis.path} {method.param(axis.path).allowed}"] = axis
    if settings.view == "separation":
        unit = settings.protocol.unit
        controls[f"{unit} test unit"] = "row" if unit == "row" else "group"
    return controls


def opened_method() -> Method | None:
    """The method of the table's row that was opened, while the user is working from it."""
    _, opened = visitor().views.get(_ORIGIN, (None, None))
    now = setup()
    if opened and is_published(now.protocol) and opened.method.origin == now.method.origin:
        return opened.method
    return None


def show_paper_bar(page: str) -> None:
    """While the protocol is a paper's, say so, and offer the ways out of it."""
    is_on_papers = page == "comparison" and visitor().views.get("tab Comparison") == "Papers"
    # These do not use the sidebar's protocol.
    if not is_published(setup().protocol) or is_on_papers or page == "predict":
        return
    origin, opened = visitor().views.get(_ORIGIN, (None, None))
    if opened and opened.data != setup().data:
        origin = None
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="paper-bar"):
        words = _in_words(origin, opened) if origin else "Scores use a paper's protocol."
        st.caption(for_markdown(words), width="stretch")
        link = functools.partial(st.button, type="tertiary")
        if origin and link("Back to the paper", icon=":material/arrow_back:"):
            look_at_paper(origin.paper, origin.index)
            address.go("comparison")
        button(
            "Test held out",
            _hold_out,
            type="tertiary",
            icon=":material/verified:",
            help="Keeps the dataset and method, and returns to the default protocol, which has no "
            "data leakage.",
        )


def _in_words(origin: Origin, opened: Setup) -> str:
    now = setup()
    is_same = (now.task, now.method, now.protocol) == (opened.task, opened.method, opened.protocol)
    status = "The settings and protocol of" if is_same else "Changed from"
    return f"{status} {origin.words}{origin.accuracies}."


def _hold_out() -> None:
    choose(protocol=without_paper(setup().protocol))
