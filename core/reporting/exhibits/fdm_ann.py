"""The tables and figures of Jain et al. 2020, reproduced."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...base.arrays import ratio
from ...base.text import points
from ...data.dataset import Dataset
from ...data.info import DatasetInfo
from ...data.tasks import apply_task
from ...evaluation.protocol import Protocol
from ...figures import results
from ...inspection.fitted_models import NETWORK_SPLITS, NetworkRun, network_runs
from ...papers.fdm_ann import CUMULANT_METHOD, METHOD, SEEDS
from ...runtime import progress
from .exhibit import Exhibit, Row, Settings, View, settings_of, without_search
from .printed import jain as printed
from .printed import number
from .scoring import (
    ACCURACY,
    USUAL_COLUMNS,
    confusions_and_roc,
    measures,
    row_results,
    score_and,
    with_ours,
    with_scores,
)

# The last class of a task is the positive one.
_TASK = "F:N"
_BY_PART = {
    5: ("III", printed.TABLE_III),
    10: ("V", printed.TABLE_V),
    20: ("VII", printed.TABLE_VII),
}
_BY_CLASS = {5: printed.TABLE_II, 10: printed.TABLE_IV, 20: printed.TABLE_VI}
_MEDIAN_RUN = f"Ours is the median of {NETWORK_SPLITS} random splits."
_SPREAD = ("Minimum (%)", "Median (%)", "Maximum (%)")


def exhibits(published: Protocol) -> Iterator[Exhibit]:
    repeated = without_search(published)
    one_split = repeated.update(repeats=1)
    for bands, (numeral, table) in _BY_PART.items():
        yield Exhibit(
            title=f"Table {numeral}: {bands} bands, with confusion matrices, ROC curves and loss",
            positive="non-focal",
            note="The report's text calls focal positive, but its sensitivities are those of the "
            "non-focal class in its confusion matrices. The accuracy that it claims is that of "
            f"“All”, which includes the training data. {_MEDIAN_RUN}",
            columns=printed.RATES,
            rows=tuple(Row({"Part": part}, cells) for part, cells in table.items()),
            links=(_settings(bands, one_split, "network"),),
            redo=_by_part,
        )
    yield Exhibit(
        title="Tables II, IV and VI: accuracy by predicted class",
        note=f"The counts are by true class, and include the training data. {_MEDIAN_RUN}",
        columns=printed.COUNTS,
        rows=tuple(
            Row({"Bands": bands, "Predicted": name}, cells, _settings(bands, one_split, "network"))
            for bands, table in _BY_CLASS.items()
            for name, cells in table.items()
        ),
        redo=_by_predicted_class,
    )
    by_part = {"Test": repeated.update(score_training_rows=False), "All": repeated}
    yield Exhibit(
        title=f"Accuracy over {SEEDS} random splits",
        note="The report uses a single split. Our accuracy is the mean over the splits.",
        columns=(ACCURACY, *_SPREAD),
        rows=tuple(
            Row(
                {"Bands": bands, "Part": part},
                {ACCURACY: table[part][ACCURACY]},
                _settings(bands, protocol, "performance"),
            )
            for bands, (_, table) in _BY_PART.items()
            for part, protocol in by_part.items()
        ),
        redo=_spread,
    )


def cumulant_exhibits(protocol: Protocol) -> Iterator[Exhibit]:
    settings = settings_of(CUMULANT_METHOD, protocol)
    yield Exhibit(
        title="The only accuracy that the report gives for this model",
        positive="focal",
        columns=USUAL_COLUMNS,
        rows=(Row({"Model": "Cumulant SVM"}, {ACCURACY: number("87")}, settings),),
        redo=score_and(confusions_and_roc),
    )


def _settings(bands: int, protocol: Protocol, view: View) -> Settings:
    method = METHOD.with_values({"features.fdm.bands": bands})
    return settings_of(method, protocol, view, task=_TASK)


def _median_run(settings: Settings, dataset: Dataset) -> NetworkRun:
    runs = network_runs(dataset, settings.method, settings.protocol, NETWORK_SPLITS)
    return runs[NETWORK_SPLITS // 2]


def _by_part(exhibit: Exhibit, bern: Dataset) -> Exhibit:
    dataset = apply_task(bern, _TASK)
    run, info = _median_run(exhibit.links[0], dataset), DatasetInfo.of(dataset)
    ours = [measures(run.parts[row.name], exhibit.columns) for row in exhibit.rows]
    figures = (
        *(results.confusion(part.confusion(), info, name) for name, part in run.parts.items()),
        results.roc(run.parts, info),
        results.loss_by_epoch(run.history, info),
    )
    return replace(with_ours(exhibit, ours), figures=figures)


def _by_predicted_class(exhibit: Exhibit, bern: Dataset) -> Exhibit:
    dataset, ours = apply_task(bern, _TASK), []
    # Each number of bands has a row for each class, in the task's order.
    for row in progress.track(exhibit.rows[::2], "Training networks"):
        assert row.settings
        confusion = _median_run(row.settings, dataset).parts["All"].confusion()
        for predicted, counts in enumerate(confusion.T):
            cells = *counts.tolist(), points(float(ratio(counts[predicted], counts.sum())))
            ours.append(dict(zip(exhibit.columns, cells, strict=True)))
    return with_ours(exhibit, ours)


def _spread(exhibit: Exhibit, bern: Dataset) -> Exhibit:
    by_row, spreads = row_results(exhibit, bern), []
    for scored in (result.scored for result in by_row):
        by_split = np.bincount(scored.repeat, scored.correct) / np.bincount(scored.repeat)
        quantiles = map(points, np.quantile(by_split, [0, 0.5, 1]))
        spreads.append(dict(zip(_SPREAD, quantiles, strict=True)))
    return with_ours(with_scores(exhibit, by_row), spreads)
