"""The paired significance test of two methods on the same folds. See docs/statistics.md."""

import itertools
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, ClassVar, TypeVar

import numpy as np
import scipy

from ..base.arrays import Array, ratio
from ..base.errors import InputError
from ..base.text import p_in_words, percent, plural, points
from ..evaluation.folds import groups_dropped
from ..evaluation.intervals import jackknife_deviations, mean_interval
from ..evaluation.predictions import Predictions
from ..evaluation.result import Result
from ..learning.statistics import holm

AnyTest = TypeVar("AnyTest", bound="SignificanceTest")

LEVEL, POWER = 0.05, 0.8
# The variance due to training is estimated from how predictions change between repeats.
MIN_REPEATS = 3
_PERMUTATIONS = 9999
# By guessing, G groups are all correct or all wrong with probability 2 / 2^G: over 5% for G < 6.
_MIN_GROUPS_FOR_CHANCE_LEVEL = 6
# Set on simulations of 1-NN with 5 to 200 groups; the benchmark checks them on others.
_MIN_COVARIANCE_FACTOR, _COVARIANCE_SCALE, _MIN_TRAINING_CHANGE = 0.9, 12, 0.4


@dataclass(frozen=True, repr=False)
class SignificanceTest:
    """The outcome of a significance test of two methods, named `first` and `second`.

    Attributes:
        difference: `first` minus `second` in the leading metric, averaged over the repeats.
        interval: The 95% CI of `difference`, with no correction for multiple comparisons.
        p: The two-sided p-value.
        p_holm: `p` after Holm's correction for `n_tests` tests. It decides the `winner`.
        n: The number of recordings scored in each repeat.
        scores: The two scores to quote. Those of a leaderboard may come from fewer repeats.
        noun: What `n` counts, such as "recording" or "window".
        error: The standard error of `difference`; None if only one group was tested.
        freedom: The degrees of freedom of the t statistic.
        n_tests: The number of tests that were corrected together.
    """

    first: str
    second: str
    difference: float
    interval: tuple[float, float]
    p: float
    p_holm: float
    n: int
    scores: tuple[float, float]
    noun: str = "recording"
    _: KW_ONLY
    error: float | None = None
    freedom: float = 0
    n_tests: int = 1
    # What the test is paired by.
    _unit: ClassVar[str] = "group"

    def __repr__(self) -> str:
        first, second = map(percent, self.scores)
        scores = f"{self.first} {first} against {self.second} {second}"
        return f"SignificanceTest({scores}, {self._p_words})"

    @property
    def winner(self) -> str | None:
        """The better method's name; None if there is no significant difference."""
        if self.p_holm >= LEVEL:
            return None
        return self.first if self.difference > 0 else self.second

    @property
    def sentence(self) -> str:
        """The outcome of the test in words."""
        both, tested = f"{self.first} and {self.second}", plural(self.n, self.noun)
        if self.winner is None and self.error is None:
            return f"The difference between {both} cannot be tested on a single {self._unit}."
        if self.winner is None:
            return (
                f"There is no significant difference{self._in_metric} between {both} on {tested} "
                f"({self._p_words})."
            )
        loser = self.second if self.difference > 0 else self.first
        high, low = self.scores if self.difference > 0 else self.scores[::-1]
        claim = f"{self.winner} is significantly better than {loser}{self._in_metric}"
        scores, gap = f"{percent(high)} against {percent(low)}", points(high) - points(low)
        if gap <= 0:
            return (
                f"{claim} in the paired test on {tested} ({self._p_words}), although the scores "
                f"on the leaderboard are {scores}."
            )
        words = f"{claim} on {tested}: {scores} ({self._p_words})."
        # Beyond rounding, the two differ because the test has more repeats than the scores.
        if abs(100 * abs(self.difference) - gap) > 0.15:
            mean = points(abs(self.difference))
            words += f" Averaged over the test's repeats, the gap is {mean} percentage points."
        return words

    @property
    def _p_words(self) -> str:
        words = p_in_words(self.p_holm)
        return f"Holm-corrected {words}" if self.n_tests > 1 else words

    @property
    def _in_metric(self) -> str:
        return ""

    @property
    def detectable(self) -> float | None:
        """The minimum true difference that the test detects with 80% power; None if over 1.

        It is λ × `error`, where λ is the noncentrality at which a t-test at the level
        0.05 / `n_tests` has that power.
        """
        if self.error is None:
            return None
        critical = scipy.special.stdtrit(self.freedom, 1 - LEVEL / self.n_tests / 2)
        noncentrality = float(scipy.special.nctdtrinc(self.freedom, 1 - POWER, critical))
        size = max(noncentrality * self.error, self._min_detectable(noncentrality))
        return size if size <= 1 else None

    def beside(
        self, first: Result, second: Result, *, metric: str | None = None
    ) -> "SignificanceTest":
        """A copy of this test that quotes the scores of these two results."""
        return replace(self, scores=_scores(first, second, metric))

    def to_dict(self) -> dict[str, Any]:
        """As plain JSON values."""
        return vars(self) | {n: getattr(self, n) for n in ("winner", "sentence", "detectable")}

    def _min_detectable(self, noncentrality: float) -> float:
        """A lower bound for methods that nearly always agree, whose observed error is too small.

        If they differed by d, the variance would be at least d (1 − d) / n + 1 / n². This solves
        d = `noncentrality` × √variance for d.
        """
        k = noncentrality**2 / self.n
        return float(k + np.sqrt(k**2 + 4 * (1 + k) * k / self.n)) / (2 + 2 * k)


