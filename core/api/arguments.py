"""Convert the arguments of public functions from any unambiguous form, and refuse other forms."""

import numbers
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..base import disk
from ..base.errors import InputError
from ..base.text import choices_near, folded, plural, quoted
from ..data.combined import combine
from ..data.dataset import Dataset
from ..data.readers import ReadOptions
from ..data.tasks import task_text
from ..evaluation.protocol import HELD_OUT, Protocol
from ..experiments.cells import checked_metric
from ..experiments.entries import Entry
from ..method import Axis, Method, Part, Tuning
from ..papers import PAPERS
from ..papers.presets import PRESETS, RECOMMENDED, find_method, find_protocol, resolve_preset
from ..prediction.matching import read_options
from ..prediction.model import Model
from . import loading
from .extending import notice_edits

PathLike = str | os.PathLike[str]
DataLike = Dataset | PathLike
MethodLike = Method | PathLike
SeveralMethods = MethodLike | Iterable[MethodLike] | Mapping[str, MethodLike]
ProtocolLike = Protocol | str | None

_TEXT_OPTIONS = ("label_column", "variable", "positive", "part", "credit")
_KEYED_OPTIONS = ("labels", "subjects", "class_names", "roles")


def as_list(given: Any) -> list[Any]:
    """`given` as a list. A string, a dict or a value such as a Method counts as one item."""
    if given is None:
        return []
    is_single = isinstance(given, str | bytes | Mapping | Method | Part | Axis | Entry)
    if is_single or not isinstance(given, Iterable) or getattr(given, "ndim", 1) != 1:
        return [given]
    # A set has no order, and results must not depend on the one that it happens to take.
    return sorted(given, key=str) if isinstance(given, set | frozenset) else list(given)


def as_text(given: Any, what: str) -> str:
    """A name, which may be given as a number, as classes and subjects often are."""
    if isinstance(given, os.PathLike):
        return str(os.fspath(given))
    if not isinstance(given, str | numbers.Real | np.bool_):
        raise InputError(f"{what} is {_described(given)}. Give one name.")
    return str(given)


def as_names(given: Any, what: str) -> tuple[str, ...]:
    """Names, from a list or from comma-separated text as on the command line."""
    if isinstance(given, str):
        return tuple(name.strip() for name in given.split(",") if name.strip())
    return tuple(as_text(name, f"An item of {what}") for name in as_list(given))


def as_path(given: Any, what: str) -> Path:
    if not isinstance(given, str | os.PathLike) or given == "":
        raise InputError(f"The {what} is {_described(given)}. Give its path.")
    return disk.expanded(os.fspath(given))


def as_task(given: Any) -> str | None:
    """Such as "Z+O:S", or the same as a list: [["Z", "O"], "S"]."""
    if given is None or isinstance(given, str):
        return given
    if len(sides := as_list(given)) < 2:
        raise InputError(
            f'The task is {_described(given)}. Name two or more classes, as in "O:S". '
            "Other arguments need their keywords, as in fs=256."
        )
    return task_text([as_text(label, "A class") for label in as_list(side)] for side in sides)


def as_read_options(given: Mapping[str, Any]) -> ReadOptions:
    _check_keywords(given, ReadOptions.model_fields, "reading option")
    options = {name: value for name, value in given.items() if value is not None}
    if "channels" in options:
        options["channels"] = as_names(options["channels"], "channels")
    for name in options.keys() & _TEXT_OPTIONS:
        options[name] = as_text(options[name], name)
    for name in options.keys() & _KEYED_OPTIONS:
        if not hasattr(options[name], "items"):
            raise InputError(f"{name} is {_described(options[name])}. Give a dict, by name.")
        options[name] = {
            as_text(key, f"A key of {name}"): as_text(value, f"A value of {name}")
            for key, value in options[name].items()
        }
    return ReadOptions(**options)


def as_source(given: Any) -> str | Path:
    """The name of a dataset, or a path."""
    if isinstance(given, str):
        return given
    if isinstance(given, os.PathLike):
        return Path(given)
    if holds_mne(given):
        advice = "Make a dataset of it with from_mne."
    elif isinstance(given, list | tuple) and all(
        isinstance(item, Dataset | str | os.PathLike) for item in given
    ):
        advice = (
            "Give one dataset, or the folder that holds the files. "
            "`benchmark`, `evaluate` and `train` take several."
        )
    elif isinstance(given, list | tuple) or hasattr(given, "shape"):
        advice = "Make a dataset of it with from_arrays(signals, labels, fs)."
    else:
        advice = "Give a dataset's name, a path, or what `load` or `from_arrays` returns."
    raise InputError(f"The data is {_described(given)}. {advice}")


def as_dataset(given: Any) -> Dataset:
    """A dataset; or a name or path as the command line takes it: "bonn@O:S", "ward@fs=256"."""
    return given if isinstance(given, Dataset) else load_dataset(given)


