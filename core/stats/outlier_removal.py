"""What Tukey's fences remove from a feature table, and what removing it does to the score."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Array, mean_by
from ..base.text import listing, p_in_words, percent
from ..data.dataset import Dataset
from ..data.info import DatasetInfo
from ..evaluation.evaluate import evaluate
from ..evaluation.protocol import Protocol
from ..evaluation.result import Result
from ..features.table import FeatureTable
from ..learning.outliers import tukey
from ..learning.prepare import prepare
from ..method import Method, part
from ..runtime import progress
from .contrasts import sensitivity
from .separation import selected_on_all
from .significance import LEVEL, SignificanceTest, paired_test


@dataclass(frozen=True, eq=False)
class Outliers:
    """Tukey's fences, fitted to all the rows of a table. For display only.

    Attributes:
        table: The features that the fences check.
        y: Each row's class.
        k: The distance of the fences from the quartiles, in IQRs.
        outside: Rows × columns, true where an outlier's value is outside the fences of its class.
        kept: Whether each row remains. A class whose every row is an outlier is kept whole.
    """

    table: FeatureTable
    y: Array
    k: float
    outside: Array
    kept: Array

    @property
    def worst_column(self) -> int:
        """The index of the feature with the most outliers."""
        return int(self.outside.sum(axis=0).argmax())

    def recordings(self, info: DatasetInfo) -> dict[int, dict[str, object]]:
        """A table row for each recording with an outlier, by its index, the worst first."""
        table = self.table
        recordings, proportions = mean_by(table.recording, self.outside)
        beyond, columns = proportions > 0, np.array(table.columns)
        classes = dict(zip(table.recording.tolist(), self.y.tolist(), strict=True))
        return {
            int(recordings[i]): {
                "Recording": info.recordings[recordings[i]],
                "Class": info.classes[classes[recordings[i]]],
                "Outlying features": listing(columns[beyond[i]], 3),
            }
            for i in np.argsort(-beyond.sum(axis=1), kind="stable")
            if beyond[i].any()
        }


def outlier_rule_input(table: FeatureTable, y: Array, method: Method) -> FeatureTable:
    """The input of an outlier rule: the selected features, with missing values imputed."""
    selected = selected_on_all(table, y, method)
    kept = selected.columns
    values = table.values[:, kept]
    return replace(
        table,
        values=np.where(np.isnan(values), selected.medians, values),
        columns=tuple(table.columns[i] for i in kept),
        families=tuple(table.families[i] for i in kept),
    )


def find_outliers(table: FeatureTable, y: Array, k: float, features: int = 1) -> Outliers:
    """Apply fences at `k` IQRs to the `outlier_rule_input`, as training would."""
    rows = prepare(table.values, y, Method(outliers=part("tukey", k=k, features=features))).rows
    outside = tukey(table.values, y, k, features)
    return Outliers(table, y, k, outside, np.isin(np.arange(len(y)), rows))


def with_and_without(method: Method, k: float) -> tuple[Method, Method]:
    """The method with outliers left in, and with them removed, by its own rule or at `k` IQRs."""
    if method.outliers.name == "none":
        rule = part("tukey", k=k)
        return method, method.with_parts(outliers=rule, name="the method with outlier removal")
    return method.with_parts(outliers="none", name="the method without outlier removal"), method


def evaluate_both(
    dataset: Dataset, method: Method, k: float, protocol: Protocol
) -> tuple[Result, Result]:
    """The results of the two methods of `with_and_without`."""
    methods = progress.track(with_and_without(method, k), "With and without outliers")
    before, after = (evaluate(dataset, variant, protocol) for variant in methods)
    return before, after


def allows_paired_test(protocol: Protocol) -> bool:
    """The test compares recordings, and is not valid if the test data has shaped the models."""
    return protocol.unit == "recording" and not protocol.has_leakage


@dataclass(frozen=True, eq=False)
class RemovalEffect:
    """The scores before and after outlier removal, and what may be said of their difference.

    Attributes:
        repeated: The same two results over the repeats that the paired test needs. Without
            them, it assumes the maximum variance due to training, and so has less power.
    """

    before: Result
    after: Result
    repeated: tuple[Result, Result] | None = None

    @property
    def test(self) -> SignificanceTest | None:
        """The paired test of after minus before; None under a protocol that allows none."""
        if not allows_paired_test(self.after.protocol):
            return None
        before, after = self.repeated or (self.before, self.after)
        return paired_test(after, before)

    @property
    def sentence(self) -> str:
        """Whether the change in score is significant, or why that cannot be tested."""
        metric, test = self.after.lead_title.lower(), self.test
        if test is None:
            return self._why_untested
        if test.error is None:
            return f"The change in {metric} cannot be tested, since only one group is scored."
        p = f"paired test, {p_in_words(test.p)}"
        if test.p >= LEVEL:
            return f"Removing outliers from training does not change {metric} significantly ({p})."
        verb = "raises" if test.difference > 0 else "lowers"
        claim = f"Removing outliers from training significantly {verb} {metric} ({p})"
        if test.difference * (self.after.score - self.before.score) <= 0:
            return f"{claim}, although the two scores below, from fewer repeats, do not show it."
        return f"{claim}."

    @property
    def details(self) -> list[str]:
        """Sentences on the size of the change, and on what was removed."""
        if (test := self.test) is None and not self._is_on_different_rows:
            return ["Use the held-out protocol to test whether the change is significant."]
        if test is None:
            return [
                "This protocol finds outliers by their true class, which is unknown for a new "
                "recording, and never scores them. The rows that remain are the most typical of "
                "their class, so a higher score need not mean a better classifier."
            ]
        excluded = max(fold.n_outliers for fold in self.after.folds)
        sentences = [
            "Both scores are on the same test data, including its outliers.",
            f"Each fold fits the fences to its own training rows, and removes up to {excluded:,}."
            if excluded
            else "No fold has an outlier among its training rows.",
        ]
        if test.error is None:
            return sentences
        change, low, high = map(_signed_points, (test.difference, *test.interval))
        size = f"The change is {change} percentage points (95% CI {low} to {high}){self._over}."
        return [size, *filter(None, [sensitivity([test])]), *sentences]

    @property
    def _over(self) -> str:
        """What the test is computed over, as the end of a sentence."""
        tested = self.repeated[1] if self.repeated else self.after
        if (n_repeats := tested.scored.n_repeats) > 1:
            return f", averaged over {n_repeats} repeats of the folds"
        is_repeatable = tested.protocol.splitter == "kfold"
        return " in one run of the folds, which gives a conservative test" if is_repeatable else ""

    @property
    def _is_on_different_rows(self) -> bool:
        return len(self.before.by_row) != len(self.after.by_row)

    @property
    def _why_untested(self) -> str:
        if not self._is_on_different_rows:
            return (
                "The paired test does not apply to a paper's protocol, so the change is untested."
            )
        n_before, n_after = (len(r.by_row) // r.by_row.n_repeats for r in (self.before, self.after))
        return (
            f"The score is {percent(self.before.score)} with outliers and "
            f"{percent(self.after.score)} without. These are on different rows ({n_before:,} and "
            f"{n_after:,}), so no paired test can compare them."
        )


def _signed_points(difference: float) -> str:
    return f"{100 * difference:+z.1f}".replace("-", "−")
