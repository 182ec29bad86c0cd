"""Figures of one method's scores, sweeps and training."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Array
from ..base.text import brief
from ..data.info import DatasetInfo
from ..evaluation.predictions import Predictions
from ..inspection.sweep import Sweep
from ..learning.classifiers.network import History
from ..learning.search import Search, fitted_surface
from ..method import Method
from ..prediction.reliability import Reliability
from . import confusion as matrix
from .theme import (
    ACCENT,
    GREY,
    SEQUENTIAL,
    SERIES_COLOURS,
    SOFT,
    axis,
    class_colour,
    colour_bar,
    frame,
    heat_map,
    label,
    log_axis,
    method_label,
    sample_of,
    translucent,
)

AVERAGE_PRECISION = (
    "Average precision (AP) is the area under a precision-recall curve. A dotted line marks the "
    "precision of guessing, which is the proportion of the class in the test data."
)
_DASHES = ("solid", "dash", "dot")
_PERCENT_RANGE = [-2, 102]


def confusion(counts: Array, info: DatasetInfo, title: str = "Confusion matrix") -> go.Figure:
    """A confusion matrix of counts, with the rates of each true and each predicted class."""
    return frame([matrix.cells(counts, info)], title, *matrix.axes(info), info, matrix.height(info))


def roc(
    curves: Mapping[str, Predictions],
    info: DatasetInfo,
    positive: int = -1,
    at: Mapping[str, float] | None = None,
) -> go.Figure:
    """ROC curves of one class against the rest. `at` holds an operating point's metrics."""
    title = f"ROC curve for {info.scored_classes[positive]}"
    if len(info.classes) > 2:
        title += " against the rest"
    return _roc({name: (scored, positive) for name, scored in curves.items()}, title, info, at)


def roc_by_class(scored: Predictions, info: DatasetInfo) -> go.Figure:
    """One ROC curve per class, against the rest.

    No operating point is marked, since predicting the highest-scoring class sets no threshold.
    """
    curves = {name: (scored, index) for index, name in enumerate(info.scored_classes)}
    colours = [class_colour(info, index) for index in range(len(curves))]
    figure = _roc(curves, "ROC curve of each class against the rest", info, None)
    for trace, colour in zip(figure.data[1:], colours, strict=True):
        trace.line.color = colour
    return figure


def _roc(
    curves: Mapping[str, tuple[Predictions, int]],
    title: str,
    info: DatasetInfo,
    at: Mapping[str, float] | None,
) -> go.Figure:
    traces = [_diagonal(showlegend=False)]
    for index, (name, (scored, positive)) in enumerate(curves.items()):
        area = scored.metrics(positive=positive)["auc"]
        # The mean AUC over folds can exceed the area under the pooled curve that is drawn.
        words = f"{method_label(name)}: {'mean AUC' if scored.fold.any() else 'AUC'} {area:.3f}"
        traces.append(_curve(scored.roc(positive), words, index))
    if at:
        traces.append(_operating_point(at["fpr"], at["sensitivity"]))
    x, y = (
        axis("False positive rate (%)", range=_PERCENT_RANGE),
        axis("Sensitivity (%)", range=_PERCENT_RANGE),
    )
    # In a narrow chart, each entry of the legend takes a line.
    return frame(traces, title, x, y, info, 340 + 20 * len(curves), showlegend=True)


def precision_recall(
    scored: Predictions, info: DatasetInfo, positive: int, at: Mapping[str, float] | None = None
) -> go.Figure:
    """The curve of one class against the rest. `at` holds an operating point's metrics."""
    curve, chance = _precision_recall(scored, positive, "All thresholds", ACCENT)
    _, by_chance = scored.average_precision(positive)
    name = f"Chance: precision {chance.y[0]:.0f}%, {_average_precision(scored, by_chance)}"
    chance.update(name=name, showlegend=True)
    traces = [curve, chance.update(line_color=GREY)]
    if at:
        traces.append(_operating_point(at["sensitivity"], at["ppv"]))
    title = f"Precision-recall curve for {info.scored_classes[positive]}"
    return frame(traces, title, *_precision_recall_axes(), info, 380, showlegend=True)


def precision_recall_by_class(scored: Predictions, info: DatasetInfo) -> go.Figure:
    """One curve per class, against the rest, each with its chance level."""
    traces = [
        trace
        for index, name in enumerate(info.scored_classes)
        for trace in _precision_recall(scored, index, label(name), class_colour(info, index))
    ]
    title, height = "Precision-recall curve of each class", 340 + 20 * len(info.classes)
    return frame(traces, title, *_precision_recall_axes(), info, height, showlegend=True)


