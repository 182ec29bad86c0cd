"""The cells and axes of a confusion matrix, with its rates by row and by column."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Array, ratio
from ..base.text import shortened
from ..data.info import DatasetInfo
from .theme import DIVERGING, INK, axis, label, wrapped

RATES = (
    "TPR and FNR are the percentages of each true class that are classified correctly and "
    "incorrectly. PPV and FDR are the percentages of each class's predictions that are correct "
    "and incorrect."
)
_BY_ROW = {"TPR": "True positive rate", "FNR": "False negative rate"}
_BY_COLUMN = {"PPV": "Positive predictive value", "FDR": "False discovery rate"}
# The space between the counts and the rates, in cells.
_GAP = 0.15


def cells(counts: Array, info: DatasetInfo, digits: int = 1) -> go.Heatmap:
    """The counts, shaded by their percentage of the true class, and the rates after a gap.

    What is correct and what is wrong have different colours. A rate of no cases is a dash.
    """
    n, names = len(counts), [label(name) for name in info.scored_classes]
    shades = np.full((n + 3, n + 3), np.nan)
    text, hover = np.full((2, n + 3, n + 3), "", object)
    of_true_class = 100 * np.nan_to_num(ratio(counts, counts.sum(axis=1, keepdims=True)))
    shades[:n, :n] = np.where(np.eye(n), of_true_class, -of_true_class)
    for row, column in np.ndindex(n, n):
        text[row, column] = f"{counts[row, column]:,.1f}".removesuffix(".0")
        hover[row, column] = (
            f"{of_true_class[row, column]:.1f}% of {names[row]} is predicted as {names[column]}"
        )
    for is_by_row, rates in ((True, _BY_ROW), (False, _BY_COLUMN)):
        correct = 100 * ratio(np.diag(counts), counts.sum(axis=1 if is_by_row else 0))
        sides = zip(rates.values(), (correct, 100 - correct), (1, -1), strict=True)
        for place, (title, percentages, sign) in enumerate(sides, n + 1):
            at = np.s_[:n, place] if is_by_row else np.s_[place, :n]
            shades[at] = sign * np.nan_to_num(percentages)
            text[at] = [
                "–" if np.isnan(value) else f"{value:z.{digits}f}%" for value in percentages
            ]
            hover[at] = [f"{title} of {name}" for name in names]
    edges = [*range(n + 1), *(n + _GAP + np.arange(3))]
    return go.Heatmap(
        x=edges,
        y=edges,
        z=shades,
        text=text.tolist(),
        texttemplate="%{text}",
        textfont={"color": INK, "size": 16 if n == 2 else 14 if n <= 5 else 11},
        customdata=hover.tolist(),
        hovertemplate="%{customdata}<extra></extra>",
        hoverongaps=False,
        colorscale=DIVERGING,
        zmin=-100,
        zmax=100,
        showscale=False,
        xgap=1,
        ygap=1,
    )


def axes(info: DatasetInfo, is_narrow: bool = False) -> tuple[dict[str, Any], dict[str, Any]]:
    """The x and y axes. The rows also say what the classes' labels mean, unless `is_narrow`."""
    n = len(info.scored_classes)
    centres = [*(np.arange(n) + 0.5), *(n + _GAP + np.arange(2) + 0.5)]
    columns = [label(name, 20) for name in info.scored_classes]
    rows = [
        wrapped(shortened(title, 48), 18 if n <= 3 else 26) for title in info.scored_class_titles
    ]
    rows = columns if is_narrow else rows
    ticks = {"tickvals": centres, "showgrid": False}
    return (
        axis(
            "Predicted class", ticktext=[*columns, *_BY_ROW], autotickangles=[0, -35, -90], **ticks
        ),
        axis("True class", ticktext=[*rows, *_BY_COLUMN], autorange="reversed", **ticks),
    )


def height(info: DatasetInfo) -> int:
    """In pixels, with the title and the axis."""
    return int(np.clip(110 + 44 * (len(info.classes) + 2), 360, 800))
