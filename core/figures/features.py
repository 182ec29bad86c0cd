"""Figures of a feature table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Array, ratio
from ..data.info import DatasetInfo
from ..features.table import FeatureTable
from ..inspection.fitted_models import Boundary
from .theme import (
    DIVERGING,
    GREY,
    MAX_POINTS,
    axis,
    class_colour,
    class_styles,
    frame,
    heat_map,
    label,
    listed_axis,
    sample_of,
    translucent,
    wrapped,
)

MAX_COLUMNS = 30
_DENSITY_BINS = 80


def standardised(values: Array) -> Array:
    """The z-scores of each column. An undefined value becomes 0, the column's mean."""
    known = np.isfinite(values)
    deviations = np.where(known, values - ratio(np.nansum(values, axis=0), known.sum(axis=0)), 0)
    return np.nan_to_num(ratio(deviations, deviations.std(axis=0)))


def distribution(table: FeatureTable, y: Array, info: DatasetInfo, column: str) -> go.Figure:
    """A violin plot of one feature in each class."""
    values, traces = table.column(column), []
    y_axis = axis(column)
    if spans_decades(values):
        # The density must be estimated from the logarithms. A log axis would only stretch it.
        values, y_axis = np.log10(values), _decades_axis(column, values)
    for index, name, colour in class_styles(info):
        class_values = np.sort(values[(y == index) & np.isfinite(values)])
        traces.append(
            go.Violin(
                y=sample_of(class_values, 1500),
                x0=index,
                name=name,
                line_color=colour,
                box_visible=True,
                spanmode="hard",
                points="all" if len(class_values) <= 300 else False,
                pointpos=0,
                jitter=0.5,
                marker={"size": 4, "opacity": 0.5},
                hoverinfo="name" if "tickvals" in y_axis else "y+name",
            )
        )
    return frame(
        traces,
        f"Distribution of {column} by class",
        class_axis(info, 100),
        y_axis,
        info,
        380,
        showlegend=False,
    )


def scatter(
    table: FeatureTable,
    y: Array,
    info: DatasetInfo,
    columns: Sequence[str],
    wrong: Array | None = None,
) -> go.Figure:
    """One feature against another. The rows marked in `wrong` are circled as misclassified."""
    x_name, y_name = columns
    points = np.column_stack([table.column(x_name), table.column(y_name)])
    traces = _points(points, table, y, info, wrong)
    axes = [
        axis(f"{name} (log scale)", type="log", dtick=1) if spans_decades(values) else axis(name)
        for name, values in zip(columns, points.T, strict=True)
    ]
    return frame(traces, f"{y_name} against {x_name}", axes[0], axes[1], info, 400)


def projection(table: FeatureTable, y: Array, info: DatasetInfo) -> go.Figure:
    """The rows on the first two principal components of the standardised features."""
    from sklearn.decomposition import PCA

    x = np.pad(standardised(table.values), ((0, 0), (0, 1)))
    with np.errstate(invalid="ignore"):
        pca = PCA(2, svd_solver="full").fit(x[sample_of(np.arange(len(x)), MAX_POINTS)])
    explained = pca.explained_variance_ratio_
    titles = [f"Component {i + 1} ({np.nan_to_num(explained[i]):.0%} of variance)" for i in (0, 1)]
    traces = _points(pca.transform(x), table, y, info, None)
    return frame(
        traces, "First two principal components of the features", titles[0], titles[1], info, 440
    )


def boundary(decision: Boundary, y: Array, info: DatasetInfo) -> go.Figure:
    """A classifier's decision regions over two features, under the rows themselves."""
    n, (x_name, y_name) = len(info.classes), decision.table.columns
    shades = [
        [(i + edge) / n, translucent(class_colour(info, i), 0.2)]
        for i in range(n)
        for edge in (0, 1)
    ]
    regions = go.Heatmap(
        z=decision.regions, x=decision.ticks[0], y=decision.ticks[1], zmin=-0.5, zmax=n - 0.5,
        colorscale=shades, showscale=False, hoverinfo="skip",
    )  # fmt: skip
    traces = [regions, *_points(decision.table.values, decision.table, y, info, decision.wrong)]
    return frame(traces, "Decision boundary", x_name, y_name, info, 400)


