"""Add custom features, classifiers and methods, in code or from a plugin file."""

import contextlib
import functools
import os
import re
import runpy
import sys
import traceback
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..base.disk import exists, expanded
from ..base.errors import InputError
from ..base.parts import Kind, Param, Spec, register, specs, unregister
from ..base.text import listing, quoted
from ..learning.classifiers.estimators import required_signal_arguments
from ..method import Method, Part, part
from ..papers.presets import BUILT_IN, PRESETS
from ..runtime.user_code import Sources, UserCode, forget_modules
from .feature_inputs import FeatureInputs
from .user_parts import as_classifier, as_family

# A user's part is taken to be about as slow as an ensemble of trees, or as EMD.
_ASSUMED_COST = 25
# By kind and name, the code of each custom part, and its modules as they were when last hashed.
_added: dict[tuple[Kind, str], tuple[UserCode, Sources]] = {}
# By plugin, the parts that it added.
_plugins: dict[Path, list[tuple[Kind, str]]] = {}


def add_feature(
    function: Callable[..., Any],
    name: str | None = None,
    params: Sequence[Param] = (),
    depends_on_length: bool = False,
    depends_on_scale: bool = False,
    all_channels: bool = False,
) -> Part:
    """Register a custom feature family, and return its part.

    Args:
        function: `function(x)` or `function(x, fs)`, where `x` is the samples of one channel of
            one segment or mode. It gives a number, a list of numbers, or a dict from column
            names to numbers; NaN where a value is undefined. The first paragraph of its docstring
            describes the feature on the dashboard and in the write-up's Methods section.
        name: Its name in methods, files and links; by default the function's.
        params: Its keyword parameters, which can then be set, swept and tuned.
        depends_on_length: Whether its value changes with the number of samples, as a sum does.
        depends_on_scale: Whether its value changes with the unit of the signal.
        all_channels: Whether `x` is channels × time, as connectivity needs. The function then also
            gets the channels' names if it has an argument `channels`. Its columns are not pooled
            over channels, and every recording must have the same channels.

    Returns:
        A part for a method's `features`.

    Raises:
        InputError: If `name` is a built-in part's, or `function` cannot be sent to a worker.
    """
    if not callable(function) or isinstance(function, type):
        raise InputError(
            f"{quoted(function)} is not a function. Give one that takes a signal and returns a "
            "number, as in add_feature(np.std, name='sd')."
        )
    params = _declared(params)
    inputs = FeatureInputs.of(function, params, all_channels)
    code = UserCode.of(function, params, all_channels)
    name = _free_name("feature", name, getattr(function, "__name__", "feature"), code)
    spec = Spec(
        "feature",
        name,
        name,
        as_family(function, name, inputs),
        params,
        _summary(function),
        cost=_ASSUMED_COST,
        shortest=2,
        depends_on_length=depends_on_length,
        depends_on_scale=depends_on_scale,
        across_channels=all_channels,
        takes_channel_names=all_channels,
    )
    _register(spec, code)
    return part(name)


def add_classifier(
    estimator: Any,
    name: str | None = None,
    params: Sequence[Param] = (),
    standardise: bool = True,
    raw: bool = False,
) -> Part:
    """Register a custom classifier, and return its part.

    Args:
        estimator: An unfitted scikit-learn classifier or pipeline, or anything with `fit`,
            `predict`, `get_params` and `set_params`. Its `predict_proba` or `decision_function`
            is used if it has one. A clone is fitted in each fold, seeded through `random_state`
            and weighted through `sample_weight` where it takes them. If `fit` has an argument
            `groups`, it gets each row's group as a number: its patient, where folds are by patient.
            The docstring of a class of your own describes it in the write-up's Methods section.
        name: Its name in methods, files and links; by default that of its class.
        params: Those of its parameters that can be set, swept and tuned.
        standardise: Whether features get mean 0 and SD 1 first.
        raw: Whether it learns from the signal itself, as an array of segments × channels × time
            like aeon's and sktime's, and not from rows × features. If `fit` has the arguments `fs`
            or `channels`, it then gets the sampling rate in Hz or the channels' names.

    Returns:
        A part for a method's `classifier`.

    Raises:
        InputError: If `estimator` is not a classifier, or `name` is a built-in part's.
    """
    blank, params = _unfitted(estimator), _declared(params)
    settable = blank.get_params() if params else {}
    if unknown := [param.name for param in params if param.name not in settable]:
        raise InputError(
            f"{type(blank).__name__} has no parameter {unknown[0]!r}. "
            f"Choose from {listing(settable, 40) or 'none'}."
        )
    if not raw and (required := required_signal_arguments(blank)):
        raise InputError(
            f"{type(blank).__name__} needs {required[0]} to be fitted, which only a classifier of "
            "raw signals gets. Add it with raw=True, or remove that argument."
        )
    code = UserCode.of(blank, params, standardise, raw)
    name = _free_name("classifier", name, type(blank).__name__, code)
    spec = Spec(
        "classifier",
        name,
        name,
        as_classifier(blank, name),
        params,
        _estimator_summary(blank),
        cost=_ASSUMED_COST,
        standardise=standardise,
        takes_signals=raw,
    )
    _register(spec, code)
    return part(name)


