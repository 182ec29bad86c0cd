"""Decompositions. Each maps signals × time, the rate and its parameters to named modes.

Every feature family runs on any decomposition's modes, and one figure draws them all.
"""

from . import base, fourier, intrinsic, wavelets  # noqa: F401
from .base import FEATURES, ONLY, Mode, decompose, shared_value, used_by
from .fourier import (
    EWT_LONGEST,
    EWT_PARAMS,
    EWT_SHORTEST,
    FOURIER_PARAMS,
    empirical_wavelets,
    fourier_bands,
)
from .wavelets import discrete_wavelets, dual_tree_wavelets

__all__ = [
    "EWT_LONGEST",
    "EWT_PARAMS",
    "EWT_SHORTEST",
    "FEATURES",
    "FOURIER_PARAMS",
    "ONLY",
    "Mode",
    "decompose",
    "discrete_wavelets",
    "dual_tree_wavelets",
    "empirical_wavelets",
    "fourier_bands",
    "shared_value",
    "used_by",
]
