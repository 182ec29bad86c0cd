import numpy as np

from ...arrays import Array
from ...parts import Param, declare
from ...transforms import ewt
from ..measures import Columns


@declare(
    "feature",
    "ewt",
    "Empirical wavelet modes",
    Param("rule", "scalespace", "How the spectrum is divided.", choices=ewt.RULES),
    Param("modes", 4, "How many modes to divide it into.", 2, 16),
    *(
        Param(name, hz, "Where the adaptive rules start.", 0.01, 1000.0, label=f"Start {i} (Hz)")
        for i, (name, hz) in enumerate(
            zip(("start1", "start2", "start3"), ewt.INITIAL_HZ, strict=True), 1
        )
    ),
    formulas=(("Mode k", r"\overline{\left|\mathcal F^{-1}[\hat x\,\hat\psi_k]\right|}"),),
    depends_on_scale=True,
    shortest=16,
    longest=100_000,
    undefined="too few peaks in the spectrum",
)
def mode_magnitudes(x: Array, fs: float, rule: str, modes: int, **starts: float) -> Columns:
    """The mean magnitude of each mode of the empirical wavelet transform."""
    values = np.full((len(x), modes), np.nan)
    for row, signal in zip(values, x, strict=True):
        if np.ptp(signal) > 0:
            bounds = ewt.boundaries(signal, fs, rule, modes, tuple(sorted(starts.values())))
            row[: len(bounds) + 1] = np.abs(ewt.decompose(signal, bounds)).mean(axis=-1)
    return {f"Mode {k + 1}": values[:, k] for k in range(modes)}
