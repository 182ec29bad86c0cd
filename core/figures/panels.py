"""ROC curves and confusion matrices with one panel for each task of a benchmark."""

import math
from collections.abc import Sequence

import plotly.graph_objects as go

from ..experiments.benchmark import Column
from . import confusion
from .experiments import method_colour, task_title
from .theme import GREY, axis, frame, label, sample_of, wrapped

_MAX_POINTS = 500
_DASHES = ("solid", "dash", "dot", "dashdot")
_PERCENT_RANGE = (-2, 102)
_TITLE_PIXELS = 40


def roc_curves(columns: Sequence[Column], names: Sequence[str]) -> go.Figure:
    """The curve of each of these methods on each task, for the last class against the rest."""
    figure, places = _panels(columns, "ROC curves", row_height=330, has_legend=True)
    in_legend = set[str]()
    for column, place in zip(columns, places, strict=True):
        line = {"color": GREY, "dash": "dot", "width": 1}
        diagonal = go.Scatter(x=[0, 100], y=[0, 100], mode="lines", line=line, hoverinfo="skip")
        figure.add_trace(diagonal.update(showlegend=False), **place)
        results = {result.name: result for result in column.comparison.results}
        for index, name in enumerate(names):
            if name not in results:
                continue
            x, y = (100 * sample_of(rates, _MAX_POINTS) for rates in results[name].scored.roc())
            # The dashes keep the curves distinct in greyscale.
            style = {"color": method_colour(name, names), "dash": _DASHES[index % len(_DASHES)]}
            curve = go.Scatter(x=x, y=y, mode="lines", line=style, name=label(name, 60))
            curve.update(legendgroup=str(index), showlegend=name not in in_legend)
            figure.add_trace(curve, **place)
            in_legend.add(name)
    figure.update_xaxes(axis("False positive rate (%)", range=_PERCENT_RANGE, dtick=20))
    return figure.update_yaxes(axis("Sensitivity (%)", range=_PERCENT_RANGE, dtick=20))


def confusion_matrices(columns: Sequence[Column], name: str) -> go.Figure:
    """One method's counts on each task, with the rates of each true and predicted class."""
    title = f"Confusion {'matrices' if len(columns) > 1 else 'matrix'} of {name}"
    height = max(confusion.height(column.comparison.results[0].info) for column in columns)
    figure, places = _panels(columns, title, row_height=height - 40, has_legend=False)
    for column, place in zip(columns, places, strict=True):
        result = next(result for result in column.comparison.results if result.name == name)
        counts = result.scored.confusion()
        is_narrow = len(columns) > 1 and len(counts) > 2
        figure.add_trace(confusion.cells(counts, result.info, 0 if is_narrow else 1), **place)
        x, y = confusion.axes(result.info, is_narrow)
        figure.update_xaxes(x, **place).update_yaxes(y, **place)
    return figure


def _panels(
    columns: Sequence[Column], title: str, row_height: int, has_legend: bool
) -> tuple[go.Figure, list[dict[str, int]]]:
    """An empty figure with a titled panel for each task, two abreast, and each panel's place."""
    n_across = min(len(columns), 2)
    n_down = math.ceil(len(columns) / n_across)
    height = 70 + n_down * row_height
    figure = frame([], title, "", "", height=height, showlegend=has_legend)
    figure.set_subplots(
        n_down,
        n_across,
        subplot_titles=[wrapped(task_title(column), 48) for column in columns],
        horizontal_spacing=0.2,
        vertical_spacing=145 / height if n_down > 1 else 0,
    )
    figure.update_annotations(font_size=14)
    # Plotly leaves no room for the titles of the top panels.
    top = 1 - _TITLE_PIXELS / height
    figure.for_each_yaxis(lambda y: y.update(domain=[top * end for end in y.domain]))
    figure.for_each_annotation(lambda note: note.update(y=top * note.y))
    places = (divmod(index, n_across) for index in range(len(columns)))
    return figure, [{"row": row + 1, "col": col + 1} for row, col in places]
