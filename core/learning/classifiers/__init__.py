"""Classifiers. Each maps a Training and its parameters to a FittedClassifier."""

from . import blend, ensembles, knn, linear, minirocket, network, svm, trees
from .base import FittedClassifier, Training, fit

__all__ = [
    "FittedClassifier",
    "Training",
    "blend",
    "ensembles",
    "fit",
    "knn",
    "linear",
    "minirocket",
    "network",
    "svm",
    "trees",
]
