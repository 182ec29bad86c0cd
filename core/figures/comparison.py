"""Figures that compare methods, protocols or features."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Array
from ..base.text import capitalised
from ..data.info import DatasetInfo
from ..evaluation.result import Result, score_title
from ..inspection.audit import Step
from ..inspection.explain import Estimate
from ..papers.presets import CHANCE_ROWS, REFERENCE_ROWS
from ..stats.event_significance import difference_in_words
from ..stats.significance import SignificanceTest
from .results import roc
from .theme import (
    ACCENT,
    DIVERGING,
    GREY,
    SERIES_COLOURS,
    SOFT,
    axis,
    frame,
    heat_map,
    interval_dots,
    label,
    listed_axis,
    method_label,
    row_height,
    score_range,
    top_of,
    wrapped,
)

_MAX_CURVES = 8


def leaderboard(results: Sequence[Result]) -> go.Figure:
    """Each method's leading metric with its 95% CI, best first."""
    ranked = sorted(results, key=lambda result: -result.score)
    scores = np.array([(result.score, *result.interval) for result in ranked])
    return ranked_dots(ranked, [r.name for r in ranked], scores, ranked[0].lead_title.lower())


def ranked_dots(
    ranked: Sequence[Result], names: Sequence[str], estimates: Array, metric: str
) -> go.Figure:
    """A dot plot of `estimates`, whose rows hold each method's score and CI limits (0 to 1)."""
    title = f"{score_title(metric, ranked)}, with 95% CIs"
    if len({result.is_held_out for result in ranked}) > 1:
        is_unknown = any(result.is_outside_detector for result in ranked)
        status = "not known to be held out" if is_unknown else "not held out"
        title = f"{capitalised(metric)}, with 95% CIs (* {status})"
        names = [n if r.is_held_out else f"{n} *" for n, r in zip(names, ranked, strict=True)]
    values, places = 100 * estimates, np.arange(len(names))
    span = score_range(values, np.array([name in CHANCE_ROWS for name in names]))
    dots = interval_dots(
        values, places, span, [GREY if n in REFERENCE_ROWS else ACCENT for n in names]
    )
    scores, _, high = values.T
    written = [f"\u2003{score:.1f}" if span[0] <= score <= span[1] else "" for score in scores]
    score_labels = go.Scatter(
        x=np.clip(high, *span), y=places, text=written, mode="text",
        textposition="middle right", cliponaxis=False, hoverinfo="skip",
    )  # fmt: skip
    x = axis(f"{capitalised(metric)} (%)", range=span, showgrid=True)
    ticks = [method_label(name) for name in names]
    y = listed_axis("", names, ticktext=ticks, range=[len(names) - 0.5, -0.5])
    figure = frame(
        [dots, score_labels],
        title,
        x,
        y,
        ranked[0].info,
        120 + row_height(ticks) * max(len(names), 4),
        showlegend=False,
    )
    return figure.update_layout(margin_r=48)


def leading_curves(ranked: Sequence[Result]) -> go.Figure:
    """The ROC curves of the best methods, without chance or imported detections."""
    scored = [result for result in ranked if not result.is_outside_detector]
    methods = [result for result in scored if result.name not in CHANCE_ROWS] or scored
    figure = roc({result.name: result.scored for result in methods[:_MAX_CURVES]}, ranked[0].info)
    if len(methods) > _MAX_CURVES:
        figure.layout.title.text += f" (top {_MAX_CURVES} of {len(methods)} methods)"
    return figure


