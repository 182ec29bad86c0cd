"""Commands that train a model and apply it."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..base import disk
from ..base.errors import InputError
from .flags import (
    Data,
    MethodName,
    Output,
    Predicting,
    Reading,
    Running,
    Testing,
    with_shared_flags,
)
from .outputs import (
    check_annotations_dir,
    check_event_files,
    check_events_dir,
    check_events_file,
    check_one_recording,
    protect_inputs,
    write_events,
    write_events_file,
)

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..prediction.model import Model
    from ..prediction.result import PredictionResult


@with_shared_flags
def train(
    data: Annotated[
        list[str], typer.Argument(help="One or more datasets: names, files, folders or zips.")
    ],
    out: Annotated[Path, typer.Option(help="The model file to write.")],
    reading: Reading,
    testing: Testing,
    running: Running,
    output: Output,
    method: MethodName = "recommended",
    include_signals: Annotated[
        bool,
        typer.Option(
            "--include-signals",
            help="Store training EEG in the model file, if your raw-signal classifier needs it.",
        ),
    ] = False,
) -> None:
    """Train a method on one or more whole datasets, and save the model."""
    from ..api import analysis
    from ..papers.presets import title_of_form
    from ..prediction.model import check_savable

    protect_inputs([out], data, method, *running.plugin or ())
    with running.started():
        chosen = analysis.preset(method)
        check_savable(chosen, include_signals)
        model = analysis.train(testing.load_several(data, reading), chosen, **testing.changes)
        model.save(out, include_signals=include_signals)
    output.give(
        {
            "out": str(out),
            "method": chosen.name,
            "classes": model.classes,
            "training_data": [asdict(source) for source in model.training_data],
            "warnings": model.warnings,
        },
        f"Saved {title_of_form(model.method)} to {out}. "
        f"When evaluated, it scored {model.held_out}.",
        f"The minimum event duration is {model.rule.least_seconds:g} s." if model.rule else "",
    )


@with_shared_flags
def predict(
    model: Annotated[Path, typer.Argument(help="A file written by `train`.")],
    data: Data,
    predicting: Predicting,
    reading: Reading,
    running: Running,
    output: Output,
) -> None:
    """Classify new recordings, and detect events in long ones. For research only."""
    from ..api import analysis
    from ..prediction import predict as prediction

    _check_outputs(predicting, data, model, *running.plugin or ())
    with running.started():
        loaded = analysis.load_model(model)
        dataset = _read(data, loaded, predicting, reading)
        result = prediction.predict(
            loaded, dataset, score_shared_subjects=predicting.score_shared_subjects
        )
    _give(replace(result, **predicting.rule), data, predicting, output)


@with_shared_flags
def detect(
    data: Data,
    predicting: Predicting,
    reading: Reading,
    running: Running,
    output: Output,
    out: Annotated[
        Path | None,
        typer.Argument(help="For one recording, the SzCORE events file (.tsv) to write."),
    ] = None,
) -> None:
    """Find seizures in scalp EEG with the ready detector, without training. For research only."""
    from ..events.szcore import COLUMNS
    from ..prediction import ready_detector

    _check_outputs(predicting, data, *running.plugin or ())
    if out:
        check_events_file(out)
    with running.started():
        dataset = _read(data, ready_detector.ready_detector(), predicting, reading)
        if out:
            check_one_recording(out, data, dataset)
        try:
            result = ready_detector.detect(
                dataset, score_shared_subjects=predicting.score_shared_subjects
            )
        except ready_detector.NothingToScanError as error:
            if not out:
                raise
            # SzCORE's checks need a file for any input. A `bckg` row would claim a result.
            write_events_file(out, "\t".join(COLUMNS) + "\n")
            raise InputError(f"{error} {out} has only the column names.") from None
    result = replace(result, **predicting.rule)
    if out:
        (text,) = result.event_files().values()
        write_events_file(out, text)
    _give(result, data, predicting, output)


def _check_outputs(predicting: Predicting, data: str, *inputs: Path) -> None:
    protect_inputs([predicting.events], [data], *inputs)
    disk.check_documents([predicting.events])
    check_events_dir(predicting.events_dir, [data])
    check_annotations_dir(predicting.annotations, [data])


def _read(data: str, model: "Model", predicting: Predicting, reading: Reading) -> "Dataset":
    from ..api.data_arguments import data_to_label
    from ..data.recording_info import RecordingInfo
    from ..events.annotation_files import annotation_paths

    dataset = data_to_label(data, model, {"task": predicting.task, **reading.options})
    recordings = list(map(RecordingInfo.of, dataset.uncut))
    if predicting.events_dir:
        check_event_files([predicting.events_dir], recordings)
    if predicting.annotations:
        disk.check_folder(predicting.annotations, annotation_paths(recordings))
    return dataset


def _give(result: "PredictionResult", data: str, predicting: Predicting, output: Output) -> None:
    from ..data.account import summary
    from ..prediction.predict import DISCLAIMER
    from ..reporting import event_tables, tables

    if predicting.events:
        disk.write_document(predicting.events, result.events_tsv())
    if predicting.events_dir:
        write_events(predicting.events_dir, result.event_files(), [data])
    if predicting.annotations:
        write_events(predicting.annotations, result.annotation_files(), [data])
    output.give(
        result.to_dict(),
        result.summary,
        f"The minimum event duration is {result.least_seconds:g} s." if result.timelines else "",
        tables.predictions(result),
        result.events,
        event_tables.by_patient(result.report, samples=False) if result.report else [],
        summary(result.account),
        DISCLAIMER,
    )
