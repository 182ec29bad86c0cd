"""A paper's specification curve: its readings' scores, above the options that each one takes."""

import numpy as np
import plotly.graph_objects as go

from ..papers.curve import Curve
from .theme import ACCENT, GREY, SERIES_COLOURS, axis, frame, label, translucent

# More would push the scores and the options off one screen.
_MAX_CHOICES = 4
_SCORES_PIXELS, _ROW_PIXELS, _MARGIN_PIXELS = 190, 16, 110


def specification_figure(curve: Curve, claimed: float | None, data: str) -> go.Figure:
    """The readings in order of held-out accuracy, with the choices that matter most below."""
    order = np.lexsort((curve.scores("published"), curve.scores("held_out")))
    ranks = np.argsort(order) + 1
    taken = [curve.options_of(reading) for reading in curve.readings]
    hints = ["<br>".join(label(f"{k}: {v}", 60) for k, v in one.items()) for one in taken]
    shown = [effect.choice for effect in curve.effects("held_out")[:_MAX_CHOICES]]
    rows = [(title, option) for title in shown for option in curve.choices[title]]

    published, held_out = (100 * np.array(curve.scores(s)) for s in ("published", "held_out"))
    hover = {"customdata": hints, "hovertemplate": "<b>%{y:.1f}%</b><br>%{customdata}"}
    traces = [
        go.Scatter(
            x=ranks, y=scores, name=name, mode="markers", cliponaxis=False,
            marker={"color": colour, "size": size}, **hover,
        )
        for name, scores, colour, size in (
            ("Held out", held_out, ACCENT, 10), ("As published", published, SERIES_COLOURS[1], 6),
        )
    ]  # fmt: skip
    ends = [0.5, len(ranks) + 0.5]
    if claimed:
        line = {"color": GREY, "dash": "dash", "width": 2}
        name = f"Claimed ({100 * claimed:.4g}%)"
        traces.append(go.Scatter(x=ends, y=[100 * claimed] * 2, name=name, mode="lines", line=line))
    for row, (title, option) in enumerate(rows):
        x = [rank for rank, one in zip(ranks, taken, strict=True) if one[title] == option]
        colour = (ACCENT, GREY)[shown.index(title) % 2]
        dots = go.Scatter(x=x, y=[row] * len(x), yaxis="y2", mode="markers", hoverinfo="skip")
        traces.append(dots.update(marker={"color": colour, "symbol": "square"}, showlegend=False))

    plot_pixels = _SCORES_PIXELS + _ROW_PIXELS * len(rows)
    split = 1 - _SCORES_PIXELS / plot_pixels
    figure = frame(
        traces,
        f"Specification curve on {data}",
        axis("Readings, in order of held-out accuracy", range=ends, anchor="y2", showgrid=False),
        axis("Accuracy (%)", domain=[split + 0.05, 1]),
        height=plot_pixels + _MARGIN_PIXELS,
        yaxis2=axis(
            "",
            domain=[0, split],
            range=[len(rows) - 0.5, -0.5],
            tickvals=list(range(len(rows))),
            ticktext=[label(f"{title}: {option}", 48) for title, option in rows],
            tickfont_size=12,
            fixedrange=True,
        ),
    )
    return figure.update_xaxes(showticklabels=False).add_shape(
        type="rect", x0=ranks[0] - 0.5, x1=ranks[0] + 0.5, y0=0, y1=1, yref="paper", layer="below",
        fillcolor=translucent(ACCENT, 0.2), line_width=0, name="Our preset", showlegend=True,
    )  # fmt: skip
