"""What is learnt from the training rows before the classifier: impute, select, fence, scale."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import Notice
from ..method import Method, Part
from ..parts import lookup

# A column that varies by less than this share of its size holds only round-off.
_ROUND_OFF = 1e-12


@dataclass(frozen=True, eq=False)
class Prepared:
    """Which columns and training rows are kept, and how any row is mapped for the classifier."""

    columns: Array
    rows: Array
    medians: Array
    centre: Array
    scale: Array
    projection: Array | None
    n_imputed: int
    n_dropped: int
    warnings: tuple[str, ...]

    def transform(self, x: Array) -> Array:
        x = x[:, self.columns]
        x = (np.where(np.isnan(x), self.medians, x) - self.centre) / self.scale
        return x if self.projection is None else x @ self.projection


def prepare(x: Array, y: Array, method: Method) -> Prepared:
    missing = np.isnan(x)
    usable = np.flatnonzero(_varies(x))
    x = x[:, usable]
    medians = np.nanmedian(x, axis=0) if missing[:, usable].any() else np.median(x, axis=0)
    x = np.where(np.isnan(x), medians, x)
    chosen, warnings = _select(x, y, method.selection)
    rows, fence_warnings = _inside_fences(x[:, chosen], y, method.outliers)
    # Fences can leave a column constant.
    chosen = chosen[_varies(x[np.ix_(rows, chosen)])]
    x = x[np.ix_(rows, chosen)]
    reduction = lookup("reduction", method.reduction.name)
    centre, scale, projection = np.zeros(len(chosen)), np.ones(len(chosen)), None
    if len(chosen) and (standardises(method) or reduction.name != "none"):
        centre, scale = x.mean(axis=0), x.std(axis=0, ddof=1)
        projection = reduction.function((x - centre) / scale, **method.reduction.params)
    return Prepared(
        usable[chosen],
        rows,
        medians[chosen],
        centre,
        scale,
        projection,
        int(missing[:, usable].sum()),
        missing.shape[1] - len(usable),
        (*warnings, *fence_warnings),
    )


def standardises(method: Method) -> bool:
    default = lookup("classifier", method.classifier.name).standardise
    return bool(method.classifier.params.get("standardise", default))


def _varies(x: Array) -> Array:
    low, high = np.fmin.reduce(x, axis=0), np.fmax.reduce(x, axis=0)
    return high - low > _ROUND_OFF * np.maximum(np.abs(low), np.abs(high))


def _select(x: Array, y: Array, rule: Part) -> tuple[Array, tuple[str, ...]]:
    if not x.shape[1]:
        return np.arange(0), ()
    kept, p = lookup("selection", rule.name).function(x, y, **rule.params)
    if kept.any():
        return np.flatnonzero(kept), ()
    return np.array([p.argmin()]), (
        Notice(
            "No feature passed selection, so the best one was kept. Loosen the rule to keep more.",
            kind="empty-selection",
            level="warning",
        ),
    )


def _inside_fences(x: Array, y: Array, rule: Part) -> tuple[Array, tuple[str, ...]]:
    if not x.shape[1]:
        return np.arange(len(x)), ()
    inside = ~lookup("outliers", rule.name).function(x, y, **rule.params).any(axis=1)
    emptied = ~np.isin(y, y[inside])
    warning = Notice(
        "The fences would empty a class, so its rows were all kept. Raise k.",
        kind="emptied-class",
        level="warning",
    )
    return np.flatnonzero(inside | emptied), (warning,) if emptied.any() else ()
