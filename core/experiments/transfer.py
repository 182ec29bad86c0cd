"""One method trained on each dataset and tested on each of the others."""

import functools
import itertools
import re
from dataclasses import dataclass
from typing import Any

from ..base.errors import Failure, InputError, Level, Notice
from ..base.frames import Frame, stacked
from ..base.text import percent, plural
from ..data.catalog import CATALOG
from ..data.class_names import is_seizure
from ..data.dataset import Dataset
from ..data.leakage import NothingToTestError
from ..data.matching import in_training_order
from ..data.transfer import join
from ..evaluation.evaluate import evaluate
from ..evaluation.protocol import Protocol
from ..evaluation.result import Result
from ..method import Method
from ..papers.presets import resolve_preset
from ..runtime import progress
from .cells import Cell
from .entries import Entry, Loaded
from .experiment import Call, Experiment, caveats_of
from .sharing import same_origin

# The kinds of notice that count test recordings which also occur in the training data.
LEFT_OUT_KINDS = ("overlap", "linked-across", "shared-subjects")
# The kinds that say how two datasets were matched. They apply in both directions.
_MATCHING = ("matched-classes", "channels", "resampled")
UNRELATED_LABELS = "unrelated-labels"
_FOCUS = re.compile(r"focal|focus|epileptogenic", re.IGNORECASE)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TransferMatrix(Experiment):
    """One method's score for each pair of training and test set. The diagonal is cross-validated.

    Attributes:
        method: The method that was trained.
        entries: The datasets, each with a `name` and a `title`.
        outcomes: Row by row, each result, or the reason that there is none.
        protocol: How the diagonal was tested.
        metric: The name of the metric that every score is in.
    """

    kind, place = "transfer", 2

    method: Method
    entries: tuple[Entry, ...]
    outcomes: tuple[Result | Failure, ...]
    protocol: Protocol

    def __repr__(self) -> str:
        tasks = plural(len(self.entries), "task")
        return f"TransferMatrix({self.method.name} across {tasks}, by {self.metric_name})"

    @property
    def placed(self) -> list[tuple[Entry, Result | Failure]]:
        """Each dataset with its outcome on the diagonal."""
        return list(zip(self.entries, self.outcomes[:: len(self.entries) + 1], strict=True))

    @property
    def call(self) -> Call:
        """The API call that runs it again."""
        return Call("transfer", self.entries, self.method, self.protocol, {"metric": self.metric})

    @property
    def pairs(self) -> list[tuple[Entry, Entry, Cell]]:
        """Each training set, test set and cell, row by row."""
        pairs = itertools.product(self.entries, repeat=2)
        return [(a, b, self.cells[a.name, b.name]) for a, b in pairs]

    @functools.cached_property
    def cells(self) -> dict[tuple[str, str], Cell]:
        """By (training name, test name), a `score` and `interval`, or a `reason` for none."""
        names = [(a.name, b.name) for a in self.entries for b in self.entries]
        return {pair: Cell.of(o, self.metric) for pair, o in zip(names, self.outcomes, strict=True)}

    @property
    def transferable(self) -> list[Entry]:
        """The datasets that are part of at least one scored pair off the diagonal."""
        pairs = [(a, b) for a, b, cell in self.pairs if a != b and cell.score is not None]
        return [entry for entry in self.entries if any(entry in pair for pair in pairs)]

    @property
    def conclusion(self) -> str:
        """How the method scores within tasks and across them."""
        scored = [(a == b, cell) for a, b, cell in self.pairs if cell.score is not None]
        within = [cell for is_within, cell in scored if is_within]
        across = [
            cell for is_within, cell in scored if not (is_within or includes_training_data(cell))
        ]
        n_tasks, metric = len(self.entries), self.metric_name
        n_pairs = n_tasks * (n_tasks - 1)
        first = f"{self.method.name} has no score within any task"
        if within:
            tasks = "a task" if len(within) == n_tasks else f"{len(within)} of the {n_tasks} tasks"
            first = f"{self.method.name} scores {_span(within)} {metric} within {tasks}"
        if not across:
            return f"{first}. It has no score across tasks on data that it was not trained on."
        second = f"{_span(across)} when trained on another"
        if not within:
            second = f"scores {_span(across)} {metric} when trained on another"
        if len(across) < n_pairs:
            second += f", for the {len(across)} of {n_pairs} pairs that could be scored"
        return f"{first}, and {second}."

    @property
    def warnings(self) -> list[Notice]:
        """Why cells have no score, how each pair was matched, and the caveats on each score."""
        within = {a: cell for a, b, cell in self.pairs if a == b}
        notices = []
        for entry, cell in within.items():
            if cell.result:
                caveats = caveats_of([cell.result], self.metric)
                notices += [notice.prefixed(f"{entry.title}: ") for notice in caveats]
            if cell.reason:
                notices.append(_no_score(f"Within {entry.title}", cell.reason, "warning"))
        for a, b in itertools.combinations(self.entries, 2):
            cells = self.cells[a.name, b.name], self.cells[b.name, a.name]
            pair, reported = f"{a.title} and {b.title}", {within[a].reason, within[b].reason}
            reasons = dict.fromkeys(
                c.reason for c in cells if c.reason and c.reason not in reported
            )
            notices += [
                _no_score(f"Between {pair}", reason, "note")
                for reason in reasons
                if reason.kind != UNRELATED_LABELS
            ]
            first = next((cell.result.warnings for cell in cells if cell.result), ())
            matching = [notice for notice in first if notice.kind in _MATCHING]
            titles = _given_titles({a: within[a], b: within[b]})
            notices += [
                _retitled(notice, titles).prefixed(f"Transfer between {pair}: ")
                for notice in matching
            ]
            diagonal = filter(None, (within[a].result, within[b].result))
            stated = [*matching, *(n for result in diagonal for n in result.shared_warnings)]
            for (training, test), cell in zip(((a, b), (b, a)), cells, strict=True):
                opening = f"Transfer from {training.title} to {test.title}: "
                notices += [
                    _retitled(notice, titles).prefixed(opening)
                    for notice in _across(cell, self.metric)
                    if not any(map(notice.endswith, stated))
                ]
        return notices + self._unrelated_notes()

    def _unrelated_notes(self) -> list[Notice]:
        """One note for all the pairs that were not run because their labels are unrelated."""
        pairs = [
            f"{a.title} and {b.title}"
            for a, b in itertools.combinations(self.entries, 2)
            if (reason := self.cells[a.name, b.name].reason) and reason.kind == UNRELATED_LABELS
        ]
        words = f"Transfer was not tested between tasks with unrelated labels: {'; '.join(pairs)}."
        return [Notice(words, kind=UNRELATED_LABELS)] if pairs else []

    def to_frame(self) -> Frame:
        """The rows of `Result.to_frame` for each test `dataset`, with what it was `trained_on`."""
        return stacked(
            cell.result.to_frame().assign(dataset=test.name, trained_on=training.name)
            for training, test, cell in self.pairs
            if cell.result
        )

    def to_dict(self) -> dict[str, Any]:
        """As plain JSON values, with the keys of the `transfer` command."""
        return {
            "method": self.method.name,
            "metric": self.metric,
            "results": [
                {"training": a.name, "test": b.name, **cell.to_dict(), "overlap": overlaps(cell)}
                for a, b, cell in self.pairs
            ],
            "summary": self.summary,
            "warnings": self.warnings,
        }


