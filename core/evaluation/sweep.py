"""Score a method at every combination of some parameters' values."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..data.dataset import Dataset
from ..errors import InputError
from ..learning.search import Point, axis_values, grid
from ..method import Axis, Method, Part
from ..parts import Param
from ..transforms import decompose
from .evaluate import Evaluator
from .protocol import Protocol
from .result import Result

# Where a parameter's whole range is mostly uninformative, a sweep opens on this.
_USUAL_RANGES = {"scale": (1, 50), "k": (1, 100), "splits": (1, 100), "learners": (1, 100)}


@dataclass(frozen=True, eq=False)
class Sweep:
    """A method's score at every combination of some parameters' values.

    Attributes:
        axes: Each parameter's `path` and `values`.
        params: Their declarations.
        points: Each combination, as values by path. The last axis changes fastest.
        results: The result at each point.
    """

    axes: tuple[Axis, ...]
    params: tuple[Param, ...]
    points: tuple[Point, ...]
    results: tuple[Result, ...]

    @property
    def scores(self) -> Array:
        """The leading metric, with one dimension an axis."""
        shape = [len(axis.values) for axis in self.axes]
        return np.array([result.score for result in self.results]).reshape(shape)

    @property
    def best(self) -> Point:
        """The point with the highest score. It was chosen on test data, so that score flatters."""
        return self.points[int(self.scores.argmax())]


def sweep(dataset: Dataset, method: Method, axes: Sequence[Axis], protocol: Protocol) -> Sweep:
    """Tuning is off during a sweep. Its best score was chosen on test data, and so flatters."""
    if len({axis.path for axis in axes}) < len(axes):
        raise InputError("A sweep names one parameter twice. Choose two different ones.")
    base = method.untuned()
    axes = tuple(Axis(path=axis.path, values=axis_values(base, axis)) for axis in axes)
    points = grid(base, axes)
    evaluator = Evaluator(dataset, protocol.update(tune_on_test=False))
    results = evaluator.results([base.with_values(point) for point in points])
    return Sweep(axes, tuple(base.param(a.path) for a in axes), tuple(points), tuple(results))


def usual_axis(method: Method, path: str) -> Axis:
    param = method.param(path)
    if param.low is None:
        return Axis(path=path, values=(False, True) if param.is_switch else param.choices)
    low, high = param.low, param.high
    if (method.classifier.name, path) == ("cnn", "classifier.epochs"):
        low, high = 1, 10
    elif path.startswith("classifier."):
        low, high = _USUAL_RANGES.get(param.name, (low, high))
    elif path.startswith("decomposition."):
        low, high = _with_modes_to_give(method.decomposition, param.name, low, high)
    elif path == "segments.length":
        low, high = (128, 4096) if param.is_whole else (1, 20)
    return Axis(path=path, low=low, high=high, log=param.log)


def _with_modes_to_give(item: Part, name: str, low: Any, high: Any) -> tuple[Any, Any]:
    """That part of a decomposition's range which its other values allow."""
    if name == "only":
        noise = np.random.default_rng(0).normal(size=(1, 4096))
        whole = Part(name=item.name, params=item.params | {"only": "all"})
        return 1, max(sum(1 for _ in decompose(noise, 256, whole)), 2)
    if name == "embedding":
        low = max(low, item.params["components"])
    elif name == "components":
        high = min(high, item.params["embedding"])
    only = item.params.get("only")
    if name in ("modes", "components", "levels") and isinstance(only, int) and only < high:
        low = max(low, only)
    return low, high
