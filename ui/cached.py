"""The slow things that pages ask for. Each is memoised, and else computed in a job."""

from collections.abc import Callable
from typing import Any, TypeVar

from core import comparison
from core.arrays import Array
from core.data.dataset import Dataset
from core.data.groups import Grouping
from core.data.links import Link
from core.errors import Notice
from core.evaluation.audit import Step
from core.evaluation.protocol import Protocol
from core.evaluation.result import Result
from core.features.table import FeatureTable, build_table
from core.method import Method
from core.papers import PAPERS, reproduction
from core.presets import REFERENCES

from . import sources, tasks
from .board import board
from .study import OpenStudy
from .tasks import Outcomes
from .visitor import visitor
from .work import Task, need

Value = TypeVar("Value")


def computed(
    label: str,
    function: Callable[..., Value],
    dataset: Dataset,
    *more: Any,
    button: str | None = None,
) -> Value:
    """`function(dataset, *more)`, where `more` are plain or frozen values."""
    arguments, depends_on = (dataset, *more), (dataset.key, more)
    return need(
        Task(function.__name__, label, function, arguments, depends_on, dataset.private), button
    )


def drawn(function: Callable[..., Value], dataset: Dataset, *more: Any) -> Value:
    """A figure that is quick enough to draw here, but not on every run."""
    return visitor().keep(
        (function.__name__, dataset.key, repr(more)), lambda: function(dataset, *more)
    )


def features(study: OpenStudy) -> tuple[FeatureTable, Array]:
    """The table, and each row's class."""
    dataset, method = study.dataset, study.method
    table = need(
        Task(
            "features",
            "Features",
            build_table,
            (dataset, method),
            (dataset.key, method.table_key),
            dataset.private,
        )
    )
    return table, dataset.y[table.recording]


def evaluate(
    study: OpenStudy, method: Method | None = None, protocol: Protocol | None = None
) -> Result:
    """Of the current method and protocol, or of a companion that is computed beside it."""
    kind = f"evaluate {method is None} {protocol is None}"
    method, protocol = method or study.method, protocol or study.protocol
    scores = board().on(study.tested.key)
    if not isinstance(result := scores.outcomes.get((method.key, protocol)), Result):
        result = need(_evaluation(study.tested, method, protocol, kind))
    if method.name not in REFERENCES:
        scores.tried.add(method.key)
    return result


def known_result(study: OpenStudy) -> Result | None:
    """Starts nothing."""
    if not study.is_ready():
        return None
    on_board = board().on(study.tested.key).outcomes.get((study.method.key, study.protocol))
    if isinstance(on_board, Result):
        return on_board
    return _evaluation(study.tested, study.method, study.protocol).outcome


def fill_board(
    study: OpenStudy, protocol: Protocol, label: str, so_far: Callable[[], None]
) -> None:
    """Test the leaderboard's methods that lack a result under `protocol`."""
    dataset = study.tested
    scores, methods = board().on(dataset.key), tuple(board().methods.values())

    def take(outcomes: Outcomes | None) -> None:
        for key, outcome in (outcomes or {}).items():
            scores.outcomes.setdefault(key, outcome)
        known = (m for m in methods if (m.key, protocol) in scores.outcomes)
        scores.tried |= {method.key for method in known if method.name not in REFERENCES}

    def draw(outcomes: Outcomes | None) -> None:
        take(outcomes)
        so_far()

    if lacking := board().lacking(dataset.key, protocol):
        # Keyed on all the methods, so that results coming in do not restart it.
        depends_on = dataset.key, sorted(method.key for method in methods), protocol
        take(
            need(
                Task(
                    "board",
                    label,
                    tasks.outcomes,
                    (dataset, lacking, protocol),
                    depends_on,
                    dataset.private,
                ),
                so_far=draw,
            )
        )


def audit(study: OpenStudy, method: Method) -> tuple[Step, ...]:
    audits, key = board().on(study.tested.key).audits, (method.key, study.protocol)
    if key not in audits:
        audits[key] = computed(
            f"Auditing {method.name}",
            comparison.audit_method,
            study.tested,
            method,
            study.protocol,
        )
    return audits[key]


def checks(dataset: Dataset, group: str) -> tuple[Grouping, list[Notice], list[Link]]:
    return computed("Checking the data", tasks.checks, dataset, group)


def reproductions() -> Task:
    data = {name: _data_for(name) for name in PAPERS}
    states = [sources.state_of(name) for name in data.values()]
    return Task(
        "papers",
        "Running the papers",
        reproduction.each_reproduction,
        (data,),
        (data, states),
        background=True,
    )


def _data_for(name: str) -> str:
    return reproduction.data_for(PAPERS[name], is_available=sources.is_available)


def _evaluation(dataset: Dataset, method: Method, protocol: Protocol, kind: str = "") -> Task:
    depends_on = dataset.key, method.key, method.name, protocol
    return Task(
        kind,
        f"Testing {method.name}",
        tasks.result_of,
        (dataset, method, protocol),
        depends_on,
        dataset.private,
    )
