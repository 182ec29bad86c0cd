"""The functions that workers run. Nothing here imports Streamlit, which workers do not need."""

import functools
import hashlib
import inspect
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from core.base.errors import Failure, InputError, Notice
from core.data.checks import dataset_warnings
from core.data.combined import combine
from core.data.dataset import Dataset
from core.data.datasets import loading
from core.data.groups import Grouping, grouping
from core.data.links import Link, find_links
from core.data.tasks import apply_task, only_subject
from core.data.transfer import join
from core.evaluation.cost import estimated_fits
from core.evaluation.evaluate import Evaluator, evaluate
from core.evaluation.lock import without_locked
from core.evaluation.protocol import HELD_OUT, Protocol
from core.evaluation.result import Result
from core.experiments.comparing import each_outcome, for_significance_tests
from core.experiments.entries import Entry, distinct
from core.experiments.plan import Plan, each_stage
from core.experiments.study.file import Study
from core.method import Method
from core.papers.effort import SLOW
from core.papers.findings import Findings, each_findings
from core.papers.presets import REFERENCES, title_of
from core.papers.reproduction import NotRun, Reproduction, each_reproduction
from core.prediction.model import Model, train
from core.prediction.ready_detector import ready_detector
from core.runtime.launch import Launch
from core.runtime.parallel import workers
from core.stats.significance import SignificanceTest, paired_test


@dataclass(frozen=True, eq=False)
class Keyed:
    """A value that is too large to hash on every run, with its digest."""

    value: Any
    key: str
    private: bool


@dataclass(frozen=True, eq=False)
class SavedModel(Keyed):
    value: Model
    text: str
    # Whether it is the detector that ships with SeizureLab.
    is_ready_detector: bool = False


def perform(
    function: Callable[..., Any], arguments: tuple[Any, ...], launched: Launch, private: bool
) -> Generator[Any, None, tuple[Any, dict[str, Any]]]:
    """Run a task. Returns its result and its in-memory cache, as private data has none on disk."""
    with workers(launched.jobs, None if private else launched.scheduler):
        outcome = function(*(a.value if isinstance(a, Keyed) else a for a in arguments))
        if inspect.isgenerator(outcome):
            steps = outcome
            for outcome in steps:
                yield outcome
    caches = [dataset.cache.entries for dataset in private_datasets(arguments)]
    return outcome, caches[0] if caches else {}


def private_datasets(arguments: tuple[Any, ...]) -> list[Dataset]:
    return [given for given in arguments if isinstance(given, Dataset) and given.private]


def result_of(dataset: Dataset, method: Method, protocol: Protocol) -> Result:
    return _with_intervals(evaluate(dataset, method, protocol))


def outcomes(
    dataset: Dataset, methods: Sequence[Method], protocol: Protocol
) -> Iterator[dict[tuple[str, Protocol], Result | Failure]]:
    """Evaluate the methods, yielding all the outcomes so far after each one.

    Quick methods run first, each with the repeats for its significance tests. Slow ones run last.
    """

    def effort(method: Method) -> tuple[bool, bool, int]:
        fits = estimated_fits(method, protocol, len(dataset))
        return method.origin in SLOW, method.name not in REFERENCES, fits

    ordered = sorted(methods, key=effort)
    slow = [method for method in ordered if method.origin in SLOW or method.tuning.is_on]
    both = dict.fromkeys([protocol, for_significance_tests(protocol)])
    tests = [(method, under) for method in ordered if method not in slow for under in both]
    finished: dict[tuple[str, Protocol], Result | Failure] = {}
    for method, under, outcome in each_outcome(dataset, tests + [(m, protocol) for m in slow]):
        finished[method.key, under] = (
            outcome if isinstance(outcome, Failure) else _with_intervals(outcome)
        )
        yield finished


def fill_cache(dataset: Dataset, batches: Sequence[Sequence[Method]], protocol: Protocol) -> None:
    """Evaluate each batch of methods on one core, only so that their folds are cached."""
    with workers(1):
        for methods in batches:
            for _ in outcomes(dataset, methods, protocol):
                pass


def study_stages(
    entries: Sequence[Entry],
    methods: Sequence[Method],
    protocol: Protocol,
    plan: Plan,
    *wholes: Dataset | Failure,
) -> Iterator[dict[str, Study]]:
    loaded = distinct((e, _narrowed(whole, e)) for e, whole in zip(entries, wholes, strict=True))
    for study in each_stage(loaded, methods, protocol, plan):
        yield {"study": study}


def _narrowed(whole: Dataset | Failure, entry: Entry) -> Dataset | Failure:
    if isinstance(whole, Failure):
        return whole
    try:
        data = only_subject(apply_task(whole, entry.options["task"]), entry.options["subject"])
        return without_locked(data) if entry.options["locked"] else data
    except InputError as error:
        return Failure(error.notice)


def checks(dataset: Dataset, group: str) -> tuple[Grouping, list[Notice], list[Link]]:
    groups = grouping(dataset, group)
    return groups, dataset_warnings(dataset, groups), find_links(dataset)


def with_test_set(dataset: Dataset, whole: Dataset, task: str, locked: bool, group: str) -> Dataset:
    test = apply_task(whole, task)
    return join(dataset, without_locked(test) if locked else test, group=group)


def compare_with_origin(
    dataset: Dataset, method: Method, origin: Method, protocol: Protocol
) -> SignificanceTest:
    both = [variant.update(name=title_of(variant)) for variant in (method, origin)]
    test = paired_test(*Evaluator(dataset, for_significance_tests(protocol)).results(both))
    return test.beside(*Evaluator(dataset, protocol).results(both))


def load_named(folder: Path) -> Dataset:
    return loading.load_named(folder.name)


def reproductions(folders: Mapping[str, Path]) -> Iterator[dict[str, Reproduction | NotRun]]:
    return each_reproduction({claim: folder.name for claim, folder in folders.items()})


def findings(folders: Mapping[str, Path], amplitude: Method) -> Iterator[dict[str, Findings]]:
    data = {claim: folder.name for claim, folder in folders.items()}
    for partial in each_findings(data, amplitude):
        yield {"findings": partial}


def paper_exhibit(paper: str, index: int, folder: Path) -> Any:
    from core.reporting.exhibits import redone

    return redone(paper, index, load_named(folder))


def train_model(dataset: Dataset, method: Method, protocol: Protocol) -> SavedModel:
    return _saved(train(dataset, method, protocol), dataset.private)


def train_on_several(datasets: Sequence[Dataset], method: Method) -> SavedModel:
    return train_model(combine(datasets), method, HELD_OUT)


def open_model(files: Mapping[str, bytes], private: bool) -> SavedModel:
    ((name, content),) = files.items()
    return _saved(Model.from_json(content, name), private)


@functools.cache
def ready_model() -> SavedModel:
    return SavedModel(ready_detector(), "ready detector", False, "", is_ready_detector=True)


def _saved(model: Model, private: bool) -> SavedModel:
    # The Predict page asks before it offers a file that holds EEG.
    text = model.to_json(include_signals=True)
    return SavedModel(model, hashlib.sha256(text.encode()).hexdigest(), private, text)


def _with_intervals(result: Result) -> Result:
    """Compute the cached properties in the worker, so that the page does not have to."""
    _ = result.intervals, result.metrics, result.protocol.vary_training or result.tradeoff
    return result