def pairwise_tests(results: Sequence[Result]) -> list[SignificanceTest]:
    """The paired test of every pair of results, with Holm's correction over all the pairs."""
    return with_holm([paired_test(a, b) for a, b in itertools.combinations(results, 2)])


def with_holm(tests: Sequence[AnyTest]) -> list[AnyTest]:
    """Copies of m tests whose `p_holm` is corrected for their number (Holm 1979).

    With the p-values in ascending order, the i-th becomes min(1, max over j ≤ i of (m − j + 1) pⱼ).
    """
    corrected = holm(np.array([test.p for test in tests]))
    return [
        replace(test, p_holm=float(p), n_tests=len(tests))
        for test, p in zip(tests, corrected, strict=True)
    ]


def paired_test(first: Result, second: Result, *, metric: str | None = None) -> SignificanceTest:
    """A two-sided t-test of the difference in score, paired by group.

    For the difference D over all the repeats, n test recordings and G groups with weights W,

        t = D / √(V_test + V_train + 1 / n²),    df = max(1 / Σ W² − 1, 1).

    V_test is the delete-one-group jackknife variance of D, and 1 / Σ W² is the effective number of
    groups (Kish 1965). V_train is the variance due to the training data. It serves the purpose of
    Nadeau and Bengio's (2003) correction, but its form is our own; see docs/statistics.md.

    Args:
        first: One method's result.
        second: Another's, on the same data and folds.
        metric: "accuracy" or "balanced_accuracy"; by default, the leading metric.
    """
    shared, weights, differences = _paired_differences(first, second, metric)
    difference, n = float(weights @ differences), len(shared) // shared.n_repeats
    scores = _scores(first, second, metric)
    untested = SignificanceTest(
        first.name, second.name, difference, (-1.0, 1.0), 1.0, 1.0, n, scores, first.info.noun
    )
    group = np.unique(shared.group, return_inverse=True)[1]
    group_weights = np.bincount(group, weights)
    n_groups = len(group_weights)
    if n_groups < 2:
        return untested

    residuals = np.bincount(group, weights * (differences - difference))
    test_variance = (
        (jackknife_deviations(residuals, group_weights) ** 2).sum() * (n_groups - 1) / n_groups
    )
    # Where the estimate is NaN, fmin takes the upper bound.
    training_variance = np.fmin(
        _max_variance_inflation(first, shared) * test_variance,
        2 * _training_variance(first, second, shared, weights * differences, weights),
    )
    # Without this floor, a difference that is equal in every group would have no error at all.
    variance_floor = len(np.unique(shared.recording)) ** -2.0
    error = float(np.sqrt(test_variance + training_variance + variance_floor))
    freedom = max(1 / (group_weights**2).sum() - 1, 1)

    first_is_chance = _uses_chance_level(first, shared)
    if first_is_chance != _uses_chance_level(second, shared):
        above_chance = -differences if first_is_chance else differences
        margin = _margin_toward_chance(shared, weights, above_chance)
        error = max(error, margin / float(scipy.special.stdtrit(freedom, 1 - LEVEL / 2)))
    p, interval = t_test(difference, error, freedom)
    return replace(untested, interval=interval, p=p, p_holm=p, error=error, freedom=float(freedom))


