"""The tuned event rule, against a search that scores every setting second by second."""

import itertools

import numpy as np
import pytest

from core.data.recording_info import RecordingInfo
from core.events import rules, spans
from core.events.rules import Rule, WindowScores
from core.events.scan import alarm_windows
from core.events.scoring import EventScore, match


def runs_of(mask):
    runs, start = [], 0
    for is_on, seconds in itertools.groupby(mask.tolist()):
        stop = start + len(list(seconds))
        if is_on:
            runs.append([start, stop])
        start = stop
    return runs


def events_of(mask):
    """SzCORE merges events under 90 s apart, then splits those over 300 s."""
    merged = []
    for start, stop in runs_of(mask):
        if merged and start - merged[-1][1] < 90:
            merged[-1][1] = stop
        else:
            merged.append([start, stop])
    return [(at, min(at + 300, stop)) for start, stop in merged for at in range(start, stop, 300)]


def second_by_second(annotated, detected, scored):
    detected = detected & scored
    seizures, alarms = events_of(annotated), events_of(detected)
    tolerated = [(max(start - 30, 0), stop + 60) for start, stop in seizures]
    in_seizure, in_alarm, near = (
        spans.seconds_mask(events, len(scored)) for events in (seizures, alarms, tolerated)
    )
    return EventScore(
        annotated=len(seizures),
        found=sum(in_alarm[start:stop].any() for start, stop in tolerated),
        false_alarms=sum(not near[start:stop].any() for start, stop in alarms),
        hours=scored.sum() / 3600,
        seizure_seconds=annotated.sum(),
        found_seconds=(annotated & detected).sum(),
        false_seconds=(detected & ~annotated).sum(),
        alarm_seconds=((in_alarm & ~in_seizure | detected & ~annotated) & scored).sum(),
        open_seconds=(scored & ~near).sum(),
    )


def brute_force_rule(wholes, scores):
    joined = rules._JoinedRecordings.of(wholes, scores)
    best, best_merit = Rule(rules.NEVER), 0
    for smoothing in (5, 3, 1):
        smoothed = Rule(0, smoothing).smoothed(joined.scores)
        thresholds = sorted(joined.thresholds(smoothed), key=lambda t: -abs(t - 0.5))
        for min_seconds, threshold in itertools.product((5, 20, 10), thresholds):
            raised = joined.edges[alarm_windows(joined.edges, smoothed > threshold, min_seconds)]
            detected = spans.seconds_mask(raised, len(joined.scored))
            merit = rules._merit(second_by_second(joined.annotated, detected, joined.scored))
            merit *= 0.95 if min_seconds == 5 else 1
            if merit > 0 and merit >= best_merit:
                best, best_merit = Rule(threshold, smoothing, min_seconds), merit
    return best


def random_spans(rng, count, longest, seconds):
    starts = np.sort(rng.uniform(0, seconds - longest, count))
    return tuple((start, start + rng.uniform(0.5, longest)) for start in starts)


@pytest.mark.parametrize("seed", range(40))
def test_matching_by_spans_counts_what_masks_do(seed):
    rng, seconds = np.random.default_rng(seed), 4000
    annotated, detected, unscored = (
        spans.seconds_mask(random_spans(rng, rng.integers(most), longest, seconds), seconds)
        for most, longest in ((12, 200), (40, 100), (10, 150))
    )
    scored = annotated | ~unscored
    actual = vars(match(annotated, detected, scored).score) | {"latencies": ()}
    assert actual == vars(second_by_second(annotated, detected, scored))


@pytest.mark.parametrize(("seed", "step"), list(enumerate([5, 5, 5, 2.5, 2.5, 0.7, 0.7, 30])))
def test_the_tuned_rule_is_the_best_of_all_settings(seed, step):
    rng, seconds, wholes, scores = np.random.default_rng(seed), 1500.4, [], []
    for name in "ab":
        seizures = random_spans(rng, 3, 80, seconds)
        places = np.flatnonzero(rng.random(int(seconds / step)) < 0.97)
        is_ictal = spans.seconds_mask(seizures, seconds)[((places + 0.5) * step).astype(int)]
        windows = len(scores) + np.arange(len(places))
        # Rounded, so that settings tie. NaN marks the windows of the test fold.
        values = rng.normal(0.3 + 0.3 * is_ictal, 0.15).round(2)
        values[len(values) // 2 : len(values) * 2 // 3] = np.nan
        scores += values.tolist()
        wholes.append(
            RecordingInfo(
                name=name, subject="a", file=None, started=None, onset=0, duration=seconds,
                seizures=seizures, uncertain=random_spans(rng, 2, 40, seconds),
                windows=tuple(windows), places=tuple(places), step=step,
            )
        )  # fmt: skip
    rule = rules.tuned(WindowScores(wholes, 0.5, lambda _: np.array(scores)), folds=3)
    assert rule.threshold < 1
    assert rule == brute_force_rule(wholes, np.array(scores))
