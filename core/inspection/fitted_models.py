"""Fits made for display: decision boundaries, searches, training curves, membership functions."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Array, mean_by
from ..base.errors import InputError
from ..data.dataset import Dataset
from ..evaluation.evaluate import Evaluator
from ..evaluation.fitting import Problem, Trainer
from ..evaluation.predictions import Predictions
from ..evaluation.protocol import HELD_OUT, Protocol, one_holdout
from ..features.table import FeatureTable, build_table
from ..learning.classifiers.anfis import Learning
from ..learning.classifiers.cnn import Losses
from ..learning.classifiers.network import History
from ..learning.search import Search
from ..method import Method
from ..runtime import progress
from ..runtime.parallel import run_alone

_GRID_STEPS = 120
_TEST_PROPORTION = 0.2
# A network is shown on the median of this many random splits.
NETWORK_SPLITS = 5


@dataclass(frozen=True, eq=False)
class Boundary:
    """A classifier refitted to two features of all rows, with its predictions over their plane."""

    table: FeatureTable
    ticks: tuple[Array, Array]
    regions: Array
    wrong: Array


@dataclass(frozen=True, eq=False)
class NetworkRun:
    history: History
    # The predictions for "Training", "Validation", "Test" and "All".
    parts: dict[str, Predictions]


@dataclass(frozen=True, eq=False)
class Epochs:
    """One training run on one split, with one value per epoch."""

    training_loss: Array
    test_loss: Array
    # Over the test segments, with the classes weighted as in training.
    test_accuracy: Array
    n_tested: int
    is_balanced: bool


def decision_boundary(dataset: Dataset, method: Method, columns: tuple[str, str]) -> Boundary:
    table = build_table(dataset, method)
    values = np.column_stack([table.column(name) for name in columns])
    if not np.isfinite(values).any(axis=0).all():
        raise InputError("One of these features is undefined everywhere. Choose another.")
    table = replace(table, values=values, columns=columns, families=("", ""))
    method = method.untuned().with_parts(selection="none", reduction="none")
    everything = np.arange(len(dataset))
    problem = Problem({method.table_key: table}, dataset.y, everything, len(dataset.classes), 0)
    fitted = Trainer(problem, everything).fit(method)
    low, high = np.nanmin(values, axis=0), np.nanmax(values, axis=0)
    margin = np.where(high > low, 0.05 * (high - low), 1)
    x_ticks, y_ticks = np.linspace(low - margin, high + margin, _GRID_STEPS).T
    plane = np.stack(np.meshgrid(x_ticks, y_ticks), axis=-1).reshape(-1, 2)
    regions = fitted.scores(plane).argmax(axis=1).reshape(_GRID_STEPS, _GRID_STEPS)
    wrong = fitted.scores(values).argmax(axis=1) != dataset.y[table.recording]
    return Boundary(table, (x_ticks, y_ticks), regions, wrong)


def search_on_all(dataset: Dataset, method: Method, protocol: Protocol) -> Search:
    """Run the method's tuning with every recording as training data."""
    problem, method = Evaluator(dataset, protocol).problem(method)
    return Trainer(problem, np.arange(len(problem.y))).tune(method)


def network_runs(
    dataset: Dataset, method: Method, protocol: Protocol, count: int
) -> list[NetworkRun]:
    """Train a network on each of `count` splits.

    Runs are sorted by rising accuracy over all rows.
    """
    seeds = progress.track(range(protocol.seed, protocol.seed + count), "Training networks")
    runs = [_network_run(dataset, method, protocol.update(seed=seed % 2**31)) for seed in seeds]
    return sorted(runs, key=lambda run: run.parts["All"].correct.mean())


def _network_run(dataset: Dataset, method: Method, protocol: Protocol) -> NetworkRun:
    """Train a network on a split with 15% held out, and score each part of that split."""
    evaluator = Evaluator(dataset, one_holdout(protocol, 0.15))
    problem, method = evaluator.problem(method.untuned())
    split = evaluator.splits(problem)[0]
    fitted = Trainer(problem, split.train, split.prior_correction).fit(method)
    history, table = fitted.classifier.details, fitted.table
    if not isinstance(history, History):
        raise InputError(
            "No network was trained. Choose the neural network, and features that vary."
        )
    zeros = np.zeros(len(table.values), int)
    y, groups = dataset.y[table.recording], evaluator.grouping.ids[table.recording]
    scored = Predictions(table.recording, y, fitted.scores(table.values), groups, zeros, zeros)
    used = fitted.training_rows[fitted.prepared.rows]
    parts = {
        "Training": scored[used[history.fitted_rows]],
        "Validation": scored[used[history.validation_rows]],
        "Test": scored[problem.rows_of(table, split.test)],
        "All": scored,
    }
    return NetworkRun(history, {name: part for name, part in parts.items() if len(part)})


def by_epoch(dataset: Dataset, method: Method, protocol: Protocol = HELD_OUT) -> Epochs:
    """Train a convolutional network once, and test it after every epoch."""
    evaluator = Evaluator(dataset, one_holdout(protocol, _TEST_PROPORTION))
    problem, method = evaluator.problem(method.untuned())
    split, table = evaluator.splits(problem)[0], problem.tables[method.table_key]
    trainer, rows = (
        Trainer(problem, split.train, split.prior_correction),
        problem.rows_of(table, split.test),
    )
    y, tested = dataset.y[table.recording[rows]], []
    for epochs in progress.track(range(int(method.value("classifier.epochs"))), "Training"):
        fitted = trainer.fit(method.with_values({"classifier.epochs": epochs + 1}))
        if not isinstance(losses := fitted.classifier.details, Losses):
            raise InputError(
                "No convolutional network was trained. Choose one, and data with several "
                "recordings in each class."
            )
        scores = fitted.scores(table.values[rows])
        log_loss = -np.log(scores[np.arange(len(y)), y].clip(np.finfo(np.float32).tiny))
        each = np.column_stack([log_loss, scores.argmax(axis=1) == y])
        tested.append((mean_by(y, each)[1] if method.class_weights else each).mean(axis=0))
    test_loss, test_accuracy = np.transpose(tested)
    return Epochs(
        np.array(losses.training_loss), test_loss, test_accuracy, len(y), method.class_weights
    )


def learnt_memberships(
    dataset: Dataset, method: Method, protocol: Protocol = HELD_OUT
) -> tuple[Learning, list[str]]:
    """Fit ANFIS to every recording.

    Returns what it learnt, in the features' units, and their names.
    """
    problem, method = Evaluator(dataset, protocol).problem(method.untuned())
    fitted = run_alone(Trainer(problem, np.arange(len(problem.y))).fit, method)
    learning, prepared = fitted.classifier.details, fitted.prepared
    if not isinstance(learning, Learning):
        raise InputError(
            "No membership functions were learnt. Choose ANFIS, and features that vary."
        )
    if prepared.reduction:
        return learning, [f"Component {n + 1}" for n in range(learning.ranges.shape[1])]
    names = [fitted.table.columns[index] for index in prepared.columns]
    return learning.in_units(prepared.centre, prepared.scale), names
