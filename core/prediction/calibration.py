"""Turn a classifier's scores into probabilities that mean what they say."""

from dataclasses import dataclass

import numpy as np
import scipy

from ..arrays import Array

_FLOOR = 1e-3


@dataclass(frozen=True)
class Calibration:
    """softmax(slope × score + offset): Platt's scaling, for any number of classes."""

    slope: float
    offsets: tuple[float, ...]
    # Scores that are probabilities already are scaled as their logarithms.
    from_probabilities: bool

    def __call__(self, scores: Array) -> Array:
        logits = self.slope * _evidence(scores, self.from_probabilities) + self.offsets
        return scipy.special.softmax(logits, axis=1)


def calibrate(scores: Array, y: Array, is_probability: bool, balanced: bool) -> Calibration:
    """Fit to out-of-fold scores. With `balanced`, the classes count as equally common."""
    evidence, n_classes = _evidence(scores, is_probability), scores.shape[1]
    spread = float(evidence.std()) or 1.0
    sizes = np.bincount(y, minlength=n_classes)[y]
    # Platt's soft targets keep a perfectly separated training set from claiming certainty.
    doubt = 1 / (sizes[:, None] + 2)
    targets = np.where(np.eye(n_classes, dtype=bool)[y], 1 - doubt, doubt / (n_classes - 1))
    weights = 1 / sizes if balanced else np.ones(len(y))
    weights = weights[:, None] / weights.sum()

    def loss(w: Array) -> tuple[float, Array]:
        log_p = scipy.special.log_softmax(w[0] * evidence / spread + w[1:], axis=1)
        error = weights * (np.exp(log_p) - targets)
        gradient = np.append((error * evidence).sum() / spread, error.sum(axis=0))
        return -float((weights * targets * log_p).sum()), gradient

    start, bounds = np.append(1.0, np.zeros(n_classes)), [(0, None)] + [(None, None)] * n_classes
    w = scipy.optimize.minimize(loss, start, jac=True, bounds=bounds).x
    return Calibration(float(w[0] / spread), tuple(w[1:].tolist()), is_probability)


def _evidence(scores: Array, is_probability: bool) -> Array:
    return np.log(scores + _FLOOR) if is_probability else scores
