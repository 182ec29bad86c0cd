"""Controls that edit the current method, generated from its parts' declarations."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from core.base.errors import InputError
from core.base.parts import Param, Value, specs
from core.base.text import all_of, for_markdown
from core.data.dataset import Dataset
from core.inspection import varying
from core.inspection.sweep import default_axis
from core.learning.presets import CLASSIFIERS
from core.method import SLOTS, Method, Part, Tuning
from core.papers.presets import classifier_preset
from ui.components.numbers import as_typed, read_number
from ui.components.widgets import bound, count_box, select
from ui.state.session import say
from ui.state.setup import edit_method, setup

_SEARCHES = {"none": "No tuning", "bayes": "Bayesian optimisation", "grid": "Grid search"}
_MAX_SLIDER_RANGE = 100


def set_parts(**parts: Any) -> None:
    changed = setup().method.with_parts(**parts)
    if "tuning" in parts:
        edit_method(changed)
    else:
        _edit(changed)


def _edit(changed: Method) -> None:
    """Switch to `changed`, and name any parameters whose tuning that turns off."""
    method = setup().method
    dropped = [path for path in method.tuning.paths if path not in changed.tuning.paths]
    if titles := [f"“{method.titles()[path]}”" for path in dropped]:
        say(f"{all_of(titles)} {'are' if titles[1:] else 'is'} no longer tuned.")
    edit_method(changed)


def part_choice(slot: str, label: str, **options: Any) -> None:
    """A list to choose the part in a single-part slot, such as "selection"."""
    known, current = specs(SLOTS[slot]), getattr(setup().method, slot)
    titles = {name: spec.label for name, spec in known.items()}
    options = {"help": for_markdown(known[current.name].help), **options}
    select(
        label,
        f"part {slot}",
        current.name,
        lambda name: set_parts(**{slot: name}),
        titles,
        **options,
    )


def parts_choice(slot: str, label: str, **options: Any) -> None:
    """A list to choose the parts in a multi-part slot. Retained parts keep their parameters."""
    known, current = specs(SLOTS[slot]), setup().method.members(slot)
    titles = {name: spec.label for name, spec in known.items()}
    titles |= {name: known[item.name].label_at(name) for name, item in current.items()}
    select(
        label,
        f"parts {slot}",
        list(current),
        lambda names: set_parts(**{slot: [current.get(name, name) for name in names]}),
        titles,
        **options,
    )


def parameters(owner: str) -> None:
    """A control for each parameter of the part at `owner`, such as "features.entropy"."""
    for path in setup().method.params():
        if path.rpartition(".")[0] == owner:
            parameter(path)


def parameter(path: str, width: int | str = 190, key: str = "", high: int | None = None) -> None:
    """A control for the parameter at `path`, unless it has no effect at present.

    `high` is the largest value that has a meaning on the current data.
    """
    method = setup().method
    if path in method.unused_params():
        return
    tuned = path in method.tuning.paths

    def apply(value: Any) -> None:
        changed = setup().method.with_values({path: value})
        _edit(changed.untuned(changed.unused_params()))

    param, value = method.param(path), method.value(path)
    if high and param.high:
        param = replace(param, high=max(min(high, param.high), int(value)))
    value_control(param, value, f"{key} {path}", apply, width, tuned)


def value_control(
    param: Param,
    value: Value,
    key: str,
    apply: Callable[[Any], object],
    width: int | str = 190,
    tuned: bool = False,
) -> None:
    """The control that suits `param`. It passes a new value to `apply`, which must check it."""
    options: dict[str, Any] = {"help": param.help, "disabled": tuned, "width": width}
    widget: Any = st.selectbox
    shown: Any = value
    if param.is_switch:
        widget, options["width"] = st.toggle, "content"
    elif param.low is None or param.high is None:
        options["options"] = param.choices
    elif step := _slider_step(param, value):
        widget, number = st.slider, int if param.is_whole else float
        options |= {
            "min_value": number(param.low),
            "max_value": number(param.high),
            "step": step,
            "format": "%g",
        }
    else:
        shown = as_typed(value)
        listed = dict.fromkeys([*map(as_typed, _round_values(param)), shown])
        options |= {"options": list(listed), "accept_new_options": True}
        options["help"] += f" Choose or type {param.allowed}."
    key = f"{key} {param.allowed}".lstrip()
    label = for_markdown(param.title) + (" (tuned)" if tuned else "")
    bound(widget, label, key, shown, lambda given: apply(_read(param, given)), **options)


def classifier_choice() -> None:
    known = specs("classifier").items()
    extra = {spec.label: name for name, spec in known if spec.fingerprint or spec.takes_signals}
    offered: dict[str, Any] = {**CLASSIFIERS, **extra}
    method = setup().method
    current = classifier_preset(method) or specs("classifier")[method.classifier.name].label
    select(
        "Classifier",
        "classifier preset",
        current,
        lambda name: _set_classifier(offered.get(name, method.classifier)),
        list(dict.fromkeys([current, *offered]) if current not in offered else offered),
        help="The presets of MATLAB's Classification Learner, and a few more.",
        width=230,
    )


def class_weights() -> None:
    bound(
        st.toggle,
        "Class weights",
        "class weights",
        setup().method.class_weights,
        lambda on: set_parts(class_weights=on),
        help="Weight the classes equally in training, regardless of how many recordings each has.",
    )


def tuning(dataset: Dataset) -> None:
    method = setup().method
    current = method.tuning
    titles = varying.offered(dataset, method) | {
        a.path: method.titles()[a.path] for a in current.axes
    }
    default_paths = [
        p for p in titles if p.startswith("classifier") and method.param(p).low is not None
    ][:2]

    def change(search: str, paths: Sequence[str]) -> None:
        if search != "none" and not (paths := paths or default_paths):
            raise InputError(
                "This classifier has no numeric parameter to tune. Choose another classifier."
            )
        kept = {axis.path: axis for axis in current.axes}
        axes = [kept.get(path) or default_axis(method, path) for path in paths]
        set_parts(tuning=Tuning() if search == "none" else current.update(search=search, axes=axes))

    paths = [axis.path for axis in current.axes]
    select(
        "Search method",
        "search",
        current.search,
        lambda search: change(search, paths),
        _SEARCHES,
        width=220,
        help="The search is repeated on the training data of each fold (nested cross-validation).",
    )
    if current.is_on:
        select(
            "Parameters to tune",
            "tuned paths",
            paths,
            lambda chosen: change(current.search if chosen else "none", chosen),
            titles,
            max_selections=max(len(paths), 4),
        )
    if current.search == "bayes":
        count_box(
            "Evaluations",
            "evaluations",
            current.evaluations,
            lambda count: set_parts(tuning=current.update(evaluations=count)),
            (2, 500),
            width=150,
        )


def _read(param: Param, given: Any) -> Any:
    is_typed = isinstance(given, str) and given not in param.choices
    return read_number(given, param.is_whole) if is_typed else given


def _set_classifier(classifier: Part | str) -> None:
    """A preset's parameters are fixed, and those of the other steps stay tuned."""
    method = setup().method
    of_classifier = [path for path in method.tuning.paths if path.startswith("classifier.")]
    _edit(method.untuned(of_classifier).with_parts(classifier=classifier))


def _slider_step(param: Param, value: Value) -> float | None:
    """A slider's step, or None if a slider would be too coarse or could not show `value`."""
    assert param.low is not None and param.high is not None
    if param.log or param.choices or param.high - param.low > _MAX_SLIDER_RANGE:
        return None
    step = 1 if param.is_whole else 10.0 ** math.floor(math.log10(param.high - param.low) - 2)
    steps = (float(value) - param.low) / step
    return step if math.isclose(steps, round(steps)) else None


def _round_values(param: Param) -> list[Value]:
    assert param.low is not None and param.high is not None
    numbers = [float(f"{digit}e{power}") for power in range(-4, 7) for digit in (1, 2, 5)]
    inside = [n for n in (0, *numbers) if param.low <= n <= param.high]
    whole = [int(n) for n in inside if n == int(n)]
    return [*param.choices, *(whole if param.is_whole else inside)]
