"""Box plots. A whisker always ends at an observation, and the outliers are drawn as points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Array
from ..base.text import plural
from ..data.info import DatasetInfo
from ..features.table import FeatureTable
from ..stats.boxes import USUAL_FENCES, Box, box_of
from ..stats.outlier_removal import Outliers
from .features import MAX_COLUMNS, class_axis, row_markers, spans_decades
from .theme import (
    GREY,
    axis,
    class_styles,
    frame,
    label,
    listed_axis,
    log_axis,
    sample_of,
    top_of,
)

# In pixels. With few classes, a feature's row is as high as a table's usual row.
_HEADER_HEIGHT, _MIN_ROW_HEIGHT, _BOX_HEIGHT, _FOOTER_HEIGHT = 98, 35, 12, 62
# The maximum number of outliers drawn for one box, alone and among many features.
_MAX_OUTLIERS, _MAX_OUTLIERS_IN_ROW = 400, 40
# The proportion of a feature's row that the boxes of its classes fill.
_FILL = 0.8
# The axis of all the features, on which each one's whiskers span 0 to 1.
_SPAN = (-0.15, 1.3)


def before_and_after(
    outliers: Outliers, info: DatasetInfo, column: str
) -> tuple[go.Figure, go.Figure]:
    """Box plots of one feature by class, before and after outlier removal, on the same axis."""
    values = outliers.table.column(column)
    low, high = values.min(), values.max()
    if spans_decades(values):
        y_axis = log_axis(f"{column} (log scale)", low, high)
        low, high = np.log10([low, high])
    else:
        y_axis = axis(column)
    y_axis["range"] = [low - 0.05 * (high - low), high + 0.05 * (high - low)]
    before, after = (
        frame(_fenced(outliers, info, values, kept), title, class_axis(info, 30), y_axis, info, 330)
        for title, kept in _stages(outliers)
    )
    return before, after


def all_before_and_after(outliers: Outliers, info: DatasetInfo) -> tuple[go.Figure, go.Figure]:
    """`feature_boxes` before and after outlier removal, on the same scale."""
    order = np.argsort(-outliers.outside.sum(axis=0), kind="stable")
    before, after = (
        feature_boxes(outliers.table, outliers.y, info, title, order, outliers.k, kept)
        for title, kept in _stages(outliers)
    )
    return before, after


def feature_boxes(
    table: FeatureTable,
    y: Array,
    info: DatasetInfo,
    title: str,
    order: Array | None = None,
    k: float = USUAL_FENCES,
    kept: Array | None = None,
) -> go.Figure:
    """Box plots by class, with one row for each feature.

    Each feature is scaled so that the whiskers of all its rows span 0 to 1, and an outlier beyond
    the axis is an arrow at the edge. `order` lists the columns' indices. For `k` and `kept`, see
    `box_of`.
    """
    columns = (np.arange(len(table.columns)) if order is None else order)[:MAX_COLUMNS]
    values, width, traces = table.values[:, columns], _FILL / len(info.classes), []
    origin, unit = np.array([_whisker_span(column, y, k) for column in values.T]).T
    for index, title_of_class, colour in class_styles(info):
        class_values, class_kept = values[y == index], None if kept is None else kept[y == index]
        # Outliers are found before scaling, whose rounding could move a value across a fence.
        boxes = [box_of(column, k, class_kept) for column in class_values.T]
        places = np.arange(len(columns)) + (index + 0.5) * width - _FILL / 2
        # The full titles of several classes would not fit on the legend's one line.
        name = title_of_class if len(info.classes) <= 2 else label(info.classes[index])
        style = {"name": name, "legendgroup": name, "line": {"color": colour, "width": 1.5}}
        traces.append(
            _box_trace(boxes, origin, unit, y=places, orientation="h", width=0.8 * width, **style)
        )
        points = _points_in_rows((class_values - origin) / unit, boxes, places)
        traces.append(points.update(marker_color=colour, legendgroup=name))
    names = [table.columns[i] for i in columns]
    names_axis = listed_axis("", names, range=[len(names) - 0.5, -0.5])
    names_axis["ticktext"] = [label(name, 24) for name in names]
    header, row = header_and_row_heights(info)
    figure = frame(
        traces,
        top_of(title, len(columns), len(table.columns)),
        axis("Scaled value (whiskers span 0 to 1)", range=_SPAN, tickvals=[0, 1], showgrid=True),
        names_axis,
        info,
        _HEADER_HEIGHT + row * len(columns) + _FOOTER_HEIGHT,
    )
    return figure.update_layout(margin={"t": header, "b": _FOOTER_HEIGHT})


def header_and_row_heights(info: DatasetInfo) -> tuple[int, int]:
    """The pixels above the first row of `feature_boxes`, and those of each row."""
    row = max(_MIN_ROW_HEIGHT, _BOX_HEIGHT * len(info.classes))
    return _HEADER_HEIGHT + 20 * info.simulated, row


def _stages(outliers: Outliers) -> list[tuple[str, Array]]:
    """The title and the mask of the rows shown, before and after removal."""
    masks = {"Before": np.ones_like(outliers.kept), "After": outliers.kept}
    return [(f"{when} removal: {plural(kept.sum(), 'row')}", kept) for when, kept in masks.items()]


def _fenced(outliers: Outliers, info: DatasetInfo, values: Array, kept: Array) -> list[Any]:
    """The traces of one feature: each class's box and outliers, and the fences."""
    traces, fence_x, fence_y = [], list[float | None](), list[float | None]()
    for index, name, colour in class_styles(info):
        rows = np.flatnonzero(outliers.y == index)
        box = box_of(values[rows], outliers.k, kept[rows])
        style = {"name": name, "line_color": colour, "width": 0.45, "showlegend": False}
        beyond = rows[box.outliers]
        beyond = sample_of(beyond[np.argsort(values[beyond])], _MAX_OUTLIERS)
        marker = {"color": colour, "symbol": "x", "size": 7}
        places = np.full(len(beyond), index)
        points = row_markers(places, values[beyond], outliers.table, beyond, info, name, marker)
        traces += [_box_trace([box], x=[index]).update(style), points.update(showlegend=False)]
        # A fence beyond all the data removes nothing, and may be a value that cannot occur.
        for fence in box.fences:
            if values.min() <= fence <= values.max():
                fence_x += [index - 0.4, index + 0.4, None]
                fence_y += [fence, fence, None]
    fences = go.Scatter(
        x=fence_x or [None], y=fence_y or [None], mode="lines", showlegend=True, hoverinfo="y+name",
        name=f"Fence at {outliers.k:g} × IQR", line={"color": GREY, "dash": "dot", "width": 2},
    )  # fmt: skip
    return [*traces, fences]


