"""Array types and the few numerical conventions that every stage shares."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def centred(x: Array) -> Array:
    """Remove the mean along the last axis. A flat signal becomes exactly 0, with no round-off."""
    shifted = x - x[..., :1]
    shifted -= shifted.mean(axis=-1, keepdims=True)
    return shifted


def ratio(numerator: Any, denominator: Any) -> Array:
    """Divide, giving NaN where the denominator is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.asarray(denominator) == 0, np.nan, np.divide(numerator, denominator))


def mean_by(owners: Array, values: Array) -> tuple[Array, Array]:
    """The distinct owners, and the mean of each one's rows of `values`."""
    distinct, index, counts = np.unique(owners, return_inverse=True, return_counts=True)
    totals = np.zeros((len(distinct), values.shape[1]))
    np.add.at(totals, index, values)
    return distinct, totals / counts[:, None]
