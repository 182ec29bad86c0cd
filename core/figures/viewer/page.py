"""One page of every channel, as on clinical paper: negative up, with a calibration bar."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...data.samples import InMemory
from ...data.scalp import electrodes_of, side_of
from ..review import Mark, Review
from ..signals import thinned
from ..theme import ACCENT, GREY, label
from .clock import ELAPSED, Clock
from .filtering import Filters, read_page
from .montages import Montage
from .navigation import PAGE_SECONDS, marks_on_page
from .scale import BAR_PIXELS, amplitude, baselines, row_pixels
from .shading import COLOURS, FAINT_LINE, NAMES, boxes, lane_of, spans_by_kind, unscored
from .sheet import LEFT_PIXELS, sheet

# Each is legible on a light or dark page.
SIDE_COLOURS = {"left": "#2E7FD6", "right": "#D9485F", "midline": "#7F8494", None: ACCENT}
_LANE_PIXELS, _FOOT_PIXELS, _AXIS_PIXELS, _TITLE_PIXELS = 16, BAR_PIXELS + 10, 44, 26
# Above these limits, the samples are binned and each bin keeps its minimum and maximum.
_MAX_POINTS_PER_ROW, _MAX_POINTS = 2600, 160_000
_MAX_TICKS, _LETTERS_PER_PAGE = 15, 130


@dataclass(frozen=True)
class Highlight:
    mark: Mark
    # The rows that contributed most to it.
    rows: Sequence[int]


def eeg_page(
    review: Review,
    montage: Montage,
    start: float,
    filters: Filters,
    gain: float,
    highlight: Highlight | None = None,
    length: int = PAGE_SECONDS,
    clock: Clock = ELAPSED,
) -> go.Figure:
    """The page of `length` seconds that begins `start` seconds into the samples.

    The y axis is in pixels from the top, so a negative voltage goes up. `gain` is the amplitude
    that the calibration bar represents.
    """
    recording, rows = montage.recording, baselines(montage)
    left, right = recording.onset + start, recording.onset + start + length
    (top, bottom), half = _extent(review, montage), row_pixels(len(rows)) / 2
    driving = highlight.rows if highlight else ()
    electrodes = electrodes_of(recording.channels)
    colours = [SIDE_COLOURS[side_of(electrodes[name])] for name in recording.channels]

    traces = list(_shading(review, start, start + length, top, bottom))
    if highlight:
        mark = highlight.mark
        during = recording.onset + mark.onset, recording.onset + mark.end
        bands = [(during, (rows[row] - half, rows[row] + half)) for row in driving]
        traces.append(boxes(bands, ACCENT, 0.2))
    first, values = read_page(recording, start, filters, length)
    max_points = min(_MAX_POINTS_PER_ROW, max(_MAX_POINTS // len(rows), 1000))
    time, values = thinned(InMemory(values), recording.fs, max_points)
    heights = (rows[:, None] + values * (BAR_PIXELS / gain)).astype(np.float32)
    for row, name in enumerate(recording.channels):
        traces.append(
            {
                "type": "scatter",
                "name": label(name),
                "x0": recording.onset + first,
                "dx": time[1] if len(time) > 1 else 1,
                "y": heights[row],
                "mode": "lines",
                "line": {"color": colours[row], "width": 1.4 if row in driving else 0.9},
                "hoverinfo": "skip",
            }
        )
    bar, bar_labels = _calibration(right, bottom, amplitude(gain, recording.unit))
    names = [
        _row_name(name, colour, row in driving)
        for row, (name, colour) in enumerate(zip(recording.channels, colours, strict=True))
    ]
    # The theme's tick colour is translucent, and would fade the channel names' colours.
    opaque = {"size": 13, "color": GREY}
    # Worked out here, since Plotly would draw everything twice to find it.
    room_for_names = max(20 + 8 * min(max(map(len, recording.channels)), 16), LEFT_PIXELS)
    settings = f"{montage.title}, {filters.in_words}. Negative is up."
    if review.simulated:
        settings += " Simulated data."
    return sheet(
        [*traces, bar],
        f"{label(recording.name, 70)} at {clock.text(left)}",
        clock.ticks(left, right, _MAX_TICKS) | {"showgrid": True, "gridcolor": FAINT_LINE},
        {"range": [bottom, top], "tickvals": rows.tolist(), "ticktext": names, "tickfont": opaque},
        bottom - top,
        {"l": room_for_names, "t": _TITLE_PIXELS, "b": _AXIS_PIXELS},
        annotations=[
            *_mark_names(review, start, length, top),
            *bar_labels,
            _text(settings, right, bottom, xanchor="right", yanchor="top", yshift=-24),
        ],
        showlegend=False,
        hovermode=False,
    )


def page_height(review: Review, montage: Montage) -> int:
    top, bottom = _extent(review, montage)
    return _TITLE_PIXELS + bottom - top + _AXIS_PIXELS


def _extent(review: Review, montage: Montage) -> tuple[int, int]:
    """The y range in pixels, from above the marks' lanes to below the calibration bar."""
    rows, n_lanes = baselines(montage), 1 + any(lane_of(mark.kind) for mark in review.marks)
    return -n_lanes * _LANE_PIXELS - 6, round(rows[-1] + row_pixels(len(rows)) / 2) + _FOOT_PIXELS


