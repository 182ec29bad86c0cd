"""What surrounds every page: navigation, the sidebar, and a guard against tracebacks."""

from contextvars import ContextVar
from pathlib import Path

import streamlit as st

from . import choices, show, sidebar, work
from .server import QUEUE, launch
from .study import OpenStudy
from .visitor import cookie_script
from .wording import for_page

_ROOT = Path(__file__).parent.parent
# In the order of the tour, each with the reason to go there.
PAGES = {
    "overview": "the five papers at a glance",
    "data": "look at the EEG, or load your own",
    "features": "turn signals into numbers",
    "statistics": "which features separate the classes?",
    "outliers": "which recordings are extreme?",
    "classifiers": "train and test a classifier",
    "comparison": "is one method really better?",
    "predict": "apply a method to new recordings",
}
_inside_shell: ContextVar[bool] = ContextVar("inside_shell", default=False)


def run() -> None:
    st.set_page_config(
        "SeizureLab", str(_ROOT / "ui" / "icon.svg"), "wide", initial_sidebar_state=290
    )
    st.logo(str(_ROOT / "ui" / "logo.svg"), size="large", icon_image=str(_ROOT / "ui" / "icon.svg"))
    pages = [
        st.Page(_ROOT / "pages" / f"{name}.py", title=name.capitalize(), default=name == "overview")
        for name in PAGES
    ]
    page = st.navigation(pages, position="top")
    st.session_state.update(shown_jobs=set(), used_names=set(), watched={})
    st.html(_ROOT / "ui" / "style.css")
    with show.guard():
        launch()
        work.collect()
        study = OpenStudy(choices.setup())
        choices.write_address()
        with st.sidebar:
            with show.guard():
                sidebar.main_choices(study)
            status = st.container()
            with show.guard():
                sidebar.more_choices(study)
        with st.container():
            for sentence in st.session_state.pop("sayings", []):
                st.warning(for_page(sentence), icon=":material/info:")
        inside = _inside_shell.set(True)
        try:
            with st.container(), show.guard():
                page.run()
        finally:
            _inside_shell.reset(inside)
        following = pages[(pages.index(page) + 1) % len(pages)]
        with st.container(key="next", horizontal_alignment="right"):
            words = f"Next: **{following.title}**, {PAGES[following.title.lower()]}"
            st.page_link(
                following, label=words, icon=":material/arrow_forward:", icon_position="right"
            )
            st.html(f"<script>{cookie_script()}</script>", unsafe_allow_javascript=True)
        with status:
            sidebar.status(OpenStudy(choices.setup()))
    QUEUE.warm_up()


def open_page(title: str, question: str) -> OpenStudy:
    """Every page begins with this. A first visit straight to a page has skipped `app.py`."""
    if not _inside_shell.get():
        run()
        st.stop()
    st.markdown(f"# {title} :small[:gray[{question}]]" if question else f"# {title}", anchors=False)
    return OpenStudy(choices.setup())
