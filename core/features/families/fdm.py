import numpy as np

from ...arrays import Array
from ...parts import Param, declare
from ...transforms import fdm
from ..measures import SEVEN_FORMULAS, Columns, seven_statistics

RENYI_ORDER = Param("order", 2.0, "The α of Rényi entropy.", 0.1, 10.0, label="Rényi order")


@declare(
    "feature",
    "fdm",
    "Fourier bands",
    Param("bands", 10, "How many bands to divide the spectrum into.", 2, 40),
    Param("spacing", "equal", "Dyadic bands double in width.", choices=("equal", "dyadic")),
    RENYI_ORDER,
    formulas=SEVEN_FORMULAS,
    depends_on_length=True,
    depends_on_scale=True,
    undefined="empty band",
)
def band_statistics(x: Array, fs: float, bands: int, spacing: str, order: float) -> Columns:
    """Seven statistics of each zero-phase Fourier band (Jain et al. 2020)."""
    columns: Columns = {}
    for number, band in enumerate(fdm.decompose(x, bands, spacing), 1):
        columns |= seven_statistics(band, np.abs(band), order, f"Band {number}")
    return columns
