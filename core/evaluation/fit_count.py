"""Count how often an evaluation will fit a classifier, from its splits and without fitting any."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..base.text import plural
from ..learning.search import grid
from ..method import Method, Tuning, changes_table
from . import leaky_steps
from .batches import MethodBatch
from .evaluate import Evaluator
from .fitting import Trainer
from .one_fold import chooses_rule
from .within import as_run


@dataclass(frozen=True)
class FitCount:
    """How many times a classifier will be fitted.

    Attributes:
        n: The number of fits.
        is_exact: If false, `n` is an upper bound, because the number depends on the scores.
    """

    n: int = 0
    is_exact: bool = True

    def __str__(self) -> str:
        times = plural(self.n, "time")
        return times if self.is_exact else f"at most {times}"

    def __add__(self, other: "FitCount") -> "FitCount":
        return FitCount(self.n + other.n, self.is_exact and other.is_exact)

    def __mul__(self, factor: int) -> "FitCount":
        return FitCount(self.n * factor, self.is_exact)

    def as_upper_bound(self) -> "FitCount":
        return FitCount(self.n, is_exact=not self.n)


def total(counts: Iterable[FitCount]) -> FitCount:
    return sum(counts, FitCount())


def largest(counts: Iterable[FitCount]) -> FitCount:
    """The count of whichever of these alternatives a search will choose."""
    first, *others = sorted(set(counts), key=lambda count: -count.n)
    return first.as_upper_bound() if others else first


def fits_by_fold(
    evaluator: Evaluator, method: Method, skip_cached: bool = True
) -> dict[object, FitCount]:
    """The fits that `evaluator.results([method])` would make, by the cache key of their fold.

    A later evaluation finds these folds in the cache, and does not fit them again.
    """
    if not method.learns or method.classifier.name == "chance":
        return {}
    method = as_run(method, evaluator.protocol)
    if (search := leaky_steps.search_on_test(method, evaluator.protocol)).is_on:
        # Its quickest folds are not cached, so it is never taken to share any.
        return {object(): _fits_of_search_on_test(evaluator, method, search)}
    problem, inside = evaluator.problem(method)
    splits = evaluator.splits(problem)
    batch = MethodBatch.of(
        evaluator.dataset, evaluator.protocol, [method], [inside], problem, splits
    )
    by_fold: dict[object, FitCount] = defaultdict(FitCount)
    # Two repeats can draw the same fold, and within one evaluation both are fitted.
    for index in batch.missing() if skip_cached else range(len(splits)):
        split, (key,) = splits[index], batch.keys[index]
        counter = FitCounter(problem, split.train)
        by_fold[key] += counter.fold_fits(inside, chooses_rule(problem, split))
    return by_fold


def _fits_of_search_on_test(evaluator: Evaluator, method: Method, search: Tuning) -> FitCount:
    """An upper bound, since the best point is fitted again unless its folds were cached."""
    problem, _ = evaluator.problem(method.untuned())
    n_points = len(grid(method, search.axes)) if search.search == "grid" else search.evaluations
    n_stacking = max(m.aggregation.params.get("folds", 0) for m in candidates(method, search))
    n_fits = (n_points + 1) * len(evaluator.splits(problem)) * (1 + n_stacking)
    return FitCount(n_fits, is_exact=False)


def candidates(method: Method, tuning: Tuning) -> Counter[Method]:
    """The settings of a search that can differ in their fits, with their number of grid points."""
    base = method.untuned()
    axes = [
        axis
        for axis in (tuning.axes if tuning.is_on else ())
        if changes_table(axis.path) or axis.path.startswith(("aggregation.", "events."))
    ]
    others = [axis for axis in tuning.axes if axis not in axes]
    repeats = len(grid(base, others)) if tuning.is_on and tuning.search == "grid" else 1
    return Counter([base.with_values(point) for point in grid(base, axes)] * repeats)


class FitCounter(Trainer):
    """Makes the same inner folds as a `Trainer`, and counts the fits that it would make in them."""

    def fold_fits(self, method: Method, has_event_rule: bool = False) -> FitCount:
        """The fits for one split: the tuning, the classifier, its aggregator and its event rule."""
        after_tuning = (
            self.aggregated_fits(tuned)
            + (self._event_rule_fits(tuned) if has_event_rule else FitCount())
            for tuned in candidates(method, method.tuning)
        )
        return self.tuning_fits(method) + largest(after_tuning)

    def tuning_fits(self, method: Method) -> FitCount:
        if not (tuning := method.tuning).is_on:
            return FitCount()
        folds = self._inner_counters(self._thinned(method), tuning.folds)
        aggregates = not self.problem.by_row and any(
            changes_table(path) or path.startswith("aggregation.") for path in tuning.paths
        )
        count = FitCounter.aggregated_fits if aggregates else FitCounter._classifier_fits
        settings = candidates(method, tuning)
        fits = {setting: total(count(fold, setting) for fold in folds) for setting in settings}
        if tuning.search == "grid":
            return total(fits[setting] * repeats for setting, repeats in settings.items())
        # A Bayesian search skips a point that it has tried, and may stop at a loss of 0.
        return (largest(fits.values()) * tuning.evaluations).as_upper_bound()

    def aggregated_fits(self, method: Method) -> FitCount:
        """The classifier's own fit, and those whose held-out scores train a stacking aggregator."""
        folds = self._held_out_counters(method.aggregation.params.get("folds"))
        return total(counter._classifier_fits(method) for counter in (self, *folds))

    def _event_rule_fits(self, method: Method) -> FitCount:
        if not any(np.isin(whole.windows, self.units).any() for whole in self.problem.wholes):
            return FitCount()
        folds = self._held_out_counters(method.events.params.get("folds"))
        return total(fold.aggregated_fits(method) for fold in folds)

    def _classifier_fits(self, method: Method) -> FitCount:
        """One, unless the training rows have a single class, in which case it only guesses."""
        problem, table = self.problem, self.problem.table_of(method)
        rows = problem.rows_of(table, self.units)
        usable = rows[~np.isin(table.recording[rows], table.too_short)]
        classes = problem.y[problem.unit_of_rows(table)[usable if len(usable) else rows]]
        return FitCount(int(len(np.unique(classes)) > 1))

    def _held_out_counters(self, n_folds: int | None) -> list["FitCounter"]:
        return self._inner_counters(self.units, n_folds) if n_folds and self._can_be_split() else []

    def _inner_counters(self, units: Array, n_folds: int) -> list["FitCounter"]:
        folds = self._inner_folds(units, n_folds)
        return [FitCounter(self.problem, trainer.units) for trainer, _ in folds]
