"""Files that describe recordings: manifests, BIDS events and CHB-MIT summaries."""

import contextlib
import posixpath
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ...errors import InputError
from ...text import folded
from ..dataset import Event
from .files import File
from .grid import NoHeaderError, decode, read_records
from .numbers import is_missing, is_number, to_numbers
from .parsed import NotARecordingError

_SEIZURE = re.compile(r"seiz|(?<![a-z])(sz|ictal)(?![a-z])", re.IGNORECASE)
_NEGATED = re.compile(
    r"(?<![a-z])(no|non|not|pre|post|inter)[-_ ]?(seiz|sz|ictal)|free", re.IGNORECASE
)
_ENDING = re.compile(r"(?<![a-z])(end|stop|offset|off)", re.IGNORECASE)
_FILE_COLUMNS = ("file", "filename", "file_name", "path")
_EVENT_COLUMNS = (
    "eventtype", "trial_type", "event_type", "label", "description", "event", "type", "value",
)  # fmt: skip
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", "")


@dataclass
class Sidecars:
    """What they say, by the name of the recording's file."""

    labels: dict[str, str] = field(default_factory=dict)
    subjects: dict[str, str] = field(default_factory=dict)
    events: dict[str, tuple[Event, ...]] = field(default_factory=dict)


def split_off(files: Sequence[File]) -> tuple[list[File], Sidecars]:
    """The files that may be recordings, and what the others say about them."""
    kinds = {file: _kind(file) for file in files}
    recordings, found = [file for file in files if not kinds[file]], Sidecars()
    for file, kind in kinds.items():
        if kind == "events":
            for recording in _described_by(file, recordings):
                found.events[recording.name] = read_events(file.name, file.read())
        elif kind == "summary":
            listed = read_summary(file.name, file.read())
            found.events |= {
                r.name: listed[r.base.lower()] for r in recordings if r.base.lower() in listed
            }
        elif kind:
            _read_manifest(file, kind, recordings, found)
    return recordings, found


def manifest_files(file: File) -> list[str] | None:
    """The files that a manifest lists, or None if this is no manifest."""
    kind = _kind(file)
    if kind not in _FILE_COLUMNS:
        return None
    return [
        record[str(kind)].replace("\\", "/")
        for _, record in read_records(file.name, file.read(), [str(kind)])
    ]


def seizures(file: str, annotations: Iterable[Event]) -> tuple[Event, ...]:
    """The annotations that mark seizures. A start mark and an end mark make one event."""
    marks = [
        e
        for e in annotations
        if _SEIZURE.search(folded(e.label)) and not _NEGATED.search(folded(e.label))
    ]
    events, begun = [], None
    for mark in sorted(marks, key=lambda event: event.onset):
        if mark.duration > 0:
            events.append(Event(mark.onset, mark.duration))
        elif begun is None and not _ENDING.search(mark.label):
            begun = mark.onset
        elif begun is not None:
            if not _ENDING.search(mark.label):
                break
            events.append(Event(begun, mark.onset - begun))
            begun = None
    if begun is not None:
        raise InputError(
            f"{file} marks a seizure at {begun:g} s with no duration or end. "
            "Give its duration in an events.tsv beside the file."
        )
    return tuple(events)


def read_events(file: str, content: bytes) -> tuple[Event, ...]:
    events = []
    for line, record in read_records(file, content, required=("onset", "duration")):
        place = f"{file}, line {line}"
        cells = [record["onset"], record["duration"]]
        decimal = "," if "," in "".join(cells) and "." not in "".join(cells) else "."
        onset, duration = to_numbers(cells, decimal, dict.fromkeys((0, 1), place).__getitem__)
        if not onset > -1e9 or duration < 0:
            raise InputError(
                f"{place}: the event has no onset, or a negative duration. Correct it."
            )
        duration = float(duration) if duration > 0 else 0.0
        events.append(Event(float(onset), duration, _event_label(place, record)))
    return tuple(events)


def _event_label(place: str, record: dict[str, str]) -> str:
    """A file of bare times lists seizures."""
    if column := next((name for name in _EVENT_COLUMNS if name in record), None):
        return record[column]
    if words := [n for n, cell in record.items() if not (is_number(cell) or is_missing(cell))]:
        raise InputError(
            f"{place}: no column says what the event is. If {words[0]} does, name it trial_type."
        )
    return "seizure"