def parallel_coordinates(
    table: FeatureTable, y: Array, info: DatasetInfo, columns: Sequence[str]
) -> go.Figure:
    x, traces = _standardised_columns(table, columns), []
    places = np.append(np.arange(len(columns), dtype=float), np.nan)
    for index, name, colour in class_styles(info):
        rows = x[sample_of(np.flatnonzero(y == index), 100)]
        values = np.pad(rows, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
        line = {"color": translucent(colour, 0.45), "width": 1}
        traces.append(
            go.Scatter(x=np.tile(places, len(rows)), y=values, name=name, mode="lines", line=line)
        )
    title = "Parallel coordinates (up to 100 rows per class)"
    names = listed_axis("", columns, showgrid=True, range=[-0.5, len(columns) - 0.5])
    return frame(traces, title, names, "Standardised value (z-score)", info, 420)


def class_means(table: FeatureTable, y: Array, info: DatasetInfo) -> go.Figure:
    columns = table.columns[:MAX_COLUMNS]
    x = _standardised_columns(table, columns)
    bars = [
        go.Bar(y=x[y == index].mean(axis=0), name=name, marker_color=colour)
        for index, name, colour in class_styles(info)
    ]
    return frame(
        bars,
        "Feature means by class" + first_of(table),
        listed_axis("", columns, ticks="outside"),
        "Standardised value (z-score)",
        info,
        440,
    )


def correlations(table: FeatureTable, info: DatasetInfo, columns: Sequence[str]) -> go.Figure:
    x = _standardised_columns(table, columns)
    products = x.T @ x
    r = ratio(products, np.sqrt(np.outer(products.diagonal(), products.diagonal())))
    title, style = "Correlation between features", {"colorscale": DIVERGING, "zmin": -1, "zmax": 1}
    height = min(300 + 18 * len(columns), 820)
    return heat_map(r, title, ("", columns), ("", columns), "Pearson r", info, 2, height, **style)


def first_of(table: FeatureTable) -> str:
    count = len(table.columns)
    return f" (first {MAX_COLUMNS} of {count:,} features)" if count > MAX_COLUMNS else ""


def spans_decades(values: Array) -> bool:
    """Whether the values need a log axis, as powers and variances often do."""
    known = values[np.isfinite(values)]
    return bool(len(known) and known.min() > 0 and known.max() > 200 * known.min())


def _decades_axis(column: str, values: Array) -> dict[str, Any]:
    low, high = np.floor(np.log10([np.nanmin(values), np.nanmax(values)])).astype(int)
    powers = list(range(low, high + 2, (high - low) // 8 + 1))
    ticks = [f"{10**p:,}" if -4 < p < 7 else f"10<sup>{p}</sup>" for p in powers]
    return axis(f"{column} (log scale)", tickvals=powers, ticktext=ticks)


def class_axis(info: DatasetInfo, n_characters: int) -> dict[str, Any]:
    """An axis of class names, for a chart that is `n_characters` wide."""
    width = min(max(n_characters // len(info.classes), 4), 26)
    names = [
        wrapped(title, width) for title in (info.class_titles if width >= 14 else info.classes)
    ]
    return listed_axis("Class", names, ticktext=names, tickangle=0)


def _standardised_columns(table: FeatureTable, columns: Sequence[str]) -> Array:
    return standardised(np.column_stack([table.column(name) for name in columns]))


def row_markers(
    x: Array,
    y: Array,
    table: FeatureTable,
    rows: Array,
    info: DatasetInfo,
    name: str,
    marker: dict[str, Any],
) -> go.Scatter:
    names = [label(info.recordings[index]) for index in table.recording[rows]]
    return go.Scatter(x=x, y=y, mode="markers", name=name, hovertext=names, marker=marker)


def _points(
    points: Array, table: FeatureTable, y: Array, info: DatasetInfo, wrong: Array | None
) -> list[go.Scatter]:
    known, traces = np.isfinite(points).all(axis=1), []
    for index, name, colour in class_styles(info):
        rows = np.flatnonzero(known & (y == index))
        marker = {"color": colour, "size": 7, "opacity": 0.75}
        if known.sum() > MAX_POINTS and len(rows):
            rows, counts = _thin_on_grid(points, rows, points[known])
            marker |= {"size": 3 + 9 * np.sqrt(counts / counts.max()), "line": {"width": 0}}
            name += ", sized by density"
        traces.append(
            row_markers(points[rows, 0], points[rows, 1], table, rows, info, name, marker)
        )
    if wrong is not None:
        rows = sample_of(np.flatnonzero(wrong & known), 500)
        ring = {"color": GREY, "symbol": "circle-open", "size": 14, "line": {"width": 2}}
        traces.append(
            row_markers(points[rows, 0], points[rows, 1], table, rows, info, "Misclassified", ring)
        )
    return traces


def _thin_on_grid(points: Array, rows: Array, everything: Array) -> tuple[Array, Array]:
    """One row from each occupied cell of a grid, and each cell's count. Outliers are kept."""
    places = np.nan_to_num(ratio(points[rows] - everything.min(axis=0), np.ptp(everything, axis=0)))
    cells = (places * _DENSITY_BINS).astype(int) @ [_DENSITY_BINS + 1, 1]
    _, first, counts = np.unique(cells, return_index=True, return_counts=True)
    return rows[first], counts
