"""Which page to show: after a step, a jump to a mark, a click on the strip or a typed time."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...base.errors import InputError
from ...data.dataset import Recording
from ..review import Kind, Mark, Review
from .clock import ELAPSED, Clock

# The usual length of a page, and all that can be chosen.
PAGE_SECONDS, PAGE_LENGTHS = 10, (5, 10, 15, 20, 30, 60)
# A jump shows this much EEG before the onset, for comparison.
LEAD_SECONDS = 2
# A click snaps to an onset within this fraction of the strip's width.
_SNAP = 0.006

JUMPS: dict[str, tuple[Kind, ...]] = {
    "seizure": ("seizure", "miss"),
    "miss": ("miss",),
    "false alarm": ("false alarm",),
    "detection": ("detection", "false alarm"),
    "event": ("detection", "accepted", "rejected"),
}


class Place(NamedTuple):
    """The index of the open review, and the page's start in seconds from the first sample."""

    review: int
    start: int


def page_start(recording: Recording, seconds: float, length: int = PAGE_SECONDS) -> int:
    """The whole second at or before `seconds`, moved so that the page lies in the recording."""
    last_sample = (recording.n_samples - 1) / recording.fs
    return max(min(math.floor(seconds), math.ceil(last_sample - length)), 0)


def leading_to(recording: Recording, seconds: float, length: int = PAGE_SECONDS) -> int:
    return page_start(recording, seconds - LEAD_SECONDS, length)


def first_page(review: Review, length: int = PAGE_SECONDS) -> int:
    """The start of the page with the review's first mark, or 0 if it has none."""
    onset = min((mark.onset for mark in review.marks), default=0)
    return leading_to(review.recording, onset, length)


def opening(reviews: Sequence[Review], length: int = PAGE_SECONDS) -> Place:
    """Where the viewer opens: at the first error, else the first detection, else any mark."""
    for kinds in (JUMPS["miss"] + JUMPS["false alarm"], JUMPS["detection"]):
        if first := neighbours(reviews, Place(-1, 0), kinds, length)[1]:
            return first
    index = next((index for index, review in enumerate(reviews) if review.marks), 0)
    return Place(index, first_page(reviews[index], length))


def jumps_offered(reviews: Sequence[Review]) -> list[str]:
    kinds = {mark.kind for review in reviews for mark in review.marks}
    if kinds & {"accepted", "rejected"}:
        return ["event"]
    return [name for name, targets in JUMPS.items() if name != "event" and kinds & set(targets)]


def neighbours(
    reviews: Sequence[Review], here: Place, kinds: Collection[Kind], length: int = PAGE_SECONDS
) -> tuple[Place | None, Place | None]:
    """The pages of the previous and the next mark of these kinds, in any recording."""
    places = [
        Place(index, leading_to(review.recording, mark.onset, length))
        for index, review in enumerate(reviews)
        for mark in review.marks
        if mark.kind in kinds
    ]
    return (
        max((place for place in places if place < here), default=None),
        min((place for place in places if place > here), default=None),
    )


def clicked_page(review: Review, seconds: float, length: int = PAGE_SECONDS) -> int:
    """The start of the page centred on a click.

    In a long recording one pixel spans many pages, so the click snaps to a nearby mark.
    """
    recording = review.recording
    reach = _SNAP * recording.duration
    near = [
        mark.onset
        for mark in review.marks
        if -reach <= seconds - mark.onset <= reach + min(mark.duration, reach)
    ]
    if near:
        return leading_to(recording, min(near, key=lambda onset: abs(onset - seconds)), length)
    return page_start(recording, round(seconds - length / 2), length)


def typed_time(recording: Recording, text: str, clock: Clock = ELAPSED, near: float = 0) -> float:
    """A time that is typed as the axis shows it, in seconds from the first sample as `near` is."""
    seconds = clock.read(text, recording, recording.onset + near) - recording.onset
    if not -1 < seconds <= recording.duration:
        raise InputError(
            f"{recording.name} runs from {clock.text(recording.onset)} to "
            f"{clock.text(recording.onset + recording.duration)}. Enter a time in that range."
        )
    return max(seconds, 0)


def marks_on_page(marks: Sequence[Mark], start: float, length: int = PAGE_SECONDS) -> list[Mark]:
    stop = start + length
    return [m for m in marks if m.onset < stop and (m.end > start or m.onset >= start)]


def detection_on_page(review: Review, start: float, length: int = PAGE_SECONDS) -> Mark | None:
    """The detection that a jump has led to, or else the one that fills most of the page."""

    def priority(mark: Mark) -> tuple[bool, float]:
        shown = min(mark.end, start + length) - max(mark.onset, start)
        return leading_to(review.recording, mark.onset, length) == start, shown

    detected = [mark for mark in marks_on_page(review.marks, start, length) if mark.is_detected]
    return max(detected, key=priority, default=None)
