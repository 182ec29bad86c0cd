"""Evaluate any methods on any dataset under any protocol."""

import copy
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.arrays import Array, mean_by
from ..base.errors import InputError
from ..base.text import listing
from ..data.checks import dataset_warnings
from ..data.dataset import Dataset
from ..data.info import DatasetInfo
from ..features.table import FeatureTable, precompute
from ..learning.search import Point, run_search
from ..method import Method, changes_table
from ..runtime import progress
from ..runtime.cache import array_fingerprint
from . import fixed_detector, leaky_steps, within
from .batches import MethodBatch, is_enough, run_missing
from .by_events import scores_events
from .cost import estimated_seconds, evaluations
from .fitting import Problem, tables_for
from .folds import (
    Split,
    checked_grouping,
    fitted_to,
    fixed_test,
    make_splits,
    uses_predefined_split,
)
from .given import GivenSplit, given_splits
from .one_fold import FoldOutcome, check_learnt, fold_warnings
from .predictions import Predictions
from .protocol import HELD_OUT, WITHIN_PATIENT, Protocol
from .result import Result
from .thinning import thinning_notices
from .threshold import threshold_notices


def evaluate(dataset: Dataset, method: Method, protocol: Protocol = HELD_OUT) -> Result:
    """Evaluate one method. Raises `InputError` if its classifier could not learn."""
    return check_learnt(Evaluator(dataset, protocol).results([method])[0])


