"""Which parameters of a method to search, over which values, and how."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
import pydantic
from pydantic import Field

from ..base.errors import InputError
from ..base.formats import Frozen
from ..base.parts import Value


class Axis(Frozen):
    """The values to try for the parameter at `path`: listed, or from `low` to `high`.

    Args:
        path: Such as "classifier.box" or "features.entropy.m". `Method.params` lists them.
        values: The values to try.
        low: Without `values`, where the range starts. A grid takes seven steps through it.
        high: Where the range ends.
        log: Whether to step through the range on a log scale.
    """

    path: str
    values: tuple[Value, ...] = ()
    low: float | None = None
    high: float | None = None
    log: bool = False

    def __init__(self, /, *unnamed: Any, **fields: Any) -> None:
        """The path and the values need no keywords."""
        leading = dict(zip(("path", "values"), unnamed, strict=False))
        if len(unnamed) > 2 or leading.keys() & fields.keys():
            raise InputError(
                "Give an Axis as Axis(path, values), or Axis(path, low=..., high=...)."
            )
        super().__init__(**leading, **fields)

    @pydantic.field_validator("values", mode="before")
    @classmethod
    def _plain_values(cls, given: Any) -> Any:
        """One value or many. NumPy's whole numbers would otherwise be read as booleans."""
        given = given.tolist() if isinstance(given, np.ndarray) else given
        listed = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        return [value.item() if isinstance(value, np.generic) else value for value in listed]

    @pydantic.model_validator(mode="after")
    def _has_values(self) -> Self:
        if not self.values and (self.low is None or self.high is None or self.low >= self.high):
            raise InputError(f"{self.path} has nothing to try. Give values, or set low below high.")
        if self.log and self.low is not None and self.low <= 0:
            raise InputError(f"{self.path} starts at {self.low:g}. A log scale starts above 0.")
        return self


class Tuning(Frozen):
    """A search for parameters, by cross-validation inside the training data.

    Args:
        search: "none", "grid", or "bayes" for a Gaussian process with expected improvement.
            If only `axes` are given, it is "grid".
        axes: The parameters to search, each an `Axis`; or their values by path.
        evaluations: How many points a Bayesian search tries.
        folds: The number of inner folds. Each group stays within one fold.
        max_rows: A larger training set is subsampled to this many rows, by whole groups.
    """

    search: Literal["none", "grid", "bayes"] = "none"
    axes: tuple[Axis, ...] = ()
    evaluations: int = Field(default=30, ge=2, le=500)
    folds: int = Field(default=10, ge=2, le=50)
    max_rows: int = Field(default=4000, ge=20)

    if TYPE_CHECKING:

        def __init__(self, **fields: Any) -> None: ...

    @pydantic.model_validator(mode="before")
    @classmethod
    def _with_listed_axes(cls, given: Any) -> Any:
        if not isinstance(given, dict) or not isinstance(axes := given.get("axes"), Iterable):
            return given
        if isinstance(axes, Mapping):
            axes = [Axis(path, values) for path, values in axes.items()]
        axes = [axes] if isinstance(axes, Axis | str) else list(axes)
        return {"search": "grid" if axes else "none", **given, "axes": axes}

    @property
    def paths(self) -> tuple[str, ...]:
        """The paths of the parameters that are searched."""
        return tuple(axis.path for axis in self.axes) if self.is_on else ()

    @property
    def is_on(self) -> bool:
        """Whether there is anything to search."""
        return self.search != "none" and bool(self.axes)