def overlaps(cell: Cell) -> int:
    """How many of the cell's test recordings, or their patients, are in the training data."""
    if cell.reason and cell.reason.kind == NothingToTestError.kind:
        return len(cell.reason.about)
    test = cell.result and cell.result.info.test
    return len(test.overlap) if test else 0


def includes_training_data(cell: Cell) -> bool:
    """Whether the score includes such recordings, as it can in a study file of version 2 or 3."""
    notices = cell.result.warnings if cell.result else ()
    return any((notice.kind, notice.level) == ("overlap", "warning") for notice in notices)


def are_unrelated(first: Dataset, second: Dataset) -> bool:
    """Whether the two tasks are known to ask different questions, such as seizure and focal."""
    targets = _target(first), _target(second)
    return all(targets) and targets[0] != targets[1]


def run_transfer(loaded: Loaded, method: Method, protocol: Protocol, metric: str) -> TransferMatrix:
    """Train on each dataset and test on each other one, except where their labels are unrelated."""
    if len(loaded) < 2:
        raise InputError("A transfer needs two datasets or tasks. Name another.")
    pairs = list(itertools.product(loaded, repeat=2))
    outcomes = tuple(
        _outcome(loaded, training, test, method, protocol)
        for training, test in progress.track(pairs, "Testing across datasets")
    )
    matrix = TransferMatrix(
        method=method, entries=tuple(loaded), outcomes=outcomes, protocol=protocol, metric=metric
    )
    if all(cell.reason for cell in matrix.cells.values()):
        raise InputError(matrix.warnings[0])
    return matrix