def _box_trace(
    boxes: Sequence[Box], origin: Array | float = 0, unit: Array | float = 1, **options: Any
) -> go.Box:
    """The boxes, each measured from its `origin` in its `unit`."""
    numbers = np.array([[box.q1, box.median, box.q3, *box.whiskers] for box in boxes]).T
    q1, median, q3, low, high = ((numbers - origin) / unit).tolist()
    # What Plotly calls fences are the ends of the whiskers.
    return go.Box(q1=q1, median=median, q3=q3, lowerfence=low, upperfence=high, **options)


def _whisker_span(values: Array, y: Array, k: float) -> tuple[float, float]:
    """The lowest whisker of any class, and its distance from the highest, which is never zero."""
    ends = np.ravel([box_of(values[y == index], k).whiskers for index in np.unique(y)])
    low = np.fmin.reduce(ends)
    distances = np.fmax.reduce(ends) - low, np.fmax.reduce(np.abs(values - low))
    return low, next((distance for distance in distances if distance > 0), 1.0)


def _points_in_rows(scaled: Array, boxes: Sequence[Box], places: Array) -> go.Scatter:
    """The outliers of one class, whose values are the rows × columns of `scaled`."""
    by_column = [
        sample_of(np.sort(column[box.outliers]), _MAX_OUTLIERS_IN_ROW)
        for column, box in zip(scaled.T, boxes, strict=True)
    ]
    x = np.concatenate(by_column)
    symbols = np.select([x < _SPAN[0], x > _SPAN[1]], ["triangle-left", "triangle-right"], "circle")
    return go.Scatter(
        x=np.clip(x, *_SPAN),
        y=np.repeat(places, [len(points) for points in by_column]),
        customdata=x,
        mode="markers",
        marker={"symbol": symbols.tolist(), "size": np.where(symbols == "circle", 4, 8)},
        marker_line_width=0,
        cliponaxis=False,
        showlegend=False,
        hovertemplate="%{customdata:.2f}<extra></extra>",
    )
