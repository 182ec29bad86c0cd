"""Training a model, and saving it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..base import disk
from ..base.arrays import Array
from ..base.errors import MissingOptionError, Notice
from ..base.text import percent
from ..data.combined import combining_notices, members_of
from ..data.dataset import Dataset
from ..data.info import DatasetInfo
from ..data.pseudonyms import Pseudonyms
from ..data.readers.review import FROM_A_DETECTOR
from ..evaluation import fixed_detector
from ..evaluation.by_events import default_threshold
from ..evaluation.evaluate import Evaluator
from ..evaluation.fitting import Trainer
from ..evaluation.one_fold import check_learnt
from ..evaluation.protocol import HELD_OUT, Protocol
from ..evaluation.result import Result
from ..evaluation.thinning import evenly_thinned
from ..evaluation.within import as_run
from ..events.rules import NEVER, Rule, WindowScores, choose_rule
from ..features.montage import lacks_pairs
from ..features.table import FeatureTable, build_rows
from ..method import Method
from ..runtime import progress
from . import model_file
from .calibration import THRESHOLD, Calibration, calibrate, decision_threshold
from .predictor import Expected, Predictor, TrainingData, keeps_signals, without_eeg
from .probe import Probe
from .training_hashes import TrainingHashes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Model(Predictor):
    """A method fitted to a whole dataset. `train` makes one, and `predict` applies it.

    Attributes:
        method: The method, with any tuned values in place.
        classes: The labels that it predicts. The last is the positive class.
        trained_on: The name of its training data, or a pseudonym if that may name a patient.
        training_data: The `name` and `credit` of each dataset that it was trained on.
        held_out: The method's held-out score on that data, as a phrase.
        threshold: The probability at which the model starts to predict the positive class. It is
            far below 0.5 if class weights favour a rare class.
        rule: The rule that turns window scores into events, if it was trained on continuous EEG.
        warnings: Notices from its training, or from the checks made when it was loaded.
    """

    def __repr__(self) -> str:
        return f"Model({self.method.name} on {self.trained_on}: {self.held_out})"

    def to_json(self, include_signals: bool = False) -> str:
        """The text of a model file. `include_signals` is as for `save`."""
        check_savable(self.method, include_signals)
        return model_file.dump(self)

    @classmethod
    def from_json(cls, text: str | bytes, name: str = "The model") -> "Model":
        """Read the text of a model file, of any version, and verify it. Errors call it `name`."""
        return model_file.load(cls, text, name)

    def save(self, path: str | Path, include_signals: bool = False) -> None:
        """Write a model file, which `load_model` and the `predict` command read.

        The file holds no EEG. The exception is a plugin classifier that learns from raw signals,
        which can be saved only with its training signals, and so only if `include_signals` is set.
        """
        disk.write_file(path, self.to_json(include_signals))


def check_savable(method: Method, include_signals: bool) -> None:
    if keeps_signals(method) and not include_signals:
        raise MissingOptionError(
            f"{method.name} learns from raw signals and is refitted when it is opened, so its "
            "model file would hold the EEG that it was trained on.",
            "If you are allowed to share that EEG, include it with {include_signals}.",
        )


def train(dataset: Dataset, method: Method, protocol: Protocol = HELD_OUT) -> Model:
    """Fit `method` to every recording, and calibrate it on its held-out scores."""
    if not method.learns:
        return _fixed_detector(dataset, method, protocol)
    evaluator, method = Evaluator(dataset, protocol), as_trained(dataset, method, protocol)
    with progress.stage(0, 0.8):
        result = final = check_learnt(evaluator.results([method])[0])
    if method.tuning.is_on:
        with progress.stage(0.8, 0.9):
            problem, _ = evaluator.problem(method)
            best = Trainer(problem, np.arange(len(problem.y))).tune(method).best
        # Each fold tuned its own values, so calibration needs new scores with the final values.
        method = method.untuned().with_values(best)
        with progress.stage(0.9, 1):
            final = evaluator.results([method])[0]
    if protocol.unit == "row":
        final = Evaluator(dataset, protocol.update(unit="recording")).results([method])[0]
    scored, table = final.by_recording, build_rows(dataset, method)
    table = training_rows(dataset, table, np.arange(len(dataset)))
    calibration = calibrate(scored.scores, scored.y, final.is_probability)
    rule = _event_rule(method, final)
    training_data = _described(members_of(dataset))
    name = " + ".join(source.name for source in training_data)
    chosen_on = {path: name if on == dataset.name else on for path, on in method.chosen_on.items()}
    model = Model(
        method=method.update(chosen_on=chosen_on),
        seed=protocol.seed,
        classes=dataset.classes,
        expected=Expected.of(dataset, method),
        table=table,
        y=dataset.y,
        groups=evaluator.grouping.ids,
        calibration=calibration,
        trained_on=name,
        training_data=training_data,
        simulated=dataset.simulated,
        held_out=result.summary + _by_events(result),
        threshold=decision_threshold(calibration, scored.scores),
        probe=None if dataset.columns else Probe.of(dataset, method, table.cutting),
        warnings=(
            *combining_notices(dataset),
            *_label_notices(dataset),
            *result.method_warnings,
            *_silent_notices(rule),
        ),
        rule=rule,
        seen=TrainingHashes.of(dataset),
    )
    return without_eeg(_with_weights(model))


def as_trained(dataset: Dataset, method: Method, protocol: Protocol) -> Method:
    """The method without the steps that do not apply to this data."""
    if not dataset.continuous:
        method = method.with_parts(background="none") if method.has_background else method
    if lacks_pairs(dataset, method):
        method = method.with_parts(montage="none")
    return as_run(method, protocol)


def _fixed_detector(dataset: Dataset, method: Method, protocol: Protocol) -> Model:
    """A model that holds only the method. The dataset gives its class names and its score."""
    (result,) = Evaluator(dataset, protocol).results([method])
    nothing = np.arange(0)
    return Model(
        method=method.update(chosen_on={}),
        seed=protocol.seed,
        classes=dataset.classes,
        expected=Expected.of(dataset, method),
        table=FeatureTable(np.empty((0, 0)), (), (), nothing),
        y=nothing,
        groups=nothing,
        # This maps a factor f of the detector's threshold to f / (1 + f).
        calibration=Calibration(0.5, (0.0, 0.0), from_probabilities=False),
        trained_on="no data",
        training_data=(),
        simulated=False,
        held_out=result.summary + _by_events(result),
        threshold=THRESHOLD,
        probe=None,
        rule=fixed_detector.RULE,
    )


def training_rows(dataset: Dataset, table: FeatureTable, units: Array) -> FeatureTable:
    """The rows of `table` that are used when training on the recordings `units`."""
    units = evenly_thinned(units, dataset.y) if dataset.continuous else units
    return table.only_rows(
        np.flatnonzero(np.isin(table.recording, np.setdiff1d(units, table.too_short)))
    )


def _described(datasets: Sequence[Dataset]) -> tuple[TrainingData, ...]:
    """Each dataset's name and credit. A folder is often named after its patient, who is hidden."""
    described = [(DatasetInfo.of(dataset), dataset.notes) for dataset in datasets]
    pseudonyms = Pseudonyms(described)
    infos = (pseudonyms.info(info, notes) for info, notes in described)
    return tuple(TrainingData(info.name, info.credit) for info in infos)


