"""The sampling rate that a column of times states."""

import re
import warnings
from collections.abc import Callable

import numpy as np

from ...arrays import Array
from ...errors import InputError

TIME_NAME = re.compile(
    r"(t|times?|time_?stamps?|date_?time|elapsed|secs?|seconds|ms|zeit)([\W_].*)?|second", re.I
)
_SECONDS = {
    "s": 1,
    "sec": 1,
    "secs": 1,
    "seconds": 1,
    "ms": 1e-3,
    "msec": 1e-3,
    "us": 1e-6,
    "µs": 1e-6,
}
# With no unit given, a slower clock may as well count milliseconds or samples.
_LEAST_UNSTATED_HZ = 10


def seconds_in(unit: str | None) -> float | None:
    return _SECONDS.get((unit or "").lower())


def is_evenly_rising(values: Array) -> bool:
    steps = np.diff(values)
    return len(steps) >= 8 and bool(
        (steps > 0).all() and (np.abs(steps / np.median(steps) - 1) < 0.5).mean() > 0.98
    )


def clock_times(cells: list[str]) -> Array | None:
    """Seconds, from dates or times of day; None if the cells are neither."""
    if not all(re.search(r"\d:\d\d", cell) for cell in cells[:20]):
        return None
    if all(re.fullmatch(r"(\d+:){1,2}\d\d[.,]\d+", cell) for cell in cells):
        # pandas would take the minutes of 0:01.5 for hours.
        fields = (cell.replace(",", ".").split(":")[::-1] for cell in cells)
        return np.array([sum(float(f) * 60**i for i, f in enumerate(own)) for own in fields])
    import pandas as pd

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        moments = pd.to_datetime(
            [c.replace(",", ".") for c in cells], errors="coerce", format="mixed", utc=True
        )
    return np.asarray((moments - moments[0]).total_seconds())


def rate_of(times: Array, unit: float | None, place: Callable[[int], str]) -> float | None:
    """The simplest rate that fits `times` as rounded, or None if their unit is unclear."""
    n = len(times)
    if n < 2:
        return None
    steps = np.diff(times)
    step = np.nanmean(steps[np.abs(steps - np.nanmedian(steps)) <= np.abs(np.nanmedian(steps))])
    if len(uneven := np.flatnonzero(~(np.abs(steps - step) < 0.75 * step))):
        row = uneven[0] + 1
        raise InputError(
            f"{place(row)}: time goes from {times[row - 1]:g} to {times[row]:g}, where its usual "
            f"step is {step:g}.",
            "Split the file at a gap, or remove the time column and give {fs}.",
        )
    slope, offset = np.polyfit(np.arange(n), times - times[0], 1)
    fs = 1 / (slope * (unit or 1))
    if unit is None and fs < _LEAST_UNSTATED_HZ:
        return None
    rounding = np.abs(times - times[0] - offset - slope * np.arange(n)).max()
    doubt = fs * (rounding / (slope * n) + 1e-7)
    return next(
        round(float(fs), digits) for digits in range(12) if abs(round(fs, digits) - fs) <= doubt
    )
