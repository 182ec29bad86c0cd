"""A long recording's trace, with a model's probability and the events under it."""

from collections.abc import Iterable

import plotly.graph_objects as go

from ..arrays import Array
from ..data.dataset import Event
from ..data.samples import InMemory
from ..prediction.events import Detection
from ..prediction.predict import Labelled
from .signals import amplitude_title, thinned
from .theme import ACCENT, CLASS_COLOURS, GREY, axis, frame, label, translucent


def timeline(labelled: Labelled, index: int, channel: str, trace: tuple[Array, Array]) -> go.Figure:
    """`trace` is that channel, thinned: it is slow to read, and outlasts a change of threshold."""
    recording, found = labelled.recordings[index], labelled.timelines[index]
    time, values = trace
    places, (chances,) = thinned(InMemory(found.positive[None]), 1)
    middles = (found.edges[:-1] + found.edges[1:]) / 2
    start, positive = recording.onset, labelled.classes[-1]
    traces = [
        go.Scatter(
            x=start + time, y=values[0], line={"color": GREY, "width": 1}, name=label(channel)
        ),
        go.Scatter(
            x=start + middles[places.astype(int).clip(max=len(middles) - 1)],
            y=chances,
            yaxis="y2",
            mode="lines",
            line={"color": ACCENT, "width": 2},
            name=label(f"Probability of {positive}"),
        ),
        go.Scatter(
            x=[start, start + recording.duration],
            y=[labelled.threshold] * 2,
            yaxis="y2",
            mode="lines",
            line={"color": GREY, "dash": "dot", "width": 1},
            name="Threshold",
        ),
        _spans(labelled.detections(index), start, (0, 1), "Detected", CLASS_COLOURS[0], 0.3),
        _spans(recording.events or (), start, (1.06, 1.16), "Annotated", CLASS_COLOURS[2], 0.9),
    ]
    return frame(
        traces,
        f"The probability of {positive} over time, in {recording.name}",
        axis("Time (s)", anchor="y2"),
        axis(amplitude_title(recording), domain=[0.48, 1]),
        height=460,
        yaxis2=axis("Probability", domain=[0, 0.44], range=[-0.03, 1.2], tickvals=[0, 0.5, 1]),
    )


def _spans(
    events: Iterable[Event | Detection],
    start: float,
    heights: tuple[float, float],
    name: str,
    colour: str,
    opacity: float,
) -> go.Scatter:
    x: list[float | None] = []
    y: list[float | None] = []
    for event in events:
        left, right = start + event.onset, start + event.onset + event.duration
        x += [left, left, right, right, left, None]
        y += [*heights, *heights[::-1], heights[0], None]
    fill = translucent(colour, opacity)
    return go.Scatter(
        x=x,
        y=y,
        yaxis="y2",
        mode="lines",
        line={"color": fill, "width": 1},
        fill="toself",
        fillcolor=fill,
        name=name,
    )
