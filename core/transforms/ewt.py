"""The empirical wavelet transform (Gilles 2013): a filter bank fitted to one signal's spectrum.

Boundaries are in radians per sample, from 0 to π.
"""

import itertools
import math

import numpy as np
import scipy

from ..base.arrays import Array
from .power_band import spectral_edge
from .scale_space import follow_minima, further_lifetimes, otsu_threshold

RULES = ("locmax", "locmaxmin", "adaptive", "adaptivereg", "scalespace")
RULES_WITH_BAND = ("adaptive", "adaptivereg", "scalespace")
BANDS = ("power", "whole")
INITIAL_HZ = (4.0, 8.0, 13.0)
_SMOOTHING_BINS = 1.5


def magnitude(x: Array) -> Array:
    """The magnitude spectrum, in bins of π / len(spectrum)."""
    return np.abs(np.fft.rfft(x))[: (len(x) + 1) // 2]


def boundaries(
    x: Array,
    fs: float,
    rule: str,
    modes: int | None = 4,
    initial: tuple[float, ...] = INITIAL_HZ,
    band: str = "power",
) -> Array:
    """At most `modes` − 1 boundaries. With None, scale space keeps all above Otsu's threshold.

    Scale space and the adaptive rules seek minima, which abound where there is only noise. They
    look in `band`: below the signal's `spectral_edge`, or in the whole spectrum.
    """
    spectrum = magnitude(x)
    if band == "power" and rule in RULES_WITH_BAND:
        # An offset would otherwise be smoothed into the lowest frequencies.
        spectrum[0] = 0
    count = (modes or len(initial) + 1) - 1
    if rule == "scalespace" and band == "whole":
        bins = _longest_lived(spectrum, count if modes else None)
    elif rule == "scalespace":
        n_bins = int(spectral_edge(x, fs) / (fs / 2) * len(spectrum))
        bins = _longest_lived(spectrum, count if modes else None, n_bins)
    elif rule in ("locmax", "locmaxmin"):
        bins = _between_peaks(spectrum, count, at_minimum=rule == "locmaxmin")
    else:
        if rule == "adaptivereg":
            spectrum = scipy.ndimage.gaussian_filter1d(spectrum, _SMOOTHING_BINS)
        top = fs / 2 if band == "whole" else _adaptive_top(x, fs, initial[:count], count)
        in_band = spectrum[: math.ceil(top / (fs / 2) * len(spectrum))]
        bins = _nearest_minima(in_band, _initial_bins(initial, count, top, len(in_band)))
    return np.unique(bins[bins > 0]) * np.pi / len(spectrum)


def filter_bank(bounds: Array, length: int) -> Array:
    """The filters' gains, as modes × rfft bins. The squares of each column sum to 1.

    Around each boundary ω, one filter falls as cos(π β(t) / 2) and the next rises as sin(π β(t) /
    2), while t goes from 0 at (1 − γ) ω to 1 at (1 + γ) ω. γ is just small enough for the
    transitions not to overlap (Gilles 2013), and

        β(t) = t⁴ (35 − 84 t + 70 t² − 20 t³)
    """
    omega = 2 * np.pi * np.fft.rfftfreq(length)
    bank = np.ones((len(bounds) + 1, len(omega)))
    if len(bounds):
        upper = np.append(bounds[1:], np.pi)
        gamma = (1 - 1 / length) * np.min((upper - bounds) / (upper + bounds))
        t = np.clip((omega / bounds[:, None] - 1 + gamma) / (2 * gamma), 0, 1)
        angle = np.pi / 2 * t**4 * (35 + t * (-84 + t * (70 - 20 * t)))
        bank[:-1] *= np.cos(angle)
        bank[1:] *= np.sin(angle)
    return bank


def decompose(x: Array, bounds: Array) -> Array:
    """Modes × time, from slow to fast."""
    return np.fft.irfft(filter_bank(bounds, len(x)) * np.fft.rfft(x), len(x))


def _between_peaks(spectrum: Array, count: int, at_minimum: bool) -> Array:
    inner = spectrum[1:-1]
    peaks = 1 + np.flatnonzero((inner > spectrum[:-2]) & (inner > spectrum[2:]))
    edges = np.append(0, np.sort(peaks[np.argsort(-spectrum[peaks], kind="stable")[:count]]))
    bins = (edges[:-1] + edges[1:]) / 2
    if at_minimum:
        dips = 1 + np.flatnonzero((inner < spectrum[:-2]) & (inner < spectrum[2:]))
        for gap, (left, right) in enumerate(itertools.pairwise(edges)):
            if len(inside := dips[(dips > left) & (dips < right)]):
                bins[gap] = inside[np.argmin(spectrum[inside])]
    return bins


def _adaptive_top(x: Array, fs: float, initial: tuple[float, ...], count: int) -> float:
    """The spectral edge, raised until each of `count` boundaries has room to move."""
    *_, before, last = 0, 0, *initial
    # The last initial boundary can move as far up as down, and each further one gets two bins.
    room = max(last - before, 2 * (count - len(initial) + 1) * fs / len(x))
    return min(max(spectral_edge(x, fs), last + room), fs / 2)


def _initial_bins(initial: tuple[float, ...], count: int, top: float, width: int) -> Array:
    """The first `count` initial boundaries; any more are spread evenly up to `top` Hz."""
    given = [hz for hz in initial if hz < top][:count]
    spread = np.linspace(given[-1] if given else 0, top, count - len(given) + 2)[1:-1]
    return np.append(given, spread) / top * width


def _nearest_minima(spectrum: Array, start: Array) -> Array:
    edges = np.concatenate([[0], start, [len(spectrum) - 1]])
    halfway = np.ceil((edges[:-1] + edges[1:]) / 2).astype(int).clip(1, len(spectrum))
    stretches = [(low, high) for low, high in itertools.pairwise(halfway) if high > low]
    return np.array([low + np.argmin(spectrum[low:high]) for low, high in stretches])


def _longest_lived(spectrum: Array, count: int | None, n_bins: int | None = None) -> Array:
    """The minima that survive the most smoothing, among the first `n_bins` if that is given."""
    minima = follow_minima(spectrum)
    threshold = otsu_threshold(minima.lifetimes)
    minima = minima[np.lexsort((spectrum[minima.positions], -minima.lifetimes))]
    # Of minima that merge, only the deepest is kept.
    minima = minima[np.sort(np.unique(minima.ends, return_index=True)[1])]
    if n_bins is not None:
        # A band that is too narrow for `count` boundaries is widened until it holds them.
        lowest = np.sort(minima.positions)[: count or 0]
        n_bins = max(n_bins, 1 + int(lowest.max(initial=0)))
        minima = minima[minima.positions < n_bins]
        # Ranking equal lifetimes by depth alone would crowd the boundaries at the band's weak end.
        minima = minima[np.argsort(-further_lifetimes(spectrum, minima, n_bins), kind="stable")]
    if count is None:
        return minima.positions[minima.lifetimes > threshold]
    return minima.positions[:count]
