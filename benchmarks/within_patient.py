"""Testing one patient's long recording by events, against the latest release.

There is a seizure in every hour, and so a split for every hour.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from .inputs import write_patient
from .timing import Row, faster
from .trees import NO_SLOWER, RELEASE, Trees, best_job, both_trees

_HOURS = (6, 12, 24, 48)


def rows() -> Iterator[Row]:
    seconds = {}
    with tempfile.TemporaryDirectory() as name, both_trees() as trees:
        for hours in _HOURS:
            folder = write_patient(Path(name) / str(hours), hours)
            seconds[hours], theirs = _seconds(trees, folder)
            target = 3 if hours == _HOURS[-1] else NO_SLOWER
            work = f"Leaving one seizure out of {hours} h, with `baseline`"
            yield faster(work, seconds[hours], RELEASE, theirs, target)
    growth = seconds[48] / seconds[12]
    yield Row("48 hours against 12", f"{growth:.1f} times the time", "about 4", growth < 5)


def _seconds(trees: Trees, folder: Path) -> tuple[float, float]:
    (ours, actual), (theirs, expected) = (best_job(t, "patient", folder, rounds=1) for t in trees)
    assert actual == expected, (actual, expected)
    return ours, theirs
