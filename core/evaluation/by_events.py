"""Event scoring of held-out windows, once they are put back in order in their recordings."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Array
from ..data.recording_info import RecordingInfo
from ..events.report import EventReport
from ..events.rules import Rule
from ..events.scan import Detection, Scan, held_out_seconds, over_time, window_edges
from .predictions import Predictions
from .protocol import Protocol

_CURVE_POINTS = 16


@dataclass(frozen=True)
class Tradeoff:
    """Event sensitivity against false alarms per 24 h, both averaged over patients.

    One threshold is applied to all folds. Each sensitivity is the highest reached at or below that
    false alarm rate.
    """

    false_alarms_per_day: tuple[float, ...]
    sensitivity: tuple[float, ...]


def scores_events(protocol: Protocol) -> bool:
    """Whether events can be scored. With data leakage or no grouping, no recording is held out."""
    return protocol.group != "none" and not protocol.has_leakage


def default_threshold(is_probability: bool) -> float:
    """The score at which a classifier changes its prediction between two classes."""
    return 0.5 if is_probability else 0.0


def seizure_score(scores: Array, is_probability: bool) -> Array:
    """One score for each row of `scores` (rows × 2), which is higher for a seizure."""
    return scores[:, 1] if is_probability else (scores[:, 1] - scores[:, 0]) / 2


def held_for_half(edges: Array, scores: Array, spans: Iterable[tuple[float, float]]) -> Array:
    """The score that each span reaches for at least half of its time, as a window is labelled.

    Score i lasts from `edges[i]` to `edges[i + 1]`.
    """
    held = []
    for start, stop in spans:
        first = min(int(np.searchsorted(edges, start, "right")), len(scores)) - 1
        inside = scores[first : max(int(np.searchsorted(edges, stop)), first + 1)]
        seconds = np.diff(edges[first : first + len(inside) + 1].clip(start, stop))
        order = np.argsort(-inside)
        held.append(inside[order[np.argmax(seconds[order].cumsum() >= seconds.sum() / 2 - 1e-9)]])
    return np.array(held)


@dataclass(frozen=True, eq=False)
class HeldOutWindows:
    """Each window's held-out score and fold, by its index in the dataset; NaN if it is untested."""

    wholes: Sequence[RecordingInfo]
    scores: Array
    folds: Array
    is_probability: bool

    @classmethod
    def of(
        cls, wholes: Sequence[RecordingInfo], scored: Predictions, n: int, is_probability: bool
    ) -> "HeldOutWindows":
        """Collect the first repeat's scores, for a dataset of `n` windows."""
        first, (scores, folds) = scored[scored.repeat == 0], np.full((2, n), np.nan)
        scores[first.recording] = seizure_score(first.scores, is_probability)
        folds[first.recording] = first.fold
        return cls(wholes, scores, folds, is_probability)

    def report(self, rules: Sequence[Rule]) -> EventReport:
        """Score the events, applying each fold's event rule to the windows that it tested."""
        return EventReport(tuple(self._scans(rules)))

    def report_of(self, detections: Sequence[Sequence[Detection]]) -> EventReport:
        """Score the given detections of each recording, on the same time as `report` would."""
        # A recording's first window identifies it.
        given = {w.windows[0]: tuple(d) for w, d in zip(self.wholes, detections, strict=True)}
        usual = Rule(default_threshold(self.is_probability))
        scans = self._scans([usual] * (int(np.nanmax(self.folds)) + 1))
        return EventReport(tuple(replace(s, detections=given[s.whole.windows[0]]) for s in scans))

    def tradeoff(self, rules: Sequence[Rule]) -> Tradeoff:
        """Vary the threshold of the event rules, from the highest score down.

        The curve stops once the detector is always on, since a long alarm counts as few false
        alarms.
        """
        scores = np.concatenate([scan.scores for scan in self._scans(rules)])
        quantiles = 1 - np.geomspace(1 / len(scores), 1, 2 * _CURVE_POINTS)
        levels = np.nanquantile(scores, [*quantiles, *np.linspace(0, 1, _CURVE_POINTS)])
        points = {(0.0, 0.0)}
        for threshold in np.unique(levels)[::-1]:
            report = self.report([replace(rule, threshold=threshold) for rule in rules])
            if report.is_always_on:
                break
            rate, sensitivity = (
                report.events[n].value or 0 for n in ("false_alarms_per_day", "sensitivity")
            )
            points.add((rate, sensitivity))
        rates, sensitivities = np.array(sorted(points)).T
        return Tradeoff(tuple(rates.tolist()), tuple(np.maximum.accumulate(sensitivities).tolist()))

    def _scans(self, rules: Sequence[Rule]) -> Iterator[Scan]:
        is_tested = ~np.isnan(self.folds)
        for recording in self.wholes:
            scores, folds = over_time(recording, self.scores), over_time(recording, self.folds)
            if not (test_folds := np.unique(folds[~np.isnan(folds)]).astype(int)).size:
                continue
            edges, smoothed, detections = window_edges(recording), scores.copy(), list[Detection]()
            for fold in test_folds:
                fold_scores = np.where(folds == fold, scores, np.nan)
                smoothed[folds == fold] = rules[fold].smoothed(fold_scores)[folds == fold]
                detections += rules[fold].detections(edges, fold_scores)
            thresholds = {rules[fold].threshold for fold in test_folds}
            yield Scan(
                recording,
                edges,
                smoothed,
                thresholds.pop() if len(thresholds) == 1 else np.nan,
                tuple(sorted(detections, key=lambda detection: detection.onset)),
                held_out_seconds(recording, is_tested),
                self.is_probability,
            )
