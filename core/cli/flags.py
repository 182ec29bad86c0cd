"""The flags that several commands share, declared once."""

import contextlib
import functools
import inspect
import json
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..base.errors import InputError, as_flag

if TYPE_CHECKING:
    from ..data.dataset import Dataset


def _flag(text: str, panel: str, *names: str, **options: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel, show_default=False, **options)


Data = Annotated[
    str, typer.Argument(help="A dataset's name, or the path of a file, folder or zip.")
]
MethodName = Annotated[str, typer.Option("--method", help="A preset, or a method's JSON file.")]
_EVENTS_DIR = "Write a SzCORE events file for each recording into this folder."
EventsDir = Annotated[Path | None, typer.Option(help=_EVENTS_DIR)]
Mine = Annotated[
    str | None,
    typer.Option(help="Test only this method against each of the others (planned contrasts)."),
]
_WRITE, _TALK, _EVENTS = "Writing results", "Making slides", "Events"
RealNames = Annotated[
    bool,
    _flag(
        "Keep the names of patients and recordings, and their dates, in the output files.",
        _WRITE,
        "--real-names",
    ),
]
_READ, _TEST, _SECOND, _WORK = (
    "Reading files",
    "Evaluation",
    "Testing on a second dataset",
    "Running",
)


@dataclass(frozen=True)
class Reading:
    fs: Annotated[
        float | None, _flag("The sampling rate in Hz, if the files do not give it.", _READ)
    ] = None
    resample: Annotated[float | None, _flag("Resample every file to this rate in Hz.", _READ)] = (
        None
    )
    channels: Annotated[str | None, _flag("The channels to use, separated by commas.", _READ)] = (
        None
    )
    layout: Annotated[
        str | None,
        _flag(
            "How a table is laid out: columns, channel-rows, rows, stream, features or "
            "channel-files.",
            _READ,
        ),
    ] = None
    decimal: Annotated[str | None, _flag("The decimal mark: a point or a comma.", _READ)] = None
    label_column: Annotated[str | None, _flag("The label column's name or number.", _READ)] = None
    labels_from: Annotated[
        str | None,
        _flag("Where the labels are: manifest, column, annotations, folder or prefix.", _READ),
    ] = None
    variable: Annotated[str | None, _flag("The variable or sheet to read.", _READ)] = None
    unit: Annotated[
        str | None, _flag("The unit (V, mV, uV or nV), if the files do not give it.", _READ)
    ] = None
    window: Annotated[
        float | None, _flag("Cut recordings into windows of this length in seconds.", _READ)
    ] = None
    role: Annotated[
        list[str] | None,
        _flag(
            "Change how a file, column, channel or event type is read, as NAME=ROLE. "
            "`info` lists the current roles.",
            _READ,
        ),
    ] = None
    positive: Annotated[str | None, _flag("The positive class.", _READ)] = None
    part: Annotated[
        str | None, _flag("Use only this part of a predefined split, such as train.", _READ)
    ] = None
    seizure_length: Annotated[
        float | None, _flag("The duration in seconds of a seizure whose end is not marked.", _READ)
    ] = None
    reviewed: Annotated[
        bool, _flag("Treat files with no annotated seizure as seizure-free.", _READ, "--reviewed")
    ] = False
    credit: Annotated[
        str | None, _flag("Who made your data and on what terms, for reports and slides.", _READ)
    ] = None

    @property
    def options(self) -> dict[str, Any]:
        given = {
            n: value for n, value in vars(self).items() if value is not None and value is not False
        }
        if self.channels:
            given["channels"] = [name.strip() for name in self.channels.split(",")]
        if given.pop("role", None):
            from ..data.readers.options import parse_roles

            given["roles"] = parse_roles(self.role or ())
        return given


@dataclass(frozen=True)
class Splitting:
    group: Annotated[
        str | None,
        _flag(
            "What is kept together in one fold: none, source (a file), linked (correlated "
            "recordings) or subject.",
            _TEST,
        ),
    ] = None
    split: Annotated[
        str | None,
        _flag(
            "Replace cross-validation. 'given' uses the data's predefined train and test parts. "
            "Within each patient, 'seizure' leaves one seizure out, and 'past' trains only on "
            "earlier seizures.",
            _TEST,
        ),
    ] = None
    folds: Annotated[int | None, _flag("The number of folds; 10 by default.", _TEST)] = None
    repeats: Annotated[
        int | None, _flag("The number of times to repeat the cross-validation.", _TEST)
    ] = None
    seed: Annotated[int, _flag("The random seed; 0 by default.", _TEST)] = 0

    @property
    def changes(self) -> dict[str, Any]:
        """The protocol's fields that these flags change."""
        given = {name: value for name, value in vars(self).items() if value is not None}
        if split := given.pop("split", None):
            from ..evaluation.protocol import checked_split

            given["splitter"] = checked_split(split)
        return {name: value for name, value in given.items() if name not in ("task", "subject")}


