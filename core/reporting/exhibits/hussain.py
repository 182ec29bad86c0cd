"""The tables and figures of Hussain 2018, reproduced."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from ...base.text import points
from ...data.dataset import Dataset
from ...data.tasks import apply_task
from ...evaluation.protocol import Protocol
from ...evaluation.result import Result
from ...features.table import build_table
from ...figures import features, results
from ...learning.classifiers.knn import DISTANCES
from ...learning.presets import CLASSIFIERS
from ...method import Axis, Part, part
from ...papers.hussain import METHOD
from .contradictions import among_rates
from .exhibit import Exhibit, Row, Settings, settings_of, without_search
from .printed import Printed
from .printed import hussain as printed
from .scoring import ACCURACY, confusions_and_roc, results_of, score_and, score_rows

# The last class of a task is the positive one.
_TASK, _HEALTHY = "S:O", "healthy (set O)"
_WHY_HEALTHY = (
    "The paper codes healthy as 1, and its errors lower TNR and leave TPR near 100%. Ours are "
    "missed seizures, which do the same only if healthy is positive. Its text, however, calls the "
    "misclassified recordings healthy."
)
_BEST_SCALE = (
    " The paper's claim is its best row, so our as-published score is also that of our best kernel "
    "scale. The two need not be the same row."
)
# The sizes of the positive and the negative class that the printed rates fit.
_CLASS_SIZES, _TABLE_7_CLASS_SIZES = (99, 101), (100, 7)
_KERNELS = {
    3: ("linear", printed.TABLE_3_BY_SCALE, printed.TABLE_3_BY_BOX),
    4: ("quadratic", printed.TABLE_4_BY_SCALE, printed.TABLE_4_BY_BOX),
    5: ("gaussian", printed.TABLE_5_BY_SCALE, printed.TABLE_5_BY_BOX),
}
_SCATTERED = ("SDSD", "SampEn")


def exhibits(published: Protocol) -> Iterator[Exhibit]:
    # Each row fixes its own settings, so nothing is left to search.
    protocol = without_search(published)
    yield _table_1(protocol)
    yield Exhibit(
        title="Table 2: thirteen classifiers",
        positive=_HEALTHY,
        note=f"{_WHY_HEALTHY} Its rates fit 99 healthy and 101 seizure recordings, whereas each "
        "set has 100. Its limits of AUC cannot be a 95% CI, since most do not contain the AUC.",
        columns=printed.WITH_LIMITS,
        rows=_preset_rows(printed.TABLE_2, protocol, _TASK, _CLASS_SIZES),
        redo=score_rows,
    )
    for number in _KERNELS:
        yield _kernel(number, protocol)
    yield _distances(protocol)
    yield Exhibit(
        title="Table 7 and Figure 7: heart rate against seizure EEG",
        positive="seizure EEG (set S)",
        note="Seven series of heartbeat intervals are classified against 100 EEG recordings. This "
        "separates two kinds of signal, not two conditions, and always predicting EEG gives 93.5% "
        "accuracy. The paper's TPR and TNR appear to be exchanged with its PPV and NPV.",
        columns=printed.WITH_LIMITS,
        rows=_preset_rows(
            printed.TABLE_7, protocol.update(group="source"), "all", _TABLE_7_CLASS_SIZES
        ),
        data="szdb-bonn",
        redo=score_and(_figure_7),
    )
    linear = METHOD.update(classifier=CLASSIFIERS["Linear SVM"])
    yield Exhibit(
        title="Figures 4, 5 and 8: the features",
        note="The marked recordings are misclassified by the linear SVM.",
        links=(
            settings_of(linear, protocol, "scatter", task=_TASK, plotted=_SCATTERED),
            settings_of(linear, protocol, "parallel", task=_TASK),
        ),
        redo=_draw_features,
    )
    yield _neighbours(protocol)


def _settings(classifier: Part, protocol: Protocol, task: str = _TASK) -> Settings:
    return settings_of(METHOD.update(classifier=classifier), protocol, task=task)


def _table_1(protocol: Protocol) -> Exhibit:
    return Exhibit(
        title="Table 1 and Figure 6: confusion matrices and ROC curves",
        positive=_HEALTHY,
        note=f"{_WHY_HEALTHY} In this table only, the paper's TP and TN appear to be exchanged, "
        "and so do its PPV and TNR.",
        columns=printed.WITH_COUNTS,
        rows=tuple(
            Row(
                {"Classifier": name},
                cells,
                _settings(CLASSIFIERS[name], protocol),
                f"its counts give classes of {cells['TP'] + cells['FN']:g} and "
                f"{cells['TN'] + cells['FP']:g} recordings, but each set has 100.",
            )
            for name, cells in printed.TABLE_1.items()
        ),
        redo=score_and(confusions_and_roc),
    )


def _preset_rows(
    table: Printed, protocol: Protocol, task: str, class_sizes: tuple[int, int]
) -> tuple[Row, ...]:
    return tuple(
        Row(
            {"Classifier": name},
            cells,
            _settings(CLASSIFIERS[name], protocol, task),
            among_rates(cells, *class_sizes),
        )
        for name, cells in table.items()
    )


def _lowest(values: str) -> int:
    """The lowest whole number of a printed range, such as "2–6" or "> 24"."""
    return int(re.findall(r"\d+", values)[0]) + values.startswith(">")


def _kernel(number: int, protocol: Protocol) -> Exhibit:
    kernel, by_scale, by_box = _KERNELS[number]
    settings = {(scale, "1"): cells for scale, cells in by_scale.items()}
    settings |= {("1", box): cells for box, cells in by_box.items()}
    rows = tuple(
        Row(
            {"Kernel scale": scale, "Box constraint": box},
            cells,
            _settings(part("svm", kernel=kernel, scale=_lowest(scale), box=_lowest(box)), protocol),
            among_rates(cells, *_CLASS_SIZES),
        )
        for (scale, box), cells in settings.items()
    )
    name, scales = kernel.replace("gaussian", "Gaussian"), tuple(map(_lowest, by_scale))

    def draw(_: Exhibit, by_row: Sequence[Result]) -> list[go.Figure]:
        series = {
            "Ours": [points(result.accuracy) for result in by_row[: len(by_scale)]],
            "Paper": [float(cells[ACCURACY]) for cells in by_scale.values()],
        }
        titles = ("Kernel scale", ACCURACY)
        title = f"Accuracy against kernel scale, {name} kernel"
        return [results.lines(scales, series, title, titles, by_row[0].info)]

    first = _settings(part("svm", kernel=kernel, scale=1), protocol)
    return Exhibit(
        title=f"Table {number}: kernel scale and box constraint, {name} kernel",
        positive=_HEALTHY,
        note="Where the paper gives a range of values, we use the lowest whole number in it."
        + (_BEST_SCALE if kernel == "linear" else ""),
        columns=printed.RATES,
        rows=rows,
        links=(replace(first, view="sweep", swept=Axis(path="classifier.scale", values=scales)),),
        redo=score_and(draw),
    )


def _distances(protocol: Protocol) -> Exhibit:
    return Exhibit(
        title="Table 6: nine distances, with one neighbour",
        positive=_HEALTHY,
        note="On real-valued features nearly all Hamming and Jaccard distances tie, so their "
        "scores depend on how ties are broken.",
        columns=printed.RATES,
        rows=tuple(
            Row(
                {"Distance": name},
                cells,
                _settings(part("knn", k=1, distance=distance), protocol),
                among_rates(cells, *_CLASS_SIZES),
            )
            for distance, (name, cells) in zip(DISTANCES, printed.TABLE_6.items(), strict=True)
        ),
        redo=score_rows,
    )


def _figure_7(exhibit: Exhibit, by_row: Sequence[Result]) -> list[go.Figure]:
    scored = {row.name: result.scored for row, result in zip(exhibit.rows, by_row, strict=True)}
    curves = {name: scored[name] for name in ("Linear SVM", "Weighted KNN")}
    return [results.roc(curves, by_row[0].info)]


def _draw_features(exhibit: Exhibit, bonn: Dataset) -> Exhibit:
    (result,), dataset = results_of(exhibit.links[:1], bonn), apply_task(bonn, _TASK)
    table, predicted, info = build_table(dataset, METHOD), result.by_recording, result.info
    y = dataset.y[table.recording]
    wrong = np.isin(table.recording, predicted.recording[~predicted.correct])
    figures = (
        features.scatter(table, y, info, _SCATTERED, wrong),
        features.parallel_coordinates(table, y, info, table.columns),
        features.class_means(table, y, info),
    )
    return replace(exhibit, figures=figures)


def _neighbours(protocol: Protocol) -> Exhibit:
    def draw(_: Exhibit, by_row: Sequence[Result]) -> list[go.Figure]:
        accuracies = np.reshape([points(r.accuracy) for r in by_row], (len(printed.FIGURE_9), -1))
        series = dict(zip(printed.FIGURE_9, accuracies.tolist(), strict=True))
        title, titles = "Accuracy against k, by distance weighting", ("Neighbours k", ACCURACY)
        neighbours = [int(k) for k in printed.NEIGHBOURS]
        return [results.lines(neighbours, series, title, titles, by_row[0].info)]

    return Exhibit(
        title="Figure 9: number of neighbours and distance weighting",
        columns=(ACCURACY,),
        rows=tuple(
            Row(
                {"Weights": weights, "k": int(k)},
                {ACCURACY: accuracy},
                _settings(part("knn", k=int(k), weights=weights), protocol),
            )
            for weights, by_k in printed.FIGURE_9.items()
            for k, accuracy in by_k.items()
        ),
        redo=score_and(draw),
    )
