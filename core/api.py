"""The public functions. `core/__init__.py` names all that is public."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import comparison, disk
from .data import catalog, from_memory
from .data.dataset import Dataset
from .data.readers import ReadOptions, read_path
from .data.readers.reading import read_mne
from .data.tasks import apply_task, only_subject
from .errors import InputError
from .evaluation import evaluate as evaluation
from .evaluation import sweep as sweeps
from .evaluation.folds import without_locked
from .evaluation.protocol import Protocol
from .evaluation.result import Result
from .features.table import build_table
from .method import Axis, Method
from .prediction import model as models
from .presets import find_method, find_protocol
from .study.file import Study

if TYPE_CHECKING:
    import pandas as pd

MethodLike = Method | str | Path


def load(
    data: str | Path,
    task: str | None = None,
    *,
    subject: str | None = None,
    locked: bool = False,
    **options: Any,
) -> Dataset:
    """A dataset by its name, or read from a file, folder or zip with these read options.

    `subject` keeps one subject's recordings, and `locked` leaves the final test set out.
    """
    reading = ReadOptions(**options)
    if isinstance(data, str) and data in catalog.CATALOG:
        dataset = _adjusted(catalog.load_named(data), reading)
    elif not disk.exists(disk.expanded(data)):
        raise InputError(
            f"{data} is neither a dataset nor a path that exists. "
            f"Check the path, or choose from {', '.join(catalog.CATALOG)}."
        )
    else:
        dataset = read_path(Path(data), reading).dataset
    dataset = only_subject(apply_task(dataset, task), subject)
    return without_locked(dataset) if locked else dataset


def from_arrays(
    signals: Any,
    labels: Any = None,
    fs: float | None = None,
    *,
    subjects: Any = None,
    channels: Sequence[str] = (),
) -> Dataset:
    """A dataset of recordings × time, recordings × channels × time, or a list of recordings."""
    return from_memory.dataset_of(signals, labels, fs, subjects, channels)


def from_mne(objects: Mapping[str, Any], **options: Any) -> Dataset:
    """MNE Raw or Epochs objects by name. Names act as file names, so "seizure/a" is labelled."""
    return read_mne(objects, ReadOptions(**options)).dataset


def preset(method: MethodLike) -> Method:
    """A preset by its name, or a method from its JSON file."""
    return find_method(method)


def feature_table(dataset: Dataset, method: MethodLike = "recommended") -> "pd.DataFrame":
    """One row a segment: its recording and label, and then the method's features."""
    return build_table(dataset, find_method(method)).to_frame(dataset)


def evaluate(
    dataset: Dataset,
    method: MethodLike = "recommended",
    protocol: Protocol | str = "held-out",
    **changes: Any,
) -> Result:
    """Test a method. `changes`, such as `seed=1` or `group="source"`, alter the protocol."""
    found = find_method(method)
    return evaluation.evaluate(dataset, found, find_protocol(protocol, found).update(**changes))


def compare(
    dataset: Dataset,
    methods: Sequence[MethodLike],
    protocol: Protocol | None = None,
    **changes: Any,
) -> comparison.Comparison:
    """Test these methods, `baseline` and `chance` on the same folds, with paired verdicts."""
    return comparison.compare(
        dataset, [find_method(m) for m in methods], _changed(protocol, changes)
    )


def sweep(
    dataset: Dataset,
    method: MethodLike,
    values: Mapping[str, Sequence[Any]],
    protocol: Protocol | None = None,
    **changes: Any,
) -> sweeps.Sweep:
    """Test every combination of `values`, given by path: `{"classifier.scale": [1, 5, 10]}`."""
    axes = [Axis(path=path, values=tuple(tried)) for path, tried in values.items()]
    return sweeps.sweep(dataset, find_method(method), axes, _changed(protocol, changes))


def train(
    dataset: Dataset,
    method: MethodLike = "recommended",
    protocol: Protocol | None = None,
    **changes: Any,
) -> models.Model:
    """Fit a method to all of `dataset`. The protocol's folds calibrate its probabilities."""
    return models.train(dataset, find_method(method), _changed(protocol, changes))


def load_model(path: str | Path) -> models.Model:
    return models.Model.from_json(disk.read_file(path), str(path))


def load_study(path: str | Path) -> Study:
    return Study.from_json(disk.read_file(path), str(path))


def _changed(protocol: Protocol | None, changes: Mapping[str, Any]) -> Protocol:
    return (protocol or Protocol()).update(**changes)


def _adjusted(dataset: Dataset, options: ReadOptions) -> Dataset:
    """A named dataset is read one way, so only its rate and channels can be chosen."""
    given = options.model_dump(exclude_defaults=True).keys() - {
        "fs",
        "resample",
        "channels",
        "whole",
    }
    if given:
        raise InputError(
            f"{min(given)} applies to your own files, not to {dataset.name}. Leave it out."
        )
    if options.fs and abs(options.fs / dataset.fs - 1) > 1e-3:
        raise InputError(
            f"{dataset.name} is sampled at {dataset.fs:g} Hz, not {options.fs:g} Hz.",
            "Leave out {fs}; to change the rate, use {resample:HZ}.",
        )
    recordings = (
        r.with_channels(options.channels or r.channels).resampled(options.resample or r.fs)
        for r in dataset.recordings
    )
    return replace(dataset, recordings=tuple(recordings))
