"""Feature selection. Each part returns a `Selector`, built on a way to score the columns."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import scipy

from ..base.arrays import Array
from ..base.parts import Param, When, declare
from . import nca, statistics
from .splits import at_most

_KEEP = (
    Param(
        "keep", "p", "Keep features by p-value (p), by number (top) or by proportion (share).",
        choices=("p", "top", "share"), label="Criterion",
    ),
    Param(
        "p", 0.05, "Features with a p-value below this are kept.", 1e-12, 1.0, log=True,
        label="p-value threshold", when=When("features are kept by p-value", "keep", ("p",)),
    ),
    Param(
        "top", 10, "The number of top-ranked features that are kept.", 1, 5000, log=True,
        label="Features kept", when=When("features are kept by number", "keep", ("top",)),
    ),
    Param(
        "share", 0.5, "The proportion of the features that is kept.", 0.01, 1.0,
        label="Proportion kept", when=When("features are kept by proportion", "keep", ("share",)),
    ),
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Ranking:
    # Higher is better, on any scale. NaN is worst.
    scores: Array
    p: Array | None = None


@dataclass(eq=False)
class Selector:
    """Keeps the columns that `rank(x, y, groups, seed)` puts first, or that have a low p-value.

    If no column passes, the best one is kept.
    """

    rank: Callable[[Array, Array, Array, int], Ranking]
    keep: str = "share"
    p: float = 1.0
    top: int = 1
    share: float = 1.0

    def fit(self, x: Array, y: Array, *, groups: Array, seed: int) -> Self:
        ranking = self.rank(x, y, groups, seed)
        order = np.argsort(-ranking.scores, kind="stable")
        p = None if ranking.p is None else np.nan_to_num(ranking.p, nan=1.0)
        if self.keep == "p" and p is not None:
            self.support_ = p < self.p
        else:
            count = self.top if self.keep == "top" else max(round(self.share * len(order)), 1)
            self.support_ = np.argsort(order) < count
        self.scores_, self.none_passed_ = ranking.scores, not self.support_.any()
        if self.none_passed_:
            self.support_[order[0] if p is None else p.argmin()] = True
        return self

    def transform(self, x: Array) -> Array:
        return x[:, self.support_]

    @property
    def weights(self) -> dict[str, Array]:
        return {"scores": self.scores_, "kept": self.support_.astype(int)}


def _restore(weights: dict[str, Array]) -> Selector:
    selector = keep_all()
    selector.scores_, selector.support_ = weights["scores"], weights["kept"] > 0
    selector.none_passed_ = False
    return selector


@declare("selection", "none", "Keep every feature")
def keep_all() -> Selector:
    """No selection."""
    return Selector(lambda x, *_: Ranking(np.zeros(x.shape[1])))


@declare("selection", "rank-sum", "Wilcoxon rank-sum", *_KEEP)
def by_rank_sum(**rule: Any) -> Selector:
    """Keeps features that differ between two classes, or between one class and the rest.

    See `statistics.rank_sum`. With K > 2 classes, p = min(1, K × the smallest one-against-rest p).
    """

    def rank(x: Array, y: Array, groups: Array, seed: int) -> Ranking:
        classes = np.unique(y)
        sides = classes[-1:] if len(classes) == 2 else classes
        tests = [statistics.rank_sum(x, y == side) for side in sides]
        p = np.fmin.reduce([test.p for test in tests])
        # By |z|, since p underflows to 0 beyond about 38.
        z = np.fmax.reduce([np.abs(test.statistic) for test in tests])
        return Ranking(z, np.minimum(p * len(sides), 1))

    return Selector(rank, **rule)


@declare("selection", "kruskal-wallis", "Kruskal-Wallis", *_KEEP)
def by_kruskal_wallis(**rule: Any) -> Selector:
    """Keeps features whose distributions differ among any number of classes.

    See `statistics.kruskal_wallis`.
    """

    def rank(x: Array, y: Array, groups: Array, seed: int) -> Ranking:
        test = statistics.kruskal_wallis(x, y)
        return Ranking(test.statistic, test.p)

    return Selector(rank, **rule)


@declare("selection", "t-test", "Student's t-test", *_KEEP)
def by_t_test(**rule: Any) -> Selector:
    """Keeps features whose means differ between classes. With more than two, this is one-way ANOVA.

    For n rows in K classes, F = (between-class sum of squares / (K − 1)) / (within-class sum of
    squares / (n − K)). With two classes, F is the square of Student's t.
    """

    def rank(x: Array, y: Array, groups: Array, seed: int) -> Ranking:
        classes = np.unique(y)
        if not 1 < len(classes) < len(y):
            return Ranking(np.zeros(x.shape[1]), np.ones(x.shape[1]))
        test = scipy.stats.f_oneway(*(x[y == label] for label in classes))
        return Ranking(test.statistic, test.pvalue)

    return Selector(rank, **rule)


@declare(
    "selection",
    "nca",
    "Neighbourhood components",
    replace(_KEEP[2], default=7, when=None),
    Param(
        "penalty", "auto", "The ridge penalty on the weights. Auto is 1/n for n rows.",
        1e-6, 1.0, choices=("auto",), log=True, label="Ridge penalty",
    ),
    Param(
        "rows", 500, "Larger training sets are subsampled to this many rows.", 20, 4000, log=True,
        label="Maximum rows",
    ),
    restore=_restore, cost=10,
)  # fmt: skip
def by_neighbourhoods(top: int, penalty: float | str, rows: int) -> Selector:
    """Keeps the features that best serve a nearest-neighbour classifier (Yang et al. 2012)."""

    def rank(x: Array, y: Array, groups: Array, seed: int) -> Ranking:
        taken = at_most(y, rows, seed)
        ridge = 1 / len(taken) if isinstance(penalty, str) else penalty
        return Ranking(nca.feature_scores(x[taken], y[taken], groups[taken], ridge))

    return Selector(rank, keep="top", top=top)