def _precision_recall(
    scored: Predictions, positive: int, name: str, colour: str
) -> tuple[go.Scatter, go.Scatter]:
    """A class's curve, and a dotted line at its prevalence, which is the precision of guessing."""
    recall, precision = scored.precision_recall(positive)
    average, _ = scored.average_precision(positive)
    points = np.append(0, recall), np.append(precision[0], precision)
    curve = _curve(points, f"{name}: {_average_precision(scored, average)}", 0)
    # Precision is not linear between thresholds, so steps enclose the average precision.
    curve.update(line={"color": colour, "shape": "vh"})
    chance = _diagonal(showlegend=False).update(y=[100 * precision[-1]] * 2, line_color=colour)
    return curve, chance


def _average_precision(scored: Predictions, value: float) -> str:
    return f"{'mean AP' if scored.fold.any() else 'AP'} {value:.3f}"


def _precision_recall_axes() -> tuple[dict[str, object], dict[str, object]]:
    return axis("Recall (%)", range=_PERCENT_RANGE), axis("Precision (%)", range=_PERCENT_RANGE)


def reliability(calibration: Reliability, info: DatasetInfo) -> go.Figure:
    """A calibration curve: observed frequency against predicted probability, in bins."""
    name, (low, high) = info.scored_classes[-1], 100 * calibration.intervals.T
    observed = 100 * calibration.observed
    diagonal = _diagonal(name="Perfectly calibrated")
    bins = go.Scatter(
        x=100 * calibration.predicted,
        y=observed,
        error_y={"array": high - observed, "arrayminus": observed - low, "color": SOFT, "width": 0},
        customdata=calibration.counts,
        mode="lines+markers",
        line=_style(0),
        marker_size=9,
        name="Observed, with 95% CIs",
        hovertemplate="n = %{customdata:,}: %{x:.0f}% predicted, %{y:.0f}% observed<extra></extra>",
    )
    x = axis(f"Predicted probability of {name} (%)", range=_PERCENT_RANGE)
    y = axis(f"Observed frequency of {name} (%)", range=_PERCENT_RANGE)
    return frame([diagonal, bins], "Calibration curve", x, y, info, 400)


def sweep(swept: Sweep) -> go.Figure:
    """The score against one parameter, with its 95% CI, or a heat map for two parameters."""
    first, scores = swept.results[0], 100 * swept.scores
    meaning, titles = f"{first.lead_title} (%)", [param.title for param in swept.params]
    title = f"{first.lead_title} against {' and '.join(t[0].lower() + t[1:] for t in titles)}"
    if len(swept.axes) == 2:
        columns, rows = (
            (t, [brief(v) for v in a.values]) for t, a in zip(titles, swept.axes, strict=True)
        )
        return heat_map(scores.T, title, columns, rows, meaning, first.info)
    values = swept.axes[0].values
    low, high = 100 * swept.intervals.T
    if any(isinstance(value, str | bool) for value in values):
        errors = {"array": high - scores, "arrayminus": scores - low, "color": SOFT, "thickness": 2}
        dots = go.Scatter(
            x=[brief(v) for v in values],
            y=scores,
            error_y=errors,
            mode="markers",
            marker={"color": ACCENT, "size": 11},
        )
        return frame([dots], title, axis(titles[0], type="category"), meaning, first.info)
    ran = np.isfinite(scores)
    edge = np.array(values)[ran].tolist()
    band = go.Scatter(
        x=[*edge, *edge[::-1]], y=[*high[ran], *low[ran][::-1]], fill="toself", mode="none",
        fillcolor=translucent(ACCENT, 0.15), name="95% CI", hoverinfo="skip",
    )  # fmt: skip
    curve = go.Scatter(
        x=values, y=scores, mode="lines+markers", line_color=ACCENT, name=first.lead_title
    )
    is_log = swept.params[0].log and np.min(values) > 0
    x = log_axis(titles[0], np.min(values), np.max(values)) if is_log else axis(titles[0])
    return frame([band, curve], title, x, meaning, first.info)


def lines(
    x: Sequence[float],
    series: Mapping[str, Sequence[float]],
    title: str,
    titles: tuple[str, str],
    info: DatasetInfo,
) -> go.Figure:
    traces = [
        go.Scatter(x=list(x), y=list(y), name=label(name), mode="lines+markers", line=_style(index))
        for index, (name, y) in enumerate(series.items())
    ]
    return frame(traces, title, *titles, info)


