"""Montages. Each re-references a recording, and reads no samples until they are needed."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Array, nan_quantiles, ratio
from ..base.errors import InputError, Notice
from ..base.parts import declare, lookup
from ..base.text import listing
from ..data.clinical_order import LONGITUDINAL
from ..data.dataset import Dataset, Recording
from ..data.electrodes import derivation, is_electrode, standard_name
from ..data.matching import are_unnamed, shared_channels
from ..data.quality import without_dead_channels
from ..data.samples import Derived, Samples
from ..method import Method
from ..runtime.cache import fingerprint

_MIN_CHANNELS_FOR_MEDIAN = 6


@dataclass(frozen=True, eq=False)
class _Averaged(Samples):
    whole: Samples

    @property
    def shape(self) -> tuple[int, int]:
        return self.whole.shape

    @functools.cached_property
    def digest(self) -> str:
        return fingerprint("average", self.whole.digest)

    def read(self, start: int, stop: int) -> Array:
        x = self.whole.read(start, stop)
        return x - ratio(np.nansum(x, axis=0), np.isfinite(x).sum(axis=0))


class _MedianReferenced(_Averaged):
    @functools.cached_property
    def digest(self) -> str:
        return fingerprint("median", self.whole.digest)

    def read(self, start: int, stop: int) -> Array:
        x = self.whole.read(start, stop).copy()
        # A flat channel stays flat, so that it can still be recognised as flat.
        live = ~(x == x[:, :1]).all(axis=1)
        if live.any():
            x[live] -= nan_quantiles(x[live], [0.5], axis=0)
        return x


class _Bipolar(Derived):
    @functools.cached_property
    def digest(self) -> str:
        """Derived from the electrodes' digest, so that a cache lookup reads no samples."""
        return fingerprint("bipolar", self.whole.digest, self.pairs)


@declare("montage", "none", "As recorded")
def as_recorded(recording: Recording) -> Recording:
    """Keeps the channels as they are."""
    return recording


@declare("montage", "average", "Average reference")
def average(recording: Recording) -> Recording:
    """Subtracts the mean of all electrodes from each, which removes their common reference."""
    if len(recording.channels) < 2 or len(_references(recording.channels)) > 1:
        raise InputError(
            "An average reference needs several electrodes with one reference, but "
            f"{recording.name} has {listing(recording.channels)}. Choose another montage."
        )
    return replace(recording, samples=_Averaged(recording.samples))


@declare("montage", "median", "Median reference, if possible")
def median(recording: Recording) -> Recording:
    """Subtracts the median of the electrodes, if at least six have a common reference.

    Unlike their mean, it does not spread a focal seizure or a loose electrode to all the others.
    """
    channels = recording.channels
    if len(channels) < _MIN_CHANNELS_FOR_MEDIAN or len(_references(channels)) != 1:
        return recording
    return replace(recording, samples=_MedianReferenced(recording.samples))


@declare("montage", "difference", "x − y, if all are pairs")
def difference(recording: Recording) -> Recording:
    """The first channel minus the second, if every recording has exactly two channels."""
    name = " − ".join(recording.channels)
    return replace(recording, samples=_Bipolar(recording.samples, [(0, 1)]), channels=(name,))


@functools.lru_cache(maxsize=256)
def _references(channels: tuple[str, ...]) -> set[str]:
    return {standard_name(name).partition("-")[2] for name in channels if is_electrode(name)}


@declare("montage", "bipolar", "Longitudinal bipolar")
def bipolar(recording: Recording) -> Recording:
    """Each electrode minus the next from front to back, for those of the 18 pairs available."""
    pairs = {name: pair for name in LONGITUDINAL if (pair := derivation(name, recording.channels))}
    if not pairs:
        raise InputError(
            "The bipolar montage needs neighbouring 10-20 electrodes, such as Fp1 and F7, but "
            f"{recording.name} has {listing(recording.channels)}. Choose another montage."
        )
    samples = _Bipolar(recording.samples, list(pairs.values()))
    return replace(recording, samples=samples, channels=tuple(pairs))


def lacks_pairs(dataset: Dataset, method: Method) -> bool:
    """Whether the method asks for x − y, but some recording does not have two channels.

    It is then applied to none, since applying it to only some would set those apart.
    """
    wanted = method.montage.name == "difference" and not dataset.columns
    return wanted and any(len(recording.channels) != 2 for recording in dataset.recordings)


def montage_notices(dataset: Dataset, method: Method) -> tuple[Notice, ...]:
    words = "Not every recording has two channels, so the x − y montage was not applied."
    notice = Notice(words, "To use it, choose a pair with {channels}.", kind="no-pairs")
    return (notice,) if lacks_pairs(dataset, method) else ()


def as_seen(dataset: Dataset, method: Method) -> Dataset:
    """The dataset in the method's montage, with one first channel if only that is used."""
    if dataset.columns:
        return dataset
    if method.has_background and dataset.continuous and not method.takes_signals:
        # Before the montage, which would fill a dead channel with the others' signal.
        dataset = replace(dataset, recordings=tuple(map(without_dead_channels, dataset.recordings)))
    if method.montage.name != "none" and not lacks_pairs(dataset, method):
        apply = lookup("montage", method.montage.name).function
        dataset = replace(dataset, recordings=tuple(map(apply, dataset.recordings)))
    kinds = {recording.channels: recording for recording in dataset.recordings}
    is_named = not any(map(are_unnamed, kinds)) and max(map(len, kinds)) > 1
    if method.channels.name != "first" or not is_named or len({c[0] for c in kinds}) == 1:
        return dataset
    if not (shared := shared_channels(dataset)):
        raise InputError(
            f"No channel is in all of {listing((r.name for r in kinds.values()), 3)}, so the first "
            "would not be the same electrode in each. Pool the channels, or leave out those files."
        )
    return replace(dataset, recordings=tuple(r.with_channels(shared) for r in dataset.recordings))
