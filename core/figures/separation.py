"""Figures of how features separate the classes: box plots, outliers and effect sizes."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Array
from ..data.info import DatasetInfo
from ..features.table import FeatureTable
from ..learning.outliers import fences, quartiles
from .features import MAX_COLUMNS, class_axis, first_of, row_markers, standardised
from .theme import ACCENT, GREY, class_styles, frame, listed_axis, sample_of, top_of


def fenced(table: FeatureTable, y: Array, info: DatasetInfo, column: str, k: float) -> go.Figure:
    """Box plots of one feature by class, with whiskers at Tukey's fences and the outliers."""
    values, traces = table.column(column), []
    for index, name, colour in class_styles(info):
        rows = np.flatnonzero(y == index)
        low, high = fences(values[rows], k)
        q1, median, q3 = quartiles(values[rows])
        traces.append(
            go.Box(
                x=[index], q1=[q1], median=[median], q3=[q3], lowerfence=[low], upperfence=[high],
                name=name, line_color=colour, width=0.45, showlegend=False,
            )
        )  # fmt: skip
        beyond = rows[(values[rows] < low) | (values[rows] > high)]
        beyond = sample_of(beyond[np.argsort(values[beyond])], 400)
        marker = {"color": colour, "symbol": "x", "size": 8}
        traces.append(
            row_markers(
                np.full(len(beyond), index), values[beyond], table, beyond, info, name, marker
            )
        )
    title = f"{column}, with fences at {k:g} × IQR"
    return frame(traces, title, class_axis(info, 45), column, info, 400, showlegend=False)


def feature_boxes(table: FeatureTable, y: Array, info: DatasetInfo, title: str) -> go.Figure:
    """Box plots of the standardised features by class, with whiskers at the extremes."""
    columns = table.columns[:MAX_COLUMNS]
    x, boxes = standardised(table.values[:, :MAX_COLUMNS]), []
    for index, name, colour in class_styles(info):
        q1, median, q3 = quartiles(class_values := x[y == index])
        ends = {"lowerfence": class_values.min(axis=0), "upperfence": class_values.max(axis=0)}
        places = list(range(len(columns)))
        boxes.append(
            go.Box(x=places, q1=q1, median=median, q3=q3, name=name, line_color=colour, **ends)
        )
    return frame(
        boxes,
        title + first_of(table),
        listed_axis("", columns),
        "Standardised value (z-score)",
        info,
        420,
        boxmode="group",
    )


def outlier_counts(table: FeatureTable, y: Array, info: DatasetInfo, outside: Array) -> go.Figure:
    counts = outside.sum(axis=0)
    order = np.argsort(-counts, kind="stable")[: np.clip(np.count_nonzero(counts), 5, 12)]
    bars = [
        go.Bar(
            x=outside[y == index].sum(axis=0)[order],
            orientation="h",
            name=name,
            marker_color=colour,
        )
        for index, name, colour in class_styles(info)
    ]
    names = listed_axis("", [table.columns[i] for i in order], autorange="reversed")
    title = top_of("Outliers by feature and class", len(order), int(np.count_nonzero(counts)))
    return frame(bars, title, "Number of outliers", names, info, 400, barmode="stack")


def effects(
    columns: Sequence[str], sizes: Array, kept: Array, meaning: str, info: DatasetInfo
) -> go.Figure:
    """The largest effect sizes, coloured by whether selection keeps the feature."""
    order = np.argsort(-np.nan_to_num(np.abs(sizes)), kind="stable")[:MAX_COLUMNS]
    bars = [
        go.Bar(
            y=np.flatnonzero(side),
            x=sizes[order][side],
            orientation="h",
            name=name,
            marker_color=colour,
        )
        for side, name, colour in ((kept[order], "Kept", ACCENT), (~kept[order], "Dropped", GREY))
        if side.any()
    ]
    names = listed_axis("", [columns[i] for i in order], autorange="reversed")
    title = top_of("Effect size of each feature", len(order), len(columns))
    height = 150 + 20 * max(len(order), 5)
    return frame(bars, title, meaning, names, info, height, barmode="overlay", showlegend=True)