def pair_data(loaded: Loaded, ours: Entry, theirs: Entry, protocol: Protocol) -> Dataset | Failure:
    """The data of the cell that trains on `ours` and tests on `theirs`."""
    training, test = loaded[ours], loaded[theirs]
    if isinstance(training, Failure):
        return training
    if isinstance(test, Failure):
        return test
    if are_unrelated(training, test):
        words = f"One task is about {_target(training)}, and the other about {_target(test)}."
        return Failure(Notice(words, kind=UNRELATED_LABELS))
    if ours == theirs:
        return training
    try:
        is_same = same_origin(ours, training, theirs, test)
        return join(training, _matched(test, training), is_same, protocol.group)
    except InputError as error:
        return Failure(error.notice)


def _outcome(
    loaded: Loaded, ours: Entry, theirs: Entry, method: Method, protocol: Protocol
) -> Result | Failure:
    if isinstance(data := pair_data(loaded, ours, theirs, protocol), Failure):
        return data
    try:
        return evaluate(data, resolve_preset(method, data.continuous), protocol)
    except InputError as error:
        return Failure(error.notice)


def _target(dataset: Dataset) -> str:
    """What the task's classes distinguish; empty if their names do not say."""
    labels = (label for name in dataset.classes for label in name.split("+"))
    if any(map(is_seizure, labels)):
        return "seizures"
    if any(map(_FOCUS.search, dataset.class_titles)):
        return "the epileptogenic zone"
    return "other states of the EEG" if dataset.meanings.keys() >= set(dataset.classes) else ""


def _matched(test: Dataset, training: Dataset) -> Dataset:
    """Match classes by name and meaning, since each task lists them in an order of its own."""
    if len(test.classes) != len(training.classes):
        few, many = sorted((len(training.classes), len(test.classes)))
        raise InputError(f"{plural(few, 'class')} cannot be matched with {many}.")
    return in_training_order(test, training, by_meaning=True)


def _given_titles(diagonal: dict[Entry, Cell]) -> dict[str, str]:
    """By dataset name, the titles that the user gave. A name that both datasets have is omitted."""
    names = {entry: cell.result.info.name for entry, cell in diagonal.items() if cell.result}
    return {
        name: entry.title
        for entry, name in names.items()
        if len(set(names.values())) == len(names)
        and name not in CATALOG
        and not entry.title.startswith(name)
    }


def _retitled(notice: Notice, titles: dict[str, str]) -> Notice:
    """Notices on joining two datasets name each once, and are written without knowing its title."""
    if not titles or notice.kind not in (*_MATCHING, "threshold-shift"):
        return notice
    unused = dict(titles)
    # These are the places where such a notice names a dataset, so a name may be an ordinary word.
    names = "|".join(map(re.escape, titles))
    pattern = rf"(^|^In | of | transfers to )({names})(?=[,.]| has | was | is used)"
    statement = re.sub(pattern, lambda m: m[1] + unused.pop(m[2], m[2]), notice.statement)
    return notice.update(statement=statement)


def _no_score(where: str, reason: Notice, level: Level) -> Notice:
    return reason.prefixed(f"{where}, there is no score. ").update(kind="no-score", level=level)


def _across(cell: Cell, metric: str) -> list[Notice]:
    """The caveats on a test across tasks, without those that the diagonal already has."""
    if not cell.result:
        return []
    notes = [n for n in cell.result.shared_warnings if n.level == "note"]
    # A matrix is of one method, so its notices need not name it.
    prefix = f"{cell.result.name}: "
    return [
        notice.update(statement=notice.statement.removeprefix(prefix))
        for notice in caveats_of([cell.result], metric)
        if notice.kind in LEFT_OUT_KINDS
        or (notice not in notes and notice.kind != "developed-here")
    ]


def _span(cells: list[Cell]) -> str:
    scores = sorted(cell.score or 0 for cell in cells)
    ends = dict.fromkeys(map(percent, scores[:1] + scores[-1:]))
    return " to ".join(ends)
