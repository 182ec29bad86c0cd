"""Controls that show our own state and write to it, since Streamlit's forget theirs."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from core.errors import InputError

from .choices import say
from .visitor import visitor

Option = TypeVar("Option")
_UNSET = object()


def attempt(action: Callable[..., object], *arguments: Any) -> None:
    """Run a callback. If it is refused, say why and leave things as they were."""
    try:
        action(*arguments)
    except InputError as error:
        say(error.notice)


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
    """Draw `widget` at `value`, and pass a new value to `apply`."""
    if st.session_state.get(key, _UNSET) != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=lambda: attempt(apply, st.session_state[key]), **options)


def view(
    widget: Callable[..., Any], label: str, default: Any, /, key: str = "", **options: Any
) -> Any:
    """A control that only chooses what to look at. It survives page switches and a reload."""
    key = f"view {key or label}"
    value = visitor().views.get(key, default)
    if "min_value" in options and value is not None:
        value = min(max(value, options["min_value"]), options["max_value"])
    if "options" in options:
        offered = options["options"]
        if isinstance(default, list):
            value = [item for item in value if item in offered] or default
        elif value not in offered:
            value = default
    bound(widget, label, key, value, lambda new: look_at(key.removeprefix("view "), new), **options)
    return value


def look_at(key: str, value: Any) -> None:
    visitor().views[f"view {key}"] = value


def pick(
    label: str, options: Sequence[Option] | Mapping[Option, str], start: int = 0, **more: Any
) -> Option:
    """One of `options`. A mapping gives each its title."""
    listed = list(options)
    if isinstance(options, Mapping):
        more["format_func"] = options.__getitem__
    return view(st.selectbox, label, listed[min(start, len(listed) - 1)], options=listed, **more)


def switch(label: str, options: Sequence[str], **more: Any) -> str:
    """One of a few words, side by side."""
    more = {"required": True, "label_visibility": "collapsed", **more}
    return view(st.segmented_control, label, options[0], options=options, **more)


def row() -> Any:
    """Controls side by side."""
    return st.container(horizontal=True, vertical_alignment="bottom")


def folded(label: str, icon: str = ":material/tune:") -> Any:
    """Expert controls. They are drawn only while `.open`."""
    return st.expander(label, icon=icon, key=f"folded {label}", on_change="rerun")
