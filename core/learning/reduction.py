"""Ways to reduce standardised features. Each gives a columns × components matrix, or None."""

import numpy as np

from ..arrays import Array
from ..parts import Param, declare


@declare("reduction", "none", "No reduction")
def no_reduction(x: Array) -> None:
    """The features as they are."""


@declare(
    "reduction",
    "pca",
    "Principal components",
    Param("variance", 0.95, "Keep enough components to explain this share.", 0.05, 1.0),
    Param("most", 500, "Keep at most this many.", 1, 500, log=True, label="Most components"),
)
def pca(x: Array, variance: float, most: int) -> Array:
    """Projects the standardised features onto their directions of greatest variance."""
    axes, explained = principal_axes(x)
    enough = np.searchsorted(np.cumsum(explained), variance - 1e-12) + 1
    return axes[:, : min(int(enough), most)]


def principal_axes(x: Array) -> tuple[Array, Array]:
    """The axes of centred `x` as columns, and the share of variance along each."""
    _, spread, axes = np.linalg.svd(x, full_matrices=False)
    # An axis's sign is arbitrary; fixing it keeps results the same across libraries.
    signs = np.sign(axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)])
    return axes.T * signs, spread**2 / (spread**2).sum()
