"""Event scores and lists of events, shared by the Classifiers and Predict pages."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from core.base.table_text import to_zip
from core.base.text import fixed
from core.events.report import EventReport
from core.figures.review import Review
from core.reporting import event_tables
from ui.components.tables import download, show_clickable_rows, show_table
from ui.components.viewer_place import clock_of, open_at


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
        show_clickable_rows(rows, f"{viewer} marks", open_row)
