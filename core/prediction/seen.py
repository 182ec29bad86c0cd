"""Hashes of the training samples, by which a model knows them again under any name."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import formats
from ..arrays import Array
from ..data.dataset import Dataset, Recording
from ..data.overlap import STRETCH, is_telling, is_unrounded, stretch_hashes
from ..data.samples import Resampled, Samples

_LEAST_SPACING, _MOST_HASHES, _SAMPLES_AT_ONCE = 128, 50_000, 1 << 17


@dataclass(frozen=True, eq=False)
class Seen:
    # Sorted: of evenly spaced stretches of each recording's first channel, or of a table's rows.
    hashes: Array
    channels: tuple[str, ...]

    @classmethod
    def of(cls, dataset: Dataset) -> "Seen":
        if dataset.columns:
            return cls(_sorted([_row_hashes(r) for r in dataset.recordings]), ())
        sources = [_as_read(whole) for whole in dataset.wholes]
        spacing = max(sum(s.shape[1] for s in sources) // _MOST_HASHES, _LEAST_SPACING)
        found = [
            stretch_hashes(stretch)
            for samples in sources
            for x in _pieces(samples)
            for start in range(0, x.shape[1] - STRETCH + 1, spacing)
            if is_telling(stretch := x[0, start : start + STRETCH])
        ]
        return cls(_sorted(found), tuple(dict.fromkeys(r.channels[0] for r in dataset.wholes)))

    def among(self, dataset: Dataset) -> list[int]:
        """The indices of the recordings that hold some of the same samples."""
        return [
            index
            for index, recording in enumerate(dataset.recordings if len(self.hashes) else ())
            if any(map(self._holds_any, self._hashes_of(recording, bool(dataset.columns))))
        ]

    def to_json(self) -> dict[str, Any]:
        return {"hashes": formats.pack(self.hashes), "channels": self.channels}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Seen":
        return cls(formats.unpack(saved["hashes"]), saved["channels"])

    def _hashes_of(self, recording: Recording, is_row: bool) -> Iterator[Array]:
        if is_row:
            yield _row_hashes(recording)
            return
        rows = [i for i, name in enumerate(recording.channels) if not i or name in self.channels]
        for x in _pieces(_as_read(recording)):
            yield from (stretch_hashes(x[row]) for row in rows)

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
