"""Classifiers. Each maps a Training and its parameters to a Model."""

from . import ensembles, knn, linear, network, svm, trees
from .base import Model, Training, fit

__all__ = ["Model", "Training", "ensembles", "fit", "knn", "linear", "network", "svm", "trees"]
