"""Figures of event-based scores, and a scan's detections prepared for the EEG viewer."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Array
from ..data.dataset import Recording
from ..data.windows import with_dead
from ..evaluation.result import Result
from ..events.report import ranking_f1_name
from ..events.scan import Scan
from ..papers.presets import CHANCE_ROWS
from ..prediction.worklist import WorkItem
from .comparison import ranked_dots
from .review import Curve, Mark, Review
from .theme import SERIES_COLOURS, axis, frame, method_label

_RATES = (0, 1, 3, 10, 30, 100, 300, 1000)


def review_of(scan: Scan, recording: Recording, title: str, simulated: bool = False) -> Review:
    """A scan for the viewer. If it was scored, missed seizures and false alarms are marked."""
    matched, nothing = scan.matched, np.empty((0, 2))
    missed = matched.seizures[~matched.is_found] if matched else nothing
    false = matched.alarms[matched.is_false] if matched else nothing
    marks = [
        Mark(
            "miss" if _overlaps(e.onset, e.duration, missed) else "seizure",
            e.onset,
            e.duration,
            e.label,
        )
        for e in recording.events or ()
    ]
    marks += [
        Mark(
            "false alarm" if _overlaps(d.onset, d.duration, false) else "detection",
            d.onset,
            d.duration,
            confidence=d.confidence if scan.is_probability else None,
        )
        for d in scan.detections
    ]
    recording = with_dead(recording, ((start, stop - start) for start, stop in scan.whole.dead))
    curve = Curve(scan.edges, scan.scores, scan.threshold, title)
    return Review(recording, tuple(sorted(marks, key=lambda mark: mark.onset)), curve, simulated)


def under_review(review: Review, item: WorkItem) -> Review:
    """The same recording and score, with each event marked as the reviewer has decided it."""
    marks = (
        Mark("detection" if e.status == "undecided" else e.status, e.onset, e.end - e.onset)
        for e in item.candidates
    )
    return replace(review, marks=tuple(marks), is_finished=item.decisions.is_reviewed)


def _overlaps(onset: float, duration: float, spans: Array) -> bool:
    return bool(((spans[:, 0] < int(onset + duration)) & (spans[:, 1] > onset)).any())


def event_leaderboard(ranked: Sequence[Result]) -> go.Figure:
    """Each method's event F1 with its 95% CI, penalised where the ranking penalises it."""
    reports = {result: result.events for result in ranked if result.events}
    names = [_title_of(result) for result in reports]
    estimates = [report.penalised_f1 for report in reports.values()]
    scores = np.array([(f1.value, *f1.interval) if f1.interval else (0, 0, 0) for f1 in estimates])
    return ranked_dots(list(reports), names, scores, ranking_f1_name(reports.values()))


def tradeoffs(ranked: Sequence[Result]) -> go.Figure:
    """Each method's sensitivity against its false alarm rate, with its operating point."""
    shown = ([r for r in ranked if r.name not in CHANCE_ROWS] or ranked)[: len(SERIES_COLOURS)]
    traces, max_rate = [], 3.0
    for result, colour in zip(shown, SERIES_COLOURS, strict=False):
        if not result.events:
            continue
        chosen = result.events.events
        rate, sensitivity = (
            chosen["false_alarms_per_day"].value or 0,
            chosen["sensitivity"].value or 0,
        )
        max_rate, name = max(max_rate, rate), _title_of(result)
        # A fixed or imported detector has an operating point, and no curve.
        if curve := result.tradeoff:
            max_rate = max(max_rate, *curve.false_alarms_per_day)
            line = _points(curve.false_alarms_per_day, curve.sensitivity, name)
            style = {"color": colour, "width": 2, "shape": "hv"}
            traces.append(line.update(mode="lines", line=style))
        dot, style = _points([rate], [sensitivity], name), {"color": colour, "size": 12}
        traces.append(dot.update(mode="markers", marker=style, showlegend=not curve))
    x_max = np.log1p(max_rate)
    x_axis = axis(
        "False alarms per 24 h",
        tickvals=np.log1p(_RATES),
        ticktext=[f"{rate:,}" for rate in _RATES],
        range=[-0.03 * x_max, 1.08 * x_max],
        showgrid=True,
    )
    title = "Sensitivity against false alarms (dot: operating point)"
    y_axis = axis("Event sensitivity (%)", range=[-4, 104])
    return frame(traces, title, x_axis, y_axis, ranked[0].info, showlegend=len(shown) > 1)


def _title_of(result: Result) -> str:
    is_always_on = result.events and result.events.is_always_on
    return f"{result.name} (always on)" if is_always_on else result.name


def _points(rates: Sequence[float], sensitivity: Sequence[float], name: str) -> go.Scatter:
    # The x axis is log(1 + rate), so that it can show a rate of 0.
    return go.Scatter(
        x=np.log1p(rates),
        y=100 * np.array(sensitivity),
        customdata=list(rates),
        name=method_label(name),
        legendgroup=name,
        hovertemplate="%{y:.0f}% at %{customdata:.1f} false alarms per 24 h",
    )
