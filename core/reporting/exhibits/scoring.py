"""Fill a table's columns by evaluating the very settings that each of its rows links to."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import plotly.graph_objects as go

from ...base.text import fixed, points
from ...data.dataset import Dataset
from ...data.tasks import apply_task
from ...evaluation.evaluate import Evaluator
from ...evaluation.predictions import Predictions
from ...evaluation.protocol import Protocol
from ...evaluation.result import Result
from ...figures import results
from ...runtime import progress
from .exhibit import Exhibit, Settings

ACCURACY, SENSITIVITY, SPECIFICITY = "Accuracy (%)", "Sensitivity (%)", "Specificity (%)"
USUAL_COLUMNS = (ACCURACY, SENSITIVITY, SPECIFICITY, "AUC")
AUC_LIMITS = ("AUC CI low", "AUC CI high")
# The metric under each of the papers' headings.
METRIC_OF = {
    ACCURACY: "accuracy",
    SENSITIVITY: "sensitivity",
    SPECIFICITY: "specificity",
    "TPR (%)": "sensitivity",
    "TNR (%)": "specificity",
    "PPV (%)": "ppv",
    "NPV (%)": "npv",
    "MCC (%)": "mcc",
    "AUC": "auc",
    "SE": "sensitivity",
    "SP": "specificity",
    "CA": "accuracy",
    "PPV": "ppv",
    "NPV": "npv",
    "FPR": "fpr",
    "FNR": "fnr",
    "FDR": "fdr",
    "F1": "f1",
    "MCC": "mcc",
    "I": "informedness",
    "M": "markedness",
    "LR+": "lr_positive",
    "LR-": "lr_negative",
    "DOR": "dor",
}
# Where each count is in a confusion matrix of true by predicted class, with the positive last.
_COUNTS = {"TN": (0, 0), "FP": (0, 1), "FN": (1, 0), "TP": (1, 1)}

Draw = Callable[[Exhibit, Sequence[Result]], Sequence[go.Figure]]


def results_of(settings: Sequence[Settings], dataset: Dataset) -> list[Result]:
    """Those with the same task and protocol are evaluated together, which shares work."""
    batches: dict[tuple[str, Protocol], list[int]] = {}
    for index, one in enumerate(settings):
        batches.setdefault((one.task, one.protocol), []).append(index)
    by_index: dict[int, Result] = {}
    for (task, protocol), indices in progress.track(batches.items(), "Evaluating"):
        evaluator = Evaluator(apply_task(dataset, task), protocol)
        scored = evaluator.results([settings[index].method for index in indices])
        by_index.update(zip(indices, scored, strict=True))
    return [by_index[index] for index in range(len(settings))]


def row_results(exhibit: Exhibit, dataset: Dataset) -> list[Result]:
    return results_of([row.settings for row in exhibit.rows if row.settings], dataset)


def measures(scored: Predictions, columns: Sequence[str]) -> dict[str, object]:
    """Our cell for each of these headings that names a metric or a count."""
    metrics, cells = scored.metrics(), dict[str, object]()
    for column in columns:
        if column in METRIC_OF:
            cells[column] = in_unit_of(column, metrics[METRIC_OF[column]])
        elif column in _COUNTS:
            cells[column] = int(scored.confusion()[_COUNTS[column]])
    if AUC_LIMITS[0] in columns:
        limits = (fixed(limit, 2) for limit in scored.intervals()["auc"])
        cells.update(zip(AUC_LIMITS, limits, strict=True))
    return cells


def in_unit_of(column: str, value: float) -> float:
    return points(value) if column.endswith("(%)") else fixed(value, 4)


def with_ours(exhibit: Exhibit, ours: Sequence[Mapping[str, object]]) -> Exhibit:
    """The exhibit with these cells added to our side of each row."""
    paired = zip(exhibit.rows, ours, strict=True)
    return replace(
        exhibit, rows=tuple(replace(row, ours={**row.ours, **cells}) for row, cells in paired)
    )


def with_scores(exhibit: Exhibit, by_row: Sequence[Result]) -> Exhibit:
    return with_ours(exhibit, [measures(result.scored, exhibit.columns) for result in by_row])


def score_rows(exhibit: Exhibit, dataset: Dataset, draw: Draw | None = None) -> Exhibit:
    """Evaluate each row's settings. `draw` makes figures from the table and its results."""
    by_row = row_results(exhibit, dataset)
    scored = with_scores(exhibit, by_row)
    return replace(scored, figures=tuple(draw(scored, by_row))) if draw else scored


def score_and(draw: Draw) -> Callable[[Exhibit, Dataset], Exhibit]:
    return functools.partial(score_rows, draw=draw)


def confusions_and_roc(exhibit: Exhibit, by_row: Sequence[Result]) -> list[go.Figure]:
    scored = {row.name: result.scored for row, result in zip(exhibit.rows, by_row, strict=True)}
    info = by_row[0].info
    matrices = (results.confusion(scored[name].confusion(), info, name) for name in scored)
    return [*matrices, results.roc(scored, info)]
