"""Out-of-fold scores, and the curves and intervals drawn from them."""

from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Array, ratio
from .metrics import confusion_matrix, from_confusion

_DRAWS = 1000
_GRID = np.linspace(0, 1, 201)


@dataclass(frozen=True, eq=False)
class Predictions:
    """One entry for each thing scored in each repeat."""

    recording: Array
    y: Array
    scores: Array
    group: Array
    repeat: Array
    fold: Array

    def __len__(self) -> int:
        return len(self.y)

    def __getitem__(self, chosen: Array) -> "Predictions":
        return Predictions(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @property
    def n_classes(self) -> int:
        return self.scores.shape[1]

    @property
    def n_repeats(self) -> int:
        return len(np.unique(self.repeat))

    def verdicts(self, threshold: float | None = None, positive: int = -1) -> Array:
        """The highest score wins; or with a threshold, `positive` wins where it passes that."""
        if threshold is None:
            return self.scores.argmax(axis=1)
        others = self.scores.copy()
        others[:, positive] = -np.inf
        passes = self.scores[:, positive] > threshold
        return np.where(passes, positive % self.n_classes, others.argmax(axis=1))

    @property
    def correct(self) -> Array:
        return self.verdicts() == self.y

    def confusion(self, threshold: float | None = None, positive: int = -1) -> Array:
        """Counts, averaged over repeats."""
        counts = confusion_matrix(self.y, self.verdicts(threshold, positive), self.n_classes)
        return counts if self.n_repeats == 1 else counts / self.n_repeats

    def metrics(self, threshold: float | None = None, positive: int = -1) -> dict[str, float]:
        values = from_confusion(self.confusion(threshold, positive), positive)
        area = self._auc(np.ones((1, self.group.max() + 1)), positive)[0]
        return {**{name: float(value) for name, value in values.items()}, "auc": float(area)}

    def intervals(
        self, threshold: float | None = None, positive: int = -1
    ) -> dict[str, tuple[float, float]]:
        """95% intervals by a Bayesian bootstrap of whole groups.

        One imagined right group and one wrong keep a perfect score from claiming certainty.
        """
        rng, k = np.random.default_rng(0), self.n_classes
        counts = np.zeros((self.group.max() + 1, k, k))
        np.add.at(counts, (self.group, self.y, self.verdicts(threshold, positive)), 1)
        by_class = counts.sum(axis=2)
        group_size = np.nan_to_num(ratio(by_class.sum(axis=0), (by_class > 0).sum(axis=0)))
        prior = np.where(np.eye(k), 1, 1 / (k - 1)) / k
        weights = rng.standard_exponential((_DRAWS, len(counts)), np.float32)
        drawn = (weights @ counts.reshape(len(counts), -1)).reshape(-1, k, k)
        draws = from_confusion(
            drawn + rng.gamma(prior, size=drawn.shape) * group_size[:, None], positive
        )
        doubt = rng.beta(1, len(np.unique(self.group)), _DRAWS)
        draws["auc"] = self._auc(weights, positive) * (1 - doubt) + doubt * rng.uniform(size=_DRAWS)
        points, bounds = self.metrics(threshold, positive), {}
        for name, values in draws.items():
            ends = np.append(np.quantile(values, [0.025, 0.975]), points[name])
            bounds[name] = float(ends.min()), float(ends.max())
        return bounds

    def roc(self, positive: int = -1) -> tuple[Array, Array]:
        """False and true positive rates, averaged over folds, whose scores share no scale."""
        curves = [
            np.interp(_GRID + 1e-12, fp / fp[-1], tp / tp[-1]) for tp, fp in self._tallies(positive)
        ]
        mean = np.mean(curves, axis=0) if curves else _GRID * np.nan
        return np.append(0, _GRID), np.append(0, mean)

    def precision_recall(self, positive: int = -1) -> tuple[Array, Array]:
        """Recall, and the precision where each fold first reaches it, from their summed counts."""
        found, flagged = np.zeros((2, len(_GRID)))
        for tp, fp in self._tallies(positive):
            at = np.searchsorted(tp / tp[-1], _GRID.clip(min=1e-9) - 1e-12)
            found, flagged = found + tp[at], flagged + tp[at] + fp[at]
        return _GRID, ratio(found, flagged)

    def _curve_sets(self, positive: int) -> list[Array]:
        """The folds; or whole repeats where most folds lack one side, as one-class subjects do."""
        is_positive = self.y == positive % self.n_classes

        def two_sided(labels: Array) -> list[Array]:
            sets = [np.flatnonzero(labels == label) for label in np.unique(labels)]
            return [rows for rows in sets if 0 < is_positive[rows].sum() < len(rows)]

        folds = two_sided(self.repeat * (self.fold.max() + 1) + self.fold)
        return folds if sum(map(len, folds)) >= len(self) / 2 else two_sided(self.repeat)

    def _ranked(self, rows: Array, positive: int) -> tuple[Array, Array, Array]:
        """Rows from the highest score down, which are positive, and where runs of ties start."""
        rows = rows[np.argsort(-self.scores[rows, positive], kind="stable")]
        starts = np.flatnonzero(np.diff(self.scores[rows, positive], prepend=np.inf))
        return rows, self.y[rows] == positive % self.n_classes, starts

    def _tallies(self, positive: int) -> list[Array]:
        """For each fold, the true and false positives as the threshold falls."""
        tallies = []
        for members in self._curve_sets(positive):
            _, hit, starts = self._ranked(members, positive)
            steps = np.add.reduceat(np.array([hit, ~hit], float), starts, axis=1)
            tallies.append(np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0))))
        return tallies

    def _auc(self, group_weights: Array, positive: int) -> Array:
        """The mean over folds, for each row of weights."""
        areas = []
        for members in self._curve_sets(positive):
            rows, hit, starts = self._ranked(members, positive)
            weights = group_weights[:, self.group[rows]]
            tp, fp = (np.add.reduceat(weights * side, starts, axis=1) for side in (hit, ~hit))
            won = (fp * (tp.cumsum(axis=1) - tp / 2)).sum(axis=1)
            areas.append(won / (tp.sum(axis=1) * fp.sum(axis=1)))
        return np.mean(areas, axis=0) if areas else np.full(len(group_weights), np.nan)
