"""Read another program's detections from SzCORE's files or EDF+ annotations."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePosixPath

from ..base.errors import InputError
from ..base.text import listing, plural, quoted
from ..data.dataset import Event
from ..data.readers.events.detections import DETECTED_SEIZURE
from ..data.readers.events.meanings import event_role
from ..data.readers.events.rows import read_events
from ..data.readers.events.times import SAME_SECONDS, Timing, differences, placed
from ..data.readers.files import File
from ..data.readers.formats import edf
from ..data.readers.inventory import Row
from ..data.readers.tabular.numbers import is_missing
from ..data.recording_info import RecordingInfo
from .scan import Detection

SUFFIXES = (".tsv", ".csv", ".txt", ".xlsx", ".edf")
_ENDING = re.compile(r"(_i?eeg)?(\.[eb]df)?([-_.](events|annotations))?$")
_NO_SEIZURE = "For a recording with no detection, write a file with one row of the type bckg."


def matched_files(
    files: Iterable[File], wanted: Mapping[str, str], every_path: Iterable[str]
) -> dict[str, File]:
    """The file that stands for each wanted path.

    A file needs the path's name, but not its folders. It is another recording's if it lies in one
    of that recording's folders, such as another patient's.

    Args:
        files: All the files that were given. Those of other recordings are ignored.
        wanted: Each recording's name, by the path under which we would write its events.
        every_path: These paths for the whole dataset, including recordings that are not scored.
    """
    places = {_place(path) for path in (*every_path, *wanted)}
    data_folders = {folder for folders, _ in places for folder in folders}
    by_stem = defaultdict(list)
    for file in files:
        if file.suffix in SUFFIXES and (file.suffix != ".edf" or edf.holds_only_annotations(file)):
            by_stem[_place(file.name)[1]].append(file)

    def is_of(file: File, folders: tuple[str, ...], stem: str) -> bool:
        its_folders = _place(file.name)[0]
        if (its_folders, stem) in places:
            return its_folders == folders
        return data_folders.intersection(its_folders) <= set(folders)

    chosen: dict[File, str] = {}
    missing = []
    for path, name in wanted.items():
        folders, stem = _place(path)
        candidates = [file for file in by_stem[stem] if is_of(file, folders, stem)]
        # One run may have written both formats.
        candidates = [file for file in candidates if file.suffix != ".edf"] or candidates
        if len(candidates) > 1:
            raise InputError(
                f"Several files match the recording {name}: "
                f"{listing((file.name for file in candidates), 3)}. Give a folder that holds one "
                "detector's files, with one for each recording.",
                about=[name],
            )
        if not candidates:
            missing.append(path)
        elif (other := chosen.setdefault(candidates[0], path)) != path:
            raise InputError(
                f"{candidates[0].name} matches both {wanted[other]} and {name}. Give each a file "
                f"of its own, as {other} and {path}.",
                about=[wanted[other], name],
            )
    if missing:
        names = [wanted[path] for path in missing]
        raise InputError(
            f"There is no events file for {len(names):,} of {plural(len(wanted), 'recording')}: "
            f"{listing(names, 3)}. The first would be {missing[0]}. {_NO_SEIZURE}",
            about=names,
        )
    return {path: file for file, path in chosen.items()}


def read_detections_of(file: File, name: str, duration: float) -> list[Event]:
    """The seizures that `file` reports in the recording `name`, which lasts `duration` seconds."""
    if file.suffix == ".edf":
        return _annotated_seizures(file, name, duration)
    is_blank = file.suffix != ".xlsx" and not re.search(rb"\w", file.read(4096))
    if not (rows := () if is_blank else read_events(file)):
        raise InputError(
            f"{file.name} lists nothing for the recording {name}, so the detector may have "
            f"failed on it. {_NO_SEIZURE}",
            about=[name],
        )
    # Programs fill SzCORE's dateTime in different ways, so it is not compared.
    timing, seizures = Timing(name, None, duration, None), []
    for row, event in zip(rows, placed(rows, timing), strict=True):
        if stated := differences([row], timing):
            raise InputError(
                f"{row.place} describes a recording that {stated[0]}, but {name} lasts "
                f"{duration:g} s. Check that the detector was run on this recording.",
                about=[name],
            )
        is_seizure = _is_seizure(row)
        _check_fit(row.place, event, name, duration)
        if is_seizure:
            seizures.append(event)
    return sorted(seizures, key=lambda event: event.onset)


def within(seizures: Sequence[Event], whole: RecordingInfo) -> tuple[Detection, ...]:
    """The parts of a file's seizures that lie in `whole`, which gaps may have cut from it."""
    detections = []
    for event in seizures:
        onset = event.onset - whole.onset
        before, after = max(-onset, 0), max(onset + event.duration - whole.duration, 0)
        if (duration := event.duration - before) > after:
            # The end is kept exact, since scoring rounds it down to a whole second.
            duration = whole.duration - (onset + before) if after else duration
            detections.append(Detection(onset + before, duration, confidence=1.0))
    return tuple(detections)


def _annotated_seizures(file: File, name: str, duration: float) -> list[Event]:
    seizures = []
    for event in edf.lone_annotations(file) or ():
        role = "seizure" if event.label == DETECTED_SEIZURE else event_role(event.label)[0]
        if role == "background":
            continue
        if role != "seizure" or not event.duration:
            raise InputError(
                f"{file.name}: the annotation {quoted(event.label)} at {event.onset:g} s is not a "
                "seizure with a duration. Remove or correct it.",
                about=[name],
            )
        _check_fit(file.name, event, name, duration)
        seizures.append(event)
    return sorted(seizures, key=lambda event: event.onset)


def _check_fit(place: str, event: Event, name: str, duration: float) -> None:
    if not 0 <= event.onset <= duration or event.end > duration + SAME_SECONDS:
        raise InputError(
            f"{place}: the event from {event.onset:g} to {event.end:g} s does not fit "
            f"{name}, which lasts {duration:g} s. Give seconds from the recording's start.",
            about=[name],
        )


def _is_seizure(row: Row) -> bool:
    role = event_role(row.label)[0]
    if role not in ("seizure", "background"):
        raise InputError(
            f"{row.place}: the event type {quoted(row.label)} is neither a seizure nor background. "
            "Write sz or bckg in the column eventType."
        )
    has_length = any(cell and not is_missing(cell[1]) for cell in (row.duration, row.end))
    if role == "seizure" and not has_length:
        raise InputError(f"{row.place}: the detection has no duration. Give it in seconds.")
    return role == "seizure"


def _place(path: str) -> tuple[tuple[str, ...], str]:
    """A path's folders, and the recording's name without endings such as `_events.tsv`."""
    parts = PurePosixPath(path.casefold())
    folders = tuple(folder.removesuffix(".zip") for folder in parts.parts[:-1])
    return folders, _ENDING.sub("", parts.stem, count=1)
