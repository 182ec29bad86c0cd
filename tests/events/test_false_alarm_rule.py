import numpy as np
import pytest

import core
from core.data.recording_info import RecordingInfo
from core.events.rules import WindowScores, choose_rule

N = 1440


@pytest.mark.parametrize(
    ("per_day", "low", "high"), [(0, 0.9, 0.9), (12, 0.8, 0.9), (36, 0.5, 0.5)]
)
def test_the_threshold_is_the_lowest_that_keeps_to_the_rate(per_day, low, high):
    """Two hours with three artefacts, so that each false alarm counts as 12 per 24 h."""
    scores = np.zeros(N)
    for start, score in ((100, 0.9), (500, 0.8), (900, 0.7)):
        scores[start : start + 6] = score
    whole = RecordingInfo(
        name="a", subject="a", file=None, started=None, onset=0, duration=5 * N, seizures=(),
        uncertain=(), windows=tuple(range(N)), places=tuple(range(N)), step=5,
    )  # fmt: skip
    part = core.part("false-alarm-rate", per_day=per_day)
    rule = choose_rule(
        core.Method(events=part).events, WindowScores([whole], 0.5, lambda _: scores)
    )
    assert low <= rule.threshold <= high
    assert len(rule.detections(5.0 * np.arange(N + 1), scores)) == per_day / 12
