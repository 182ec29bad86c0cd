"""The seizure detector of Gotman (1982): rhythmic half-waves that are large for the background."""

from collections.abc import Callable
from dataclasses import astuple, dataclass

import numpy as np

from ...base.arrays import Array, in_blocks, ratio, varies
from ...base.errors import InputError
from ...base.parts import Param, declare
from ...data.dataset import Recording
from ...data.quality import near_dead_time

# Preprocesses channels × epochs × time.
Filter = Callable[[Array], Array]

_SAMPLES_AT_ONCE = 2_000_000
# Fewer half-waves than fill this much of an epoch are a transient, and not a rhythm.
_MIN_COVERAGE = 0.5
# A factor is kept within these limits, so that its logarithm is finite.
_FACTOR_LIMITS = 0.1, 1000.0
LOWEST_SCORE = float(np.log(_FACTOR_LIMITS[0]))
# Added to a ratio, so that one that equals its threshold counts as exceeding it.
_ROUND_OFF = 1e-9


@dataclass(frozen=True, eq=False)
class HalfWaves:
    """Sums over the half-waves of each epoch, as channels × epochs. Durations are in seconds."""

    count: Array
    amplitude: Array
    duration: Array
    squared_duration: Array


def half_waves(epochs: Array, fs: float, merge: float) -> HalfWaves:
    """Cut epochs (channels × epochs × time) into half-waves, from one turning point to the next.

    An extreme is a turning point once the signal has come back from it by more than `merge` times
    the epoch's median absolute deviation. Smaller waves are thus part of the one that they ride on.
    The incomplete half-waves at either end are left out. An epoch with a missing sample has none.
    """
    x = epochs.reshape(-1, epochs.shape[-1])
    x = np.where(np.isfinite(x).all(axis=1, keepdims=True), x, 0.0)
    reversal = merge * np.median(np.abs(x - np.median(x, axis=1, keepdims=True)), axis=1)
    # Time comes first, since each step below takes one sample of every epoch.
    x = np.ascontiguousarray(x.T)
    has_moved = np.maximum.accumulate(x) - np.minimum.accumulate(x) > reversal
    direction = np.sign(x[has_moved.argmax(axis=0), np.arange(x.shape[1])] - x[0])
    # Heights are multiplied by the direction, so that the extreme being followed is a maximum.
    extreme, extreme_at = direction * x[0], np.zeros(x.shape[1])
    start, start_at = np.full((2, x.shape[1]), np.nan)
    sums = np.zeros((4, x.shape[1]))
    for time, samples in enumerate(x):
        height = direction * samples
        np.putmask(extreme_at, height > extreme, time)
        np.maximum(extreme, height, out=extreme)
        turned = np.flatnonzero(extreme - height > reversal)
        ended = turned[~np.isnan(start[turned])]
        seconds = (extreme_at[ended] - start_at[ended]) / fs
        sums[:, ended] += np.ones(len(ended)), extreme[ended] - start[ended], seconds, seconds**2
        start[turned], start_at[turned] = -extreme[turned], extreme_at[turned]
        extreme[turned], extreme_at[turned] = -height[turned], time
        direction[turned] *= -1
    return HalfWaves(*sums.reshape(4, *epochs.shape[:2]))


@dataclass(frozen=True, eq=False)
class Epochs:
    """A recording's epochs. Epoch i covers `edges[i]` to `edges[i + 1]` s."""

    edges: Array
    channels: tuple[str, ...]
    # Channels × epochs: the amplitude over the one that is needed, so an epoch counts above 1. It
    # is about 0 where the half-waves are not rhythmic, and NaN where no channel has a signal.
    factors: Array

    @property
    def scores(self) -> Array:
        """The logarithm of the highest factor that a channel reaches together with a partner.

        A partner is another channel in the same epoch, or any channel in the epoch before or after.
        So the score is positive in a detection, and nowhere else.
        """
        second, best = np.sort(np.pad(self.factors, ((1, 0), (1, 1))), axis=0)[-2:]
        partner = np.fmax.reduce([second[1:-1], best[:-2], best[2:]])
        return np.log(np.minimum(best[1:-1], partner).clip(*_FACTOR_LIMITS))

    def contributions(self, onset: float, duration: float) -> dict[str, float]:
        """Each channel's proportion of the epochs that count in a detection."""
        inside = (self.edges[1:] > onset) & (self.edges[:-1] < onset + duration)
        counts = (self.factors[:, inside] > 1).sum(axis=1)
        if not counts.any():
            return {}
        return dict(zip(self.channels, (counts / counts.sum()).tolist(), strict=True))


