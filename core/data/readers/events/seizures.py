"""Combine a file's annotations and event lists into seizures and uncertain intervals."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from ....base.errors import InputError, Notice
from ....base.text import listing, plural
from ...account import AS_SET
from ...dataset import Event
from ...samples import Stacked
from ...stretches import merged, shared, without
from ..parsed import Parsed
from .lists import is_named_list
from .meanings import MENTION, NOT_UNDERSTOOD, ROUTINE, UNCERTAIN, Meaning, event_role
from .pairs import POINT_SECONDS, Meanings, Paired, paired_seizures, paired_uncertain
from .times import Timing, differences, placed

# By convention an electrographic seizure lasts at least 10 s, and few last five minutes.
_MIN_SEIZURE_SECONDS, _UNCERTAIN_SECONDS = 10, 300
# An unpaired mark this close to a seizure with known times belongs to that seizure.
_NEAR_SECONDS = 30
# Times that differ by less than this are equal apart from rounding.
_ROUNDING_SECONDS = 0.5
_EMBEDDED = "its own annotations"


@dataclass(frozen=True)
class Annotated:
    events: tuple[Event, ...]
    # Intervals that cannot be labelled as either seizure or background.
    uncertain: tuple[Event, ...] = ()
    # Whether one annotation marks a seizure that another contradicts.
    is_disputed: bool = False
    # Whether the review found no seizure, as opposed to having only unrecognised annotations.
    is_seizure_free: bool = False


@dataclass(frozen=True)
class _SourceLabels:
    """What one source of annotations says about a recording."""

    seizures: list[Event]
    uncertain: list[Event]
    seizure_free: list[Event]


def annotations_of(parsed: Parsed) -> Annotated | None:
    """The file's seizures and uncertain time, or None if it is not known to be reviewed."""
    sources, options = _sources(parsed), parsed.options
    marks = [mark for source in sources.values() for mark in source]
    meanings = {t: _meaning(t, parsed) for t in dict.fromkeys(m.label for m in marks)}
    for text, meaning in meanings.items():
        parsed.note_role("event type", text, *meaning)
    if options.labels_from in ("folder", "prefix"):
        return None
    annotated = _reconciled(sources, meanings, parsed)
    others = [m for m in marks if meanings[m.label] in (ROUTINE, NOT_UNDERSTOOD, MENTION)]
    spans = [mark for mark in others if mark.duration > POINT_SECONDS]
    has_seizures = annotated.events or annotated.is_disputed
    if spans and not has_seizures and options.labels_from == "annotations":
        for mark in spans:
            parsed.note_role("event type", mark.label, "label", "annotations are the classes")
        _check_times(spans, parsed)
        return Annotated(tuple(spans))
    is_reviewed = (
        has_seizures
        or parsed.facts.event_lists
        or any(map(_shows_a_review, meanings.values()))
        or options.reviewed
        or options.review
        or options.role_of("file", parsed.file) == "recording"
    )
    unclear = [m for m in others if meanings[m.label] != ROUTINE]
    if unclear and (is_reviewed or MENTION in meanings.values()) and annotated.uncertain:
        words = f"the time annotated {_names(unclear)} counts as neither seizure nor background"
        remedy = "To label it, give {role:NAME=seizure} or {role:NAME=background}."
        parsed.notes.append(Notice(words, remedy))
    if not has_seizures and (spans := spans or [m for m in others if "onset" in m.label.lower()]):
        remedy = "To use them as classes, give {labels_from:annotations} or {role:NAME=seizure}."
        parsed.notes.append(Notice(f"no annotation names a seizure ({_names(spans)})", remedy))
    if not is_reviewed:
        return None
    is_cleared = options.reviewed or any(role == "background" for role, _ in meanings.values())
    is_silent = bool(parsed.facts.event_lists) and not annotated.uncertain
    return replace(annotated, is_seizure_free=not has_seizures and (is_cleared or is_silent))


def as_seizure_free(annotated: Annotated | None, parsed: Parsed) -> Annotated:
    """The annotations of a file that the user labels background. Its seizures become uncertain."""
    if not annotated:
        return Annotated(())
    if annotated.events:
        parsed.notes.append("it is labelled as background, so its marked seizures are left out")
    return Annotated((), tuple(merged((*annotated.events, *annotated.uncertain))))


