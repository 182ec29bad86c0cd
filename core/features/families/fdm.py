import itertools
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.parts import declare
from ...transforms.decompositions.fourier import FOURIER_PARAMS, fourier_bands
from ...transforms.fdm import band_edges
from ..measures import Columns
from ..seven_statistics import SEVEN_FORMULAS, SEVEN_PARAMS, seven_statistics


def _bands(bands: int, spacing: str, **_: Any) -> tuple[str, dict[str, tuple[float, float]]]:
    edges = itertools.pairwise(band_edges(bands, spacing))
    return "cycles per sample", {f"Band {k}": band for k, band in enumerate(edges, 1)}


@declare(
    "feature",
    "fdm",
    "Fourier bands",
    *FOURIER_PARAMS,
    *SEVEN_PARAMS,
    formulas=SEVEN_FORMULAS,
    bands=_bands,
    decomposition="fdm",
    depends_on_length=True,
    depends_on_scale=True,
    undefined="empty band",
    cost=3,
)
def band_statistics(x: Array, fs: float, bands: int, spacing: str, **params: Any) -> Columns:
    """Seven statistics of each zero-phase Fourier band (Jain et al. 2020).

    They are the variance, kurtosis, Rényi and Shannon entropies, flatness, energy and mean absolute
    deviation. `seven_statistics` gives the formulas.
    """
    columns: Columns = {}
    for band in fourier_bands(x, fs, bands, spacing):
        columns |= seven_statistics(band.values, np.abs(band.values), band.name, **params)
    return columns
