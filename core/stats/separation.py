"""How well each feature separates the classes. For display only."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..base.arrays import Array, centred, ratio
from ..base.text import fixed, p_value
from ..data.info import DatasetInfo
from ..evaluation.result import Result
from ..features.table import FeatureTable
from ..learning import statistics
from ..learning.prepare import Prepared, prepare
from ..method import Method

_ROWS_RANKED = 3000


@dataclass(frozen=True, eq=False)
class Separation:
    """A rank test of each feature between the classes. Each array has one entry for each column.

    Attributes:
        corrected: The p-values after Holm's correction for the number of features.
        kept: Whether the method's feature selection keeps the feature when fitted on all rows.
        classes: The indices of the classes that are compared.
    """

    columns: tuple[str, ...]
    test: statistics.RankTest
    corrected: Array
    kept: Array
    classes: tuple[int, ...]

    @property
    def two_classes(self) -> bool:
        return len(self.classes) == 2

    @property
    def effect_title(self) -> str:
        return "Rank-biserial r" if self.two_classes else "Effect size ε²"

    @property
    def n_different(self) -> int:
        return int((self.corrected < 0.05).sum())

    @property
    def strongest(self) -> str:
        return self.columns[self.order[0]]

    @property
    def order(self) -> Array:
        """The indices of the columns, from the largest effect size to the smallest."""
        return np.argsort(-np.nan_to_num(np.abs(self.test.effect)), kind="stable")

    def meaning(self, info: DatasetInfo) -> str:
        """A sentence on how to read the test statistic, which names the classes."""
        if not self.two_classes:
            return "A larger H means that the classes differ more. It has no direction."
        negative, positive = (info.class_titles[index] for index in self.classes)
        return f"z is positive if values tend to be larger in {positive} than in {negative}."

    def rows(self, result: Result | None) -> list[dict[str, object]]:
        """One row for each feature. With a `result`, it says how many folds selected each."""
        counts = Counter(name for fold in result.folds for name in fold.kept) if result else None
        return [
            {
                "Feature": self.columns[i],
                "z" if self.two_classes else "H": fixed(self.test.statistic[i], 2),
                "p": p_value(self.test.p[i]),
                "Holm-corrected p": p_value(self.corrected[i]),
                "Selected": bool(self.kept[i]),
                self.effect_title: fixed(self.test.effect[i], 3),
                "Selected in (% of folds)": round(100 * counts[self.columns[i]] / len(result.folds))
                if result and counts is not None
                else None,
            }
            for i in self.order
        ]


def separation(
    table: FeatureTable, y: Array, method: Method, groups: Array | None = None, by_row: bool = False
) -> Separation:
    """Wilcoxon's (1945) rank-sum test of each feature, or Kruskal-Wallis for over two classes.

    The rows of a group are not independent, so each group contributes one median for each of its
    classes. Effect sizes are computed on all rows. They are the rank-biserial correlation
    r = 2 U / (n₁ n₂) − 1, or ε² = H / (n − 1).

    Args:
        table: The features, of shape (rows, columns).
        y: Each row's class.
        method: The method whose feature selection is reported.
        groups: Each recording's group. By default each recording is a separate group.
        by_row: Treat every row as independent, as many papers do. This makes p too small.
    """
    classes = tuple(np.unique(y).tolist())
    two = len(classes) == 2

    def rank_test(x: Array, y: Array) -> statistics.RankTest:
        return statistics.rank_sum(x, y == y.max()) if two else statistics.kruskal_wallis(x, y)

    test = rank_test(table.values, y)
    if not by_row:
        row_groups = table.recording if groups is None else groups[table.recording]
        medians = pd.DataFrame(table.values).groupby([row_groups, y]).median()
        by_group = rank_test(medians.to_numpy(), medians.index.get_level_values(1).to_numpy())
        test = replace(by_group, effect=test.effect)
    kept = np.isin(np.arange(len(table.columns)), selected_on_all(table, y, method).columns)
    return Separation(table.columns, test, statistics.holm(test.p), kept, classes)


def most_discriminative_columns(table: FeatureTable, y: Array) -> list[str]:
    """All columns, in an order that favours discriminative and non-redundant ones.

    Each next column maximises H (1 − ρ²), where H is its Kruskal-Wallis statistic and ρ is its
    strongest rank correlation with an earlier column.
    """
    rows = slice(None, None, len(y) // _ROWS_RANKED + 1)
    values = table.values[rows]
    strength = np.nan_to_num(statistics.kruskal_wallis(values, y[rows]).statistic) + 1e-9
    ranks = centred(np.argsort(np.argsort(values.T, kind="stable")).astype(float))
    ranks = np.nan_to_num(ratio(ranks, np.linalg.norm(ranks, axis=1, keepdims=True)))
    novelty, order = np.ones(len(strength)), []
    for _ in strength:
        order.append(best := int((strength * novelty).argmax()))
        novelty = np.minimum(novelty, 1 - (ranks @ ranks[best]).clip(-1, 1) ** 2)
        novelty[best] = -1
    return [table.columns[i] for i in order]


def selected_on_all(table: FeatureTable, y: Array, method: Method) -> Prepared:
    """The method's imputation and feature selection, fitted to all the rows."""
    selecting = method.untuned().with_parts(outliers="none", reduction="none")
    return prepare(table.values, y, selecting, table.recording)
