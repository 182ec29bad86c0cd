"""Fit a method to one training part, tuning included. Nothing here sees a test label."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array, mean_by
from ..data.dataset import Dataset
from ..features.table import FeatureTable, build_table, precompute
from ..learning import classifiers
from ..learning.classifiers import FittedClassifier, Training
from ..learning.prepare import Prepared, prepare, standardises
from ..learning.search import Point, Search, grid, run_search
from ..learning.splits import holdout_mask
from ..method import Method, changes_table
from ..runtime import progress
from .folds import make_splits
from .protocol import Protocol


@dataclass(frozen=True, eq=False)
class Problem:
    """Tables, labels and groups. What is split is a unit: a recording, or with `by_row` a row."""

    tables: dict[str, FeatureTable]
    y: Array
    groups: Array
    n_classes: int
    seed: int
    by_row: bool = False

    def unit_of_rows(self, table: FeatureTable) -> Array:
        return np.arange(len(table.values)) if self.by_row else table.recording

    def rows_of(self, table: FeatureTable, units: Array) -> Array:
        chosen = np.zeros(len(self.y), bool)
        chosen[units] = True
        return np.flatnonzero(chosen[self.unit_of_rows(table)])


@dataclass(frozen=True, eq=False)
class FittedMethod:
    # With the tuned values in place.
    method: Method
    table: FeatureTable
    prepared: Prepared
    model: FittedClassifier
    # The table's rows that were offered for training, outliers included.
    training_rows: Array
    search: Search | None = None

    def scores(self, values: Array) -> Array:
        return self.model.scores(self.prepared.transform(values))


@dataclass
class Trainer:
    """Fits methods to one training part. Neighbours in a sweep share their preparation."""

    problem: Problem
    units: Array
    _last: tuple[object, Array, Prepared, Training] | None = field(default=None, repr=False)

    def fit(self, method: Method) -> FittedMethod:
        search = None
        if method.tuning.is_on:
            search = self.tune(method, best_only=True)
            method = method.untuned().with_values(search.best)
        table = self.problem.tables[method.table_key]
        rows, prepared, training = self._prepared(method, table)
        model = classifiers.fit(method.classifier, training)
        return FittedMethod(method, table, prepared, model, rows, search)

    def tune(self, method: Method, best_only: bool = False) -> Search:
        problem, tuning, base = self.problem, method.tuning, method.untuned()
        units = self._thinned(method)
        inner = Protocol(
            folds=tuning.folds, seed=problem.seed, group="none" if problem.by_row else "auto"
        )
        splits = make_splits(problem.y[units], problem.groups[units], inner)
        folds = [(Trainer(problem, units[s.train]), units[s.test]) for s in splits]
        # Rows give a smoother loss, but tables that differ in their rows share only recordings.
        by_unit = any(changes_table(axis.path) for axis in tuning.axes)

        def losses(points: Sequence[Point]) -> list[float]:
            methods = [base.with_values(point) for point in points]
            tallies = np.zeros((len(points), 2, problem.n_classes))
            for trainer, test in progress.track(folds, "Tuning"):
                tallies += [trainer._tally(candidate, test, by_unit) for candidate in methods]
                trainer._forget_distances()
            wrong, seen = tallies[:, 0], tallies[:, 1]
            if method.class_weights:
                return (wrong / np.maximum(seen, 1)).mean(axis=1).tolist()
            return (wrong.sum(axis=1) / seen.sum(axis=1)).tolist()

        return run_search(base, tuning, losses, problem.seed, best_only)

    def _tally(self, method: Method, test: Array, by_unit: bool) -> Array:
        """The errors and the number tested, by class."""
        fitted, problem = self.fit(method), self.problem
        rows = problem.rows_of(fitted.table, test)
        scores, units = (
            fitted.scores(fitted.table.values[rows]),
            problem.unit_of_rows(fitted.table)[rows],
        )
        if by_unit:
            units, scores = mean_by(units, scores)
        y, n = problem.y[units], problem.n_classes
        return np.array(
            [np.bincount(y, scores.argmax(axis=1) != y, n), np.bincount(y, minlength=n)]
        )

    def _forget_distances(self) -> None:
        """Inner folds all live at once, so they keep their preparation but not their matrices."""
        if self._last:
            self._last[3].forget()

    def _thinned(self, method: Method) -> Array:
        problem, units = self.problem, self.units
        n_rows = max(len(problem.rows_of(table, units)) for table in problem.tables.values())
        if n_rows <= method.tuning.max_rows:
            return units
        rng, excess = np.random.default_rng(problem.seed), 1 - method.tuning.max_rows / n_rows
        kept = units[~holdout_mask(problem.y[units], problem.groups[units], excess, rng)]
        # With a few large groups, whole ones cannot be spared: thin within them instead.
        if len(np.unique(problem.groups[kept])) < method.tuning.folds:
            return units[~holdout_mask(problem.y[units], units, excess, rng)]
        return kept

    def _prepared(self, method: Method, table: FeatureTable) -> tuple[Array, Prepared, Training]:
        steps = method.selection, method.outliers, method.reduction
        key = id(table), steps, standardises(method), method.class_weights
        if self._last is None or self._last[0] != key:
            problem = self.problem
            rows = problem.rows_of(table, self.units)
            units = problem.unit_of_rows(table)[rows]
            prepared = prepare(table.values[rows], problem.y[units], method)
            y, groups = problem.y[units[prepared.rows]], problem.groups[units[prepared.rows]]
            sizes = np.bincount(y, minlength=problem.n_classes).clip(min=1)
            weights = len(y) / len(sizes) / sizes if method.class_weights else None
            x = prepared.transform(table.values[rows[prepared.rows]])
            recordings = table.recording[rows[prepared.rows]]
            training = Training(x, y, problem.n_classes, groups, problem.seed, weights, recordings)
            self._last = key, rows, prepared, training
        return self._last[1:]


def tables_for(dataset: Dataset, methods: Iterable[Method]) -> dict[str, FeatureTable]:
    """Every table that these methods, or their tuning, can ask for."""
    wanted: dict[str, Method] = {}
    for method in methods:
        axes = [a for a in method.tuning.axes if method.tuning.is_on and changes_table(a.path)]
        variants = (
            [method.untuned().with_values(p) for p in grid(method, axes)] if axes else [method]
        )
        wanted |= {variant.table_key: variant for variant in variants}
    if len(wanted) > 1:
        precompute(dataset, wanted.values())
    return {key: build_table(dataset, method) for key, method in wanted.items()}
