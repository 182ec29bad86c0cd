"""Tables of events beside a recording, and EDF+ files that hold only annotations."""

import functools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...errors import InputError
from ...text import words_of
from ..account import LEFT_OUT
from ..class_names import is_positive
from ..dataset import Event
from .event_types import NO_SEIZURE, event_role
from .files import File
from .formats import edf
from .inventory import Inventory
from .rates import seconds_in
from .tabular import clock
from .tabular.cells import read_sheets
from .tabular.numbers import is_missing, is_number, to_numbers
from .tabular.records import header_line, records_below

_UNIT = r"(_time)?(_(in_)?(s|secs?|seconds|ms|min|minutes))?"
_TIMES = {
    "onset": re.compile(rf"((seizure|sz|event)_)?(onset|start|begin){_UNIT}"),
    "duration": re.compile(rf"((seizure|sz|event)_)?(duration|dur|length){_UNIT}"),
    "end": re.compile(rf"((seizure|sz|event)_)?(end|stop|offset){_UNIT}"),
}
_KINDS = (
    "eventtype", "event_type", "trial_type", "label", "description", "annotation", "event", "type",
    "class", "value",
)  # fmt: skip
_BOOKKEEPING = re.compile(
    r"|unnamed_0|id|index|n|no|confidence|channels?|(seizure|sz)_(id|no|number)"
)
_ENDING = r"(events|annotations?|seizures)"
_NAMED = rf"(?:(.*)[-_.])?{_ENDING}\.(?:tsv|csv|txt|xlsx)"


def describe(found: Inventory) -> None:
    if len(found.files) < 2:
        return
    lists = {}
    for file, name in found.matching(rf"{_NAMED}|.*"):
        asked = found.options.role_of("file", file.name) == "events"
        is_plain = (name[2] or "").lower() == "events" and file.suffix in (".tsv", ".csv")
        if asked or is_plain or (name[2] and _has_times(file)):
            lists[file] = name[1] or ("" if name[2] else file.stem)
    scored = {
        f: m for f, _ in found.matching(r".*\.edf") if (m := edf.lone_annotations(f)) is not None
    }
    lists = {f: stem for f, stem in lists.items() if found.set_aside(f)}
    scored = {f: marks for f, marks in scored.items() if found.set_aside(f)}
    by_stem = defaultdict(list)
    for file in found.files:
        for stem in {"", _stem(file.stem), file.base.lower()}:
            by_stem[file.folders, stem].append(file)
    for sidecar, stem in lists.items():
        described = by_stem[sidecar.folders, _stem(stem)]
        if not stem and len(described := [f for f in described if edf.is_edf(f)] or described) > 1:
            raise InputError(
                f"{sidecar.name} lies beside several recordings. Name it after its own, as "
                "NAME_events.tsv, or give it a column named file."
            )
        for file in described:
            found.annotate(file, listed := read_events(sidecar), sidecar, "a list of events")
            is_of_seizures = sidecar.stem.lower().endswith("seizures")
            if is_of_seizures and all(event_role(e.label) == NO_SEIZURE for e in listed):
                # Its words are then kinds of seizure, such as "focal".
                found.facts[file].event_roles = {event.label: "seizure" for event in listed}
    for sidecar, marks in scored.items():
        stems = (sidecar.stem[: cut.start()] for cut in re.finditer(r"[-_. ]", sidecar.stem))
        named = [file for stem in stems for file in by_stem[sidecar.folders, _stem(stem)]]
        for file in named[-1:]:
            if edf.is_edf(file) and edf.start_of(file) == edf.start_of(sidecar):
                found.annotate(file, marks, sidecar, "an EDF+ of annotations alone")
                found.facts[file].notes.append(f"its annotations were read from {sidecar.name}")


def beside(path: Path) -> Iterator[Path]:
    others = sorted(path.parent.iterdir())
    is_alone = sum(other.suffix == path.suffix for other in others) == 1
    for other in others:
        if name := re.fullmatch(_NAMED, other.name, re.IGNORECASE):
            if _stem(name[1]) == _stem(path.stem) if name[1] else is_alone:
                yield other
        elif other.suffix == ".edf" and re.match(rf"{re.escape(path.stem)}[-_. ]\w", other.stem):
            yield other


