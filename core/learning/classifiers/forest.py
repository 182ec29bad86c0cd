"""A scikit-learn ensemble of trees as plain arrays, so that a saved model need not refit it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy

from ...base.arrays import Array
from .base import FittedClassifier
from .saved import damaged, saved_array, saved_indices

_PATHS_AT_ONCE = 50_000


def forest_arrays(trees: Sequence[Any], classes: Array, n_classes: int) -> dict[str, Array]:
    """The trees' splits are numbered from 0, and their distinct leaves follow."""
    starts = np.cumsum([0, *(tree.node_count for tree in trees)])[:-1]

    def joined(name: str) -> Array:
        return np.concatenate([getattr(tree, name) for tree in trees])

    is_split = joined("children_left") >= 0
    votes, leaves = np.unique(joined("value")[~is_split, 0], axis=0, return_inverse=True)
    number = np.cumsum(is_split) - 1
    number[~is_split] = is_split.sum() + leaves.ravel()
    offsets = np.repeat(starts, [tree.node_count for tree in trees])
    children = np.column_stack([joined("children_left"), joined("children_right")])
    probabilities = np.zeros((len(votes), n_classes))
    probabilities[:, classes] = votes / votes.sum(axis=1, keepdims=True)
    return {
        "roots": number[starts],
        "columns": joined("feature")[is_split],
        # Trees compare in single precision, so the file needs no more digits than that.
        "cuts": _rounded_down(joined("threshold")[is_split]),
        "children": number[(children + offsets[:, None])[is_split]],
        "shares": probabilities,
    }


def restore_forest(
    weights: dict[str, Array], tree_weights: Array | None = None
) -> FittedClassifier:
    """It scores by the mean of the trees' probabilities, weighted if `tree_weights` are given."""
    probabilities, n_splits = (
        saved_array(weights, "shares", None, None),
        len(weights.get("cuts", ())),
    )
    roots = saved_indices(weights, "roots", n_splits + len(probabilities), None)
    if not n_splits:
        constant = np.average(probabilities[roots], 0, tree_weights)
        return FittedClassifier(lambda x: np.tile(constant, (len(x), 1)), True)
    cuts, columns = (
        saved_array(weights, "cuts", None),
        saved_indices(weights, "columns", 2**31, n_splits),
    )
    children = saved_indices(weights, "children", n_splits + len(probabilities), n_splits, 2)
    if (children <= np.arange(n_splits)[:, None]).any():
        raise damaged("a tree contains a cycle")

    def votes(x: Array) -> Array:
        nodes, rows = np.repeat(roots, len(x)), np.tile(np.arange(len(x)), len(roots))
        active = np.flatnonzero(nodes < n_splits)
        while len(active):
            at = nodes[active]
            goes_right = x[rows[active], columns[at]] > cuts[at]
            nodes[active] = at = children[at, goes_right.view(np.int8)]
            active = active[at < n_splits]
        by_tree = probabilities[nodes - n_splits].reshape(len(roots), len(x), -1)
        return np.average(by_tree, 0, tree_weights)

    def scores(x: Array) -> Array:
        x, step = x.astype(np.float32), _PATHS_AT_ONCE // len(roots) + 1
        return np.vstack([votes(x[start : start + step]) for start in range(0, len(x), step)])

    return FittedClassifier(scores, is_probability=True, weights=weights)


def boosting_arrays(boosting: Any, n_classes: int) -> dict[str, Array]:
    """AdaBoost's trees, each of whose leaves votes for one class, and the weights of the votes."""
    trees = [estimator.tree_ for estimator in boosting.estimators_]
    arrays = forest_arrays(trees, boosting.classes_, n_classes)
    return arrays | {
        "shares": np.eye(n_classes)[arrays["shares"].argmax(axis=1)],
        "tree_weights": boosting.estimator_weights_[: len(trees)],
        "classes": boosting.classes_,
    }


def restore_boosting(weights: dict[str, Array]) -> FittedClassifier:
    """With K classes, SAMME's probabilities are the softmax of K / (K − 1)² times the votes."""
    tree_weights = saved_array(weights, "tree_weights", len(saved_array(weights, "roots", None)))
    classes = saved_indices(
        weights, "classes", saved_array(weights, "shares", None, None).shape[1], None
    )
    if len(classes) < 2 or tree_weights.sum() <= 0:
        raise damaged("boosting needs two classes, and trees with positive weights")
    votes = restore_forest(weights, tree_weights).scores
    sharpness = len(classes) / (len(classes) - 1) ** 2

    def scores(x: Array) -> Array:
        probabilities = votes(x)
        probabilities[:, classes] = scipy.special.softmax(
            sharpness * probabilities[:, classes], axis=1
        )
        return probabilities

    return FittedClassifier(scores, is_probability=True, weights=weights)


def _rounded_down(cuts: Array) -> Array:
    near = cuts.astype(np.float32)
    return np.where(near > cuts, np.nextafter(near, np.float32(-np.inf)), near).astype(float)
