"""Classifiers. Each maps a Training and its parameters to a FittedClassifier."""

from . import blend, ensembles, knn, linear, network, svm, trees
from .base import FittedClassifier, Training, fit

__all__ = [
    "FittedClassifier",
    "Training",
    "blend",
    "ensembles",
    "fit",
    "knn",
    "linear",
    "network",
    "svm",
    "trees",
]
