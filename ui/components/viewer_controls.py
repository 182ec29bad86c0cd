"""The EEG viewer's controls: how the traces are drawn, and which page is shown."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import streamlit as st

from core.base.text import plural
from core.data.dataset import UNLABELLED, Recording
from core.figures.review import Review
from core.figures.viewer import navigation, scale
from core.figures.viewer.filtering import Filters, frequencies_offered
from core.figures.viewer.montages import Montage, default_montage, montages_of
from core.figures.viewer.navigation import PAGE_LENGTHS, PAGE_SECONDS, Place
from ui.components.viewer_place import (
    PAGE_LENGTH,
    SHOWS_CLOCK_TIME,
    clock_of,
    identity,
    move,
    page_length,
    place_of,
)
from ui.components.widgets import bound, button, pick, select, single_use
from ui.state.visitor import visitor

_MAX_LISTED = 1000
_FILTER_TITLES = {"high_pass": "High-pass", "low_pass": "Low-pass", "notch": "Notch"}
# Each option names its control, so the labels are hidden to leave more room for the traces.
_UNLABELLED: dict[str, Any] = {"label_visibility": "collapsed"}


def toolbar(key: str | None = None) -> Any:
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=key)


def pick_display(recording: Recording) -> tuple[Montage, Filters, float]:
    """Choose the montage, filters, gain, page length and time axis. All viewers share them."""
    montages = montages_of(recording)
    titles = {title: title for title in montages}
    montage = montages[_choice("Montage", titles, default_montage(montages), width=180)]
    gain, chosen = _pick_gain(recording, montage), {}
    for field, usual in asdict(Filters.usual(recording.fs)).items():
        title = _FILTER_TITLES[field]
        options = {
            hz: f"{title} {hz:g} Hz" if hz else f"{title} off"
            for hz in frequencies_offered(field, recording.fs)
        }
        chosen[field] = _choice(title, options, usual)
    lengths = {seconds: f"{seconds} s page" for seconds in PAGE_LENGTHS}
    pick(
        "Page length",
        lengths,
        PAGE_LENGTHS.index(PAGE_SECONDS),
        key=PAGE_LENGTH,
        width=115,
        **_UNLABELLED,
    )
    axes = (
        {False: "Elapsed time", True: "Clock time"}
        if recording.started
        else {False: "Elapsed time"}
    )
    pick("Time axis", axes, key=SHOWS_CLOCK_TIME, disabled=len(axes) < 2, width=135, **_UNLABELLED)
    return montage, Filters(**chosen), gain


def pick_review(name: str, reviews: Sequence[Review], here: Place) -> None:
    def open_review(index: int) -> None:
        move(
            name,
            index,
            navigation.first_page(reviews[index], page_length()),
            reviews[index].recording,
        )

    if len(reviews) > _MAX_LISTED:
        bound(
            st.number_input,
            "Recording number",
            f"{name} viewer number",
            here.review + 1,
            lambda number: open_review(number - 1),
            min_value=1,
            max_value=len(reviews),
            width=160,
        )
    elif len(reviews) > 1:
        titles = {index: f"{index + 1}. {_title(review)}" for index, review in enumerate(reviews)}
        select(
            "Recording", f"{name} viewer recording", here.review, open_review, titles, **_UNLABELLED
        )


def page_controls(name: str, reviews: Sequence[Review], here: Place) -> None:
    recording, length = reviews[here.review].recording, page_length()
    clock = clock_of(recording)

    def turn(seconds: int) -> None:
        # Read the position again, since a held key repeats faster than the page is drawn.
        index, start = place_of(name, reviews)
        move(name, index, start + seconds, reviews[index].recording)

    def go_to(text: str) -> None:
        if text.strip():
            move(
                name,
                here.review,
                navigation.typed_time(recording, text, clock, here.start),
                recording,
            )

    # Not the arrow keys, which also move the tab or slider that was last clicked.
    for label, seconds, key in (
        ("Back", -length, "PageUp"),
        ("Forward", length, "PageDown"),
    ):
        at_end = navigation.page_start(recording, here.start + seconds, length) == here.start
        button(label, turn, seconds, key=f"{name} viewer {label}", shortcut=key, disabled=at_end)
    st.text_input(
        "Go to",
        placeholder="Go to h:mm:ss",
        width=115,
        **_UNLABELLED,
        **single_use(f"{name} viewer time", go_to),
    )


def jump_controls(name: str, reviews: Sequence[Review], here: Place) -> None:
    if not (offered := navigation.jumps_offered(reviews)):
        return
    if len(reviews) == 1:
        st.space("stretch")
    kind = offered[0]
    if len(offered) > 1:
        titles = {kind: f"Jump to {kind}" for kind in offered}
        kind = pick("Jump by", titles, key=f"{name} viewer jump", width=170, **_UNLABELLED)

    def jump(way: int) -> None:
        now = place_of(name, reviews)
        if there := navigation.neighbours(reviews, now, navigation.JUMPS[kind], page_length())[way]:
            move(name, *there, reviews[there.review].recording)

    around = navigation.neighbours(reviews, here, navigation.JUMPS[kind], page_length())
    for way, word in enumerate(("Previous", "Next")):
        button(
            word if len(offered) > 1 else f"{word} {kind}",
            jump,
            way,
            key=f"{name} viewer {word}",
            shortcut=word[0],
            disabled=around[way] is None,
        )


def _pick_gain(recording: Recording, montage: Montage) -> float:
    # By id, so that the key keeps no removed upload in memory.
    key = "fitted gain", identity(recording), id(recording.samples), montage.title
    fitted = visitor().keep(key, lambda: scale.fitted_gain(montage.recording))
    titles = {0.0: "Automatic gain"} | {
        gain: f"Gain {scale.amplitude(gain, recording.unit)}"
        for gain in scale.gains_offered(recording, fitted)
    }
    usual = scale.default_gain(recording) or 0.0
    return _choice("Gain", titles, usual, recording.unit or "") or fitted


def _choice(label: str, titles: dict[Any, str], usual: Any, scope: str = "", **more: Any) -> Any:
    key, start = f"viewer {label} {scope}", list(titles).index(usual)
    return pick(label, titles, start, key=key, disabled=len(titles) < 2, **more, **_UNLABELLED)


def _title(review: Review) -> str:
    recording, counts = review.recording, Counter(mark.kind for mark in review.marks)
    about = [
        f"{count:,} {kind}" if kind in ("accepted", "rejected") else plural(count, kind)
        for kind, count in counts.items()
    ]
    about += ["reviewed"] if review.is_finished else []
    if not about and recording.label != UNLABELLED:
        about = [recording.label]
    return " · ".join(filter(None, [recording.name, ", ".join(about)]))
