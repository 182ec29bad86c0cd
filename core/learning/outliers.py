"""Outlier rules. Each returns a rows × columns mask of the extreme values."""

import warnings
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.parts import Param, declare


@declare("outliers", "none", "Keep every row")
def keep_all(x: Array, y: Array) -> Array:
    """No outliers are removed."""
    return np.zeros(x.shape, bool)


@declare(
    "outliers",
    "tukey",
    "Tukey fences",
    Param(
        "k",
        3.0,
        "How far beyond the quartiles a value must lie to be an outlier, in IQRs.",
        0.0,
        10.0,
        label="Fence distance (IQR)",
    ),
    Param(
        "features",
        1,
        "How many of a row's features must lie outside their fences for it to be an outlier.",
        1,
        100,
        label="Minimum extreme features",
    ),
)
def tukey(x: Array, y: Array, k: float, features: int) -> Array:
    """Drops a training row if enough of its features are outside Tukey's fences for its class."""
    outside = np.zeros(x.shape, bool)
    for label in np.unique(y):
        low, high = fences(rows := x[y == label], k)
        outside[y == label] = (rows < low) | (rows > high)
    return outside & (outside.sum(axis=1, keepdims=True) >= features)


def quartiles(x: Array) -> Array:
    with warnings.catch_warnings():
        # A column with no values has no quartiles.
        warnings.simplefilter("ignore", RuntimeWarning)
        quantile: Any = np.nanquantile if np.isnan(x).any() else np.quantile
        return quantile(x, [0.25, 0.5, 0.75], axis=0, method="hazen")


def fences(x: Array, k: float) -> tuple[Array, Array]:
    """Q1 − k·IQR and Q3 + k·IQR of each column."""
    q1, _, q3 = quartiles(x)
    return q1 - k * (q3 - q1), q3 + k * (q3 - q1)