def read_events(file: File) -> tuple[Event, ...]:
    sheet = read_sheets(file, ".")[0]
    if (line := header_line(sheet, time_columns)) is None:
        raise InputError(f"{file.name} has no header with the columns onset and duration. Add one.")
    events = (event_of(place, row) for place, row in records_below(sheet, line, words_of))
    return tuple(filter(None, events))


def time_columns(names: Iterable[str]) -> dict[str, str]:
    """Those that give the onset, and a duration or an end. Empty without an onset."""
    found = {role: name for name in names if (role := _time_role(name))}
    return found if "onset" in found else {}


def event_of(place: str, row: dict[str, str], ignored: Iterable[str] = ()) -> Event | None:
    """None for a row that has no onset, and is no seizure."""
    columns = time_columns(row)
    times = {r: _seconds(place, row[name], seconds_in(name) or 1) for r, name in columns.items()}
    label = _label(place, row, {*ignored, *columns.values()})
    if (onset := times["onset"]) is None:
        if event_role(label)[0] == "seizure" and any(
            not is_missing(row.get(k, "")) for k in _KINDS
        ):
            raise InputError(f"{place}: the seizure has no onset. Correct it.")
        return None
    duration = times.get("duration")
    return _checked(place, onset, onset + duration if duration else times.get("end"), label)


def event_between(place: str, start: str, end: str, label: str) -> Event:
    if (onset := _seconds(place, start)) is None:
        raise InputError(f"{place}: the event has no onset. Correct it.")
    return _checked(place, onset, _seconds(place, end), label)


def _checked(place: str, onset: float, end: float | None, label: str) -> Event:
    if end is not None and end < onset:
        raise InputError(f"{place}: the event ends before it starts. Correct it.")
    return Event(onset, 0.0 if end is None else round(end - onset, 9), label)


def _seconds(place: str, cell: str, unit: float = 1) -> float | None:
    if is_missing(cell):
        return None
    if clock.is_clock(cell) and (seconds := float(clock.to_seconds([cell])[0])) < 1e8:
        return seconds
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell):
        raise InputError(
            f"{place}: the comma in {cell} may mark decimals or thousands. Use a point."
        )
    decimal = "," if cell.rfind(",") > cell.rfind(".") else "."
    return unit * float(to_numbers([cell], decimal, lambda _: place)[0])


def _label(place: str, row: dict[str, str], ignored: set[str]) -> str:
    """Of the columns that may say what it is, one that names a seizure. Bare times are seizures."""
    if kinds := [row[name] for name in _KINDS if name in row]:
        filled = [kind for kind in kinds if not is_missing(kind)] or ["n/a"]
        return next((kind for kind in filled if event_role(kind)[0] != LEFT_OUT), filled[0])
    cells = {name: cell for name, cell in row.items() if name not in ignored}
    if words := [n for n, cell in cells.items() if not (is_number(cell) or is_missing(cell))]:
        raise InputError(
            f"{place}: no column says what the event is. If {words[0]} does, name it trial_type."
        )
    for name, cell in cells.items():
        if (
            is_positive(name)
            and re.fullmatch(r"[01]([.,]0)?", cell)
            and not _BOOKKEEPING.fullmatch(name)
        ):
            return "seizure" if cell[0] == "1" else "background"
    is_plain = all(map(_BOOKKEEPING.fullmatch, cells)) or any(map(is_positive, ignored))
    return "seizure" if is_plain else "unnamed event"


@functools.lru_cache(maxsize=256)
def _time_role(name: str) -> str | None:
    return next((role for role, p in _TIMES.items() if p.fullmatch(words_of(name))), None)


def _has_times(file: File) -> bool:
    try:
        return header_line(read_sheets(file, ".")[0], time_columns) is not None
    except InputError:
        return False


def _stem(name: str) -> str:
    return re.sub(r"_i?eeg$", "", name.lower())