def _by_events(result: Result) -> str:
    if not result.events or result.events.is_always_on:
        return ""
    return f", and an event F1 of {percent(result.events.events['f1'].value)}"


def _event_rule(method: Method, result: Result) -> Rule | None:
    """The event rule, tuned on the held-out scores of all the training data."""
    if not result.info.wholes:
        return None
    windows = result.held_out_windows
    threshold = default_threshold(result.is_probability)
    is_causal = result.protocol.splitter == "past"
    training_windows = WindowScores(windows.wholes, threshold, lambda _: windows.scores, is_causal)
    return choose_rule(method.events, training_windows)


def _label_notices(dataset: Dataset) -> list[Notice]:
    notices = (Notice.of(note) for member in members_of(dataset) for note in member.notes)
    return list(dict.fromkeys(notice for notice in notices if notice.kind == FROM_A_DETECTOR))


def _silent_notices(rule: Rule | None) -> list[Notice]:
    if rule is None or rule.threshold != NEVER:
        return []
    words = "No threshold separated the seizures from the background, so the model raises no alarm."
    return [Notice(words, kind="silent-rule", level="warning")]


def _with_weights(model: Model) -> Model:
    """The model with the fitted weights of the parts that can be restored without refitting."""
    if not any(spec.restore for _, _, spec in model.method.parts()):
        return model
    return replace(model, weights=model.fitted.weights)
