"""The public functions that load data, evaluate methods on it, train and predict."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..base import disk
from ..base.errors import InputError
from ..base.text import quoted
from ..data import from_memory
from ..data.dataset import Dataset
from ..data.transfer import join
from ..evaluation import evaluate as evaluation
from ..evaluation.fit_count import FitCount
from ..evaluation.outside_detections import detections_at
from ..evaluation.protocol import Protocol
from ..evaluation.result import Result
from ..experiments import comparing
from ..experiments.comparison import Comparison
from ..experiments.study.file import Study
from ..features.table import build_table
from ..inspection import sweep as sweeps
from ..method import Axis, Method
from ..prediction import model as models
from ..prediction import predict as prediction
from ..prediction import ready_detector
from ..prediction.result import PredictionResult
from . import arguments, data_arguments, fits, loading, mne_arguments
from .arguments import MethodLike, PathLike, ProtocolLike, SeveralMethods
from .data_arguments import DataLike

if TYPE_CHECKING:
    import pandas as pd


def load(
    data: DataLike,
    task: str | None = None,
    *,
    subject: str | None = None,
    locked: bool = False,
    **options: Any,
) -> Dataset:
    """Load a named dataset, or read one from a file, a folder or a zip.

    Args:
        data: A name such as "simulated", or a path. docs/data.md lists the names and formats.
        task: The classes to compare, such as "O:S" or "Z+O:N+F:S". The last is the positive
            class. By default, every class is used.
        subject: Keep only this subject's recordings, to train and test within that subject.
        locked: Leave out the final test set, which `Protocol(splitter="locked")` scores.
        **options: How to read the files, named as the command line's flags are: `fs`, `resample`,
            `channels`, `unit`, `window`, `layout`, `decimal`, `label_column`, `labels_from`,
            `variable`, `positive`, `part`, `seizure_length`, `reviewed` and `credit`. `roles`
            changes how a file, column or channel is read, as in `{"ECG": "signal"}`; the dataset's
            `account` lists the current roles. `whole=True` does not cut annotated recordings into
            windows. `labels` and `subjects` map files to corrected labels and subjects, and
            `class_names` renames labels. A key that matches nothing is refused. `credit` says who
            made the data and on what terms, for reports and slides.

    Returns:
        The labelled recordings. An annotated file gives one recording for each window.

    Raises:
        InputError: If the files cannot be read, or are ambiguous until an option is given.
    """
    return data_arguments.load_dataset(data, task, subject, locked, **options)


def from_arrays(
    signals: Any,
    labels: Any = None,
    fs: float | None = None,
    *,
    subjects: Any = None,
    channels: str | Sequence[str] = (),
    credit: str = "",
) -> Dataset:
    """Make a dataset from arrays, which are copied.

    Args:
        signals: Recordings × time, recordings × channels × time, or a list of recordings of any
            lengths. NaN marks a missing sample.
        labels: One for each recording; None for recordings that are only to be predicted. With
            a data frame, this and `subjects` can name its columns.
        fs: The sampling rate in Hz, which must be given.
        subjects: One for each recording. With several subjects, cross-validation keeps each
            subject in one fold.
        channels: The channels' names, which are used to match them with other data.
        credit: Who made the data and on what terms, for reports and slides.

    Returns:
        The dataset. The positive class is the one whose name means a seizure, or else the last
        in sorted order.
    """
    if mne_arguments.is_mne(signals):
        raise InputError("The signals are an MNE object. Make a dataset of it with `from_mne`.")
    names = arguments.as_names(channels, "channels")
    dataset = from_memory.dataset_of(signals, labels, fs, subjects, names)
    return replace(dataset, credit=arguments.as_read_options({"credit": credit}).credit or "")


def from_mne(objects: Any, **options: Any) -> Dataset:
    """Make a dataset from MNE objects, using the EEG channels that are not marked bad.

    Args:
        objects: A Raw or Epochs object; or several, in a list or by name. A Raw is labelled by
            its annotations, or else by its name, which acts as a path: "sub-01/seizure/a". Epochs
            are labelled by their events or, if those are all alike, by a metadata column such as
            `label`. A column such as `subject` or `patient_id` gives their subjects. The epochs of
            one object and subject stay in one fold, unless a column such as `recording` parts them.
        **options: As for `load`. `labels` and `subjects` can also name a column of the metadata, or
            be a list with one item for each object.

    Returns:
        The dataset, in µV.

    Raises:
        InputError: If no subject is named, and a column of the metadata may be the patient.
    """
    named = mne_arguments.as_mne_objects(objects)
    return loading.read_objects(named, mne_arguments.as_mne_options(named, options))


def preset(method: MethodLike, dataset: DataLike | None = None) -> Method:
    """Get a method by its preset name, or from its file.

    Args:
        method: The name of a preset, as docs/methods.md lists them; the path of a method file; or
            a method, which is returned as it is.
        dataset: The data that it will run on. On continuous EEG, `recommended` resolves to
            `recommended-continuous`.

    Returns:
        An immutable method. `with_values`, `with_parts` and `update` give changed copies.
    """
    loaded = None if dataset is None else data_arguments.as_dataset(dataset)
    return arguments.as_method(method, loaded)


def feature_table(dataset: DataLike, method: MethodLike = "recommended") -> "pd.DataFrame":
    """Compute a method's features. They never see labels, and are cached by content.

    Args:
        dataset: The recordings.
        method: A method, a preset's name or a method file. Only its steps up to `features` run.

    Returns:
        One row per segment, or per channel of a segment. Text columns give its recording, label,
        source, any subject, segment and channel, and the features follow. An undefined value is
        NaN.

    Raises:
        InputError: If the method learns from raw segments, and so has no features.
    """
    dataset = data_arguments.as_dataset(dataset)
    method = preset(method, dataset)
    return build_table(dataset, method).to_frame(dataset, method)


def evaluate(
    dataset: DataLike | Sequence[DataLike],
    method: MethodLike = "recommended",
    protocol: ProtocolLike = "held-out",
    *,
    test: DataLike | None = None,
    **changes: Any,
) -> Result:
    """Evaluate a method, by default with grouped cross-validation.

    Args:
        dataset: The labelled recordings; or a list of datasets, combined as for `train`.
        method: A method, a preset's name or a method file.
        protocol: A `Protocol`; "held-out"; "published" for what the method's paper did; or the
            name of a paper's preset, for that paper's protocol.
        test: A second dataset. The method is then trained on all of `dataset` and scored on this,
            with their classes matched by name, or else in order. Copies of training recordings
            and shared patients are left out of it.
        **changes: Fields of the protocol to change, such as `seed=1` or `group="source"`.

    Returns:
        The result, with `accuracy`, `metrics`, `intervals`, `warnings` and `to_dict()`.

    Raises:
        InputError: If the method cannot run on this data, or a class has too few groups.
    """
    dataset, method, protocol = _resolved(dataset, method, protocol, changes)
    tested = _with_test(dataset, test, protocol)
    fits.announce([method], lambda method: fits.of_evaluation(tested, method, protocol))
    return evaluation.evaluate(tested, method, protocol)


def compare(
    dataset: DataLike,
    methods: SeveralMethods,
    protocol: ProtocolLike = None,
    *,
    test: DataLike | None = None,
    mine: MethodLike | None = None,
    standard_tests: bool = False,
    detections: Mapping[str, PathLike] | None = None,
    **changes: Any,
) -> Comparison:
    """Evaluate several methods on the same folds, and test which differences are significant.

    Args:
        dataset: The labelled recordings.
        methods: Methods, presets' names or method files. `baseline` and `chance` are added.
            The keys of a dict are their names.
        protocol: As for `evaluate`, except "published", which differs from method to method.
        test: A second dataset to score on, as for `evaluate`.
        mine: The method to test against each of the others. These planned `contrasts` are
            corrected for their own number only. It is added if `methods` lacks it.
        standard_tests: Show McNemar's test and Nadeau and Bengio's corrected t-test beside our
            paired test, in `to_dict()` and in reports. They never change the conclusion.
        detections: By name, the folder or zip of another detector's SzCORE files, with one file for
            each recording. Each is scored as a row, and `mine` may name it.
        **changes: Fields of the protocol to change.

    Returns:
        The `results`, also `ranked` by score, with their paired significance tests in `verdicts`.
        A method that cannot run is listed in `failures`, and the others still run.
    """
    protocol = arguments.shared_protocol(protocol, changes, methods)
    dataset = data_arguments.as_dataset(dataset)
    listed, name = arguments.as_methods(methods, dataset), None
    folders, tested = arguments.as_detections(detections), _with_test(dataset, test, protocol)
    outside = {key: detections_at(tested, protocol, key, path) for key, path in folders.items()}
    if isinstance(mine, str) and mine in outside:
        name = outside[mine].name
    elif mine is not None:
        listed, name = comparing.with_mine(listed, arguments.as_mine(mine, listed, dataset))
    distinct = comparing.distinctly_named(listed)
    fits.announce(distinct, lambda method: fits.of_comparison(tested, method, protocol))
    comparison = comparing.compare(tested, listed, protocol, name)
    comparison = comparison.with_imported(outside.values())
    return comparison.with_standard_tests() if standard_tests else comparison


def sweep(
    dataset: DataLike,
    method: MethodLike,
    values: Mapping[str, Any] | Sequence[Axis],
    protocol: ProtocolLike = None,
    *,
    keep_tuning: bool = False,
    **changes: Any,
) -> sweeps.Sweep:
    """Evaluate a method over a grid of parameter values, with its tuning switched off.

    Args:
        dataset: The labelled recordings.
        method: A method, a preset's name or a method file.
        values: The values to try, by parameter path: `{"classifier.scale": [1, 5, 10]}`;
            or a list of `Axis`. A parameter that has no effect is refused.
        protocol: As for `evaluate`.
        keep_tuning: Whether the parameters that are not swept stay tuned, at every point.
        **changes: Fields of the protocol to change.

    Returns:
        `scores`, with one dimension per parameter, and the `best` point. The best score is
        optimistic, because it was chosen on test data; for an unbiased one, give the method a
        `Tuning`. A point that cannot run is listed in `failures`, and its score is NaN.
    """
    dataset, method, protocol = _resolved(dataset, method, protocol, changes)
    axes = arguments.as_axes(values, method)
    fits.announce(
        [method], lambda method: fits.of_sweep(dataset, method, axes, protocol, keep_tuning)
    )
    return sweeps.sweep(dataset, method, axes, protocol, keep_tuning)


def train(
    dataset: DataLike | Sequence[DataLike],
    method: MethodLike = "recommended",
    protocol: ProtocolLike = None,
    **changes: Any,
) -> models.Model:
    """Train a method on a whole dataset, or on several.

    Args:
        dataset: The labelled recordings; or a list of datasets, which may differ in channels and
            rate, and need not all have seizures. They are resampled to the lowest rate, and their
            classes are matched by meaning. Subjects of different datasets are different people,
            and a recording that is given twice is used once.
        method: A method, a preset's name or a method file. Any tuning is done on all the data.
        protocol: Its folds give the held-out scores that calibrate the probabilities (Platt 1999).
        **changes: Fields of the protocol to change.

    Returns:
        A model for `predict`, which `save` writes to a file.
    """
    dataset, method, protocol = _resolved(dataset, method, protocol, changes)
    fits.announce(
        [method], lambda method: fits.of_training(dataset, method, protocol), fits.ON_FIRST_USE
    )
    return models.train(dataset, method, protocol)


def count_fits(
    dataset: DataLike | Sequence[DataLike],
    method: MethodLike = "recommended",
    protocol: ProtocolLike = None,
    *,
    call: str = "evaluate",
    test: DataLike | None = None,
    **changes: Any,
) -> FitCount:
    """Count how many times a call would fit a method's classifier, without fitting it.

    The count includes the inner folds of tuning, stacking and the event rule, and leaves out the
    folds that are already cached. The method's features are computed and cached.

    Args:
        dataset: As for `evaluate`.
        method: A method, a preset's name or a method file.
        protocol: As for `evaluate`.
        call: "evaluate"; "compare", which repeats the folds for its significance tests; or "train",
            whose model is also fitted to all the data when it is first used.
        test: A second dataset to score on, as for `evaluate`.
        **changes: Fields of the protocol to change.

    Returns:
        The number `n`, and `is_exact`. It is an upper bound if it depends on the scores, as with a
        Bayesian search.
    """
    if not isinstance(call, str) or call not in fits.BY_CALL:
        raise InputError(f"The call is {quoted(call)}. Choose from {', '.join(fits.BY_CALL)}.")
    if call == "train" and test is not None:
        raise InputError("`train` takes no test set. Leave out test, or count another call.")
    dataset, method, protocol = _resolved(dataset, method, protocol, changes)
    return fits.BY_CALL[call](_with_test(dataset, test, protocol), method, protocol)


def predict(
    model: models.Model | PathLike,
    dataset: Any,
    *,
    score_shared_subjects: bool = False,
    **options: Any,
) -> PredictionResult:
    """Classify new recordings, and detect events in long ones. For research only.

    Recordings are resampled, and channels are matched by name. A recording over 1.5 times as long
    as the longest training one is scanned window by window.

    Args:
        model: From `train` or `load_model`; or the path of a model file.
        dataset: A dataset, with labels or without; or a name, a path or MNE objects to read.
            Annotated recordings are scanned whole, even where they were loaded as windows. From a
            path, the files that have no annotations are scanned too.
        score_shared_subjects: Also score patients whose names occur in the training data. Use it
            if they are different people with the same names, or if the model is patient-specific.
        **options: As for `load`, where `dataset` has yet to be read.

    Returns:
        The `labels`, chosen by the rule that was evaluated; their `probabilities`, which assume
        the class proportions of the training data; and, for long recordings, the `events`. Every
        recording is classified, but the scores leave out the training recordings and patients.

    Raises:
        InputError: If the recordings lack the model's rate, channels or length, or if its
            features no longer give the values that it was trained on.
    """
    model = arguments.as_model(model)
    dataset = data_arguments.data_to_label(dataset, model, options)
    return prediction.predict(model, dataset, score_shared_subjects=score_shared_subjects)


def detect(
    dataset: Any, *, score_shared_subjects: bool = False, **options: Any
) -> PredictionResult:
    """Find seizures in scalp EEG with the ready detector, which needs no training. For research.

    It takes any montage and unit. It is untested on sleep, infants, intracranial EEG and long
    recordings; docs/detector.md gives its training data and scores.

    Args:
        dataset: A dataset, with annotations or without; or a name, a path or MNE objects to read.
        score_shared_subjects: Also score the patients of CHB-MIT and Siena that it was trained on.
        **options: As for `load`, where `dataset` has yet to be read.

    Returns:
        What `predict` returns: the `events`, `event_files()`, and scores for annotated recordings.
        A warning names any recording that could not be scanned.

    Raises:
        InputError: If every recording is too short, has too low a rate or has no EEG channel.
    """
    dataset = data_arguments.data_to_label(dataset, ready_detector.ready_detector(), options)
    return ready_detector.detect(dataset, score_shared_subjects=score_shared_subjects)


def load_model(path: PathLike) -> models.Model:
    """Open a model file, and check that its features and predictions have not changed.

    Args:
        path: A file written by `Model.save` or the `train` command, by any release. If it
            uses your own parts, load their plugin first.

    Returns:
        The model. A slight drift is reported in its `warnings`.

    Raises:
        InputError: If the file is damaged, or the model no longer gives the same predictions.
    """
    return arguments.as_model(path)


def load_study(path: PathLike) -> Study:
    """Open a study file. It needs no data, and computes nothing.

    Args:
        path: A file written by `--study`, `write_up` or the dashboard, by any release.

    Returns:
        Its `setup` and its `comparison`; and any `benchmark`, `transfers` and `ablations`.
    """
    path = arguments.as_path(path, "study")
    return Study.from_json(disk.read_file(path), str(path))


def _resolved(
    data: Any, method: Any, protocol: Any, changes: Mapping[str, Any]
) -> tuple[Dataset, Method, Protocol]:
    dataset = data_arguments.as_combined(data)
    method = arguments.as_method(method, dataset)
    return dataset, method, arguments.as_protocol(protocol, changes, method)


def _with_test(dataset: Dataset, test: DataLike | None, protocol: Protocol) -> Dataset:
    if test is None:
        return dataset
    return join(dataset, data_arguments.as_dataset(test), group=protocol.group)
