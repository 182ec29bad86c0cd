"""Everything that learns from labelled rows. Importing this package registers its parts."""

from . import classifiers, outliers, reduction, selection

__all__ = ["classifiers", "outliers", "reduction", "selection"]