def as_combined(given: Any) -> Dataset:
    """A dataset, or a list of datasets combined into one."""
    if isinstance(given, list | tuple) and all(
        isinstance(item, Dataset | str | os.PathLike) for item in given
    ):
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


def _with_settings(text: str) -> Entry | None:
    if "@" not in text or disk.exists(disk.expanded(text)):
        return None
    entry = Entry.parse(text)
    return entry if entry.source != text else None


def is_mne(given: Any) -> bool:
    mne = sys.modules.get("mne")
    return mne is not None and isinstance(given, mne.io.BaseRaw | mne.BaseEpochs)


def holds_mne(given: Any) -> bool:
    return any(map(is_mne, given)) if isinstance(given, list | tuple) else is_mne(given)


def as_mne_objects(given: Any) -> dict[str, Any]:
    """MNE objects by name. A name acts as a path, and defaults to the file's name or a number."""
    if isinstance(given, Mapping):
        named: dict[str, Any] = {}
        for key, held in given.items():
            name = as_text(key, "A name")
            if isinstance(held, list | tuple):
                named |= {f"{name}/{inner}": item for inner, item in as_mne_objects(held).items()}
            else:
                named[name] = held
    else:
        objects = [given] if is_mne(given) else as_list(given)
        names = [_file_name(item) or str(number) for number, item in enumerate(objects, 1)]
        if len(set(names)) < len(names):
            names = [str(number) for number in range(1, len(objects) + 1)]
        named = dict(zip(names, objects, strict=True))
    if wrong := [item for item in named.values() if not is_mne(item)] or ([] if named else [given]):
        raise InputError(
            f"from_mne was given {_described(wrong[0])}. Give Raw or Epochs objects. "
            "For a file, use `load`; and for arrays, `from_arrays`."
        )
    return named


def as_mne_options(objects: Mapping[str, Any], given: Mapping[str, Any]) -> ReadOptions:
    """Reading options in which `labels` and `subjects` can also be a column's name, or a list."""
    options, roles = dict(given), {}
    for keyword, role in (("labels", "label"), ("subjects", "subject")):
        if (value := options.get(keyword)) is None:
            continue
        if isinstance(value, str):
            roles[_metadata_column(options.pop(keyword), objects, keyword)] = role
        elif not hasattr(value, "items"):
            if len(values := as_list(value)) != len(objects):
                raise InputError(
                    f"{keyword} has {plural(len(values), 'item')} for "
                    f"{plural(len(objects), 'MNE object')}. Give one for each object. For one "
                    f"{role} per epoch, put them in a column of epochs.metadata and give its name."
                )
            options[keyword] = dict(zip(objects, values, strict=True))
    reading = as_read_options(options)
    return reading.update(roles=reading.roles | roles)


def _metadata_column(name: str, objects: Mapping[str, Any], keyword: str) -> str:
    frames = (getattr(held, "metadata", None) for held in objects.values())
    columns = [str(column) for frame in frames if frame is not None for column in frame.columns]
    if folded(name) not in map(folded, columns):
        choices = f" {choices_near(name, dict.fromkeys(columns))}" if columns else ""
        raise InputError(
            f"{keyword} is {name!r}, which is not a column of any epochs' metadata.{choices} "
            "For one value per object, give a list."
        )
    return name


def _file_name(held: Any) -> str | None:
    file = next(iter(getattr(held, "filenames", ())), None) or getattr(held, "filename", None)
    return Path(file).name if isinstance(file, str | os.PathLike) else None


def as_method(given: Any, dataset: Dataset | None = None) -> Method:
    """A method, with `recommended` resolved for `dataset` if that is given."""
    if isinstance(given, Mapping):
        given = Method(**{str(field): value for field, value in given.items()})
    elif isinstance(given, str | os.PathLike):
        if given not in PRESETS and disk.exists(path := as_path(given, "method")):
            given = path
        elif given not in PRESETS and str(given).lower() in PRESETS:
            given = str(given).lower()
    elif not isinstance(given, Method):
        raise InputError(f"The method is {_described(given)}. {_instead_of_method(given)}")
    notice_edits(method := find_method(given))
    return resolve_preset(method, dataset is not None and dataset.continuous)


def _instead_of_method(given: Any) -> str:
    if hasattr(given, "fit"):
        return (
            "A method also names the features to learn from: "
            'Method(features=["band-power"], classifier=add_classifier(estimator)).'
        )
    if isinstance(given, Part):
        return "Put it in a method, as in Method(features=[...], classifier=...)."
    if isinstance(given, Model):
        return "Use a trained model with `predict`, or give its `method`."
    if isinstance(given, list | tuple | set):
        return "Give one method, or use `compare` for several."
    return "Give a Method, the name of a preset or the path of a method file."


