"""Add one's own features, classifiers and methods, in code or from a plugin file."""

import contextlib
import inspect
import re
import runpy
import sys
import traceback
import types
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .arrays import Array
from .disk import exists
from .errors import InputError
from .learning.classifiers.base import FittedClassifier, Training, from_estimator
from .learning.presets import CLASSIFIERS
from .method import Method, Part, part
from .papers import SURVEYED
from .parts import Kind, Param, Spec, register, specs
from .presets import BUILT_IN, MINIROCKET, PRESETS
from .runtime.user_code import code_fingerprint

# Released plugins were free to take these names, so a user's part still may.
_LATER_NAMES: dict[Kind, tuple[str, ...]] = {
    "feature": (
        "autoregressive", "dispersion", "dtcwt", "fuzzy", "instantaneous-frequency", "phase-area",
        "surrogate-statistics", "teager",
    ),
    "classifier": ("anfis", "cnn", "ls-svm", "random-forest", "rbf-network"),
}  # fmt: skip


def add_feature(
    function: Callable[..., Any],
    name: str | None = None,
    params: Sequence[Param] = (),
    depends_on_length: bool = False,
    depends_on_scale: bool = False,
) -> Part:
    """Register one's own feature family, and return its part.

    Args:
        function: `function(x)` or `function(x, fs)`, where `x` is the samples of one channel of
            one segment or mode. It gives a number, a list of numbers, or a dict from column
            names to numbers; NaN where a value is undefined.
        name: Its name in methods, files and links; by default the function's.
        params: Its keyword parameters, which can then be set, swept and tuned.
        depends_on_length: Whether its value changes with the number of samples, as a sum does.
        depends_on_scale: Whether its value changes with the unit of the signal.

    Returns:
        A part for a method's `features`.

    Raises:
        InputError: If `name` is a built-in part's, or `function` cannot be sent to a worker.
    """
    mark = code_fingerprint(function, function, params)
    name = _free_name("feature", name, getattr(function, "__name__", "feature"), mark)
    wants_rate = _wants_rate(function, params)

    def family(x: Array, fs: float, **values: Any) -> dict[str, Array]:
        try:
            # Each call gets a copy, which it may change without harm to other features.
            given = [function(*(row.copy(), fs)[: 1 + wants_rate], **values) for row in x]
            rows = [_columns(name, value) for value in given]
        except Exception as error:
            raise InputError(f"Your feature {name} failed: {error!r}. Correct it.") from error
        if any(row.keys() != rows[0].keys() for row in rows):
            raise InputError(f"{name} gives other columns for some signals. Give the same ones.")
        return {column: np.array([row[column] for row in rows]) for column in rows[0]}

    _register(
        Spec(
            "feature",
            name,
            name,
            family,
            tuple(params),
            _summary(function),
            shortest=2,
            fingerprint=mark,
            depends_on_length=depends_on_length,
            depends_on_scale=depends_on_scale,
        )
    )
    return part(name)


def add_classifier(
    estimator: Any,
    name: str | None = None,
    params: Sequence[Param] = (),
    standardise: bool = True,
    raw: bool = False,
) -> Part:
    """Register one's own classifier, and return its part.

    Args:
        estimator: An unfitted scikit-learn classifier or pipeline, or anything with `fit`,
            `predict`, `get_params` and `set_params`. Its `predict_proba` or `decision_function`
            is used if it has one. A clone is fitted in each fold, seeded through `random_state`
            and weighted through `sample_weight` where it takes them.
        name: Its name in methods, files and links; by default that of its class.
        params: Those of its parameters that can be set, swept and tuned.
        standardise: Whether features get mean 0 and SD 1 first.
        raw: Whether it learns from the signal itself, as an array of segments × channels × time
            like aeon's and sktime's, and not from rows × features.

    Returns:
        A part for a method's `classifier`.

    Raises:
        InputError: If `estimator` is no classifier, or `name` is a built-in part's.
    """
    from sklearn.base import clone

    if isinstance(estimator, type) or not all(hasattr(estimator, a) for a in ("fit", "get_params")):
        raise InputError(f"{estimator!r} is no scikit-learn classifier. Give one, such as SVC().")
    blank = clone(estimator)
    mark = code_fingerprint(blank, type(blank), params, standardise, raw)
    name = _free_name("classifier", name, type(blank).__name__, mark)

    def classifier(training: Training, **values: Any) -> FittedClassifier:
        return from_estimator(clone(blank).set_params(**values), training)

    _register(
        Spec(
            "classifier",
            name,
            name,
            classifier,
            tuple(params),
            "Your own classifier.",
            standardise=standardise,
            takes_signals=raw,
            fingerprint=mark,
        )
    )
    return part(name)


