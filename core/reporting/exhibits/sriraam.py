"""The tables and figures of Sriraam and Raghu 2017, reproduced."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import plotly.graph_objects as go

from ...base.text import Shown, all_of, fixed, p_value
from ...data.dataset import Dataset
from ...data.info import DatasetInfo
from ...data.tasks import CHANNEL_TASKS, apply_task
from ...evaluation.leaky_steps import prepare_on_all
from ...evaluation.protocol import Protocol
from ...evaluation.result import Result
from ...features.table import build_table
from ...figures import results
from ...figures.boxes import feature_boxes
from ...papers.sriraam import METHOD
from ...runtime import progress
from ...stats.separation import separation
from .contradictions import among_rates, p_fits_z
from .exhibit import Exhibit, Row, View, settings_of
from .printed import Printed
from .printed import sriraam as printed
from .scoring import results_of, row_results, score_and, with_ours

_FOCAL = "focal, which we assume since the paper does not say"
# The number of test segments in each class that the rates of Table 4 fit.
_CLASS_SIZE = 528


def exhibits(protocol: Protocol) -> Iterator[Exhibit]:
    def by_task(table: Printed, view: View, contradictions: Mapping[str, str]) -> tuple[Row, ...]:
        return tuple(
            Row(
                {"Task": task},
                cells,
                settings_of(METHOD, protocol, view, task=task),
                contradictions.get(task, ""),
            )
            for task, cells in table.items()
        )

    yield Exhibit(
        title="Table 2: p and z of the rank-sum test",
        positive="focal",
        note="A positive z means that focal segments have the larger values, and a feature is "
        "kept if |z| exceeds 1.96. Since z grows with the square root of the sample size, only its "
        "sign is comparable on a subset. The paper gives no formula for "
        "curve length (CL). Its z resembles that of the amplitude features, whereas ours, for "
        "Σ|Δx|, resembles that of Std_1.",
        columns=printed.RANK_SUMS,
        rows=tuple(
            Row({"Feature": feature}, cells, contradiction=_p_against_z(cells))
            for feature, cells in printed.TABLE_2.items()
        ),
        links=tuple(
            settings_of(METHOD, protocol, "separation", task=task, label=task)
            for task in CHANNEL_TASKS
        ),
        redo=_rank_sums,
    )
    yield Exhibit(
        title="Table 3, Figures 6 and 7: Bayesian optimisation",
        note="The paper's best loss, 0.214, corresponds to 78.6% accuracy, but it reports 92.15%. "
        "Both use a quadratic kernel. The estimates and times are those of the paper's optimiser.",
        columns=(*printed.OPTIMUM, *printed.ESTIMATES),
        paper_only=printed.ESTIMATES,
        rows=by_task(printed.TABLE_3, "optimisation", {}),
        redo=_optimisation,
    )
    among = {t: among_rates(c, _CLASS_SIZE, _CLASS_SIZE) for t, c in printed.TABLE_4.items()}
    yield Exhibit(
        title="Table 4 and Figure 8: performance",
        positive=_FOCAL,
        note=f"The paper's first four rows roughly fit {_CLASS_SIZE} test segments per class.",
        columns=printed.METRICS,
        rows=by_task(printed.TABLE_4, "performance", among),
        redo=score_and(_roc_curves),
    )
    gains = {task: _against_improvement(cells) for task, cells in printed.TABLE_5.items()}
    yield Exhibit(
        title="Table 5: accuracy with and without outliers",
        note="The paper removes outliers from the test data too, so the segments least typical of "
        "their class are never scored.",
        columns=printed.OUTLIERS,
        rows=by_task(printed.TABLE_5, "outliers", gains),
        redo=_with_and_without,
    )
    yield Exhibit(
        title="Figures 4 and 5: the features before and after selection and outlier removal",
        note="A whisker ends at the last value within 1.5 × IQR of its box, so some points remain "
        "after removal at 3 × IQR. An arrow marks a point that lies beyond the axis.",
        links=(
            settings_of(METHOD, protocol, "separation"),
            settings_of(METHOD, protocol, "outliers"),
        ),
        redo=_box_plots,
    )


def _p_against_z(cells: Mapping[str, Shown]) -> str:
    pairs = {task: (cells[f"{task} p"], cells[f"{task} z"]) for task in CHANNEL_TASKS}
    wrong = [
        f"p = {p} does not follow from z = {z} in {task}"
        for task, (p, z) in pairs.items()
        if not p_fits_z(p, z)
    ]
    return f"{all_of(wrong)}." if wrong else ""


def _against_improvement(cells: Mapping[str, Shown]) -> str:
    kept, removed, improvement = cells.values()
    difference = fixed(100 * (removed - kept), 2)
    if difference == improvement:
        return ""
    return f"its accuracies differ by {difference} points (printed {improvement})."


def _rank_sums(exhibit: Exhibit, bern: Dataset) -> Exhibit:
    ours: dict[str, dict[str, object]] = {}
    for link in progress.track(exhibit.links, "Testing the features"):
        dataset = apply_task(bern, link.task)
        table = build_table(dataset, link.method)
        test = separation(table, dataset.y[table.recording], link.method, by_row=True).test
        for feature, p, z in zip(table.columns, test.p, test.statistic, strict=True):
            cells = {f"{link.task} p": p_value(p), f"{link.task} z": fixed(z, 2)}
            ours.setdefault(feature, {}).update(cells)
    return with_ours(exhibit, [ours[row.name] for row in exhibit.rows])


def _optimisation(exhibit: Exhibit, bern: Dataset) -> Exhibit:
    ours, figures = [], []
    for row, result in zip(exhibit.rows, row_results(exhibit, bern), strict=True):
        search, info = result.search, result.info
        assert search is not None
        best = [Shown(float(search.best[f"classifier.{n}"]), ".4g") for n in ("box", "scale")]
        ours.append(dict(zip(printed.OPTIMUM, [*best, fixed(min(search.losses), 4)], strict=True)))
        figures += [
            results.search_progress(search, info, f"{row.name}: best loss by evaluation"),
            results.search_surface(search, METHOD, info, f"{row.name}: fitted loss"),
        ]
    return replace(with_ours(exhibit, ours), figures=tuple(figures))


def _roc_curves(_: Exhibit, by_row: Sequence[Result]) -> list[go.Figure]:
    curves = {task: result.scored for task, result in zip(CHANNEL_TASKS, by_row, strict=True)}
    return [results.roc(curves, by_row[0].info)]


def _with_and_without(exhibit: Exhibit, bern: Dataset) -> Exhibit:
    ours = []
    for row in progress.track(exhibit.rows, "Tuning each task"):
        assert row.settings
        keeping = replace(row.settings, method=row.settings.method.with_parts(outliers="none"))
        kept, removed = (fixed(r.accuracy, 4) for r in results_of([keeping, row.settings], bern))
        cells = kept, removed, fixed(100 * (removed - kept), 2)
        ours.append(dict(zip(printed.OUTLIERS, cells, strict=True)))
    return with_ours(exhibit, ours)


def _box_plots(exhibit: Exhibit, bern: Dataset) -> Exhibit:
    link = exhibit.links[0]
    dataset = apply_task(bern, link.task)
    before = build_table(dataset, link.method)
    after, _ = prepare_on_all(before, dataset.y, link.method, link.protocol)
    tables = {"All features and rows": before, "After feature selection and outlier removal": after}
    figures = (
        feature_boxes(table, dataset.y[table.recording], DatasetInfo.of(dataset), title)
        for title, table in tables.items()
    )
    return replace(exhibit, figures=tuple(figures))
