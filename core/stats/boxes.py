"""The numbers that a box plot draws (Tukey 1977)."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..learning.outliers import fences, quartiles

# The usual distance of a box plot's fences from the quartiles, in IQRs.
USUAL_FENCES = 1.5


@dataclass(frozen=True, eq=False)
class Box:
    """One box plot. Its numbers are NaN if there are no values.

    Attributes:
        whiskers: The lowest and the highest observation inside the fences. A whisker has no length
            if the observation lies within the box.
        fences: The limits beyond which a value is an outlier. They are not observations.
        outliers: The indices of the values beyond the fences.
    """

    q1: float
    median: float
    q3: float
    whiskers: tuple[float, float]
    fences: tuple[float, float]
    outliers: Array


def box_of(values: Array, k: float = USUAL_FENCES, kept: Array | None = None) -> Box:
    """The box plot of `values`, with fences at Q1 − k·IQR and Q3 + k·IQR. NaN values are omitted.

    With the mask `kept`, the box describes only those values, but the fences are still those of
    all the values. So it shows what remains after outliers are removed.
    """
    low, high = map(float, fences(values, k))
    shown = values if kept is None else np.where(kept, values, np.nan)
    q1, median, q3 = map(float, quartiles(shown))
    inside = shown[(shown >= low) & (shown <= high)]
    whiskers = float(inside.min(initial=q1)), float(inside.max(initial=q3))
    outliers = np.flatnonzero((shown < low) | (shown > high))
    return Box(q1, median, q3, whiskers, (low, high), outliers)
