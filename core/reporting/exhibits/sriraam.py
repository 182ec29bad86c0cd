"""The tables and figures of Sriraam and Raghu 2017, reproduced."""

from collections.abc import Iterator

from ...base.text import capitalised, fixed, points
from ...data.dataset import Dataset
from ...data.info import DatasetInfo
from ...data.tasks import CHANNEL_TASKS, apply_task
from ...evaluation.evaluate import evaluate
from ...evaluation.leaky_steps import prepare_on_all
from ...evaluation.metrics import METRICS
from ...evaluation.protocol import Protocol
from ...evaluation.result import Result
from ...features.table import build_table
from ...figures import boxes, results
from ...learning.statistics import rank_sum
from ...method import Method
from ...papers.sriraam import METHOD, OPTIMA, TABLE_2, TABLE_4, WITH_OUTLIERS
from ...runtime import progress
from .exhibit import Exhibit


def exhibits(bern: Dataset, protocol: Protocol) -> Iterator[Exhibit]:
    tasks = {task: apply_task(bern, task) for task in CHANNEL_TASKS}
    yield _rank_sums(tasks)
    yield _box_plots(tasks["FxyNxy"], protocol)
    by_task = _on_each(tasks, METHOD, protocol)
    yield _optimisation(by_task)
    yield Exhibit(
        "Table 4 and Figure 8: performance",
        "The paper's FxyNxy row contradicts itself: its false positive rate is not 1 − "
        "specificity. Its other rows are consistent with 528 test segments per class.",
        tuple(
            {
                "Metric": capitalised(METRICS[name].title),
                **_by_task(claims, [r.metrics[name] for r in by_task.values()], 3),
            }
            for name, claims in TABLE_4.items()
        ),
        (results.roc({task: r.scored for task, r in by_task.items()}, by_task["FxNx"].info),),
    )
    kept = _on_each(tasks, METHOD.update(outliers="none"), protocol)
    yield Exhibit(
        "Table 5: with and without outliers",
        "Removing outliers means that the segments least typical of their class are never scored.",
        tuple(
            {
                "Task": task,
                "With, paper (%)": WITH_OUTLIERS[i],
                "With, here (%)": points(kept[task].accuracy),
                "Without, paper (%)": points(TABLE_4["accuracy"][i]),
                "Without, here (%)": points(by_task[task].accuracy),
            }
            for i, task in enumerate(tasks)
        ),
    )


def _on_each(tasks: dict[str, Dataset], method: Method, protocol: Protocol) -> dict[str, Result]:
    return {
        t: evaluate(tasks[t], method, protocol) for t in progress.track(tasks, "Tuning each task")
    }


def _by_task(claims: tuple[float, ...], ours: list[float], digits: int) -> dict[str, object]:
    row: dict[str, object] = {}
    for task, claim, value in zip(CHANNEL_TASKS, claims, ours, strict=True):
        row |= {f"{task} paper": fixed(claim, digits), f"{task} here": fixed(value, digits)}
    return row


def _rank_sums(tasks: dict[str, Dataset]) -> Exhibit:
    scores = []
    for dataset in tasks.values():
        table = build_table(dataset, METHOD)
        z = rank_sum(table.values, dataset.y[table.recording] == 1).statistic
        scores.append(dict(zip(table.columns, z, strict=True)))
    return Exhibit(
        "Table 2: z scores of the rank-sum test",
        "A feature is kept if |z| exceeds 1.96. Since z grows with the square root of the sample "
        "size, only its sign is comparable on a subset. The paper gives no formula for curve "
        "length (CL). Its z resembles that of the amplitude features, whereas ours, for Σ|Δx|, "
        "resembles that of Std_1.",
        tuple(
            {"Feature": n, **_by_task(claims, [s[n] for s in scores], 2)}
            for n, claims in TABLE_2.items()
        ),
    )


def _box_plots(dataset: Dataset, protocol: Protocol) -> Exhibit:
    before = build_table(dataset, METHOD)
    tables = {
        "All features and rows": before,
        "After feature selection and outlier removal": prepare_on_all(
            before, dataset.y, METHOD, protocol
        )[0],
    }
    figures = (
        boxes.feature_boxes(t, dataset.y[t.recording], DatasetInfo.of(dataset), n)
        for n, t in tables.items()
    )
    return Exhibit(
        "Figures 4 and 5: the features before and after selection and outlier removal",
        "A whisker ends at the last value within 1.5 × IQR of its box, so some points remain "
        "after removal at 3 × IQR. An arrow marks a point that lies beyond the axis.",
        figures=tuple(figures),
    )


def _optimisation(by_task: dict[str, Result]) -> Exhibit:
    rows, figures = [], []
    for i, (task, result) in enumerate(by_task.items()):
        assert result.search is not None
        ours = {name: result.search.best[f"classifier.{name}"] for name in ("box", "scale")}
        ours["loss"] = fixed(min(result.search.losses), 4)
        row: dict[str, object] = {"Task": task}
        for name, claims in OPTIMA.items():
            row |= {
                f"{name.capitalize()}, paper": claims[i],
                f"{name.capitalize()}, here": ours[name],
            }
        rows.append(row)
        figures.append(
            results.search_progress(result.search, result.info, f"{task}: best loss by evaluation")
        )
        figures.append(
            results.search_surface(result.search, METHOD, result.info, f"{task}: fitted loss")
        )
    note = "The paper's best loss, 0.214, corresponds to 78.6% accuracy, but it reports 92.15%."
    return Exhibit(
        "Table 3, Figures 6 and 7: Bayesian optimisation", note, tuple(rows), tuple(figures)
    )
