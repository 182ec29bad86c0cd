"""Everything that learns from labelled rows. Importing this package registers its parts."""

from . import aggregation, classifiers, outliers, reduction, selection

__all__ = ["aggregation", "classifiers", "outliers", "reduction", "selection"]
