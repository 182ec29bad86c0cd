"""The slow results that pages ask for. Each comes from the memo, or is computed in a job."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from core.base.arrays import Array
from core.base.errors import InputError
from core.data.info import DatasetInfo
from core.evaluation import evaluate as evaluation
from core.evaluation.protocol import FINAL_TEST, Protocol
from core.evaluation.result import Result
from core.experiments import comparing
from core.features.table import FeatureTable, build_table
from core.inspection.audit import Step
from core.method import Method
from core.papers import PAPERS
from core.papers.presets import TITLES, title_of
from core.papers.reproduction import NotRun, Reproduction, data_for
from core.stats.separation import most_discriminative_columns

from ..state import datasets
from ..state.board import board, renamed_steps
from ..state.locks import locks
from ..state.visitor import visitor
from . import functions
from .context import PageContext
from .manager import job_manager
from .task import Task, key_of
from .waiting import need

Value = TypeVar("Value")
# About how many evaluations an audit makes.
_AUDIT_STEPS = 3


def computed(
    label: str,
    function: Callable[..., Value],
    *arguments: Any,
    button: str | None = None,
    **how: Any,
) -> Value:
    """`function(*arguments)`, computed in a job. `how` sets further fields of the `Task`."""
    return need(Task(label, function, arguments, **how), button)


def drawn(function: Callable[..., Value], *arguments: Any) -> Value:
    """`function(*arguments)`, computed in this process and remembered. For figures and the like."""
    return visitor().keep((function, repr(key_of(arguments))), lambda: function(*arguments))


def features(context: PageContext) -> tuple[FeatureTable, Array]:
    """The current method's feature table, and each row's class."""
    table = computed(
        "Extracting features", build_table, context.dataset, context.method.up_to_features()
    )
    return table, context.dataset.y[table.recording]


def of_features(context: PageContext, function: Callable[..., Value], *more: Any) -> Value:
    """`function(table, y, *more)`, computed in this process and remembered."""
    table, y = features(context)
    key = function, context.dataset.key, context.method.table_key, repr(key_of(more))
    return visitor().keep(key, lambda: function(table, y, *more))


def ranked_columns(context: PageContext) -> list[str]:
    """The feature names, with those that best separate the classes first."""
    return of_features(context, most_discriminative_columns)


def evaluate(context: PageContext, companion: Method | None = None) -> Result:
    """The result of the current method, or of `companion`, whose job runs alongside it."""
    dataset, method, protocol = context.tested, companion or context.method, context.protocol
    return board().result(dataset.key, method, protocol) or computed(
        f"Testing {title_of(method)}",
        functions.result_of,
        dataset,
        method,
        protocol,
        cancel_group="" if method == context.method else "companion",
        keep=partial(board().keep_result, dataset.key, method, protocol),
    )


def known_result(context: PageContext) -> Result | None:
    """The current method's result if it is already computed. It starts no job."""
    if not context.is_ready():
        return None
    return board().result(context.tested.key, context.method, context.protocol)


def keep_reproductions(context: PageContext, rows: Iterable[Reproduction | NotRun]) -> None:
    """Store the reproductions' held-out results, if they are for the loaded data and protocol."""
    if context.is_ready():
        test = DatasetInfo.of(context.tested), context.protocol
        for result in (row.held_out for row in rows if isinstance(row, Reproduction)):
            if result.method and (result.info, result.protocol) == test:
                board().keep_result(context.tested.key, result.method, context.protocol, result)


def fill_board(context: PageContext, protocol: Protocol, label: str) -> None:
    """Test the leaderboard's methods that lack a result under `protocol`."""
    dataset = context.tested
    outcomes = board().on(dataset.key).outcomes
    if not (lacking := board().lacking(dataset.key, protocol)):
        return
    task = Task(label, functions.outcomes, (dataset, lacking, protocol), keep=outcomes.update)
    if earlier := job_manager().latest.get(task.kind):
        # Partial results change the arguments, but must not restart the job or undo Cancel.
        data, methods, under = earlier[0].arguments
        left = [method.key for method in methods if (method.key, protocol) not in outcomes]
        if (data.key, left, under) == (dataset.key, [method.key for method in lacking], protocol):
            task = earlier[0]
        else:
            stop_filling_board()
    need(task)


def stop_filling_board() -> None:
    job_manager().stop_kind(Task("", functions.outcomes, ()).kind)


def audit(context: PageContext, method: Method) -> tuple[Step, ...]:
    leaderboard, dataset_key = board(), context.tested.key
    audits, key = leaderboard.on(dataset_key).audits, (method.key, context.protocol)

    def keep(steps: tuple[Step, ...]) -> None:
        audits.setdefault(key, steps)
        leaderboard.keep_result(dataset_key, method, context.protocol, steps[-1].result)

    steps = audits.get(key) or computed(
        f"Leakage audit of {title_of(method)}",
        comparing.audit_method,
        context.tested,
        method,
        context.protocol,
        times=_AUDIT_STEPS,
        keep=keep,
    )
    return renamed_steps(steps, method)


def final_test(context: PageContext) -> None:
    """Score the finalists that lack a result, and record each use of the set."""
    scores = board().on(context.tested.key)
    protocol = FINAL_TEST.update(seed=context.protocol.seed)
    for key, method in list(scores.finalists.items()):
        if key in scores.final:
            continue
        try:
            result = computed(
                "Scoring the final test set",
                evaluation.evaluate,
                context.with_locked,
                method,
                protocol,
            )
        except InputError:
            del scores.finalists[key]
            raise
        # Another tab may have been waiting for the same result.
        if key not in scores.final:
            scores.final[key] = result
            locks().of(context.setup.data, context.whole).scorings.append(method.name)


def reproductions(paper: str) -> Task:
    """The task that reproduces this paper's claims. It cancels that of another paper."""
    folders = {
        name: datasets.folder_of(data_for(claim, is_available=datasets.is_available))
        for name, claim in PAPERS[paper].claims.items()
    }
    label = f"Running {TITLES[paper]}"
    return Task(label, functions.reproductions, (folders,), "objects", follows_setup=False)
