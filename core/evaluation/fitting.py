"""Fit a method to one training set, including its tuning. No test label is used here."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.parts import lookup
from ..data.dataset import Dataset
from ..data.recording_info import RecordingInfo
from ..events.rules import Rule, WindowScores, choose_rule
from ..features.table import FeatureTable, build_rows, precompute
from ..learning import classifiers
from ..learning.aggregation import Aggregator, RowScores
from ..learning.classifiers import FittedClassifier, Training
from ..learning.prepare import Prepared, prepare, standardises
from ..learning.search import Point, Search, grid, run_search
from ..learning.splits import holdout_mask
from ..method import SLOTS, Method, changes_table
from ..runtime import progress
from .by_events import default_threshold, seizure_score
from .folds import make_splits
from .protocol import Protocol
from .thinning import evenly_thinned

_SCALE_ROWS = 100


@dataclass(frozen=True, eq=False)
class Problem:
    """Feature tables, labels and groups, ready to be split.

    A unit is what a split assigns to a fold: a recording, or a row if `by_row` is set. `y` and
    `groups` have one entry per unit.
    """

    tables: dict[str, FeatureTable]
    y: Array
    groups: Array
    n_classes: int
    seed: int
    by_row: bool = False
    # Whether the units are windows of continuous EEG.
    is_continuous: bool = False
    # The continuous recordings that the windows were cut from. Empty unless events are scored.
    wholes: tuple[RecordingInfo, ...] = ()
    # With `reduce_on_all`, each table's preparation, fitted to all the data and reused in folds.
    prepared: Mapping[str, Prepared] = field(default_factory=dict)
    # Whether nothing may depend on later windows.
    is_causal: bool = False

    def table_of(self, method: Method) -> FeatureTable:
        """The method's table.

        A key costs as much as a small fit, so a single table is returned without one.
        """
        first, *others = self.tables.values()
        return self.tables[method.table_key] if others else first

    def unit_of_rows(self, table: FeatureTable) -> Array:
        return np.arange(len(table.values)) if self.by_row else table.recording

    def rows_of(self, table: FeatureTable, units: Array) -> Array:
        chosen = np.zeros(len(self.y), bool)
        chosen[units] = True
        return np.flatnonzero(chosen[self.unit_of_rows(table)])


@dataclass(frozen=True, eq=False)
class FoldReport:
    """What one fold selected, imputed, dropped and tuned, and how long it took."""

    kept: tuple[str, ...]
    n_imputed: int
    n_dropped: int
    n_outliers: int
    converged: bool
    warnings: tuple[str, ...]
    search: Search | None
    seconds: float
    # The rule that turns window scores into events; None unless events are scored.
    rule: Rule | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedMethod:
    """Every step of a method, fitted to one training set."""

    # With the tuned values in place.
    method: Method
    table: FeatureTable
    prepared: Prepared
    classifier: FittedClassifier
    # The indices of the table's training rows, before outliers were removed.
    training_rows: Array
    # Called when first needed, since stacking refits the classifier and a search may not need it.
    make_aggregator: Callable[[], Aggregator]
    search: Search | None = None

    @functools.cached_property
    def aggregator(self) -> Aggregator:
        return self.make_aggregator()

    @functools.cached_property
    def scale(self) -> float:
        """The typical magnitude of the scores, which for an SVM can differ 40-fold between fits."""
        if self.classifier.is_probability or self.classifier.scale:
            return self.classifier.scale or 1.0
        rows = self.training_rows[self.prepared.rows]
        scores = self.unscaled_scores(self.table.values[rows[:: len(rows) // _SCALE_ROWS + 1]])
        return float(np.sqrt(scores.var(axis=1).mean())) or 1.0

    @property
    def weights(self) -> dict[str, dict[str, Array]]:
        """The fitted arrays of each part that can be restored without refitting, by slot."""
        steps: dict[str, Any] = {
            "selection": self.prepared.selector,
            "reduction": self.prepared.reduction,
            "classifier": self.classifier,
            "aggregation": self.aggregator,
        }
        slots = (slot for slot, _, spec in self.method.parts() if spec.restore and steps[slot])
        by_slot = {slot: steps[slot].weights for slot in slots}
        made = {slot: arrays() if callable(arrays) else arrays for slot, arrays in by_slot.items()}
        return {slot: arrays for slot, arrays in made.items() if arrays}

    def unscaled_scores(self, values: Array) -> Array:
        scores = self.classifier.scores(self.prepared.transform(values))
        # `argmax` would take NaN for the first class.
        if np.isnan(scores).any():
            label = lookup("classifier", self.method.classifier.name).label
            raise InputError(f"{label} gave undefined scores (NaN). Try less extreme parameters.")
        return scores

    def scores(self, values: Array) -> Array:
        """Scores as rows × classes, scaled to be comparable between fits of the same method."""
        return self.unscaled_scores(values) / self.scale

    def by_recording(self, rows: Array, scores: Array) -> tuple[Array, Array]:
        """The recordings that these table rows belong to, and each one's aggregated scores."""
        recordings = self.table.recording[rows]
        # On thousands of different integers, `np.unique` is far slower than counting.
        return np.flatnonzero(np.bincount(recordings)), self.aggregator.combine(recordings, scores)


