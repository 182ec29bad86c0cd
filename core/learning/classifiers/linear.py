"""Linear classifiers, and the guess that every method must beat."""

from dataclasses import replace

import numpy as np

from ...parts import Param, declare
from .base import FittedClassifier, Training, from_estimator, guess


@declare(
    "classifier",
    "logistic",
    "Logistic regression",
    Param("box", 1.0, "A higher value regularises less.", 1e-4, 1e4, log=True, label="Penalty C"),
)
def logistic(training: Training, box: float) -> FittedClassifier:
    """Class probabilities from a weighted sum of the features."""
    from sklearn.linear_model import LogisticRegression

    # scikit-learn 1.10 renames the penalty, and chooses a solver by the data unless one is named.
    model = LogisticRegression(solver="lbfgs", max_iter=2000)
    penalty = {"alpha": 1 / box} if "alpha" in model.get_params() else {"C": box}
    return from_estimator(model.set_params(**penalty), training)


@declare(
    "classifier",
    "lda",
    "Shrinkage LDA",
    Param(
        "shrinkage", "auto", "How far to distrust the covariance; auto is Ledoit-Wolf.",
        0.0, 1.0, choices=("auto",),
    ),
)  # fmt: skip
def lda(training: Training, shrinkage: float | str) -> FittedClassifier:
    """Linear discriminant analysis, steadied for many features and few rows."""
    return discriminant(training, solver="lsqr", shrinkage=shrinkage)


@declare("classifier", "chance", "Chance")
def chance(training: Training) -> FittedClassifier:
    """Ignores the signal and answers the commonest class."""
    return guess(training)


def discriminant(training: Training, **options: object) -> FittedClassifier:
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

    sizes = np.bincount(training.y, training.weights)[np.unique(training.y)]
    estimator = LinearDiscriminantAnalysis(priors=sizes / sizes.sum(), **options)
    return from_estimator(estimator, replace(training, class_weights=None))
