"""Classifiers. Each maps a Training and its parameters to a Model."""

from . import blend, ensembles, knn, linear, network, svm, trees
from .base import Model, Training, fit

__all__ = [
    "Model",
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
