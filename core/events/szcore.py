"""Write detections in SzCORE's file format."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath

from ..base.table_text import Rows, to_csv
from ..data.readers.events.detections import DETECTOR_COLUMN, EQUIPMENT
from ..data.recording_info import RecordingInfo
from .scan import Scan

COLUMNS = (
    "onset", "duration", "eventType", "confidence", "channels", "dateTime", "recordingDuration",
    DETECTOR_COLUMN,
)  # fmt: skip
# SzCORE has no event type for time without EEG, so that is listed in a column, as "720-1200".
DEAD_COLUMN = "deadStretches"
_MISSING = "n/a"
# Windows reserves these names for devices, and drops a trailing dot or space.
_NOT_ON_WINDOWS = re.compile(r"^(con|prn|aux|nul|com[1-9]|lpt[1-9])$|[. ]$", re.IGNORECASE)


def event_files(
    scans: Iterable[Scan], is_seizure: bool = True, detector: str = EQUIPMENT
) -> dict[str, str]:
    """The text of one events file for each input file, by relative path.

    Only seizures are written.
    """
    return {
        path: as_tsv(event_rows(pieces, is_seizure, detector))
        for path, pieces in by_file(scans).items()
    }


def as_tsv(rows: Rows, more_columns: Sequence[str] = ()) -> str:
    """The text of these rows. They have a column of dead stretches only if there are any."""
    has_dead = any(row[DEAD_COLUMN] != _MISSING for row in rows)
    return to_csv(rows, "\t", (*COLUMNS, *more_columns, *([DEAD_COLUMN] if has_dead else [])))


def event_rows(pieces: Sequence[Scan], is_seizure: bool, detector: str) -> Rows:
    """The rows for one file, which gaps may have split into `pieces`.

    With no seizure, one `bckg` row.
    """
    duration = round(max(scan.whole.onset + scan.whole.duration for scan in pieces), 3)
    events = [
        (round(scan.whole.onset + d.onset, 3), d.duration, "sz", _confidence(scan, d.confidence))
        for scan in pieces
        for d in (scan.detections if is_seizure else ())
    ]
    started = (pieces[0].whole.started or _MISSING).partition(".")[0]
    about = _MISSING, started, duration, detector
    dead = ";".join(
        f"{scan.whole.onset + start:.0f}-{scan.whole.onset + stop:.0f}"
        for scan in pieces
        for start, stop in scan.whole.dead
    )
    return [
        dict(zip(COLUMNS, (*event, *about), strict=True)) | {DEAD_COLUMN: dead or _MISSING}
        for event in events or [(0.0, duration, "bckg", _MISSING)]
    ]


def event_paths(wholes: Iterable[RecordingInfo]) -> list[str]:
    """The paths that `event_files` gives for scans of these recordings."""
    return list(indices_by_path(list(wholes)))


def by_file(scans: Iterable[Scan]) -> dict[str, list[Scan]]:
    """The scans, grouped by the path of their events file."""
    scans = list(scans)
    by_path = indices_by_path([scan.whole for scan in scans])
    return {path: [scans[index] for index in indices] for path, indices in by_path.items()}


def indices_by_path(
    wholes: Sequence[RecordingInfo], ending: str = "_events.tsv"
) -> dict[str, list[int]]:
    """Recordings by events file. Those that share a file but not a time axis get one each."""
    of_file = defaultdict(list)
    for index, whole in enumerate(wholes):
        of_file[whole.file or f"{safe_name(whole.name)}.edf"].append(index)
    tops = {file.partition("/")[0] for file in of_file}
    # If everything is in one zip, that takes the place of the input folder.
    depth = 1 if len(tops) == 1 and tops.pop().lower().endswith(".zip") else 0
    by_path: dict[str, list[int]] = {}
    taken: set[str] = set()
    for file, indices in of_file.items():
        path = PurePosixPath(*map(safe_name, PurePosixPath(file).parts[depth:]))
        stem = re.sub(r"_i?eeg$", "", str(path.with_suffix("")))
        stems = [(stem, indices)]
        if len({wholes[index].onset for index in indices}) < len(indices):
            stems = [(f"{stem}_{safe_name(wholes[index].name)}", [index]) for index in indices]
        for stem, pieces in stems:
            by_path[unused_name(stem, taken) + ending] = pieces
    return by_path


def safe_name(name: str) -> str:
    """A file name that is valid on this system and cannot point outside its folder."""
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*]|^\.+$', "_", name)
    return _NOT_ON_WINDOWS.sub(r"\g<0>_", name) if os.name == "nt" else name


def unused_name(name: str, taken: set[str]) -> str:
    """`name`, numbered if `taken` has it in any letter case. The result is added to `taken`."""
    candidate, number = name, 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{name}_{number}"
    taken.add(candidate.casefold())
    return candidate


def _confidence(scan: Scan, score: float) -> float | str:
    return round(score, 3) if scan.is_probability else _MISSING
