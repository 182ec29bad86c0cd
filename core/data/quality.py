"""Find the dead stretches of a recording: those that hold no EEG, in one channel or in all.

EEG has a continuous spectrum that falls with frequency, even during a seizure. Disconnected leads,
amplifier noise, mains hum and calibration waves have none. No label is used.
"""

import weakref
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import scipy

from ..base.arrays import Array, centred, in_blocks, nan_quantiles, varies
from ..base.errors import Notice
from ..base.text import listing
from ..runtime.parallel import in_threads
from .dataset import Recording
from .samples import Derived, Resampled, Samples, Scaled, Window

DEAD_WORDS = "flat, disconnected or calibrating in every channel"
CELL_SECONDS = 5.0
_FS, _SAMPLES_AT_ONCE = 64, 1 << 16
# The floor of a band is the lower quartile of its spectrum, which spectral lines do not raise.
_LOW_BAND, _HIGH_BAND = (1, 8), (14, 28)
# The low band's floor over the high band's, in amplitude: 1 for white noise, and about 4 for EEG.
_WHITE = 1.7
# A sine or square wave's RMS is at least this many times that of what lies beneath it.
_PURE, _STEPPED = 10.0, 8.0
# Such a signal is dead if its floor is this many times lower than that of the EEG.
_FAINT = 2.5
# Muscle makes EEG white too, so noise must be far fainter than that, or small in µV/√Hz.
_FAR_FAINTER, _SMALL = 8.0, 0.5
# In µV/√Hz, the floors of low-voltage EEG and of a signal that is too small to be EEG.
_LOW_VOLTAGE, _TOO_SMALL = 0.8, 0.1
_MIN_EEG_CELLS = 6

# For each recording's samples, by sampling rate.
_measures = weakref.WeakKeyDictionary[Samples, dict[float, "_Measures"]]()


def dead_channels(window: Recording) -> Array:
    """For each channel of a window, whether most of it is dead. A whole recording has none."""
    return _dead_in(window.samples, window.fs, window.unit)


def is_dead(window: Recording) -> bool:
    """Whether no channel of a window holds EEG."""
    return bool(dead_channels(window).all())


def without_dead_channels(window: Recording) -> Recording:
    """The window with the samples of its dead channels missing."""
    if not (dead := dead_channels(window)).any():
        return window
    return replace(window, samples=Scaled(window.samples, np.where(dead, np.nan, 1.0)))


