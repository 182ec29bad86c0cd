"""Search a method's parameters for the lowest loss: on a grid, or by Bayesian optimisation."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.parts import Value
from ..method import Axis, Method, Tuning, changes_table
from ..runtime import progress
from .gaussian_process import GaussianProcess

Point = dict[str, Value]
Losses = Callable[[Sequence[Point]], Sequence[float]]

GRID_STEPS = 7
MAX_GRID_POINTS = 5000
_RANDOM_STARTS = 4
_CANDIDATES = 2000
_SURFACE_STEPS = 40


@dataclass(frozen=True)
class Search:
    """Every point tried, in order, with its loss. A tie goes to the first."""

    axes: tuple[Axis, ...]
    points: tuple[Point, ...]
    losses: tuple[float, ...]

    @property
    def best(self) -> Point:
        return self.points[int(np.argmin(self.losses))]


def axis_values(method: Method, axis: Axis, steps: int = GRID_STEPS) -> tuple[Value, ...]:
    if axis.values:
        return axis.values
    rough, fine = (
        tuple(dict.fromkeys(_between(method, axis, u, digits) for u in np.linspace(0, 1, steps)))
        for digits in (2, 4)
    )
    return rough if (len(rough), rough[0], rough[-1]) == (len(fine), fine[0], fine[-1]) else fine


def grid(method: Method, axes: Sequence[Axis]) -> list[Point]:
    values = [axis_values(method, axis) for axis in axes]
    if (count := np.prod([len(v) for v in values], dtype=float)) > MAX_GRID_POINTS:
        raise InputError(
            f"The grid has {count:,.0f} points. Reduce it to at most {MAX_GRID_POINTS:,}."
        )
    paths = [axis.path for axis in axes]
    return [dict(zip(paths, point, strict=True)) for point in itertools.product(*values)]


def run_search(
    method: Method, tuning: Tuning, losses: Losses, seed: int, best_only: bool = False
) -> Search:
    """Search the axes of `tuning`. With `best_only`, a Bayesian search stops at a loss of 0."""
    _check_used(method, tuning.axes)
    if tuning.search == "grid":
        points = grid(method, tuning.axes)
        return Search(tuning.axes, tuple(points), tuple(losses(points)))
    # A feature's parameter takes grid values, so that the search chooses among cached tables.
    axes = tuple(
        axis.update(values=axis_values(method, axis)) if changes_table(axis.path) else axis
        for axis in tuning.axes
    )
    points, point_losses = [], []
    for point, loss in _bayes(method, axes, losses, tuning.evaluations, seed):
        points.append(point)
        point_losses.append(loss)
        if best_only and loss == 0:
            break
    return Search(axes, tuple(points), tuple(point_losses))


def _check_used(method: Method, axes: Sequence[Axis]) -> None:
    unused = method.unused_params(axes)
    for path in (axis.path for axis in axes if axis.path in unused):
        raise InputError(
            f"Tuning “{method.titles()[path]}” ({path}) would change nothing, because "
            f"{unused[path]}. Remove it from the parameters to tune.",
            about=[path],
        )


def fitted_surface(search: Search) -> tuple[list[Array], Array]:
    """The Gaussian process's estimate of the loss, on a grid over one or two numeric axes."""
    tried = np.array([[_to_unit(a, point[a.path]) for a in search.axes] for point in search.points])
    ticks = np.linspace(0, 1, _SURFACE_STEPS)
    mesh = np.stack(np.meshgrid(*[ticks] * len(search.axes)), axis=-1)
    fitted = GaussianProcess.fit(tried, np.array(search.losses))
    surface = fitted.predict(mesh.reshape(-1, len(search.axes)))[0].reshape(mesh.shape[:-1])
    return [_from_unit(axis, ticks) for axis in search.axes], surface


def _bayes(
    method: Method, axes: tuple[Axis, ...], losses: Losses, count: int, seed: int
) -> Iterator[tuple[Point, float]]:
    random, places, observed = np.random.RandomState(seed), list[Array](), list[float]()
    known: dict[tuple[Value, ...], float] = {}
    for step in progress.track(range(count), "Searching for parameters"):
        place: Array = random.uniform(size=len(axes))
        if step >= _RANDOM_STARTS and len(set(observed)) > 1:
            process = GaussianProcess.fit(np.array(places), np.array(observed))
            candidates = random.uniform(size=(len(axes), _CANDIDATES)).T
            place = candidates[process.expected_improvement(candidates).argmax()]
        point = {a.path: _value_at(method, a, u) for a, u in zip(axes, place, strict=True)}
        if (key := tuple(point.values())) not in known:
            known[key] = losses([point])[0]
        places.append(place)
        observed.append(known[key])
        yield point, known[key]


def _value_at(method: Method, axis: Axis, place: float) -> Value:
    if axis.values:
        return axis.values[min(int(place * len(axis.values)), len(axis.values) - 1)]
    return _between(method, axis, place)


def _between(method: Method, axis: Axis, place: float, digits: int = 4) -> Value:
    value = float(np.clip(float(f"{_from_unit(axis, place):.{digits}g}"), axis.low, axis.high))
    return round(value) if method.param(axis.path).is_whole else value


def _from_unit(axis: Axis, place: Any) -> Any:
    low, high = np.array([axis.low, axis.high], float)
    return low * (high / low) ** place if axis.log else low + (high - low) * place


def _to_unit(axis: Axis, value: Value) -> float:
    ends = np.array([axis.low, axis.high, value], float)
    low, high, here = np.log(ends) if axis.log else ends
    return float((here - low) / (high - low))
