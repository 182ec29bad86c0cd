"""Estimate each channel's background as a low quantile of each feature over time, without labels.

Each part takes segments × channels × features in time order, and the duration of a segment in
seconds. It returns the values to subtract.
"""

import numpy as np
import scipy

from ..base.arrays import Array, nan_quantiles
from ..base.parts import Param, declare

# A moving quantile is recomputed this many times within the length of its window.
_STEPS_A_SPAN = 20
# A rise of the background is taken for a seizure if it lasts under this many windows, and if some
# feature rises by this much, which in ln power is a doubling of the amplitude.
SPANS_OF_A_SEIZURE, _SEIZURE_RISE = 4, np.log(4)
# If this proportion of the channels rises so, the smaller rises of the others belong to it.
_WIDESPREAD = 0.25
_QUANTILE = Param("quantile", 0.2, "A low quantile is hardly affected by a seizure.", 0.0, 0.5)
_MINUTES = Param(
    "minutes",
    10.0,
    "The time over which the quantile is taken.",
    1.0,
    1440.0,
    log=True,
    label="Window (min)",
)


@declare("background", "none", "None")
def nothing(values: Array, seconds: float) -> Array:
    """No background is subtracted."""
    return np.zeros_like(values[0])


@declare("background", "recording", "The whole recording", _QUANTILE)
def steady(values: Array, seconds: float, quantile: float) -> Array:
    """Subtracts from each feature its low quantile in that channel, over the whole recording."""
    return nan_quantiles(values, [quantile], axis=0)[0]


@declare("background", "running", "Surrounding minutes", _QUANTILE, _MINUTES)
def running(values: Array, seconds: float, quantile: float, minutes: float) -> Array:
    """Subtracts a low quantile over the surrounding minutes, which tracks changes such as sleep."""
    span, step = _span_and_step(seconds, minutes)
    background = np.empty_like(values)
    for start in range(0, len(values), step):
        first = max(min(start + (step - span) // 2, len(values) - span), 0)
        background[start : start + step] = steady(values[first : first + span], seconds, quantile)
    return background


@declare("background", "robust", "Surrounding minutes, robust", _QUANTILE, _MINUTES)
def robust(values: Array, seconds: float, quantile: float, minutes: float) -> Array:
    """Subtracts a low quantile over the surrounding minutes, but does not follow a long seizure.

    Where the quantile is raised for less than four times those minutes, the level on either side
    of the rise is used. The caller starts anew at each change of gain.
    """
    local = running(values, seconds, quantile, minutes)
    width = min(SPANS_OF_A_SEIZURE * _span_and_step(seconds, minutes)[0], len(values))
    around = _opened(np.where(np.isnan(local), np.inf, local), width)
    is_raised = (local - around > _SEIZURE_RISE).any(axis=-1, keepdims=True)
    is_raised |= is_raised.mean(axis=1, keepdims=True) >= _WIDESPREAD
    return np.where(is_raised & np.isfinite(around), around, local)


def _opened(levels: Array, width: int) -> Array:
    """The morphological opening, which removes each rise shorter than `width`, even at an end."""
    lowest = scipy.ndimage.minimum_filter1d(levels, width, axis=0, mode="constant", cval=-np.inf)
    return scipy.ndimage.maximum_filter1d(
        lowest, width, axis=0, mode="constant", cval=-np.inf, origin=width % 2 - 1
    )


@declare("background", "causal", "Preceding minutes", _QUANTILE, _MINUTES)
def causal(values: Array, seconds: float, quantile: float, minutes: float) -> Array:
    """Subtracts a low quantile over the preceding minutes only, as a real-time monitor must."""
    span, step = _span_and_step(seconds, minutes)
    background, start = np.empty_like(values), 0
    while start < len(values):
        stop = start + (step if start >= span else start // _STEPS_A_SPAN + 1)
        background[start:stop] = steady(
            values[max(start + 1 - span, 0) : start + 1], seconds, quantile
        )
        start = stop
    return background


def _span_and_step(seconds: float, minutes: float) -> tuple[int, int]:
    span = max(round(60 * minutes / seconds), 2)
    return span, max(span // _STEPS_A_SPAN, 1)
