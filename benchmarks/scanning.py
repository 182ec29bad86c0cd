"""Scanning a day of EEG with the ready detector. The time includes starting Python."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .inputs import write_scalp_eeg
from .timing import Row, empty_cache, faster
from .trees import NO_SLOWER, both_trees, run_job

_HOURS, _TIMES_REAL_TIME = 24, 3000
# The latest release has no ready detector, so this later commit stands in for it.
_WITH_DETECTOR = "e419324"


def rows() -> Iterator[Row]:
    runs = []
    with tempfile.TemporaryDirectory() as folder, both_trees(_WITH_DETECTOR) as trees:
        edf = write_scalp_eeg(Path(folder) / "day.edf", _HOURS)
        for tree in trees:
            with empty_cache():
                runs.append(run_job(tree, "scan", edf))
    (ours, peak, actual), (theirs, old_peak, expected) = runs
    np.testing.assert_allclose(actual["answer"], expected["answer"], rtol=0, atol=1e-9)
    yield faster(f"`detect` on {_HOURS} h of 19 channels", ours, _WITH_DETECTOR, theirs, NO_SLOWER)
    speed = 3600 * _HOURS / ours
    target = f"{_TIMES_REAL_TIME:,} times"
    yield Row("Its speed", f"{speed:,.0f} times real time", target, speed >= _TIMES_REAL_TIME)
    yield Row("Its memory", f"{peak:.2f} GB against {old_peak:.2f} GB", "under 1 GB", peak < 1)
