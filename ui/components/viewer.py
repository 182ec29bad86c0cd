"""The EEG viewer: pages of every channel, above a timeline of the whole recording."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from core.base.text import listing
from core.data.dataset import Recording
from core.data.signature import signature_of
from core.figures.review import Mark, Review
from core.figures.viewer import navigation
from core.figures.viewer.attribution import contributing_rows, in_words, leading
from core.figures.viewer.head_map import head_map
from core.figures.viewer.navigation import Place
from core.figures.viewer.page import Highlight, eeg_page, page_height
from core.figures.viewer.spectrogram import Spectrogram, spectrogram_of, spectrogram_strip
from core.figures.viewer.strip import page_outline, strip
from ui.components import viewer_controls as controls
from ui.components.charts import show_chart
from ui.components.guard import guard
from ui.components.messages import note
from ui.components.viewer_place import clock_of, identity, move, page_length, place_of
from ui.components.widgets import single_use
from ui.jobs import cached
from ui.jobs.functions import Keyed
from ui.state.visitor import look_at, visitor

ChannelAttribution = Callable[[int, Mark], Mapping[str, float]]
# The spectrogram of a recording with more samples than this is computed in a job.
_MAX_SAMPLES_AT_ONCE = 4_000_000


def show_viewer(
    name: str,
    reviews: Sequence[Review],
    channel_attribution: ChannelAttribution | None = None,
    show_tools: Callable[[Place], None] | None = None,
    show_list: Callable[[], None] | None = None,
) -> None:
    """Show one of `reviews`, and the controls that move through them all.

    Args:
        name: Identifies the viewer, so that each one remembers its position.
        reviews: The recordings to choose from. Previous and Next continue across them.
        channel_attribution: Takes a review's index and a detection or false alarm, and returns
            each channel's contribution. It is called after the traces are drawn, and may raise
            `Pending`.
        show_tools: Draws further controls just above the traces.
        show_list: Draws a list of the events under the viewer.
    """
    if not reviews:
        note("There is no recording to show.")
        return
    here, length = place_of(name, reviews), page_length()
    review = reviews[here.review]
    clock = clock_of(review.recording)
    with st.container(gap="xsmall", key="viewer"):
        with controls.toolbar():
            controls.pick_review(name, reviews, here)
            controls.page_controls(name, reviews, here)
            controls.jump_controls(name, reviews, here)
        if show_tools:
            show_tools(here)
        above_settings = st.container(gap=None)
        with controls.toolbar():
            montage, filters, gain = controls.pick_display(review.recording)
        if montage.left_out:
            note(f"Not in this montage: {listing(montage.left_out, 8)}.")
    with above_settings:
        traces = _fixed_height(page_height(review, montage)).empty()
        with st.container(gap=None, key="timeline"):
            _show_clickable(name, "strip", timeline := strip(review, clock), review, here)
            outline = page_outline(timeline, review, here.start, length)
            st.html(f'<div class="page-outline" style="{outline}"></div>')
        spectrogram_place = st.container()
    mark = navigation.detection_on_page(review, here.start, length) if channel_attribution else None

    def draw(contributions: Mapping[str, float]) -> None:
        rows = contributing_rows(contributions, montage.recording.channels)
        highlight = Highlight(mark, rows) if mark else None
        figure = eeg_page(review, montage, here.start, filters, gain, highlight, length, clock)
        with traces:
            show_chart(figure, zoom=False)

    # Draw at once with the previous run's contributions, and redraw if they have changed.
    key, about = f"{name} viewer contributions", (identity(review.recording), mark)
    known_for, known = visitor().views.get(key, (None, {}))
    draw(drawn := known if known_for == about else {})
    with spectrogram_place, guard():
        figure = spectrogram_strip(review.recording, _spectrogram(review.recording), clock)
        _show_clickable(name, "spectrogram", figure, review, here)
    list_place, attribution_place = st.columns([2, 1]) if show_list else (None, st.container())
    if list_place and show_list:
        with list_place:
            show_list()
    if channel_attribution and mark:
        contributions: dict[str, float] = {}
        with attribution_place, guard():
            contributions = dict(channel_attribution(here.review, mark))
            _show_attribution(review, mark, contributions)
        look_at(key, (about, contributions))
        if contributions != drawn:
            draw(contributions)


def _fixed_height(pixels: int) -> Any:
    """A chart has no height while it is being replaced, so without this the page would jump."""
    return st.container(height=pixels, border=False)


def _spectrogram(recording: Recording) -> Spectrogram:
    key = repr((signature_of(recording), recording.channels, recording.unit, identity(recording)))
    if len(recording.channels) * recording.n_samples <= _MAX_SAMPLES_AT_ONCE:
        return visitor().keep(key, lambda: spectrogram_of(recording), "spectrograms")
    return cached.computed(
        "Computing the spectrogram",
        spectrogram_of,
        Keyed(recording, key, private=True),
        follows_setup=False,
        background=True,
    )


def _show_clickable(name: str, chart: str, figure: go.Figure, review: Review, here: Place) -> None:
    """Show a chart of the whole recording. A click on it goes to that time."""
    recording = review.recording

    def go_to_click(state: Any) -> None:
        for point in state["selection"]["points"][:1]:
            start = navigation.clicked_page(review, point["x"] - recording.onset, page_length())
            move(name, here.review, start, recording)

    # Recreated after each click, since a second click on a selected point would only deselect it.
    once = single_use(f"{name} viewer {chart}", go_to_click)
    _fixed_height(figure.layout.height).plotly_chart(
        figure,
        config={"displayModeBar": False, "doubleClick": False},
        key=once["key"],
        on_select=once["on_change"],
        selection_mode="points",
    )


def _show_attribution(review: Review, mark: Mark, contributions: Mapping[str, float]) -> None:
    recording = review.recording
    sentence = in_words(mark, contributions, recording.onset, clock_of(recording))
    if leading(contributions):
        sentence += (
            " Traces marked ► are these channels, or have an electrode in common with them. They "
            "show what the method responded to, which is not necessarily where a seizure began."
        )
    note(sentence)
    if any(contribution > 0 for contribution in contributions.values()):
        show_chart(head_map(contributions))
