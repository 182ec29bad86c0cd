"""The sections of a benchmark: its scores, ROC curves and errors, patients and ranks."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TypeVar

from ..base.text import all_of, p_in_words, percent, plural
from ..evaluation.result import Result
from ..events.scoring import TOLERANCE
from ..experiments.benchmark import Benchmark, Column
from ..figures import experiments as figures
from ..figures import panels
from ..figures.confusion import RATES
from ..papers.presets import CHANCE_ROWS, CONTINUOUS, RECOMMENDED, TITLES
from ..stats.ranks import Ranking
from . import study_tables as tables
from .patient_table import patient_caption, patient_rows
from .section import CaptionedFigure, CaptionedTable, Section, sentences

Item = TypeVar("Item")

EVENT_SCORES = f"Event scores are averaged over patients. {TOLERANCE}"
# With more tasks, the notes below a table would be longer than the table.
_MAX_DESCRIBED_TASKS = 8
# What fits a page: the rows of a dot plot, and panels.
_MAX_DOTS, _MAX_PANELS = 44, 4
_MAX_CURVES = 7
_MAX_NAMED_CLASSES = 3
# The kinds of notice without which a column of the main table would be misread.
_NOTED_BELOW_TABLE = ("always-on", "little-eeg", "of-classes")


def benchmark_sections(benchmark: Benchmark) -> Iterator[Section]:
    """All but the planned contrasts. A section that would be empty is left out."""
    yield _scores_section(benchmark)
    yield _errors_section(benchmark)
    if section := _patients_section(benchmark):
        yield section
    if benchmark.ranking and len(_scored(benchmark)) > 1:
        yield _ranks_section(benchmark, benchmark.ranking)


def tasks_in_words(benchmark: Benchmark) -> str:
    """A sentence that lists the tasks on which any method ran."""
    return f"Tasks: {'; '.join(map(figures.task_title, _scored(benchmark)))}."


def in_pages(items: list[Item], rows_each: int, max_rows: int) -> list[list[Item]]:
    """Divide the items into runs of about equal length, each with at most `max_rows` rows."""
    n_pages = math.ceil(len(items) / max(max_rows // rows_each, 1))
    size = math.ceil(len(items) / n_pages)
    return [items[start : start + size] for start in range(0, len(items), size)]


def _scores_section(benchmark: Benchmark) -> Section:
    has_events = any(result.events for result in benchmark.results)
    form = continuous_form({c.entry.title: c.comparison.results for c in benchmark.columns})
    has_many_classes = any(len(result.info.classes) > 2 for result in benchmark.results)
    caption = sentences(
        f"{benchmark.metric_title} is given with its 95% CI.",
        _positive_classes(benchmark),
        "With more than two classes, AUC is the mean over classes." if has_many_classes else "",
        "Event scores apply only to continuous EEG, and are averaged over patients."
        if has_events
        else "",
        "A dash marks a missing score." if benchmark.failures else "",
        form,
        _protocols_in_words(benchmark),
        (notice for notice in benchmark.warnings if notice.kind in _NOTED_BELOW_TABLE),
    )
    shown = [
        CaptionedTable(
            "benchmark",
            tables.benchmark(benchmark),
            caption,
            tables.benchmark_cells(benchmark),
            title="Performance of each method on each task.",
            grouped_by="Data",
        )
    ]
    if has_events:
        rows, title = tables.benchmark_events(benchmark), "Seizure detection on continuous EEG."
        note = sentences(EVENT_SCORES, form)
        shown.append(CaptionedTable("benchmark-events", rows, note, title=title, grouped_by="Data"))
    draw = partial(figures.benchmark_scores, benchmark, tables.ranked_names(benchmark))
    drawn = [
        CaptionedFigure("benchmark", partial(draw, columns), tasks_in_words(benchmark))
        for columns in in_pages(_scored(benchmark), len(benchmark.names), _MAX_DOTS)
    ]
    summary = sentences(benchmark.conclusion, _main_scores(benchmark))
    return Section("Benchmark", summary, shown, drawn)


def _positive_classes(benchmark: Benchmark) -> str:
    positives = list(dict.fromkeys(result.info.plain_classes[-1] for result in benchmark.results))
    if len(positives) > _MAX_NAMED_CLASSES:
        return "The table of datasets gives each task's positive class."
    return f"The positive class is {' or '.join(f'“{name}”' for name in positives)}."


def _main_scores(benchmark: Benchmark) -> str:
    """A sentence with the main method's score on each task, unless there are too many."""
    name, columns = _main_method(benchmark)
    scores = [
        f"{percent(score)} on {column.entry.title}"
        for column in columns
        if (score := benchmark.cells[column.entry.name, name].score) is not None
    ]
    if not 0 < len(scores) <= _MAX_DESCRIBED_TASKS:
        return ""
    return f"The {benchmark.metric_name} of {name} is {all_of(scores)}."


