"""Data-driven decompositions, whose modes have no fixed frequency bands."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...base.arrays import Array, centred
from ...base.errors import InputError
from ...base.parts import Param, When, declare
from .. import emd, ssa, vmd
from ..filters import LEVELS, WAVELET
from .base import SHARED, Mode
from .wavelets import discrete_wavelets

# A longer signal also needs more sifts to converge.
EMD_LONGEST = 100_000
_ROUND_OFF = 1e-10
_REST_IS_KEPT = When("the modes that are kept include the residual", "only", ("all",), "modes")
_USES_VMD = When("the domain includes VMD", "domain", ("all", "vmd", "vmd-dwt"))
_USES_DWT = When("the domain includes wavelets", "domain", ("all", "dwt", "vmd-dwt"))
_REST = Param(
    "rest",
    True,
    "Add the residual as a last mode, so that the modes sum to the signal.",
    label="Keep the residual",
    when=_REST_IS_KEPT,
)
_VMD_PARAMS = (
    Param("modes", 5, "How many modes to find.", 1, 10, label="Number of modes"),
    Param(
        "alpha",
        2000.0,
        "A higher value makes narrower modes.",
        1.0,
        1e6,
        log=True,
        label="Bandwidth penalty α",
    ),
    Param(
        "tolerance",
        1e-7,
        "Iteration stops when the modes change by less than this.",
        1e-12,
        0.1,
        log=True,
    ),
    replace(_REST, default=False),
)


@declare(
    "decomposition",
    "emd",
    "Empirical modes (EMD)",
    Param(
        "modes",
        8,
        "A signal may have fewer modes than this.",
        1,
        16,
        label="Maximum modes",
        when=_REST_IS_KEPT,
    ),
    _REST,
    *SHARED,
    longest=EMD_LONGEST,
    cost=30,
)
def empirical_modes(x: Array, fs: float, modes: int, rest: bool) -> Iterator[Mode]:
    """Extracts intrinsic mode functions by sifting, from high to low frequency (Huang et al. 1998).

    Sifting repeatedly subtracts the mean of the upper and lower cubic-spline envelopes.
    `emd.first_mode` gives the stopping rule.
    """
    left, rows = x.astype(float), np.flatnonzero(_has_modes(x)).tolist()
    floors = {row: _ROUND_OFF * np.ptp(left[row]) for row in rows}
    for number in range(1, modes + 1):
        values = np.full(x.shape, np.nan)
        for row, floor in list(floors.items()):
            if np.ptp(left[row]) > floor and (mode := emd.first_mode(left[row])) is not None:
                values[row] = mode
                left[row] -= mode
            else:
                del floors[row]
        yield Mode(f"IMF {number}", values, fs)
    if rest:
        yield Mode("Rest", left, fs)


@declare("decomposition", "vmd", "Variational modes (VMD)", *_VMD_PARAMS, *SHARED, cost=60)
def variational_modes(
    x: Array, fs: float, modes: int, alpha: float, tolerance: float, rest: bool
) -> Iterator[Mode]:
    """Narrow-band modes estimated jointly, from low to high frequency (Dragomiretskiy and Zosso
    2014).

    With the spectra X of the signal and U_k of mode k, these two updates alternate until
    convergence:

        U_k(f) = (X(f) − the sum of the other modes) / (1 + α (f − f_k)²)
        f_k = Σ f |U_k(f)|² / Σ |U_k(f)|²
    """
    usable, left = _has_modes(x), x.astype(float)
    for number, mode in enumerate(vmd.decompose(left[usable], modes, alpha, tolerance), 1):
        values = np.full(x.shape, np.nan)
        values[usable] = mode
        left[usable] -= mode
        yield Mode(f"VMD {number}", values, fs)
    if rest:
        yield Mode("VMD rest", left, fs)


@declare(
    "decomposition",
    "vmd-dwt",
    "VMD and wavelets",
    *(replace(param, when=_USES_VMD) for param in _VMD_PARAMS),
    *(replace(param, when=_USES_DWT) for param in (WAVELET, LEVELS)),
    Param(
        "domain", "all", "The VMD modes, the signal's wavelet coefficients, or each mode's.",
        choices=("all", "vmd", "dwt", "vmd-dwt"),
    ),
    *SHARED, cost=80,
)  # fmt: skip
def variational_wavelets(
    x: Array, fs: float, wavelet: str, levels: int, domain: str, **params: Any
) -> Iterator[Mode]:
    """The VMD modes, the signal's wavelet coefficients, and each mode's (Rahman et al. 2019)."""

    def coefficients(values: Array, prefix: str, group: str) -> Iterator[Mode]:
        for mode in discrete_wavelets(values, fs, wavelet, levels, "coefficients"):
            yield replace(mode, name=f"{prefix} {mode.name}", group=group)

    modes = [] if domain == "dwt" else list(variational_modes(x, fs, **params))
    if domain in ("all", "vmd"):
        yield from modes
    if domain in ("all", "dwt"):
        yield from coefficients(x, "DWT", "wavelet coefficients")
    if domain in ("all", "vmd-dwt"):
        for mode in modes:
            yield from coefficients(mode.values, mode.name, f"wavelet coefficients of {mode.name}")


@declare(
    "decomposition",
    "ssa",
    "Singular spectrum (SSA)",
    Param("components", 5, "The number of components. The last includes the residual.", 2, 16),
    Param(
        "window", 1.0, "Windows overlap by half, and hold at least twice the embedding.",
        0.01, 600.0, label="Window (s)",
    ),
    Param("embedding", 32, "The samples in one vector.", 2, 128, label="Embedding dimension"),
    *SHARED, cost=10,
)  # fmt: skip
def singular_components(
    x: Array, fs: float, components: int, window: float, embedding: int
) -> Iterator[Mode]:
    """Sliding singular spectrum analysis: components that add up to the signal, strongest first.

    In each window, component k is the antidiagonal average of the k-th term of the singular value
    decomposition of the trajectory matrix (Jain et al. 2020, section 2.5). The mean is removed
    first, and added to the first component. A signal shorter than a window is treated as one
    window, with an embedding dimension of at most half its length; components beyond that are NaN.
    """
    if components > embedding:
        raise InputError(
            f"An embedding dimension of {embedding} cannot give {components} components. Ask for "
            f"at most {embedding}, or increase the dimension.",
            about=["components", "embedding"],
        )
    width = min(max(round(window * fs), 2 * embedding), x.shape[-1])
    embedding = min(embedding, (width + 1) // 2)
    whole = np.isfinite(x).all(axis=-1, keepdims=True)
    left = np.where(whole, x, np.nan)
    deviations = centred(np.where(_has_modes(x)[:, None], x, 0.0))
    leading = ssa.leading_components(deviations, min(components, embedding) - 1, width, embedding)
    for number in range(1, components):
        if (values := next(leading, None)) is None:
            values = np.full(x.shape, np.nan)
        else:
            values += (left - deviations)[:, :1] if number == 1 else np.where(whole, 0, np.nan)
            left -= values
        yield Mode(f"Component {number}", values, fs)
    yield Mode(f"Component {components}", left, fs)


def _has_modes(x: Array) -> Array:
    """Whether each signal is finite and varies, by an amount that can be squared safely."""
    with np.errstate(invalid="ignore", over="ignore"):
        spread = np.ptp(x, axis=-1)
    return (spread > 1e-100) & (spread < 1e100)
