"""Array types and the few numerical conventions that every stage shares."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def in_blocks(count: int, most: int, size: int = 1) -> list[slice]:
    """Slices over `count` items of `size` values. Each has at most `most` values, or one item."""
    step = max(most // size, 1)
    return [slice(start, start + step) for start in range(0, count, step)]


def centred(x: Array) -> Array:
    """Remove the mean along the last axis. A flat signal becomes exactly 0, with no round-off."""
    shifted = x - x[..., :1]
    shifted -= shifted.mean(axis=-1, keepdims=True)
    return shifted


def varies(x: Array) -> Array:
    """Whether the values along the last axis differ, ignoring NaN."""
    return np.fmax.reduce(x, axis=-1) > np.fmin.reduce(x, axis=-1)


def ratio(numerator: Any, denominator: Any) -> Array:
    """Divide, giving NaN where the denominator is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.asarray(denominator) == 0, np.nan, np.divide(numerator, denominator))


def squared_distances(a: Array, b: Array) -> Array:
    """Squared Euclidean distances between the rows of `a` (m × d) and `b` (n × d), as m × n.

    It computes ‖a‖² + ‖b‖² − 2 a·b in a single matrix product.
    """
    left = np.column_stack([-2 * a, (a * a).sum(axis=1), np.ones(len(a), a.dtype)])
    squares = left @ np.column_stack([b, np.ones(len(b), b.dtype), (b * b).sum(axis=1)]).T
    return np.maximum(squares, 0, out=squares)


def mean_by(owners: Array, values: Array) -> tuple[Array, Array]:
    """The distinct values of `owners`, and the mean of the rows of `values` that belong to each."""
    distinct, index, counts = np.unique(owners, return_inverse=True, return_counts=True)
    totals = np.zeros((len(distinct), values.shape[1]))
    np.add.at(totals, index, values)
    return distinct, totals / counts[:, None]


def nan_quantiles(x: Array, quantiles: Sequence[float], axis: int) -> Array:
    """The same as `np.nanquantile`, but about 100 times faster on many short columns."""
    ordered = np.sort(np.moveaxis(x, axis, 0), axis=0)
    # NaN sorts last. Without any, every column has its quantiles at the same places.
    if not np.isnan(ordered[-1]).any():
        places = np.multiply(quantiles, len(ordered) - 1)
        below, above = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
        return below + (above - below) * (places % 1).reshape(-1, *[1] * (x.ndim - 1))
    last = np.maximum((~np.isnan(ordered)).sum(axis=0) - 1, 0)
    places = np.multiply.outer(quantiles, last)
    below, above = (
        np.take_along_axis(ordered, rounded(places).astype(int), axis=0)
        for rounded in (np.floor, np.ceil)
    )
    return below + (above - below) * (places % 1)