def _errors_section(benchmark: Benchmark) -> Section:
    ranked = tables.ranked_names(benchmark)
    rivals = [name for name in ranked if name not in CHANCE_ROWS] or ranked
    caption = sentences(
        "Each curve pools the test predictions of all folds, for the positive class against the "
        "rest. The diagonal is chance.",
        f"Only the {_MAX_CURVES} best of {len(rivals)} methods are shown."
        if len(rivals) > _MAX_CURVES
        else "",
        tasks_in_words(benchmark),
    )
    drawn = [
        CaptionedFigure(
            "benchmark-roc",
            partial(panels.roc_curves, columns, rivals[:_MAX_CURVES]),
            caption,
            is_wide=len(columns) > 1,
        )
        for columns in in_pages(_scored(benchmark), 1, _MAX_PANELS)
    ]
    name, scored = _main_method(benchmark)
    is_repeated = any(result.scored.n_repeats > 1 for result in benchmark.results)
    caption = sentences(
        "Cells count recordings, or windows of continuous EEG, and are shaded by their percentage "
        "of the true class.",
        RATES,
        "Counts are averaged over the repeats." if is_repeated else "",
        tasks_in_words(benchmark),
    )
    drawn += [
        CaptionedFigure(
            "benchmark-confusion",
            partial(panels.confusion_matrices, columns, name),
            caption,
            is_wide=len(columns) > 1 or len(columns[0].comparison.reference.info.classes) > 3,
        )
        for columns in in_pages(scored, 1, _MAX_PANELS)
    ]
    summary = sentences(
        _auc_in_words([r for r in benchmark.results if r.name == name]),
        "The ROC curves compare the methods over all thresholds, and the confusion matrices count "
        f"the errors of {name}.",
    )
    return Section("ROC curves and errors", summary, (), drawn)


def _auc_in_words(results: Sequence[Result]) -> str:
    """A sentence on one method's AUC over the tasks."""
    values = sorted(auc for result in results if math.isfinite(auc := result.metrics["auc"]))
    if not values:
        return ""
    low, high = f"{values[0]:.3f}", f"{values[-1]:.3f}"
    span = f"is {low}" if low == high else f"ranges from {low} to {high} over the tasks"
    return f"The AUC of {results[0].name} {span}."


def _seizures_in_words(result: Result) -> str:
    """The totals of the table by patient, and why the event sensitivity may differ from them."""
    if not (report := result.events) or not (total := report.total).annotated:
        return ""
    pooled = percent(total.found / total.annotated)
    words = (
        f"It detects {total.found} of {plural(total.annotated, 'seizure')} ({pooled}), with "
        f"{plural(total.false_alarms, 'false alarm') if total.false_alarms else 'no false alarms'}."
    )
    mean = report.events["sensitivity"].value
    if mean is None or percent(mean) == pooled:
        return words
    return f"{words} Averaged over patients, its event sensitivity is {percent(mean)}."


