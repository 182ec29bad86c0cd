"""How long each minimum of a spectrum survives smoothing (Gilles and Heal 2014)."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from ..base.arrays import Array

_KERNEL_REACH = 3
_KERNEL_VARIANCE = 0.16
_SCALES_AT_ONCE = 32
# How much wider each Gaussian of `further_lifetimes` is than the one before.
_WIDENING = 1.05


@dataclass(frozen=True)
class Minima:
    positions: Array
    lifetimes: Array
    # Minima that merge on the way share their end.
    ends: Array

    def __getitem__(self, chosen: Array) -> "Minima":
        return Minima(self.positions[chosen], self.lifetimes[chosen], self.ends[chosen])


def follow_minima(spectrum: Array) -> Minima:
    """Follow each minimum through ever smoother copies, while it moves by at most one bin."""
    width = len(spectrum)
    nodes = _minima_of_all_scales(spectrum)
    if not len(nodes):
        return Minima(nodes, nodes, nodes)
    successor = np.arange(len(nodes))
    # The next scale's first minimum from one bin to the left onwards.
    first = np.searchsorted(nodes, nodes + width - 1).clip(max=len(nodes) - 1)
    follows = np.abs(nodes[first] - nodes - width) <= 1
    successor[follows] = first[follows]
    for _ in range(width.bit_length()):
        successor = successor[successor]
    starts = np.flatnonzero(nodes < width)
    ends = nodes[successor[starts]]
    return Minima(nodes[starts], ends // width + 1, ends)


def further_lifetimes(spectrum: Array, minima: Minima, n_bins: int) -> Array:
    """How many wider Gaussians each minimum outlasts, when only the first `n_bins` are smoothed.

    `follow_minima` stops while dozens of minima are still alive, so their lifetimes are equal. This
    goes on from there. A minimum that died earlier gets 0.
    """
    last_scale = _n_scales(len(spectrum)) - 1
    scale, places = np.divmod(minima.ends, len(spectrum))
    alive = np.flatnonzero((scale == last_scale) & (places < n_bins))
    lifetimes = np.zeros(len(places), int)
    # In the cosine transform, smoothing is a product, and the band's ends act as mirrors.
    cosines, omega = scipy.fft.dct(spectrum[:n_bins]), np.pi * np.arange(n_bins) / n_bins
    sigma = math.sqrt(_KERNEL_VARIANCE * last_scale)
    while len(alive) and sigma < n_bins:
        sigma *= _WIDENING
        smooth = scipy.fft.idct(cosines * np.exp(-((sigma * omega) ** 2) / 2))
        moved = _floor_of_valley(smooth, places[alive])
        # Each valley goes to the minimum that was nearest to its floor.
        nearest_first = np.argsort(np.abs(moved - places[alive]), kind="stable")
        heirs = nearest_first[np.unique(moved[nearest_first], return_index=True)[1]]
        heirs = heirs[(moved[heirs] > 0) & (moved[heirs] < n_bins - 1)]
        alive = alive[heirs]
        places[alive] = moved[heirs]
        lifetimes[alive] += 1
    return lifetimes


def otsu_threshold(values: Array) -> float:
    """The threshold that maximises the between-class variance. The upper class lies above it."""
    levels, counts = np.unique(values, return_counts=True)
    if len(levels) < 2:
        return -math.inf
    below = np.cumsum(counts)[:-1]
    above = len(values) - below
    total = np.cumsum(levels * counts)
    gap = total[:-1] / below - (total[-1] - total[:-1]) / above
    return float(levels[np.argmax(below * above * gap**2)])


def _floor_of_valley(curve: Array, places: Array) -> Array:
    """The lowest point between the two peaks, or ends, on either side of each place."""
    edges = np.concatenate([[0], scipy.signal.find_peaks(curve)[0], [len(curve)]])
    valleys = np.searchsorted(edges, places, side="right") - 1
    return np.array([edges[v] + np.argmin(curve[edges[v] : edges[v + 1]]) for v in valleys])


def _n_scales(width: int) -> int:
    return math.ceil(width / _KERNEL_REACH) + 1


def _minima_of_all_scales(spectrum: Array) -> Array:
    """Every minimum, as scale × len(spectrum) + bin, in order."""
    width = len(spectrum)
    if width <= 2 * _KERNEL_REACH:
        return np.array([], int)
    kernel = scipy.special.ive(np.arange(-_KERNEL_REACH, _KERNEL_REACH + 1), _KERNEL_VARIANCE)
    n_scales = _n_scales(width)
    minima = []
    for first in range(0, n_scales, _SCALES_AT_ONCE):
        block = np.empty((min(_SCALES_AT_ONCE, n_scales - first), width))
        for row in block:
            row[:] = spectrum
            spectrum = np.correlate(spectrum, kernel, "same")
        lowest = np.zeros(block.shape, bool)
        middle = block[:, 1:-2]
        lowest[:, 1:-2] = (middle < block[:, :-3]) & (middle < block[:, 2:-1])
        minima.append(np.flatnonzero(lowest) + first * width)
    return np.concatenate(minima)
