from typing import Any

import numpy as np

from ...base.arrays import Array, centred
from ...base.parts import Param, declare
from ..measures import Columns, log
from ..seven_statistics import SEVEN_FORMULAS, SEVEN_PARAMS, seven_statistics


@declare(
    "feature",
    "cumulant",
    "Third-order cumulant",
    Param("lags", 128, "The longest lag τ.", 4, 1024, label="Maximum lag (samples)"),
    *SEVEN_PARAMS,
    formulas=(("x", r"\ln|c(\tau)|,\quad c(\tau) = \overline{x_n\,x_{n+\tau}^2}"), *SEVEN_FORMULAS),
    depends_on_scale=True,
    undefined="the cumulant is 0 at some lag",
)
def cumulant(x: Array, fs: float, lags: int, **params: Any) -> Columns:
    """Seven statistics of the logarithm of the third-order cumulant.

    The statistics are those of `seven_statistics`, applied to ln|c(τ)| for τ = 0 … `lags` (Sharma
    et al. 2019, as summarised by Jain et al. 2020). With the mean of x removed,

        c(τ) = mean(x[n] x[n + τ]²)
    """
    size = np.abs(third_order(x, lags))
    return seven_statistics(log(size), size, "Cumulant", **params)


def third_order(x: Array, lags: int) -> Array:
    """c(τ) = mean of x(n) x(n+τ)², with the mean removed, for τ = 0 to `lags`."""
    x = centred(x)
    squares, length = x * x, x.shape[-1]
    slices = [
        np.einsum("...t,...t->...", x[..., : length - lag], squares[..., lag:]) / (length - lag)
        for lag in range(min(lags, length - 1) + 1)
    ]
    return np.stack(slices, axis=-1)
