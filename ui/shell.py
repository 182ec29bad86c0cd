"""What surrounds every page: navigation, the sidebar, and a guard against tracebacks."""

from contextvars import ContextVar
from pathlib import Path

import streamlit as st

from . import sidebar
from .components import leaderboard
from .components.file_picker import take_dropped_files
from .components.guard import guard
from .components.messages import latest_messages
from .components.method_strip import show_method_strip
from .components.paper_links import show_paper_bar
from .jobs.context import PageContext, is_locked
from .jobs.manager import job_manager
from .jobs.queue import QUEUE
from .jobs.spare_time import after_drawing
from .state import address, workspace
from .state.server import launch
from .state.session import Run, session
from .state.setup import drop_missing_data, setup, show_lock, suit_methods
from .state.visitor import resume_views

_ROOT = Path(__file__).parent.parent
_SCRIPTS = "".join((_ROOT / "ui" / name).read_text("utf-8") for name in ("lists.js", "viewer.js"))
# In the order of the tour, each with the reason to go there.
PAGES = {
    "overview": "see the main findings, and present them",
    "data": "look at the EEG, or load your own",
    "features": "extract features from the signals",
    "statistics": "test which features separate the classes",
    "outliers": "find recordings with extreme values",
    "classifiers": "train and test a classifier",
    "comparison": "compare methods and test their differences",
    "predict": "find seizures in new recordings, or apply your own model",
}
_inside_shell: ContextVar[bool] = ContextVar("inside_shell", default=False)


def run() -> None:
    QUEUE.spare_time.pause()
    st.set_page_config(
        "SeizureLab", str(_ROOT / "ui" / "icon.svg"), "wide", initial_sidebar_state=300
    )
    st.logo(str(_ROOT / "ui" / "logo.svg"), size="large", icon_image=str(_ROOT / "ui" / "icon.svg"))
    pages = [
        st.Page(_ROOT / "pages" / f"{name}.py", title=name.capitalize(), default=name == "overview")
        for name in PAGES
    ]
    page = st.navigation(pages, position="top")
    st.html(_ROOT / "ui" / "style.css")
    if destination := session().destination:
        session().destination = ""
        address.go(destination)
    # Overview opens on recorded scores, so its charts need not wait for the sidebar's dataset.
    is_page_first = page is pages[0] and session().setup is None
    with guard():
        with session().uninterrupted():
            _catch_up(page.title, reads_data=not is_page_first)
        try:
            _lay_out(page, pages[(pages.index(page) + 1) % len(pages)], is_page_first)
        finally:
            workspace.save()
    if is_page_first:
        after_drawing(QUEUE.warm_up)
    else:
        QUEUE.warm_up()


def open_page(title: str, question: str) -> PageContext:
    """Every page begins with this. A first visit straight to a page has skipped `app.py`."""
    if not _inside_shell.get():
        run()
        st.stop()
    st.markdown(f"# {title} :small[:gray[{question}]]", anchors=False)
    return PageContext(setup())


def _catch_up(page: str, reads_data: bool) -> None:
    """Apply all that has happened since the last run. The setup is then fixed for this run."""
    session().run = Run()
    if session().page != page:
        session().page, session().talk = page, None
        session().messages.clear()
    launch()
    workspace.restore()
    resume_views()
    address.follow()
    take_dropped_files()
    job_manager().collect()
    drop_missing_data()
    if reads_data:
        _adapt_setup()
    workspace.save()


def _adapt_setup() -> bool:
    """Adapt the method and the lock to the loaded data. Returns whether anything changed."""
    whole = PageContext(setup()).whole_if_ready()
    is_method_changed = whole is not None and suit_methods(whole.continuous)
    return show_lock(is_locked(setup().data)) or is_method_changed


def _lay_out(page: st.Page, following: st.Page, is_page_first: bool) -> None:
    with st.container(key="address"):
        st.html(address.mirror(), unsafe_allow_javascript=True)
        st.html(f"<script>{_SCRIPTS}</script>", unsafe_allow_javascript=True)
    context = PageContext(setup())
    choices, status, more_choices = (st.sidebar.container() for _ in range(3))

    def draw_choices() -> None:
        with choices, guard():
            sidebar.main_choices(context)
        with more_choices, guard():
            sidebar.more_choices(context)

    if not is_page_first:
        draw_choices()
    strip = st.container(key="method")
    with st.container(key="paper"):
        show_paper_bar(page.title.lower())
    with st.container(key="messages"):
        latest_messages()
    inside = _inside_shell.set(True)
    try:
        with st.container(), guard():
            page.run()
    finally:
        _inside_shell.reset(inside)
    if is_page_first:
        draw_choices()
    with st.container(key="next", horizontal_alignment="right"):
        words = f"Next: **{following.title}**, {PAGES[following.title.lower()]}"
        st.page_link(following, label=words, icon=":material/arrow_forward:", icon_position="right")
    # The data may have been read during this very run.
    if _adapt_setup():
        st.rerun()
    job_manager().drop_outdated()
    # Only the page can tell whether it is about something other than the current method.
    if not session().talk:
        with strip:
            show_method_strip(context, page.title.lower())
    with status:
        sidebar.status(context)
    leaderboard.prepare(context)
