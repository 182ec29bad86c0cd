"""The classifier of the `recommended` preset: three unlike learners, none of them tuned."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy

from ...arrays import Array, mean_by, ratio
from ...parts import Param, declare
from .base import FittedClassifier, Training
from .linear import logistic
from .trees import extra_trees, learners_param

_RIDGE = 0.1
# Turns the ridge's fitted class indicators, about 0 to 1, into probabilities.
_SHARPNESS = 5.0
_VOTES = np.array([4, 2, 1]) / 7
# The exact kernel is cubic in the rows; beyond this many, landmarks stand in for them.
_MOST_EXACT_ROWS, _LANDMARKS = 4000, 1500
_ROWS_AT_ONCE = 2000


@declare(
    "classifier",
    "blend",
    "Blend",
    Param("locality", 1.5, "A higher value trusts only nearer rows.", 0.01, 20.0, log=True),
    learners_param(100),
)
def blend(training: Training, locality: float, learners: int) -> FittedClassifier:
    """Kernel ridge regression, extra trees and logistic regression vote, 4 to 2 to 1."""
    tamed = replace(training, x=_tame(training.x), _memo={})
    ridge = _kernel_ridge(tamed, locality)
    trees, line = extra_trees(tamed, learners, "gini", leaf=1), logistic(tamed, box=0.3)

    def scores(x: Array) -> Array:
        x = _tame(x)
        return np.tensordot(_VOTES, [ridge(x), trees.scores(x), line.scores(x)], axes=1)

    return FittedClassifier(scores, is_probability=True, converged=line.converged)


def _tame(x: Array) -> Array:
    """Leave ordinary standardised values alone, and pull extreme ones in."""
    return 2 * np.arcsinh(x / 2)


def _steadiness(training: Training) -> Array:
    """The share of each feature's variance that lies between recordings, not within them."""
    if training.recordings is None:
        return np.ones(training.x.shape[1])
    owners, means = mean_by(training.recordings, training.x)
    between = means[np.searchsorted(owners, training.recordings)].var(axis=0)
    return np.nan_to_num(ratio(between, training.x.var(axis=0))).clip(min=1e-6)


def _kernel_ridge(training: Training, locality: float) -> Callable[[Array], Array]:
    from sklearn.kernel_approximation import Nystroem
    from sklearn.kernel_ridge import KernelRidge
    from sklearn.linear_model import Ridge

    steadiness = _steadiness(training)
    stretch = steadiness / np.linalg.norm(steadiness)
    targets = np.eye(training.n_classes)[training.y] - 1 / training.n_classes
    if len(targets) <= _MOST_EXACT_ROWS:
        ridge, lift = KernelRidge(alpha=_RIDGE, kernel="rbf", gamma=locality), np.asarray
    else:
        landmarks = Nystroem(gamma=locality, n_components=_LANDMARKS, random_state=training.seed)
        lift = landmarks.fit(training.x * stretch).transform
        ridge = Ridge(_RIDGE, fit_intercept=False, copy_X=False)
    ridge.fit(lift(training.x * stretch), targets, sample_weight=training.weights)

    def probabilities(x: Array) -> Array:
        blocks = (x[i : i + _ROWS_AT_ONCE] * stretch for i in range(0, len(x), _ROWS_AT_ONCE))
        fitted = np.vstack([ridge.predict(lift(block)) for block in blocks])
        return scipy.special.softmax(_SHARPNESS * fitted, axis=1)

    return probabilities
