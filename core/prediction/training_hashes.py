"""Hashes by which a model recognises its training recordings and patients."""

import functools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..data.combined import members_of
from ..data.dataset import Dataset, Recording
from ..data.leakage import patient_key
from ..data.overlap import STRETCH, is_distinctive, is_unrounded, stretch_hashes
from ..data.samples import Resampled, Samples
from ..runtime.cache import array_fingerprint, fingerprint

_MIN_SPACING, _MAX_HASHES, _SAMPLES_AT_ONCE = 128, 100_000, 1 << 17
# How many stretches at a recording's start are also hashed by rank, the step between their samples,
# and the turning points that each must have.
_RANKED_STRETCHES, _RANKED_STEP, _MIN_TURNS = 4, 3, 8
_UNINDEXED_BITS = 46


@dataclass(frozen=True, eq=False)
class TrainingHashes:
    # Sorted hashes of evenly spaced stretches of every channel, or of a table's rows.
    hashes: Array
    # Hashes of the patients' names.
    patients: tuple[str, ...] = ()

    @classmethod
    def of(cls, dataset: Dataset) -> "TrainingHashes":
        unnamed = cls(_training_hashes(dataset))
        keys = {patient_key(member, r) for member in members_of(dataset) for r in member.wholes}
        return cls(unnamed.hashes, tuple(sorted(unnamed._hashed(key) for key in keys if key)))

    @classmethod
    def of_openings(cls, recordings: Iterable[Recording]) -> "TrainingHashes":
        """A few hashes of each recording's first seconds, and none of its patient."""
        hashes = []
        for samples in map(_as_read, recordings):
            # A recording that opens with a drift has no hashes by rank.
            first = samples.read(0, STRETCH)
            hashes += [_rank_hashes(samples), stretch_hashes(first[is_distinctive(first)]).ravel()]
        return cls(_sorted(hashes))

    def of_same_patients(self, dataset: Dataset, copies: list[int]) -> list[int]:
        """The indices of recordings, other than `copies`, whose patient was in the training data.

        A patient is recognised by name, or because one of their recordings is among `copies`.
        """
        keys = [patient_key(dataset, recording) for recording in dataset.recordings]
        known = {key for key in set(keys) if key and self._hashed(key) in self.patients}
        known |= {key for index in copies if (key := keys[index])}
        return sorted({index for index, key in enumerate(keys) if key in known} - set(copies))

    def among(self, dataset: Dataset) -> list[int]:
        """The indices of the recordings that share samples with the training data."""
        return [
            index
            for index, recording in enumerate(dataset.recordings if len(self.hashes) else ())
            if any(map(self._holds_any, self._hashes_of(recording, bool(dataset.columns))))
        ]

    def _hashes_of(self, recording: Recording, is_row: bool) -> Iterator[Array]:
        if is_row:
            yield _row_hashes(recording)
            return
        yield _rank_hashes(_as_read(recording))
        # Two channels, in case one is flat or new.
        for x in _pieces(_as_read(recording)):
            yield from (stretch_hashes(x[row]) for row in {0, len(x) // 2})

    def _holds_any(self, hashes: Array) -> bool:
        hashes = hashes.view(np.int64)
        hashes = hashes[self._is_possible[hashes >> _UNINDEXED_BITS]]
        return bool(
            (self.hashes.take(self.hashes.searchsorted(hashes), mode="clip") == hashes).any()
        )

    @functools.cached_property
    def _is_possible(self) -> Array:
        """A table by a hash's leading bits, which rules out most hashes without a search."""
        table = np.zeros(1 << (64 - _UNINDEXED_BITS), bool)
        table[self.hashes >> _UNINDEXED_BITS] = True
        return table

    @functools.cached_property
    def _salt(self) -> str:
        return array_fingerprint(self.hashes)

    def _hashed(self, patient: str) -> str:
        """A salted hash, so that two model files do not reveal that they share a patient."""
        return fingerprint(self._salt, patient)


def _training_hashes(dataset: Dataset) -> Array:
    if dataset.columns:
        return _sorted([_row_hashes(r) for r in dataset.recordings])
    sources = [_as_read(whole) for whole in dataset.wholes]
    spacing = max(sum(math.prod(s.shape) for s in sources) // _MAX_HASHES, _MIN_SPACING)
    hashes = list(map(_rank_hashes, sources))
    for x in (piece for samples in sources for piece in _pieces(samples)):
        stretches = np.lib.stride_tricks.sliding_window_view(x, STRETCH, axis=1)[:, ::spacing]
        hashes.append(stretch_hashes(stretches[is_distinctive(stretches)]).ravel())
    return _sorted(hashes)


def _rank_hashes(samples: Samples) -> Array:
    """Hashes of the rank order of early samples, which a change of unit or offset preserves."""
    span = STRETCH * _RANKED_STEP
    length = min(samples.shape[1] // span, _RANKED_STRETCHES) * span
    if not length:
        return np.empty(0, np.uint64)
    stretches = samples.read(0, length)[0, ::_RANKED_STEP].reshape(-1, STRETCH)
    # A drift or a slow wave has much the same order in any recording.
    slopes = np.sign(np.diff(stretches))
    turns = (slopes[:, 1:] * slopes[:, :-1] < 0).sum(axis=1)
    ranks = np.argsort(stretches[is_distinctive(stretches) & (turns >= _MIN_TURNS)], kind="stable")
    return stretch_hashes(ranks.astype(float)).ravel()


def _as_read(recording: Recording) -> Samples:
    samples = recording.samples
    while isinstance(samples, Resampled):
        samples = samples.whole
    return samples


def _pieces(samples: Samples) -> Iterator[Array]:
    """The samples in chunks, which overlap so that every stretch lies wholly within one."""
    length = samples.shape[1]
    for start in range(0, length - STRETCH + 1, _SAMPLES_AT_ONCE):
        yield samples.read(start, min(start + _SAMPLES_AT_ONCE + STRETCH - 1, length))


def _row_hashes(row: Recording) -> Array:
    hashes = [int(row.samples.digest[:16], 16)] if is_unrounded(row) else []
    return np.array(hashes, np.uint64)


def _sorted(hashes: list[Array]) -> Array:
    return np.unique(np.concatenate([np.empty(0, np.uint64), *hashes]).view(np.int64))
