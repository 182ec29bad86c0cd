"""A method: one immutable value that names every step from signal to prediction."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import pydantic
from pydantic import Field

from ..base import disk, formats
from ..base.errors import InputError, checking_calls
from ..base.formats import Frozen, FrozenDict
from ..base.parts import Kind, Param, Spec, Value, lookup
from ..runtime.cache import fingerprint
from .tuning import Axis as Axis
from .tuning import Tuning

# Each field of a method that holds parts, and their kind.
SLOTS: dict[str, Kind] = {
    "montage": "montage",
    "channels": "channels",
    "preprocessing": "transform",
    "segments": "segments",
    "decomposition": "decomposition",
    "features": "feature",
    "background": "background",
    "selection": "selection",
    "outliers": "outliers",
    "reduction": "reduction",
    "classifier": "classifier",
    "aggregation": "aggregation",
    "events": "events",
}
_LISTS = ("preprocessing", "features")
_HISTORY = ("origin", "chosen_on", "chosen_recordings")
_SIGNAL_SLOTS = tuple(SLOTS)[: tuple(SLOTS).index("selection")]
# What a part that takes raw signals has no use for, by its slot.
_SKIPPED_BY = {
    "classifier": ("decomposition", "features", "selection", "outliers", "reduction"),
    "reduction": ("features", "selection", "outliers"),
}
_SKIPPED_BY_FIXED_DETECTOR = tuple(
    slot for slot in SLOTS if slot not in ("montage", "preprocessing", "classifier")
)


class Part(Frozen):
    """A registered part's name, with values for its parameters."""

    name: str
    params: dict[str, Any] = Field(default_factory=dict)

    def with_params(self, **params: Value) -> "Part":
        """A copy with these parameters set."""
        return Part(name=self.name, params={**self.params, **params})


def part(name: str, /, **params: Value) -> Part:
    """Name a part and set its parameters: `part("svm", kernel="gaussian", box=10)`.

    Args:
        name: A built-in part, as listed in docs/methods.md, or a custom one.
        **params: Those left out take their defaults. They are checked when a `Method` is made.

    Returns:
        An immutable value with a `name` and `params`, for a slot of a `Method`.
    """
    return Part(name=name, params=params)


_NO_TUNING = Tuning()


