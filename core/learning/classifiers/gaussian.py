"""Classifiers that fit a Gaussian to each class, and apply Bayes' rule.

Class weights change only the priors, since all the rows of a class have the same weight.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from ...base.arrays import Array
from ...base.parts import Param, declare
from .base import FittedClassifier, Training
from .estimators import from_estimator

# A proportion of the variance. It keeps a class's density finite where its rows do not vary.
_MIN_VARIANCE = 1e-9


@declare(
    "classifier",
    "naive-bayes",
    "Naive Bayes",
    Param(
        "smoothing", _MIN_VARIANCE,
        "This proportion of the largest feature variance is added to each class's variances.",
        1e-12, 1.0, log=True, label="Variance smoothing",
    ),
)  # fmt: skip
def naive_bayes(training: Training, smoothing: float) -> FittedClassifier:
    """Treats the features as independent and normally distributed within each class.

    P(class k | x) ∝ prior(k) × Πⱼ N(xⱼ; mean of feature j in k, variance of feature j in k).
    """
    from sklearn.naive_bayes import GaussianNB

    return from_estimator(GaussianNB(var_smoothing=smoothing), training)


@declare(
    "classifier",
    "qda",
    "Quadratic discriminant",
    Param(
        "shrinkage", "auto",
        "How far each class's covariance is shrunk towards its diagonal: 0 is ordinary QDA, and 1 "
        "treats the features as independent. Auto uses the oracle approximating estimate.",
        0.0, 1.0, choices=("auto",),
    ),
)  # fmt: skip
def qda(training: Training, shrinkage: float | str) -> FittedClassifier:
    """Quadratic discriminant analysis: each class is a Gaussian with a covariance of its own.

    P(class k | x) ∝ prior(k) × N(x; μₖ, (1 − λ) Sₖ + λ diag(Sₖ)), with the class's mean μₖ and
    sample covariance Sₖ. scikit-learn's QDA refuses collinear features and small classes.
    """
    x, y, n_classes = training.x, training.y, training.n_classes
    variances = np.where(np.ptp(x, axis=0) > 0, x.var(axis=0), 1)
    gaussians = {
        label: _Gaussian.of(x[y == label], shrinkage, _MIN_VARIANCE * variances)
        for label in training.classes
    }
    sizes = np.bincount(y, training.weights, n_classes)

    def scores(rows: Array) -> Array:
        log_joint = np.full((len(rows), n_classes), -np.inf)
        for label, gaussian in gaussians.items():
            log_joint[:, label] = np.log(sizes[label]) + gaussian.log_density(rows)
        return scipy.special.softmax(log_joint, axis=1)

    return FittedClassifier(scores, is_probability=True)


@dataclass(frozen=True, eq=False)
class _Gaussian:
    """A Gaussian, held as the principal axes of its correlation matrix.

    There are no more axes than rows, so a wide table needs no features × features matrix.
    """

    mean: Array
    sd: Array
    # Axes × features, the variance along each axis, and that in every other direction.
    axes: Array
    variances: Array
    other_variance: float

    @classmethod
    def of(cls, x: Array, shrinkage: float | str, min_variances: Array) -> "_Gaussian":
        mean, degrees = x.mean(axis=0), max(len(x) - 1, 1)
        sd = np.sqrt(np.maximum(((x - mean) ** 2).sum(axis=0) / degrees, min_variances))
        _, singular_values, axes = np.linalg.svd((x - mean) / sd, full_matrices=False)
        eigenvalues = singular_values**2 / degrees
        if isinstance(shrinkage, str):
            shrinkage = _oracle_approximating_shrinkage(eigenvalues, *x.shape)
        shrinkage = max(shrinkage, _MIN_VARIANCE)
        return cls(mean, sd, axes, (1 - shrinkage) * eigenvalues + shrinkage, shrinkage)

    def log_density(self, x: Array) -> Array:
        """The log density of each row, up to a constant that all classes share."""
        z = (x - self.mean) / self.sd
        along = z @ self.axes.T
        distances = (along**2 / self.variances).sum(axis=1)
        distances += ((z - along @ self.axes) ** 2).sum(axis=1) / self.other_variance
        log_determinant = np.log(self.variances).sum() + 2 * np.log(self.sd).sum()
        log_determinant += (len(self.sd) - len(self.axes)) * np.log(self.other_variance)
        return -(distances + log_determinant) / 2


def _oracle_approximating_shrinkage(eigenvalues: Array, n_rows: int, n_features: int) -> float:
    """The estimate of Chen et al. 2010, as in scikit-learn's `oas`, from a matrix's eigenvalues.

    Ledoit and Wolf's estimate would be 0 for a class of two rows, which needs shrinking the most.
    """
    trace, sum_of_squares = eigenvalues.sum(), (eigenvalues**2).sum()
    excess = (n_rows + 1) * (sum_of_squares - trace**2 / n_features)
    return min(float((sum_of_squares + trace**2) / excess), 1.0) if excess > 0 else 1.0
