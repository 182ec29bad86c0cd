"""The colours, axes and layout that all figures share."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Array
from ..base.text import for_plotly, shortened
from ..data.info import DatasetInfo

# Okabe and Ito's colour-blind-safe colours, then Tol's. The first is the positive class's.
CLASS_COLOURS = (
    "#D55E00", "#56B4E9", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#999933", "#882255",
)  # fmt: skip
# Methods and stages are not classes, so they take other colours.
ACCENT, SOFT, GREY = "#6E62D9", "#B3ACF0", "#8A8F98"
SERIES_COLOURS = (ACCENT, "#DDAA33", "#44AA99", "#EE6677", "#4477AA", "#AA4499", "#999933", GREY)
SEQUENTIAL = ((0, "#EFEDFB"), (0.5, "#9C93E8"), (1, "#382C9E"))
# For images of mostly low values, which fade into a light or dark page.
GLOW = ((0, "rgba(110,98,217,0)"), (0.7, "rgba(110,98,217,0.9)"), (1, "#EE6677"))
# For cells that hold text. They are translucent, so the page's text colour is legible on them.
TINTS = ((0, "rgba(110,98,217,0.06)"), (1, "rgba(110,98,217,0.7)"))
DIVERGING = (
    (0, "rgba(190,130,20,0.7)"), (0.499, "rgba(190,130,20,0.05)"), (0.5, "rgba(138,143,152,0.1)"),
    (0.501, "rgba(110,98,217,0.05)"), (1, "rgba(110,98,217,0.7)"),
)  # fmt: skip
INK = "#1B1B2F"
MAX_POINTS = 4000
# In characters. Every preset's title fits on one line, but a variant's may need two.
_LABEL_WIDTH = 36
# For an axis of names. Plotly would hide a name that overflows, and slant the others to the right,
# where each lies under its neighbour's bar.
EVERY_NAME = {"ticklabeloverflow": "allow", "autotickangles": (0, -45, -90)}


def class_colour(info: DatasetInfo, index: int) -> str:
    return CLASS_COLOURS[info.hues[index] % len(CLASS_COLOURS)]


def class_styles(info: DatasetInfo) -> Iterator[tuple[int, str, str]]:
    """Each class's index, name and colour."""
    for index, title in enumerate(info.class_titles):
        yield index, label(title), class_colour(info, index)


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def label(text: object, most: int = _LABEL_WIDTH) -> str:
    """`text` shortened to at most `most` characters, and escaped for Plotly."""
    return for_plotly(shortened(str(text), most))


def method_label(title: str) -> str:
    """A method's title on one or two lines, escaped for Plotly."""
    first, *rest = textwrap.wrap(title, _LABEL_WIDTH, break_on_hyphens=False) or [""]
    return f"{label(first)}<br>{label(' '.join(rest))}" if rest else label(first)


def row_height(labels: Sequence[str]) -> int:
    """The pixels that each row needs on an axis with these tick labels."""
    return 38 if any("<br>" in text for text in labels) else 28


def wrapped(text: str, width: int) -> str:
    return "<br>".join(for_plotly(line) for line in textwrap.wrap(text, width))


def axis(title: str, **options: Any) -> dict[str, Any]:
    fonts = {"tickfont_size": 13, "title_font_size": 14, "title_standoff": 14}
    if options.get("type") == "category":
        # A crowded axis would otherwise name only some of its categories.
        options = {"dtick": 1, **EVERY_NAME, **options}
    return {
        "title_text": label(title, 60),
        "automargin": True,
        "zeroline": False,
        **fonts,
        **options,
    }