def _patients_section(benchmark: Benchmark) -> Section | None:
    name, scored = _main_method(benchmark)
    shown, statements = [], []
    for column in scored:
        result = next(result for result in column.comparison.results if result.name == name)
        if not (rows := patient_rows(result)):
            continue
        title = f"Performance of {name} in each patient of {column.entry.title}."
        caption = sentences(
            f"Data: {column.entry.title}.",
            patient_caption(result),
            continuous_form({column.entry.title: [result]}),
        )
        shown.append(CaptionedTable("benchmark-patients", rows, caption, title=title))
        accuracies = sorted(a for row in rows if isinstance(a := row["Accuracy (%)"], float))
        statements.append(
            f"On {column.entry.title}, the accuracy of {name} ranges from {accuracies[0]}% to "
            f"{accuracies[-1]}% over {plural(len(rows), 'patient')}."
        )
        if seizures := _seizures_in_words(result):
            statements.append(seizures)
    return Section("Patients", sentences(statements), shown) if shown else None


def _ranks_section(benchmark: Benchmark, ranking: Ranking) -> Section:
    tasks, metric = plural(ranking.n, "task"), benchmark.metric_name
    datasets = plural(ranking.n_independent, "independent dataset")
    summary = "Friedman's test needs at least three methods and two independent datasets."
    if ranking.friedman:
        statistic, p = ranking.friedman
        test = f"χ²({len(ranking.ranks) - 1}) = {statistic:.2f}, {p_in_words(p)}"
        summary = f"Over {datasets}, Friedman's test of equal ranks gives {test}."
    caption = (
        f"{benchmark.metric_title} (%) on each task, and the mean rank over {tasks}. Rank 1 is "
        "best."
    )
    shown = [CaptionedTable("ranks", tables.mean_ranks(benchmark), caption)]
    if benchmark.has_rank_tests:
        covered = f"the tests of {benchmark.mine}" if ranking.planned else "all pairs"
        caption = sentences(
            f"Wilcoxon signed-rank tests of {metric} over {datasets}, with Holm's correction for "
            f"{covered}. Wins, ties and losses are those of method A.",
            tasks_in_words(benchmark),
        )
        shown.append(CaptionedTable("rank-tests", tables.rank_tests(ranking), caption))
    drawn = []
    if benchmark.can_compare_all_pairs:
        caption = sentences(
            f"Methods are ranked by {metric} on {tasks}. A bar joins methods with no significant "
            "difference in Wilcoxon tests, with Holm's correction for all pairs. Nemenyi's "
            f"critical difference (CD) is {ranking.critical_difference:.2f}.",
            summary,
            benchmark.rank_warnings,
            tasks_in_words(benchmark),
        )
        is_wide = sum(sorted(map(len, ranking.ranks))[-2:]) > 18
        draw = partial(figures.critical_difference, ranking)
        drawn.append(CaptionedFigure("critical-difference", draw, caption, is_wide=is_wide))
    return Section("Ranks", summary, shown, drawn, benchmark.rank_warnings)


def _scored(benchmark: Benchmark) -> list[Column]:
    return [column for column in benchmark.columns if column.comparison.results]


def _main_method(benchmark: Benchmark) -> tuple[str, list[Column]]:
    """The method that the study is about, or else the best ranked; and the tasks that it ran on."""
    ran = {result.name for result in benchmark.results}
    name = next(name for name in (benchmark.mine, *tables.ranked_names(benchmark)) if name in ran)
    assert name
    columns = [c for c in benchmark.columns if any(r.name == name for r in c.comparison.results)]
    return name, columns


def continuous_form(by_data: Mapping[str, Sequence[Result]]) -> str:
    """A sentence that names the datasets on which `recommended` took its continuous form."""
    names = RECOMMENDED.name, TITLES[RECOMMENDED.name]
    titles = [
        title
        for title, results in by_data.items()
        if any(r.name in names and r.method and r.method.origin == CONTINUOUS.name for r in results)
    ]
    if not titles:
        return ""
    return (
        f"On {all_of(titles)}, {TITLES[RECOMMENDED.name]} is replaced by its version for "
        f"continuous EEG, {TITLES[CONTINUOUS.name]}."
    )


def _protocols_in_words(benchmark: Benchmark) -> str:
    columns = _scored(benchmark)
    if len(columns) > _MAX_DESCRIBED_TASKS:
        return ""
    return sentences(
        f"{figures.task_title(column)}: {plural(result.n, result.noun)}, {result.how_split}."
        for column in columns
        for result in column.comparison.results[:1]
    )
