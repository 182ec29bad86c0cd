"""Interpret the times of an event list: seconds, samples, clock times or dates."""

import contextlib
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from ....base.errors import InputError
from ...dataset import Event
from ..inventory import Cell, Row
from ..rates import seconds_in
from ..tabular import clock
from ..tabular.numbers import is_missing, is_number, to_numbers
from .meanings import event_role

_DAY = 86_400
_TIME_OF_DAY = re.compile(r"(?i)(\d+)([:.])(\d\d)\2(\d\d(?:[.,]\d+)?) ?([ap]m)?")
_DATE = re.compile(r"\d{1,4}([-/. ])(\d\d?|[A-Za-z]{3,9})\1\d{1,4}[T ,]+\d\d?:\d\d")
_IN_SAMPLES = re.compile(r"(^|_)(samples?|idx|index)(_|$)")
_EPOCH = datetime(1970, 1, 1)
# No recording lasts three years, so a larger number of seconds is Unix time.
_UNIX_SECONDS = 1e8
# Converters round starts and lengths to whole records.
SAME_SECONDS = 2

# The offset in seconds that a cell gives under each interpretation.
Readings = dict[str, float]


@dataclass(frozen=True)
class Timing:
    """The properties of a recording that are needed to interpret a list's times."""

    file: str
    started: datetime | None
    duration: float
    # None if gaps prevent converting a sample count to a time.
    fs: float | None


def placed(marks: Sequence[Event | Row], timing: Timing) -> list[Event]:
    """Time a list's events by the interpretation that fits the recording, or raise an error."""
    rows = [mark for mark in marks if isinstance(mark, Row)]
    options = [_events(row, timing) for row in rows]
    # An interpretation is judged on all the rows to which it can apply.
    by_way: dict[str, list[Event]] = defaultdict(list)
    for events in options:
        for way, event in events.items():
            by_way[way].append(event)
    misfits = {way: sum(_misfit(e, timing) for e in events) for way, events in by_way.items()}
    # A few marks, such as a note on the history, may lie outside the recording.
    is_elsewhere = not any(_fits(event, timing) for events in options for event in events.values())
    chosen = []
    for row, events in zip(rows, options, strict=True):
        way, event = _best_fit(row, events, misfits, timing)
        must_fit = is_elsewhere or event_role(row.label)[0] == "seizure"
        if must_fit and way not in ("seconds", "samples") and not _fits(event, timing):
            start = f"starts at {timing.started}" if timing.started else "states no start time"
            raise InputError(
                f"{row.place}: {row.onset[1]} is not within {timing.file}, which {start} and lasts "
                f"{timing.duration:g} s. Check that the list belongs to it, or give seconds."
            )
        chosen.append(event)
    return [*(mark for mark in marks if isinstance(mark, Event)), *chosen]


def differences(marks: Sequence[Event | Row], timing: Timing) -> list[str]:
    """How the recording described in SzCORE's columns differs from this one."""
    if not (row := next((mark for mark in marks if isinstance(mark, Row)), None)):
        return []
    stated = []
    if is_number(row.recording_duration):
        duration = seconds(row.place, row.recording_duration) or 0
        if abs(duration - timing.duration) > SAME_SECONDS:
            stated.append(f"lasts {duration:g} s")
    if timing.started and _DATE.match(row.recording_start):
        offsets = _by_date(row.place, row.recording_start, timing).values()
        if min(map(abs, offsets)) > SAME_SECONDS:
            stated.append("starts at another time")
    return stated


def between(place: str, onset: float, end: float | None, label: str) -> Event:
    if end is not None and end < onset:
        raise InputError(f"{place}: the event ends before it starts. Correct it.")
    return Event(onset, 0.0 if end is None else round(end - onset, 9), label)


def seconds(place: str, cell: str, unit: float = 1) -> float | None:
    """The seconds in a number or a duration such as 1:30 or "20 s". None if it is missing."""
    if is_missing(cell):
        return None
    if clock.is_clock(cell) and (length := float(clock.to_seconds([cell])[0])) < _UNIX_SECONDS:
        return length
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell):
        raise InputError(
            f"{place}: the comma in {cell} may mark decimals or thousands. Use a point."
        )
    decimal = "," if cell.rfind(",") > cell.rfind(".") else "."
    return unit * float(to_numbers([cell], decimal, lambda _: place)[0])


def _best_fit(
    row: Row, events: dict[str, Event], misfits: dict[str, int], timing: Timing
) -> tuple[str, Event]:
    fewest = min(misfits[way] for way in events)
    (way, event), *others = (pair for pair in events.items() if misfits[pair[0]] == fewest)
    for other_way, other in others:
        differs = abs(other.onset - event.onset) + abs(other.duration - event.duration) > 1e-3
        if differs and _fits(event, timing):
            raise InputError(
                f"{row.place}: its times fit {timing.file} both as {way} and as {other_way}. "
                + _how_to_say({way, other_way})
            )
    return way, event


def _how_to_say(ways: Iterable[str]) -> str:
    if "elapsed time" in ways:
        return "Add the word clock or elapsed to the name of the onset column."
    if "samples" in ways:
        return "Name the duration column duration_s or duration_samples."
    return "Write them as 2020-01-31 10:00:00, in the recording's local time."


def _is_absolute(way: str) -> bool:
    return way not in ("seconds", "samples", "elapsed time")


def _fits(event: Event, timing: Timing) -> bool:
    return event.onset < timing.duration and event.end >= 0


def _misfit(event: Event, timing: Timing) -> int:
    """0 within the recording, 1 across one of its ends, and 2 outside it."""
    if not _fits(event, timing):
        return 2
    return int(event.onset < 0 or event.end > timing.duration + 1)


