"""Detections for other programs: SzCORE's tables, EDF+ annotations and MNE's annotations."""

from collections.abc import Iterable, Sequence
from typing import Any

from ..base.errors import InputError
from ..data.dataset import Event
from ..data.readers.events.detections import UNREVIEWED_WORD
from ..events import szcore
from ..events.annotation_files import annotation_paths, as_edf
from ..events.scan import Scan


def one_table(scans: Iterable[Scan], positive: str, is_seizure: bool, detector: str) -> str:
    rows = []
    for pieces in szcore.by_file(scans).values():
        is_quiet = not any(scan.detections for scan in pieces)
        about = {
            "eventType": "sz" if is_seizure and not is_quiet else "bckg",
            "label": "n/a" if is_quiet else positive,
            "recording": pieces[0].whole.name,
        }
        rows += [{**row, **about} for row in szcore.event_rows(pieces, True, detector)]
    return szcore.as_tsv(rows, ("label", "recording"))


def edf_files(scans: Sequence[Scan], description: str, rule: Sequence[str]) -> dict[str, bytes]:
    """`rule` holds words for the header about a changed event rule."""
    files = {}
    for path, indices in annotation_paths([scan.whole for scan in scans]).items():
        pieces = [scans[index] for index in indices]
        events = [
            Event(scan.whole.onset + detection.onset, detection.duration, description)
            for scan in pieces
            for detection in scan.detections
        ]
        files[path] = as_edf(events, pieces[0].whole.started, (UNREVIEWED_WORD, *rule))
    return files


def mne_annotations(scan: Scan, description: str) -> Any:
    try:
        import mne
    except ImportError:
        raise InputError("MNE annotations need MNE. Install it with `pip install mne`.") from None
    return mne.Annotations(
        [scan.whole.onset + detection.onset for detection in scan.detections],
        [detection.duration for detection in scan.detections],
        [description] * len(scan.detections),
        extras=[{"confidence": round(detection.confidence, 3)} for detection in scan.detections],
    )