def as_seizure(annotated: Annotated | None, parsed: Parsed) -> Annotated:
    """The annotations of a file that the user labels seizure: its marks, or else all of it."""
    if annotated and annotated.events:
        return annotated
    return Annotated((Event(0, _timing(parsed).duration),))


def drop_foreign_lists(parsed: Parsed) -> dict[str, str]:
    """Remove the event lists that describe a different recording, and return the reasons."""
    lists, dropped = parsed.facts.event_lists, {}
    for name, marks in list(lists.items()):
        stated = differences(marks, _timing(parsed))
        # A named list may date from before its recording was cut or anonymised.
        needed = 2 if is_named_list(name) else 1
        if len(stated) >= needed and parsed.options.role_of("file", name) != "events":
            dropped[name] = f"it describes another recording, which {' and '.join(stated)}"
            del lists[name]
    return dropped


def _sources(parsed: Parsed) -> dict[str, list[Event]]:
    """The marks of each source of annotations, in time order."""
    sources: dict[str, Sequence[Event]] = {
        name: placed(marks, _timing(parsed)) for name, marks in parsed.facts.event_lists.items()
    }
    sources[_EMBEDDED] = parsed.signals[0].annotations or ()
    return {name: sorted(marks, key=lambda m: m.onset) for name, marks in sources.items()}


def _timing(parsed: Parsed) -> Timing:
    last = parsed.signals[-1]
    fs = last.fs or parsed.facts.fs or parsed.options.fs
    is_mixed = parsed.options.resample and isinstance(last.samples, Stacked)
    return Timing(
        parsed.file,
        datetime.fromisoformat(last.started) if last.started else None,
        last.onset + last.samples.shape[1] / (fs or 1e-9),
        None if last.onset or is_mixed else fs,
    )


def _meaning(text: str, parsed: Parsed) -> Meaning:
    if asked := parsed.options.role_of("event type", text):
        return asked, AS_SET
    if text in (facts := parsed.facts).event_roles:
        return facts.event_roles[text], f"defined by {facts.corpus or listing(facts.event_lists)}"
    return event_role(text)


def _shows_a_review(meaning: Meaning) -> bool:
    role, _ = meaning
    return role == "background" or (role == UNCERTAIN and meaning not in (MENTION, NOT_UNDERSTOOD))


def _reconciled(sources: dict[str, list[Event]], meanings: Meanings, parsed: Parsed) -> Annotated:
    """Combine the sources. Time marked both as seizure and as seizure-free is uncertain."""
    pairs = {name: paired_seizures(marks, meanings) for name, marks in sources.items()}
    timed = merged(seizure for paired in pairs.values() for seizure in paired.stretches)
    by_source = [
        _source_labels(name, marks, pairs[name], timed, meanings, parsed)
        for name, marks in sources.items()
    ]
    seizures = merged(seizure for labels in by_source for seizure in labels.seizures)
    _check_times(seizures, parsed)
    denied = (stretch for labels in by_source for stretch in labels.seizure_free)
    disputed = [
        stretch
        for stretch in shared(seizures, denied)
        if stretch.duration > _ROUNDING_SECONDS or stretch in seizures
    ]
    if disputed:
        names = listing(name for name, marks in sources.items() if marks)
        seconds = sum(stretch.duration for stretch in disputed)
        words = f"{seconds:g} s are marked both seizure and seizure-free ({names}) and are left out"
        parsed.notes.append(Notice(words, "Correct them, or leave out one source with {role}."))
    overlong = _overlong(seizures, parsed)
    seizures = without(seizures, (*disputed, *overlong))
    uncertain = [
        *disputed,
        *overlong,
        *(stretch for labels in by_source for stretch in labels.uncertain),
    ]
    return Annotated(tuple(seizures), tuple(without(uncertain, seizures)), bool(disputed))


def _overlong(seizures: Sequence[Event], parsed: Parsed) -> list[Event]:
    """All but the start of each seizure whose annotated end is long after the end of its file."""
    latest = _timing(parsed).duration + _UNCERTAIN_SECONDS
    overlong = [seizure for seizure in seizures if seizure.end > latest]
    if overlong:
        parsed.notes.append(
            f"the seizure at {overlong[0].onset:g} s is marked as ending long after the file. Its "
            f"first {_MIN_SEIZURE_SECONDS} s count as seizure, and the rest is left out"
        )
    return [
        Event(s.onset + _MIN_SEIZURE_SECONDS, s.duration - _MIN_SEIZURE_SECONDS) for s in overlong
    ]


