"""Run a user's feature or classifier, and report any error as a failure of that part."""

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.disk import Snapshot
from ..base.errors import InputError
from ..base.parts import Kind, lookup
from ..base.text import brief, quoted, shortened
from ..learning.classifiers.base import FittedClassifier, Training
from ..learning.classifiers.estimators import BadOutputError, from_estimator
from .feature_inputs import FeatureInputs


def as_family(
    function: Callable[..., Any], name: str, inputs: FeatureInputs
) -> Callable[..., dict[str, Array]]:
    def family(
        x: Array, fs: float, channels: Sequence[str] = (), /, **values: Any
    ) -> dict[str, Array]:
        rows = []
        with _blamed_on("feature", name, values):
            for signal in x:
                # Each call gets copies, which it may change without harm to other features.
                positional, named = inputs.arguments(signal.copy(), fs, list(channels))
                rows.append(_columns(name, function(*positional, **named, **values)))
        if any(row.keys() != rows[0].keys() for row in rows):
            raise InputError(
                f"{name} returns other columns for some signals. Make them consistent."
            )
        return {column: np.array([row[column] for row in rows]) for column in rows[0]}

    return family


def as_classifier(estimator: Any, name: str) -> Callable[..., FittedClassifier]:
    def classifier(training: Training, /, **values: Any) -> FittedClassifier:
        from sklearn.base import clone

        # Copies, since other methods train on the same arrays.
        training = replace(training, x=_copied(training.x), y=training.y.copy())
        _ = training.classes
        with _blamed_on("classifier", name, values):
            unfitted = clone(estimator)
            if values:
                unfitted.set_params(**values)
            fitted = from_estimator(unfitted, training)

        def scores(x: Array) -> Array:
            x = _copied(x)
            with _blamed_on("classifier", name, values):
                return fitted.scores(x)

        return replace(fitted, scores=scores)

    return classifier


@contextmanager
def _blamed_on(kind: Kind, name: str, values: Mapping[str, Any]) -> Iterator[None]:
    _check_sources(kind, name, lookup(kind, name).fingerprint)
    try:
        yield
    except KeyboardInterrupt:
        raise
    # Not only exceptions: `sys.exit` and a Rust library's panic must not end other methods either.
    except BaseException as error:
        cause = str(error) if isinstance(error, BadOutputError) else repr(error)
        settings = ", ".join(f"{key} = {brief(value)}" for key, value in values.items())
        where = f" with {settings}" if settings else ""
        raise InputError(
            f"Your {kind} {name} failed{where}: {shortened(cause, 600)}. Correct it.", about=[name]
        ) from error


@functools.cache
def _check_sources(kind: Kind, name: str, fingerprint: str) -> None:
    """Refuse edited code, which a new worker would otherwise run under the old cache key."""
    for path, digest in lookup(kind, name).sources:
        if path.is_file() and Snapshot.of(path).digest != digest:
            raise InputError(
                f"{path.name} was edited after your {kind} {name} was loaded. "
                "Start SeizureLab again, so that it uses the new code.",
                about=[name],
            )


def _copied(x: Any) -> Array:
    return x.copy() if isinstance(x, np.ndarray) else np.asarray(x)


def _columns(name: str, given: Any) -> dict[str, float]:
    if isinstance(given, Mapping):
        columns = {str(column): _number(value) for column, value in given.items()}
    elif np.ndim(given) == 0:
        columns = {name: _number(given)}
    elif np.ndim(given) == 2 and min(np.shape(given)) > 1:
        raise BadOutputError(
            f"it returned a {' × '.join(map(str, np.shape(given)))} matrix, where a list or a dict "
            "of named numbers was expected"
        )
    else:
        columns = {f"{name} {index}": _number(value) for index, value in enumerate(given, 1)}
    if not columns:
        raise BadOutputError("it returned no values")
    return columns


def _number(value: Any) -> float:
    if value is None or isinstance(value, str) or np.iscomplexobj(value) or np.size(value) != 1:
        raise BadOutputError(f"it returned {quoted(value)} where a real number was expected")
    return float(np.asarray(value).item())
