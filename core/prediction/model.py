"""A trained model: its method and training table, from which the classifier is refitted."""

import functools
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import __version__, disk, formats
from ..arrays import Array, mean_by
from ..data.dataset import Dataset, Recording
from ..errors import InputError
from ..evaluation.evaluate import Evaluator
from ..evaluation.fitting import FittedMethod, Problem, Trainer
from ..evaluation.protocol import HELD_OUT, Protocol
from ..features.segments import Cutting
from ..features.table import FeatureTable, build_table
from ..method import Method
from ..runtime import progress
from ..runtime.parallel import run_alone
from .calibration import Calibration, calibrate

_CHECKS = 12
_PLAIN_FIELDS = ("seed", "classes", "trained_on", "simulated", "held_out", "warnings")
# How far a refitted probability may move before the user is told, and before it is refused.
_NOTICED_DRIFT, _REFUSED_DRIFT = 1e-3, 0.25


@dataclass(frozen=True)
class Expected:
    """What the training recordings were like, and so what new ones must be."""

    fs: float
    # Empty where the training recordings differed in theirs.
    channels: tuple[str, ...]
    unit: str | None
    shortest: int
    longest: int
    is_table: bool

    @classmethod
    def of(cls, dataset: Dataset) -> "Expected":
        first, lengths = dataset.recordings[0], [r.n_samples for r in dataset.recordings]
        alike = all(r.channels == first.channels for r in dataset.recordings)
        channels = first.channels if alike else ()
        return cls(
            dataset.fs, channels, first.unit, min(lengths), max(lengths), bool(dataset.columns)
        )


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Make one with `train`, and apply it with `predict`. The last class is the positive one."""

    # With the tuned values in place.
    method: Method
    seed: int
    classes: tuple[str, ...]
    expected: Expected
    table: FeatureTable
    y: Array
    groups: Array
    calibration: Calibration
    trained_on: str
    simulated: bool
    # The held-out score of the method on its training data, in words.
    held_out: str
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"Model({self.method.name} on {self.trained_on}: {self.held_out})"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_fitted"}

    @functools.cached_property
    def _fitted(self) -> FittedMethod:
        tables = {self.method.table_key: self.table}
        problem = Problem(tables, self.y, self.groups, len(self.classes), self.seed)
        return run_alone(Trainer(problem, np.arange(len(self.y))).fit, self.method)

    def probabilities(self, recordings: Sequence[Recording]) -> Array:
        """Recordings × classes, for recordings that match. NaN where there is no signal."""
        columns = self.table.columns if self.expected.is_table else ()
        # Private, since what is predicted once is not worth a place in the cache.
        dataset = Dataset("The new data", tuple(recordings), columns=columns, private=True)
        table = build_table(dataset, self.method, self.table.cutting)
        if table.columns != self.table.columns:
            raise InputError(
                f"{recordings[0].name} gives other features than the model was trained on. "
                "Choose the same channels as in training."
            )
        usable = ~np.isnan(table.values).all(axis=1)
        if not columns:
            usable &= np.array([_varies(recording) for recording in recordings])[table.recording]
        result = np.full((len(recordings), len(self.classes)), np.nan)
        if usable.any():
            owners, scores = mean_by(
                table.recording[usable], self._fitted.scores(table.values[usable])
            )
            result[owners] = self.calibration(scores)
        return result

    def to_json(self) -> str:
        table = self.table
        rows = np.unique(np.linspace(0, len(table.values) - 1, _CHECKS).astype(int))
        content = {
            "saved_by": __version__,
            "method": self.method.model_dump(mode="json"),
            **{name: getattr(self, name) for name in _PLAIN_FIELDS},
            "expected": asdict(self.expected),
            "calibration": asdict(self.calibration),
            "cutting": asdict(table.cutting),
            "columns": table.columns,
            "families": table.families,
            "values": formats.pack(table.values),
            "recording": formats.pack(table.recording),
            "y": formats.pack(self.y),
            "groups": formats.pack(self.groups),
            "check_rows": rows.tolist(),
            "check_probabilities": self._on_training_rows(rows).tolist(),
        }
        return formats.seal("model", content)

    @classmethod
    def from_json(cls, text: str | bytes, name: str = "The model") -> "Model":
        """Refit the saved model, and verify that it predicts as it did when saved."""
        with formats.unsealed("model", text, name) as content:
            saved = formats.with_tuples(content)
            table = FeatureTable(
                formats.unpack(saved["values"]),
                saved["columns"],
                saved["families"],
                formats.unpack(saved["recording"]),
                Cutting(**saved["cutting"]),
            )
            model = cls(
                method=Method(**saved["method"]),
                expected=Expected(**saved["expected"]),
                table=table,
                y=formats.unpack(saved["y"]),
                groups=formats.unpack(saved["groups"]),
                calibration=Calibration(**saved["calibration"]),
                **{field: saved[field] for field in _PLAIN_FIELDS},
            )
            now = model._on_training_rows(np.array(saved["check_rows"]))
            drift = float(np.abs(now - saved["check_probabilities"]).max())
            if not drift <= _REFUSED_DRIFT:
                raise InputError("Refitted here, it no longer predicts as it did. Train it again.")
        if drift > _NOTICED_DRIFT:
            note = f"Refitted here, the model's check probabilities move by up to {drift:.3f}."
            return replace(model, warnings=(*model.warnings, note))
        return model

    def save(self, path: str | Path) -> None:
        disk.write_file(path, self.to_json())

    def _on_training_rows(self, rows: Array) -> Array:
        return self.calibration(self._fitted.scores(self.table.values[rows]))


def _varies(recording: Recording) -> bool:
    x = recording.read()
    return bool((np.fmax.reduce(x, axis=1) > np.fmin.reduce(x, axis=1)).any())


def train(dataset: Dataset, method: Method, protocol: Protocol = HELD_OUT) -> Model:
    """Fit `method` to every recording, and calibrate it on its held-out scores."""
    evaluator = Evaluator(dataset, protocol)
    with progress.stage(0, 0.85):
        result = evaluator.results([method])[0]
    with progress.stage(0.85, 1):
        if method.tuning.is_on:
            problem, _ = evaluator.problem(method)
            best = Trainer(problem, np.arange(len(problem.y))).tune(method).best
            method = method.untuned().with_values(best)
    scored = result.by_recording
    return Model(
        method,
        protocol.seed,
        dataset.classes,
        Expected.of(dataset),
        build_table(dataset, method),
        dataset.y,
        evaluator.grouping.ids,
        calibrate(scored.scores, scored.y, result.is_probability, method.class_weights),
        dataset.name,
        dataset.simulated,
        result.summary,
        result.method_warnings,
    )