class Method(Frozen):
    """A complete classification pipeline, as an immutable value with a part in each slot.

    A part is given by its name alone, or by `part`. The slots run in the order below.

    Args:
        name: Its name in results.
        montage: How the channels are re-referenced.
        channels: How several channels become rows.
        preprocessing: Filters, in order.
        segments: How a recording is cut. Each segment gives a row.
        decomposition: Splits each segment into modes, on each of which every family then runs.
        features: The feature families. A repeated one has a path such as "features.entropy#2".
        background: On continuous EEG, the background to subtract from each channel's features.
        selection: Which features to keep.
        outliers: How outliers are removed from the training data.
        reduction: Such as PCA. One that takes raw signals, or their modes, skips `features`,
            `selection` and `outliers`.
        classifier: One that takes raw signals skips the slots from `decomposition` to `reduction`,
            except `background`, which then scales its signals. `gotman` learns nothing, and skips
            every slot but `montage` and `preprocessing`.
        aggregation: How the scores of a recording's rows are combined into its prediction.
        events: On continuous EEG, how the scores of windows become events.
        class_weights: Whether every class counts equally in training.
        tuning: A search for parameters, inside the training data.
        origin: The name of the method that this one was made from, for credit and caveats.
        chosen_on: By path, the name of the dataset whose scores chose that parameter's value.
            Results on those recordings are marked as not held out.
        chosen_recordings: By path, hashes that identify those recordings under any name or task.
            Without them, any result on a dataset of that name is marked as possibly not held out.

    Raises:
        InputError: If a part or parameter is unknown, or a value is out of its range.
    """

    name: str = Field(default="custom", min_length=1, max_length=200)
    montage: Part = part("none")
    channels: Part = part("pool")
    preprocessing: tuple[Part, ...] = ()
    segments: Part = part("whole")
    decomposition: Part = part("none")
    features: tuple[Part, ...] = (part("amplitude"),)
    background: Part = part("none")
    selection: Part = part("none")
    outliers: Part = part("none")
    reduction: Part = part("none")
    classifier: Part = part("logistic")
    aggregation: Part = part("mean")
    events: Part = part("tuned")
    class_weights: bool = False
    tuning: Tuning = _NO_TUNING
    origin: str | None = Field(default=None, max_length=200)
    chosen_on: dict[str, str] = Field(default_factory=dict, max_length=200)
    chosen_recordings: dict[str, str] = Field(default_factory=dict, repr=False)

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
        return tuple(_completed(item, SLOTS[slot]) for item in listed)

    @pydantic.field_validator("chosen_recordings")
    @classmethod
    def _of_chosen_values(cls, given: dict[str, str], info: pydantic.ValidationInfo) -> FrozenDict:
        chosen = info.data.get("chosen_on", ())
        return FrozenDict({path: sketch for path, sketch in given.items() if path in chosen})

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        if not self.features and not self.takes_signals:
            raise InputError("The method has no features. Choose at least one feature family.")
        if self.tuning.is_on and not self.learns:
            raise InputError(
                f"{self.name} learns nothing, so it cannot be tuned. Set its parameters yourself."
            )
        params = self.params() if self.tuning.axes else {}
        for axis in self.tuning.axes:
            param = params.get(axis.path) or self.param(axis.path)
            for value in axis.values or (axis.low, axis.high):
                param.check(value, "Tuning")
        return self

    def __eq__(self, other: object) -> bool:
        """Methods are equal regardless of their origin, and of where their values were chosen."""
        return isinstance(other, Method) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[Any, ...]:
        return tuple(value for field, value in self if field not in _HISTORY)

    @property
    def learns(self) -> bool:
        """False for a fixed detector such as `gotman`, whose output depends on no training data."""
        return lookup("classifier", self.classifier.name).learns

    @property
    def takes_signals(self) -> bool:
        """Whether its classifier or reduction takes raw signals, and not features."""
        return bool(self.skipped_slots)

    @property
    def skipped_slots(self) -> tuple[str, ...]:
        """The slots that do not run, because a later part takes raw segments."""
        if not self.learns:
            return _SKIPPED_BY_FIXED_DETECTOR
        for slot, skipped in _SKIPPED_BY.items():
            if lookup(SLOTS[slot], getattr(self, slot).name).takes_signals:
                return skipped
        return ()

    @property
    def has_background(self) -> bool:
        """Whether it measures continuous EEG against each channel's own background."""
        return self.background.name != "none"

    def members(self, slot: str) -> dict[str, Part]:
        """The parts of "features" or "preprocessing" by name, with repeats as "entropy#2"."""
        members: dict[str, Part] = {}
        for item in getattr(self, slot):
            name, number = item.name, 1
            while name in members:
                number += 1
                name = f"{item.name}#{number}"
            members[name] = item
        return members

    def parts(self) -> Iterator[tuple[str, Part, Spec]]:
        """Each part that runs, with its path, such as "classifier" or "features.entropy"."""
        skipped = self.skipped_slots
        for slot, kind in SLOTS.items():
            if slot in skipped:
                continue
            if slot in _LISTS:
                for name, item in self.members(slot).items():
                    yield f"{slot}.{name}", item, lookup(kind, item.name)
            else:
                yield slot, getattr(self, slot), lookup(kind, getattr(self, slot).name)

    def params(self) -> dict[str, Param]:
        """Every parameter by its path, such as "classifier.box" or "features.entropy.m"."""
        return {f"{path}.{p.name}": p for path, _, spec in self.parts() for p in spec.params}

    def unused_params(self, axes: Iterable[Axis] = ()) -> dict[str, str]:
        """By path, why a parameter has no effect at any value of its tuning, or of `axes`."""
        tuned = self.tuning.axes if self.tuning.is_on else ()
        varied = {axis.path: axis.values or (axis.low, axis.high) for axis in (*tuned, *axes)}
        parts, unused = list(self.parts()), {}
        slots = {path: (item.name,) for path, item, _ in parts}
        for path, item, spec in parts:
            own = {n: varied.get(f"{path}.{n}", (value,)) for n, value in item.params.items()}
            for param in spec.params:
                if param.when and not param.when.can_hold(slots | own):
                    unused[f"{path}.{param.name}"] = f"it is used only when {param.when.words}"
        return unused

    def param(self, path: str) -> Param:
        """The declaration of the parameter at `path`."""
        params = self.params()
        if not isinstance(path, str) or path not in params:
            raise InputError(
                f"{self.name} has no parameter {path!r}. Choose from {', '.join(params)}."
            )
        return params[path]

    def value(self, path: str) -> Value:
        """The value of the parameter at `path`."""
        name = self.param(path).name
        owner = path.removesuffix(f".{name}")
        owning_part = next(item for part_path, item, _ in self.parts() if part_path == owner)
        return owning_part.params[name]

    @checking_calls
    def with_values(self, values: Mapping[str, Any]) -> "Method":
        """A copy with the parameters at these paths changed: `{"classifier.box": 10}`."""
        if not isinstance(values, Mapping):
            raise InputError('Give the values by path, as in with_values({"classifier.box": 10}).')
        fields = dict(self)
        fields["chosen_on"] = {p: name for p, name in self.chosen_on.items() if p not in values}
        for path, value in values.items():
            name = self.param(path).name
            slot, _, member = path.removesuffix(f".{name}").partition(".")
            if slot in _LISTS:
                fields[slot] = [
                    item.with_params(**{name: value}) if member_name == member else item
                    for member_name, item in zip(self.members(slot), fields[slot], strict=True)
                ]
            else:
                fields[slot] = fields[slot].with_params(**{name: value})
        return Method(**fields)

    @checking_calls
    def with_parts(self, **parts: Any) -> "Method":
        """A copy with these slots replaced, and without tuning of parameters that are unused."""
        changed = self.untuned().update(**parts)
        before, after = self.params(), changed.params()
        axes = [axis for axis in self.tuning.axes if after.get(axis.path) == before[axis.path]]
        tuning = self.tuning.update(axes=axes) if axes else Tuning()
        kept = (p for p in self.chosen_on if p in before and after.get(p) == before[p])
        chosen_on = {p: self.chosen_on[p] for p in kept if changed.value(p) == self.value(p)}
        changed = changed.update(tuning=parts.get("tuning", tuning), chosen_on=chosen_on)
        return changed if "tuning" in parts else changed.untuned(changed.unused_params())

    def with_chosen(self, values: Mapping[str, Any], dataset_name: str, sketch: str) -> "Method":
        """A copy with these values fixed, which remembers the recordings that chose them."""
        method = self.untuned(values).with_values(values)
        method = method.untuned(method.unused_params())
        return method.update(
            chosen_on=method.chosen_on | dict.fromkeys(values, dataset_name),
            chosen_recordings=method.chosen_recordings | dict.fromkeys(values, sketch),
        )

    def choices(self) -> Iterator[tuple[str, str, str]]:
        """The path, dataset and recording hashes of each untuned value that was chosen by score."""
        ignored = {*self.tuning.paths, *self.unused_params()} if self.chosen_on else ()
        for path, dataset_name in self.chosen_on.items():
            if path not in ignored and path in self.params():
                yield path, dataset_name, self.chosen_recordings.get(path, "")

    def titles(self) -> dict[str, str]:
        """Each parameter's title, by path. The classifier's come first."""
        titles = {
            f"{path}.{param.name}": param.title
            if path == "classifier"
            else f"{spec.label_at(path)}: {param.title}"
            for path, _, spec in self.parts()
            for param in spec.params
        }
        return dict(sorted(titles.items(), key=lambda item: not item[0].startswith("classifier")))

    def up_to_features(self) -> "Method":
        """A method with only the steps that compute the feature table."""
        if self.takes_signals:
            return self
        return Method(name="this method", **{slot: getattr(self, slot) for slot in _SIGNAL_SLOTS})

    def untuned(self, paths: Collection[str] | None = None) -> "Method":
        """A copy that uses the parameters at `paths`, or all of them, as they are."""
        if paths is None:
            return self.model_copy(update={"tuning": _NO_TUNING})
        kept = tuple(axis for axis in self.tuning.axes if axis.path not in paths)
        if kept == self.tuning.axes:
            return self
        tuning = self.tuning.update(axes=kept) if kept else _NO_TUNING
        return self.model_copy(update={"tuning": tuning})

    @property
    def key(self) -> str:
        """A hash of what the method does, whatever its name."""
        sources = [spec.fingerprint for _, _, spec in self.parts()]
        return fingerprint(self.model_dump(exclude={"name", *_HISTORY}), sources)

    @property
    def table_key(self) -> str:
        """Equal for methods that have the same feature table."""
        steps = (step for step in self.parts() if changes_table(step[0]))
        return fingerprint([(item.name, item.params, spec.fingerprint) for _, item, spec in steps])

    def to_json(self) -> str:
        """The text of a method file."""
        return formats.seal("method", self.model_dump(mode="json"), indent=2)

    @classmethod
    def from_json(cls, text: str | bytes, name: str = "The method") -> "Method":
        """Read the text of a method file, of any version. Error messages refer to it as `name`."""
        with formats.unsealed("method", text, name) as content:
            return cls.from_saved(content)

    @classmethod
    def from_saved(cls, fields: Mapping[str, Any]) -> "Method":
        """From saved fields. Version 1 kept the origin only in the name: "hussain (box 10)"."""
        method = cls(**formats.migrated_method(fields))
        if "origin" in fields or "name" not in fields:
            return method
        return method.update(origin=method.name.partition(" (")[0] or None)

    def save(self, path: str | Path) -> None:
        """Write a method file, which `preset` and `--method` read."""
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
            f"{given!r:.80} is not a valid {kind} part. Give its name, part(name, ...), "
            "or what add_feature or add_classifier returns."
        )
    return Part(name=given.name, params=lookup(kind, given.name).complete(given.params))
