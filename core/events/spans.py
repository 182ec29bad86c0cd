"""Time spans, as arrays of spans × (start, stop). They are sorted, and do not overlap."""

from collections.abc import Iterable

import numpy as np

from ..base.arrays import Array


def runs(mask: Array) -> Array:
    """The start and stop index of each run of True in `mask`."""
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)


def seconds_mask(spans: Iterable[tuple[float, float]], duration: float) -> Array:
    """A mask with one entry per whole second. Times are rounded down, as in SzCORE."""
    mask = np.zeros(int(duration), bool)
    for start, stop in spans:
        mask[max(int(start), 0) : max(int(stop), 0)] = True
    return mask


def joined(spans: Array, gap: float) -> Array:
    """Merge the spans that are less than `gap` apart."""
    if not len(spans):
        return spans
    apart = spans[1:, 0] - spans[:-1, 1] >= gap
    # Of all the starts and stops in time order, each gap that closes removes two.
    is_kept = np.ones(spans.size, bool)
    is_kept[1:-1] = apart.repeat(2)
    return spans.ravel()[is_kept].reshape(-1, 2)


def split(spans: Array, longest: int) -> Array:
    """Split each span longer than `longest` into pieces of that length and a remainder."""
    counts = np.ceil((spans[:, 1] - spans[:, 0]) / longest).astype(int)
    pieces = np.repeat(spans, counts, axis=0)
    pieces[:, 0] += longest * _counting_up(counts)
    pieces[:, 1] = np.minimum(pieces[:, 1], pieces[:, 0] + longest)
    return pieces


def first_touching(spans: Array, others: Array) -> Array:
    """For each span, the index of the first of `others` that overlaps it, or −1."""
    first = np.searchsorted(others[:, 1], spans[:, 0], "right")
    return np.where(np.append(others[:, 0], np.inf)[first] < spans[:, 1], first, -1)


def intersection(spans: Array, others: Array) -> Array:
    """The time that lies both in `spans` and in `others`."""
    first = np.searchsorted(others[:, 1], spans[:, 0], "right")
    counts = np.searchsorted(others[:, 0], spans[:, 1]) - first
    pieces = np.repeat(spans, counts, axis=0)
    overlapping = others[np.repeat(first, counts) + _counting_up(counts)]
    return pieces.clip(overlapping[:, :1], overlapping[:, 1:])


class Coverage:
    """Counts the True entries of a mask within any spans, without reading the mask again."""

    def __init__(self, mask: Array) -> None:
        self._before = np.append(0, np.cumsum(mask))

    def within(self, spans: Array) -> int:
        return int((self._before[spans[:, 1]] - self._before[spans[:, 0]]).sum())


def _counting_up(counts: Array) -> Array:
    """0 to n − 1 for each n of `counts`, in one array."""
    return np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
