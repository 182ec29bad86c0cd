"""What the reviewed recordings can become: a dataset, a retrained model, or annotation files."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from core.base.errors import InputError
from core.base.text import plural
from core.data import catalog
from core.method import Method
from core.prediction.decisions import reviewed_annotation_files
from core.prediction.worklist import progress_in_words
from ui.components.events import download_annotations
from ui.components.guard import guard
from ui.components.messages import note
from ui.components.navigation import open_view
from ui.components.read_controls import ask_role, is_role_question
from ui.components.review_tools import Worklist
from ui.components.widgets import button, row, view
from ui.jobs.context import reading
from ui.jobs.waiting import need
from ui.state import datasets
from ui.state.datasets import Source
from ui.state.scanning import add_reviewed, handle_of_reviewed, retrain_on
from ui.state.server import is_hosted
from ui.state.session import say, session
from ui.state.setup import choose_data
from ui.state.visitor import look_at, visitor

_REQUEST = "awaiting the reviewed dataset"


def show_outcome(work: Worklist, source: Source | None, method: Method) -> None:
    """`source` holds the scanned files. Built-in data has none."""
    is_empty = not any(item.decisions.is_reviewed for item in work.items)
    with st.container(border=True):
        st.markdown(f"**{progress_in_words(work.items)}**")
        kept = "for as long as your session lasts" if is_hosted() else "when you restart SeizureLab"
        note(
            "Only the recordings that you mark as reviewed give labels, so look through each one "
            f"for missed seizures. Your decisions are kept {kept}, and your files are not changed."
        )
        with row():
            if source:
                words = "Choose the reviewed recordings as the dataset on all the other pages."
                options = {"type": "primary", "disabled": is_empty, "help": words}
                button("Use as a dataset", _use_as_dataset, work, source, **options)
            download_annotations(
                "Reviewed annotations (EDF+)",
                lambda: reviewed_annotation_files(work.decided),
                "reviewed-annotations.zip",
                disabled=is_empty,
            )
        if source and method.learns:
            with row():
                others = _pick_other_data(source)
                words = "Train this model's method afresh, and scan the recordings again with it."
                options = {"disabled": is_empty, "help": words}
                button("Retrain", _retrain, work, source, others, method, **options)
        if request := visitor().views.get(_REQUEST):
            with guard():
                _once_read(*request)
        if source is None:
            note("Built-in data keeps its own labels. To make a dataset, scan your own files.")


def _pick_other_data(source: Source) -> list[str]:
    def is_offered(handle: str) -> bool:
        if declared := catalog.CATALOG.get(handle):
            return declared.continuous and datasets.is_available(handle)
        return handle not in (source.handle, handle_of_reviewed(source))

    titles = {handle: title for handle, title in datasets.titles().items() if is_offered(handle)}
    return view(
        st.multiselect,
        "Other data to retrain on",
        [],
        options=list(titles),
        format_func=titles.__getitem__,
        placeholder="Only the reviewed recordings",
    )


def _use_as_dataset(work: Worklist, source: Source) -> None:
    added = add_reviewed(source, work.decided)
    count = plural(sum(item.decisions.is_reviewed for item in work.items), "reviewed recording")

    def choose_it() -> None:
        choose_data(added.handle)
        say(
            f"The dataset on the other pages is now {added.title}, with {count}. If you review "
            "more, press “Use as a dataset” again.",
            **{"Compare methods": lambda: open_view("comparison", "Leaderboard")},
        )

    look_at(_REQUEST, (added.handle, choose_it))


def _retrain(work: Worklist, source: Source, others: Sequence[str], method: Method) -> None:
    handle = add_reviewed(source, work.decided).handle
    look_at(_REQUEST, (handle, functools.partial(retrain_on, [handle, *others], method)))


def _once_read(handle: str, then: Callable[[], None]) -> None:
    """Call `then` once the dataset can be read, which may need to know who the patients are."""
    if (source := datasets.user_sources().get(handle)) is None:
        return

    def set_role(name: str, role: str) -> None:
        options = source.options.update(roles=source.options.roles | {name: role})
        datasets.add(replace(source, options=options))

    try:
        need(reading(source, follows_setup=False))
    except InputError as error:
        if is_role_question(error):
            ask_role(error.notice, set_role)
            return
        look_at(_REQUEST, None)
        raise
    with session().uninterrupted():
        look_at(_REQUEST, None)
        then()
    st.rerun()
