"""Hashes of the training samples, by which a model knows them again under any name."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..data.dataset import Dataset, Recording
from ..data.overlap import STRETCH, is_telling, is_unrounded, stretch_hashes
from ..data.samples import Resampled, Samples

_LEAST_SPACING, _MOST_HASHES, _SAMPLES_AT_ONCE = 128, 100_000, 1 << 17


@dataclass(frozen=True, eq=False)
class Seen:
    # Sorted: of evenly spaced stretches of every channel, or of a table's rows.
    hashes: Array

    @classmethod
    def of(cls, dataset: Dataset) -> "Seen":
        if dataset.columns:
            return cls(_sorted([_row_hashes(r) for r in dataset.recordings]))
        sources = [_as_read(whole) for whole in dataset.wholes]
        spacing = max(sum(math.prod(s.shape) for s in sources) // _MOST_HASHES, _LEAST_SPACING)
        found = []
        for x in (piece for samples in sources for piece in _pieces(samples)):
            stretches = np.lib.stride_tricks.sliding_window_view(x, STRETCH, axis=1)[:, ::spacing]
            found.append(stretch_hashes(stretches[is_telling(stretches)]).ravel())
        return cls(_sorted(found))

    def among(self, dataset: Dataset) -> list[int]:
        """The indices of the recordings that hold some of the same samples."""
        return [
            index
            for index, recording in enumerate(dataset.recordings if len(self.hashes) else ())
            if any(map(self._holds_any, self._hashes_of(recording, bool(dataset.columns))))
        ]

    def _hashes_of(self, recording: Recording, is_row: bool) -> Iterator[Array]:
        if is_row:
            yield _row_hashes(recording)
            return
        # Two channels, in case one is flat or new.
        for x in _pieces(_as_read(recording)):
            yield from (stretch_hashes(x[row]) for row in {0, len(x) // 2})

    def _holds_any(self, hashes: Array) -> bool:
        hashes = hashes.view(np.int64)
        return bool(
            (self.hashes.take(self.hashes.searchsorted(hashes), mode="clip") == hashes).any()
        )


def _as_read(recording: Recording) -> Samples:
    samples = recording.samples
    return samples.whole if isinstance(samples, Resampled) else samples


def _pieces(samples: Samples) -> Iterator[Array]:
    """They overlap, so that every stretch lies in one."""
    length = samples.shape[1]
    for start in range(0, length - STRETCH + 1, _SAMPLES_AT_ONCE):
        yield samples.read(start, min(start + _SAMPLES_AT_ONCE + STRETCH - 1, length))


def _row_hashes(row: Recording) -> Array:
    return np.array([int(row.samples.digest[:16], 16)] * is_unrounded(row), np.uint64)


def _sorted(hashes: list[Array]) -> Array:
    return np.unique(np.concatenate([np.empty(0, np.uint64), *hashes]).view(np.int64))
