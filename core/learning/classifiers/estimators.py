"""Fit a scikit-learn estimator, and check the scores that it gives."""

import inspect
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.text import listing
from .base import FittedClassifier, Training

# Probabilities of half precision, or rounded ones, sum to 1 only roughly.
_SUM_TOLERANCE = 0.02
# The arguments by which a user's code asks for the rate and the channel names: ours, and MNE's.
RATE_ARGUMENTS, CHANNEL_ARGUMENTS = ("fs", "sfreq"), ("channels", "ch_names")


class BadOutputError(ValueError):
    """The output of a user's code is not valid as scores or features."""


def from_estimator(estimator: Any, training: Training) -> FittedClassifier:
    """Fit a scikit-learn classifier, seeding it and weighting it where it allows."""
    from sklearn.exceptions import ConvergenceWarning

    unseeded = [k for k, v in estimator.get_params().items() if "random_state" in k and v is None]
    if unseeded:
        estimator.set_params(**dict.fromkeys(unseeded, training.seed))
    options, notes = _requested_arguments(estimator, training), []
    if training.class_weights is not None:
        if keyword := _weights_keyword(estimator):
            options[keyword] = training.weights
        elif not np.allclose(training.weights, 1):
            notes.append(
                f"{type(estimator).__name__} does not accept sample weights, so none were used."
            )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        estimator.fit(np.asarray(training.x), training.y, **options)
    converged = not any(issubclass(w.category, ConvergenceWarning) for w in caught)
    for warning in caught:
        if issubclass(warning.category, (DeprecationWarning, FutureWarning)):
            warnings.warn(warning.message, stacklevel=1)
    classes = _column_classes(estimator, training)
    if hasattr(estimator, "predict_proba"):
        read = _probabilities
    else:
        read = _decision_values if hasattr(estimator, "decision_function") else _votes
    is_probability = read is not _decision_values

    def scores(x: Array) -> Array:
        given = read(estimator, np.asarray(x), classes)
        full = np.full((len(x), training.n_classes), 0.0 if is_probability else given.min() - 1)
        full[:, classes] = given
        return full

    return FittedClassifier(scores, is_probability, tuple(notes), converged)


def required_signal_arguments(estimator: Any) -> list[str]:
    """The arguments that its `fit` cannot do without, and that only raw signals have."""
    return [
        name
        for _, step in _steps(estimator)
        for name, argument in inspect.signature(step.fit).parameters.items()
        if name in (*RATE_ARGUMENTS, *CHANNEL_ARGUMENTS) and argument.default is argument.empty
    ]


def _requested_arguments(estimator: Any, training: Training) -> dict[str, Any]:
    """The groups, the rate and the channel names, for each step whose `fit` names them."""
    from sklearn.utils.validation import has_fit_parameter

    arguments: dict[str, Any] = {}
    for prefix, step in _steps(estimator):
        if has_fit_parameter(step, "groups") or _searches_by_group(step):
            arguments[f"{prefix}groups"] = training.groups.copy()
        if len(training.x.shape) < 3:
            continue
        for name in (*RATE_ARGUMENTS, *CHANNEL_ARGUMENTS):
            if has_fit_parameter(step, name):
                is_rate = name in RATE_ARGUMENTS
                arguments[prefix + name] = training.fs if is_rate else list(training.channels)
    return arguments


def _steps(estimator: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The estimator, or each step of a pipeline, with the prefix that addresses its arguments."""
    from sklearn.pipeline import Pipeline

    if isinstance(estimator, Pipeline):
        for name, step in estimator.steps:
            yield from _steps(step, f"{prefix}{name}__")
    elif hasattr(estimator, "fit"):
        yield prefix, estimator


def _searches_by_group(estimator: Any) -> bool:
    """Whether it is a search whose splitter needs the groups, which its `fit` does not name."""
    from sklearn.model_selection import GridSearchCV, RandomizedSearchCV
    from sklearn.utils.metadata_routing import get_routing_for_object

    if not isinstance(estimator, GridSearchCV | RandomizedSearchCV):
        return False
    return bool(get_routing_for_object(estimator.cv).consumes("split", ["groups"]))


def _weights_keyword(estimator: Any) -> str | None:
    """A pipeline passes weights on only if they are addressed to its last step."""
    from sklearn.pipeline import Pipeline
    from sklearn.utils.validation import has_fit_parameter

    if isinstance(estimator, Pipeline):
        name, last = estimator.steps[-1]
        keyword = _weights_keyword(last)
        return keyword and f"{name}__{keyword}"
    return "sample_weight" if has_fit_parameter(estimator, "sample_weight") else None


def _column_classes(estimator: Any, training: Training) -> Array:
    """The class of each score column, from the estimator's `classes_`, which need not be sorted."""
    stated = list(getattr(estimator, "classes_", ()))
    is_same = len(stated) == len(training.classes) and set(stated) == set(training.classes)
    return np.array(stated, int) if is_same else training.classes


def _probabilities(estimator: Any, x: Array, classes: Array) -> Array:
    scores = _checked("predict_proba", estimator.predict_proba(x), (len(x), len(classes)))
    if scores.min() < -_SUM_TOLERANCE or np.abs(scores.sum(axis=1) - 1).max() > _SUM_TOLERANCE:
        raise BadOutputError(
            "predict_proba returned values that are not probabilities: they must be positive and "
            "sum to 1 in each row. Return other scores from decision_function"
        )
    return scores


def _decision_values(estimator: Any, x: Array, classes: Array) -> Array:
    given = estimator.decision_function(x)
    if len(classes) == 2 and np.ndim(given) == 1:
        margins = _checked("decision_function", given, (len(x),))
        return np.column_stack([-margins, margins])
    return _checked("decision_function", given, (len(x), len(classes)))


def _votes(estimator: Any, x: Array, classes: Array) -> Array:
    predicted = _checked("predict", estimator.predict(x), (len(x),))
    if len(unknown := np.setdiff1d(predicted, classes)):
        raise BadOutputError(
            f"predict returned {unknown[0]:g}, but the classes given to fit were {listing(classes)}"
        )
    return predicted[:, None] == classes


def _checked(call: str, given: Any, shape: tuple[int, ...]) -> Array:
    values = np.asarray(given)
    if values.dtype == object:
        values = np.array(values.tolist())
    if values.dtype.kind not in "biuf":
        example = values.ravel()[:1].tolist()
        raise BadOutputError(
            f"{call} returned {listing(map(repr, example))} where a number was expected. The "
            "classes are numbered from 0, as they are given to fit"
        )
    if values.shape != shape:
        each = (
            "one row per sample and one column per class" if shape[1:] else "one value per sample"
        )
        raise BadOutputError(f"{call} returned the shape {values.shape}, not {shape} ({each})")
    if not np.isfinite(values).all():
        raise BadOutputError(f"{call} returned NaN or infinite values")
    return values
