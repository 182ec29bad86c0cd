"""Find where the gain changes: where the EEG grows or shrinks, but its spectrum keeps its shape.

Some seizures also raise every band nearly alike. So a change must last, between steady levels, and
a rise that is later undone must keep the shape closely.
"""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array, in_blocks, nan_quantiles

# The seconds that are compared on the smaller side of a change. The larger side is twice as long.
_SIDE_SECONDS = 60
# The smallest change in amplitude of all channels together, and of one, as from a loose electrode.
_MIN_FACTOR, _MIN_FACTOR_ALONE = 1.4, 2.5
# How far the change of a band or a channel may be from the common change, in ln power.
_STRICT, _TOLERANT = 0.3, 0.6
# If this many channels change alike, the bands may differ twice as much, as in falling asleep.
_MANY_CHANNELS = 6
# How far apart these quantiles of a side's level may be, as a proportion of the change. Higher
# ones would be raised by artefacts.
_LOWS, _MAX_UNSTEADINESS = (0.1, 0.5), 0.4
_RUNS_AT_ONCE = 500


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
    short, long = (_moving_median(powers, span) for span in (side, 2 * side))
    levels = powers.mean(axis=-1)
    rises = _rises(short, long, levels, side)
    falls = [
        [_Change(n - change.segment, change.is_certain) for change in backwards]
        for backwards in _rises(short[::-1], long[::-1], levels[::-1], side)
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


def _rises(short: Array, long: Array, levels: Array, side: int) -> list[list[_Change]]:
    """Each channel's rises in gain, from the moving medians over one side and over two."""
    # Row i is the change at segment i + side.
    changes = long[side:] - short[: len(long) - side]
    by_band = _median(changes, axis=1)
    deviations = np.abs(changes.mean(axis=-1) - by_band.mean(axis=-1, keepdims=True))
    spread = nan_quantiles(deviations, [0.75], axis=1)[0]
    is_shared = (spread < _STRICT) & (levels.shape[1] >= _MANY_CHANNELS)
    tolerance = np.where(is_shared, 2 * _TOLERANT, np.where(spread < _TOLERANT, _TOLERANT, 0))
    level = _median(levels - _median(levels, axis=0), axis=1)
    common = _of_level(by_band, level, side, _MIN_FACTOR, tolerance)
    rises = []
    for channel, level in enumerate(levels.T):
        own = _of_level(changes[:, channel], level, side, _MIN_FACTOR_ALONE, _TOLERANT)
        apart = [a for a in own if all(abs(a.segment - b.segment) >= side for b in common)]
        rises.append(common + apart)
    return rises


def _of_level(
    changes: Array, level: Array, side: int, min_factor: float, tolerance: Array | float
) -> list[_Change]:
    """Where the bands all rise alike, by at least this factor, between steady levels."""
    rise = changes.mean(axis=-1)
    misfit = np.abs(changes - rise[:, None]).max(axis=-1)
    candidates = np.flatnonzero((misfit < tolerance) & (rise > 2 * np.log(min_factor)))
    found: list[_Change] = []
    for row in candidates.tolist():
        near = row + side
        if found and near < found[-1].segment + side:
            continue
        # Looking further back keeps a rise within a seizure from counting.
        low_before = nan_quantiles(level[max(near - 3 * side, 0) : near], _LOWS, axis=0)[0]
        before = _median(level[row:near], axis=0)
        low_after, after = nan_quantiles(level[near : near + 2 * side], _LOWS, axis=0)
        if max(before - low_before, after - low_after) < _MAX_UNSTEADINESS * rise[row]:
            # Medians place it only roughly. This split leaves the most segments on their own side.
            is_low = level[row : near + 2 * side] < (before + after) / 2
            start = row + 1 + int(np.cumsum(is_low - 0.5).argmax())
            at_start = misfit[np.clip(start - side, 0, len(misfit) - 1)]
            found.append(_Change(start, bool(at_start < _STRICT)))
    return found


def _moving_median(x: Array, span: int) -> Array:
    """The median of each run of `span` segments."""
    runs = np.lib.stride_tricks.sliding_window_view(x, span, axis=0)
    return np.concatenate([_median(runs[i], axis=-1) for i in in_blocks(len(runs), _RUNS_AT_ONCE)])


def _median(x: Array, axis: int) -> Array:
    return nan_quantiles(x, [0.5], axis)[0]