@dataclass
class Trainer:
    """Fits methods to one training set.

    Consecutive methods reuse the same preparation if they can.
    """

    problem: Problem
    units: Array
    prior_correction: Array | None = None
    _last: tuple[object, Array, Prepared, Training] | None = field(default=None, repr=False)

    def fit(
        self, method: Method, saved: Mapping[str, dict[str, Array]] | None = None
    ) -> FittedMethod:
        """Fit `method`. Parts with weights in `saved`, by slot, are restored and not refitted."""
        search, saved = None, saved or {}
        if method.tuning.is_on:
            search = self.tune(method, best_only=True)
            method = method.untuned().with_values(search.best)
        table = self.problem.table_of(method)
        rows, prepared, training = self._prepared(method, table, saved)
        classifier = _restored(method, "classifier", saved) or classifiers.fit(
            method.classifier, training
        )

        def make_aggregator() -> Aggregator:
            row_scores = RowScores(
                classifier.is_probability, functools.partial(self._held_out, method)
            )
            spec = lookup("aggregation", method.aggregation.name)
            return _restored(method, "aggregation", saved) or spec.function(
                row_scores, **method.aggregation.params
            )

        return FittedMethod(
            method=method,
            table=table,
            prepared=prepared,
            classifier=classifier,
            training_rows=rows,
            make_aggregator=make_aggregator,
            search=search,
        )

    def tune(self, method: Method, best_only: bool = False) -> Search:
        """Search the method's tuning axes by inner cross-validation, minimising the error rate."""
        problem, tuning, base = self.problem, method.tuning, method.untuned()
        folds = self._inner_folds(self._thinned(method), tuning.folds)
        # A loss over rows is smoother, but tables with different rows can be compared only by
        # recording.
        by_unit = any(
            changes_table(a.path) or a.path.startswith("aggregation.") for a in tuning.axes
        )

        def losses(points: Sequence[Point]) -> list[float]:
            methods = [base.with_values(point) for point in points]
            tallies = np.zeros((len(points), 2, problem.n_classes))
            for trainer, test in progress.track(folds, "Tuning"):
                tallies += [trainer._tally(candidate, test, by_unit) for candidate in methods]
                trainer._forget_distances()
            wrong, tested = tallies[:, 0], tallies[:, 1]
            if method.class_weights:
                return (wrong / np.maximum(tested, 1)).mean(axis=1).tolist()
            return (wrong.sum(axis=1) / tested.sum(axis=1)).tolist()

        return run_search(base, tuning, losses, problem.seed, best_only)

    def _inner_folds(self, units: Array, count: int) -> list[tuple["Trainer", Array]]:
        problem = self.problem
        inner = Protocol(folds=count, seed=problem.seed, group="none" if problem.by_row else "auto")
        folds, y, groups = [], problem.y[units], problem.groups[units]
        if problem.is_continuous and len(set(groups)) < 2:
            groups = _stretches_by_class(y, count)
        for split in make_splits(y, groups, inner):
            corrections = [
                t for t in (self.prior_correction, split.prior_correction) if t is not None
            ]
            # The last classes may be missing from `units`.
            full = [
                np.pad(t, (0, problem.n_classes - len(t)), constant_values=1) for t in corrections
            ]
            prior_correction = np.prod(full, axis=0) if full else None
            folds.append(
                (Trainer(problem, units[split.train], prior_correction), units[split.test])
            )
        return folds

    def event_rule(self, fitted: FittedMethod) -> Rule:
        """Choose the event rule, using only the training windows."""
        method, is_probability = fitted.method, fitted.aggregator.is_probability

        def held_out(count: int) -> Array | None:
            if not self._can_be_split():
                return None
            window_scores = np.full(len(self.problem.y), np.nan)
            for trainer, test in progress.track(self._inner_folds(self.units, count), "Event rule"):
                inner, rows = trainer.fit(method), self.problem.rows_of(fitted.table, test)
                windows, scores = inner.by_recording(rows, inner.scores(fitted.table.values[rows]))
                window_scores[windows] = seizure_score(scores, is_probability)
            return window_scores

        recordings = [
            recording
            for recording in self.problem.wholes
            if np.isin(recording.windows, self.units).any()
        ]
        training_windows = WindowScores(
            recordings, default_threshold(is_probability), held_out, self.problem.is_causal
        )
        return choose_rule(method.events, training_windows)

    def _can_be_split(self) -> bool:
        y, groups = self.problem.y[self.units], self.problem.groups[self.units]
        labels = np.flatnonzero(np.bincount(y))
        return len(labels) > 1 and all(np.ptp(groups[y == label]) > 0 for label in labels)

    def _held_out(self, method: Method, count: int) -> Training | None:
        """The training rows with their out-of-fold scores; None if a class has too few groups."""
        if not self._can_be_split():
            return None
        problem = self.problem
        table, tested, scores = problem.tables[method.table_key], [], []
        for trainer, test in progress.track(self._inner_folds(self.units, count), "Stacking"):
            tested.append(problem.rows_of(table, test))
            scores.append(trainer.fit(method).scores(table.values[tested[-1]]))
        order = np.argsort(rows := np.concatenate(tested))
        return self._training(
            method, table, rows[order], np.vstack(scores)[order], by_recording=True
        )

    def _tally(self, method: Method, test: Array, by_unit: bool) -> Array:
        """The number of errors and the number tested, as 2 × classes."""
        fitted, problem = self.fit(method), self.problem
        rows = problem.rows_of(fitted.table, test)
        values, units = fitted.table.values[rows], problem.unit_of_rows(fitted.table)[rows]
        if by_unit and not problem.by_row:
            units, scores = fitted.by_recording(rows, fitted.scores(values))
        else:
            scores = fitted.unscaled_scores(values)
        y, n = problem.y[units], problem.n_classes
        return np.array(
            [np.bincount(y, scores.argmax(axis=1) != y, n), np.bincount(y, minlength=n)]
        )

    def _forget_distances(self) -> None:
        """Free the cached distance matrix, since all inner folds are in memory at once."""
        if self._last:
            self._last[3].forget()

    def _thinned(self, method: Method) -> Array:
        """A subsample of the training units with about `tuning.max_rows` rows, for tuning."""
        problem, units = self.problem, self.units
        n_rows = max(len(problem.rows_of(table, units)) for table in problem.tables.values())
        if n_rows <= method.tuning.max_rows:
            return units
        rng, excess = np.random.default_rng(problem.seed), 1 - method.tuning.max_rows / n_rows
        kept = units[~holdout_mask(problem.y[units], problem.groups[units], excess, rng)]
        # If dropping whole groups leaves fewer groups than folds, subsample within the groups.
        if len(np.unique(problem.groups[kept])) < method.tuning.folds:
            return units[~holdout_mask(problem.y[units], units, excess, rng)]
        return kept

    def _prepared(
        self, method: Method, table: FeatureTable, saved: Mapping[str, dict[str, Array]]
    ) -> tuple[Array, Prepared, Training]:
        steps = method.selection, method.outliers, method.reduction
        key = id(table), steps, standardises(method), method.class_weights
        if self._last is None or self._last[0] != key:
            problem = self.problem
            kept = evenly_thinned(self.units, problem.y) if problem.is_continuous else self.units
            rows = problem.rows_of(table, kept)
            usable = ~np.isin(table.recording[rows], table.too_short)
            rows = rows[usable] if usable.any() else rows
            units = problem.unit_of_rows(table)[rows]
            x, y, groups = table.values[rows], problem.y[units], problem.groups[units]
            if given := problem.prepared.get(method.table_key):
                prepared = replace(given, rows=np.flatnonzero(np.isin(rows, given.rows)))
            else:
                restored = {s: _restored(method, s, saved) for s in ("selection", "reduction")}
                prepared = prepare(x, y, method, groups, problem.seed, restored)
            x = prepared.transform(x[prepared.rows])
            self._last = key, rows, prepared, self._training(method, table, rows[prepared.rows], x)
        return self._last[1:]

    def _training(
        self, method: Method, table: FeatureTable, rows: Array, x: Array, by_recording: bool = False
    ) -> Training:
        problem, recordings = self.problem, table.recording[rows]
        units = problem.unit_of_rows(table)[rows]
        y, weights = problem.y[units], self.prior_correction
        if method.class_weights:
            counted = y[np.unique(recordings, return_index=True)[1]] if by_recording else y
            sizes = np.bincount(counted, minlength=problem.n_classes).clip(min=1)
            weights = len(counted) / len(sizes) / sizes
        return Training(
            x=x,
            y=y,
            n_classes=problem.n_classes,
            groups=problem.groups[units],
            seed=problem.seed,
            class_weights=weights,
            recordings=recordings,
            prior_correction=self.prior_correction,
            fs=table.fs,
            channels=table.channels,
        )


