"""The tables and figures of Gabani and Paunwala 2018, reproduced."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...data.dataset import Dataset
from ...data.info import DatasetInfo
from ...data.tasks import apply_task
from ...evaluation.protocol import Protocol
from ...features.table import build_table
from ...figures import features
from ...figures.theme import heat_map
from ...inspection.fitted_models import decision_boundary
from ...inspection.sweep import sweep
from ...papers.gabani import AXES, METHOD, PAPER
from .exhibit import Exhibit, Row, settings_of, without_search
from .printed import number
from .scoring import ACCURACY, USUAL_COLUMNS, measures, score_rows, with_ours

_SETTING = ("Frame", "Second feature", "m", "r")
_SEIZURE = "seizure (set S)"
_PLOTTED = ("ApEn", "SD")
# By frame length, the number of ApEn values in all the recordings, and in half of them.
_VALUES = {
    173: (138_000, 69_000),
    256: (96_000, 48_000),
    512: (48_000, 24_000),
    1024: (24_000, 12_000),
    2048: (12_000, 6000),
}
_FRAMES, _COUNTED = "Frames", ("Values in all", "Values in half")


def exhibits(published: Protocol) -> Iterator[Exhibit]:
    half = without_search(published)
    everything, other_half = half.update(test_share=0), half.update(score_training_rows=False)
    trials = (
        ("Train and test on all", everything, (2048, "sd", 3, 0.3), "99.00"),
        ("Train and test on all", everything, (2048, "mean", 1, 0.0), "99.00"),
        ("Train on half, test on all", half, (1024, "sd", 1, 0.0), "100"),
        ("Train on half, test on all", half, (2048, "mean", 1, 0.0), None),
        ("Train on half, test on the rest", other_half, (1024, "sd", 1, 0.0), None),
    )
    rows = []
    for experiment, protocol, setting, accuracy in trials:
        row = _row(setting, protocol)
        printed = {ACCURACY: number(accuracy)} if accuracy else {}
        rows.append(replace(row, labels={"Experiment": experiment, **row.labels}, printed=printed))
    rows[1] = replace(rows[1], contradiction="Figure 2's caption has r = 0, but the text has 0.3.")
    yield Exhibit(
        title="Figures 2 and 3: the paper's best settings",
        positive=_SEIZURE,
        note="The paper's text also mentions testing on the other half, which is the last row. It "
        "gives sensitivity and specificity only in a graph.",
        columns=USUAL_COLUMNS,
        rows=tuple(rows),
        redo=score_rows,
    )
    yield Exhibit(
        title="Tables 4 and 5: the number of entropy values",
        note="Each frame gives one ApEn value for each of the 30 pairs of m and r.",
        columns=(_FRAMES, *_COUNTED),
        rows=tuple(
            Row(
                {"Frame": length},
                dict(zip(_COUNTED, counts, strict=True)),
                settings_of(METHOD.with_values({"segments.length": length}), half, "distributions"),
            )
            for length, counts in _VALUES.items()
        ),
        redo=_count_values,
    )
    yield Exhibit(
        title="The two features and the decision boundary",
        note="The SVM is fitted to all frames.",
        links=(settings_of(METHOD, everything, "boundary", plotted=_PLOTTED),),
        redo=_draw_boundary,
    )
    yield _all_settings(everything, "All settings: trained and tested on all")
    yield _all_settings(half, "All settings: trained on half, tested on all")


def _row(setting: tuple[object, ...], protocol: Protocol) -> Row:
    values = {axis.path: value for axis, value in zip(AXES, setting, strict=True)}
    labels = dict(zip(_SETTING, setting, strict=True))
    return Row(labels, settings=settings_of(METHOD.with_values(values), protocol))


def _count_values(exhibit: Exhibit, bonn: Dataset) -> Exhibit:
    dataset, per_frame = apply_task(bonn, PAPER.task), math.prod(len(a.values) for a in AXES[2:])
    methods = [row.settings.method for row in exhibit.rows if row.settings]
    frames = [len(build_table(dataset, method).values) for method in methods]
    cells = [(n, n * per_frame, n * per_frame // 2) for n in frames]
    return with_ours(exhibit, [dict(zip(exhibit.columns, row, strict=True)) for row in cells])


def _draw_boundary(exhibit: Exhibit, bonn: Dataset) -> Exhibit:
    dataset = apply_task(bonn, PAPER.task)
    boundary = decision_boundary(dataset, METHOD, _PLOTTED)
    y = dataset.y[boundary.table.recording]
    return replace(exhibit, figures=(features.boundary(boundary, y, DatasetInfo.of(dataset)),))


def _all_settings(protocol: Protocol, title: str) -> Exhibit:
    def redo(exhibit: Exhibit, bonn: Dataset) -> Exhibit:
        swept = sweep(apply_task(bonn, PAPER.task), METHOD, AXES, protocol)
        frames, statistics, ms, rs = (axis.values for axis in AXES)
        results = {
            tuple(point.values()): result
            for point, result in zip(swept.points, swept.results, strict=True)
        }
        across = ("Tolerance r (SD)", rs)
        down = ("", [f"{statistic}, m = {m}" for statistic in statistics for m in ms])
        rows, figures = [], []
        for frame, grid in zip(frames, swept.scores, strict=True):
            statistic, m, r = np.unravel_index(np.nanargmax(grid), grid.shape)
            best = frame, statistics[statistic], ms[m], rs[r]
            ours = measures(results[best].scored, exhibit.columns)
            rows.append(replace(_row(best, protocol), ours=ours))
            name, cells = f"Accuracy on frames of {frame} samples", 100 * grid.reshape(-1, len(rs))
            figures.append(
                heat_map(cells, name, across, down, ACCURACY, digits=0, zmin=80, zmax=100)
            )
        return replace(exhibit, rows=tuple(rows), figures=tuple(figures))

    return Exhibit(
        title=title,
        positive=_SEIZURE,
        note="The figures show all 300 settings, and the table the best for each frame length.",
        columns=USUAL_COLUMNS,
        redo=redo,
    )