def add_method(method: Method) -> Method:
    """Make a method available by its name, like a preset, for the rest of this process.

    Args:
        method: It needs a name that no built-in preset has.

    Returns:
        The same method.
    """
    if not isinstance(method, Method):
        raise InputError(
            f"{quoted(method)} is not a Method. Give one, as in Method(name='mine', features=...)."
        )
    if method.name in (*BUILT_IN, "custom"):
        raise InputError(f"The name {method.name!r} is taken. Give the method another name.")
    PRESETS[method.name] = method
    return method


def load_plugin(path: str | Path) -> None:
    """Run a Python file that calls `add_feature`, `add_classifier` or `add_method`.

    Args:
        path: The file. It runs as any script would, so load only what you trust. It can import
            the modules beside it. Loading it again replaces the parts that it added.

    Raises:
        InputError: If it is missing or fails, with the line at which it did.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"The plugin is {quoted(path)}. Give the path of a Python file.")
    if not exists(path := expanded(path)):
        raise InputError(f"The plugin {path} does not exist. Check the path.")
    place = Path(path).resolve()
    if str(place.parent) not in sys.path:
        sys.path.append(str(place.parent))
    _withdraw(_plugins.pop(place, []))
    before = dict(_added)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            runpy.run_path(str(path), run_name="seizurelab_plugin")
    except (Exception, SystemExit) as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        line = f"{path}, line {frames[-1].lineno}" if frames else str(path)
        raise InputError(f"The plugin failed at {line}: {error}. Correct it.") from error
    finally:
        _plugins[place] = [key for key, added in _added.items() if added is not before.get(key)]


def notice_edits(method: Method) -> None:
    """Give new cache keys to the custom parts of `method` whose modules have changed."""
    for _, _, spec in method.parts():
        if spec.fingerprint and (added := _added.get((spec.kind, spec.name))):
            _register(spec, added[0])


def _register(spec: Spec, code: UserCode) -> None:
    sources = code.sources()
    _added[spec.kind, spec.name] = code, sources
    modules = tuple((source.path, source.digest) for source in sources.modules.values())
    register(replace(spec, fingerprint=sources.fingerprint, sources=modules))


def _withdraw(keys: Sequence[tuple[Kind, str]]) -> None:
    """Unregister parts, so that an edited one keeps its name and replaces the old code."""
    for key in keys:
        if added := _added.pop(key, None):
            forget_modules(added[1].modules)
            unregister(*key)


def _free_name(kind: Kind, chosen: str | None, default: str, code: UserCode) -> str:
    known = specs(kind)
    if chosen is not None:
        if not isinstance(chosen, str) or not re.fullmatch(r"[^.]+", chosen):
            raise InputError(f"The name is {quoted(chosen)}. Give text without a dot.")
        if chosen in known and not known[chosen].fingerprint:
            raise InputError(f"The name {chosen!r} is taken by a built-in {kind}. Choose another.")
        return chosen
    # Two unnamed lambdas must not replace each other.
    same = [key[1] for key, added in _added.items() if key[0] == kind and added[0] == code]
    name = stem = re.sub(r"[^\w-]", "", default) or kind
    number = 1
    while name in known and name not in same:
        number += 1
        name = f"{stem}-{number}"
    return name


def _declared(params: Any) -> tuple[Param, ...]:
    declared = params if isinstance(params, list | tuple) else [] if params is None else [params]
    if others := [param for param in declared if not isinstance(param, Param)]:
        raise InputError(
            f"params holds {quoted(others[0])}. Declare each as Param(name, default, help, low, "
            "high), such as Param('C', 1.0, 'The penalty.', 0.01, 100.0)."
        )
    for param in declared:
        param.check(param.default, "Its default")
    return tuple(declared)


def _unfitted(estimator: Any) -> Any:
    from sklearn.base import clone

    outputs = ("predict", "predict_proba", "decision_function")
    is_estimator = all(hasattr(estimator, name) for name in ("fit", "get_params"))
    if isinstance(estimator, type) or not is_estimator:
        raise InputError(
            f"{quoted(estimator)} is not a scikit-learn classifier. Give one, such as SVC()."
        )
    # Look at the class too: a stacking or search estimator has them only once it is fitted.
    if not any(
        hasattr(holder, name) for holder in (estimator, type(estimator)) for name in outputs
    ):
        raise InputError(f"{type(estimator).__name__} cannot predict. Give a classifier.")
    try:
        return clone(estimator)
    except Exception as error:
        raise InputError(
            f"{type(estimator).__name__} cannot be cloned ({error}). "
            "Have its __init__ store each argument unchanged."
        ) from error


def _summary(documented: object) -> str:
    """The first paragraph of its docstring, on one line; empty if it has none."""
    while isinstance(documented, functools.partial):
        documented = documented.func
    # Not `inspect.getdoc`, which would fall back on the docstring of a base class.
    docstring = documented.__doc__ if isinstance(documented.__doc__, str) else ""
    return " ".join(re.split(r"\n\s*\n", docstring.strip())[0].split())


def _estimator_summary(estimator: object) -> str:
    """For scikit-learn's own, the call that makes it, which gives its settings too."""
    if not type(estimator).__module__.startswith("sklearn."):
        return _summary(type(estimator))
    call = re.sub(r" at 0x\w+", "", " ".join(repr(estimator).split()))
    return f"scikit-learn's {call}."
