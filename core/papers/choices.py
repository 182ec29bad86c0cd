"""The choices that a paper leaves open, each with our option and the other plausible ones."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..base.parts import Value
from ..learning.presets import CLASSIFIERS
from ..method import part


@dataclass(frozen=True, kw_only=True)
class Change:
    """How an option differs from the paper's preset.

    Attributes:
        parts: Parts to replace, by slot.
        values: Parameters to set, by path.
        protocol: Fields of the published protocol to set. The held-out protocol never changes.
        reshuffles: Whether the published protocol takes another seed.
    """

    parts: Mapping[str, Any] = field(default_factory=dict)
    values: Mapping[str, Value] = field(default_factory=dict)
    protocol: Mapping[str, Value] = field(default_factory=dict)
    task: str = ""
    reshuffles: bool = False


@dataclass(frozen=True)
class Choice:
    """One thing that a paper leaves open. `ours` names the option that its preset takes."""

    title: str
    ours: str
    others: Mapping[str, Change]

    @property
    def options(self) -> dict[str, Change]:
        return {self.ours: Change(), **self.others}


def of_values(title: str, ours: str, others: Mapping[str, Mapping[str, Value]]) -> Choice:
    """A choice whose other options each set some parameters."""
    return Choice(title, ours, {name: Change(values=values) for name, values in others.items()})


def of_parameter(title: str, path: str, ours: Value, *others: Value) -> Choice:
    """A choice of one parameter, whose options are named by their values."""
    return of_values(title, str(ours), {str(value): {path: value} for value in others})


def of_classifier(ours: str, *others: str) -> Choice:
    """A choice among the classifier presets with these names."""
    changes = {name: Change(parts={"classifier": CLASSIFIERS[name]}) for name in others}
    return Choice("Classifier", ours, changes)


# Choices that the methods for Bern-Barcelona share.
_Y, _DIFFERENCE = Change(task="FyNy"), Change(parts={"montage": "difference"})
ONE_CHANNEL = Choice("Channel", "x", {"y": _Y, "x − y": _DIFFERENCE})
CHANNEL = Choice(
    "Channel", "x", {**ONE_CHANNEL.others, "x and y": Change(parts={"channels": "separate"})}
)
CHANNEL_OF_DIFFERENCE = Choice(
    "Channel",
    "x − y",
    {
        "x": Change(parts={"montage": "none"}),
        "y": Change(parts={"montage": "none"}, task="FyNy"),
        "x and y": Change(parts={"montage": "none", "channels": "separate"}),
    },
)
FIRST_1000_SAMPLES = Change(parts={"segments": part("samples", length=1000, first_only=True)})
SEGMENT = Choice(
    "Segment",
    "whole 20 s",
    {f"{n} s": Change(parts={"segments": part("seconds", length=n)}) for n in (10, 2)},
)
GAUSSIAN_SVM = of_classifier("Medium Gaussian SVM", "Fine Gaussian SVM", "Coarse Gaussian SVM")
ANY_SVM = of_classifier("Medium Gaussian SVM", "Fine Gaussian SVM", "Quadratic SVM", "Linear SVM")
KERNEL_SCALE = of_parameter("Kernel scale", "classifier.scale", "medium", "fine", "coarse")
P_THRESHOLD = of_parameter("Selection threshold", "selection.p", 0.05, 0.01)
SAMPLE_ENTROPY = (
    of_parameter("Embedding dimension", "features.entropy.m", 2, 3),
    of_parameter("Tolerance (SD)", "features.entropy.r", 0.2, 0.1, 0.25),
)
