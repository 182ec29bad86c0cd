"""Decompositions. Each maps signals × time, the rate and its parameters to named modes.

Every feature family runs on any decomposition's modes, and one figure draws them all.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, centred
from ..errors import InputError
from ..method import Method, Part
from ..parts import Param, declare, lookup
from . import ewt, fdm
from .filters import LEVELS, WAVELET, wavelet_levels

EWT_PARAMS = (
    Param("rule", "scalespace", "How the spectrum is divided.", choices=ewt.RULES),
    Param("modes", 4, "How many modes to divide it into.", 2, 16),
    *(
        Param(
            f"start{i}",
            hz,
            "Where the adaptive rules start.",
            0.01,
            1000.0,
            label=f"Start {i} (Hz)",
        )
        for i, hz in enumerate(ewt.INITIAL_HZ, 1)
    ),
)
EWT_SHORTEST, EWT_LONGEST = 16, 100_000
FOURIER_PARAMS = (
    Param("bands", 10, "How many bands to divide the spectrum into.", 2, 40),
    Param("spacing", "equal", "Dyadic bands double in width.", choices=("equal", "dyadic")),
)


@dataclass(frozen=True, eq=False)
class Mode:
    name: str
    # Signals × time. NaN for a signal that lacks this mode.
    values: Array
    fs: float
    # Each signal's lowest and highest frequency in Hz, where the mode is a band.
    band: Array | None = None


def decompose(x: Array, fs: float, decomposition: Part) -> Iterator[Mode]:
    spec = lookup("decomposition", decomposition.name)
    if spec.longest and x.shape[-1] > spec.longest:
        raise InputError(spec.too_long(x.shape[-1]))
    return spec.function(x, fs, **decomposition.params)


def used_by(method: Method) -> dict[str, Part]:
    """The decompositions of the method and of its families, by the path that sets each."""
    found = {}
    for path, item, spec in method.parts():
        if path == "decomposition" and item.name != "none":
            found[path] = item
        elif spec.decomposition:
            applied = lookup("decomposition", spec.decomposition)
            params = {p.name: item.params.get(p.name, p.default) for p in applied.params}
            found[path] = Part(name=applied.name, params=params)
    return found


@declare("decomposition", "none", "No decomposition")
def undivided(x: Array, fs: float) -> Iterator[Mode]:
    """The signal as it is."""
    yield Mode("", x, fs)


@declare("decomposition", "ewt", "Empirical wavelets", *EWT_PARAMS, longest=EWT_LONGEST)
def empirical_wavelets(
    x: Array, fs: float, rule: str, modes: int | None, **starts: float
) -> Iterator[Mode]:
    """Splits each signal where its own spectrum suggests (Gilles 2013).

    With `modes` None, scale space gives every mode that passes Otsu's threshold.
    """
    usable = np.flatnonzero((np.ptp(x, axis=-1) > 0) & (x.shape[-1] >= EWT_SHORTEST))
    initial = tuple(sorted(starts.values()))
    bounds = {row: ewt.boundaries(x[row], fs, rule, modes, initial) for row in usable}
    count = modes or 1 + max(map(len, bounds.values()), default=0)
    values, edges = np.full((count, *x.shape), np.nan), np.full((count + 1, len(x)), np.nan)
    for row, own in bounds.items():
        values[: len(own) + 1, row] = ewt.decompose(x[row], own)
        edges[: len(own) + 2, row] = np.concatenate([[0], own, [np.pi]]) * fs / (2 * np.pi)
    for k, mode in enumerate(values):
        yield Mode(f"Mode {k + 1}", mode, fs, edges[k : k + 2].T)


@declare("decomposition", "fdm", "Fourier bands", *FOURIER_PARAMS)
def fourier_bands(x: Array, fs: float, bands: int, spacing: str) -> Iterator[Mode]:
    """Zero-phase bands that do not overlap, and with the mean add up to the signal."""
    edges = fdm.band_edges(bands, spacing) * fs
    for k, band in enumerate(fdm.decompose(x, bands, spacing)):
        yield Mode(f"Band {k + 1}", band, fs, np.tile(edges[k : k + 2], (len(x), 1)))


@declare(
    "decomposition",
    "dwt",
    "Discrete wavelets",
    WAVELET,
    LEVELS,
    Param(
        "output", "signals", "Signals add up to the original; coefficients halve at each level.",
        choices=("signals", "coefficients"),
    ),
)  # fmt: skip
def discrete_wavelets(
    x: Array, fs: float, wavelet: str, levels: int, output: str
) -> Iterator[Mode]:
    """The approximation, then the details from slow to fast, each an octave wide."""
    import pywt

    # Without its mean, a flat signal gives exact zeros and not round-off.
    deviations = centred(x)
    coefficients = wavelet_levels(deviations, wavelet, levels)
    for index, values in enumerate(coefficients):
        level = min(levels + 1 - index, levels)
        rate = fs / 2**level
        band = np.tile([rate / 2, rate] if index else [0, rate / 2], (len(x), 1))
        if output == "signals":
            alone = [c if c is values else np.zeros_like(c) for c in coefficients]
            values, rate = pywt.waverec(alone, wavelet, "symmetric")[..., : x.shape[-1]], fs
            values += 0 if index else (x - deviations)[..., :1]
        yield Mode(f"{'D' if index else 'A'}{level}", values, rate, band)
