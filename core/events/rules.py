"""The event rule: smooth the window scores, threshold them, and drop short detections."""

import functools
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from ..base.arrays import Array, ratio
from ..base.parts import Param, declare, lookup
from ..data.recording_info import RecordingInfo
from ..method import Part
from .scan import (
    Detection,
    alarm_windows,
    detect,
    held_out_seconds,
    over_time,
    reference,
    window_edges,
)
from .scoring import LONGEST_SECONDS, EventScore, Reference

MIN_EVENT_SECONDS = 5.0
# A threshold above any score, used when every other is in false alarm too much of the time.
NEVER = 100.0
# The simplest values come last, because a tie goes to the last rule tried.
_SMOOTHINGS, _MIN_DURATIONS, _THRESHOLDS = (5, 3, 1), (5.0, 20.0, 10.0), 24
_RATE_THRESHOLDS = 200
# False alarms are weighted as if seizures took up at most this proportion of the time.
_MAX_SEIZURE_PROPORTION = 0.1
_MAX_TIME_IN_FALSE_ALARM = 0.1
# By convention a seizure lasts at least 10 s. A shorter minimum duration must score clearly better,
# because a few minutes of EEG hold few of the artefacts that would trigger it.
_CONVENTIONAL_MIN_SECONDS, _BRIEF_DISCOUNT = 10, 0.95