def t_test(difference: float, error: float, freedom: float) -> tuple[float, tuple[float, float]]:
    """Student's two-sided p-value and 95% CI for a difference between two proportions.

    p = 2 P(T > |difference| / error), where T has `freedom` degrees of freedom. The interval is
    difference ± t₀.₉₇₅ × error, clipped to [−1, 1].
    """
    p = float(2 * scipy.special.stdtr(freedom, -abs(difference) / error))
    margin = float(scipy.special.stdtrit(freedom, 1 - LEVEL / 2)) * error
    return p, (max(difference - margin, -1), min(difference + margin, 1))


def permutation_p(first: Result, second: Result) -> float:
    """The two-sided p-value of a sign-flip permutation test over groups.

    Each of B = 9,999 permutations swaps the two methods' predictions in a random subset of the
    groups, and p = (1 + the number with |D*| ≥ |D|) / (B + 1). The test ignores the variance due
    to training, so it finds significance more readily than `paired_test`.
    """
    shared, weights, differences = _paired_differences(first, second)
    by_group = np.bincount(shared.group, weights * differences)
    by_group = by_group[by_group != 0]
    rng = np.random.default_rng(first.protocol.seed)
    permuted = np.array(
        [rng.choice([-1, 1], len(by_group)) @ by_group for _ in range(_PERMUTATIONS)]
    )
    as_extreme = (np.abs(permuted) >= abs(by_group.sum()) - 1e-12).sum()
    return float(1 + as_extreme) / (_PERMUTATIONS + 1)


def paired_predictions(first: Result, second: Result) -> tuple[Predictions, Predictions]:
    """Each result's predictions for the recordings and repeats that both scored, in one order.

    Raises:
        InputError: The two results differ in their data, groups, folds or protocol.
    """
    mismatch = InputError(
        f"{first.name} and {second.name} were tested on different data or folds. "
        "Evaluate both on one dataset, in one order, under one protocol."
    )
    settings = [r.protocol.update(repeats=1, name="", vary_training=False) for r in (first, second)]
    if not first.info.same_order(second.info) or settings[0] != settings[1]:
        raise mismatch
    a, b, n = first.by_recording, second.by_recording, len(first.info.recordings)
    _, in_a, in_b = np.intersect1d(
        a.repeat * n + a.recording, b.repeat * n + b.recording, return_indices=True
    )
    a, b = a[in_a], b[in_b]
    # With no grouping it is rows that are split, and methods differ in their rows.
    same_folds = first.grouping == "none" or np.array_equal(a.fold, b.fold)
    if not (len(a) and same_folds and np.array_equal(a.group, b.group)):
        raise mismatch
    return a, b


def _paired_differences(
    first: Result, second: Result, metric: str | None = None
) -> tuple[Predictions, Array, Array]:
    """The predictions that both made, their weights in the metric, and the paired differences.

    Both arrays have one entry for each recording in each repeat, and the weights sum to 1. A
    difference is 1 where only `first` is correct, and −1 where only `second` is.
    """
    a, b = paired_predictions(first, second)
    is_balanced = (metric or first.lead) == "balanced_accuracy"
    weights = 1 / np.bincount(a.y)[a.y] if is_balanced else np.ones(len(a))
    weights = weights / weights.sum()
    # Chance's predictions follow each group's class proportions, which would only add noise.
    level = np.full(len(a), _chance_level(a, weights))
    first_correct = level if _uses_chance_level(first, a) else a.correct
    second_correct = level if _uses_chance_level(second, a) else b.correct
    return a, weights, first_correct.astype(float) - second_correct


def _scores(first: Result, second: Result, metric: str | None) -> tuple[float, float]:
    if metric:
        return first.metrics[metric], second.metrics[metric]
    return first.score, second.score


def _uses_chance_level(result: Result, shared: Predictions) -> bool:
    """Whether this is the chance classifier, with its expected score in place of predictions."""
    is_chance = result.method is not None and result.method.classifier.name == "chance"
    return is_chance and len(np.unique(shared.group)) >= _MIN_GROUPS_FOR_CHANCE_LEVEL


def _chance_level(scored: Predictions, weights: Array) -> float:
    """The highest expected score without using the signal: the largest class's total weight."""
    return float(np.bincount(scored.y, weights).max())