def add_method(method: Method) -> Method:
    """Offer a method by its name, beside the presets, in this process.

    Args:
        method: It needs a name that no built-in preset has.

    Returns:
        The same method.
    """
    # Plugins older than these presets may have taken their names.
    if method.name in (*BUILT_IN, "custom") and method.name not in (MINIROCKET.name, *SURVEYED):
        raise InputError(f"The name {method.name!r} is taken. Give the method a name of its own.")
    PRESETS[method.name] = method
    return method


def load_plugin(path: str | Path) -> None:
    """Run a Python file that calls `add_feature`, `add_classifier` or `add_method`.

    Args:
        path: The file. It runs as any script would, so load only what you trust.

    Raises:
        InputError: If it is missing or fails, with the line at which it did.
    """
    if not exists(path):
        raise InputError(f"The plugin {path} does not exist. Check the path.")
    _answer_to_both_names()
    try:
        with contextlib.redirect_stdout(sys.stderr):
            runpy.run_path(str(path), run_name="seizurelab_plugin")
    except Exception as error:
        own = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        place = f"{path}, line {own[-1].lineno}" if own else str(path)
        raise InputError(f"The plugin failed at {place}: {error}. Correct it.") from error


def _answer_to_both_names() -> None:
    """A plugin may import `core` or `seizurelab.core`, and must reach this copy either way."""
    here = str(__package__)
    other = "seizurelab.core" if here == "core" else "core"
    for name, module in list(sys.modules.items()):
        if name == here or name.startswith(f"{here}."):
            sys.modules.setdefault(other + name.removeprefix(here), module)
    parent = sys.modules.setdefault("seizurelab", types.ModuleType("seizurelab"))
    vars(parent).setdefault("core", sys.modules[here])


def _register(spec: Spec) -> None:
    """Presets of a built-in part whose name it takes are withdrawn, or they would run this one."""
    if spec.name in _LATER_NAMES[spec.kind]:
        for name, paper in SURVEYED.items():
            is_ours = name in PRESETS and PRESETS[name] == paper.method
            if is_ours and any(item.name == spec.name for _, item, _ in paper.method.parts()):
                del PRESETS[name]
        for title in [title for title, item in CLASSIFIERS.items() if item.name == spec.name]:
            del CLASSIFIERS[title]
    register(spec)


def _free_name(kind: Kind, chosen: str | None, usual: str, mark: str) -> str:
    later = _LATER_NAMES[kind]
    known = {n: spec for n, spec in specs(kind).items() if spec.fingerprint or n not in later}
    if chosen is not None:
        if not re.fullmatch(r"[^.]+", chosen) or (
            chosen in known and not known[chosen].fingerprint
        ):
            raise InputError(f"The name {chosen!r} is taken or holds a dot. Choose another.")
        return chosen
    # Two unnamed lambdas must not replace each other.
    name = stem = re.sub(r"[^\w-]", "", usual) or kind
    number = 1
    while name in known and known[name].fingerprint != mark:
        number += 1
        name = f"{stem}-{number}"
    return name


def _wants_rate(function: Callable[..., Any], params: Sequence[Param]) -> bool:
    try:
        second = list(inspect.signature(function).parameters.values())[1]
    except (ValueError, IndexError):
        return False
    required = second.default is second.empty and second.kind <= second.POSITIONAL_OR_KEYWORD
    return second.name in ("fs", "sfreq") or (
        required and all(p.name != second.name for p in params)
    )


def _columns(name: str, given: Any) -> dict[str, float]:
    if isinstance(given, Mapping):
        return {str(column): float(value) for column, value in given.items()}
    if np.ndim(given) == 0:
        return {name: float(given)}
    return {f"{name} {index}": float(value) for index, value in enumerate(given, 1)}


def _summary(function: object) -> str:
    return (inspect.getdoc(function) or "Your own feature.").splitlines()[0]
