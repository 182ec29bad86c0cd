"""Find where the gain changes: where the EEG grows or shrinks, but its spectrum keeps its shape.

Some seizures also raise every band nearly alike. So a change must last, and a rise that is later
undone must keep the shape closely.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from ..base.arrays import Array, nan_quantiles

# The seconds that a change needs on its smaller side. The larger side needs twice as many.
_SIDE_SECONDS = 60
# Comparing more than those steadies the estimate, and keeps a rise within a seizure from counting.
_SIDES_COMPARED = 3
# The smallest change in amplitude of all channels together, and of one, as from a loose electrode.
_MIN_FACTOR, _MIN_FACTOR_ALONE = 1.4, 2.5
# The largest misfit of a change of gain, in ln power. Seizures seldom come below the second.
_STRICT, _TOLERANT = 0.3, 0.45
# The two sides are compared at these quantiles. Higher ones would be raised by artefacts.
_LOWS = (0.1, 0.25, 0.5)
# In ln power. It is added to a band's interquartile range, so that no band gets all the weight.
_MIN_SPREAD = 0.1


@dataclass(frozen=True)
class _Change:
    segment: int
    # Whether the spectrum keeps its shape to within `_STRICT`.
    is_certain: bool


def gain_changes(powers: Array, seconds: float, longest_seizure: float) -> list[list[int]]:
    """For each channel, the segments at which a new gain starts.

    `powers` are ln band powers, as segments × channels × bands. A segment lasts `seconds`, and a
    seizure at most `longest_seizure` seconds.
    """
    side, n = max(round(_SIDE_SECONDS / seconds), 2), len(powers)
    if n < 3 * side:
        return [[] for _ in range(powers.shape[1])]
    rises = _rises_by_channel(powers, side)
    falls = [
        [_Change(n - change.segment, change.is_certain) for change in backwards]
        for backwards in _rises_by_channel(powers[::-1], side)
    ]
    longest = longest_seizure / seconds
    return [_without_seizures(*pair, longest) for pair in zip(rises, falls, strict=True)]


def _without_seizures(rises: list[_Change], falls: list[_Change], longest: float) -> list[int]:
    """The changes' segments, except for each rise and later fall that may be a seizure."""
    doubtful = {
        change
        for rise in rises
        for fall in falls
        if 0 < fall.segment - rise.segment < longest and not (rise.is_certain or fall.is_certain)
        for change in (rise, fall)
    }
    return sorted({change.segment for change in (*rises, *falls) if change not in doubtful})


def _rises_by_channel(powers: Array, side: int) -> list[list[_Change]]:
    """The rises that all channels share, and each channel's own."""
    common = _rises(powers.reshape(len(powers), -1), side, _MIN_FACTOR)
    rises = []
    for bands in powers.swapaxes(0, 1):
        of_channel = [
            rise
            for rise in _rises(bands, side, _MIN_FACTOR_ALONE)
            if _is_apart(rise.segment, common, side)
            and _spares_a_channel(powers, rise.segment, side)
        ]
        rises.append(common + of_channel)
    return rises


def _is_apart(segment: int, changes: list[_Change], side: int) -> bool:
    return all(abs(segment - change.segment) >= side for change in changes)


def _spares_a_channel(powers: Array, start: int, side: int) -> bool:
    """A rise of every channel that is no common change of gain is a seizure, or an artefact."""
    before, after = _sides(powers, start, side)
    shifts = _median(_median(after, axis=0) - _median(before, axis=0), axis=1)
    return bool((shifts < 2 * np.log(_MIN_FACTOR)).any())


def _sides(powers: Array, start: int, side: int) -> tuple[Array, Array]:
    """The segments before and after `start` that are compared. An end leaves fewer."""
    reach = _SIDES_COMPARED * side
    return powers[max(start - reach, 0) : start], powers[start : start + reach]


def _rises(powers: Array, side: int, min_factor: float) -> list[_Change]:
    """Where the columns of segments × bands all rise alike, by at least this factor."""
    min_rise = 2 * np.log(min_factor)
    level = _median(powers - _median(powers, axis=0), axis=1)
    starts = _steps_up(level, side, min_rise)
    shifts = {start: _common_shift(*_sides(powers, start, side)) for start in starts}
    rises: list[_Change] = []
    # Of several nearby steps, the largest is the change.
    for start in sorted(starts, key=lambda start: shifts[start], reverse=True):
        rise, misfit = shifts[start]
        if rise > min_rise and misfit < _TOLERANT and _is_apart(start, rises, side):
            rises.append(_Change(start, misfit < _STRICT))
    return rises


def _steps_up(level: Array, side: int, min_rise: float) -> list[int]:
    """The segments at which the level rises from one side's median to that of the next two."""
    runs = np.lib.stride_tricks.sliding_window_view(level, 3 * side)
    before, after = _median(runs[:, :side], axis=1), _median(runs[:, side:], axis=1)
    # The padding lets a step at either end be a peak.
    heights = np.pad(np.nan_to_num(after - before), 1)
    starts = set()
    for row in scipy.signal.find_peaks(heights, height=min_rise)[0] - 1:
        # Medians place it only roughly. This split leaves the most segments on their own side.
        is_low = runs[row] < (before[row] + after[row]) / 2
        starts.add(int(row + 1 + np.cumsum(is_low - 0.5).argmax()))
    return sorted(start for start in starts if start + 2 * side <= len(level))


def _common_shift(before: Array, after: Array) -> tuple[float, float]:
    """How far the bands rise together at the least, and how far they depart from rising alike.

    Each band's shift d is the mean rise of its low quantiles. Its weight w is 1 / IQR², so that a
    band with frequent artefacts counts for little. With g = Σ w d / Σ w,

        misfit = √(Σ w (d − g)² / Σ w).

    The rise is the smallest g of any one quantile, so a brief seizure has none.
    """
    shifts = nan_quantiles(after, _LOWS, axis=0) - nan_quantiles(before, _LOWS, axis=0)
    spread = (_interquartile_range(before) + _interquartile_range(after)) / 2
    if not (is_known := np.isfinite(shifts).all(axis=0) & np.isfinite(spread)).any():
        return 0.0, np.inf
    shifts, weights = shifts[:, is_known], 1 / (spread[is_known] + _MIN_SPREAD) ** 2
    common = np.average(shifts, axis=1, weights=weights)
    departures = shifts.mean(axis=0) - common.mean()
    return float(common.min()), float(np.sqrt(np.average(departures**2, weights=weights)))


def _interquartile_range(x: Array) -> Array:
    lower, upper = nan_quantiles(x, [0.25, 0.75], axis=0)
    return upper - lower


def _median(x: Array, axis: int) -> Array:
    return nan_quantiles(x, [0.5], axis)[0]
