"""Choosing which recording, channel, features or method to look at."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from core.base.errors import InputError
from core.data.dataset import Dataset
from core.figures.features import MAX_COLUMNS
from core.method import Method
from core.papers.presets import title_of
from ui.components.widgets import pick, row, view
from ui.jobs import cached
from ui.jobs.context import PageContext
from ui.state.board import board
from ui.state.visitor import look_at, visitor

_MAX_LISTED = 1000
_N_FEATURES_AT_FIRST = 8


def with_signals(context: PageContext) -> Dataset:
    """The dataset. Raises InputError if it holds only precomputed features."""
    if context.dataset.columns:
        raise InputError(
            "This dataset is a table of precomputed features, so it has no signals to show. See "
            "the Features page."
        )
    return context.dataset


def pick_recording(dataset: Dataset) -> int:
    """Choose a recording's index. A list starts at the first recording of the positive class."""
    if len(dataset) > _MAX_LISTED:
        return (
            view(
                st.number_input,
                "Recording number",
                1,
                min_value=1,
                max_value=len(dataset),
                width=260,
            )
            - 1
        )
    titles = {i: f"{r.name} · {r.label}" for i, r in enumerate(dataset.recordings)}
    return pick("Recording", titles, int(dataset.y.argmax()), width=260)


def pick_channel(dataset: Dataset) -> int:
    channels = dataset.recordings[0].channels
    return pick("Channel", dict(enumerate(channels)), width=180) if len(channels) > 1 else 0


def method_channel(context: PageContext) -> int:
    """Choose one of the channels that the method uses."""
    return 0 if context.method.channels.name == "first" else pick_channel(context.seen)


def pick_two(context: PageContext) -> tuple[str, str]:
    best = cached.ranked_columns(context)
    with row():
        return pick("x axis", best, width=300), pick("y axis", best, 1, width=300)


def pick_several(context: PageContext) -> list[str]:
    best = cached.ranked_columns(context)
    return view(
        st.multiselect,
        "Features",
        list(best[:_N_FEATURES_AT_FIRST]),
        key="several features",
        options=best,
        max_selections=MAX_COLUMNS,
        label_visibility="collapsed",
    )


def pick_method(context: PageContext) -> Method:
    """The current method, unless a row of the leaderboard has been picked since it was chosen."""
    methods = {method.key: method for method in (context.method, *board().methods.values())}
    titles = {key: title_of(method) for key, method in methods.items()}
    titles[context.method.key] = f"{context.title} (current)"
    methods[context.method.key] = context.method
    return methods[pick_since(context.method.key, "Method to analyse", titles, width=480)]


def pick_since(current: str, label: str, titles: Mapping[str, str], **options: Any) -> str:
    """A list that starts at `current`, and returns to it whenever `current` changes."""
    if visitor().views.get(f"{label} since") != current:
        look_at(f"{label} since", current)
        look_at(label, current)
    return pick(label, titles, **options)