def as_methods(given: Any, dataset: Dataset | None = None) -> list[Method]:
    """A list of methods. The keys of a dict become their names."""
    if not isinstance(given, Mapping):
        is_listed = isinstance(given, str) and given not in PRESETS and not disk.exists(given)
        items = as_names(given, "methods") if is_listed else as_list(given)
        return [as_method(item, dataset) for item in items]
    named = []
    for key, item in given.items():
        method, name = as_method(item, dataset), as_text(key, "A method's name")
        if dataset is None and method == RECOMMENDED and name != method.name:
            raise InputError(
                f"recommended runs a different pipeline on continuous EEG, so it cannot be renamed "
                f"{name!r} until the data is known. Keep its name, or give "
                "preset('recommended', dataset).update(name=...)."
            )
        named.append(
            method if name == method.name else as_method(method.update(name=name), dataset)
        )
    return named


def as_detections(given: Any) -> dict[str, Path]:
    """The folder of each outside detector's files, by the detector's name."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(
            f"The detections are {_described(given)}. Give each detector's name with its folder, "
            'as in detections={"Theirs": "out"}.'
        )
    return {
        as_text(name, "A detector's name"): as_path(folder, "folder of detections")
        for name, folder in given.items()
    }


def as_mine(given: Any, methods: Sequence[Method], dataset: Dataset | None = None) -> Method | str:
    """The method for planned contrasts. The name of one of `methods` refers to that method."""
    is_listed = isinstance(given, str) and any(method.name == given for method in methods)
    return given if is_listed else as_method(given, dataset)


def as_protocol(given: Any, changes: Mapping[str, Any], method: Method | None = None) -> Protocol:
    """A protocol with `changes` applied. `method` is None if several methods share it."""
    _check_keywords(changes, Protocol.model_fields, "field of a protocol")
    if given is None:
        given = HELD_OUT
    elif isinstance(given, Mapping):
        given = as_protocol(None, {str(field): value for field, value in given.items()})
    elif not isinstance(given, str | Protocol):
        raise InputError(
            f'The protocol is {_described(given)}. Give a Protocol or "held-out". '
            "Other arguments need their keywords, as in folds=5 or test=other."
        )
    elif given == "published" and method is None:
        raise InputError(
            "Each method has its own published protocol, but a comparison needs the same folds. "
            'Give "held-out", or the name of one paper for its protocol.'
        )
    return find_protocol(given, method or RECOMMENDED).update(**changes)


def shared_protocol(given: Any, changes: Mapping[str, Any], methods: Any) -> Protocol:
    """The protocol for several methods. Refuse a paper's name that may mean a second method."""
    if (
        isinstance(methods, Method | str | os.PathLike)
        and isinstance(given, str)
        and given in PAPERS
    ):
        raise InputError(
            f"{given!r} may be a second method, or that paper's protocol. "
            "Give the methods as a list, even if there is one."
        )
    return as_protocol(given, changes)


def as_axes(given: Any, method: Method) -> list[Axis]:
    """A sweep's axes. A parameter's name can stand for its full path, if it is unique."""
    if isinstance(given, Mapping):
        axes = [Axis(path=str(path), values=values) for path, values in given.items()]
    else:
        axes = list(given.axes) if isinstance(given, Tuning) else as_list(given)
    if given is None or not all(isinstance(axis, Axis) for axis in axes):
        raise InputError(
            f"The values are {_described(given)}. Give them by parameter, as in "
            '{"classifier.k": [1, 5, 15]}.'
        )
    return [axis.update(path=_full_path(axis.path, method)) for axis in axes]


def _full_path(path: str, method: Method) -> str:
    matches = [full for full in method.params() if full.endswith(f".{path}")]
    return matches[0] if len(matches) == 1 else path


def as_metric(given: Any) -> str:
    return checked_metric(as_text(given, "The metric"))


def as_model(given: Any) -> Model:
    if isinstance(given, Model):
        return given
    if isinstance(given, Method) or (isinstance(given, str) and given in PRESETS):
        raise InputError("That is a method, and not a trained model. Get one from `train`.")
    path = as_path(given, "model")
    return Model.from_json(disk.read_file(path), str(path))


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


def _check_keywords(given: Iterable[str], known: Iterable[str], noun: str) -> None:
    for name in (name for name in given if name not in known):
        advice = choices_near(name, known)
        if name in ("task", "subject", "locked", *ReadOptions.model_fields):
            advice = "It is an argument of `load`, so give it when the data is loaded."
        raise InputError(f"{name} is not a {noun}, nor an argument of this function. {advice}")


def _described(given: Any) -> str:
    """Describe a value without showing its content, which may be large or identify a patient."""
    if given is None or isinstance(given, str | numbers.Number):
        return quoted(given)
    return f"of the type {type(given).__name__}"