def bars(
    names: Sequence[str],
    series: Mapping[str, Sequence[float]],
    title: str,
    meaning: str,
    info: DatasetInfo,
    digits: int = 0,
) -> go.Figure:
    written = f"%{{y:.{digits}f}}"
    traces = [
        go.Bar(
            x=list(names), y=list(y), name=label(name), marker_color=colour, texttemplate=written
        )
        for (name, y), colour in zip(series.items(), SERIES_COLOURS, strict=False)
    ]
    return frame(traces, title, axis("", type="category"), meaning, info)


def search_progress(
    search: Search, info: DatasetInfo, title: str = "Optimisation progress"
) -> go.Figure:
    steps, losses = np.arange(1, len(search.losses) + 1), 100 * np.array(search.losses)
    best = np.minimum.accumulate(losses)
    traces = [
        go.Scatter(x=steps, y=losses, mode="markers", marker_color=GREY, name="Evaluated"),
        go.Scatter(
            x=steps, y=best, mode="lines", line={"color": ACCENT, "shape": "hv"}, name="Best so far"
        ),
    ]
    return frame(traces, title, "Evaluation", "Cross-validated error (%)", info, 360)


def has_surface(search: Search) -> bool:
    return len(search.axes) <= 2 and not any(a.values for a in search.axes)


def search_surface(
    search: Search, method: Method, info: DatasetInfo, title: str = "Estimated error surface"
) -> go.Figure:
    ticks, surface = fitted_surface(search)
    axes = [
        log_axis(name, min(values), max(values)) if a.log else axis(name)
        for a, values in zip(search.axes, ticks, strict=True)
        for name in [method.param(a.path).title]
    ]
    places = [[point[a.path] for point in search.points] for a in search.axes]
    if len(ticks) == 1:
        fitted = go.Scatter(x=ticks[0], y=100 * surface, line_color=ACCENT, name="Surrogate model")
        places.append([100 * loss for loss in search.losses])
        axes.append(axis("Cross-validated error (%)"))
    else:
        style = {"colorscale": SEQUENTIAL, "colorbar": colour_bar("Estimated error (%)")}
        fitted = go.Contour(x=ticks[0], y=ticks[1], z=100 * surface, line_width=0, **style)
    best = int(np.argmin(search.losses))
    dot = {"color": "white", "size": 7, "line": {"color": "#333", "width": 1}}
    star = {**dot, "color": SERIES_COLOURS[1], "symbol": "star", "size": 18}
    traces = [
        fitted,
        go.Scatter(x=places[0], y=places[1], mode="markers", marker=dot, name="Evaluated"),
        go.Scatter(
            x=[places[0][best]], y=[places[1][best]], mode="markers", marker=star, name="Best"
        ),
    ]
    return frame(traces, title, axes[0], axes[1], info, 360)


def loss_by_epoch(history: History, info: DatasetInfo) -> go.Figure:
    best = history.best_epoch
    traces = [
        go.Scatter(y=history.training_loss, name="Training", mode="lines", line=_style(0)),
        go.Scatter(y=history.validation_loss, name="Validation", mode="lines", line=_style(1)),
        go.Scatter(
            x=[best], y=[history.validation_loss[best]], name=f"Selected epoch ({best})",
            mode="markers",
            marker={"color": GREY, "symbol": "circle-open", "size": 14, "line": {"width": 3}},
        ),
    ]  # fmt: skip
    return frame(traces, "Network loss by epoch", "Epoch", "Cross-entropy (nats)", info, 400)


def _style(index: int) -> dict[str, object]:
    round_, place = divmod(index, len(SERIES_COLOURS))
    return {"color": SERIES_COLOURS[place], "dash": _DASHES[round_ % len(_DASHES)], "width": 2.5}


def _diagonal(**options: object) -> go.Scatter:
    dots = {"color": GREY, "dash": "dot", "width": 1}
    return go.Scatter(x=[0, 100], y=[0, 100], mode="lines", line=dots, hoverinfo="skip", **options)


def _curve(points: tuple[Array, Array], name: str, index: int) -> go.Scatter:
    x, y = (100 * sample_of(values, 1000) for values in points)
    return go.Scatter(x=x, y=y, mode="lines", name=name, line=_style(index))


def _operating_point(x: float, y: float) -> go.Scatter:
    marker = {"color": SERIES_COLOURS[1], "size": 12}
    return go.Scatter(
        x=[100 * x], y=[100 * y], mode="markers", marker=marker, name="Operating point"
    )
