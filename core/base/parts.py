"""The registry of named parts, and how a part declares its parameters.

Widgets, validation, sweeps and the JSON form all come from these declarations.
"""

import importlib
import numbers
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar

import numpy as np

from .errors import InputError, checking_calls
from .text import brief, quoted

Kind = Literal[
    "montage",
    "channels",
    "transform",
    "segments",
    "decomposition",
    "feature",
    "background",
    "selection",
    "outliers",
    "reduction",
    "classifier",
    "aggregation",
    "events",
]
Value = bool | int | float | str
Function = TypeVar("Function", bound=Callable[..., Any])

# Importing one of these packages registers its parts.
_HOMES: dict[Kind, str] = {
    "montage": "features",
    "channels": "features",
    "transform": "transforms",
    "segments": "features",
    "decomposition": "transforms",
    "feature": "features",
    "background": "features",
    "selection": "learning",
    "outliers": "learning",
    "reduction": "learning",
    "classifier": "learning",
    "aggregation": "learning",
    "events": "events.rules",
}


@dataclass(frozen=True)
class When:
    """The condition under which a parameter has an effect, whatever the data.

    It holds if the setting `name` is one of `values`, or is a number greater than `above`. A
    setting is another parameter of the same part, or a slot of the method. `above` can name one.
    """

    # Completes "It is used only when ...".
    words: str
    name: str
    values: tuple[Value, ...] = ()
    above: float | str | None = None

    def can_hold(self, settings: Mapping[str, Sequence[Any]]) -> bool:
        """Whether it holds for any of the values that `settings` lists under each name."""
        if any(value in self.values for value in settings[self.name]):
            return True
        if self.above is None:
            return False
        limit = min(settings[self.above]) if isinstance(self.above, str) else self.above
        return any(not isinstance(value, str) and value > limit for value in settings[self.name])


@dataclass(frozen=True)
class Param:
    """One parameter: a switch, one of `choices`, or a number from `low` to `high`.

    Its widget, its validation and its range in a sweep all follow from this.

    Args:
        name: The keyword under which the part receives it.
        default: Its value unless another is set. A bool makes it a switch.
        help: One sentence, shown as the widget's tooltip.
        low: The minimum. If this is an int, the value must be an integer.
        high: The maximum.
        choices: The values allowed. A numeric parameter may have some too, such as "auto".
        log: Whether sweeps and searches step through it on a log scale.
        label: Its title on a page. By default, this is made from `name`.
        when: For a built-in part, the condition under which it has an effect, if not always.
    """

    name: str
    default: Value
    help: str = ""
    low: float | None = None
    high: float | None = None
    choices: tuple[Value, ...] = ()
    log: bool = False
    label: str = ""
    when: When | None = None

    def __post_init__(self) -> None:
        # Store a tuple: a list is not hashable, and a string would be split into letters.
        choices = self.choices if isinstance(self.choices, Iterable) else ()
        object.__setattr__(self, "choices", (choices,) if isinstance(choices, str) else (*choices,))
        ends = [end for end in (self.low, self.high) if end is not None]
        is_range = len(ends) == 2 and all(isinstance(end, numbers.Real) for end in ends)
        if not (isinstance(self.name, str) and isinstance(self.help, str)) or (
            not is_range and (ends or not (self.choices or self.is_switch))
        ):
            raise InputError(
                f"The parameter {quoted(self.name)} needs a range or choices, as in "
                "Param('k', 5, 'Help.', low=1, high=50) or Param('kind', 'a', choices=('a', 'b'))."
            )

    @property
    def title(self) -> str:
        return self.label or self.name.replace("_", " ").capitalize()

    @property
    def is_switch(self) -> bool:
        return isinstance(self.default, bool)

    @property
    def is_whole(self) -> bool:
        return isinstance(self.low, int)

    @property
    def allowed(self) -> str:
        if self.is_switch:
            return "true or false"
        options = [repr(choice) for choice in self.choices]
        if self.low is not None:
            number = "a whole number" if self.is_whole else "a number"
            options.append(f"{number} from {brief(self.low)} to {brief(self.high)}")
        return " or ".join(options)

    def check(self, value: Any, part_label: str) -> Value:
        """Return `value` in its canonical type, or say what is allowed."""
        value = value.item() if isinstance(value, np.generic) else value
        if isinstance(value, bool):
            if self.is_switch:
                return value
        elif isinstance(value, str | numbers.Real) and value in self.choices:
            return self.choices[self.choices.index(value)]
        # The range is checked first, because a huge integer would overflow a float.
        elif isinstance(value, numbers.Real) and self._spans(value):
            if not self.is_whole:
                return float(value)
            if float(value).is_integer():
                return int(float(value))
        raise InputError(
            f"{part_label}: “{self.title}” is {quoted(value)}. Set it to {self.allowed}.",
            about=[self.name],
        )

    def _spans(self, number: Any) -> bool:
        bounded = self.low is not None and self.high is not None
        return bounded and self.low <= number <= self.high and abs(number) <= sys.float_info.max


