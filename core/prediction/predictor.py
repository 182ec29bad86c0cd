"""What a trained model holds, and how it scores recordings."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.parts import lookup
from ..data.bulk_reading import have_signal
from ..data.dataset import Dataset, Recording
from ..evaluation.fitting import FittedMethod, Problem, Trainer
from ..events.rules import Rule
from ..features.montage import lacks_pairs, required_channels
from ..features.table import FeatureTable, build_rows
from ..learning.prepare import Prepared
from ..method import Method
from ..runtime.parallel import run_alone
from .calibration import Calibration
from .probe import Probe, rough_size, synthetic_eeg
from .training_hashes import TrainingHashes

P = TypeVar("P", bound="Predictor")


@dataclass(frozen=True)
class Expected:
    """The properties of the training recordings that new recordings must match."""

    fs: float
    # Empty if the training recordings had different channels.
    channels: tuple[str, ...]
    unit: str | None
    shortest: int
    longest: int
    is_table: bool
    continuous: bool = False

    @classmethod
    def of(cls, dataset: Dataset, method: Method) -> "Expected":
        return cls(
            fs=dataset.fs,
            channels=required_channels(dataset, method),
            unit=dataset.recordings[0].unit,
            shortest=dataset.typical_shortest.n_samples,
            longest=max(recording.n_samples for recording in dataset.recordings),
            is_table=bool(dataset.columns),
            continuous=dataset.continuous,
        )


@dataclass(frozen=True)
class TrainingData:
    """A dataset that a model was trained on. Its credit is empty if that is unknown."""

    name: str
    credit: str


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Predictor:
    """A `Model` without saving and loading, so that the file's reader can use it for its checks."""

    method: Method
    seed: int
    classes: tuple[str, ...]
    expected: Expected
    table: FeatureTable
    # Each training recording's class and group.
    y: Array
    groups: Array
    calibration: Calibration
    trained_on: str
    training_data: tuple[TrainingData, ...] = ()
    simulated: bool
    held_out: str
    threshold: float
    # None for a feature table, a model of version 1, or features that fail on the probe signal.
    probe: Probe | None
    # By slot, the arrays of the parts that are restored and not refitted.
    weights: Mapping[str, dict[str, Array]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    rule: Rule | None = None
    # None for a model of version 1.
    seen: TrainingHashes | None = None
    # The reduced training rows, if the reduction takes raw segments. See `without_eeg`.
    reduced: FeatureTable | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "fitted"}

    @functools.cached_property
    def fitted(self) -> FittedMethod:
        """The method, refitted to the training rows on first use.

        Parts with `weights` are restored.
        """
        key, table, prepared = self.method.table_key, self.table, {}
        if self.reduced:
            table, prepared = self.reduced, {key: _unchanged(self.reduced.values)}
        problem = Problem(
            {key: table}, self.y, self.groups, len(self.classes), self.seed, prepared=prepared
        )
        trainer = Trainer(problem, np.arange(len(self.y)))
        return run_alone(functools.partial(trainer.fit, saved=self.weights), self.method)

    @property
    def holds_eeg(self) -> bool:
        """Whether its file would hold training EEG, as for a plugin classifier of raw signals."""
        return keeps_signals(self.method)

    @property
    def event_threshold(self) -> float:
        """The probability at which a window counts towards an event."""
        if not self.rule:
            return self.threshold
        level = self.rule.threshold
        scores = [-level, level]
        if self.calibration.from_probabilities:
            scores = np.clip([1 - level, level], 0, 1).tolist()
        return float(self.calibration(np.array([scores]))[0, -1])

    def as_dataset(self, recordings: Sequence[Recording]) -> Dataset:
        """The recordings as a private dataset, which keeps predictions out of the disk cache."""
        return Dataset(
            "The new data",
            tuple(recordings),
            columns=self.table.columns if self.expected.is_table else (),
            private=True,
            is_used_once=True,
            continuous=self.expected.continuous,
        )

    def scores(self, recordings: Sequence[Recording]) -> Array:
        """Scores as recordings × classes, NaN where there is no signal.

        The recordings must match `expected`.
        """
        dataset = self.as_dataset(recordings)
        if lacks_pairs(dataset, self.method):
            raise InputError(
                "The model was trained on x − y, so each recording needs two channels.",
                "Choose a pair with {channels}.",
            )
        table = build_rows(dataset, self.method, self.table.cutting)
        if (table.columns, table.values.shape[1:]) != (
            self.table.columns,
            self.table.values.shape[1:],
        ):
            raise InputError(
                f"{recordings[0].name} gives different features from those that the model was "
                "trained on. Choose the same channels as in training."
            )
        usable = np.ones(len(table.recording), bool)
        if table.columns:
            usable &= ~np.isnan(table.values).all(axis=1)
        if not dataset.columns:
            usable &= have_signal([r.samples for r in recordings])[table.recording]
        result = np.full((len(recordings), len(self.classes)), np.nan)
        if usable.any():
            owners = table.recording[usable]
            result[np.unique(owners)] = self.aggregated(owners, table.values[usable])
        return result

    def aggregated(self, owners: Array, rows: Array) -> Array:
        """The scores of the recordings that these rows of features, or segments, belong to."""
        if self.reduced:
            restore = lookup("reduction", self.method.reduction.name).restore
            assert restore
            rows = restore(self.weights["reduction"]).transform(rows)
        return self.fitted.aggregator.combine(owners, self.fitted.scores(rows))


def keeps_signals(method: Method) -> bool:
    classifier = lookup("classifier", method.classifier.name)
    return classifier.takes_signals and not classifier.restore


def without_eeg(model: P) -> P:
    """Replace the training segments with two synthetic ones, which serve only as checks on loading.

    This applies to a method that learns from raw signals and is restored from its weights.
    """
    if not model.method.takes_signals or model.holds_eeg:
        return model
    table, reduced = model.table, None
    classifier = model.fitted.classifier
    # Scores with no fixed scale, such as an SVM's, are scaled by their size on the training rows.
    has_scale = classifier.is_probability or classifier.scale
    needs_rows = "classifier" not in model.weights or not has_scale
    if needs_rows and (reduction := model.fitted.prepared.reduction):
        reduced = replace(table, values=reduction.transform(table.values))
    ends = table.only_rows(np.array([0, len(table.recording) - 1]))
    segments = np.asarray(ends.values)
    checks = synthetic_eeg(segments.shape, model.expected.fs, rough_size(segments))
    return replace(model, table=replace(ends, values=checks), reduced=reduced)


def _unchanged(rows: Array) -> Prepared:
    """A preparation that leaves these rows unchanged."""
    n_rows, n_columns = rows.shape
    zeros = np.zeros(n_columns)
    return Prepared(np.arange(n_columns), np.arange(n_rows), zeros, zeros, np.ones(n_columns))
