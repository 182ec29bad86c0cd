"""Measures that several families share. Each reduces the last axis."""

import numpy as np

from ..base.arrays import Array, centred, ratio

Columns = dict[str, Array]


def dot(a: Array, b: Array) -> Array:
    return np.vecdot(a, b)


def variance(x: Array) -> Array:
    deviations = centred(x)
    return ratio(dot(deviations, deviations), x.shape[-1] - 1)


def sd(x: Array) -> Array:
    return np.sqrt(variance(x))


def mean_square(x: Array) -> Array:
    return dot(x, x) / x.shape[-1]


def skewness_and_kurtosis(x: Array) -> tuple[Array, Array]:
    """Without bias correction; a normal distribution has kurtosis 3."""
    deviations = centred(x)
    squares = deviations * deviations
    second, n = squares.mean(axis=-1), x.shape[-1]
    return ratio(dot(squares, deviations) / n, second**1.5), ratio(mean_square(squares), second**2)


def quantiles(x: Array, *levels: float) -> list[Array]:
    """NumPy's "hazen" quantiles. One sort is faster than its partitions."""
    ordered, n = np.sort(x, axis=-1), x.shape[-1]
    places = np.clip(np.array(levels) * n - 0.5, 0, n - 1)
    below = places.astype(int)
    low, high = ordered[..., below], ordered[..., np.minimum(below + 1, n - 1)]
    return list(np.moveaxis(low + (high - low) * (places - below), -1, 0))


def log(x: Array) -> Array:
    """The natural logarithm, and NaN where there is none."""
    return np.log(np.where(x > 0, x, np.nan))


def log_or_zero(x: Array) -> Array:
    """The logarithm, for sums that skip zeros."""
    return np.log(np.where(x > 0, x, 1.0))


def log_energy(squares: Array) -> Array:
    """Σ ln x², skipping zeros."""
    return np.where(squares.any(axis=-1), log_or_zero(squares).sum(axis=-1), np.nan)


def normalised(weights: Array) -> Array:
    return weights * ratio(1.0, weights.sum(axis=-1, keepdims=True))


def shannon(weights: Array) -> Array:
    """−Σ p ln p, where p is each weight divided by their sum."""
    p = normalised(weights)
    return -dot(p, log_or_zero(p))


def periodogram(x: Array) -> tuple[Array, Array]:
    """Frequencies in cycles per sample, and one-sided power that sums to the mean square."""
    length = x.shape[-1]
    spectrum = np.fft.rfft(x)
    power = (spectrum.real**2 + spectrum.imag**2) / length**2
    power[..., 1 : (length + 1) // 2] *= 2
    return np.arange(power.shape[-1]) / length, power


def band_sum(frequencies: Array, power: Array, low: float, high: float) -> Array:
    """The power in (low, high], and NaN if no frequency falls there."""
    start, stop = np.searchsorted(frequencies, [low, high], "right")
    total = power[..., start:stop].sum(axis=-1)
    return total if stop > start else total * np.nan


def edge_frequency(frequencies: Array, power: Array, proportion: float) -> Array:
    """The lowest frequency at which the cumulative power reaches `proportion` of the total."""
    running = np.cumsum(power, axis=-1)
    reached = np.argmax(running >= proportion * running[..., -1:], axis=-1)
    return np.where(running[..., -1] > 0, frequencies[reached], np.nan)
