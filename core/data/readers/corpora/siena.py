"""The Siena Scalp EEG Database (Detti 2020), whose lists give seizures by the clock."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ....errors import InputError
from ...dataset import Event
from ..files import File
from ..formats.edf import start_of
from ..inventory import Inventory
from ..tabular.cells import lines_of

_HOUR, _DAY = 3600, 86_400
_ENTRY = re.compile(r"(?i)\s*(?:(file name)|(registration|seizure)? *(start|end) time)\s*:(.*)")


@dataclass
class Listed:
    """One recording, with times in seconds since midnight."""

    start: int | None = None
    end: int | None = None
    seizures: list[Event] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def describe(found: Inventory) -> None:
    recordings = {_key(file.base): file for file, _ in found.matching(r"PN\d\d-.*\.edf")}
    for file in recordings.values():
        found.facts[file].corpus, found.facts[file].subject = "Siena", file.base[:4].upper()
    for sidecar, _ in found.sidecars(r"Seizures-list-.*\.txt"):
        for key, listed in read_list(sidecar).items():
            if key in recordings:
                file = recordings[key]
                found.annotate(file, listed.seizures, sidecar, "a Siena seizure list")
                found.facts[file].notes += listed.notes
                if (own := _seconds(start_of(file)[1])) and own != listed.start:
                    found.facts[file].notes.append(
                        f"its header and {sidecar.base} give other start times. Seizures are "
                        "timed from the list's"
                    )


def beside(path: Path) -> Iterator[Path]:
    yield path.with_name(f"Seizures-list-{path.name[:4]}.txt")


def read_list(file: File) -> dict[str, Listed]:
    found: defaultdict[str, Listed] = defaultdict(Listed)
    current, onset = Listed(), None
    for number, line in lines_of(file):
        if not (entry := _ENTRY.fullmatch(line)):
            continue
        is_name, of, edge, value = (part.lower() for part in entry.groups(""))
        if is_name:
            current = found[_key(value)]
            continue
        time = _seconds(value)
        if of == "registration" and time is not None:
            setattr(current, edge, time)
        elif time is None or current.start is None or (edge == "end") == (onset is None):
            raise InputError(
                f"{file.name}, line {number}: a time is unreadable, or the line before it is "
                "missing. Correct it."
            )
        elif onset is None:
            onset = time
        else:
            _add_seizure(current, (onset - current.start) % _DAY, (time - onset) % _DAY)
            onset = None
    if onset is not None:
        raise InputError(f"{file.name}: its last seizure has no end time. Add it.")
    return found


def _add_seizure(listed: Listed, onset: int, duration: int) -> None:
    length = _DAY if listed.end is None else (listed.end - (listed.start or 0)) % _DAY
    if onset + duration > length >= onset + duration - _HOUR > onset:
        duration -= _HOUR
        listed.notes.append(
            f"the seizure at {onset} s is listed as ending past the file's end. Its hour is "
            f"taken for a slip, which makes it last {duration} s"
        )
    listed.seizures.append(Event(onset, duration))


def _key(name: str) -> str:
    """The lists have PNO6 for PN06, and PN01.edf and PN11-.edf for first files."""
    return re.sub(r"^(pn\d\d)-?\.edf", r"\1-1.edf", name.strip().lower().replace("pno", "pn0"))


def _seconds(text: str) -> int | None:
    """The first time that it gives. One list has a space inside the hour."""
    if time := re.search(r"(\d ?\d|\d)[.:](\d\d)[.:](\d\d)", text):
        return int(time[1].replace(" ", "")) * _HOUR + int(time[2]) * 60 + int(time[3])
    return None