def _row_name(name: str, colour: str, is_driving: bool) -> str:
    text = f"<b>► {label(name, 16)}</b>" if is_driving else label(name, 16)
    return f'<span style="color:{colour}">{text}</span>'


def _shading(
    review: Review, start: float, stop: float, top: float, bottom: float
) -> Iterator[dict[str, Any]]:
    for kind, spans in spans_by_kind(review, start, stop).items():
        lane = top + lane_of(kind) * _LANE_PIXELS
        opacity = 0.22 if kind in ("uncertain", "dead") else 0.08
        yield boxes([(span, (top, bottom)) for span in spans], COLOURS[kind], opacity)
        heading = [(span, (lane, lane + _LANE_PIXELS - 1)) for span in spans]
        yield boxes(heading, COLOURS[kind], 0.35, edge=1, name=NAMES[kind])


def _mark_names(review: Review, start: float, length: int, top: float) -> Iterator[dict[str, Any]]:
    """A label for each mark, if it fits before the next mark in its lane and the page's end."""
    named = [
        (mark.onset, str(mark.kind), mark.label)
        for mark in marks_on_page(review.marks, start, length)
    ]
    named += [
        (onset, kind, "")
        for kind, onset, end in unscored(review)
        if start < end and onset < start + length
    ]
    taken_from = [start + length] * 2
    for onset, kind, annotation in sorted(named, reverse=True):
        lane, onset = lane_of(kind), max(onset, start)
        text = NAMES[kind] + (
            f": {label(annotation, 30)}" if annotation not in ("", "seizure", kind) else ""
        )
        if onset + length * len(text) / _LETTERS_PER_PAGE <= taken_from[lane]:
            x, y = review.recording.onset + onset, top + (lane + 0.5) * _LANE_PIXELS
            yield _text(text, x, y, xanchor="left", xshift=2)
        taken_from[lane] = onset


def _calibration(
    right: float, bottom: float, height: str
) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The L-shaped calibration bar under the last row, one second wide, and its labels."""
    corner, foot = right - 1, bottom - 4
    bar = {
        "type": "scatter",
        "name": "Calibration",
        "x": [corner, corner, right],
        "y": [foot - BAR_PIXELS, foot, foot],
        "mode": "lines",
        "line": {"color": GREY, "width": 2.5},
        "hoverinfo": "skip",
    }
    return bar, [
        _text(label(height), corner, foot - BAR_PIXELS / 2, xanchor="right", xshift=-3),
        _text("1 s", corner + 0.5, foot, yanchor="bottom"),
    ]


def _text(text: str, x: float, y: float, **place: Any) -> dict[str, Any]:
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": {"size": 12}, **place}
