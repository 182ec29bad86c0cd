"""A talk's charts in Plotly."""

import numpy as np
import plotly.graph_objects as go

from ...base.arrays import Array
from ...base.text import shortened
from ...figures.theme import ACCENT, GREY, SERIES_COLOURS, SOFT, axis, frame, translucent, wrapped
from .slide import Bars, Traces

# The colour, symbol and size of a claim, of its paper's test repeated, and of the held-out test.
_CLAIMED, _REPEATED, _HELD_OUT = (
    (GREY, "diamond-open", 9),
    (SERIES_COLOURS[1], "circle", 8),
    (ACCENT, "circle", 12),
)
_MARKERS = {"Claimed": _CLAIMED, "As published": _REPEATED}
# With so few rows, an author's name takes a line of its own, which leaves more width to the scores.
_FEW_ROWS = 4


def figure_of(chart: Bars | Traces, height: int | None = None, type_size: int = 13) -> go.Figure:
    """The chart as a figure. By default its height follows from its number of rows."""
    if isinstance(chart, Traces):
        figure = _traces(chart, height or 60 + 62 * len(chart.names), type_size)
    else:
        several = len(chart.series) > 1
        needed = 70 + 28 * max(len(chart.names), 4)
        if several:
            needed = 100 + (38 if len(chart.names) <= _FEW_ROWS else 22) * len(chart.names)
        figure = _rows(chart, height or needed, type_size)
    figure.update_layout(font_size=type_size, title_font_size=type_size + 2)
    figure.update_layout(legend_font_size=type_size, margin_b=2 * type_size)
    figure.update_xaxes(automargin=False)
    for update in (figure.update_xaxes, figure.update_yaxes):
        update(tickfont_size=type_size, title_font_size=type_size, fixedrange=True)
    return figure


def _value_label(chart: Bars, value: float | None) -> str:
    if value is None:
        return ""
    return f"{100 * value:.1f}%" if chart.is_percent else f"{value:,.0f}"


def _rows(chart: Bars, height: int, type_size: int) -> go.Figure:
    scale, places = 100 if chart.is_percent else 1, list(range(len(chart.names)))
    series = {name: scale * np.array(values, float) for name, values in chart.series.items()}
    (*_, main), (*_, figures) = series.values(), chart.series.values()
    low, high = scale * np.array(chart.intervals).T if chart.intervals else (main, main)
    whiskers = {"array": high - main, "arrayminus": main - low, "width": 0, "thickness": 2}
    if several := len(series) > 1:
        traces = [
            go.Scatter(
                x=values, y=places, name=name, mode="markers", cliponaxis=False,
                marker={"color": colour, "symbol": symbol, "size": size * type_size / 13,
                        "line": {"width": 2 if symbol.endswith("open") else 0}},
                hovertemplate="%{x:.1f}%",
            )
            for name, values in series.items()
            for colour, symbol, size in [_MARKERS.get(name, _HELD_OUT)]
        ]  # fmt: skip
        traces[-1].error_x = whiskers | {"color": SOFT}
        # One scale for every such chart, so that two can stand side by side.
        span = [min(40, low.min(), *(scale * lowest for lowest, _ in chart.ranges)), 102]
        if chart.ranges:
            traces.append(_range_bars(scale * np.array(chart.ranges)))
    else:
        traces = [
            go.Bar(
                x=main, y=places, orientation="h", marker_color=list(chart.colours) or ACCENT,
                error_x=whiskers | {"color": GREY, "visible": bool(chart.intervals)},
                hoverinfo="skip", width=min(0.7, len(places) / 7),
            )
        ]  # fmt: skip
        span = [0, 1.02 * max(high.max(), 1)]
    ticks = {"tickvals": places, "range": [len(places) - 0.5, -0.5], "showgrid": several}
    names = [wrapped(shortened(name, 72), 52 if several else 36) for name in chart.names]
    if several and len(names) <= _FEW_ROWS:
        names = [name.replace(" (", "<br>(", 1) for name in names]
    # Counts are written beside their bars, and an axis would show fractions of a seizure.
    x = axis("", range=span, showgrid=not several, visible=chart.is_percent)
    x |= {"ticksuffix": "%", "tickangle": 0, "dtick": 25}
    figure = frame(
        traces, chart.title, x, axis("", ticktext=names, **ticks), None, height, showlegend=several
    )
    notes = [
        {"text": f"<b>{_value_label(chart, value)}</b>", "x": 1, "xref": "paper", "y": place}
        | {"xanchor": "left", "xshift": 6, "showarrow": False}
        for place, value in enumerate(figures)
    ]
    return figure.update_layout(annotations=notes, margin_r=4.6 * type_size)


def _range_bars(ranges: Array) -> go.Bar:
    lowest, highest = ranges.T
    return go.Bar(
        base=lowest, x=highest - lowest, y=np.arange(len(ranges)), orientation="h", width=0.7,
        name="Other readings", marker_color=translucent(ACCENT, 0.22), customdata=highest,
        hovertemplate="%{base:.1f} to %{customdata:.1f}% held out",
    )  # fmt: skip


def _traces(chart: Traces, height: int, type_size: int) -> go.Figure:
    colours = chart.colours or [ACCENT] * len(chart.names)
    lines = [
        go.Scatter(
            x0=0, dx=1 / chart.fs, y=(row - place).astype(np.float32), mode="lines",
            line={"color": colour, "width": type_size / 12}, hoverinfo="skip",
        )
        for place, (row, colour) in enumerate(zip(chart.rows, colours, strict=True))
    ]  # fmt: skip
    names = [wrapped(shortened(name, 60), 16) for name in chart.names]
    ticks = {"tickvals": [-place for place in range(len(names))], "ticktext": names}
    y = axis("", range=[0.5 - len(names), 0.5], showgrid=False, **ticks)
    figure = frame(lines, chart.title, axis("", ticksuffix=" s"), y, None, height, showlegend=False)
    return figure.update_layout(margin_t=2.6 * type_size)
