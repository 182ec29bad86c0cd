"""Choosing files, and reading them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from core.base.errors import InputError, MissingOptionError
from core.base.text import for_markdown, plural
from core.data.readers import Reading, ReadOptions
from ui.components.read_controls import ask_role, is_role_question, read_controls
from ui.components.widgets import attempt, button, row, select, switch
from ui.components.wording import READ_CONTROLS, for_page
from ui.jobs.context import reading
from ui.jobs.manager import job_manager
from ui.jobs.waiting import Pending, need
from ui.state import datasets, uploads
from ui.state.datasets import Source
from ui.state.server import is_hosted
from ui.state.session import session
from ui.state.staged import Staged
from ui.state.uploads import Upload

_MAX_LISTED = 30


def drop_box(
    label: str, take: Callable[[dict[str, bytes]], object], max_mb: int, **options: Any
) -> None:
    """An uploader that passes its files to `take` and is then emptied, so it keeps no copy."""
    max_mb = min(max_mb, uploads.limit_mb())
    if is_hosted():
        max_mb = max(min(max_mb, math.ceil(uploads.room() / 1e6)), 1)
    session().drop_boxes[label] = take
    st.file_uploader(label, key=_key_of_box(label), max_upload_size=max_mb, **options)


def take_dropped_files() -> None:
    """Collect uploads on every run, since a callback fires once and its run may be stopped."""
    for label, take in list(session().drop_boxes.items()):
        if given := st.session_state.get(_key_of_box(label)):
            session().generations[f"drop {label}"] += 1
            attempt(_hand_over, given if isinstance(given, list) else [given], take)


def choose_files(staged: Staged, ways: Sequence[str]) -> None:
    on_server = {source.title: source for source in datasets.server_sources()}
    name = type(staged).__name__
    way = switch("Load from", [*ways, "On this machine"] if on_server else ways, key=f"way {name}")
    if way == "On this machine":
        place = staged.source and staged.source.place
        select(
            "File or folder",
            f"server {name}",
            next((title for title, source in on_server.items() if source.place == place), None),
            lambda title: staged.stage(on_server.get(title)),
            list(on_server),
        )
    else:
        several = "directory" if way == "A folder" else True
        drop_box(
            way,
            staged.add_files,
            uploads.limit_mb(),
            accept_multiple_files=several,
            label_visibility="collapsed",
        )
    if staged.source:
        _chosen(staged, staged.source)


def read(staged: Staged, options: ReadOptions | None = None) -> Reading:
    """Read the staged files. If they are ambiguous, ask the user and raise Pending."""
    assert staged.source
    source = replace(staged.source, options=options) if options else staged.source
    result, message, controls = None, st.container(), st.container()
    try:
        with message:
            result = need(reading(source, follows_setup=False))
    except InputError as error:
        missing = error.option if isinstance(error, MissingOptionError) else ""
        if missing in READ_CONTROLS and missing not in staged.asked:
            staged.asked += (missing,)
        if is_role_question(error):
            with message:
                ask_role(error.notice, staged.set_role)
        else:
            (message.info if missing else message.warning)(for_page(error))
    except Pending:
        pass
    with controls:
        read_controls(staged, result)
    if result is None:
        raise Pending
    return result


def _chosen(staged: Staged, source: Source) -> None:
    names = source.files.names() if isinstance(source.files, Upload) else []
    with row():
        if 0 < len(names) <= _MAX_LISTED and not source.top:
            key = f"chosen {type(staged).__name__}"
            words = "Further uploads are added to these files."
            select("Selected files", key, names, staged.keep_files, names, help=words)
        else:
            count = (
                f", {plural(len(names), 'file')}. Further uploads are added to these"
                if names
                else ""
            )
            st.caption(for_markdown(f"Selected: {source.title}{count}."))
        button("Discard", _discard, staged, icon=":material/close:")


def _discard(staged: Staged) -> None:
    if staged.source:
        job_manager().stop_kind(reading(staged.source).kind)
    staged.discard()


def _key_of_box(label: str) -> str:
    return f"drop {label} #{session().generations[f'drop {label}']}"


def _hand_over(files: list[UploadedFile], take: Callable[[dict[str, bytes]], object]) -> None:
    for file in files:
        _free(file.file_id)
    contents = {file.name: file.getvalue() for file in files}
    if len(contents) < len(files):
        raise InputError(
            "Two of the files have the same name. Upload their folder, or a zip of it."
        )
    take(contents)


def _free(file_id: str) -> None:
    """Release an upload, which Streamlit would keep while the tab is open, outside our limits."""
    context = get_script_run_ctx()
    if context and isinstance(context.uploaded_file_mgr, MemoryUploadedFileManager):
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)