def _source_labels(
    source: str,
    marks: Sequence[Event],
    paired: Paired,
    timed: Sequence[Event],
    meanings: Meanings,
    parsed: Parsed,
) -> _SourceLabels:
    """Interpret one source's marks. `timed` are the seizures with both ends in any source."""
    # Within one source, the pairing has already decided which marks belong together.
    elsewhere = without(timed, paired.stretches)
    endless, startless = (_apart(times, elsewhere) for times in (paired.endless, paired.startless))
    _note_unpaired(source, endless, startless, parsed)
    given_length = parsed.options.seizure_length
    seizures = [
        *paired.stretches,
        *(Event(onset, given_length or _MIN_SEIZURE_SECONDS) for onset in endless),
    ]
    doubted = paired_uncertain(marks, meanings)
    onsets = [*(() if given_length else endless), *_apart(doubted.endless, timed, 0)]
    ends = [*startless, *_apart(doubted.startless, timed)]
    uncertain = [
        *doubted.stretches,
        *(Event(onset, _UNCERTAIN_SECONDS) for onset in onsets),
        *(Event(end - _UNCERTAIN_SECONDS, _UNCERTAIN_SECONDS) for end in ends),
    ]
    duration = _timing(parsed).duration
    cleared = [m for m in marks if meanings[m.label][0] == "background"]
    cleared = [mark for mark in cleared if meanings[mark.label][1] != AS_SET]
    # A background mark over the whole recording does not contradict the same source's seizures.
    seizure_free = [m for m in cleared if not seizures or m.duration < duration - 1]
    if source != _EMBEDDED and (seizures or cleared):
        # An event list is assumed complete, unlike the marks made during a recording.
        seizure_free += without(
            [Event(0, duration)], (*seizures, *uncertain, *_lone(paired, timed))
        )
    return _SourceLabels(seizures, uncertain, seizure_free)


def _lone(paired: Paired, timed: Sequence[Event]) -> list[Event]:
    """The seizures of which this source marks only the onset or the end."""
    times = (*paired.endless, *paired.startless)
    return [seizure for seizure in timed if len(_apart(times, [seizure])) < len(times)]


def _apart(
    times: Iterable[float], seizures: Sequence[Event], before: float = _NEAR_SECONDS
) -> list[float]:
    """The times that are neither within one of these seizures nor just before it."""
    return [t for t in times if not any(s.onset - before <= t <= s.end + 1 for s in seizures)]


def _note_unpaired(
    source: str, endless: list[float], startless: list[float], parsed: Parsed
) -> None:
    place, minutes = "" if source == _EMBEDDED else f" in {source}", _UNCERTAIN_SECONDS // 60
    if endless and not parsed.options.seizure_length:
        words = (
            f"{plural(len(endless), 'seizure onset')}{place} without an end. The first "
            f"{_MIN_SEIZURE_SECONDS} s count as seizure, and the rest of the "
            f"{minutes} minutes from the onset is left out"
        )
        parsed.notes.append(Notice(words, "Give their duration with {seizure_length:SECONDS}."))
    if startless:
        words = (
            f"{plural(len(startless), 'seizure end')}{place} without a start, so the "
            f"{minutes} minutes before are left out"
        )
        remedy = "If another mark is the start, give {role:NAME=seizure}."
        parsed.notes.append(Notice(words, remedy))


def _names(marks: Iterable[Event]) -> str:
    return listing(map(repr, dict.fromkeys(mark.label for mark in marks)), 3)


def _check_times(events: Sequence[Event], parsed: Parsed) -> None:
    end = _timing(parsed).duration
    if outside := [event for event in events if event.onset >= end or event.end < 0]:
        raise InputError(
            f"{parsed.file} ends at {end:g} s, but has an event at {outside[0].onset:g} s. "
            "Check that the annotations belong to this file and are in seconds."
        )
    if any(1 < event.end - end <= _UNCERTAIN_SECONDS for event in events):
        parsed.notes.append("an event runs past the end of the file, and was truncated")
