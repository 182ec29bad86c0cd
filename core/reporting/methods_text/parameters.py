"""The table of every method's parameters, with readable names, values and units."""

import re
from collections.abc import Iterator, Sequence

from ...base.parts import Param, Value
from ...base.text import brief
from ...method import Axis
from ..section import CaptionedTable
from .phrases import KERNELS, is_stated_in_phrase
from .text import PARAMETER_TABLE
from .usage import Step, Usage

_TITLE = "Parameters of each method."
_TUNED_NOTE = "A tuned parameter is given with the values that were searched."
_STEP_TITLES = {
    "segments": "Segmentation",
    "background": "Background",
    "selection": "Feature selection",
    "events": "Event detection",
}
# The prose states these, whatever their value.
_IN_PROSE = ("difference", "equalise", "first_only", "standardise", "only")
# Choices whose short names a reader would not know.
_VALUE_WORDS = KERNELS | {
    "auto": "automatic",
    "fine": "0.25 × square root of the number of features",
    "medium": "square root of the number of features",
    "coarse": "4 × square root of the number of features",
    "root": "square root of the number of features",
    "gini": "Gini impurity",
    "euclidean": "Euclidean",
    "scalespace": "scale space",
    "power": "up to the 95% spectral edge frequency",
    "whole": "the whole spectrum",
    "locmax": "local maxima",
    "locmaxmin": "minima between local maxima",
    "adaptivereg": "adaptive, on a smoothed spectrum",
    "lenet": "LeNet",
    "alexnet": "AlexNet",
    "googlenet": "GoogLeNet",
    "sd": "SD",
    "log-sd": "log SD",
}
_PROPER_NOUNS = ("Higuchi", "Rényi", "Shannon", "Welch")


def parameter_table(usages: Sequence[Usage]) -> CaptionedTable | None:
    """A row for each parameter that affected a result; None if there are none.

    A step is named in its first row only, except in the `numbers` for a spreadsheet.
    """
    rows = [
        {"Method": usage.label, "Step": _step_title(step), **_cells(step, param)}
        for usage in usages
        for step in usage.steps()
        for param in _relevant(step)
    ]
    if not rows:
        return None
    note = _TUNED_NOTE if any(step.tuned for usage in usages for step in usage.steps()) else ""
    return CaptionedTable(PARAMETER_TABLE, rows, note, title=_TITLE, grouped_by="Method")


def name_in_sentence(step: Step, name: str) -> str:
    """A parameter's title without its unit, in lower case unless it is a name or a symbol."""
    title, _ = _title_and_unit(step.spec.param(name))
    is_word = title[1:2].islower() and not title.startswith(_PROPER_NOUNS)
    return title[0].lower() + title[1:] if is_word else title


def _relevant(step: Step) -> Iterator[Param]:
    for param in step.spec.params:
        if step.spec.fingerprint or param.name in step.tuned or _is_needed(step, param.name):
            yield param


def _is_needed(step: Step, name: str) -> bool:
    """Whether a built-in parameter had an effect that the prose does not state."""
    if name in _IN_PROSE or name in step.unused or is_stated_in_phrase(step, name):
        return False
    if (step.slot, name) in (("decomposition", "features"), ("events", "folds")):
        return False
    return (step.slot, name) != ("selection", "keep")


def _step_title(step: Step) -> str:
    return _STEP_TITLES.get(step.slot) or step.spec.label_at(step.path)


def _cells(step: Step, param: Param) -> dict[str, str]:
    title, unit = _title_and_unit(param)
    words = {} if step.spec.fingerprint else _VALUE_WORDS
    if axis := step.tuned.get(param.name):
        value = f"tuned: {_searched(axis, words)}"
    else:
        value = _value(step.part.params[param.name], words)
    return {"Parameter": title, "Value": value, "Unit": unit}


def _title_and_unit(param: Param) -> tuple[str, str]:
    """A label gives its unit in brackets, as in "Length (s)"."""
    match = re.fullmatch(r"(.+) \(([^()]+)\)", param.title)
    return (match[1], match[2]) if match else (param.title, "")


def _searched(axis: Axis, words: dict[str, str]) -> str:
    if axis.values:
        return ", ".join(_value(value, words) for value in axis.values)
    scale = ", log scale" if axis.log else ""
    return f"{brief(axis.low)} to {brief(axis.high)}{scale}"


def _value(value: Value, words: dict[str, str]) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and 0 < value < 1:
        # A proportion such as 205/210 would otherwise fill the column.
        return brief(float(f"{value:.4g}"))
    return words.get(value, value) if isinstance(value, str) else brief(value)
