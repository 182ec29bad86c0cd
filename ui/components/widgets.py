"""Controls that display a value from our state, and change it only when the user acts."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st
from streamlit.runtime.state import get_session_state

from core.base.errors import InputError
from ui.components.numbers import as_typed, read_number
from ui.state.session import refuse, session
from ui.state.visitor import look_at, visitor

Option = TypeVar("Option")


def attempt(action: Callable[..., object], *arguments: Any) -> None:
    """Apply a change. If it raises InputError, show the message to the user."""
    with session().uninterrupted():
        session().messages.clear()
        try:
            action(*arguments)
        except InputError as error:
            refuse(error.notice)


def watched(key: str, changed: Callable[[Any], object]) -> dict[str, Any]:
    """The options for a widget that passes each new value to `changed`."""
    current = session()

    def on_change() -> None:
        # Streamlit reports a change only once, and indexing `st.session_state` may stop the run.
        # Its `to_dict` never does, but may give the value that this key had on another page.
        with current.uninterrupted():
            changed(get_session_state()._state[key])

    return {"key": key, "on_change": on_change}


def button(label: str, action: Callable[..., object], *arguments: Any, **options: Any) -> bool:
    return st.button(label, on_click=attempt, args=(action, *arguments), **options)


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    apply: Callable[[Any], object],
    /,
    **options: Any,
) -> None:
    """Draw `widget` at `value`, and pass a value that the user gives it to `apply`."""
    _draw(widget, label, key, value, functools.partial(attempt, apply), options)


def select(
    label: str,
    key: str,
    value: Any,
    apply: Callable[[Any], object],
    options: Sequence[Any] | Mapping[Any, str],
    **more: Any,
) -> None:
    """A `bound` list of `options`, as for `pick`. If `value` is a list, several can be chosen."""
    widget: Any = st.multiselect if isinstance(value, list) else st.selectbox
    bound(widget, label, key, value, apply, **_offering(options), **more)


def number_box(
    label: str,
    key: str,
    value: float | None,
    apply: Callable[[Any], object],
    is_whole: bool = False,
    **options: Any,
) -> None:
    """A text box for a number, or None if empty. A browser's number box silently drops commas."""

    def read(text: str) -> None:
        apply(read_number(text, is_whole) if text.strip() else None)

    bound(st.text_input, label, key, "" if value is None else as_typed(value), read, **options)


def count_box(
    label: str,
    key: str,
    value: int,
    apply: Callable[[int], object],
    limits: tuple[int, int],
    **options: Any,
) -> None:
    """A `number_box` for a whole number within `limits`. A browser's takes 2.5 for 2."""
    low, high = limits

    def check(number: float | None) -> None:
        if not (isinstance(number, int) and low <= number <= high):
            raise InputError(f"Set “{label}” to a whole number from {low:,} to {high:,}.")
        apply(number)

    number_box(label, key, value, check, is_whole=True, **options)


def view(
    widget: Callable[..., Any], label: str, default: Any, /, key: str = "", **options: Any
) -> Any:
    """A control that affects only the display. Its value survives page switches and reloads."""
    key = key or label
    value = visitor().views.get(key, default)
    if "min_value" in options:
        value = min(max(value, options["min_value"]), options["max_value"])
    if "options" in options:
        offered = options["options"]
        if isinstance(default, list):
            value = [item for item in value if item in offered] or default
        elif value not in offered:
            value = default
    _draw(widget, label, f"view {key}", value, functools.partial(look_at, key), options)
    return value


def pick(
    label: str, options: Sequence[Option] | Mapping[Option, str], start: int = 0, **more: Any
) -> Option:
    """A `view` list that returns one of `options`. A mapping gives each option its title."""
    default = list(options)[min(start, len(options) - 1)]
    return view(st.selectbox, label, default, **_offering(options), **more)


def switch(
    label: str, options: Sequence[str], widget: Callable[..., Any] | None = None, **more: Any
) -> str:
    """A `view` control with a few short options side by side."""
    more = {"required": True, "label_visibility": "collapsed", **more}
    return view(widget or st.segmented_control, label, options[0], options=options, **more)


def single_use(name: str, take: Callable[[Any], object]) -> dict[str, Any]:
    """The options for a widget that passes its value to `take`, and is then reset."""
    generations = session().generations
    generation = generations[name]

    def hand_over(value: Any) -> None:
        if generations[name] == generation:
            generations[name] += 1
            attempt(take, value)

    return watched(f"{name} #{generation}", hand_over)


def row() -> Any:
    """A container that places controls side by side."""
    return st.container(horizontal=True, vertical_alignment="bottom")


def folded(label: str, icon: str = ":material/tune:") -> Any:
    """An expander for advanced controls. Draw its contents only if `.open`."""
    return st.expander(label, icon=icon, key=f"folded {label}", on_change="rerun")


def _offering(options: Sequence[Any] | Mapping[Any, str]) -> dict[str, Any]:
    titled = {"format_func": options.__getitem__} if isinstance(options, Mapping) else {}
    return {"options": list(options), **titled}


def _draw(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    changed: Callable[[Any], object],
    options: Mapping[str, Any],
) -> None:
    """Draw a widget with `value` as its default, which it takes if the browser mounts it late.

    A widget that shows any other value is recreated under a new key. One that the user has just set
    keeps its key, and therefore the keyboard focus.
    """
    shown, generations = session().shown, session().generations
    held = st.session_state.get(f"{key} #{generations[key]}", value)
    # The browser keeps the selected option's old title, such as channel 0's in another montage.
    titled = (
        value,
        widget is st.selectbox and value is not None and options.get("format_func", str)(value),
    )
    before, shown[f"{key} title"] = shown.get(f"{key} title", titled), titled
    if shown.get(key, value) != value or held != value or (before[0] == value and before != titled):
        generations[key] += 1
    shown[key], last, name = value, value, f"{key} #{generations[key]}"

    def on_change(new: Any) -> None:
        # While a job is polled, the browser may resend a replaced widget's last value.
        nonlocal last
        if new != last:
            shown[key] = last = new
            changed(new)

    if widget is st.selectbox:
        start = {"index": None if value is None else list(options["options"]).index(value)}
    else:
        start = {"default" if "options" in options else "value": value}
    if widget is st.multiselect:
        # Enter would otherwise add every option that resembles the text, such as C34 with C3.
        options = {"select_all": False, **options}
    widget(label, **watched(name, on_change), **start, **options)
