"""The tables by site in docs/results.md: `python -m benchmarks.detector.scores FOLDER`.

Each model, and its threshold, is fitted without the people or the site that it is then tested on.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

import core
from core.evaluation.by_events import HeldOutWindows, seizure_score
from core.evaluation.evaluate import Evaluator
from core.evaluation.fitting import Trainer
from core.evaluation.protocol import HELD_OUT
from core.events.intervals import Estimate
from core.events.report import EventReport
from core.events.scan import Scan

from . import data
from .build import METHOD
from .data import Example

# Says whether an example is trained on, and whether it is tested.
Split = tuple[Callable[[Example], bool], Callable[[Example], bool]]
BY_PEOPLE: list[Split] = [
    (lambda e, group=group: e.group != group, lambda e, group=group: e.group == group)  # type: ignore[misc]
    for group in range(data.N_GROUPS)
]
BY_SITE: list[Split] = [
    (lambda e, site=site: site not in e.sites, lambda e, site=site: e.sites == {site})  # type: ignore[misc]
    for site in data.CREDITS
]


def held_out_scans(
    examples: Sequence[Example], method: core.Method, splits: Sequence[Split]
) -> tuple[Scan, ...]:
    dataset = data.as_dataset(examples)
    by_name = {example.recording.name: example for example in examples}
    owners = [by_name[(window.whole or window).name] for window in dataset.recordings]
    problem, method = Evaluator(dataset, HELD_OUT).problem(method)
    table, rules = problem.table_of(method), []
    scores, folds = np.full((2, len(dataset)), np.nan)
    for fold, (is_trained, is_tested) in enumerate(splits):
        trained = np.flatnonzero([e.is_for_training and is_trained(e) for e in owners])
        trainer = Trainer(problem, trained)
        fitted = trainer.fit(method)
        rules.append(trainer.event_rule(fitted))
        rows = problem.rows_of(table, np.flatnonzero(list(map(is_tested, owners))))
        windows, by_class = fitted.by_recording(rows, fitted.scores(table.values[rows]))
        scores[windows], folds[windows] = seizure_score(by_class, is_probability=True), fold
    return HeldOutWindows(problem.wholes, scores, folds, is_probability=True).report(rules).scans


def gotman_scans(examples: Sequence[Example]) -> tuple[Scan, ...]:
    report = core.evaluate(data.as_dataset(examples), "gotman").events
    assert report
    return report.scans


def reports(
    examples: Sequence[Example], scans: Sequence[Scan]
) -> dict[tuple[str, str], EventReport]:
    """The scores of each site and kind of recording, by person."""
    by_name, alike = {example.recording.name: example for example in examples}, defaultdict(list)
    for scan in scans:
        example = by_name[scan.whole.name]
        whole = replace(scan.whole, subject=example.recording.subject)
        alike[example.site, example.kind].append(replace(scan, whole=whole))
    return {key: EventReport(tuple(of_key)) for key, of_key in alike.items()}


def _cell(estimate: Estimate, scale: float = 1, digits: int = 0) -> str:
    if estimate.value is None:
        return ""
    value, *ends = (f"{scale * x:.{digits}f}" for x in (estimate.value, *(estimate.interval or ())))
    return (f"{value} ({' to '.join(ends)})" if ends else value).replace("-", "−")


def _line(site: str, kind: str, name: str, report: EventReport) -> str:
    total, means = report.total, report.events
    cells = (
        f"{site}, {kind}",
        name,
        f"{total.found} of {total.annotated}",
        _cell(means["sensitivity"], 100),
        f"{total.false_alarms} in {total.hours:.2f} h",
        _cell(means["false_alarms_per_day"]),
        _cell(means["latency"]),
        _cell(means["f1"], 100, 1) if total.annotated else "",
        f"{100 * (total.time_in_false_alarm or 0):.1f}",
    )
    return f"| {' | '.join(cells)} |"


def lines(folder: Path) -> Iterator[str]:
    examples = data.examples(folder)
    scans = {
        "Ready detector, people left out": held_out_scans(examples, METHOD, BY_PEOPLE),
        "Ready detector, site left out": held_out_scans(examples, METHOD, BY_SITE),
        "`gotman`": gotman_scans(examples),
        "`baseline`, people left out": held_out_scans(examples, core.preset("baseline"), BY_PEOPLE),
    }
    by_method = {name: reports(examples, of_method) for name, of_method in scans.items()}
    yield (
        "| EEG | Method | Seizures detected | Sensitivity (%) | False alarms | Per 24 h "
        "| Latency (s) | Event F1 (%) | Time in false alarm (%) |"
    )
    yield "| --- | --- |" + " ---: |" * 7
    for key in next(iter(by_method.values())):
        yield from (_line(*key, name, of[key]) for name, of in by_method.items() if key in of)


if __name__ == "__main__":
    print(*lines(Path(sys.argv[1])), sep="\n")
