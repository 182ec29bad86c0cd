"""One page of samples, filtered as if the whole recording had been."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Array
from ...data.dataset import Recording
from ...transforms.filters import bandpass, notch
from .navigation import PAGE_SECONDS

_OFFERED = {
    "high_pass": (0.1, 0.3, 0.5, 1.0, 1.6, 5.0),
    "low_pass": (15.0, 30.0, 35.0, 40.0, 70.0, 100.0),
    "notch": (50.0, 60.0),
}
# A low order, since a steep filter rings after a spike.
_ORDER, _NOTCH_QUALITY = 2, 20.0


@dataclass(frozen=True)
class Filters:
    """The display filters' frequencies in Hz, with 0 for off."""

    high_pass: float = 0.0
    low_pass: float = 0.0
    notch: float = 0.0

    @classmethod
    def usual(cls, fs: float) -> "Filters":
        """0.5 to 70 Hz, if the sampling rate allows. A notch would hide a bad electrode's hum."""
        return cls(*(hz if hz < fs / 2 else 0.0 for hz in (0.5, 70.0)))

    @property
    def margin(self) -> float:
        """The time in seconds for the filters' ringing to decay to about 0.01%."""
        return max(2 / self.high_pass, 2) if self.high_pass else 2

    @property
    def in_words(self) -> str:
        named = {"high-pass": self.high_pass, "low-pass": self.low_pass, "notch": self.notch}
        return ", ".join(f"{name} {hz:g} Hz" for name, hz in named.items() if hz) or "unfiltered"


def frequencies_offered(name: str, fs: float) -> list[float]:
    """The choices for the field `name` of `Filters` at sampling rate `fs`."""
    return [0.0, *(hz for hz in _OFFERED[name] if hz < fs / 2)]


def read_page(
    recording: Recording, start: float, filters: Filters, length: int = PAGE_SECONDS
) -> tuple[float, Array]:
    """A page's start time and filtered samples (channels × time). Missing samples stay NaN."""
    fs, n_samples = recording.fs, recording.n_samples
    first = min(math.floor(start * fs), n_samples - 1)
    stop = min(math.ceil((start + length) * fs) + 1, n_samples)
    margin = math.ceil(filters.margin * fs)
    before, after = min(margin, first), min(margin, n_samples - stop)
    x = recording.samples.read(first - before, stop + after)
    known = np.isfinite(x)
    # At either end of the recording, the margin is padded by reflection.
    x = np.pad(_bridged(x, known), ((0, 0), (margin - before, margin - after)), "reflect")
    x = bandpass(x, fs, filters.high_pass, filters.low_pass or fs, _ORDER)
    if filters.notch:
        x = notch(x, fs, filters.notch, _NOTCH_QUALITY)
    x = x[:, margin:-margin]
    if not filters.high_pass:
        # An amplifier's offset would carry the trace off its row.
        x = x - np.median(x, axis=1, keepdims=True)
    return first / fs, np.where(known[:, before : before + stop - first], x, np.nan)


def _bridged(x: Array, known: Array) -> Array:
    """`x` with its gaps linearly interpolated, since a filter would spread their NaNs."""
    x, time = np.where(known, x, 0.0), np.arange(x.shape[1])
    for row in np.flatnonzero(known.any(axis=1) & ~known.all(axis=1)):
        x[row] = np.interp(time, time[known[row]], x[row, known[row]])
    return x
