"""The controls that accept, reject, move and add events, and the list of those events."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from core.base.errors import InputError
from core.base.text import fixed, percent
from core.data.dataset import Recording
from core.data.signature import Signature
from core.figures.viewer.navigation import Place, leading_to, page_start, typed_time
from core.prediction.decisions import Candidate, Decisions, Status
from core.prediction.worklist import WorkItem, next_unreviewed
from core.runtime.cache import fingerprint
from ui.components.events import show_event_rows
from ui.components.viewer_controls import toolbar
from ui.components.viewer_place import clock_of, last_position, move, page_length
from ui.components.widgets import attempt, bound
from ui.state.decisions import decision_log
from ui.state.session import say, session
from ui.state.staged import NewRecordings
from ui.state.visitor import look_at, visitor

VIEWER = "predict"
_SELECTED, _TOOLS = "event under review", "review tools"
_ORIGINS = {"detection": "Detector", "annotation": "Annotation", "added": "You"}
_STATUS_COLOURS = {"undecided": "green", "accepted": "orange", "rejected": "gray"}


@dataclass(frozen=True, eq=False)
class Worklist:
    items: Sequence[WorkItem]
    signatures: Sequence[Signature]
    # What made the detections, as scores on the reviewed labels will name it.
    detector: str
    # Whether the recordings are the files selected on this page.
    is_staged: bool

    @property
    def decided(self) -> dict[Recording, Decisions]:
        return {item.recording: item.decisions for item in self.items}


def show_tools(work: Worklist, here: Place) -> None:
    item, event = work.items[here.review], _event_in_view(work, here)
    step = decision_log().last_step(set(work.signatures))
    tool = functools.partial(_tool, work, _situation(work))
    with toolbar(key="review-tools"):
        st.markdown(_in_words(item, event), width="stretch")
        if event:
            _time_boxes(work, here.review, event)
        decide = functools.partial(_decide, work, here.review, event)
        words = "This event is a seizure."
        tool("Accept", "A", words, lambda: decide("accepted"), disabled=not event)
        words = "This event is not a seizure."
        tool("Reject", "X", words, lambda: decide("rejected"), disabled=not event)
        words = "Add a missed seizure that covers this page. Then set its start and end."
        tool("Add", "M", words, lambda: _add(work, here))
        tool("Undo", "U", "Undo your last decision.", lambda: _undo(work), disabled=not step)
        if item.decisions.is_reviewed:
            words = "Mark this recording as not reviewed."
            tool("Reopen", "O", words, lambda: _reopen(work, here.review))
        else:
            words = "Mark this recording as reviewed. All but its accepted seizures is background."
            style = "secondary" if item.undecided else "primary"
            tool("Mark reviewed", "D", words, lambda: _finish(work, here.review), type=style)


def _tool(
    work: Worklist,
    situation: object,
    label: str,
    shortcut: str,
    help: str,
    action: Callable[[], None],
    **options: Any,
) -> None:
    """A button that acts only in the situation in which it was drawn.

    A key that is pressed while the page is being redrawn reaches the old button, and would
    otherwise change an event that the user has left behind.
    """

    def act() -> None:
        with session().uninterrupted():
            if _situation(work) == situation:
                session().generations[_TOOLS] += 1
                attempt(action)

    key = f"review {label} {fingerprint(repr(situation))[:12]}"
    st.button(label, key=key, on_click=act, shortcut=shortcut, help=help, **options)


def _situation(work: Worklist) -> object:
    """It changes with each decision and with the event in view, but not with that event's times."""
    index, start, _ = last_position(VIEWER)
    if not 0 <= index < len(work.items):
        return None
    start = page_start(work.items[index].recording, start, page_length())
    event = _event_in_view(work, Place(index, start))
    return session().generations[_TOOLS], work.signatures[index], event and event.identity


def show_list(work: Worklist) -> None:
    listed = [(index, event) for index, item in enumerate(work.items) for event in item.candidates]
    rows = []
    for index, event in listed:
        recording = work.items[index].recording
        confidence = None if event.confidence is None else fixed(100 * event.confidence, 0)
        rows.append(
            {
                "Decision": event.status.capitalize(),
                "Onset": clock_of(recording).text(recording.onset + event.onset),
                "Duration (s)": fixed(event.end - event.onset, 0),
                "Confidence (%)": confidence,
                "Found by": _ORIGINS[event.origin],
                "Recording": recording.name,
            }
        )
    if rows:
        show_event_rows(VIEWER, rows, "events under review", lambda row: _go_to(work, *listed[row]))