def _margin_toward_chance(shared: Predictions, weights: Array, above_chance: Array) -> float:
    """The distance from a method's score to the bound of its 95% CI on the side of chance.

    A few groups that are all classified correctly have no jackknife variance, but do have this.
    """
    level = _chance_level(shared, weights)
    correct, times = above_chance + level > 0.5, np.bincount(shared.recording)[shared.recording]
    strata = shared.y if np.ptp(weights) else np.zeros_like(shared.y)
    low, high = mean_interval(correct, strata, shared.group, times, level)
    score = float(weights @ correct)
    return score - low if score > level else high - score


def _max_variance_inflation(result: Result, shared: Predictions) -> float:
    """The upper bound on V_train / V_test, which an unstable learner such as 1-NN reaches.

    For such a learner a training group affects the score as much as a test group does, so the
    bound is n_test / n_train. Over several splits the same groups are both trained on and tested,
    and their errors covary, so it is multiplied by max(0.9, 12 / √G) for G groups.
    """
    n_tested, n_groups = len(np.unique(shared.recording)), len(np.unique(shared.group))
    if test := result.info.test:
        # The training dataset's recordings and groups are numbered first.
        return min(n_tested / test.first, n_groups / shared.group.min())
    n_splits = len(np.unique(shared.repeat * (shared.fold.max() + 1) + shared.fold))
    n_trained = len(result.info.recordings) - len(shared) / n_splits
    size_ratio = 1.0 if result.protocol.score_training_rows else n_tested / n_trained
    if n_splits == 1:
        return size_ratio
    return size_ratio * max(_MIN_COVARIANCE_FACTOR, _COVARIANCE_SCALE / n_groups**0.5)


def _training_variance(
    first: Result, second: Result, shared: Predictions, weighted: Array, weights: Array
) -> float:
    """The variance of the difference under entirely new training data; NaN if it is unknown.

    It is Σ W² s² / c over the groups, where W is a group's weight and s² is the variance of its
    difference between repeats. c is the proportion of the training data that changes between
    repeats. `weighted` holds the paired differences times their `weights`.
    """
    repeat, group = (np.unique(i, return_inverse=True)[1] for i in (shared.repeat, shared.group))
    # Each is repeats × groups.
    summed, weight, size, fold = np.zeros((4, repeat.max() + 1, group.max() + 1))
    for total, values in ((summed, weighted), (weight, weights), (size, 1)):
        np.add.at(total, (repeat, group), values)
    fold[repeat, group] = shared.fold + 1
    squared_weights, is_retested = weight.sum(axis=0) ** 2, (size > 0).sum(axis=0) > 1
    dropped = {groups_dropped(r.protocol, r.n_groups) for r in (first, second)}
    if not is_retested.any() or len(dropped) > 1:
        return np.nan
    changed = _proportion_replaced(
        fold.astype(int), size.max(axis=0), len(first.info.recordings), squared_weights
    )
    # Dropping a group changes half as much as replacing it, and the first repeat drops none.
    trained_groups = first.n_groups * (1 - 1 / max(fold.max(), 2))
    changed += (1 - 1 / len(fold)) * dropped.pop() / trained_groups
    # Scaling up from a very small change would be unreliable.
    if changed <= _MIN_TRAINING_CHANGE / max(fold.max(), 10):
        return np.nan
    between_repeats = np.nanvar(ratio(summed, weight)[:, is_retested], axis=0, ddof=1)
    mean_variance = np.average(between_repeats, weights=squared_weights[is_retested])
    return float(mean_variance * squared_weights.sum() / changed)


def _proportion_replaced(fold: Array, sizes: Array, n_recordings: int, weights: Array) -> float:
    """The mean proportion of a group's training data that is replaced between two repeats.

    `fold` is repeats × groups, and 0 where a group is not tested. `sizes` and `weights` have one
    entry for each group.
    """
    changed = total_weight = 0.0
    for a, b in zip(fold, np.roll(fold, 1, axis=0), strict=True):
        in_a, in_b, in_both = (np.bincount(f, sizes)[f] for f in (a, b, a * (fold.max() + 1) + b))
        tested = weights * (a > 0) * (b > 0)
        changed += tested @ ((in_a + in_b - 2 * in_both) / 2 / np.maximum(n_recordings - in_a, 1))
        total_weight += tested.sum()
    return changed / total_weight if total_weight else 0.0