class Evaluator:
    """Evaluates methods on one dataset under one protocol, all on the same folds."""

    def __init__(self, dataset: Dataset, protocol: Protocol) -> None:
        self.dataset, self.protocol = dataset, fitted_to(dataset, protocol)
        with progress.stage(0, 0.02):
            self.grouping = (
                within.seizure_blocks(dataset)
                if self._is_within
                else checked_grouping(dataset, protocol.group)
            )
            self.fixed = fixed_test(dataset, protocol)
            self._given = self._given_splits()
        self.info = DatasetInfo.of(dataset)
        self.warnings = (*dataset_warnings(dataset, self.grouping), *thinning_notices(dataset))
        self.warnings += tuple(notice for split in self._given for notice in split.notices)
        if self._is_within:
            self.warnings += tuple(within.untested_patients(dataset, self.grouping.ids))
        if self.protocol.splitter == "past":
            self.warnings += tuple(within.order_notices(dataset))
        self._splits: dict[str, list[Split]] = {}
        self._tables: dict[tuple[str, object], dict[str, FeatureTable]] = {}

    def on(self, changed: Dataset) -> "Evaluator":
        """An evaluator with the same folds, for a copy with fewer channels or columns."""
        other = copy.copy(self)
        other.dataset, other._tables = changed, {}
        return other

    def results(self, methods: Sequence[Method]) -> list[Result]:
        """One result per method.

        Those that differ only in their classifier share each fold's preparation.
        """
        methods = [within.as_run(method, self.protocol) for method in methods]
        results: dict[int, Result] = {}
        batches: dict[tuple[int | str, object], list[int]] = defaultdict(list)
        for index, method in enumerate(methods):
            if not method.learns or leaky_steps.search_on_test(method, self.protocol).is_on:
                batches[index, None].append(index)
            else:
                steps = None
                if self._prepares_on_all(method) or leaky_steps.reduces_on_all(
                    method, self.protocol
                ):
                    steps = method.selection, method.outliers, method.reduction
                batches[method.table_key, (steps, method.tuning)].append(index)
        feature_progress = 0.4 if len({method.table_key for method in methods}) > 1 else 0
        if feature_progress:
            with progress.stage(0, feature_progress):
                precompute(self.dataset, methods)
        waiting: list[tuple[list[int], MethodBatch]] = []
        with progress.stage(feature_progress, 1):
            for (key, _), members in progress.track(batches.items(), "Evaluating"):
                if isinstance(key, int):
                    run = self._tuned_on_test if methods[key].learns else self._fixed_detector
                    results[key] = run(methods[key])
                    continue
                with progress.stage(0.02, 0.4):
                    waiting.append((members, self._batch([methods[index] for index in members])))
                if is_enough([batch for _, batch in waiting], len(batches)):
                    with progress.stage(0.4, 1):
                        results |= self._run_batches(waiting)
                    waiting = []
        results |= self._run_batches(waiting)
        return [results[index] for index in range(len(methods))]

    def problem(self, method: Method) -> tuple[Problem, Method]:
        """The data to split, and `method` without any steps that were fitted to all the data."""
        method = within.as_run(method, self.protocol)
        dataset, key = self.dataset, (method.table_key, method.tuning)
        if key not in self._tables:
            self._tables = {key: tables_for(dataset, method)}
        tables = self._tables[key]
        varies = method.tuning.is_on and any(changes_table(a.path) for a in method.tuning.axes)
        if self._prepares_on_all(method):
            prepared = {
                k: leaky_steps.prepare_on_all(t, dataset.y, method, self.protocol)
                for k, t in tables.items()
            }
            tables, method = (
                {k: table for k, (table, _) in prepared.items()},
                next(iter(prepared.values()))[1],
            )
        y, groups = dataset.y, self.grouping.ids
        for table in tables.values():
            _check_trainable(dataset, table)
        by_row = self.grouping.kind == "none" and not varies and not self._given
        if by_row:
            y = y[tables[method.table_key].recording]
            groups = np.arange(len(y))
        problem = Problem(tables, y, groups, len(dataset.classes), self.protocol.seed, by_row)
        if leaky_steps.reduces_on_all(method, self.protocol):
            on_all = {
                k: leaky_steps.reduce_on_all(t, dataset.y, method, self.protocol)
                for k, t in tables.items()
            }
            problem = replace(problem, prepared=on_all)
        if not by_row and dataset.continuous:
            problem = replace(problem, is_continuous=True)
        if self.protocol.splitter == "past":
            problem = replace(problem, is_causal=True)
        if self.info.scored_wholes and scores_events(self.protocol):
            problem = replace(problem, wholes=self.info.wholes)
        return problem, method

    def splits(self, problem: Problem) -> list[Split]:
        if self._is_within or self._given:
            return self.recording_splits()
        fixed = self.fixed
        if problem.by_row and fixed is not None:
            fixed = fixed[next(iter(problem.tables.values())).recording]
        key = array_fingerprint(problem.y, problem.groups, fixed)
        if key not in self._splits:
            self._splits[key] = make_splits(problem.y, problem.groups, self.protocol, fixed)
        return self._splits[key]

    def recording_splits(self) -> list[Split]:
        """The splits by recording and never by row, as imported predictions need them."""
        if self._is_within:
            past = self.protocol.splitter == "past"
            pairs = within.pairs_within(self.dataset, self.grouping.ids, past)
            return [Split(0, fold, train, test) for fold, (train, test) in enumerate(pairs)]
        if self._given:
            return [Split(0, fold, s.train, s.test) for fold, s in enumerate(self._given)]
        return make_splits(self.dataset.y, self.grouping.ids, self.protocol, self.fixed)

    def result_of(self, name: str, scores: Array, **fields: Any) -> Result:
        """The result of `scores` (recordings × classes) that are the same in every split."""
        splits = self.recording_splits()
        tests = sorted((s.repeat, index, s.fold) for s in splits for index in s.test.tolist())
        repeats, tested, folds = np.array(tests).T
        y, groups = self.dataset.y[tested], self.grouping.ids[tested]
        scored = Predictions(tested, y, scores[tested], groups, repeats, folds)
        return self.result_from(name, scored, **fields)

    def result_from(self, name: str, scored: Predictions, **fields: Any) -> Result:
        """The result of predictions on these splits that no fit here has made."""
        return Result(
            name=name,
            protocol=self.protocol,
            info=self.info,
            grouping=self.grouping.kind,
            n_groups=self.n_groups,
            by_recording=scored,
            by_row=scored,
            data_warnings=self.warnings,
            **fields,
        )

    @property
    def n_groups(self) -> int:
        """The number of groups.

        With a second dataset or a given split, only the test groups count.
        """
        if self._given:
            tested = np.concatenate([split.test for split in self._given])
            return len(np.unique(self.grouping.ids[tested]))
        first = self.info.test.first if self.info.test else 0
        return len(np.unique(self.grouping.ids[first:]))

    @property
    def _is_within(self) -> bool:
        return self.protocol.splitter in WITHIN_PATIENT

    def _given_splits(self) -> list[GivenSplit]:
        """The data's predefined splits, if they are used. The final test set respects them too."""
        dataset, protocol = self.dataset, self.protocol
        is_final = protocol.splitter == "locked" and uses_predefined_split(dataset, protocol)
        if protocol.splitter != "given" and not is_final:
            return []
        return list(given_splits(dataset, protocol.group, self.fixed))

    def _prepares_on_all(self, method: Method) -> bool:
        return leaky_steps.prepares_on_all(method, self.protocol)

    def _fixed_detector(self, method: Method) -> Result:
        """Nothing is fitted, so the splits decide only which windows are scored."""
        started = time.thread_time()
        notices = tuple(fixed_detector.length_notices(method, self.dataset))
        scores, detections = fixed_detector.scanned(self.dataset, self.info, method)
        return self.result_of(
            method.name,
            np.column_stack([-scores, scores]),
            method=method,
            is_probability=False,
            detections=detections,
            method_warnings=notices,
            seconds=time.thread_time() - started,
        )

    def _tuned_on_test(self, method: Method) -> Result:
        """The best result of a search by test score, which is data leakage."""
        base, tuning = method.untuned(), leaky_steps.search_on_test(method, self.protocol)
        untuned_evaluator = self.on(self.dataset)
        untuned_evaluator.protocol = self.protocol.update(tune_on_test=False)
        seconds: list[float] = []

        def losses(points: Sequence[Point]) -> list[float]:
            results = untuned_evaluator.results([base.with_values(point) for point in points])
            seconds.extend(fold.seconds for result in results for fold in result.folds)
            return [1 - result.accuracy for result in results]

        # Each point is tested once, where a search inside the folds would test it several times.
        searched = base.model_copy(update={"tuning": tuning})
        expected = estimated_seconds(self.dataset, [searched], self.protocol) / tuning.folds
        with progress.stage(0, 0.98), evaluations(expected).running():
            search = run_search(base, tuning, losses, self.protocol.seed)
        with progress.stage(0.98, 1):
            best = untuned_evaluator.results([base.with_values(search.best)])[0]
        total = best.seconds + sum(seconds)
        return replace(best, method=method, protocol=self.protocol, search=search, seconds=total)

    def _batch(self, methods: list[Method]) -> MethodBatch:
        problem, first = self.problem(methods[0])
        inside = methods
        if self._prepares_on_all(methods[0]):
            inside = [
                m.with_parts(selection=first.selection, outliers=first.outliers) for m in methods
            ]
        return MethodBatch.of(
            self.dataset, self.protocol, methods, inside, problem, self.splits(problem)
        )

    def _run_batches(self, waiting: list[tuple[list[int], MethodBatch]]) -> dict[int, Result]:
        """Run the queued batches, and return their results by method index."""
        run_missing([batch for _, batch in waiting], self.dataset.cache)
        return {
            index: self._result(
                batch.methods[m], batch.problem, batch.splits, [row[m] for row in batch.outcomes]
            )
            for indices, batch in waiting
            for m, index in enumerate(indices)
        }

    def _result(
        self, method: Method, problem: Problem, splits: list[Split], outcomes: list[FoldOutcome]
    ) -> Result:
        sizes = [len(outcome.recording) for outcome in outcomes]
        recording = np.concatenate([outcome.recording for outcome in outcomes])
        by_row = Predictions(
            recording,
            self.dataset.y[recording],
            np.concatenate([outcome.scores for outcome in outcomes]),
            self.grouping.ids[recording],
            np.repeat([split.repeat for split in splits], sizes),
            np.repeat([split.fold for split in splits], sizes),
        )
        repeat_and_recording = by_row.repeat * len(self.dataset) + recording
        first_rows = np.unique(repeat_and_recording, return_index=True)[1]
        aggregated = np.concatenate([outcome.aggregated for outcome in outcomes])
        # Several folds can score parts of one recording only when rows are split without grouping.
        scores = (
            mean_by(repeat_and_recording, aggregated)[1]
            if problem.by_row
            else aggregated[first_rows]
        )
        by_recording = replace(by_row[first_rows], scores=scores)
        reports = tuple(outcome.report for outcome in outcomes)
        notices = [w for table in problem.tables.values() for w in table.warnings]
        if self.info.test:
            notices += threshold_notices(by_recording, self.info.test)
        by_rows = self.protocol.unit == "row"
        return Result(
            name=method.name,
            method=method,
            protocol=self.protocol,
            info=self.info,
            grouping=self.grouping.kind,
            n_groups=self.n_groups,
            by_recording=by_recording,
            by_row=by_row,
            is_probability=all(
                o.rows_are_probabilities if by_rows else o.is_probability for o in outcomes
            ),
            folds=reports,
            data_warnings=self.warnings,
            method_warnings=tuple(dict.fromkeys([*notices, *fold_warnings(reports)])),
            seconds=sum(table.seconds for table in problem.tables.values())
            + sum(report.seconds for report in reports),
        )


def _check_trainable(dataset: Dataset, table: FeatureTable) -> None:
    trained = np.delete(dataset.y, table.too_short) if table.too_short else dataset.y
    if lost := [label for index, label in enumerate(dataset.classes) if index not in trained]:
        length = min(dataset.recordings[index].n_samples for index in table.too_short)
        raise InputError(
            f"Every recording of class {listing(lost)} is far shorter than the rest, so length "
            f"alone would reveal the class. Give the method segments of at most {length:,} "
            "samples.",
            about=lost,
        )
