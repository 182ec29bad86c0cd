"""Commands that download, describe and export data, and run the surrogate tests."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from ..base.disk import write_file
from ..base.table_text import to_csv
from ..base.text import listing, plural
from .flags import Data, MethodName, Output, Reading, Running, Testing, with_shared_flags
from .outputs import protect_inputs

Out = Annotated[Path, typer.Option(help="The CSV file to write.")]
_READING_THE_RATES = (
    "The randomness test is counted per channel. Under the null hypothesis, about 5% of tests or "
    "fewer reject."
)


@with_shared_flags
def fetch(
    name: Annotated[str, typer.Argument(help="A public dataset's name.")],
    output: Output,
    subject: Annotated[
        list[str] | None,
        typer.Option(
            "--subject",
            "--patient",
            help="A patient to download, or all. Repeat it for more. Without it, they are listed.",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Download a public dataset into the data folder, or list its patients and their sizes."""
    from ..data.catalog import CATALOG
    from ..data.datasets import download

    if name in download.BY_PATIENT and not subject:
        _list_patients(name, output)
        return
    subjects = [one.strip() for given in subject or () for one in given.split(",")]
    with Running().started():
        batches = download.batches_of(name, subjects)
    entry, files = CATALOG[name], [file for batch in batches for file in batch]
    size, to_come = download.total_size(files), download.remaining_bytes(name, files)
    if not to_come:
        rest = ", already downloaded"
    elif to_come < size:
        rest = f", with {download.size_in_words(to_come)} left to download"
    else:
        rest = ""
    words = f"{entry.title}, {download.size_in_words(size)}{rest}. {entry.citation} {entry.terms}"
    print(words, file=sys.stderr)
    with Running().started():
        folder = download.fetch_batches(name, batches)
    content = {"dataset": name, "folder": str(folder), "terms": entry.terms, "bytes": size}
    output.give(content, f"{name} is in {folder}.")


def _list_patients(name: str, output: Output) -> None:
    from ..data.catalog import CATALOG
    from ..data.datasets import download
    from ..runtime.folders import data_folder

    with Running().started():
        patients = download.list_patients(name)
    entry, size = CATALOG[name], sum(map(download.total_size, patients.values()))
    listed: list[dict[str, Any]] = [
        {
            "subject": patient,
            "recordings": sum(file.name.endswith(".edf") for file in files),
            "bytes": download.total_size(files),
            "bytes_to_come": download.remaining_bytes(name, files),
            "downloaded": not download.absent(name, files),
        }
        for patient, files in patients.items()
    ]
    folder = str(data_folder() / name)
    output.give(
        {
            "dataset": name,
            "folder": folder,
            "terms": entry.terms,
            "bytes": size,
            "subjects": listed,
        },
        f"{entry.title}: {plural(len(listed), 'patient')}, {download.size_in_words(size)}. "
        f"{entry.citation} {entry.terms}",
        [
            {
                "Patient": patient_row["subject"],
                "Recordings": patient_row["recordings"],
                "Size": download.size_in_words(patient_row["bytes"]),
                "Left to download": "nothing"
                if patient_row["downloaded"]
                else download.size_in_words(patient_row["bytes_to_come"]),
            }
            for patient_row in listed
        ],
        f"No EEG was downloaded. Add --subject {next(iter(patients))}, or --subject all.",
    )


