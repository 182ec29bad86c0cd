"""Nearest neighbours, with MATLAB's distances and rules for ties."""

import hashlib

import numpy as np
import scipy

from ...base.arrays import Array, in_blocks, ratio
from ...base.parts import Param, When, declare
from .base import FittedClassifier, Training, only_guesses

DISTANCES = (
    "euclidean",
    "cityblock",
    "chebyshev",
    "cubic",
    "cosine",
    "correlation",
    "spearman",
    "hamming",
    "jaccard",
)
WEIGHTS = {"equal": 0, "inverse": 1, "squared-inverse": 2}
STANDARDISE = Param(
    "standardise",
    True,
    "Scale every feature to mean 0 and SD 1 first.",
    # A reduction standardises them in any case.
    when=When("there is no dimensionality reduction", "reduction", ("none",)),
)
_DISTANCES_AT_ONCE = 2_000_000


@declare(
    "classifier",
    "knn",
    "Nearest neighbours",
    Param("k", 10, "The number of neighbours that vote.", 1, 1000, log=True, label="Neighbours k"),
    Param(
        "distance", "euclidean", "How the distance between two rows is measured.",
        choices=DISTANCES, label="Distance metric",
    ),
    Param(
        "weights", "equal", "A neighbour at distance d has a weight of 1, 1/d or 1/d².",
        choices=tuple(WEIGHTS), label="Distance weighting",
        when=When("several neighbours vote", "k", above=1),
    ),
    STANDARDISE,
)  # fmt: skip
def knn(
    training: Training,
    k: int,
    distance: str = "euclidean",
    weights: str = "equal",
    standardise: bool = True,
) -> FittedClassifier:
    """Predicts by a vote among the k nearest training rows.

    A class's score is its proportion of the neighbours' total weight. Among rows tied for the k-th
    place, the earliest are used.
    """
    n = len(training.y)
    ballots = np.eye(training.n_classes)[training.y] * training.weights[:, None]

    def block_scores(x: Array) -> Array:
        if len(x) * n > _DISTANCES_AT_ONCE // 2:
            gaps = distances(x, training.x, distance)
        else:
            key = distance, hashlib.sha256(x.tobytes()).digest()
            gaps = training.remember(key, lambda: distances(x, training.x, distance))
        votes = _votes(gaps, min(k, n), WEIGHTS[weights]) @ ballots
        # Rounding lets equal votes tie, whatever order they were summed in.
        return (votes / votes.sum(axis=1, keepdims=True)).round(12)

    def scores(x: Array) -> Array:
        return np.vstack([block_scores(x[at]) for at in in_blocks(len(x), _DISTANCES_AT_ONCE, n)])

    if k >= n and weights == "equal":
        words = f"With k = {k}, all the training rows vote, so every prediction is the same."
        return FittedClassifier(scores, True, (only_guesses(words, "Lower k."),))
    warning = "k exceeds the number of training rows, so all of them vote. Lower k."
    return FittedClassifier(scores, True, (warning,) if k > n else ())


def distances(a: Array, b: Array, name: str) -> Array:
    cdist = scipy.spatial.distance.cdist
    if name == "cubic":
        cubes = np.zeros((len(a), len(b)))
        # Several times faster than SciPy's general Minkowski distance.
        for left, right in zip(a.T, b.T, strict=True):
            gap = np.abs(left[:, None] - right)
            cubes += gap * gap * gap
        return np.cbrt(cubes)
    if name == "jaccard":
        # SciPy's Jaccard would cast to booleans.
        both_zero = (a == 0).astype(float) @ (b == 0).T
        unequal = np.rint(cdist(a, b, "hamming") * a.shape[1])
        return np.nan_to_num(ratio(unequal, a.shape[1] - both_zero))
    if name == "spearman":
        a, b, name = scipy.stats.rankdata(a, axis=1), scipy.stats.rankdata(b, axis=1), "correlation"
    # An undefined distance, as from a zero vector, counts as 1.
    return np.nan_to_num(cdist(a, b, name), nan=1.0).clip(min=0)


def _votes(gaps: Array, k: int, power: int) -> Array:
    edge = np.partition(gaps, k - 1, axis=1)[:, k - 1 : k]
    nearer, tied = gaps < edge, gaps == edge
    places_left = k - nearer.sum(axis=1, keepdims=True)
    chosen = nearer | (tied & (np.cumsum(tied, axis=1) <= places_left))
    if power == 0:
        return chosen.astype(float)
    nearest = gaps.min(axis=1, keepdims=True)
    # Relative to the nearest, so that neighbours at distance 0 take all the weight.
    return chosen * np.divide(nearest, gaps, out=np.ones_like(gaps), where=gaps > 0) ** power