Param.__init__ = checking_calls(Param.__init__)  # type: ignore[method-assign]


@dataclass(frozen=True)
class Spec:
    """A registered part. Its kind fixes the signature of `function`."""

    kind: Kind
    name: str
    label: str
    function: Callable[..., Any]
    params: tuple[Param, ...] = ()
    help: str = ""
    # Its running time at its defaults, as a multiple of that of a quick part of its kind.
    cost: float = 1
    # Features: each column's LaTeX formula, as (column, formula).
    formulas: tuple[tuple[str, str], ...] = ()
    # Features: given the parameters, the unit and the edges of the bands that name its columns.
    bands: Callable[..., tuple[str, Mapping[str, tuple[float, float]]]] | None = None
    depends_on_length: bool = False
    depends_on_scale: bool = False
    across_channels: bool = False
    # Features across channels: whether the channels' names follow the rate. They can then tell
    # channels apart, so every recording must have the same ones, in one order.
    takes_channel_names: bool = False
    # Features: whether they compare channels, and so give no columns for a single one.
    needs_pairs: bool = False
    # Features: whether they are logarithmic, so that subtracting a background cancels a gain.
    in_logs: bool = False
    # Features: whether they mean the same in any recording, so that no background is subtracted.
    needs_no_background: bool = False
    # Features: the highest frequency that they use, whatever the sampling rate.
    highest_hz: float | None = None
    # Features: the lengths it works on, in samples, and why else a value may be NaN.
    # A decomposition can have a `longest` too.
    shortest: int = 4
    longest: int | None = None
    undefined: str = "undefined for this signal"
    # Features: given the signals and parameters, returns a warning about them or None.
    caution: Callable[..., str | None] | None = None
    # Features: given several sets of parameters, a context in which they share their work.
    sharing: Callable[[list[dict[str, Any]]], AbstractContextManager[None]] | None = None
    # Features: the decomposition that it applies itself, with which it shares parameters.
    decomposition: str | None = None
    # Classifiers: whether the features are standardised first.
    standardise: bool = True
    # Classifiers and reductions: whether it learns from segments × channels × time.
    takes_signals: bool = False
    # Classifiers: False for a fixed detector, which scans whole recordings and is never fitted.
    learns: bool = True
    # Parts that learn: rebuilds a fitted one from the plain arrays that it saved.
    restore: Callable[..., Any] | None = None
    # A user's part: a hash of its source, which joins every cache key.
    fingerprint: str = ""
    # A user's part: the files of the modules behind that hash, each with its digest.
    sources: tuple[tuple[Path, bytes], ...] = ()

    def param(self, name: str) -> Param:
        for param in self.params:
            if param.name == name:
                return param
        known = ", ".join(param.name for param in self.params) or "none"
        raise InputError(f"{self.name} has no parameter {name!r}. Its parameters: {known}.")

    def label_at(self, path: str) -> str:
        """The label, numbered if a method includes this part more than once."""
        return f"{self.label} {''.join(path.partition('#')[1:])}".rstrip()

    def too_long(self, length: int) -> str:
        return (
            f"{self.label} takes time that grows with the square of the length, and these signals "
            f"have {length:,} samples. Cut them into segments of at most {self.longest:,}."
        )

    def complete(self, values: Mapping[str, Any]) -> dict[str, Value]:
        """Check `values`, and add the defaults of those left out."""
        given = {name: self.param(name).check(value, self.label) for name, value in values.items()}
        return {param.name: given.get(param.name, param.default) for param in self.params}


_registry: dict[tuple[Kind, str], Spec] = {}


def register(spec: Spec) -> None:
    _registry[spec.kind, spec.name] = spec


def unregister(kind: Kind, name: str) -> None:
    _registry.pop((kind, name), None)


def declare(
    kind: Kind, name: str, label: str, *params: Param, **traits: Any
) -> Callable[[Function], Function]:
    """Register the decorated function. Its docstring's first paragraph is the help text."""

    def decorate(function: Function) -> Function:
        summary = " ".join((function.__doc__ or "").split("\n\n")[0].split())
        register(Spec(kind, name, label, function, params, summary, **traits))
        return function

    return decorate


def specs(kind: Kind) -> dict[str, Spec]:
    importlib.import_module(f"..{_HOMES[kind]}", __package__)
    return {name: spec for (its_kind, name), spec in _registry.items() if its_kind == kind}


def lookup(kind: Kind, name: str) -> Spec:
    if (kind, name) not in _registry and name not in (known := specs(kind)):
        raise InputError(
            f"There is no {kind} part named {name!r}. Choose from {', '.join(known)}.",
            "If it is your own, load it with {plugin:FILE}.",
        )
    return _registry[kind, name]


def user_parts() -> tuple[Spec, ...]:
    """The user's parts, which must be sent to workers because they cannot import them."""
    return tuple(spec for spec in _registry.values() if spec.fingerprint)