@dataclass(frozen=True)
class Testing(Splitting):
    task: Annotated[
        str | None,
        _flag("The classes to compare, such as O:S or Z+O:N+F:S. The last is positive.", _TEST),
    ] = None
    subject: Annotated[str | None, _flag("Train and test within this subject only.", _TEST)] = None

    def load(self, data: str, reading: Reading) -> "Dataset":
        from ..api.analysis import load

        return load(data, self.task, subject=self.subject, **reading.options)

    def load_several(self, data: Sequence[str], reading: Reading) -> list["Dataset"]:
        """The flags apply to every dataset that does not give its own, as "bonn@O:S" does."""
        from ..api.analysis import load
        from ..experiments.entries import parse_several

        if len(data) == 1:
            return [self.load(data[0], reading)]
        chosen: dict[str, Any] = {"task": self.task, "subject": self.subject}
        entries = parse_several(data, reading.options)
        return [load(str(entry.source), **chosen | entry.options) for entry in entries]


@dataclass(frozen=True)
class SecondSet:
    test: Annotated[
        str | None, _flag("Train on all of DATA, and test on this dataset.", _SECOND)
    ] = None
    test_task: Annotated[
        str | None, _flag("The test set's classes, matching those of --task.", _SECOND)
    ] = None
    test_fs: Annotated[
        float | None,
        _flag("The test set's sampling rate in Hz, if its files do not give it.", _SECOND),
    ] = None
    test_read: Annotated[
        list[str] | None, _flag("A reading option for the test set, such as layout=rows.", _SECOND)
    ] = None

    def load(self, task: str | None, reading: Reading) -> "Dataset | None":
        from ..api.analysis import load
        from ..data.tasks import apply_task
        from ..data.transfer import matching_task

        if self.test is None:
            if self != SecondSet():
                raise InputError("A flag describes a test set, but none is named. Add --test DATA.")
            return None
        options = self.options(reading)
        try:
            dataset = load(self.test, **options)
        except InputError as error:
            raise InputError(f"The test set: {error.notice.worded(_as_test_flag)}") from None
        return apply_task(dataset, self.test_task or matching_task(dataset, task))

    def options(self, reading: Reading) -> dict[str, Any]:
        """Of the reading flags for DATA, only --window also applies to the test set."""
        from ..data.catalog import CATALOG

        given: dict[str, Any] = {"fs": self.test_fs}
        if self.test not in CATALOG or CATALOG[self.test].continuous:
            given["window"] = reading.window
        for setting in self.test_read or ():
            name, _, value = setting.partition("=")
            if (name := name.replace("-", "_")) not in vars(reading) or not value:
                names = ", ".join(vars(reading))
                raise InputError(
                    f"--test-read is {setting!r}. Give NAME=VALUE, with one of {names}."
                )
            given[name] = [*given.get(name, ()), value] if name == "role" else value
        return Reading(**given).options


def _as_test_flag(option: str, value: str) -> str:
    return as_flag("test_fs", value) if option == "fs" else f"--test-read {option}={value or '…'}"


@dataclass(frozen=True)
class Writing:
    report: Annotated[Path | None, _flag("Write an HTML report.", _WRITE)] = None
    study: Annotated[Path | None, _flag("Write a study file for the dashboard.", _WRITE)] = None
    script: Annotated[
        Path | None, _flag("Write a Python script that reproduces the results.", _WRITE)
    ] = None
    figures: Annotated[
        Path | None, _flag("Write every figure into this folder, as PDF, SVG and PNG.", _WRITE)
    ] = None
    write_up: Annotated[
        Path | None,
        _flag("Write LaTeX tables, methods, BibTeX and figures into this folder.", _WRITE),
    ] = None
    real_names: RealNames = False


