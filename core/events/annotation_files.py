"""Write events as EDF+ files that hold only annotations, which MNE and EDF viewers open."""

import io
from collections.abc import Iterable, Sequence
from datetime import datetime

from ..data.dataset import Event
from ..data.readers.events.detections import EQUIPMENT
from ..data.recording_info import RecordingInfo
from .szcore import indices_by_path

_ENDING = "_annotations.edf"
# EDF's two-digit years cover no others.
_YEARS = range(1985, 2085)


def annotation_paths(wholes: Sequence[RecordingInfo]) -> dict[str, list[int]]:
    """The indices of the recordings, by the relative path of their annotation file."""
    return indices_by_path(wholes, _ENDING)


def as_edf(events: Iterable[Event], started: str | None, about: Sequence[str]) -> bytes:
    """The content of one file.

    Args:
        events: Their onsets are in seconds from the start of the recording's file.
        started: The start of that file, if it is known.
        about: Words for the header, which say where the events came from.
    """
    import edfio

    marks = [edfio.EdfAnnotation(round(e.onset, 3), round(e.duration, 3), e.label) for e in events]
    start = datetime.fromisoformat(started).replace(microsecond=0) if started else None
    header = edfio.Recording(
        startdate=start.date() if start and start.year in _YEARS else None,
        equipment_code=EQUIPMENT,
        additional=about,
    )
    # A file needs one annotation. Readers skip one without text, which only keeps the time.
    marks = marks or [edfio.EdfAnnotation(0, None, "")]
    content = io.BytesIO()
    edfio.Edf(
        [], recording=header, starttime=start.time() if start else None, annotations=marks
    ).write(content)
    return content.getvalue()
