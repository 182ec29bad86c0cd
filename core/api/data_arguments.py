"""Load the dataset that an argument of a public function stands for, with its task."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..base import disk
from ..base.errors import InputError
from ..data.combined import combine
from ..data.dataset import Dataset
from ..data.tasks import task_text
from ..experiments.entries import Entry
from ..prediction.matching import read_options
from ..prediction.model import Model
from . import loading
from .arguments import PathLike, as_list, as_read_options, as_text, described
from .mne_arguments import as_mne_objects, as_mne_options, holds_mne

DataLike = Dataset | PathLike


def as_task(given: Any) -> str | None:
    """Such as "Z+O:S", or the same as a list: [["Z", "O"], "S"]."""
    if given is None or isinstance(given, str):
        return given
    if len(sides := as_list(given)) < 2:
        raise InputError(
            f'The task is {described(given)}. Name two or more classes, as in "O:S". '
            "Other arguments need their keywords, as in fs=256."
        )
    return task_text([as_text(label, "A class") for label in as_list(side)] for side in sides)


def as_source(given: Any) -> str | Path:
    """The name of a dataset, or a path."""
    if isinstance(given, str):
        return given
    if isinstance(given, os.PathLike):
        return Path(given)
    if holds_mne(given):
        advice = "Make a dataset of it with from_mne."
    elif _is_several(given):
        advice = (
            "Give one dataset, or the folder that holds the files. "
            "`benchmark`, `evaluate` and `train` take several."
        )
    elif isinstance(given, list | tuple) or hasattr(given, "shape"):
        advice = "Make a dataset of it with from_arrays(signals, labels, fs)."
    else:
        advice = "Give a dataset's name, a path, or what `load` or `from_arrays` returns."
    raise InputError(f"The data is {described(given)}. {advice}")


def as_dataset(given: Any) -> Dataset:
    """A dataset; or a name or path as the command line takes it: "bonn@O:S", "ward@fs=256"."""
    return given if isinstance(given, Dataset) else load_dataset(given)


def as_combined(given: Any) -> Dataset:
    """A dataset, or a list of datasets combined into one."""
    if _is_several(given):
        return combine([as_dataset(item) for item in given])
    return as_dataset(given)


def load_dataset(
    data: Any, task: Any = None, subject: Any = None, locked: bool = False, **options: Any
) -> Dataset:
    if isinstance(data, Dataset):
        if unusable := options.keys() - {"positive"}:
            raise InputError(f"{min(unusable)} applies to reading files. Load them again with it.")
    elif isinstance(data := as_source(data), str) and (entry := _with_settings(data)):
        given = {"task": task, "subject": subject, **options}
        if twice := [name for name in entry.options if given.get(name) is not None]:
            raise InputError(f"{data!r} gives its {twice[0]}, and so does a keyword. Keep one.")
        return load_dataset(entry.source, locked=locked, **given | entry.options)
    reading, task = as_read_options(options), as_task(task)
    subject = None if subject is None else as_text(subject, "The subject")
    dataset = data if isinstance(data, Dataset) else loading.read_source(data, reading)
    return loading.narrowed(dataset, reading, task, subject, locked)


def data_to_label(given: Any, model: Model, options: Mapping[str, Any]) -> Dataset:
    """Read recordings without cutting them into windows, with the channels that the model needs."""
    if isinstance(given, Dataset):
        return load_dataset(given, **options)
    if isinstance(given, str) and (entry := _with_settings(given)):
        return data_to_label(entry.source, model, {**entry.options, **options})
    options = {"whole": True, **options}
    chosen = {name: options.pop(name) for name in ("task", "subject") if name in options}
    objects = as_mne_objects(given) if isinstance(given, Mapping) or holds_mne(given) else None
    asked = as_mne_options(objects, options) if objects else as_read_options(options)
    reading = asked if loading.named_dataset(given) else read_options(model, asked)
    added = reading.roles.keys() - asked.roles.keys()
    if objects:
        dataset = loading.read_objects(objects, reading, added)
    else:
        dataset = loading.read_source(as_source(given), reading, added)
    return load_dataset(dataset, **chosen)


def _is_several(given: Any) -> bool:
    return isinstance(given, list | tuple) and all(
        isinstance(item, Dataset | str | os.PathLike) for item in given
    )


def _with_settings(text: str) -> Entry | None:
    if "@" not in text or disk.exists(disk.expanded(text)):
        return None
    entry = Entry.parse(text)
    return entry if entry.source != text else None
