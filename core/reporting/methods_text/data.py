"""The Data subsection: each dataset with its credit, its tasks and its sample."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ...base.text import all_of, brief, duration, plural
from ...data.catalog import CATALOG, title_of_data
from ...data.catalog.declaration import Declaration
from ...data.info import DatasetInfo, SecondDataset
from ...data.readers.review import FROM_A_DETECTOR
from ...evaluation.result import Result
from ...experiments.entries import Entry
from ...experiments.study.file import Study
from ...experiments.transfer import LEFT_OUT_KINDS
from ..references import Cite, Words

Task = tuple[Entry, Result]

# With more classes than this, their sizes are left to the table of datasets.
_MAX_CLASSES_COUNTED = 5
_WINDOW_LABELS = (
    "A window of continuous EEG was labelled as seizure if it was at least half covered by a "
    "seizure, or held most of a seizure too brief for that. Windows with no signal or with an "
    "uncertain label were excluded, and the rest were labelled as background."
)


def paragraphs(study: Study) -> Iterator[Words]:
    """One paragraph for each dataset, and one on how continuous EEG was labelled."""
    tasks_by_dataset: dict[tuple[str, str], list[Task]] = defaultdict(list)
    for entry, result in study.tasks:
        info = result.info
        tasks_by_dataset[_dataset_title(entry, info), info.scored_name].append((entry, result))
    for place, ((title, _), tasks) in enumerate(tasks_by_dataset.items()):
        yield _dataset(study, title, tasks, "We also used" if place else "We used")
    if any(result.info.wholes for _, result in study.tasks):
        yield iter([_WINDOW_LABELS])


def is_locked(study: Study, entry: Entry, result: Result) -> bool:
    """Whether a final test set was removed from its data. Older studies say so in their setup."""
    is_chosen = study.setup.locked and result in study.comparison.results
    return result.info.locked or is_chosen or bool(entry.options.get("locked"))


def title_in(study: Study, data: DatasetInfo | SecondDataset) -> str:
    """What the Data subsection calls this dataset. One of the catalog keeps its own title."""
    for entry, result in study.tasks:
        if result.info.name == data.name and not _declaration(data):
            return _dataset_title(entry, result.info)
    return data.title


def _dataset_title(entry: Entry, info: DatasetInfo) -> str:
    """The dataset's title, unless the user gave the entry another."""
    title = title_of_data(info.name)
    if info.test or entry.title.startswith(title):
        return title
    return f"{entry.title} ({title})" if _declaration(info) else entry.title


def _declaration(data: DatasetInfo | SecondDataset) -> Declaration | None:
    """Its catalog entry. A user's folder may have the same name, but not the same credit."""
    declared = CATALOG.get(data.name)
    return declared if declared and declared.credit == data.credit else None


def _dataset(study: Study, title: str, tasks: Sequence[Task], opening: str) -> Words:
    info = tasks[0][1].info
    sources: list[DatasetInfo | SecondDataset] = [info]
    yield from (f"{opening} the {title} dataset", _citation(info))
    if info.test:
        sources.append(info.test)
        article = "another" if info.test.title == title else "the"
        yield f" for training and {article} {info.test.title} dataset"
        yield _citation(info.test)
        yield " for testing"
    yield "."
    for source in sources:
        if source.credit and not _declaration(source):
            subject = title_of_data(source.name) if info.test else "it"
            yield f" The credit for {subject} reads: “{source.credit.removesuffix('.')}.”"
    signals = [_signals(entry, result.info) for entry, result in tasks]
    are_alike = len(set(signals)) == 1
    if are_alike:
        yield signals[0]
    for place, ((entry, result), signal) in enumerate(zip(tasks, signals, strict=True)):
        subject = "The task" if len(tasks) == 1 else "Another task" if place else "One task"
        yield f" {subject} was to classify {result.info.classes_title}, {_sample(result)}."
        yield "" if are_alike else signal
        yield _seizures(result.info)
        yield from (f" {w.statement}" for w in result.warnings if w.kind in LEFT_OUT_KINDS)
        if is_locked(study, entry, result):
            yield " These numbers exclude a final test set, which was locked away."
    notices = (notice for _, result in tasks for notice in result.warnings)
    yield from dict.fromkeys(f" {n.statement}" for n in notices if n.kind == FROM_A_DETECTOR)
    declarations = filter(None, map(_declaration, sources))
    yield from dict.fromkeys(f" {declared.caveat}" for declared in declarations)


def _citation(data: DatasetInfo | SecondDataset) -> Cite:
    declared = _declaration(data)
    return Cite(declared.cites if declared else ())


def _signals(entry: Entry, info: DatasetInfo) -> str:
    """A sentence on the channels and sampling rate, as far as the study records them."""
    if info.n_columns:
        return f" It is a table of {plural(info.n_columns, 'precomputed feature')}."
    options, declared, facts = entry.options, _declaration(info), []
    if channels := options.get("channels"):
        names = [channels] if isinstance(channels, str) else list(channels)
        facts.append(f"were restricted to {all_of(names)}")
    elif info.n_channels == 1:
        facts.append("had one channel")
    elif info.n_channels:
        is_uniform = declared and not info.test
        facts.append(f"had {'' if is_uniform else 'up to '}{info.n_channels} channels")
    if rate := options.get("resample"):
        facts.append(f"were resampled to {brief(rate)} Hz")
    elif rate := info.fs or options.get("fs"):
        facts.append(f"were analysed at a sampling rate of {brief(rate)} Hz")
    return f" The recordings {all_of(facts)}." if facts else ""


def _sample(result: Result) -> str:
    """What was scored, and what else the data holds."""
    info, scored = result.info, result.by_recording
    n, test = round(len(scored) / scored.n_repeats), info.test
    words = "in " + plural(
        n, f"simulated {info.noun}" if info.simulated and not test else info.noun
    )
    if info.window:
        words += f" of {brief(round(info.window, 2))} s"
    counts = np.bincount(scored.y[scored.repeat == scored.repeat[0]], minlength=len(info.classes))
    if len(counts) <= _MAX_CLASSES_COUNTED and counts.sum() == n:
        sizes = [f"{count:,}" for count in counts]
        is_balanced = len(set(sizes)) == 1
        words += f" ({sizes[0]} per class)" if is_balanced else f" ({all_of(sizes)}, respectively)"
    if result.n_subjects:
        words += f" from {plural(result.n_subjects, 'subject')}"
    if test:
        words += f" for testing, with {test.first:,} others for training"
        return f"{words}, including simulated data" if info.simulated else words
    if n != len(info.recordings):
        words += f", which were tested out of {len(info.recordings):,} in all"
    return words


def _seizures(info: DatasetInfo) -> str:
    if not (wholes := info.scored_wholes):
        return ""
    seizures = plural(sum(len(whole.seizures or ()) for whole in wholes), "annotated seizure")
    seconds = sum(whole.duration for whole in wholes)
    return (
        f" The windows did not overlap, and came from {plural(len(wholes), 'continuous recording')}"
        f" ({duration(seconds)} in total) with {seizures}."
    )
