"""Loading many small text files, against the latest release and `np.loadtxt`."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .inputs import CLIP_SAMPLES, write_clips
from .timing import Row, faster, timed
from .trees import RELEASE, best_job, both_trees

_CLIPS = 2000


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name, both_trees() as trees:
        folder = write_clips(Path(name), _CLIPS)
        (ours, actual), (theirs, expected) = (best_job(tree, "clips", folder) for tree in trees)
        plain, clips = timed(lambda: [np.loadtxt(path) for path in folder.glob("*/*.txt")], 3)
    assert actual == expected
    assert actual["sums"] == sorted(clip.sum() for clip in clips)
    work = f"Loading {_CLIPS:,} text clips of {CLIP_SAMPLES:,} samples"
    yield faster(work, ours, RELEASE, theirs, 3)
    yield Row("Each clip", f"{1000 * ours / _CLIPS:.1f} ms, {ours / plain:.1f} times `np.loadtxt`")