@dataclass(frozen=True)
class Talk:
    slides: Annotated[
        Path | None, _flag("Write a talk for non-specialists, as a .pptx file.", _TALK)
    ] = None
    title: Annotated[str | None, _flag("The title of the talk.", _TALK)] = None
    presenter: Annotated[str | None, _flag("The presenter's name and affiliation.", _TALK)] = None
    prevalence: Annotated[
        float | None, _flag("The proportion of recordings, or nights, that are positive.", _TALK)
    ] = None
    include_signals: Annotated[
        bool, _flag("Show some of your own EEG on the slides.", _TALK, "--include-signals")
    ] = False


@dataclass(frozen=True)
class Predicting:
    task: Annotated[str | None, _flag("Predict only these classes or channels.", _READ)] = None
    threshold: Annotated[
        float | None,
        _flag("The probability threshold for an event; the model's by default.", _EVENTS),
    ] = None
    min_duration: Annotated[
        float | None,
        _flag("The minimum event duration in seconds; the model's by default.", _EVENTS),
    ] = None
    events: Annotated[
        Path | None, _flag("Write the events of all recordings as one BIDS events.tsv.", _EVENTS)
    ] = None
    events_dir: Annotated[Path | None, _flag(_EVENTS_DIR, _EVENTS)] = None
    annotations: Annotated[
        Path | None,
        _flag("Write one EDF+ file of annotations for each recording, in this folder.", _EVENTS),
    ] = None
    as_seizures: Annotated[
        bool,
        _flag("Treat the positive class as seizures, whatever its name.", _EVENTS, "--as-seizures"),
    ] = False
    score_shared_subjects: Annotated[
        bool,
        _flag(
            "Also score the patients who are in the model's training data.",
            _EVENTS,
            "--score-shared-subjects",
        ),
    ] = False

    @property
    def rule(self) -> dict[str, Any]:
        """The fields of a prediction's result that these flags change."""
        given = {
            "threshold": self.threshold,
            "least_seconds": self.min_duration,
            "is_seizure": self.as_seizures or None,
        }
        return {name: value for name, value in given.items() if value is not None}


@dataclass(frozen=True)
class Running:
    jobs: Annotated[
        int | None,
        _flag("The number of worker processes. By default, long jobs use all cores.", _WORK),
    ] = None
    scheduler: Annotated[str | None, _flag("A Dask scheduler, as tcp://HOST:PORT.", _WORK)] = None
    plugin: Annotated[
        list[Path] | None, _flag("A Python file that adds parts or methods.", _WORK)
    ] = None

    def load_plugins(self) -> None:
        for path in self.plugin or ():
            from ..api.extending import load_plugin

            load_plugin(path)

    @contextlib.contextmanager
    def started(self) -> Iterator[None]:
        """Run on these workers, with a progress bar, and with plugins printing to stderr."""
        from ..runtime.parallel import workers
        from .printing import progress_bar

        self.load_plugins()
        with (
            contextlib.redirect_stdout(sys.stderr),
            workers(self.jobs, self.scheduler),
            progress_bar(),
        ):
            yield


@dataclass(frozen=True)
class Output:
    as_json: Annotated[bool, _flag("Print one JSON object, and nothing else.", _WORK, "--json")] = (
        False
    )

    def give(
        self, content: dict[str, Any], *in_words: Any, warnings: Sequence[str] | None = None
    ) -> None:
        """Print `content` as JSON, or else the sentences and tables, followed by the warnings.

        `warnings` replaces those of `content` in the text, where methods go by their titles.
        """
        from .printing import show

        if self.as_json:
            print(json.dumps(content, indent=2, allow_nan=False))
        else:
            show(in_words, content.get("warnings", ()) if warnings is None else warnings)


_GROUPS = (Reading, Splitting, Testing, SecondSet, Writing, Talk, Predicting, Running, Output)


def with_shared_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Expand each parameter that is one of the flag groups above into that group's flags."""
    declared = inspect.signature(command).parameters.values()
    groups = {p.name: p.annotation for p in declared if p.annotation in _GROUPS}

    @functools.wraps(command)
    def spread(**given: Any) -> None:
        built = {
            name: group(**{field.name: given.pop(field.name) for field in fields(group)})
            for name, group in groups.items()
        }
        command(**given, **built)

    parameters = [p for p in declared if p.name not in groups]
    parameters += [
        p for group in groups.values() for p in inspect.signature(group).parameters.values()
    ]
    keywords = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in parameters]
    vars(spread)["__signature__"] = inspect.Signature(keywords)
    spread.__annotations__ = {p.name: p.annotation for p in keywords}
    return spread
