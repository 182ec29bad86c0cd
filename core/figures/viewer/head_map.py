"""A scalp map of each electrode's contribution to a detection."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from ...data.scalp import POSITIONS
from ..theme import ACCENT, GREY, axis, colour_bar, frame, listed_axis, top_of, translucent
from .attribution import electrode_contributions, strongest

_TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2"
_MAX_BARS, _MAX_NAMED = 10, 32
# From transparent to opaque, so that the largest value stands out on a light or dark page.
_SHADES = [(level, translucent(ACCENT, opacity)) for level, opacity in ((0, 0), (0.5, 0.7), (1, 1))]


def head_map(contributions: Mapping[str, float]) -> go.Figure:
    """The scalp map, or a bar chart if the channels have no positions on the scalp."""
    if not (by_electrode := electrode_contributions(contributions)):
        return _bars(contributions)
    names, values = list(by_electrode), 100 * np.array(list(by_electrode.values()))
    unused = [name for name in _TEN_TWENTY.split() if name not in by_electrode]
    # On a crowded head, there is room to label only the leading electrodes.
    strong = strongest(by_electrode)
    named = names if len(names) <= _MAX_NAMED else strong
    rest = go.Scatter(
        **_placed(unused), mode="markers", marker={"size": 5, "color": GREY}, hoverinfo="skip"
    )
    discs = go.Scatter(
        **_placed(names),
        mode="markers",
        text=names,
        marker={
            "size": [28 if name in named else 12 for name in names],
            "color": values,
            "colorscale": _SHADES,
            "cmin": 0,
            "cmax": values.max(),
            "opacity": 1,
            "line": {"color": GREY, "width": 1},
            "colorbar": colour_bar("Contribution (%)"),
        },
        hovertemplate="%{text}: %{marker.color:.0f}%<extra></extra>",
    )
    letters = _names([name for name in named if name not in strong]), _names(strong, color="white")
    hidden = {"visible": False, "fixedrange": True}
    return frame(
        [_outline(), rest, discs, *letters],
        "Contribution of each electrode",
        hidden | {"range": [-1.3, 1.3], "constrain": "domain"},
        hidden | {"range": [-1.12, 1.18], "scaleanchor": "x"},
        height=360,
        showlegend=False,
        annotations=[
            {"text": text, "x": x, "y": 0.95, "showarrow": False}
            for text, x in (("Left", -1), ("Right", 1))
        ],
    )


def _placed(names: list[str]) -> dict[str, list[float]]:
    return {"x": [POSITIONS[n][0] for n in names], "y": [POSITIONS[n][1] for n in names]}


def _names(names: list[str], **font: str) -> go.Scatter:
    style = {"size": 11, **font}
    return go.Scatter(**_placed(names), mode="text", text=names, textfont=style, hoverinfo="skip")


def _outline() -> go.Scatter:
    """The outline of the head, nose and ears. Points are computed as complex numbers."""
    turn, arc = np.linspace(0, 2 * np.pi, 91), np.linspace(-np.pi / 2, np.pi / 2, 15)
    nose = np.array([-0.13 + 0.99j, 1.15j, 0.13 + 0.99j])
    ear, gap = 0.985 + 0.12 * np.cos(arc) + 0.18j * np.sin(arc), [complex(np.nan, np.nan)]
    points = np.concatenate([np.exp(1j * turn), gap, nose, gap, ear, gap, -ear])
    line = {"color": GREY, "width": 2}
    return go.Scatter(x=points.real, y=points.imag, mode="lines", line=line, hoverinfo="skip")


def _bars(contributions: Mapping[str, float]) -> go.Figure:
    names = sorted(contributions, key=lambda name: -contributions[name])[:_MAX_BARS]
    bars = go.Bar(
        x=[100 * contributions[name] for name in names],
        orientation="h",
        marker_color=ACCENT,
        hovertemplate="%{x:.0f}%<extra></extra>",
    )
    title = top_of("Contribution of each channel", len(names), len(contributions))
    rows = listed_axis("", names, autorange="reversed")
    return frame([bars], title, axis("Contribution (%)"), rows, height=130 + 24 * len(names))
