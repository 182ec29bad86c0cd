"""What is learnt from the training rows before the classifier: impute, select, fence, scale."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import Notice
from ..method import Method, Part
from ..parts import lookup
from .steps import FittedStep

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
    reduction: FittedStep | None = None
    n_imputed: int = 0
    n_dropped: int = 0
    warnings: tuple[str, ...] = ()

    def transform(self, x: Array) -> Array:
        if len(x.shape) > 2:
            # Raw segments go to the classifier as they are.
            return x
        x = x[:, self.columns]
        x = (np.where(np.isnan(x), self.medians, x) - self.centre) / self.scale
        return self.reduction.transform(x) if self.reduction else x


def prepare(
    x: Array, y: Array, method: Method, groups: Array | None = None, seed: int = 0
) -> Prepared:
    """Without `groups`, each row is its own."""
    if method.takes_signals:
        nothing = np.arange(0)
        return Prepared(nothing, np.arange(len(y)), nothing, nothing, nothing)
    groups = np.arange(len(y)) if groups is None else groups
    missing = np.isnan(x)
    usable = np.flatnonzero(_varies(x))
    x = x[:, usable]
    medians = np.nanmedian(x, axis=0) if missing[:, usable].any() else np.median(x, axis=0)
    x = np.where(np.isnan(x), medians, x)
    chosen, warnings = _select(x, y, method.selection, groups, seed)
    rows, fence_warnings = _inside_fences(x[:, chosen], y, method.outliers)
    # Fences can leave a column constant.
    chosen = chosen[_varies(x[np.ix_(rows, chosen)])]
    x = x[np.ix_(rows, chosen)]
    centre, scale, reduction = np.zeros(len(chosen)), np.ones(len(chosen)), None
    if len(chosen):
        reduction = lookup("reduction", method.reduction.name).function(**method.reduction.params)
        if reduction or standardises(method):
            # By n − 1, as in MATLAB, where scikit-learn's scaler divides by n.
            centre, scale = x.mean(axis=0), x.std(axis=0, ddof=1)
        if reduction:
            reduction.fit((x - centre) / scale, y[rows], groups=groups[rows], seed=seed)
    return Prepared(
        columns=usable[chosen],
        rows=rows,
        medians=medians[chosen],
        centre=centre,
        scale=scale,
        reduction=reduction,
        n_imputed=int(missing[:, usable].sum()),
        n_dropped=missing.shape[1] - len(usable),
        warnings=(*warnings, *fence_warnings),
    )


def standardises(method: Method) -> bool:
    default = lookup("classifier", method.classifier.name).standardise
    return bool(method.classifier.params.get("standardise", default))


def _varies(x: Array) -> Array:
    low, high = np.fmin.reduce(x, axis=0), np.fmax.reduce(x, axis=0)
    return high - low > _ROUND_OFF * np.maximum(np.abs(low), np.abs(high))


def _select(
    x: Array, y: Array, rule: Part, groups: Array, seed: int
) -> tuple[Array, tuple[str, ...]]:
    if not x.shape[1]:
        return np.arange(0), ()
    selector = lookup("selection", rule.name).function(**rule.params)
    selector.fit(x, y, groups=groups, seed=seed)
    words = "No feature passed selection, so the best one was kept. Loosen the rule to keep more."
    notice = Notice(words, kind="empty-selection", level="warning")
    return np.flatnonzero(selector.support_), (notice,) if selector.none_passed_ else ()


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
