"""A method: one immutable value that names every step from signal to verdict."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

import pydantic
from pydantic import Field

from . import disk, formats
from .errors import InputError
from .formats import Frozen
from .parts import Kind, Param, Spec, Value, lookup
from .runtime.cache import fingerprint

# Each field of a method that holds parts, and their kind.
SLOTS: dict[str, Kind] = {
    "channels": "channels",
    "preprocessing": "transform",
    "segments": "segments",
    "features": "feature",
    "selection": "selection",
    "outliers": "outliers",
    "reduction": "reduction",
    "classifier": "classifier",
}
_LISTS = ("preprocessing", "features")
_SIGNAL_SLOTS = ("channels", "preprocessing", "segments", "features")


class Part(Frozen):
    """A registered part's name, with values for its parameters."""

    name: str
    params: dict[str, Any] = Field(default_factory=dict)

    def with_params(self, **params: Value) -> "Part":
        return Part(name=self.name, params={**self.params, **params})


def part(name: str, /, **params: Value) -> Part:
    """Name a part and set its parameters: `part("svm", kernel="gaussian", box=10)`."""
    return Part(name=name, params=params)


class Axis(Frozen):
    """The values to try for the parameter at `path`: listed, or from `low` to `high`."""

    path: str
    values: tuple[Value, ...] = ()
    low: float | None = None
    high: float | None = None
    log: bool = False

    @pydantic.model_validator(mode="after")
    def _has_values(self) -> Self:
        if not self.values and (self.low is None or self.high is None or self.low >= self.high):
            raise InputError(f"{self.path} has nothing to try. Give values, or low below high.")
        if self.log and self.low is not None and self.low <= 0:
            raise InputError(f"{self.path} starts at {self.low:g}. A log scale starts above 0.")
        return self


class Tuning(Frozen):
    """A search for parameters, by cross-validation inside the training data."""

    search: Literal["none", "grid", "bayes"] = "none"
    axes: tuple[Axis, ...] = ()
    evaluations: int = Field(default=30, ge=2, le=500)
    folds: int = Field(default=10, ge=2, le=50)
    # Larger training parts are thinned to this many rows for the search, by whole groups.
    max_rows: int = Field(default=4000, ge=20)

    if TYPE_CHECKING:

        def __init__(self, **fields: Any) -> None: ...

    @property
    def is_on(self) -> bool:
        return self.search != "none" and bool(self.axes)


class Method(Frozen):
    """How to classify. Any part may be given as its name alone."""

    name: str = Field(default="custom", min_length=1, max_length=200)
    channels: Part = part("pool")
    preprocessing: tuple[Part, ...] = ()
    segments: Part = part("whole")
    features: tuple[Part, ...] = (part("amplitude"),)
    selection: Part = part("none")
    outliers: Part = part("none")
    reduction: Part = part("none")
    classifier: Part = part("logistic")
    class_weights: bool = False
    tuning: Tuning = Tuning()

    if TYPE_CHECKING:
        # The fields accept looser types than they hold.
        def __init__(self, **fields: Any) -> None: ...

    @pydantic.field_validator(*SLOTS, mode="before")
    @classmethod
    def _complete_parts(cls, given: Any, info: pydantic.ValidationInfo) -> Any:
        slot = str(info.field_name)
        if slot not in _LISTS:
            return _completed(given, SLOTS[slot])
        listed = given if isinstance(given, list | tuple) else [given]
        parts = tuple(_completed(item, SLOTS[slot]) for item in listed)
        if len({item.name for item in parts}) < len(parts):
            raise InputError(f"The method's {slot} name one part twice. List each once.")
        if slot == "features" and not parts:
            raise InputError("The method has no features. Choose at least one family.")
        return parts

    @pydantic.model_validator(mode="after")
    def _check_axes(self) -> Self:
        for axis in self.tuning.axes:
            for value in axis.values or (axis.low, axis.high):
                self.param(axis.path).check(value, axis.path)
        return self

    def parts(self) -> Iterator[tuple[str, Part, Spec]]:
        """Each part with its path, such as "classifier" or "features.entropy"."""
        for slot, kind in SLOTS.items():
            held = getattr(self, slot)
            for item in held if slot in _LISTS else [held]:
                path = f"{slot}.{item.name}" if slot in _LISTS else slot
                yield path, item, lookup(kind, item.name)

    def params(self) -> dict[str, Param]:
        """Every parameter by its path, such as "classifier.box" or "features.entropy.m"."""
        return {f"{path}.{p.name}": p for path, _, spec in self.parts() for p in spec.params}

    def param(self, path: str) -> Param:
        if path not in (params := self.params()):
            raise InputError(
                f"{self.name} has no parameter {path!r}. Choose from {', '.join(params)}."
            )
        return params[path]

    def value(self, path: str) -> Value:
        owner = path.removesuffix(f".{self.param(path).name}")
        found = next(item for its_path, item, _ in self.parts() if its_path == owner)
        return found.params[self.param(path).name]

    def with_values(self, values: Mapping[str, Any]) -> "Method":
        """A copy with the parameters at these paths changed."""
        fields = dict(self)
        for path, value in values.items():
            name = self.param(path).name
            slot, _, member = path.removesuffix(f".{name}").partition(".")
            if slot in _LISTS:
                fields[slot] = [
                    item.with_params(**{name: value}) if item.name == member else item
                    for item in fields[slot]
                ]
            else:
                fields[slot] = fields[slot].with_params(**{name: value})
        return Method(**fields)

    def with_parts(self, **parts: Any) -> "Method":
        """A copy with parts replaced, no longer tuning parameters that went with them."""
        changed = self.untuned().update(**parts)
        before, after = self.params(), changed.params()
        axes = [axis for axis in self.tuning.axes if after.get(axis.path) == before[axis.path]]
        tuning = self.tuning.update(axes=axes) if axes else Tuning()
        return changed.update(tuning=parts.get("tuning", tuning))

    def untuned(self) -> "Method":
        return self.model_copy(update={"tuning": Tuning()})

    @property
    def key(self) -> str:
        """A hash of what the method does, whatever its name."""
        sources = [spec.fingerprint for _, _, spec in self.parts()]
        return fingerprint(self.model_dump(exclude={"name"}), sources)

    @property
    def table_key(self) -> str:
        """Equal for methods that have the same feature table."""
        steps = [
            (item, spec.fingerprint) for path, item, spec in self.parts() if changes_table(path)
        ]
        return fingerprint(steps)

    def to_json(self) -> str:
        return formats.seal("method", self.model_dump(mode="json"), indent=2)

    @classmethod
    def from_json(cls, text: str | bytes, name: str = "The method") -> "Method":
        with formats.unsealed("method", text, name) as content:
            return cls(**content)

    def save(self, path: str | Path) -> None:
        disk.write_file(path, self.to_json())


def changes_table(path: str) -> bool:
    return path.partition(".")[0] in _SIGNAL_SLOTS


def _completed(given: Any, kind: Kind) -> Part:
    if isinstance(given, str):
        given = part(given)
    elif isinstance(given, dict):
        given = Part(**given)
    if not isinstance(given, Part):
        raise InputError(
            f"{given!r:.80} is no {kind} part. Give its name, part(name, ...), "
            "or what add_feature or add_classifier returns."
        )
    return Part(name=given.name, params=lookup(kind, given.name).complete(given.params))