@dataclass(frozen=True)
class Gotman:
    """The detector with its constants. The parameters are those of the part `gotman`."""

    amplitude: float
    shortest: float
    longest: float
    variation: float
    epoch: float
    background: float
    gap: float
    merge: float

    @property
    def blind_seconds(self) -> float:
        """The time at the start of a recording in which no epoch has a background yet."""
        return sum(self._background_and_gap) * self.epoch

    @property
    def min_seconds(self) -> float:
        """The shortest recording in which it can detect anything."""
        return self.blind_seconds + self.epoch

    @property
    def _background_and_gap(self) -> tuple[int, int]:
        """Both in whole epochs."""
        return max(round(self.background / self.epoch), 1), round(self.gap / self.epoch)

    def scan(self, recording: Recording, filtered: Filter) -> Epochs:
        """Measure every epoch. They start at the recording's start, and are read in blocks."""
        fs, samples = recording.fs, recording.samples
        size = max(int(self.epoch * fs + _ROUND_OFF), 1)
        times = np.arange(recording.duration / self.epoch) * self.epoch
        starts = np.round(times * fs).astype(int)
        starts = starts[starts + size <= recording.n_samples]
        # A remainder too short for an epoch keeps the factor 0.
        factors = np.zeros((len(recording.channels), len(times)))
        if len(starts) > sum(self._background_and_gap):
            blocks, has_signal = [], []
            for rows in in_blocks(len(starts), _SAMPLES_AT_ONCE, size * len(factors)):
                first, last = starts[rows][[0, -1]].tolist()
                x = samples.read(first, last + size)
                epochs = x[:, starts[rows, None] - first + np.arange(size)]
                blocks.append(astuple(half_waves(filtered(epochs), fs, self.merge)))
                has_signal.append(varies(epochs).any(axis=0))
            # Dead time has no half-waves, so it neither counts nor lowers a background.
            is_live = ~near_dead_time(recording, times[: len(starts)] + self.epoch / 2)
            waves = HalfWaves(*np.concatenate(blocks, axis=-1) * is_live)
            relative = self._relative_amplitudes(waves)
            relative[:, ~np.concatenate(has_signal)] = np.nan
            factors[:, : len(starts)] = relative / self.amplitude + _ROUND_OFF
        return Epochs(np.append(times, recording.duration), recording.channels, factors)

    def _relative_amplitudes(self, waves: HalfWaves) -> Array:
        """Each epoch's mean amplitude over its background's; 0 unless its waves are rhythmic."""
        span, gap = self._background_and_gap
        amplitudes, counts = (
            np.lib.stride_tricks.sliding_window_view(sums[:, : -gap - 1], span, axis=1).sum(axis=-1)
            for sums in (waves.amplitude, waves.count)
        )
        background = np.pad(ratio(amplitudes, counts), ((0, 0), (span + gap, 0)))
        relative = ratio(ratio(waves.amplitude, waves.count), background)
        mean = ratio(waves.duration, waves.count)
        variance = ratio(waves.squared_duration, waves.count) - mean**2
        milliseconds = (1000 * mean).round(6)
        is_rhythmic = (
            (self.shortest <= milliseconds)
            & (milliseconds <= self.longest)
            & (variance < (self.variation * mean) ** 2)
            & (waves.duration >= _MIN_COVERAGE * self.epoch)
        )
        return np.where(is_rhythmic & np.isfinite(relative), relative, 0)


@declare(
    "classifier",
    "gotman",
    "Half-wave rule",
    Param(
        "amplitude", 3.0,
        "An epoch counts if its half-waves are at least this many times as large as the "
        "background's.", 1.0, 10.0, label="Amplitude ratio",
    ),
    Param(
        "shortest", 25.0, "The minimum mean duration of an epoch's half-waves.", 1.0, 1000.0,
        label="Shortest mean (ms)",
    ),
    Param(
        "longest", 150.0, "The maximum mean duration of an epoch's half-waves.", 1.0, 1000.0,
        label="Longest mean (ms)",
    ),
    Param(
        "variation", 0.6,
        "The coefficient of variation of the half-waves' durations must be under this.", 0.05, 2.0,
        label="Maximum variation",
    ),
    Param("epoch", 2.0, "The duration of an epoch.", 1.0, 10.0, label="Epoch (s)"),
    Param(
        "background", 16.0, "The duration of the background, which is rounded to whole epochs.",
        1.0, 600.0, label="Background (s)",
    ),
    Param(
        "gap", 12.0,
        "The time from the background's end to the epoch, which is rounded to whole epochs.",
        0.0, 600.0, label="Gap (s)",
    ),
    Param(
        "merge", 1.0,
        "A wave is merged into the one that it rides on, unless it exceeds this many median "
        "absolute deviations of its epoch.", 0.0, 2.0, label="Smallest wave (MAD)",
    ),
    learns=False,
)  # fmt: skip
def gotman(**constants: float) -> Gotman:
    """Detects rhythmic half-waves that are much larger than those of the EEG before them."""
    detector = Gotman(**constants)
    if detector.shortest > detector.longest:
        raise InputError(
            f"The shortest mean half-wave ({detector.shortest:g} ms) exceeds the longest "
            f"({detector.longest:g} ms), so no epoch could count. Change either."
        )
    return detector