def _events(row: Row, timing: Timing) -> dict[str, Event]:
    """The row's event under each interpretation of its times."""
    onsets = _readings(row, row.onset, timing)
    if row.duration and (length := _length(row.place, row.duration, timing)):
        if "samples" in onsets and not _states_a_unit(row.duration):
            onset, in_samples = onsets["samples"], length / _rate(row.place, timing)
            events = {"samples": Event(onset, in_samples, row.label)}
            if onset + length <= timing.duration + 1:
                events["samples with a duration in seconds"] = Event(onset, length, row.label)
            return events
        return {way: between(row.place, at, at + length, row.label) for way, at in onsets.items()}
    if not row.end or is_missing(row.end[1]):
        return {way: Event(onset, 0.0, row.label) for way, onset in onsets.items()}
    # An end has the same unit as its onset, unless it states another.
    end = row.end if _states_a_unit(row.end) else (row.onset[0], row.end[1])
    ends, events = _readings(row, end, timing), {}
    for way, onset in onsets.items():
        if _is_absolute(way) and (time := _time_of_day(end[1])) is not None and timing.started:
            # It may lie past midnight.
            length = (time - _since_midnight(timing.started) - onset) % _DAY
            stop = onset + length if length < _DAY / 2 else -float("inf")
        else:
            stop = ends.get(way, next(iter(ends.values())))
        if stop >= onset:
            events[way] = between(row.place, onset, stop, row.label)
    if not events:
        raise InputError(f"{row.place}: the event ends before it starts. Correct it.")
    return events


def _readings(row: Row, cell: Cell, timing: Timing) -> Readings:
    column, text = cell
    if _DATE.match(text):
        return _by_date(row.place, text, timing)
    if (time := _time_of_day(text)) is not None:
        return _by_clock(row.place, cell, time, timing)
    value = _length(row.place, cell, timing) or 0.0
    if _IN_SAMPLES.search(column):
        return {"samples": value}
    if value > _UNIX_SECONDS and timing.started:
        return {"Unix time": value - (timing.started - _EPOCH).total_seconds()}
    if row.origin and timing.started:
        return {"time from its origin": value + (row.origin - timing.started).total_seconds()}
    return {"seconds": value}


def _by_clock(place: str, cell: Cell, time: float, timing: Timing) -> Readings:
    column, text = cell
    is_clock = bool(re.search(r"clock|of_day", column)) or text[-1].isalpha()
    readings = {} if is_clock else {"elapsed time": time}
    if timing.started and time < _DAY and not re.search("elapsed|relative", column):
        first = (time - _since_midnight(timing.started)) % _DAY
        readings["time of day"] = first
        if first + _DAY < timing.duration and (is_clock or first != time):
            readings["time of the next day"] = first + _DAY
    if not readings:
        raise _no_start(place, text, timing)
    return readings


def _by_date(place: str, text: str, timing: Timing) -> Readings:
    readings = {}
    orders = {"": False} if text[:4].isdigit() else {", day first": True, ", month first": False}
    for order, is_day_first in orders.items():
        moment = _moment(place, text, is_day_first)
        local = moment.replace(tzinfo=None)
        if local.year == _EPOCH.year:
            # MNE dates the annotations of an undated recording from 1970.
            return {"seconds": (local - _EPOCH).total_seconds()}
        if not timing.started:
            raise _no_start(place, text, timing)
        readings[f"local time{order}"] = (local - timing.started).total_seconds()
        if moment.tzinfo:
            universal = moment.astimezone(UTC).replace(tzinfo=None)
            readings[f"UTC{order}"] = (universal - timing.started).total_seconds()
    return readings


def _moment(place: str, text: str, is_day_first: bool) -> datetime:
    with contextlib.suppress(ValueError):
        return datetime.fromisoformat(text)
    # pandas is slow to import, and the usual form does not need it.
    import pandas as pd

    try:
        stamp = pd.to_datetime(text, format="mixed", dayfirst=is_day_first)
    except (ValueError, OverflowError):
        raise InputError(f"{place}: {text[:40]!r} is not a date and time. Correct it.") from None
    moment: datetime = stamp.to_pydatetime(warn=False)
    return moment


def _length(place: str, cell: Cell, timing: Timing) -> float | None:
    column, text = cell
    if not _IN_SAMPLES.search(column):
        return seconds(place, text, seconds_in(column) or 1)
    # Sample counts are integers, so a mark before three digits is a thousands separator.
    count = re.sub(r"[.,]", "", text) if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", text) else text
    return seconds(place, count, 1 / _rate(place, timing))


def _states_a_unit(cell: Cell) -> bool:
    column, text = cell
    return bool(_IN_SAMPLES.search(column) or seconds_in(column) or clock.is_clock(text))


def _rate(place: str, timing: Timing) -> float:
    if not timing.fs:
        raise InputError(
            f"{place} counts samples, but {timing.file} has gaps or mixed rates. Give seconds."
        )
    return timing.fs


def _time_of_day(text: str) -> float | None:
    if not (time := _TIME_OF_DAY.fullmatch(text)):
        return None
    hours, _, minutes, rest, half = time.groups("")
    hour = int(hours) % 12 + 12 * (half.lower() == "pm") if half else int(hours)
    return 3600 * hour + 60 * int(minutes) + float(rest.replace(",", "."))


def _since_midnight(moment: datetime) -> float:
    return (moment - moment.replace(hour=0, minute=0, second=0, microsecond=0)).total_seconds()


def _no_start(place: str, text: str, timing: Timing) -> InputError:
    return InputError(
        f"{place}: {text} is a clock time, but {timing.file} states no start time. "
        "Give seconds from its start."
    )
