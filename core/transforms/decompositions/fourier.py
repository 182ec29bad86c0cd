"""Decompositions that divide the spectrum into bands."""

import itertools
from collections.abc import Iterator

import numpy as np

from ...base.arrays import Array, centred
from ...base.parts import Param, When, declare
from ...base.text import brief
from .. import ewt, fdm
from .base import SHARED, Mode

EWT_PARAMS = (
    Param(
        "rule",
        "scalespace",
        "How the boundaries between modes are found.",
        choices=ewt.RULES,
        label="Boundary rule",
    ),
    Param(
        "modes", 4, "The spectrum is divided into this many modes.", 2, 16, label="Number of modes"
    ),
    Param(
        "band",
        "power",
        "Where the scale-space and adaptive rules look for boundaries: in the band that holds 95% "
        "of the signal's power, or in the whole spectrum, where they often divide only noise.",
        choices=ewt.BANDS,
        label="Search band",
        when=When("the boundary rule is adaptive or scale space", "rule", ewt.RULES_WITH_BAND),
    ),
    *(
        Param(
            f"start{i}",
            hz,
            "An initial boundary for the adaptive rules.",
            0.01,
            1000.0,
            label=f"Start {i} (Hz)",
            when=When("the boundary rule is adaptive", "rule", ("adaptive", "adaptivereg")),
        )
        for i, hz in enumerate(ewt.INITIAL_HZ, 1)
    ),
)
EWT_SHORTEST, EWT_LONGEST = 16, 100_000
FOURIER_PARAMS = (
    Param(
        "bands", 10, "The spectrum is divided into this many bands.", 2, 40, label="Number of bands"
    ),
    Param(
        "spacing",
        "equal",
        "Dyadic bands double in width.",
        choices=("equal", "dyadic"),
        when=When("there are more than two bands", "bands", above=2),
    ),
)
_RHYTHMS: dict[tuple[float, float], str] = {
    (0, 4): "Delta", (4, 8): "Theta", (8, 13): "Alpha", (13, 30): "Beta", (30, 60): "Gamma",
}  # fmt: skip
_EDGES = tuple(
    Param(
        f"edge{i}",
        float(high),
        "The upper edge of a band. Edges are sorted, and any that is repeated or reaches the "
        "Nyquist frequency is ignored.",
        0.001,
        2500.0,
        label=f"Edge {i} (Hz)",
    )
    for i, (_, high) in enumerate(_RHYTHMS, 1)
)


@declare("decomposition", "ewt", "Empirical wavelets", *EWT_PARAMS, longest=EWT_LONGEST, cost=10)
def empirical_wavelets(
    x: Array, fs: float, rule: str, modes: int | None, band: str, **starts: float
) -> Iterator[Mode]:
    """Filters each signal into bands whose boundaries are found in its spectrum (Gilles 2013).

    `ewt.filter_bank` gives the filters. With `modes` None, the scale-space rule keeps every
    boundary whose lifetime exceeds Otsu's threshold.
    """
    usable = np.flatnonzero((np.ptp(x, axis=-1) > 0) & (x.shape[-1] >= EWT_SHORTEST))
    initial = tuple(sorted(starts.values()))
    bounds = {row: ewt.boundaries(x[row], fs, rule, modes, initial, band) for row in usable}
    count = modes or 1 + max(map(len, bounds.values()), default=0)
    values, edges = np.full((count, *x.shape), np.nan), np.full((count + 1, len(x)), np.nan)
    for row, row_bounds in bounds.items():
        values[: len(row_bounds) + 1, row] = ewt.decompose(x[row], row_bounds)
        edges[: len(row_bounds) + 2, row] = (
            np.concatenate([[0], row_bounds, [np.pi]]) * fs / (2 * np.pi)
        )
    for k, mode in enumerate(values):
        yield Mode(f"Mode {k + 1}", mode, fs, edges[k : k + 2].T)


@declare("decomposition", "fdm", "Fourier bands", *FOURIER_PARAMS)
def fourier_bands(x: Array, fs: float, bands: int, spacing: str) -> Iterator[Mode]:
    """Non-overlapping zero-phase bands which, with the mean, add up to the signal.

    Each band is the inverse Fourier transform of the bins in (low, high] (Singh et al. 2017).
    """
    edges = fdm.band_edges(bands, spacing) * fs
    for k, band in enumerate(fdm.decompose(x, bands, spacing)):
        yield Mode(f"Band {k + 1}", band, fs, np.tile(edges[k : k + 2], (len(x), 1)))


@declare(
    "decomposition",
    "ewt-fixed",
    "Rhythms (fixed-edge EWT)",
    *_EDGES,
    Param("rest", True, "Add the band above the last edge as a mode.", label="Keep the residual"),
    *SHARED,
)
def fixed_wavelets(x: Array, fs: float, rest: bool, **edges: float) -> Iterator[Mode]:
    """Empirical wavelets with the same band edges for every signal, by default delta to gamma.

    The Nyquist frequency ends the band that contains it, and any higher bands are omitted. The
    filters overlap, so the bands' energies add up to the signal's, but the bands themselves do not
    (Gilles 2013).
    """
    # Edges that print the same count as one.
    highs = sorted({float(brief(float(hz))) for hz in edges.values()})
    bounds = np.array([hz for hz in highs if hz < fs / 2]) * 2 * np.pi / fs
    length, deviations = x.shape[-1], centred(x)
    spectrum = np.fft.rfft(deviations)
    bands = itertools.pairwise([0, *highs, np.inf] if rest else [0, *highs])
    bank = ewt.filter_bank(bounds, max(length, 2))[:, : spectrum.shape[-1]]
    for (low, high), gains in zip(bands, bank, strict=False):
        values = np.fft.irfft(gains * spectrum, length)
        values += 0 if low else (x - deviations)[..., :1]
        band = np.tile([low, min(high, fs / 2)], (len(x), 1))
        yield Mode(_band_name(low, high), values, fs, band)


def _band_name(low: float, high: float) -> str:
    if high == np.inf:
        return f"Above {brief(low)} Hz"
    return _RHYTHMS.get((low, high), f"{brief(low)} to {brief(high)} Hz")
