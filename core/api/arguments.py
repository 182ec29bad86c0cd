"""Convert the arguments of public functions from any unambiguous form, and refuse other forms."""

import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..base import disk
from ..base.errors import InputError
from ..base.text import choices_near, quoted
from ..data.dataset import Dataset
from ..data.readers import ReadOptions
from ..evaluation.protocol import HELD_OUT, Protocol
from ..experiments.cells import checked_metric
from ..experiments.entries import Entry
from ..method import Axis, Method, Part, Tuning
from ..papers import PAPERS
from ..papers.presets import PRESETS, RECOMMENDED, find_method, find_protocol, resolve_preset
from ..prediction.model import Model
from .extending import notice_edits

PathLike = str | os.PathLike[str]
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
        raise InputError(f"{what} is {described(given)}. Give one name.")
    return str(given)


def as_names(given: Any, what: str) -> tuple[str, ...]:
    """Names, from a list or from comma-separated text as on the command line."""
    if isinstance(given, str):
        return tuple(name.strip() for name in given.split(",") if name.strip())
    return tuple(as_text(name, f"An item of {what}") for name in as_list(given))


def as_path(given: Any, what: str) -> Path:
    if not isinstance(given, str | os.PathLike) or given == "":
        raise InputError(f"The {what} is {described(given)}. Give its path.")
    return disk.expanded(os.fspath(given))


def as_read_options(given: Mapping[str, Any]) -> ReadOptions:
    _check_keywords(given, ReadOptions.model_fields, "reading option")
    options = {name: value for name, value in given.items() if value is not None}
    if "channels" in options:
        options["channels"] = as_names(options["channels"], "channels")
    for name in options.keys() & _TEXT_OPTIONS:
        options[name] = as_text(options[name], name)
    for name in options.keys() & _KEYED_OPTIONS:
        if not hasattr(options[name], "items"):
            raise InputError(f"{name} is {described(options[name])}. Give a dict, by name.")
        options[name] = {
            as_text(key, f"A key of {name}"): as_text(value, f"A value of {name}")
            for key, value in options[name].items()
        }
    return ReadOptions(**options)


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
        raise InputError(f"The method is {described(given)}. {_instead_of_method(given)}")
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
            f"The detections are {described(given)}. Give each detector's name with its folder, "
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
            f'The protocol is {described(given)}. Give a Protocol or "held-out". '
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
            f"The values are {described(given)}. Give them by parameter, as in "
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


def _check_keywords(given: Iterable[str], known: Iterable[str], noun: str) -> None:
    for name in (name for name in given if name not in known):
        advice = choices_near(name, known)
        if name in ("task", "subject", "locked", *ReadOptions.model_fields):
            advice = "It is an argument of `load`, so give it when the data is loaded."
        raise InputError(f"{name} is not a {noun}, nor an argument of this function. {advice}")


def described(given: Any) -> str:
    """Describe a value without showing its content, which may be large or identify a patient."""
    if given is None or isinstance(given, str | numbers.Number):
        return quoted(given)
    return f"of the type {type(given).__name__}"
