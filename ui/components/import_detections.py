"""Import another detector's SzCORE files as a row of the leaderboard."""

from collections.abc import Mapping, Sequence

import streamlit as st

from core.data.readers import ReadOptions
from core.data.readers.files import File, gather_path, gather_uploads
from core.evaluation.outside_detections import read_detections
from core.events.detection_files import SUFFIXES
from core.events.szcore import unused_name
from ui.components.file_picker import drop_box
from ui.components.messages import note
from ui.components.widgets import button, pick, row, switch, view
from ui.jobs.context import PageContext
from ui.state import datasets, uploads
from ui.state.board import board
from ui.state.visitor import look_at

MAX_IMPORT_MB = 200
_NAME = "Detector's name"
_FOLDER, _FILES, _ON_SERVER = "A folder", "Files or a zip", "On this machine"


def show(context: PageContext) -> None:
    dataset, protocol = context.tested, context.protocol
    st.markdown(
        "**Import another detector's events.** Run it on these recordings, and give its SzCORE "
        "files: one `_events.tsv` for each recording, even if it found no seizure there."
    )
    on_server = {source.title: source.path for source in datasets.server_sources() if source.path}
    with row():
        typed = view(st.text_input, _NAME, "", placeholder="Optional", width=240)
        way = switch("Detections from", [_FOLDER, _FILES, *([_ON_SERVER] if on_server else [])])

    def add_row(files: Sequence[File], folder: str) -> None:
        taken = {name.casefold() for name in board().names(dataset.key)}
        name = typed.strip() or unused_name(folder or "Other detector", taken)
        board().add_imported(read_detections(dataset, protocol, name, files), dataset.key)
        look_at(_NAME, "")
        look_at("tab Comparison", "Leaderboard")

    def add_uploaded(contents: Mapping[str, bytes]) -> None:
        uploads.admit(sum(map(len, contents.values())))
        files = gather_uploads(contents, ReadOptions()).files
        tops = {file.folders[0] if file.folders else "" for file in files}
        add_row(files, tops.pop() if len(tops) == 1 else "")

    def add_from_server(title: str) -> None:
        add_row(gather_path(on_server[title], ReadOptions()).files, title)

    if way == _ON_SERVER:
        with row():
            title = pick("Folder or zip", list(on_server), width=320)
            button("Import the detections", add_from_server, title)
    else:
        drop_box(
            f"Detections: {way.lower()}",
            add_uploaded,
            MAX_IMPORT_MB,
            accept_multiple_files="directory" if way == _FOLDER else True,
            type=[*SUFFIXES, ".zip"] if way == _FILES else None,
            label_visibility="collapsed",
        )
    note(
        "Its events are scored at their own times, on the same EEG as the other methods. The row "
        "is not called held out, since SeizureLab cannot know what the detector was trained on."
    )