def _stretches_by_class(y: Array, count: int) -> Array:
    """Groups for windows that all share one: each class cut into `count` consecutive blocks."""
    groups = np.zeros(len(y), int)
    for label in np.unique(y):
        members = np.flatnonzero(y == label)
        groups[members] = label * count + np.arange(len(members)) * count // len(members)
    return groups


def _restored(method: Method, slot: str, saved: Mapping[str, dict[str, Array]]) -> Any:
    restore = lookup(SLOTS[slot], getattr(method, slot).name).restore
    return restore(saved[slot]) if restore and slot in saved else None


def tables_for(dataset: Dataset, method: Method) -> dict[str, FeatureTable]:
    """Every feature table that this method or its tuning can need, by key."""
    axes = [a for a in method.tuning.axes if method.tuning.is_on and changes_table(a.path)]
    variants = [method.untuned().with_values(p) for p in grid(method, axes)] if axes else [method]
    wanted = {variant.table_key: variant for variant in variants}
    if len(wanted) > 1:
        precompute(dataset, wanted.values())
    tables = {key: build_rows(dataset, variant) for key, variant in wanted.items()}
    _check_users_features(method, list(tables.values()))
    return tables


def _check_users_features(method: Method, tables: Sequence[FeatureTable]) -> None:
    """Refuse a user's feature that is always undefined, since it would be silently dropped."""
    for name, family in method.members("features").items():
        if not lookup("feature", family.name).fingerprint or name not in tables[0].families:
            continue
        if all(np.isnan(t.values[:, np.array(t.families) == name]).all() for t in tables):
            raise InputError(
                f"Your feature {family.name} failed: it gave NaN or infinity for every signal. "
                "Correct it.",
                about=[family.name],
            )
