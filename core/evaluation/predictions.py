"""Out-of-fold scores, and the metrics, curves and confidence intervals computed from them."""

from dataclasses import dataclass, fields

import numpy as np

from ..base.arrays import Array, ratio
from .intervals import Bounds, Interval, jackknife_deviations, proportion_interval
from .metrics import METRICS, confusion_matrix, from_confusion


@dataclass(frozen=True, eq=False)
class Predictions:
    """One entry for each recording or row that was tested, in each repeat.

    `scores` is entries × classes. The other fields have one integer per entry: the index of its
    recording, its true class `y`, and its group, repeat and fold.
    """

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

    def predicted(self, threshold: float | None = None, positive: int = -1) -> Array:
        """The index of each entry's predicted class, which by default has the highest score.

        With a `threshold`, the class `positive` is predicted where its score exceeds that, and the
        best of the other classes elsewhere.
        """
        if threshold is None:
            return self.scores.argmax(axis=1)
        others = self.scores.copy()
        others[:, positive] = -np.inf
        passes = self.scores[:, positive] > threshold
        return np.where(passes, positive % self.n_classes, others.argmax(axis=1))

    @property
    def correct(self) -> Array:
        return self.predicted() == self.y

    def confusion(self, threshold: float | None = None, positive: int = -1) -> Array:
        """The confusion matrix (true × predicted class), averaged over repeats."""
        counts = confusion_matrix(self.y, self.predicted(threshold, positive), self.n_classes)
        return counts if self.n_repeats == 1 else counts / self.n_repeats

    def metrics(
        self, threshold: float | None = None, positive: int | None = None
    ) -> dict[str, float]:
        """Every metric by name, with the class `positive` against the rest.

        By default the last class is positive, and the AUC is the mean over all classes.
        """
        side = -1 if positive is None else positive
        return from_confusion(self.confusion(threshold, side), side, self._auc(positive)[0])

    def intervals(
        self, threshold: float | None = None, positive: int | None = None
    ) -> dict[str, Interval]:
        """The 95% CI of each of `metrics`, with groups as the independent units."""
        side = (-1 if positive is None else positive) % self.n_classes
        tested = np.zeros((self.repeat.max() + 1, self.recording.max() + 1), bool)
        tested[self.repeat, self.recording] = True
        times = tested.sum(axis=0)[self.recording]
        chance = 1 / self.n_classes if self.fold.any() else -1
        auc = proportion_interval(*self._auc(positive), self.group, times)
        predicted = self.predicted(threshold, side)
        # A rate of 0 has no logarithm, and leaves its ratios undefined.
        with np.errstate(all="ignore"):
            bounds = Bounds(self.y, predicted, side, self.group, times, chance, auc)
            ends = {name: metric.interval(bounds) for name, metric in METRICS.items()}
        return {name: (float(low), float(high)) for name, (low, high) in ends.items()}

    def roc(self, positive: int = -1) -> tuple[Array, Array]:
        """The ROC curve, as false and true positive rates from the highest threshold down.

        Scores are pooled over folds, so the operating point lies on this curve.
        """
        true_positives, false_positives = self._cumulative_counts(positive)
        return ratio(false_positives, false_positives[-1]), ratio(
            true_positives, true_positives[-1]
        )

    def precision_recall(self, positive: int = -1) -> tuple[Array, Array]:
        """Recall and precision at the thresholds of `roc`."""
        true_positives, false_positives = self._cumulative_counts(positive)[:, 1:]
        return ratio(true_positives, true_positives[-1]), true_positives / (
            true_positives + false_positives
        )

    def average_precision(self, positive: int = -1) -> tuple[float, float]:
        """The average precision, and its expected value for random scores.

            AP = Σₜ (recallₜ − recallₜ₋₁) × precisionₜ, over the thresholds t.

        Like the AUC, both are means over folds, whose scores need not share a scale. Random scores
        of m positives among n give (m − 1) / (n − 1) + Hₙ (n − m) / (n (n − 1)), where Hₙ is the
        harmonic number. In a small fold, that is well above the prevalence m / n.
        """
        is_positive, by_fold = self.y == positive % self.n_classes, []
        for rows in self._two_sided_sets(is_positive):
            recall, precision = self[rows].precision_recall(positive)
            m, n = is_positive[rows].sum(), len(rows)
            harmonic = (1 / np.arange(1, n + 1)).sum()
            by_chance = (m - 1 + harmonic * (n - m) / n) / (n - 1)
            by_fold.append((float(np.diff(recall, prepend=0) @ precision), float(by_chance)))
        average, expected = np.mean(by_fold or [(np.nan, np.nan)], axis=0)
        return float(average), float(expected)

    def _cumulative_counts(self, positive: int) -> Array:
        """Cumulative true and false positives by falling score, as 2 × (thresholds + 1)."""
        place = np.unique(-self.scores[:, positive], return_inverse=True)[1]
        hit = self.y == positive % self.n_classes
        steps = np.array([np.bincount(place, hit), np.bincount(place, ~hit)])
        return np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0)))

    def _auc(self, positive: int | None) -> tuple[float, Array, Array]:
        """`_class_auc` of the class `positive`, or its mean over the classes if that is None."""
        labels = [-1] if self.n_classes == 2 else range(self.n_classes)
        by_class = [
            self._class_auc(label) for label in (labels if positive is None else [positive])
        ]
        if not (by_class := [one for one in by_class if not np.isnan(one[0])]):
            return np.nan, np.zeros(1), np.zeros(len(self))
        area, deviations, weights = (
            np.mean(column, axis=0) for column in zip(*by_class, strict=True)
        )
        return float(area), deviations, weights

    def _class_auc(self, positive: int) -> tuple[float, Array, Array]:
        """The AUC of one class against the rest, averaged over folds.

        In a fold with positive scores p₁…pₘ and negative scores q₁…qₙ,

            AUC = Σᵢ Σⱼ ([pᵢ > qⱼ] + ½ [pᵢ = qⱼ]) / (m n).

        Its variance comes from the placement values of DeLong et al. (1988), summed within groups.
        Returns the AUC, each group's jackknife deviation from it, and each entry's weight in it.
        """
        is_positive, areas = self.y == positive % self.n_classes, []
        within, weights, fold_area = np.zeros((3, len(self)))
        for rows in (sets := self._two_sided_sets(is_positive)):
            positives, negatives = rows[is_positive[rows]], rows[~is_positive[rows]]
            positive_placements = _proportion_below(
                self.scores[positives, positive], self.scores[negatives, positive]
            )
            negative_placements = 1 - _proportion_below(
                self.scores[negatives, positive], self.scores[positives, positive]
            )
            areas.append(positive_placements.mean())
            for side, placements in (
                (positives, positive_placements),
                (negatives, negative_placements),
            ):
                weights[side] = 1 / (2 * len(side) * len(sets))
                within[side], fold_area[side] = placements - areas[-1], areas[-1]
        area = float(np.mean(areas)) if areas else np.nan
        parts = np.bincount(self.group, weights * (2 * within + fold_area - area))
        return area, jackknife_deviations(parts, np.bincount(self.group, weights)), weights

    def _two_sided_sets(self, is_positive: Array) -> list[Array]:
        """The indices of each fold that has both positives and negatives.

        If those folds hold under half of the entries, as with one-class subjects, whole repeats are
        used instead.
        """

        def two_sided(labels: Array) -> list[Array]:
            sets = [np.flatnonzero(labels == label) for label in np.unique(labels)]
            return [rows for rows in sets if 0 < is_positive[rows].sum() < len(rows)]

        folds = two_sided(self.repeat * (self.fold.max() + 1) + self.fold)
        return folds if sum(map(len, folds)) >= len(self) / 2 else two_sided(self.repeat)


def _proportion_below(values: Array, others: Array) -> Array:
    """For each value, the proportion of `others` below it. A tie counts half."""
    ordered = np.sort(others)
    return (ordered.searchsorted(values) + ordered.searchsorted(values, "right")) / (
        2 * len(others)
    )
