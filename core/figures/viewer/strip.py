"""The whole recording in one strip: its marks, and the detector's score."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...base.arrays import Array
from ..review import Curve, Review
from ..theme import ACCENT, GREY, label, translucent
from .clock import ELAPSED, Clock
from .shading import COLOURS, NAMES, boxes, lane_of, spans_by_kind
from .sheet import sheet

_LANE_PIXELS, _CURVE_PIXELS, _SINGLE_LANE_PIXELS = 14, 44, 24
_MAX_TARGETS, _MAX_STEPS = 200, 800


def strip(review: Review, clock: Clock = ELAPSED) -> go.Figure:
    """It is the same on every page, so that paging does not redraw it. No samples are read.

    A click selects a point whose x is in seconds from the start of the file.
    """
    recording, curve = review.recording, review.curve
    left, right = recording.onset, recording.onset + recording.duration
    has_detector = bool(curve) or any(mark.is_detected for mark in review.marks)
    lane = _LANE_PIXELS if has_detector else _SINGLE_LANE_PIXELS
    lanes = 2 * lane if has_detector else lane
    pixels = lanes + _CURVE_PIXELS if curve else lanes
    traces = []
    for kind, spans in spans_by_kind(review, 0, recording.duration).items():
        heights = lane_of(kind) * lane + 2, (lane_of(kind) + 1) * lane - 2
        places = [(span, heights) for span in spans]
        traces.append(boxes(places, COLOURS[kind], 0.75, 1.5, name=NAMES[kind], showlegend=True))
    ticks: dict[float, str] = {}
    if curve:
        lines, ticks = _score(curve, left, right, (pixels - 2, lanes + 3))
        traces += lines
    in_two_lines = sum(trace.get("showlegend", True) for trace in traces) > 4
    legend = {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"}
    legend |= {"bgcolor": translucent(GREY, 0), "traceorder": "normal"}
    return sheet(
        [*traces, click_targets(left, right, pixels / 2, clock)],
        "Whole recording",
        clock.ticks(left, right, 9) | {"ticks": "outside", "ticklen": 3, "showspikes": False},
        {"range": [pixels, 0], "tickvals": list(ticks), "ticktext": list(ticks.values())},
        pixels,
        {"t": 46 if in_two_lines else 28, "b": 28},
        plot_bgcolor=translucent(GREY, 0.13),
        showlegend=True,
        legend=legend | {"font": {"size": 12}, "itemclick": False, "itemdoubleclick": False},
        hovermode="x",
        hoverdistance=-1,
    )


def page_outline(figure: go.Figure, review: Review, start: float, length: int) -> str:
    """The CSS that places a box over the `strip`, around the page at `start`."""
    margin, duration = figure.layout.margin, review.recording.duration
    plot_width = f"(100% - {margin.l + margin.r}px)"
    shown = min(length, duration - start)
    return (
        f"left: calc({margin.l}px + {start / duration:.6f} * {plot_width}); "
        f"width: calc({shown / duration:.6f} * {plot_width}); "
        f"top: {margin.t}px; height: {figure.layout.height - margin.t - margin.b}px"
    )


def _peaks(curve: Curve) -> tuple[Array, Array]:
    """Edges and at most `_MAX_STEPS` values. Each is a bin's maximum, so no peak is lost."""
    edges, values = np.asarray(curve.edges, float), np.asarray(curve.values, float)
    values = np.where(np.isfinite(values), values, np.nan)
    if len(values) <= _MAX_STEPS:
        return edges, values
    firsts = np.linspace(0, len(values), _MAX_STEPS + 1).astype(int)
    return edges[firsts], np.fmax.reduceat(values, firsts[:-1])


def _score(
    curve: Curve, left: float, right: float, room: tuple[float, float]
) -> tuple[list[dict[str, Any]], dict[float, str]]:
    """The lines of the score and its threshold, scaled into `room`, and the threshold's tick."""
    edges, values = _peaks(curve)
    known = np.append(values, curve.threshold)
    known = known[np.isfinite(known)]
    if not known.size:
        return [], {}
    span = known.min(), known.max() if np.ptp(known) else known.max() + 1
    line = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    score = line | {
        "name": label(curve.title, 24),
        "x": left + np.repeat(edges, 2)[1:-1],
        "y": np.repeat(np.interp(values, span, room), 2).astype(np.float32),
        "line": {"color": ACCENT, "width": 1.2},
    }
    if not np.isfinite(curve.threshold):
        return [score], {}
    level = float(np.interp(curve.threshold, span, room))
    threshold = line | {
        "name": "Threshold",
        "x": [left, right],
        "y": [level, level],
        "line": {"color": GREY, "width": 1, "dash": "dot"},
    }
    return [score, threshold], {level: f"{curve.threshold:.3g}"}


def click_targets(left: float, right: float, height: float, clock: Clock) -> dict[str, Any]:
    """Invisible points to click on, since Streamlit reports a click only as a selected point."""
    count = int(min(max(right - left, 1), _MAX_TARGETS))
    times = (left + (np.arange(count) + 0.5) * (right - left) / count).tolist()
    return {
        "type": "scatter",
        "x": times,
        "y": [height] * count,
        "mode": "markers",
        "marker": {"color": translucent(ACCENT, 0), "size": 1},
        "text": list(map(clock.text, times)),
        "hovertemplate": "Go to %{text}<extra></extra>",
        "hoverlabel": {"bgcolor": ACCENT, "font": {"color": "white"}},
        "showlegend": False,
    }
