"""The seven statistics that Jain et al. 2020 take of a Fourier band or of a cumulant."""

import numpy as np

from ..base.arrays import Array, centred, ratio
from ..base.parts import Param
from . import measures
from .measures import Columns, log, log_or_zero, normalised, shannon

_BINS = 32
# Outside a Fourier band, the spectrum holds only round-off below this fraction of its peak.
_ROUND_OFF = 1e-20

SEVEN_PARAMS = (
    Param("order", 2.0, "The α of Rényi entropy.", 0.1, 10.0, label="Rényi order"),
    Param(
        "entropies",
        "energy",
        f"Whether the entropies are those of x²/Σx², or of a histogram of x with {_BINS} bins.",
        choices=("energy", "histogram"),
        label="Basis of entropies",
    ),
    Param(
        "flatness",
        "magnitudes",
        "Whether flatness is that of the values' magnitudes, or of their power spectrum.",
        choices=("magnitudes", "spectrum"),
        label="Basis of flatness",
    ),
)
SEVEN_FORMULAS = (
    ("variance", r"\frac{1}{N-1}\sum (x-\bar x)^2"),
    ("kurtosis", r"m_4 / m_2^2"),
    ("Rényi entropy", r"\frac{1}{1-\alpha}\ln\sum p^\alpha,\quad p = x^2/\sum x^2"),
    ("Shannon entropy", r"-\sum p\ln p"),
    ("flatness", r"\exp(\overline{\ln|x|})\,/\,\overline{|x|}"),
    ("energy", r"\sum x^2"),
    ("mean deviation", r"\overline{|x-\bar x|}"),
)


def seven_statistics(
    x: Array, magnitudes: Array, prefix: str, order: float, entropies: str, flatness: str
) -> Columns:
    """The seven statistics, as columns whose names start with `prefix`.

    Besides the variance and the kurtosis, with p = x² / Σ x² and α = `order`:

        Rényi entropy = ln(Σ p^α) / (1 − α)
        Shannon entropy = −Σ p ln p
        flatness = the geometric mean of `magnitudes` / their arithmetic mean
        energy = Σ x²
        mean deviation = mean(|x − mean(x)|)

    `entropies` and `flatness` choose the other readings that `SEVEN_PARAMS` describes.
    """
    squares = x * x
    weights = squares if entropies == "energy" else _histograms(x)
    entropy = shannon(weights)
    renyi = entropy
    if order != 1:
        renyi = log((normalised(weights) ** order).sum(axis=-1)) / (1 - order)
    statistics = {
        "variance": measures.variance(x),
        "kurtosis": measures.skewness_and_kurtosis(x)[1],
        "Rényi entropy": renyi,
        "Shannon entropy": entropy,
        "flatness": _flatness(magnitudes) if flatness == "magnitudes" else _spectral_flatness(x),
        "energy": squares.sum(axis=-1),
        "mean deviation": np.abs(centred(x)).mean(axis=-1),
    }
    return {f"{prefix} {name}": values for name, values in statistics.items()}


def _histograms(x: Array) -> Array:
    counts = np.full((len(x), _BINS), np.nan)
    scaled = ratio(x - x.min(axis=-1, keepdims=True), np.ptp(x, axis=-1, keepdims=True))
    for row in np.flatnonzero(np.isfinite(scaled).all(axis=-1)):
        counts[row] = np.histogram(scaled[row], _BINS, (0, 1))[0]
    return counts


def _geometric_mean(values: Array) -> Array:
    """Zeros are skipped."""
    return np.exp(ratio(log_or_zero(values).sum(axis=-1), np.count_nonzero(values, axis=-1)))


def _flatness(magnitudes: Array) -> Array:
    return ratio(_geometric_mean(magnitudes), magnitudes.mean(axis=-1))


def _spectral_flatness(x: Array) -> Array:
    """Over the frequencies that hold power, which for a Fourier band are those of the band."""
    _, power = measures.periodogram(centred(x))
    power[power <= _ROUND_OFF * power.max(axis=-1, keepdims=True)] = 0
    return ratio(_geometric_mean(power) * np.count_nonzero(power, axis=-1), power.sum(axis=-1))