def _event_in_view(work: Worklist, here: Place) -> Candidate | None:
    item, signature = work.items[here.review], work.signatures[here.review]
    selected_in, selected_at, last = visitor().views.get(_SELECTED, (None, None, None))
    last = last if selected_in == signature else None
    if selected_at == here.start and (same := item.current_form(last)):
        return same
    event = item.in_view(here.start, here.start + page_length(), last)
    look_at(_SELECTED, (signature, here.start, event))
    return event


def _in_words(item: WorkItem, event: Candidate | None) -> str:
    if event is None:
        return "No events in this recording"
    number = f"**Event {item.candidates.index(event) + 1:,} of {len(item.candidates):,}**"
    words = f"{number} :{_STATUS_COLOURS[event.status]}-badge[{event.status}]"
    if event.confidence is None:
        return words
    return f"{words} :small[{percent(event.confidence, 0)} confidence]"


def _time_boxes(work: Worklist, index: int, event: Candidate) -> None:
    recording = work.items[index].recording
    clock = clock_of(recording)

    def move_start(text: str) -> None:
        onset = typed_time(recording, text, clock, event.onset)
        moved = _latest(work, index, event).starting_at(onset, recording)
        _change(work, index, moved)
        _go_to(work, index, moved)

    def move_end(text: str) -> None:
        moved = _latest(work, index, event).ending_at(typed_time(recording, text, clock, event.end))
        _change(work, index, moved)
        start = page_start(recording, moved.end - page_length() / 2, page_length())
        _select(work, index, moved, start)

    def checked(apply: Callable[[str], None], text: str) -> None:
        try:
            apply(text)
        except InputError:
            # The click that left this box must not go on to decide the event at its old times.
            session().generations[_TOOLS] += 1
            raise

    for label, seconds, apply in (("Start", event.onset, move_start), ("End", event.end, move_end)):
        st.caption(label, width="content")
        # With the event in its key, a late edit cannot move another event.
        key = f"review {label} {index} {event.identity}"
        text = clock.exact_text(recording.onset + seconds)
        take = functools.partial(checked, apply)
        bound(st.text_input, label, key, text, take, width=86, label_visibility="collapsed")


def _latest(work: Worklist, index: int, event: Candidate) -> Candidate:
    """The event as it is now. One click can both apply a typed time and press a button."""
    stored = decision_log().of(work.signatures[index]).events
    return next((other for other in stored if other.identity == event.identity), event)


def _decide(work: Worklist, index: int, event: Candidate | None, status: Status) -> None:
    assert event
    _change(work, index, _latest(work, index, event).update(status=status))
    if following := work.items[index].next_undecided(event):
        _go_to(work, index, following)


def _add(work: Worklist, here: Place) -> None:
    end = min(here.start + page_length(), work.items[here.review].recording.duration)
    _change(work, here.review, event := Candidate.new("added", here.start, end))
    _select(work, here.review, event, here.start)


def _change(work: Worklist, index: int, event: Candidate) -> None:
    decisions = decision_log().of(work.signatures[index])
    _record(work, index, decisions.with_event(event, work.detector), event)


def _finish(work: Worklist, index: int) -> None:
    item, decisions = work.items[index], decision_log().of(work.signatures[index])
    candidates = decisions.candidates(item.recording, item.detections)
    _record(work, index, decisions.finished(candidates, work.detector))
    if (following := next_unreviewed(work.items, index)) is not None:
        item = work.items[following]
        _go_to(work, following, next(iter(item.undecided or item.candidates), None))
    else:
        say("Every recording is now reviewed. Under the viewer, you can make them a dataset.")


def _reopen(work: Worklist, index: int) -> None:
    _record(work, index, decision_log().of(work.signatures[index]).update(is_reviewed=False))


def _record(work: Worklist, index: int, new: Decisions, event: Candidate | None = None) -> None:
    decision_log().record(work.signatures[index], new, event)
    if work.is_staged:
        visitor().resource(NewRecordings).is_under_review = True


def _undo(work: Worklist) -> None:
    if not (step := decision_log().last_step(set(work.signatures))):
        return
    decision_log().undo(step)
    earlier = (e for e in step.before.events if step.event and e.identity == step.event.identity)
    event = next(earlier, None)
    if step.event and not event:
        event = step.event.update(onset=step.event.first_span[0], end=step.event.first_span[1])
    _go_to(work, work.signatures.index(step.signature), event)


def _go_to(work: Worklist, index: int, event: Candidate | None) -> None:
    start = leading_to(work.items[index].recording, event.onset if event else 0, page_length())
    _select(work, index, event, start)


def _select(work: Worklist, index: int, event: Candidate | None, start: int) -> None:
    move(VIEWER, index, start, work.items[index].recording)
    look_at(_SELECTED, (work.signatures[index], start, event))
