"""Grow extremely randomised trees with scikit-learn's tree builder.

`ExtraTreesClassifier` checks its input again for every tree, which on a few hundred rows takes
several times as long as growing the tree. It grows the same trees, and is the tests' oracle.
"""

import functools
import math
from typing import Any

import numpy as np

from ...base.arrays import Array
from .base import FittedClassifier, Training
from .forest import forest_arrays

# scikit-learn's bound on a tree's seed, and its depth for "no limit".
_MAX_INT32 = 2**31 - 1


def fit_extra_trees(training: Training, count: int, criterion: str, leaf: int) -> FittedClassifier:
    trees = _grown(training, count, criterion, leaf)

    def scores(x: Array) -> Array:
        rows = _in_single_precision(x)
        probabilities = np.zeros((len(rows), training.n_classes))
        probabilities[:, training.classes] = sum(tree.predict(rows) for tree in trees) / count
        return probabilities

    weights = functools.partial(forest_arrays, trees, training.classes, training.n_classes)
    return FittedClassifier(scores, is_probability=True, weights=weights)


def _grown(training: Training, count: int, criterion: str, leaf: int) -> list[Any]:
    from sklearn.tree._criterion import Entropy, Gini
    from sklearn.tree._splitter import RandomSplitter
    from sklearn.tree._tree import DepthFirstTreeBuilder, Tree

    x = _in_single_precision(training.x)
    y = np.searchsorted(training.classes, training.y).astype(float)[:, None]
    weights = None if training.class_weights is None else training.weights.astype(float)
    n_features, n_classes = x.shape[1], np.array([len(training.classes)], np.intp)
    impurity = {"gini": Gini, "entropy": Entropy}[criterion](1, n_classes)
    random, trees = np.random.RandomState(training.seed), []
    for seed in random.randint(_MAX_INT32, size=count):
        random.seed(seed)
        splitter = RandomSplitter(impurity, math.isqrt(n_features), leaf, 0.0, random, None)
        trees.append(Tree(n_features, n_classes, 1))
        builder = DepthFirstTreeBuilder(splitter, 2 * leaf, leaf, 0.0, _MAX_INT32, 0.0)
        builder.build(trees[-1], x, y, weights, None)
    return trees


def _in_single_precision(x: Array) -> Array:
    with np.errstate(over="ignore"):
        rows = np.asarray(x, np.float32)
    if not np.isfinite(rows).all():
        raise ValueError("a feature is undefined, or too large for single precision")
    return rows
