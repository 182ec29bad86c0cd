"""Montages. Each re-references a recording, and reads no samples until they are needed."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import scipy

from ..base.arrays import Array, nan_quantiles, ratio, varies
from ..base.errors import InputError, Notice
from ..base.parts import declare, lookup
from ..base.text import listing
from ..data.clinical_order import LONGITUDINAL
from ..data.dataset import Dataset, Recording
from ..data.electrodes import derivation, is_electrode, standard_name
from ..data.matching import are_unnamed, common_channels, shared_channels
from ..data.quality import dead_channel_notices, without_dead_channels
from ..data.samples import Derived, Mapped
from ..method import Method
from ..runtime.cache import fingerprint

_MIN_CHANNELS_FOR_MEDIAN = 6
# The gain of the band in which the median is taken rises and falls between these frequencies.
_BAND_HZ, _BAND_GAINS = (0.25, 1, 42, 47), (0, 1, 1, 0)


class _Averaged(Mapped):
    @functools.cached_property
    def digest(self) -> str:
        return fingerprint("average", self.whole.digest)

    def apply(self, x: Array) -> Array:
        return x - ratio(np.nansum(x, axis=0), np.isfinite(x).sum(axis=0))


class _MedianReferenced(Mapped):
    @functools.cached_property
    def digest(self) -> str:
        return fingerprint("median", self.whole.digest)

    def apply(self, x: Array) -> Array:
        x = x.copy()
        # A flat channel stays flat, so that it can still be recognised as flat.
        live = ~(x == x[:, :1]).all(axis=1)
        if live.any():
            x[live] -= nan_quantiles(x[live], [0.5], axis=0)
        return x


@dataclass(frozen=True, eq=False)
class _BandMedianReferenced(Mapped):
    fs: float

    @functools.cached_property
    def digest(self) -> str:
        return fingerprint("band-median", self.whole.digest, self.fs)

    def apply(self, x: Array) -> Array:
        x = x.copy()
        live = np.isfinite(x).all(axis=1) & varies(x)
        if live.sum() > 1:
            # The cosine transform mirrors the ends, so that a drift does not make them jump.
            length = x.shape[1]
            gains = np.interp(np.arange(length) * self.fs / (2 * length), _BAND_HZ, _BAND_GAINS)
            in_band = scipy.fft.idct(scipy.fft.dct(x[live]) * gains)
            x[live] -= nan_quantiles(in_band, [0.5], axis=0)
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
    if not _has_median(recording.channels):
        return recording
    return replace(recording, samples=_MedianReferenced(recording.samples))


@declare("montage", "band-median", "Median reference, 1 to 45 Hz")
def band_median(recording: Recording) -> Recording:
    """As the median reference, but the median is taken of the electrodes from 1 to 45 Hz.

    Otherwise their offsets, drifts and mains hum would decide which electrode is the median.
    """
    if not _has_median(recording.channels):
        return recording
    return replace(recording, samples=_BandMedianReferenced(recording.samples, recording.fs))


def _has_median(channels: tuple[str, ...]) -> bool:
    return len(channels) >= _MIN_CHANNELS_FOR_MEDIAN and len(_references(channels)) == 1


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


def montage_notices(dataset: Dataset, method: Method) -> Iterator[Notice]:
    if _drops_dead_channels(dataset, method):
        yield from dead_channel_notices(dataset.recordings)
    words = "Not every recording has two channels, so the x − y montage was not applied."
    if lacks_pairs(dataset, method):
        yield Notice(words, "To use it, choose a pair with {channels}.", kind="no-pairs")


def _drops_dead_channels(dataset: Dataset, method: Method) -> bool:
    """They would lower the background. A model of raw signals cannot take missing samples."""
    return method.has_background and dataset.continuous and not method.takes_signals


def required_channels(dataset: Dataset, method: Method) -> tuple[str, ...]:
    """The channels that the method uses in every recording; empty if they differ."""
    # A bipolar pair can be rebuilt from its name, but x − y needs the channels x and y.
    is_difference = method.montage.name == "difference"
    return common_channels(dataset if is_difference else as_seen(dataset, method))


def as_seen(dataset: Dataset, method: Method) -> Dataset:
    """The dataset in the method's montage, with one first channel if only that is used."""
    if dataset.columns:
        return dataset
    if _drops_dead_channels(dataset, method):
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