def log_axis(title: str, low: float, high: float) -> dict[str, Any]:
    """A logarithmic axis with its ticks in full, where Plotly would write 1, 2, 5, 10, 2, 5."""
    digits = (1,) if high > 1000 * low else (1, 2, 5) if high > 5 * low else range(1, 10)
    powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 1)
    ticks = [digit * 10.0**power for power in powers[:: len(powers) // 10 + 1] for digit in digits]
    return axis(title, type="log", tickvals=ticks, ticktext=[f"{tick:g}" for tick in ticks])


def listed_axis(title: str, names: Sequence[object], **options: Any) -> dict[str, Any]:
    """An axis with `names` at 0, 1, 2 …, so that names stay distinct even when shortened."""
    ticks = {"tickvals": list(range(len(names))), "ticktext": [label(name) for name in names]}
    return axis(title, **{"showgrid": False, **EVERY_NAME, **ticks, **options})


def frame(
    traces: Sequence[Any],
    title: str,
    x: str | dict[str, Any],
    y: str | dict[str, Any],
    info: DatasetInfo | None = None,
    height: int = 380,
    **layout: Any,
) -> go.Figure:
    """A figure with a title and axes. A subtitle says if the data in `info` is simulated."""
    heading = {"text": label(title, 90), "x": 0, "xref": "container", "font": {"size": 16}}
    heading |= {"pad": {"l": 4, "t": 8}, "y": 1, "yref": "container", "yanchor": "top"}
    simulated = info is not None and info.simulated
    if simulated:
        heading["subtitle"] = {"text": "Simulated data"}
    subtitle_height = 20 if simulated else 0
    height, top = height + subtitle_height, 44 + subtitle_height
    # The legend goes under the title, so that it is visible without scrolling.
    legend: dict[str, Any] = {
        "orientation": "h",
        "x": 0,
        "xref": "container",
        "traceorder": "normal",
    }
    legend |= {"y": 1 - (top - 12) / height, "yref": "container", "yanchor": "top", "font_size": 13}
    n_named = sum(trace.name is not None for trace in traces)
    legend_on_top = "legend" not in layout and layout.get("showlegend", n_named > 1)
    return go.Figure(
        list(traces),
        {
            "template": {"layout": {}},
            "title": heading,
            "xaxis": axis(x) if isinstance(x, str) else x,
            "yaxis": axis(y) if isinstance(y, str) else y,
            "height": height,
            # Plotly adds the room that the legend needs.
            "margin": {"l": 10, "r": 16, "t": 8 if legend_on_top else top, "b": 10},
            "font": {"size": 14},
            "legend": legend,
            **layout,
        },
    )


def note(text: str, x: float, y: float, **options: Any) -> dict[str, Any]:
    """An annotation at `x` and `y`, which are fractions of the plot's width and height."""
    place = {"x": x, "y": y, "xref": "paper", "yref": "paper"}
    return {"text": text, "showarrow": False, **place, **options}


def colour_bar(meaning: str) -> dict[str, Any]:
    return {"title": {"text": meaning, "side": "right"}, "thickness": 12}


def top_of(title: str, shown: int, total: int) -> str:
    return f"{title} (top {shown} of {total:,})" if shown < total else title


def heat_map(
    values: Array,
    title: str,
    x: tuple[str, Sequence[object]],
    y: tuple[str, Sequence[object]],
    meaning: str,
    info: DatasetInfo | None = None,
    digits: int = 1,
    height: int | None = None,
    **options: Any,
) -> go.Figure:
    """A heat map of `values` (rows × columns), with the numbers in the cells if they fit.

    `x` and `y` are each an axis title and its tick labels. `meaning` titles the colour bar.
    """
    values = np.asarray(values, float)
    names = [[f"{label(row)}, {label(column)}" for column in x[1]] for row in y[1]]
    settings = {
        "customdata": names,
        "colorscale": TINTS,
        "textfont_color": INK,
        "colorbar": colour_bar(meaning),
        "hovertemplate": f"%{{customdata}}: %{{z:.{digits + 1}f}}<extra></extra>",
        "xgap": 1,
        "ygap": 1,
    }
    if values.shape[1] <= 12 and values.shape[0] <= 30:
        written = [["" if np.isnan(v) else f"{v:z.{digits}f}" for v in row] for row in values]
        settings |= {"text": written, "texttemplate": "%{text}"}
    cells = go.Heatmap(z=values, **{**settings, **options})
    height = height or min(max(150 + 34 * len(values), 280), 720)
    rows = listed_axis(*y, autorange="reversed")
    return frame([cells], title, listed_axis(*x), rows, info, height)


def score_range(
    values: Array, is_chance: Array, including: float | None = None
) -> tuple[float, float]:
    """The axis range for `values`, whose rows hold a score and its CI limits.

    The chance rows are left out if including them would more than double the range.
    """

    def limits(rows: Array) -> tuple[float, float]:
        known = [*rows[np.isfinite(rows)], *([] if including is None else [including])]
        return min(known, default=0), max(known, default=0)

    (low, high), (low_without_chance, high_without_chance) = (
        limits(values),
        limits(values[~is_chance]),
    )
    if 0 < high_without_chance - low_without_chance < (high - low) / 2:
        low, high = low_without_chance, high_without_chance
    margin = max(0.04 * (high - low), 0.3)
    return low - margin, high + margin


def interval_dots(
    values: Array,
    places: Array,
    span: tuple[float, float],
    colour: str | Sequence[str],
    symbol: str | Sequence[str] = "circle",
    form: str = "z.1f",
) -> go.Scatter:
    """Dots with error bars for `values`, whose rows hold a score and its CI limits.

    A score outside `span` is drawn as an arrow at the edge, labelled with its value.
    """
    scores, low, high = values.T
    below, above = scores < span[0], scores > span[1]
    is_off, written = below | above, [format(score, form) for score in scores]
    symbols = np.where(below, "triangle-left", np.where(above, "triangle-right", symbol))
    return go.Scatter(
        x=np.clip(scores, *span),
        y=places,
        mode="markers+text",
        text=np.where(is_off, written, "").tolist(),
        textposition=np.where(above, "middle left", "middle right").tolist(),
        marker={"size": 12, "color": colour, "symbol": symbols.tolist()},
        error_x={
            "array": np.where(is_off, np.nan, high - scores),
            "arrayminus": np.where(is_off, np.nan, scores - low),
            "color": translucent(colour, 0.6) if isinstance(colour, str) else SOFT,
            "thickness": 3,
            "width": 0,
        },
        cliponaxis=False,
        customdata=[
            f"{w} (95% CI {a:{form}} to {b:{form}})"
            for w, a, b in zip(written, low, high, strict=True)
        ],
        hovertemplate="%{customdata}<extra></extra>",
    )


def sample_of(rows: Array, most: int) -> Array:
    """An evenly spaced sample of `rows`, no longer than `most`."""
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(int)]
