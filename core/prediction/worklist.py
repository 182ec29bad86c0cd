"""The scanned recordings and their candidate seizures, in the order in which they are reviewed."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

from ..base.text import plural
from ..data.dataset import Recording
from ..events.scan import Detection
from .decisions import Candidate, Decisions


@dataclass(frozen=True, eq=False)
class WorkItem:
    recording: Recording
    detections: Sequence[Detection]
    decisions: Decisions

    @functools.cached_property
    def candidates(self) -> list[Candidate]:
        return self.decisions.candidates(self.recording, self.detections)

    @property
    def undecided(self) -> list[Candidate]:
        return [event for event in self.candidates if event.status == "undecided"]

    def current_form(self, event: Candidate | None) -> Candidate | None:
        """This event with any changes that were made to it since, if it is still listed."""
        return next((e for e in self.candidates if event and e.identity == event.identity), None)

    def next_undecided(self, after: Candidate) -> Candidate | None:
        """The next undecided detection besides this one, continuing from the recording's start."""
        others = [event for event in self.undecided if event.identity != after.identity]
        later = [event for event in others if event.onset >= after.onset]
        return next(iter(later or others), None)

    def in_view(self, start: float, stop: float, last: Candidate | None) -> Candidate | None:
        """The event that a decision applies to, on the page from `start` to `stop` seconds.

        `last` is the event that it applied to before. It stays while the user pages to its end.
        """
        on_page = [event for event in self.candidates if event.onset < stop and event.end > start]
        beginning = [event for event in on_page if event.onset >= start]
        if on_page:
            return (beginning or on_page)[0]
        nearest = min(self.candidates, key=lambda event: abs(event.onset - start), default=None)
        return self.current_form(last) or nearest


def next_unreviewed(items: Sequence[WorkItem], after: int) -> int | None:
    """The index of the next other recording that is not reviewed, continuing from the first."""
    others = (*range(after + 1, len(items)), *range(after))
    return next((index for index in others if not items[index].decisions.is_reviewed), None)


def progress_in_words(items: Sequence[WorkItem]) -> str:
    reviewed = [item.decisions for item in items if item.decisions.is_reviewed]
    words = f"You have reviewed {len(reviewed):,} of {plural(len(items), 'recording')}"
    if reviewed:
        words += f", with {plural(sum(len(d.seizures) for d in reviewed), 'seizure')}"
    if n_undecided := sum(len(item.undecided) for item in items):
        verb = "is" if n_undecided == 1 else "are"
        return f"{words}. {plural(n_undecided, 'detection')} {verb} undecided."
    return f"{words}."