@dataclass(frozen=True)
class Rule:
    """Turns window scores into detections.

    A window is positive if the mean score of the `smoothing` windows around it exceeds `threshold`.
    A run of positive windows is a detection if it lasts at least `least_seconds`.
    """

    threshold: float
    smoothing: int = 1
    least_seconds: float = MIN_EVENT_SECONDS
    # Whether tuning was not possible, so that this is the default rule.
    is_fallback: bool = False
    # Whether the moving average ends at each window, instead of being centred on it.
    is_causal: bool = False

    def smoothed(self, scores: Array) -> Array:
        """The moving average along the first axis.

        NaN scores stay NaN, and do not affect others.
        """
        known, weights = ~np.isnan(scores), np.ones(self.smoothing)
        origin = -(self.smoothing // 2) if self.is_causal else 0
        sums, counts = (
            scipy.ndimage.convolve1d(x, weights, axis=0, mode="constant", origin=origin)
            for x in (np.where(known, scores, 0), known.astype(float))
        )
        # Rounded, so that equal scores stay equal.
        return np.where(known, ratio(sums, counts), np.nan).round(12)

    def detections(self, edges: Array, scores: Array) -> list[Detection]:
        smoothed = self.smoothed(scores)
        return detect(edges, smoothed, smoothed > self.threshold, self.least_seconds)


@dataclass(frozen=True, eq=False)
class WindowScores:
    """The training data from which an event rule is chosen."""

    wholes: Sequence[RecordingInfo]
    # The classifier's default threshold.
    usual: float
    # Given a number of folds, each training window's out-of-fold score, and NaN for the others.
    held_out: Callable[[int], Array | None]
    # Whether the rule must not look ahead.
    is_causal: bool = False


def choose_rule(events: Part, windows: WindowScores) -> Rule:
    return lookup("events", events.name).function(windows, **events.params)


_FOLDS = Param(
    "folds", 3, "The number of grouped folds whose held-out scores are used to tune the rule.",
    2, 20, label="Inner folds",
)  # fmt: skip


@declare("events", "tuned", "Tuned in training", _FOLDS)
def tuned(windows: WindowScores, folds: int) -> Rule:
    """Chooses the threshold, smoothing and minimum duration that score best in training."""
    scores = windows.held_out(folds) if windows.wholes else None
    joined = None if scores is None else _JoinedRecordings.of(windows.wholes, scores)
    if joined is None or not joined.annotated.any():
        return Rule(windows.usual, is_fallback=True, is_causal=windows.is_causal)
    best, best_merit = Rule(NEVER, is_causal=windows.is_causal), 0.0
    for smoothing in _SMOOTHINGS:
        smoothed = Rule(0, smoothing, is_causal=windows.is_causal).smoothed(joined.scores)
        # A tie goes to the threshold nearest the default. The highest would leave no margin.
        thresholds = sorted(joined.thresholds(smoothed), key=lambda t: -abs(t - windows.usual))
        for min_seconds, threshold in itertools.product(_MIN_DURATIONS, thresholds):
            merit = _merit(joined.score(smoothed > threshold, min_seconds))
            merit *= _BRIEF_DISCOUNT if min_seconds < _CONVENTIONAL_MIN_SECONDS else 1
            if merit > 0 and merit >= best_merit:
                best = Rule(threshold, smoothing, min_seconds, is_causal=windows.is_causal)
                best_merit = merit
    return best


@declare(
    "events",
    "false-alarm-rate",
    "Set by a false alarm rate",
    Param(
        "per_day", 10.0, "The highest rate allowed on the held-out scores of the training data.",
        0.0, 1000.0, label="False alarms per 24 h",
    ),
    _FOLDS,
)  # fmt: skip
def at_false_alarm_rate(windows: WindowScores, per_day: float, folds: int) -> Rule:
    """Lowers the threshold for as long as the false alarms in training stay within a rate.

    Scores are averaged over three windows, and a detection lasts at least 10 s. The threshold is
    never below the classifier's default, since a few minutes of EEG may hold no false alarm at all.
    """
    scores = windows.held_out(folds) if windows.wholes else None
    rule = Rule(windows.usual, 3, _CONVENTIONAL_MIN_SECONDS, scores is None, windows.is_causal)
    if scores is None:
        return rule
    joined = _JoinedRecordings.of(windows.wholes, scores)
    smoothed = rule.smoothed(joined.scores)
    levels = np.unique(smoothed[smoothed > windows.usual])[::-1]
    allowed = NEVER
    for threshold in [*levels[:: len(levels) // _RATE_THRESHOLDS + 1].tolist(), windows.usual]:
        score = joined.score(smoothed > threshold, rule.least_seconds)
        if score.false_alarms > per_day * score.open_seconds / 86_400:
            break
        allowed = threshold
    return replace(rule, threshold=allowed)


@declare(
    "events",
    "fixed",
    "Fixed",
    Param(
        "threshold", "auto",
        "The score that a window must exceed. Auto is the classifier's default threshold.",
        -100.0, 100.0, choices=("auto",),
    ),
    Param(
        "smoothing", 1, "The number of consecutive windows whose scores are averaged.",
        choices=(1, 3, 5, 7, 9, 15), label="Smoothing (windows)",
    ),
    Param(
        "least", MIN_EVENT_SECONDS, "Shorter detections are dropped.", 0.0, 100.0,
        label="Minimum duration (s)",
    ),
)  # fmt: skip
def fixed(windows: WindowScores, threshold: float | str, smoothing: int, least: float) -> Rule:
    """Uses the threshold, smoothing and minimum duration that you set."""
    level = windows.usual if threshold == "auto" else float(threshold)
    return Rule(level, smoothing, least, is_causal=windows.is_causal)


@dataclass(frozen=True, eq=False)
class _JoinedRecordings:
    """All recordings on one time axis, with gaps so long that no event spans two of them."""

    edges: Array
    scores: Array
    # Masks with one entry per second.
    annotated: Array
    scored: Array

    @classmethod
    def of(cls, wholes: Sequence[RecordingInfo], by_window: Array) -> "_JoinedRecordings":
        gap, pause = max(_SMOOTHINGS), np.zeros(LONGEST_SECONDS, bool)
        edges, scores, annotated, scored, start = [], [], [], [], 0
        for recording in wholes:
            recording_edges = window_edges(recording)
            edges += [start + recording_edges, start + recording_edges[-1] + np.arange(1, gap)]
            window_scores = over_time(recording, by_window)
            scores += [window_scores, np.full(gap, np.nan)]
            tested = held_out_seconds(recording, ~np.isnan(by_window))
            seizures, counted = reference(recording, tested, recording_edges, window_scores)
            annotated += [seizures, pause]
            scored += [counted, pause]
            start += len(counted) + len(pause)
        edges.append(np.array([start]))
        return cls(*(np.concatenate(pieces) for pieces in (edges, scores, annotated, scored)))

    def thresholds(self, smoothed: Array) -> list[float]:
        """Candidate thresholds, just below evenly spaced quantiles of the ictal scores."""
        middles = ((self.edges[:-1] + self.edges[1:]) / 2).astype(int)
        during = smoothed[self.annotated[middles] & ~np.isnan(smoothed)]
        levels = np.unique(smoothed[~np.isnan(smoothed)])
        quantiles = np.linspace(0, 0.95, _THRESHOLDS)
        seizure_scores = (
            np.quantile(during, quantiles, method="lower") if len(during) else levels[:0]
        )
        places = np.unique(np.searchsorted(levels, seizure_scores))
        places = places[places > 0]
        # Halfway to the next lower score, so that well-separated classes are split in the middle.
        return ((levels[places] + levels[places - 1]) / 2).tolist()

    def score(self, passing: Array, least_seconds: float) -> EventScore:
        # Times are rounded down, as in SzCORE, which may leave nothing of a brief detection.
        raised = self.edges[alarm_windows(self.edges, passing, least_seconds)].astype(int)
        return self._reference.match(raised[raised[:, 1] > raised[:, 0]]).score

    @functools.cached_property
    def _reference(self) -> Reference:
        return Reference(self.annotated, self.scored)


def _merit(score: EventScore) -> float:
    """The objective of tuning: event F1 + sample F1, each 2 TP / (2 TP + FN + w FP).

    Event F1 alone would reward an alarm that never stops. The weight w ≥ 1 scales the seizure-free
    time up to nine times the seizure time.
    """
    if (score.time_in_false_alarm or 0) > _MAX_TIME_IN_FALSE_ALARM:
        return 0.0
    target_quiet_seconds = score.seizure_seconds * (1 / _MAX_SEIZURE_PROPORTION - 1)
    weight = max(target_quiet_seconds / max(score.quiet_seconds, 1), 1)
    return sum(
        2 * counts.found / (counts.found + counts.annotated + weight * counts.false_alarms)
        for counts in (score, score.by_seconds)
    )
