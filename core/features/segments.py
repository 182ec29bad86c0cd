"""Ways to cut a recording into segments. Each gives the segment's length in samples."""

from dataclasses import dataclass

from ..arrays import Array
from ..data.dataset import Dataset
from ..method import Part
from ..parts import Param, declare, lookup
from ..text import plural


@dataclass(frozen=True)
class Cutting:
    """`length` samples a segment, or None for each recording whole."""

    length: int | None
    first_only: bool = False
    # Pieces that stand in for whole recordings are cut first, so no filter sees their length.
    before_preprocessing: bool = False

    def cut(self, x: Array) -> Array:
        """Segments × channels × time, from channels × time. A remainder is left out."""
        length = min(self.length or x.shape[-1], x.shape[-1])
        count = 1 if self.first_only else x.shape[-1] // length
        return x[:, : count * length].reshape(len(x), count, length).swapaxes(0, 1)


@declare(
    "segments",
    "whole",
    "Whole recordings",
    Param("equalise", True, "Cut longer recordings into pieces as long as the shortest."),
)
def whole(fs: float, shortest: int, equalise: bool) -> Cutting:
    """One segment a recording. Unequal lengths would let length stand in for the class."""
    return Cutting(shortest if equalise else None, before_preprocessing=True)


@declare(
    "segments",
    "seconds",
    "Segments, in seconds",
    Param("length", 10.0, "A segment's duration.", 0.1, 3600.0, log=True, label="Length (s)"),
)
def seconds(fs: float, shortest: int, length: float) -> Cutting:
    """Consecutive segments of one duration."""
    return Cutting(min(max(round(length * fs), 1), shortest))


@declare(
    "segments",
    "samples",
    "Segments, in samples",
    Param("length", 1024, "A segment's length.", 16, 1_000_000, log=True, label="Length (samples)"),
    Param("first_only", False, "Use each recording's first segment alone."),
)
def samples(fs: float, shortest: int, length: int, first_only: bool) -> Cutting:
    """Consecutive segments of one number of samples."""
    return Cutting(min(length, shortest), first_only)


def plan_cutting(dataset: Dataset, segments: Part) -> tuple[Cutting, tuple[str, ...]]:
    """How `segments` cuts this dataset, and what the user should know about that."""
    shortest = min(dataset.recordings, key=lambda recording: recording.n_samples)
    longest = max(recording.n_samples for recording in dataset.recordings)
    plan = lookup("segments", segments.name).function
    cutting = plan(dataset.fs, shortest.n_samples, **segments.params)
    wished = plan(dataset.fs, 10**9 if segments.name != "whole" else longest, **segments.params)
    if wished.length == cutting.length:
        return cutting, ()
    return cutting, (
        f"Segments are cut to {plural(shortest.n_samples, 'sample')}, the length of the shortest "
        f"recording ({shortest.name}), so that all are equally long.",
    )
