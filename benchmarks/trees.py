"""Run the same job in this checkout and in the latest release, each from an empty cache."""

import compileall
import contextlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .timing import empty_cache, python

RELEASE = os.environ.get("BENCH_AGAINST") or "08e769b"
# Timings vary by about a tenth, so this speed-up means no slower.
NO_SLOWER = 0.9
# These presets have been redefined since the release, so their scores are not compared with its.
REDEFINED = ("ewt-svm",)
_HERE = Path(__file__).parent.parent

Trees = tuple[Path, Path]


@contextlib.contextmanager
def both_trees(commit: str = RELEASE) -> Iterator[Trees]:
    """The paths of this checkout and of a temporary copy of the commit."""
    with tempfile.TemporaryDirectory() as folder:
        packed = Path(folder) / "release.zip"
        subprocess.run(["git", "archive", "--output", packed, commit], cwd=_HERE, check=True)
        shutil.unpack_archive(packed, folder)
        # Otherwise the copy's first job would pay for compiling it.
        compileall.compile_dir(folder, quiet=1)
        yield _HERE, Path(folder)


def run_job(tree: Path, *arguments: object) -> tuple[float, float, Any]:
    """Run one of `release_jobs`, and return what `timing.python` does."""
    return python("-P", Path(__file__).with_name("release_jobs.py"), *arguments, tree=tree)


def best_job(tree: Path, *arguments: object, rounds: int = 3) -> tuple[float, Any]:
    """A job's shortest time without starting Python, and its answer."""
    runs = []
    for _ in range(rounds):
        with empty_cache():
            runs.append(run_job(tree, *arguments)[2])
    return min(run["seconds"] for run in runs), runs[0]["answer"]


def within_noise(ours: float, theirs: float, n: int) -> bool:
    """Whether two accuracies on `n` cases differ by at most one standard error or one case."""
    return abs(ours - theirs) <= max((theirs * (1 - theirs) / n) ** 0.5, 1 / n) + 1e-9
