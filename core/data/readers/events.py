"""From a file's annotations to its seizures: pair starts with ends, and say what stays unknown."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ...errors import InputError, Notice
from ...text import listing, plural
from ..account import AS_SET, LEFT_OUT
from ..dataset import Event
from .event_types import BARE_END, MENTION, event_role, names_a_start
from .options import ReadOptions
from .parsed import Parsed

# A clinical onset and an EEG onset this near belong to one seizure, as do two such ends.
_SAME_SEIZURE_SECONDS = 120
# By convention an electrographic seizure lasts 10 s at least, and few last five minutes.
_SURE_SECONDS, _UNKNOWN_SECONDS = 10, 300
# A marker is stored with the length of one sample.
_POINT_SECONDS = 0.05

Verdicts = Mapping[str, tuple[str, str]]


@dataclass(frozen=True)
class Annotated:
    events: tuple[Event, ...]
    # Stretches that are neither surely seizure nor surely background.
    unknown: tuple[Event, ...] = ()


def annotations_of(parsed: Parsed, options: ReadOptions) -> Annotated | None:
    """None where nothing says that the file was reviewed."""
    listed, marks = parsed.facts.marks, sorted(_marks(parsed, options), key=lambda m: m.onset)
    roles = {text: _role(text, parsed, options) for text in dict.fromkeys(m.label for m in marks)}
    for text, verdict in roles.items():
        parsed.note_role("event type", text, *verdict)
    if options.labels_from in ("folder", "prefix"):
        return None
    found = _seizures(marks, roles, parsed, options)
    spans = [m for m in marks if m.duration > _POINT_SECONDS and roles[m.label][0] == LEFT_OUT]
    spans = [mark for mark in spans if roles[mark.label][1] != AS_SET]
    if spans and not found.events and options.labels_from == "annotations":
        found = Annotated(tuple(spans))
        for mark in spans:
            parsed.note_role("event type", mark.label, "label", "annotations are the classes")
    elif mentions := [text for text, (_, reason) in roles.items() if reason == MENTION]:
        words = f"passed over, as only mentioning a seizure: {listing(map(repr, mentions), 3)}"
        parsed.notes.append(Notice(words, "If one marks a seizure, give {role:NAME=seizure}."))
    elif not found.events and (spans := spans or [m for m in marks if "onset" in m.label.lower()]):
        names = listing(dict.fromkeys(mark.label for mark in spans), 3)
        remedy = "To use them as classes, give {labels_from:annotations}; or {role:NAME=seizure}."
        parsed.notes.append(Notice(f"no annotation names a seizure ({names})", remedy))
    _check_times(found.events, parsed, options)
    cleared = any(role == "background" for role, _ in roles.values())
    vouched = options.reviewed or options.role_of("file", parsed.file) == "recording"
    is_reviewed = listed is not None or found.events or found.unknown or cleared or vouched
    return found if is_reviewed else None


def _marks(parsed: Parsed, options: ReadOptions) -> Sequence[Event]:
    """A list beside the file overrules its own annotations, if it speaks of seizures at all."""
    listed, own = parsed.facts.marks, parsed.signals[0].annotations or ()
    if listed is None:
        return own
    said, within = ({_role(m.label, parsed, options)[0] for m in held} for held in (listed, own))
    if "seizure" in within - said:
        is_overruled = "background" in said
        parsed.notes.append(
            f"it marks seizures that {parsed.facts.marks_from} lacks, which are "
            + ("passed over" if is_overruled else "used")
        )
        return listed if is_overruled else (*listed, *own)
    return listed


def _role(text: str, parsed: Parsed, options: ReadOptions) -> tuple[str, str]:
    if asked := options.role_of("event type", text):
        return asked, AS_SET
    if text in (facts := parsed.facts).event_roles:
        return facts.event_roles[text], f"{facts.corpus or facts.marks_from} says so"
    return event_role(text)


def _seizures(
    marks: Sequence[Event], roles: Verdicts, parsed: Parsed, options: ReadOptions
) -> Annotated:
    ended, endless, unknown, startless = _paired(marks, roles)
    place = f" in {parsed.facts.marks_from}" if parsed.facts.marks_from else ""
    if endless and not options.seizure_length:
        unknown += [Event(onset, _UNKNOWN_SECONDS) for onset in endless]
        words = (
            f"{plural(len(endless), 'seizure onset')}{place} without an end. The first "
            f"{_SURE_SECONDS} s count as seizure, and the rest of {_UNKNOWN_SECONDS // 60} minutes "
            "is left out"
        )
        parsed.notes.append(Notice(words, "Give their length with {seizure_length:SECONDS}."))
    if startless:
        unknown += [Event(end - _UNKNOWN_SECONDS, _UNKNOWN_SECONDS) for end in startless]
        words = (
            f"{plural(len(startless), 'seizure end')}{place} without a start, so the "
            f"{_UNKNOWN_SECONDS // 60} minutes before are left out"
        )
        parsed.notes.append(
            Notice(words, "If another mark is the start, give {role:NAME=seizure}.")
        )
    ended += [Event(onset, options.seizure_length or _SURE_SECONDS) for onset in endless]
    return Annotated(tuple(_merged(ended)), tuple(unknown))


def _paired(
    marks: Sequence[Event], roles: Verdicts
) -> tuple[list[Event], list[float], list[Event], list[float]]:
    """Whole seizures, onsets without an end, doubtful stretches, and ends without an onset."""
    ended, endless, unknown, startless = list[Event](), [], [], []
    begun: Event | None = None
    closed: Event | None = None
    marks = [m for m in marks if roles[m.label][0] != LEFT_OUT or roles[m.label][1] == MENTION]
    for mark, following in itertools.zip_longest(marks, marks[1:]):
        role, reason = roles[mark.label]
        is_point = mark.duration <= (1 if names_a_start(mark.label) else _POINT_SECONDS)
        latest = ended[-1].onset + ended[-1].duration if ended else -float("inf")
        if reason == BARE_END and (not begun or _is_named_end(following, roles)):
            continue
        if role == "uncertain":
            unknown.append(replace(mark, duration=_UNKNOWN_SECONDS) if is_point else mark)
        elif role == "seizure" and not is_point:
            ended.append(Event(mark.onset, mark.duration))
        elif role == "seizure" and mark.onset >= latest:
            if begun and (mark.label == begun.label or not _is_near(begun.onset, mark)):
                endless.append(begun.onset)
                begun = None
            begun = begun or mark
        elif role == "seizure end" and begun:
            ended.append(Event(begun.onset, mark.onset - begun.onset))
            begun = None
        elif role == "seizure end" and mark.onset > latest + 1:
            if closed and ended and closed.label != mark.label and _is_near(latest, mark):
                ended[-1] = Event(ended[-1].onset, mark.onset - ended[-1].onset)
            else:
                startless.append(mark.onset)
        closed = mark if role == "seizure end" else None
        if begun and ended and begun.onset == ended[-1].onset:
            begun = None
    return ended, [*endless, *([begun.onset] if begun else [])], unknown, startless


def _is_named_end(mark: Event | None, roles: Verdicts) -> bool:
    return (
        mark is not None
        and roles[mark.label][0] == "seizure end"
        and roles[mark.label][1] != BARE_END
    )


def _is_near(time: float, mark: Event) -> bool:
    return mark.onset - time <= _SAME_SEIZURE_SECONDS


def _merged(events: Iterable[Event]) -> Iterator[Event]:
    """A seizure that is marked on several channels, or by several readers, is one."""
    held = None
    for event in sorted(events, key=lambda e: e.onset):
        if held and event.onset < held.onset + held.duration:
            held = Event(held.onset, max(held.duration, event.onset + event.duration - held.onset))
            continue
        if held:
            yield held
        held = event
    if held:
        yield held


def _check_times(events: Sequence[Event], parsed: Parsed, options: ReadOptions) -> None:
    last = parsed.signals[-1]
    end = last.onset + last.samples.shape[1] / (last.fs or parsed.facts.fs or options.fs or 1e-9)
    if late := [event for event in events if event.onset >= end]:
        raise InputError(
            f"{parsed.file} ends at {end:g} s, but has an event at {late[0].onset:g} s. "
            "Check that the annotations belong to this file, and count seconds."
        )
    if any(event.onset + event.duration > end + 1 for event in events):
        parsed.notes.append("an event ends past the file's end, and was cut there")
