"""What pages have workers do. Nothing here imports Streamlit, which a worker would load in vain."""

import hashlib
import inspect
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from core.comparison import each_outcome, for_verdicts
from core.data.checks import dataset_warnings
from core.data.dataset import Dataset
from core.data.groups import Grouping, grouping
from core.data.links import Link, find_links
from core.data.tasks import apply_task
from core.data.transfer import join
from core.errors import Notice
from core.evaluation.evaluate import Evaluator, evaluate
from core.evaluation.lock import without_locked
from core.evaluation.protocol import Protocol
from core.evaluation.result import Result
from core.evaluation.verdicts import Verdict, paired_test
from core.method import Method
from core.prediction.model import Model, train
from core.runtime.launch import Launch
from core.runtime.parallel import workers

# By (method key, protocol). A string is the reason that a method cannot run.
Outcomes = dict[tuple[str, Protocol], Result | str]


@dataclass(frozen=True, eq=False)
class SavedModel:
    model: Model
    text: str
    key: str
    private: bool


def perform(
    function: Callable[..., Any], arguments: tuple[Any, ...], launched: Launch, private: bool
) -> Generator[Any, None, tuple[Any, dict[str, Any]]]:
    """Gives back what it cached in memory too, since private data has no cache on disk."""
    with workers(launched.jobs, None if private else launched.scheduler):
        outcome = function(*arguments)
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


def outcomes(dataset: Dataset, methods: Sequence[Method], protocol: Protocol) -> Iterator[Outcomes]:
    found: Outcomes = {}
    # Searches take longest, so the rest of the leaderboard shows first.
    ordered = sorted(methods, key=lambda method: method.tuning.is_on)
    for method, outcome in each_outcome(dataset, ordered, protocol):
        found[method.key, protocol] = (
            outcome if isinstance(outcome, str) else _with_intervals(outcome)
        )
        yield found


def checks(dataset: Dataset, group: str) -> tuple[Grouping, list[Notice], list[Link]]:
    groups = grouping(dataset, group)
    return groups, dataset_warnings(dataset, groups), find_links(dataset)


def with_test_set(dataset: Dataset, whole: Dataset, task: str, locked: bool) -> Dataset:
    test = apply_task(whole, task)
    return join(dataset, without_locked(test) if locked else test)


def verdict_on(dataset: Dataset, method: Method, origin: Method, protocol: Protocol) -> Verdict:
    return paired_test(*Evaluator(dataset, for_verdicts(protocol)).results([method, origin]))


def train_model(dataset: Dataset, method: Method, protocol: Protocol) -> SavedModel:
    return _saved(train(dataset, method, protocol), dataset.private)


def open_model(content: bytes, name: str, private: bool) -> SavedModel:
    return _saved(Model.from_json(content, name), private)


def _saved(model: Model, private: bool) -> SavedModel:
    text = model.to_json()
    return SavedModel(model, text, hashlib.sha256(text.encode()).hexdigest(), private)


def _with_intervals(result: Result) -> Result:
    """Worked out here, they travel with the result and cost the page nothing."""
    _ = result.intervals, result.metrics
    return result
