"""The table that describes a study's datasets and credits their sources."""

from ..base.text import Shown, all_of, brief, fixed, plural
from ..evaluation.result import Result
from ..experiments.study.file import Study
from ..figures.experiments import entry_title
from .section import CaptionedTable, sentences
from .tables import class_sizes

# With more classes, only their number is given.
_MAX_LISTED_CLASSES = 5
_NO_CREDIT = "source not given"


def dataset_table(study: Study) -> CaptionedTable:
    """One row for each dataset and task. A column that is empty in every row is left out.

    The credits are numbered notes, since tasks often share one. The CSV has them in the rows.
    """
    described = [_row(entry_title(entry, result), result) for entry, result in study.tasks]
    headings = [heading for heading in described[0] if any(row[heading] for row in described)]
    full_rows = [{heading: row[heading] for heading in headings} for row in described]
    credits = dict.fromkeys(str(row["Source"]) for row in described if row["Source"])
    marks = {credit: f"S{number}" for number, credit in enumerate(credits, 1)}
    rows = [row | {"Source": marks.get(str(row.get("Source")))} for row in full_rows]
    has_gaps = any(cell is None for row in rows for cell in row.values())
    caption = sentences(
        "Sizes count the tested data, and the last class of each task is the positive one.",
        "A dash means that the value is not stated." if has_gaps else "",
        (f"{mark}: {credit.rstrip('.')}." for credit, mark in marks.items()),
    )
    return CaptionedTable("datasets", rows, caption, full_rows, title="Datasets and tasks.")


def _row(title: str, result: Result) -> dict[str, object]:
    info = result.info
    return {
        "Dataset and task": title,
        "Size and classes": _classes(result),
        "Subjects": result.n_subjects or None,
        "Channels": None if info.n_columns else info.n_channels or None,
        "Sampling rate (Hz)": Shown(info.fs, ".5g") if info.fs else None,
        "Duration (min)": fixed(info.seconds / 60, 1) if info.seconds else None,
        "Features": info.n_columns or None,
        "Source": _source(result),
    }


def _classes(result: Result) -> str:
    """Each class with its size, and for continuous EEG the number of seizures."""
    info = result.info
    sizes = class_sizes(result)
    unit = f"windows of {brief(round(info.window, 2))} s" if info.window else f"{info.noun}s"
    if len(sizes) > _MAX_LISTED_CLASSES:
        return f"{len(sizes)} classes; {sum(sizes):,} {unit}"
    counts = [f"{n:,} {c}" for c, n in zip(info.scored_class_titles, sizes, strict=True)]
    text = f"{sum(sizes):,} {unit}: {all_of(counts)}"
    if result.events:
        text += f", from {plural(result.events.total.annotated, 'seizure')}"
    return text


def _source(result: Result) -> str:
    info = result.info
    if info.test:
        test, training = info.test.credit or _NO_CREDIT, info.credit or _NO_CREDIT
        return f"Test data: {test.rstrip('.')}. Training data: {training.rstrip('.')}."
    return info.credit