def significance_matrix(
    tests: Sequence[SignificanceTest], names: Sequence[str], info: DatasetInfo
) -> go.Figure:
    """Each significant difference between two methods, with "≈" where there is none."""
    differences = np.full((len(names), len(names)), np.nan)
    written = [[""] * len(names) for _ in names]
    for test in tests:
        a, b = names.index(test.first), names.index(test.second)
        for row, column, difference in (
            (a, b, 100 * test.difference),
            (b, a, -100 * test.difference),
        ):
            differences[row, column] = difference if test.winner else 0
            written[row][column] = f"{difference:+.0f}" if test.winner else "≈"
    # Titles are too long to head the columns, so the rows are numbered and the columns refer back.
    numbers = range(1, len(names) + 1)
    rows = [method_label(f"{number}. {name}") for number, name in zip(numbers, names, strict=True)]
    title = f"Significant differences {difference_in_words(tests)}"
    figure = heat_map(
        differences,
        f"{title}: row minus column (percentage points)",
        ("Method number", numbers),
        ("", names),
        "",
        info,
        height=min(150 + (row_height(rows) + 4) * max(len(names), 3), 900),
        customdata=[[f"{label(a, 72)} minus {label(b, 72)}" for b in names] for a in names],
        text=written,
        texttemplate="%{text}",
        colorscale=DIVERGING,
        zmin=-25,
        zmax=25,
        showscale=False,
        hovertemplate="%{customdata}: %{text}<extra></extra>",
    )
    return figure.update_yaxes(ticktext=rows)


def waterfall(steps: Sequence[Step]) -> go.Figure:
    """How the score changes at each step of a leakage audit."""
    final = steps[-1].result
    scores = np.array([100 * step.result.metrics[final.lead] for step in steps])
    changes = np.diff(scores)
    bars = go.Waterfall(
        x=list(range(len(steps) + 1)),
        y=[scores[0], *changes, 0],
        measure=["absolute", *["relative"] * len(changes), "total"],
        text=[
            f"{scores[0]:.1f}%",
            *(f"{change:+z.1f}" for change in changes),
            f"{scores[-1]:.1f}%",
        ],
        textposition="outside",
        cliponaxis=False,
        totals_marker_color=ACCENT,
        decreasing_marker_color=SERIES_COLOURS[1],
        increasing_marker_color=SERIES_COLOURS[2],
        connector_line_color=GREY,
        hoverinfo="text",
    )
    end = "Held out" if final.is_held_out else "Chosen protocol"
    names = [wrapped(text, 16) for text in (*(step.label for step in steps), end)]
    x = listed_axis("", names, ticktext=names, tickangle=0)
    y = axis(f"{final.lead_title} (%)", range=[max(scores.min() - 10, 0), scores.max() + 1.5])
    title = f"Leakage audit of {final.name}"
    return frame([bars], title, x, y, final.info, 420)


def importance(estimates: Mapping[str, Estimate], noun: str, info: DatasetInfo) -> go.Figure:
    """The largest permutation importances. `noun` is "feature" or "feature family"."""
    shown = dict(list(estimates.items())[:15])
    bars = go.Bar(
        x=[100 * estimate.mean for estimate in shown.values()],
        error_x={"array": [100 * estimate.error for estimate in shown.values()], "color": GREY},
        orientation="h",
        marker_color=ACCENT,
    )
    names = listed_axis("", list(shown), autorange="reversed")
    title = top_of(f"Permutation importance by {noun}", len(shown), len(estimates))
    x = "Drop in balanced accuracy (points ± SE)"
    return frame([bars], title, x, names, info, 130 + 24 * max(len(shown), 5))


def learning_curve(curve: Mapping[int, Estimate], info: DatasetInfo) -> go.Figure:
    """Test balanced accuracy, with its standard error, against the size of the training set."""
    line = go.Scatter(
        x=list(curve),
        y=[100 * estimate.mean for estimate in curve.values()],
        error_y={"array": [100 * estimate.error for estimate in curve.values()], "color": SOFT},
        mode="lines+markers",
        line_color=ACCENT,
    )
    return frame(
        [line],
        "Learning curve (mean ± standard error)",
        f"Number of training {info.noun}s",
        "Balanced accuracy (%)",
        info,
    )


def shuffled_labels(scores: Sequence[float], result: Result) -> go.Figure:
    """A histogram of the scores with shuffled labels, and a line at the true labels' score."""
    real = 100 * result.metrics["balanced_accuracy"]
    traces = [
        go.Histogram(
            x=100 * np.array(scores), marker_color=GREY, name="Shuffled labels", xbins_size=2
        ),
        go.Scatter(
            x=[real, real],
            y=[0, len(scores) / 4],
            mode="lines",
            line={"color": ACCENT, "width": 4},
            name="True labels",
        ),
    ]
    title = f"{result.name} with true and shuffled labels"
    return frame(traces, title, "Balanced accuracy (%)", "Number of shuffles", result.info, 320)
