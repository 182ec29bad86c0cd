"""Event scores and lists of events, shared by the Classifiers and Predict pages."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from core.base.table_text import Rows, to_zip
from core.base.text import fixed
from core.events.report import EventReport
from core.figures.review import Review
from core.reporting import event_tables
from ui.components.messages import note
from ui.components.tables import clickable, download, show_table
from ui.components.viewer_place import clock_of, last_position, open_at
from ui.components.widgets import attempt, watched
from ui.state.session import session


def show_scores(report: EventReport) -> None:
    st.markdown("**By patient**")
    show_table(event_tables.by_patient(report), "events by patient")
    st.markdown("**Averaged over patients**")
    show_table(event_tables.scores(report), "event scores")


def download_events(files: Callable[[], Mapping[str, str]]) -> None:
    words = "One events file per recording, in the format that szcore-evaluation reads."
    download("SzCORE files", lambda: to_zip(files()), "szcore-events.zip", help=words)


def download_annotations(
    label: str, files: Callable[[], Mapping[str, bytes]], file: str, **options: Any
) -> None:
    words = "One EDF+ file of annotations per recording, which MNE and EDF viewers open."
    download(label, lambda: to_zip(files()), file, help=words, **options)


def show_marks(viewer: str, reviews: Sequence[Review], kinds: Sequence[str]) -> None:
    """A table of the events of these kinds. Clicking a row moves the viewer to that event."""
    listed = [(i, m) for i, review in enumerate(reviews) for m in review.marks if m.kind in kinds]
    has_confidence = any(mark.confidence is not None for _, mark in listed)
    rows = []
    for index, mark in listed:
        recording = reviews[index].recording
        cells: dict[str, object] = {
            "Event": mark.kind.capitalize(),
            "Onset": clock_of(recording).text(recording.onset + mark.onset),
            "Duration (s)": fixed(mark.duration, 0),
        }
        if has_confidence:
            cells["Confidence (%)"] = mark.confidence and fixed(100 * mark.confidence, 0)
        rows.append(cells | {"Recording": recording.name})

    def open_row(row: int) -> None:
        index, mark = listed[row]
        open_at(viewer, index, mark.onset)

    if rows:
        show_event_rows(viewer, rows, "events", open_row)


def show_event_rows(viewer: str, rows: Rows, name: str, open_row: Callable[[int], object]) -> None:
    """A table that passes a clicked row's index to `open_row`, which moves the viewer.

    A click on a selected cell is not reported, and the browser does not reliably deselect it. So
    the table is recreated once the viewer has moved on, and viewer.js restores its scroll position.
    """
    key, generations, shown = f"{viewer} {name}", session().generations, session().shown

    def on_select(state: Any) -> None:
        for row, _ in state["selection"]["cells"]:
            if row < len(rows):
                attempt(open_row, row)
                shown[key] = None

    if key in shown and shown[key] is None:
        shown[key] = last_position(viewer)
    elif shown.get(key, last_position(viewer)) != last_position(viewer):
        generations[key] += 1
        del shown[key]
    note("Click an event to see its EEG.")
    once = watched(f"{key} #{generations[key]}", on_select)
    with st.container(key="event-list"):
        show_table(rows, name, key=once["key"], on_select=once["on_change"], **clickable(rows, 300))
