"""The frame that the page and the strip share."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

_AXIS = {"fixedrange": True, "zeroline": False, "showgrid": False, "tickfont": {"size": 12}}


def sheet(
    traces: Sequence[dict[str, Any]],
    title: str,
    x: dict[str, Any],
    y: dict[str, Any],
    pixels: int,
    margins: tuple[int, int],
    **layout: Any,
) -> go.Figure:
    """A figure whose plot is `pixels` high, between these margins above and below.

    `title` must be escaped already. Unlike `theme.frame`, it spends no room on axis titles.
    """
    above, below = margins
    heading: dict[str, Any] = {"text": title, "font": {"size": 14}, "pad": {"l": 4, "t": 5}}
    heading |= {"x": 0, "xref": "container", "y": 1, "yref": "container", "yanchor": "top"}
    settings = {
        "template": {"layout": {}},
        "title": heading,
        "xaxis": _AXIS | {"automargin": False, "tickangle": 0} | x,
        "yaxis": _AXIS | {"automargin": True} | y,
        "height": above + pixels + below,
        "margin": {"l": 76, "r": 30, "t": above, "b": below, "pad": 2},
        "dragmode": False,
        **layout,
    }
    return go.Figure(list(traces), settings)
