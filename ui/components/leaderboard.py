"""The leaderboard as every tab of Comparison gets it: computed here, or from a study file."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from core.base.errors import InputError
from core.base.text import duration, for_markdown, plural
from core.data.catalog import CATALOG
from core.data.info import DatasetInfo
from core.evaluation.fixed_detector import suits
from core.evaluation.protocol import HELD_OUT
from core.evaluation.result import Result
from core.experiments.comparing import for_significance_tests, slow_presets
from core.experiments.comparison import Comparison
from core.experiments.findings import Findings
from core.experiments.standings import Standings
from core.experiments.walk import among, rebuilt
from core.learning.presets import CLASSIFIERS
from core.method import Method
from core.papers.effort import costs_in_words
from core.papers.presets import (
    PRESETS,
    RECOMMENDED,
    TITLES,
    first_methods,
    named_as_variant,
    quick_presets,
    title_of,
)
from ui.components.guard import guard
from ui.components.messages import lead
from ui.components.widgets import button, row, switch
from ui.jobs import cached, functions
from ui.jobs.context import PageContext, lock_of
from ui.jobs.queue import QUEUE
from ui.jobs.spare_time import after_drawing
from ui.jobs.waiting import Pending
from ui.state.board import board
from ui.state.locks import locks
from ui.state.server import is_hosted, launch
from ui.state.session import say, session
from ui.state.setup import choose, origin_of, setup
from ui.state.visitor import visitor


def current(context: PageContext) -> Comparison:
    """The comparison of the results that are ready. It starts no job."""
    key, lock = context.tested.key, lock_of(context.setup.data)
    if lock and lock.is_on:
        lock.variants_before = max(
            lock.variants_before, board().scored_unlocked(context.setup.data)
        )
    comparison = board().planned(board().comparison(key, context.protocol, lock))
    return _with_credits(comparison, DatasetInfo.of(context.tested))


def start(context: PageContext) -> None:
    if not board().methods:
        board().start_on(first_methods(context.method, context.tested.continuous))


def prepare(context: PageContext) -> None:
    """While nothing else runs, compute the starting rows and then those of "Run all methods".

    Only for the owner and for small built-in data, where it takes minutes and little memory.
    """
    declared = CATALOG.get(context.setup.data)
    if not declared or declared.slow_to_load or declared.continuous or context.setup.test:
        return
    if is_hosted() or launch().jobs == 1 or context.protocol != HELD_OUT or not context.is_ready():
        return
    dataset = context.tested
    if dataset.key in QUEUE.spare_time.ended:
        return
    if first := first_methods(PRESETS[RECOMMENDED.name], False):
        batches = first, [method for method in quick_presets(False) if method not in first]
        work = partial(functions.fill_cache, dataset, batches, HELD_OUT)
        after_drawing(partial(QUEUE.when_idle, dataset.key, work))


def fill(context: PageContext) -> None:
    cached.fill_board(context, context.protocol, "Updating the leaderboard")
    cached.fill_board(
        context, for_significance_tests(context.protocol), "Running the significance tests"
    )
    cached.stop_filling_board()


def completed(context: PageContext, early: bool = False) -> Comparison:
    """The full comparison with its significance tests. Raises Pending while jobs are running.

    With `early`, the partial comparison is returned as soon as two methods can be tested.
    """
    if saved := saved_elsewhere(context):
        return saved
    start(context)
    if not board().methods:
        lead("There is nothing to compare yet.")
        with row():
            add_buttons(context)
        raise Pending
    try:
        with st.container():
            fill(context)
            cached.final_test(context)
    except Pending:
        if not (early and current(context).repeated[1:]):
            raise
    comparison = current(context)
    if not comparison.results:
        raise InputError(next(iter(comparison.failures.values())))
    return comparison


def awaited(comparison: Comparison) -> list[str]:
    """The names of the methods whose significance tests are still to come."""
    finished = {result.name for result in comparison.repeated} | set(comparison.failures)
    return [] if board().opened else [name for name in board().methods if name not in finished]


def saved_elsewhere(context: PageContext) -> Comparison | None:
    """An opened study's comparison, if the study was run on other data than is loaded.

    If it was run on the loaded data, its results move to the leaderboard and None is returned.
    """
    if (opened := board().opened) is None:
        return None
    difference: str | None = f"The study's dataset ({opened.info.title}) is not loaded."
    if context.is_ready() or context.setup.data == opened.setup.data:
        with guard():
            if not context.setup.subject and (subject := opened.subject_in(context.whole)):
                choose(subject=subject)
                st.rerun()
            difference = opened.difference_from(context.tested)
    if difference is None:
        saved = opened.comparison
        uses = saved.final_uses, saved.final_unlocks, saved.variants_before_lock
        if any(uses):
            locks().of(context.setup.data, context.whole).include(*uses)
        board().take_results(context.tested)
        return None
    st.warning(
        for_markdown(f"{difference} The results below are those saved in the study."),
        icon=":material/history:",
    )
    with row():
        button("Run its methods on the loaded data", board().take_methods)
        button("Close the study", setattr, board(), "file", None)
    return opened.comparison


def chosen_standings(findings: Findings) -> Standings:
    """The standings to show. With event scores, the user chooses between events and windows."""
    if not findings.by_events:
        return findings.main
    offered = {"Event F1" if s.by_events else "Window scores": s for s in findings.standings}
    return offered[switch("Rank by", list(offered))]


def add_buttons(context: PageContext) -> None:
    button(
        "Run all methods",
        board().add,
        [m for m in quick_presets(session().is_continuous) if suits(m, context.tested)],
        icon=":material/play_arrow:",
        type="secondary" if board().methods else "primary",
        help="Evaluate all built-in methods except the slow ones.",
    )
    _offer_slow_methods(context)
    all_classifiers_button(context.method)
    button("Add the current method", _add_current, icon=":material/add:")


def all_classifiers_button(method: Method) -> bool:
    """A button that adds `method` to the leaderboard once with each classifier preset."""
    origin = origin_of(method) or method

    def add() -> None:
        swapped = (method.untuned().with_parts(classifier=item) for item in CLASSIFIERS.values())
        board().add(named_as_variant(variant, origin) for variant in swapped)

    return button(
        "Run all classifiers",
        add,
        help=f"Compare all {len(CLASSIFIERS)} classifier presets on the leaderboard. Each uses the "
        "current method's features, without tuning.",
    )


def _with_credits(comparison: Comparison, info: DatasetInfo) -> Comparison:
    """Update the data's credit in the results, since it may have been edited after they ran."""
    if all(result.info.credits == info.credits for result in among(comparison, Result)):
        return comparison

    def credited(value: Any) -> Any:
        if isinstance(value, Result):
            return replace(value, info=value.info.with_credits_of(info))
        return value

    return visitor().keep((comparison, info.credits), lambda: rebuilt(comparison, credited))


def _offer_slow_methods(context: PageContext) -> None:
    costs = cached.drawn(slow_presets, context.tested, context.protocol)
    if left := {name: seconds for name, seconds in costs.items() if name not in board().methods}:
        by_title = {TITLES[name]: seconds for name, seconds in left.items()}
        button(
            f"Add {plural(len(left), 'slow method')} (about {duration(sum(left.values()))})",
            board().add,
            [PRESETS[name] for name in left],
            key="slow methods",
            icon=":material/hourglass_top:",
            help="Estimated times, with significance tests and an empty cache: "
            f"{costs_in_words(by_title)}.",
        )


def _add_current() -> None:
    method = setup().method
    if same := next((m for m in board().methods.values() if m.key == method.key), None):
        say(f"This method is already on the leaderboard as {title_of(same)}.")
    board().add([method])