def near_dead_time(recording: Recording, times: Array) -> Array:
    """Channels × times: whether a whole recording is dead then, or in the 5 s on either side.

    It is judged against its own EEG and never by its unit, so a pure test signal is not dead.
    """
    cells = _dead_cells(recording.samples, recording.fs, None)
    widened = scipy.ndimage.maximum_filter1d(cells, 3, axis=0)
    return np.asarray(widened[np.minimum(times // CELL_SECONDS, len(cells) - 1).astype(int)].T)


def dead_channel_notices(windows: Sequence[Recording]) -> Iterator[Notice]:
    """A notice of the channels that are dead while others hold EEG."""
    seconds, names = Counter[str](), {}
    dead = [set(), *map(_dead_beside_live_channels, windows), set()]
    for window, before, channels, after in zip(windows, dead, dead[1:], dead[2:], strict=False):
        # A single cell is the ragged edge of a stretch in which all the channels are dead.
        if window.duration < 2 * CELL_SECONDS:
            channels = channels & (before | after)
        if channels:
            seconds.update({c: round(window.duration) for c in window.channels if c in channels})
            names[(window.whole or window).name] = True
    if seconds:
        totals = (f"{name} for {total:,} s" for name, total in seconds.most_common())
        yield Notice(
            f"In {listing(names, 3)}, some channels hold no EEG for a time, and are left out while "
            f"they are flat, disconnected or calibrating: {listing(totals)}.",
            kind="dead-channels",
            about=names,
        )


def _dead_beside_live_channels(window: Recording) -> set[str]:
    dead = dead_channels(window)
    return set() if dead.all() else {window.channels[i] for i in np.flatnonzero(dead)}


def _dead_in(samples: Samples, fs: float, unit: str | None) -> Array:
    if isinstance(samples, Resampled):
        return _dead_in(samples.whole, fs / samples.factor, unit)
    if isinstance(samples, Derived):
        dead = _dead_in(samples.whole, fs, unit)
        return np.array([dead[[i for i in pair if i is not None]].any() for pair in samples.pairs])
    if not isinstance(samples, Window):
        return np.zeros(samples.shape[0], bool)
    cells = _dead_cells(samples.whole, fs, unit)
    start, stop = (at / fs / CELL_SECONDS for at in (samples.start, samples.stop))
    count = max(round(stop - start), 1)
    first = min(max(round((start + stop - count) / 2), 0), len(cells) - 1)
    covered = cells[first : first + count]
    return np.asarray(2 * covered.sum(axis=0) > len(covered))


def _dead_cells(samples: Samples, fs: float, unit: str | None) -> Array:
    """A mask of 5 s cells × channels. It is remembered, since every window asks for it."""
    # The original samples are quicker to read, and have not been smeared by the filter.
    if isinstance(samples, Resampled):
        return _dead_cells(samples.whole, fs / samples.factor, unit)
    if fs < 2 * _HIGH_BAND[1] or samples.shape[1] < CELL_SECONDS * fs:
        return np.zeros((1, samples.shape[0]), bool)
    known, rate = _measures.setdefault(samples, {}), round(fs, 6)
    if rate not in known:
        known[rate] = _Measures.of(samples, fs)
    measures = known[rate]
    if unit not in measures.dead_by_unit:
        measures.dead_by_unit[unit] = _is_dead(measures, unit)
    return measures.dead_by_unit[unit]


@dataclass(frozen=True)
class _Measures:
    """Arrays of cells × channels: the amplitude per √Hz of white noise that would give each."""

    low_floor: Array
    high_floor: Array
    rms: Array
    # Of the second difference, which is nearly zero between the steps of a square wave.
    step_floor: Array
    step_rms: Array
    # Kept beside the measures, so that judging with and without the unit reads the samples once.
    dead_by_unit: dict[str | None, Array] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, samples: Samples, fs: float) -> "_Measures":
        size, factor = int(CELL_SECONDS * fs), max(int(fs // _FS), 1)
        count = int(samples.shape[1] / (CELL_SECONDS * fs))
        starts = (np.arange(count) * CELL_SECONDS * fs).astype(int)

        def measure(rows: slice) -> Array:
            block = starts[rows]
            x = samples.read(int(block[0]), int(block[-1]) + size)
            cells = np.stack([x[:, at : at + size // factor * factor] for at in block - block[0]])
            averaged = cells.reshape(-1, factor) @ np.full(factor, 1 / factor)
            measures = _measured(averaged.reshape(*cells.shape[:2], -1), fs / factor)
            return np.where(varies(cells), measures, 0)

        blocks = in_threads(measure, in_blocks(count, _SAMPLES_AT_ONCE, size))
        # A median of three cells steadies the estimates, and does not move a stretch's ends.
        return cls(*scipy.ndimage.median_filter(np.hstack(blocks), (1, 3, 1), mode="mirror"))


def _measured(x: Array, fs: float) -> Array:
    """The arrays of `_Measures`, stacked. Missing samples make all of them infinite."""
    taper = np.hanning(x.shape[-1] + 1)[:-1]
    with np.errstate(all="ignore"):
        spectrum = scipy.fft.rfft(centred(x) * taper)
        power = (spectrum.real**2 + spectrum.imag**2) * 2 / (fs * taper @ taper)
        hz = np.fft.rfftfreq(x.shape[-1], 1 / fs)
        low, high, both = (
            power[..., (hz >= start) & (hz < stop)]
            for start, stop in (_LOW_BAND, _HIGH_BAND, (_LOW_BAND[0], _HIGH_BAND[1]))
        )
        steps = np.diff(x, 2) ** 2 / (3 * fs)
        # The lower quartiles of χ² with two degrees of freedom and with one, over their means.
        powers = [
            _lower_quartile(low) / 0.288,
            _lower_quartile(high) / 0.288,
            both.mean(axis=-1),
            _lower_quartile(steps) / 0.102,
            steps.mean(axis=-1),
        ]
    return np.where(np.isfinite(powers).all(axis=0), np.sqrt(powers), np.inf)


def _lower_quartile(x: Array) -> Array:
    return np.sort(x, axis=-1)[..., x.shape[-1] // 4]


def _is_dead(cells: _Measures, unit: str | None) -> Array:
    floor = cells.low_floor
    # Most of five cells must agree, since one cell's floors are too rough to tell noise from EEG.
    is_white = floor < _WHITE * cells.high_floor
    is_white = scipy.ndimage.median_filter(is_white, (5, 1), mode="mirror")
    is_pure = cells.rms > _PURE * floor
    is_stepped = cells.step_rms > _STEPPED * cells.step_floor
    is_eeg = (floor > 0) & np.isfinite(floor) & ~(is_white | is_pure | is_stepped)
    # A unit may be wrong or missing, so sizes count as µV if some EEG is large enough for that.
    in_microvolts = (is_eeg & (floor > _LOW_VOLTAGE)).sum(axis=0).max() >= _MIN_EEG_CELLS
    is_too_small = in_microvolts & (floor < _TOO_SMALL)
    is_eeg &= ~is_too_small
    # With no EEG to compare with, the stated unit is all that there is.
    otherwise = _LOW_VOLTAGE if unit == "µV" else 0.0
    usual = _usual(floor, is_eeg, otherwise)
    is_faint = _FAINT * floor < usual
    is_small = in_microvolts & is_faint & (floor < _SMALL)
    is_noise = is_white & (is_small | (_FAR_FAINTER * floor < usual))
    is_sine = is_pure & is_faint
    usual_steps = _usual(cells.step_floor, is_eeg, otherwise)
    is_level = _FAINT * cells.step_floor < usual_steps
    is_square = is_stepped & (is_level | in_microvolts & (cells.step_floor < _TOO_SMALL))
    return (cells.rms == 0) | is_too_small | is_noise | is_sine | is_square


def _usual(floors: Array, is_eeg: Array, otherwise: float) -> Array:
    """Each channel's floor in its quieter EEG. A channel with too little takes the others'."""
    has_eeg = is_eeg.sum(axis=0) >= _MIN_EEG_CELLS
    usual = nan_quantiles(np.where(is_eeg, floors, np.nan), [0.25], axis=0)[0]
    return np.where(has_eeg, usual, np.median(usual[has_eeg]) if has_eeg.any() else otherwise)
