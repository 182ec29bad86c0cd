"""Rules that choose features. Each gives a mask of the columns to keep, and every column's p."""

import numpy as np

from ..arrays import Array
from ..parts import Param, declare
from . import statistics

_KEEP = (
    Param("keep", "p", "Keep by p-value, by count, or by share.", choices=("p", "top", "share")),
    Param("p", 0.05, "Features below this p are kept.", 1e-12, 1.0, log=True, label="p below"),
    Param("top", 10, "How many of the best features are kept.", 1, 5000, log=True),
    Param("share", 0.5, "What share of the features is kept.", 0.01, 1.0),
)


@declare("selection", "none", "Keep every feature")
def keep_all(x: Array, y: Array) -> tuple[Array, Array]:
    """No selection."""
    return np.ones(x.shape[1], bool), np.zeros(x.shape[1])


@declare("selection", "rank-sum", "Wilcoxon rank-sum", *_KEEP)
def by_rank_sum(x: Array, y: Array, **rule: float) -> tuple[Array, Array]:
    """Keeps features that differ between two classes; with more, between one and the rest."""
    classes = np.unique(y)
    sides = classes[-1:] if len(classes) == 2 else classes
    best = np.fmin.reduce([statistics.rank_sum(x, y == side).p for side in sides])
    return _kept(np.minimum(best * len(sides), 1), best, **rule)


@declare("selection", "kruskal-wallis", "Kruskal-Wallis", *_KEEP)
def by_kruskal_wallis(x: Array, y: Array, **rule: float) -> tuple[Array, Array]:
    """Keeps features that differ among any number of classes."""
    test = statistics.kruskal_wallis(x, y)
    return _kept(test.p, -test.statistic, **rule)


def _kept(values: Array, ranking: Array, keep: object, **rule: float) -> tuple[Array, Array]:
    values = np.nan_to_num(values, nan=1.0)
    if keep == "p":
        return values < rule["p"], values
    count = int(rule["top"]) if keep == "top" else max(round(rule["share"] * len(values)), 1)
    return np.argsort(np.argsort(ranking, kind="stable")) < count, values