@with_shared_flags
def info(data: Data, reading: Reading, testing: Testing, running: Running, output: Output) -> None:
    """Describe a dataset, how each file and column was read, and any problems with it."""
    from ..data.account import summary
    from ..data.checks import dataset_warnings
    from ..data.groups import GROUP_WORDS, grouping

    with running.started():
        dataset = testing.load(data, reading)
        groups = grouping(dataset, testing.group or "auto")
        warnings = dataset_warnings(dataset, groups)
    channels = list(dict.fromkeys(name for r in dataset.recordings for name in r.channels))
    if dataset.columns:
        contents = f"It is a table of {plural(len(dataset.columns), 'precomputed feature')}."
    else:
        contents = f"The sampling rate is {dataset.fs:g} Hz. Channels: {listing(channels, 8)}."
    output.give(
        {
            "dataset": dataset.name,
            "simulated": dataset.simulated,
            "n_recordings": len(dataset),
            "n_groups": groups.n_groups,
            "group": groups.kind,
            "classes": dataset.counts,
            "fs": None if dataset.columns else dataset.fs,
            "channels": [] if dataset.columns else channels,
            "subjects": dataset.subjects,
            "parts": dataset.parts,
            "positive": dataset.classes[-1],
            "roles": list(map(vars, dataset.account)),
            "digest": dataset.digest,
            "credit": dataset.credit,
            "warnings": warnings,
        },
        f"{dataset.title}: {plural(len(dataset), dataset.noun)} in "
        f"{plural(groups.n_groups, 'group')}, "
        f"grouped by {GROUP_WORDS[groups.kind]}.",
        f"{contents} Its digest is {dataset.digest}.",
        f"Credit: {dataset.credit}" if dataset.credit else "",
        [
            {"Class": c, f"{dataset.noun.capitalize()}s": n}
            for c, n in zip(dataset.class_titles, dataset.counts.values(), strict=True)
        ],
        f"The positive class is {dataset.classes[-1]}." if len(dataset.classes) > 1 else "",
        summary(dataset.account),
        "Change a role with --role NAME=ROLE." if dataset.account else "",
    )


@with_shared_flags
def features(
    data: Data,
    out: Out,
    reading: Reading,
    testing: Testing,
    running: Running,
    output: Output,
    method: MethodName = "recommended",
) -> None:
    """Write a method's feature table."""
    from ..features.table import build_table
    from ..papers.presets import find_method, resolve_preset

    protect_inputs([out], [data], method, *running.plugin or ())
    with running.started():
        chosen, dataset = find_method(method), testing.load(data, reading)
        chosen = resolve_preset(chosen, dataset.continuous)
        table = build_table(dataset, chosen)
    write_file(out, table.to_csv(dataset, chosen))
    rows, columns = table.values.shape
    output.give(
        {"out": str(out), "n_rows": rows, "columns": table.columns, "warnings": table.warnings},
        f"Wrote {rows:,} rows of {columns:,} features of {dataset.title} to {out}.",
    )


@with_shared_flags
def folds(
    data: Data, out: Out, reading: Reading, testing: Testing, running: Running, output: Output
) -> None:
    """Write the cross-validation folds, so that another program can be scored on them."""
    from ..evaluation.outside import fold_rows
    from ..evaluation.protocol import HELD_OUT

    protect_inputs([out], [data], *running.plugin or ())
    with running.started():
        rows = fold_rows(testing.load(data, reading), HELD_OUT.update(**testing.changes))
    write_file(out, to_csv(rows))
    output.give({"out": str(out), "n_rows": len(rows)}, f"Wrote {len(rows):,} rows to {out}.")


@with_shared_flags
def surrogates(
    data: Data,
    reading: Reading,
    testing: Testing,
    running: Running,
    output: Output,
    recording: Annotated[
        list[str] | None,
        typer.Option(help="Test only this recording. Repeat it for more.", show_default=False),
    ] = None,
    limit: Annotated[
        int | None,
        typer.Option(
            help="Test at most this many recordings per class, evenly spaced.", show_default=False
        ),
    ] = None,
) -> None:
    """Test recordings for stationarity, randomness and independence, against surrogates."""
    from ..evaluation.protocol import HELD_OUT
    from ..stats.surrogate_rates import rejections, select_recordings
    from ..stats.surrogate_tests import SOURCE

    protocol = HELD_OUT.update(**testing.changes)
    with running.started():
        dataset = select_recordings(testing.load(data, reading), recording or (), limit)
        outcome = rejections(dataset, protocol.seed, protocol.group)
    output.give(
        outcome.to_dict() | {"source": SOURCE},
        f"{dataset.title}: {plural(len(dataset), dataset.noun)} against surrogates, with seed "
        f"{protocol.seed}.",
        outcome.rows(),
        _READING_THE_RATES if outcome.rates else "",
        SOURCE,
    )