def read_summary(file: str, content: bytes) -> dict[str, tuple[Event, ...]]:
    """A CHB-MIT summary's seizures, by lower-case file name."""
    listed = {}
    for block in re.split(r"(?i)File Name:", decode(file, content))[1:]:
        name = (block.split() or [""])[0]
        starts, ends = (
            [
                float(time)
                for time in re.findall(
                    rf"(?i)Seizure\s+(?:\d+\s+)?{edge}\s+Time:\s*(\d+\.?\d*)", block
                )
            ]
            for edge in ("Start", "End")
        )
        stated = re.search(r"(?i)Seizures in File:\s*(\d+)", block)
        counts = {len(starts), len(ends), int(stated[1]) if stated else len(starts)}
        if len(counts) > 1 or any(end <= start for start, end in zip(starts, ends, strict=True)):
            raise InputError(
                f"{file}: the seizure count, starts and ends of {name} disagree. Correct them."
            )
        listed[name.lower()] = tuple(Event(s, e - s) for s, e in zip(starts, ends, strict=True))
    return listed


def _kind(file: File) -> str | None:
    """One of "events" and "summary", a manifest's column of file names, or None."""
    if re.search(r"(?i)(^|[-_.])events\.(tsv|csv)$", file.base):
        return "events"
    if file.suffix not in _TABLE_SUFFIXES:
        return None
    start = file.read(2000).replace(b"\0", b"").lower()
    is_summary = file.stem.lower().endswith("summary")
    if is_summary and b"file name:" in file.read().replace(b"\0", b"").lower():
        return "summary"
    if re.search(rb"file|path", start) or (file.suffix == ".xlsx" and len(file.read()) < 2_000_000):
        # Any other fault is raised, or a broken manifest would pass for a stray.
        is_named = file.stem.lower() in ("manifest", "labels")
        for column in _FILE_COLUMNS:
            with contextlib.suppress(NoHeaderError, *[NotARecordingError] * (not is_named)):
                return column if _is_manifest(file, column) else None
    return None


def _is_manifest(file: File, column: str) -> bool:
    """A table of features may have a `file` column too, but it has numbers besides."""
    records = read_records(file.name, file.read(), [column])
    first = records[0][1] if records else {}
    known = {*_FILE_COLUMNS, "label", "class", "subject", "patient", "fs", "age", ""}
    others = [
        cell
        for name, cell in first.items()
        if name not in known and re.fullmatch(r"[-+.,\deE]+", cell)
    ]
    return bool({"label", "class", "subject"} & set(first)) and len(others) < 2


def _described_by(events: File, recordings: Sequence[File]) -> list[File]:
    stem = re.sub(r"(?i)[-_.]?events$", "", events.stem).lower()
    beside = [r for r in recordings if r.folders == events.folders]
    if stem:
        return [r for r in beside if re.sub(r"_i?eeg$", "", r.stem.lower()) == stem]
    if len(beside) > 1:
        raise InputError(
            f"{events.name} lies beside several recordings. Name it after its own, as "
            "NAME_events.tsv."
        )
    return beside


def _read_manifest(
    manifest: File, column: str, recordings: Sequence[File], found: Sidecars
) -> None:
    folder = posixpath.dirname(manifest.name)
    by_path: dict[str, list[File]] = {}
    for file in recordings:
        path = "/".join((*file.folders, file.base))
        for key in {
            file.name,
            path,
            file.base,
            file.stem,
            path.removesuffix(file.base) + file.stem,
        }:
            by_path.setdefault(folded(key), []).append(file)
    for line, record in read_records(manifest.name, manifest.read(), [column]):
        place, listed = f"{manifest.name}, line {line}", record[column].replace("\\", "/")
        keys = (
            posixpath.normpath(posixpath.join(folder, listed)),
            listed,
            posixpath.basename(listed),
        )
        matches = next((by_path[folded(key)] for key in keys if folded(key) in by_path), [])
        if len(matches) != 1:
            fault = (
                "fits several files. Give its folder too"
                if matches
                else "is not among the files. Correct or remove the line"
            )
            raise InputError(f"{place}: {listed!r} {fault}.")
        name = matches[0].name
        for held, cell in (
            (found.labels, record.get("label") or record.get("class")),
            (found.subjects, record.get("subject") or record.get("patient")),
        ):
            if cell and held.setdefault(name, cell) != cell:
                raise InputError(
                    f"{place}: {listed} is {cell} here, but {held[name]} above. Keep one."
                )
