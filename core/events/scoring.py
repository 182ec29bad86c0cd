"""Event-based and sample-based scoring, by the rules of SzCORE (Dan et al. 2024).

The counts equal those of `szcore-evaluation`. That package does not say which events were missed or
false, and is too slow for tuning an event rule.
"""

from dataclasses import dataclass, fields, replace

import numpy as np

from ..base.arrays import Array
from . import spans

BEFORE_SECONDS, AFTER_SECONDS, SAME_EVENT_SECONDS, LONGEST_SECONDS = 30, 60, 90, 300
# A detector that is in alarm for this proportion of the seizure-free time is uninformative.
ALWAYS_ON = 0.25
# The limit is higher for a single patient, whose proportion rests on less EEG.
ALWAYS_ON_IN_A_PATIENT = 0.75
TOLERANCE = (
    f"By SzCORE's rules, a detection is true if it falls between {BEFORE_SECONDS} s before a "
    f"seizure and {AFTER_SECONDS} s after it, and events less than {SAME_EVENT_SECONDS} s apart "
    "count as one."
)


@dataclass(frozen=True)
class EventScore:
    """Event counts over some hours of EEG. Counts can be added, and an undefined score is None.

    With TP = `found`, FN = `annotated` − `found` and FP = `false_alarms` (Dan et al. 2024):

        sensitivity            TP / (TP + FN)
        precision              TP / (TP + FP)
        f1                     2 TP / (2 TP + FN + FP)
        false_alarms_per_day   24 FP / hours
        latency                the mean of `latencies`

    Attributes:
        annotated: The number of seizures, of which `found` were detected.
        false_alarms: The number of detected events that are near no seizure.
        hours: The duration of the EEG that was scored.
        seizure_seconds: The seconds of seizure, of which `found_seconds` were detected.
        false_seconds: The seizure-free seconds that were detected.
        alarm_seconds: `false_seconds` plus the gaps between detections that count as one event.
        open_seconds: The seconds far enough from a seizure for a detection to be a false alarm.
        latencies: For each detected seizure, the seconds from its onset to the detection's.
    """

    annotated: int = 0
    found: int = 0
    false_alarms: int = 0
    hours: float = 0.0
    seizure_seconds: int = 0
    found_seconds: int = 0
    false_seconds: int = 0
    alarm_seconds: int = 0
    open_seconds: int = 0
    latencies: tuple[int, ...] = ()

    def __add__(self, other: "EventScore") -> "EventScore":
        return EventScore(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))

    @property
    def by_seconds(self) -> "EventScore":
        """The counts for SzCORE's sample-based scores, which count seconds and not events."""
        return EventScore(self.seizure_seconds, self.found_seconds, self.false_seconds, self.hours)

    @property
    def sensitivity(self) -> float | None:
        return _ratio(self.found, self.annotated)

    @property
    def precision(self) -> float | None:
        return _ratio(self.found, self.found + self.false_alarms)

    @property
    def f1(self) -> float | None:
        return _ratio(2 * self.found, self.found + self.annotated + self.false_alarms)

    @property
    def false_alarms_per_day(self) -> float:
        return 24 * self.false_alarms / self.hours if self.hours else 0.0

    @property
    def latency(self) -> float | None:
        return _ratio(sum(self.latencies), len(self.latencies))

    @property
    def quiet_seconds(self) -> int:
        """The number of seizure-free seconds."""
        return round(3600 * self.hours) - self.seizure_seconds

    @property
    def time_in_false_alarm(self) -> float | None:
        """The proportion of the seizure-free time that is spent in alarm."""
        return _ratio(self.alarm_seconds, self.quiet_seconds)


@dataclass(frozen=True, eq=False)
class Matched:
    """Seizures and alarms after SzCORE's merging and splitting, as events × (start, stop) in s."""

    seizures: Array
    is_found: Array
    alarms: Array
    is_false: Array
    score: EventScore


def match(annotated: Array, detected: Array, scored: Array) -> Matched:
    """Match detections with seizures, by the rules of SzCORE (Dan et al. 2024).

    The arguments are masks with one entry per second, and detections outside `scored` are ignored.
    Events less than 90 s apart are merged, and those over 300 s are split. A seizure is detected if
    an alarm overlaps the span from 30 s before it to 60 s after it. An alarm that overlaps no such
    span is a false alarm.
    """
    return Reference(annotated, scored).match(spans.runs(detected))


class Reference:
    """The annotations, prepared so that matching takes no longer on a longer recording.

    Tuning an event rule matches hundreds of sets of detections with the same annotations.
    """

    def __init__(self, annotated: Array, scored: Array) -> None:
        marked = spans.runs(annotated)
        self._scored = spans.runs(scored)
        self._seizures = _as_events(marked)
        self._tolerated = self._seizures + np.array([-BEFORE_SECONDS, AFTER_SECONDS])
        # The later pieces of a long seizure have no onset of their own.
        self._has_onset = np.isin(self._seizures[:, 0], marked[:, 0])
        near, in_seizure = (
            spans.seconds_mask(events.tolist(), len(scored))
            for events in (self._tolerated, self._seizures)
        )
        self._annotated = spans.Coverage(annotated)
        self._outside_seizures = spans.Coverage(scored & ~in_seizure)
        # The gaps between annotations that count as one seizure.
        self._pauses = spans.Coverage(in_seizure & ~annotated)
        self._undetected = EventScore(
            annotated=len(self._seizures),
            hours=int(np.count_nonzero(scored)) / 3600,
            seizure_seconds=int(np.count_nonzero(annotated)),
            open_seconds=int(np.count_nonzero(scored & ~near)),
        )

    def match(self, detected: Array) -> Matched:
        """As the function `match`, for detections that are spans of whole seconds."""
        raised = spans.intersection(spans.joined(detected, 1), self._scored)
        seizures, alarms = self._seizures, _as_events(raised)
        is_found = spans.first_touching(self._tolerated, alarms) >= 0
        is_false = spans.first_touching(alarms, self._tolerated) < 0
        first = spans.first_touching(self._tolerated, raised)
        timed = (first >= 0) & self._has_onset
        latencies = np.maximum(raised[first[timed], 0] - seizures[timed, 0], -BEFORE_SECONDS)
        found_seconds = self._annotated.within(raised)
        score = replace(
            self._undetected,
            found=int(is_found.sum()),
            false_alarms=int(is_false.sum()),
            found_seconds=found_seconds,
            false_seconds=int((raised[:, 1] - raised[:, 0]).sum()) - found_seconds,
            alarm_seconds=self._outside_seizures.within(alarms) + self._pauses.within(raised),
            latencies=tuple(latencies.tolist()),
        )
        return Matched(seizures, is_found, alarms, is_false, score)


def _as_events(runs: Array) -> Array:
    return spans.split(spans.joined(runs, SAME_EVENT_SECONDS), LONGEST_SECONDS)


def _ratio(numerator: float, denominator: float) -> float | None:
    return numerator / denominator if denominator else None
