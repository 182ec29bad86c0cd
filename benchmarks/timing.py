"""What every benchmark shares: a row of the results, a stopwatch, and an empty cache."""

import contextlib
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Row:
    work: str
    measured: str
    target: str = ""
    met: bool | None = None


def timed(work: Callable[[], Value], rounds: int = 1) -> tuple[float, Value]:
    """The shortest of `rounds` runs in seconds, each from an empty cache, and the outcome."""
    seconds = []
    for _ in range(rounds):
        with empty_cache():
            started = time.perf_counter()
            outcome = work()
            seconds.append(time.perf_counter() - started)
    return min(seconds), outcome


def faster(work: str, ours: float, rival: str, theirs: float, target: float) -> Row:
    measured = f"{theirs / ours:.1f} times: {ours:.3g} s against {rival}'s {theirs:.3g} s"
    return Row(work, measured, f"{target:g} times", theirs / ours >= target)


@contextlib.contextmanager
def empty_cache() -> Iterator[str]:
    before = os.environ.get("SEIZURELAB_CACHE", "")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SEIZURELAB_CACHE"] = folder
        try:
            yield folder
        finally:
            os.environ["SEIZURELAB_CACHE"] = before
