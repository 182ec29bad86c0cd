"""Classifiers. Each maps a Training and its parameters to a FittedClassifier."""

from . import (  # noqa: F401
    anfis,
    blend,
    cnn,
    ensembles,
    gaussian,
    gotman,
    knn,
    least_squares,
    linear,
    minirocket,
    network,
    svm,
    trees,
)
from .base import FittedClassifier, Training, fit

__all__ = ["FittedClassifier", "Training", "fit"]
