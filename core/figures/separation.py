"""Figures of how features separate the classes: effect sizes, outlier counts and scores."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Array
from ..base.text import percent, plural
from ..data.info import DatasetInfo
from ..evaluation.result import Result
from ..inspection.feature_count import FeatureCounts, kept_by_fold
from ..stats.outlier_removal import Outliers
from .features import MAX_COLUMNS
from .results import sweep
from .theme import ACCENT, GREY, SERIES_COLOURS, axis, class_styles, frame, listed_axis, top_of

# With more features than this, their numbers are on a logarithmic axis.
_MAX_LINEAR = 30


def outlier_counts(outliers: Outliers, info: DatasetInfo) -> go.Figure:
    table, y, outside = outliers.table, outliers.y, outliers.outside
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


def score_by_count(counts: FeatureCounts, current: Result | None) -> go.Figure:
    """The score against the number of features kept, with the best and the current method."""
    figure, best = sweep(counts.sweep), counts.results[counts.best]
    figure.update_layout(title_text=f"{best.lead_title} against the number of features kept")
    figure.update_layout(height=figure.layout.height - 50)
    if (most := max(counts.results)) <= _MAX_LINEAR:
        figure.layout.xaxis = axis("Features kept", dtick=1 if most <= 15 else 2)
    ring = {"color": GREY, "symbol": "circle-open", "size": 18, "line": {"width": 3}}
    figure.add_scatter(
        x=[counts.best], y=[100 * best.score], mode="markers", marker=ring, hoverinfo="skip",
        name="Highest (optimistic)",
    )  # fmt: skip
    if current:
        fewest, median, most = kept_by_fold(current)
        kept = plural(most, "feature") if fewest == most else f"{fewest} to {most} features"
        colour = SERIES_COLOURS[1]
        figure.add_scatter(
            x=[median],
            y=[100 * current.score],
            error_x={"array": [most - median], "arrayminus": [median - fewest], "color": colour},
            mode="markers",
            marker={"color": colour, "symbol": "diamond", "size": 14},
            name=f"Current method: {kept}, {percent(current.score)}",
        )
    return figure
