"""The tables that pages, reports and the command line share. Each is a list of rows."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ..base.arrays import Array, ratio
from ..base.text import Ranged, Shown, fixed, p_value, points
from ..evaluation.intervals import mean_interval
from ..evaluation.metrics import METRICS
from ..evaluation.predictions import Predictions
from ..evaluation.result import Result
from ..prediction.result import PredictionResult
from ..stats.event_significance import event_metric_of
from ..stats.significance import SignificanceTest

Table = list[dict[str, object]]
# For a CI within one subject, this many consecutive windows (a minute by default) form a group.
WINDOWS_PER_BLOCK = 12


def leaderboard(results: Sequence[Result]) -> Table:
    rows: Table = []
    for result in sorted(results, key=lambda result: -result.score):
        row: dict[str, object] = {"Method": result.name}
        for name in dict.fromkeys([result.lead, "accuracy", "sensitivity", "specificity", "auc"]):
            metric = METRICS[name]
            row[metric.heading(result.metric_title(name))] = metric.shown(result.metrics[name])
            if name == result.lead:
                row |= metric.shown_interval(result.interval)
        row["Time (s)"] = fixed(result.seconds, 1) if result.method else None
        rows.append(row)
    return rows


def mark_best(rows: Table, columns: Sequence[str], best: Callable[..., float] = max) -> Table:
    """Set `is_best` on the cells that hold the best value in each of these columns."""
    for column in columns:
        cells = [cell for row in rows if isinstance(cell := row.get(column), Shown | Ranged)]
        values = [cell.value if isinstance(cell, Ranged) else cell for cell in cells]
        top = best((value for value in values if not np.isnan(value)), default=None)
        for cell, value in zip(cells, values, strict=True):
            cell.is_best = value == top
    return rows


def metrics(
    values: Mapping[str, float],
    intervals: Mapping[str, tuple[float, float]],
    title: Callable[[str], str] = lambda name: METRICS[name].title,
) -> Table:
    return [
        {
            "Metric": metric.heading(title(name)),
            "Value": metric.shown(values[name]),
            **metric.shown_interval(intervals[name]),
            "Meaning": metric.help,
        }
        for name, metric in METRICS.items()
    ]


def class_sizes(result: Result) -> list[int]:
    """The number of scored recordings in each class."""
    return [round(size) for size in result.by_recording.confusion().sum(axis=1)]


def confusion(result: Result) -> Table:
    """A row of counts for each true class, with that class's TPR and PPV."""
    classes, counts = result.tested_classes, result.scored.confusion()
    tpr, ppv = (ratio(np.diag(counts), counts.sum(axis=axis)) for axis in (1, 0))
    return [
        {
            "True class": title,
            **{
                f"Predicted {c}": n
                for c, n in zip(classes, counts[row].round(1).tolist(), strict=True)
            },
            "TPR (%)": points(tpr[row]),
            "PPV (%)": points(ppv[row]),
        }
        for row, title in enumerate(result.info.scored_class_titles)
    ]


def significance_tests(tests: Sequence[SignificanceTest]) -> Table:
    metric = event_metric_of(tests)
    in_metric = f" in {metric}" if metric else ""
    heading = f"A − B{in_metric} (percentage points)"
    return [
        {
            "Conclusion": test.sentence,
            "Method A": test.first,
            "Method B": test.second,
            "Significantly better": test.winner or "neither",
            heading: points(test.difference),
            "95% CI low": points(test.interval[0]),
            "95% CI high": points(test.interval[1]),
            "p": p_value(test.p),
            "Holm-corrected p": p_value(test.p_holm),
        }
        for test in tests
    ]


def by_subject(results: Sequence[Result]) -> Table:
    """Each method's accuracy on each subject's recordings, in percent, with its 95% CI."""
    info = results[0].info
    subjects, first = np.array(info.subjects), info.test.first if info.test else 0
    run = WINDOWS_PER_BLOCK if info.noun == "window" else 1
    rows: Table = []
    for subject in dict.fromkeys(filter(None, info.subjects[first:])):
        row: dict[str, object] = {
            "Subject": subject,
            f"{info.noun.capitalize()}s": int((subjects[first:] == subject).sum()),
        }
        for result in results:
            of_subject = result.by_recording[subjects[result.by_recording.recording] == subject]
            row[f"{result.name} (%)"] = _accuracy(of_subject, run) if len(of_subject) else None
        rows.append(row)
    return rows


def _accuracy(scored: Predictions, run: int) -> Ranged:
    _, place, times = np.unique(scored.recording, return_inverse=True, return_counts=True)
    low, high = mean_interval(scored.correct, np.zeros_like(place), place // run, times[place])
    return Ranged.of(points(scored.correct.mean()), points(low), points(high))


def misclassified(result: Result) -> dict[int, dict[str, object]]:
    """The recordings misclassified in the first repeat, by index."""
    scored, info = result.by_recording[result.by_recording.repeat == 0], result.info
    predicted = scored.predicted()
    return {
        int(scored.recording[i]): {
            info.noun.capitalize(): info.recordings[scored.recording[i]],
            "True class": info.scored_classes[scored.y[i]],
            "Predicted": info.scored_classes[predicted[i]],
            "Score of true class": fixed(scored.scores[i, scored.y[i]], 3),
        }
        for i in np.flatnonzero(predicted != scored.y)
    }


def hard_recordings(results: Sequence[Result]) -> dict[int, dict[str, object]]:
    """The recordings that at least half of these methods misclassify, the worst first."""
    info = results[0].info
    n, labels = len(info.recordings), np.zeros(len(info.recordings), int)
    wrong: Array = np.zeros(n)
    for result in results:
        scored = result.by_recording
        labels[scored.recording] = scored.y
        wrong += np.bincount(scored.recording, ~scored.correct, n) / scored.n_repeats
    return {
        int(i): {
            info.noun.capitalize(): info.recordings[i],
            "True class": info.scored_classes[labels[i]],
            "Misclassified by (% of methods)": points(wrong[i] / len(results)),
        }
        for i in np.argsort(-wrong, kind="stable")
        if wrong[i] >= len(results) / 2
    }


def predictions(labelled: PredictionResult) -> Table:
    """One row for each recording, with its class probabilities or its number of events."""
    rows: Table = []
    for index, label in enumerate(labelled.labels):
        row: dict[str, object] = {"Recording": labelled.recordings[index].name, "Predicted": label}
        if index in labelled.timelines:
            row["Events"] = len(labelled.detections(index))
        else:
            by_class = zip(labelled.classes, labelled.probabilities[index].tolist(), strict=True)
            row |= {f"P({name})": fixed(probability, 3) for name, probability in by_class}
        rows.append(row)
    return rows
