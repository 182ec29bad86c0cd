"""Score a method at every combination of some parameters' values."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import Failure, InputError, Notice
from ..base.frames import Frame, Tabular, stacked
from ..base.parts import Param
from ..base.text import in_a_row, plural
from ..data.dataset import Dataset
from ..evaluation.evaluate import Evaluator
from ..evaluation.one_fold import check_learnt
from ..evaluation.protocol import Protocol
from ..evaluation.result import Result
from ..learning.search import Point, axis_values, grid
from ..method import Axis, Method, Part
from ..runtime import progress
from ..transforms import decompose
from .varying import check_varied

# Default sweep ranges for parameters whose full range is mostly uninformative.
_DEFAULT_RANGES = {"scale": (1, 50), "k": (1, 100), "splits": (1, 100), "learners": (1, 100)}


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Tabular):
    """A method's score at every combination of some parameters' values.

    Attributes:
        axes: Each parameter's `path` and `values`.
        params: Their declarations.
        points: Each combination that could run, as values by path. The last axis changes fastest.
        results: The result at each point.
        failures: The combinations that could not run, each with the reason.
    """

    axes: tuple[Axis, ...]
    params: tuple[Param, ...]
    points: tuple[Point, ...]
    results: tuple[Result, ...]
    failures: tuple[tuple[Point, Notice], ...] = ()

    def __repr__(self) -> str:
        paths = in_a_row([axis.path for axis in self.axes])
        return f"Sweep({self.results[0].name} over {paths}: {plural(len(self.points), 'point')})"

    def to_frame(self) -> Frame:
        """The rows of each point's result, with one more column for each parameter."""
        pairs = zip(self.points, self.results, strict=True)
        return stacked(result.to_frame().assign(**point) for point, result in pairs)

    @property
    def scores(self) -> Array:
        """The leading metric, with one dimension for each axis. It is NaN where a point failed."""
        return self._on_grid([result.score for result in self.results])

    @property
    def intervals(self) -> Array:
        """The 95% CIs, shaped like `scores` with a last dimension for the lower and upper limit."""
        return self._on_grid([result.interval for result in self.results])

    def _on_grid(self, values: Sequence[Any]) -> Array:
        shape = [len(axis.values) for axis in self.axes]
        spread = np.full((*shape, *np.shape(values[0])), np.nan)
        for point, value in zip(self.points, values, strict=True):
            # A value may be listed twice.
            places = [[v == point[axis.path] for v in axis.values] for axis in self.axes]
            spread[np.ix_(*places)] = value
        return spread

    @property
    def best(self) -> Point:
        """The point with the highest score. It was chosen on test data, so it is optimistic."""
        return self.points[int(np.argmax([result.score for result in self.results]))]


class SweepPlan(NamedTuple):
    """A sweep's axes with their values, its points, the method at each, and their protocol."""

    axes: tuple[Axis, ...]
    points: list[Point]
    methods: list[Method]
    protocol: Protocol


def plan_sweep(
    dataset: Dataset, method: Method, axes: Sequence[Axis], protocol: Protocol, keep_tuning: bool
) -> SweepPlan:
    if len({axis.path for axis in axes}) < len(axes):
        raise InputError("A sweep names one parameter twice. Choose two different ones.")
    base = method.untuned([axis.path for axis in axes] if keep_tuning else None)
    axes = tuple(Axis(path=axis.path, values=axis_values(base, axis)) for axis in axes)
    points = grid(base, axes)
    methods = [base.with_values(point) for point in points]
    methods = [at_point.untuned(at_point.unused_params()) for at_point in methods]
    check_varied(dataset, base, axes)
    # The protocol's own search, of a method without tuning, would replace the swept values.
    if not all(at_point.tuning.is_on for at_point in methods):
        protocol = protocol.update(tune_on_test=False)
    return SweepPlan(axes, points, methods, protocol)


def sweep(
    dataset: Dataset,
    method: Method,
    axes: Sequence[Axis],
    protocol: Protocol,
    keep_tuning: bool = False,
) -> Sweep:
    """Tuning is off during a sweep, or with `keep_tuning` only that of the swept parameters.

    The best score was chosen on test data, so it is optimistic.
    """
    axes, points, methods, protocol = plan_sweep(dataset, method, axes, protocol, keep_tuning)
    outcomes = _outcomes(Evaluator(dataset, protocol), methods)
    paired = list(zip(points, outcomes, strict=True))
    failures = tuple((point, why.reason) for point, why in paired if isinstance(why, Failure))
    if not (ran := [(point, result) for point, result in paired if isinstance(result, Result)]):
        raise InputError(failures[0][1])
    kept, results = zip(*ran, strict=True)
    return Sweep(axes, tuple(method.param(a.path) for a in axes), kept, results, failures)


def _outcomes(evaluator: Evaluator, methods: Sequence[Method]) -> list[Result | Failure]:
    """Evaluate the methods together, which shares work. If that fails, evaluate each separately."""
    try:
        return [_result_or_failure(result) for result in evaluator.results(methods)]
    except InputError as error:
        if len(methods) == 1:
            return [Failure(error.notice)]
    return [_outcomes(evaluator, [method])[0] for method in progress.track(methods, "Sweeping")]


def _result_or_failure(result: Result) -> Result | Failure:
    try:
        return check_learnt(result)
    except InputError as error:
        return Failure(error.notice)


def default_axis(method: Method, path: str) -> Axis:
    """The default range over which to sweep the parameter at `path`."""
    param = method.param(path)
    if param.low is None:
        return Axis(path=path, values=(False, True) if param.is_switch else param.choices)
    low, high = param.low, param.high
    if (method.classifier.name, path) == ("cnn", "classifier.epochs"):
        low, high = 1, 10
    elif path.startswith("classifier."):
        low, high = _DEFAULT_RANGES.get(param.name, (low, high))
    elif path.startswith("decomposition."):
        low, high = _valid_range(method.decomposition, param.name, low, high)
    elif path in ("selection.top", "reduction.most"):
        high = 100
    elif path == "segments.length":
        low, high = (128, 4096) if param.is_whole else (1, 20)
    return Axis(path=path, low=low, high=high, log=param.log)


def _valid_range(item: Part, name: str, low: Any, high: Any) -> tuple[Any, Any]:
    """The part of a decomposition parameter's range that its other parameters allow."""
    if name == "only":
        noise = np.random.default_rng(0).normal(size=(1, 4096))
        all_modes = Part(name=item.name, params=item.params | {"only": "all"})
        return 1, max(sum(1 for _ in decompose(noise, 256, all_modes)), 2)
    if name == "embedding":
        low = max(low, item.params["components"])
    elif name == "components":
        high = min(high, item.params["embedding"])
    only = item.params.get("only")
    if name in ("modes", "components", "levels") and isinstance(only, int) and only < high:
        low = max(low, only)
    return low, high
