"""From a timeline of probabilities to events, and how those compare with annotations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..data.dataset import Event

THRESHOLD, LEAST_SECONDS, MERGE_SECONDS = 0.5, 5.0, 5.0
_SCORING_HZ = 10


@dataclass(frozen=True, eq=False)
class Timeline:
    """Window i speaks for the seconds from `edges[i]` to `edges[i + 1]`, around its middle."""

    edges: Array
    probabilities: Array
    # The windows that the model's own rule calls positive, and the threshold that stands for it.
    chosen: Array | None = None
    own_threshold: float | None = None

    @property
    def positive(self) -> Array:
        return self.probabilities[:, -1]

    def passing(self, threshold: float) -> Array:
        if self.chosen is not None and threshold == self.own_threshold:
            return self.chosen
        return self.positive >= threshold


@dataclass(frozen=True)
class Detection:
    onset: float
    duration: float
    confidence: float


@dataclass(frozen=True)
class EventScore:
    annotated: int
    found: int
    false_alarms: int
    hours: float

    @property
    def sensitivity(self) -> float | None:
        return self.found / self.annotated if self.annotated else None

    @property
    def false_alarms_per_day(self) -> float:
        return 24 * self.false_alarms / self.hours


def detect(timeline: Timeline, threshold: float, least_seconds: float) -> list[Detection]:
    """Stretches at or above `threshold`, joined across short dips, that last long enough."""
    above = np.pad(timeline.passing(threshold), 1).astype(int)
    edges = timeline.edges
    runs: list[list[int]] = []
    for start, stop in np.flatnonzero(np.diff(above)).reshape(-1, 2):
        if runs and edges[start] - edges[runs[-1][1]] <= MERGE_SECONDS:
            runs[-1][1] = stop
        else:
            runs.append([start, stop])
    found = (
        Detection(
            float(edges[start]),
            float(edges[stop] - edges[start]),
            float(np.nanmean(timeline.positive[start:stop])),
        )
        for start, stop in runs
    )
    return [detection for detection in found if detection.duration >= least_seconds - 1e-9]


def score_events(
    recordings: Iterable[tuple[Sequence[Event], Sequence[Detection], float]],
) -> EventScore:
    """SzCORE's event scoring (Dan et al. 2024) of each (annotated, detected, seconds), summed."""
    from timescoring.annotations import Annotation
    from timescoring.scoring import EventScoring

    totals, hours = np.zeros(3, int), 0.0
    for annotated, detected, seconds in recordings:
        size = round(seconds * _SCORING_HZ)
        sides = [Annotation(_spans(side), _SCORING_HZ, size) for side in (annotated, detected)]
        scoring = EventScoring(*sides)
        totals += (scoring.refTrue, scoring.tp, scoring.fp)
        hours += seconds / 3600
    n_annotated, n_found, n_false = totals.tolist()
    return EventScore(n_annotated, n_found, n_false, hours)


def _spans(events: Iterable[Event | Detection]) -> list[tuple[float, float]]:
    """In order and without overlaps, as timescoring assumes."""
    spans: list[tuple[float, float]] = []
    for start, stop in sorted((e.onset, e.onset + e.duration) for e in events):
        if spans and start <= spans[-1][1]:
            start, stop = spans[-1][0], max(stop, spans.pop()[1])
        spans.append((start, stop))
    return spans
