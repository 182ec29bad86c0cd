"""Commands that evaluate and compare methods."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..base import disk
from ..base.errors import InputError
from .flags import (
    Data,
    EventsDir,
    MethodName,
    Mine,
    Output,
    Reading,
    RealNames,
    Running,
    SecondSet,
    Talk,
    Testing,
    Writing,
    with_shared_flags,
)
from .outputs import (
    check_event_files,
    check_events_dir,
    check_figures,
    check_talk,
    check_writing,
    write_events,
    write_outputs,
)

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..data.recording_info import RecordingInfo
    from ..evaluation.result import Result

# Left to --json, so that a table fits a terminal.
_DETAILS = ("Sensitivity", "Specificity", "Meaning")
_NO_EVENTS = (
    "There are no events to write. They need continuous EEG with annotated seizures, tested under "
    "the held-out protocol. Leave out --events-dir, or use `predict`."
)


@with_shared_flags
def run(
    data: Data,
    reading: Reading,
    testing: Testing,
    second: SecondSet,
    running: Running,
    output: Output,
    method: MethodName = "recommended",
    protocol: Annotated[
        str,
        typer.Option(help="held-out, published, or the preset of the paper whose protocol to use."),
    ] = "held-out",
    events_dir: EventsDir = None,
    figures: Annotated[
        Path | None, typer.Option(help="Write the figures into this folder, as PDF, SVG and PNG.")
    ] = None,
    real_names: RealNames = False,
) -> None:
    """Evaluate one method."""
    from ..api import analysis
    from ..reporting import event_tables, tables
    from ..reporting.titles import titled

    check_figures(figures, [data, second.test], ["result"])
    check_events_dir(events_dir, [data, second.test])
    with running.started():
        chosen = analysis.preset(method)
        dataset, test = testing.load(data, reading), second.load(testing.task, reading)
        if events_dir:
            check_event_files([events_dir], _scored_recordings(test or dataset))
        result = analysis.evaluate(dataset, chosen, protocol, test=test, **testing.changes)
    if events_dir:
        write_events(events_dir, _event_files(result), [data, second.test])
    if figures:
        from ..api.studies import save_figures

        save_figures(result, figures, real_names=real_names)
    shown, report = titled(result), result.events
    by_events = (
        [
            f"Event-based scores: {report.summary}",
            event_tables.scores(report),
            event_tables.by_patient(report, samples=False),
        ]
        if report
        else []
    )
    metrics = [
        {column: cell for column, cell in row.items() if column not in _DETAILS}
        for row in tables.metrics(result.metrics, result.intervals, result.metric_title)
    ]
    output.give(
        result.to_dict(),
        f"{shown.name}: {shown.summary}.",
        f"The protocol is {shown.how_tested}.",
        tables.confusion(result),
        metrics,
        *by_events,
        warnings=shown.warnings,
    )


def _scored_recordings(dataset: "Dataset") -> tuple["RecordingInfo", ...]:
    from ..data.info import DatasetInfo

    if not (recordings := DatasetInfo.of(dataset).scored_wholes):
        raise InputError(_NO_EVENTS)
    return recordings


def _event_folders(folder: Path, methods: Iterable[str]) -> list[Path]:
    from ..events.szcore import safe_name, unused_name

    taken: set[str] = set()
    return [folder / unused_name(safe_name(name), taken) for name in methods]


def _event_files(result: "Result") -> dict[str, str]:
    from ..events.szcore import event_files

    if not result.events:
        raise InputError(_NO_EVENTS)
    return event_files(result.events.scans, detector="SeizureLab" if result.method else "imported")


def _named_folders(pairs: Iterable[str]) -> dict[str, Path]:
    folders: dict[str, Path] = {}
    for pair in pairs:
        name, _, folder = pair.partition("=")
        if not (name := name.strip()) or not folder:
            raise InputError(
                f"--detections is {pair!r}. Give a name and a folder, as in Theirs=out."
            )
        if name in folders:
            raise InputError(f"--detections names {name} twice. Give each detector its own name.")
        folders[name] = disk.expanded(folder)
    return folders


@with_shared_flags
def compare(
    data: Data,
    reading: Reading,
    testing: Testing,
    second: SecondSet,
    writing: Writing,
    talk: Talk,
    running: Running,
    output: Output,
    method: Annotated[
        list[str] | None,
        typer.Option(help="A method to compare. Repeat it for each; all quick presets by default."),
    ] = None,
    predictions: Annotated[
        list[Path] | None,
        typer.Option(
            help="A CSV of another program's predictions, made on the folds that `folds` writes."
        ),
    ] = None,
    detections: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=DIR",
            help="Another detector's SzCORE files, one for each recording. Repeat it for each.",
        ),
    ] = None,
    mine: Mine = None,
    standard_tests: Annotated[
        bool,
        typer.Option(
            "--standard-tests",
            help="Also show McNemar's test and the corrected resampled t-test for each pair.",
        ),
    ] = False,
    events_dir: EventsDir = None,
) -> None:
    """Evaluate methods on the same folds, and test which differences are significant."""
    from ..api import fits
    from ..data.transfer import join
    from ..evaluation.fixed_detector import suits
    from ..evaluation.outside import read_predictions
    from ..evaluation.outside_detections import detections_at
    from ..evaluation.protocol import HELD_OUT
    from ..experiments import comparing
    from ..experiments.study.file import Study
    from ..experiments.study.setup import Setup
    from ..export.script import Loading
    from ..papers.effort import costs_in_words
    from ..papers.presets import GOTMAN, find_method, quick_presets, resolve_preset
    from ..reporting.sections import sections_of
    from ..reporting.talk.of_study import study_story, with_leaders_audit
    from ..reporting.titles import titled
    from ..runtime import progress
    from .printing import for_terminal

    detectors = _named_folders(detections or ())
    detection_files = [
        file
        for path in detectors.values()
        for file in (disk.files_under(path) if path.is_dir() else [path])
    ]
    inputs = [*(method or ()), mine, *(predictions or ()), *detection_files]
    check_writing(writing, ["comparison"], [data, second.test], inputs, running, talk.slides)
    check_talk(talk)
    check_events_dir(events_dir, [data, second.test])
    with running.started():
        is_default = not (method or predictions or detections)
        methods = quick_presets(False) if is_default else [find_method(n) for n in method or ()]
        dataset, protocol = testing.load(data, reading), HELD_OUT.update(**testing.changes)
        if test := second.load(testing.task, reading):
            dataset = join(dataset, test, group=protocol.group)
        if is_default and suits(GOTMAN, dataset):
            methods.append(find_method(GOTMAN.name))
        outside = [
            read_predictions(dataset, protocol, path.name, disk.read_file(path))
            for path in predictions or ()
        ]
        by_file = {
            path: result.name for path, result in zip(predictions or (), outside, strict=True)
        }
        outside += [detections_at(dataset, protocol, *named) for named in detectors.items()]
        mine = mine and by_file.get(Path(mine), mine)
        if mine and all(mine != result.name for result in outside):
            methods, mine = comparing.with_mine(methods, mine)
        methods = [resolve_preset(chosen, dataset.continuous) for chosen in methods]
        if events_dir:
            names = [row.name for row in comparing.with_references(methods)]
            folders = _event_folders(events_dir, [*names, *(result.name for result in outside)])
            check_event_files(folders, _scored_recordings(dataset), detection_files)
        fits.announce(methods, lambda chosen: fits.of_comparison(dataset, chosen, protocol))
        with progress.stage(0, 0.7 if writing.report or talk.slides else 1):
            comparison = comparing.compare(dataset, methods, protocol, mine).with_imported(outside)
        if writing.report or talk.slides:
            audited = comparing.with_audits if writing.report else with_leaders_audit
            with progress.stage(0.7, 1):
                comparison = audited(comparison, dataset, protocol)
        if standard_tests:
            comparison = comparison.with_standard_tests()
    setup = Setup(
        data=dataset.name,
        subject=testing.subject,
        protocol=protocol,
        task=testing.task or "all",
        test=test.name if test else None,
        test_task=second.test_task,
    )
    write_outputs(
        writing,
        Study(setup.update(method=(methods or [setup.method])[0]), comparison),
        running,
        Loading(data, {"task": testing.task, "subject": testing.subject, **reading.options}),
        Loading(second.test or "", {"task": test.task, **second.options(reading)})
        if test
        else None,
    )
    if talk.slides:
        from ..export.deck import deck

        story = study_story(
            comparison,
            dataset,
            talk.prevalence,
            title=talk.title,
            presenter=talk.presenter,
            real_names=writing.real_names,
            include_signals=talk.include_signals,
        )
        disk.write_document(talk.slides, deck(story))
    if events_dir:
        folders = _event_folders(events_dir, (result.name for result in comparison.results))
        for folder, result in zip(folders, comparison.results, strict=True):
            write_events(folder, _event_files(result), [data, second.test])
    shown = titled(comparison)
    content = comparison.to_dict()
    warnings: list[str] = list(shown.caveats)
    if is_default and (costs := costs_in_words(comparing.slow_presets(dataset, protocol))):
        left_out = f"These slow methods were not run: {costs}. Add one with --method."
        content["warnings"].append(left_out)
        warnings.append(left_out)
    output.give(content, *for_terminal(sections_of(shown)), warnings=warnings)
