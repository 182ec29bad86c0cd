"""Commands that train a model and apply it."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from ..base import disk
from .flags import (
    Data,
    EventsDir,
    MethodName,
    Output,
    Reading,
    Running,
    Testing,
    with_shared_flags,
)
from .outputs import check_event_files, check_events_dir, protect_inputs, write_events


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
        f"Saved {title_of_form(chosen)} to {out}. When evaluated, it scored {model.held_out}.",
        f"The minimum event duration is {model.rule.least_seconds:g} s." if model.rule else "",
    )


@with_shared_flags
def predict(
    model: Annotated[Path, typer.Argument(help="A file written by `train`.")],
    data: Data,
    reading: Reading,
    running: Running,
    output: Output,
    task: Annotated[
        str | None, typer.Option(help="Predict only these classes or channels.")
    ] = None,
    threshold: Annotated[
        float | None,
        typer.Option(help="The probability threshold for an event; the model's by default."),
    ] = None,
    min_duration: Annotated[
        float | None,
        typer.Option(help="The minimum event duration in seconds; the model's by default."),
    ] = None,
    events: Annotated[
        Path | None, typer.Option(help="Write the events as a BIDS events.tsv.")
    ] = None,
    events_dir: EventsDir = None,
    as_seizures: Annotated[
        bool,
        typer.Option(
            "--as-seizures", help="Treat the positive class as seizures, whatever its name."
        ),
    ] = False,
    score_shared_subjects: Annotated[
        bool,
        typer.Option(
            "--score-shared-subjects",
            help="Also score the patients who are in the model's training data.",
        ),
    ] = False,
) -> None:
    """Classify new recordings, and detect events in long ones. For research only."""
    from ..api import analysis, arguments
    from ..data.account import summary
    from ..data.recording_info import RecordingInfo
    from ..prediction import predict as prediction
    from ..reporting import event_tables, tables

    protect_inputs([events], [data], model, *running.plugin or ())
    disk.check_documents([events])
    check_events_dir(events_dir, [data])
    rule = {
        "threshold": threshold,
        "least_seconds": min_duration,
        "is_seizure": as_seizures or None,
    }
    with running.started():
        loaded = analysis.load_model(model)
        dataset = arguments.data_to_label(data, loaded, {"task": task, **reading.options})
        if events_dir:
            check_event_files([events_dir], list(map(RecordingInfo.of, dataset.uncut)))
        result = prediction.predict(loaded, dataset, score_shared_subjects=score_shared_subjects)
    result = replace(result, **{name: v for name, v in rule.items() if v is not None})  # type: ignore[arg-type]
    if events:
        disk.write_document(events, result.events_tsv())
    if events_dir:
        write_events(events_dir, result.event_files(), [data])
    output.give(
        result.to_dict(),
        result.summary,
        f"The minimum event duration is {result.least_seconds:g} s." if result.timelines else "",
        tables.predictions(result),
        result.events,
        event_tables.by_patient(result.report, samples=False) if result.report else [],
        summary(result.account),
        prediction.DISCLAIMER,
    )
