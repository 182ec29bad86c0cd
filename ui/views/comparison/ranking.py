"""The leaderboard: which methods are on it, and how they score."""

import functools
from collections.abc import Sequence

import streamlit as st

from core.base.text import for_markdown, listing, plural
from core.experiments.comparison import Comparison
from core.papers.presets import REFERENCES
from core.reporting.of_comparison import final_test_section, leaderboard_section
from core.reporting.titles import titled
from ui.components.guard import guard
from ui.components.leaderboard import (
    add_buttons,
    chosen_standings,
    current,
    fill,
    saved_elsewhere,
    start,
)
from ui.components.messages import lead, note, warn
from ui.components.sections import show_section
from ui.components.widgets import bound, button, folded, pick, row
from ui.jobs import cached
from ui.jobs.context import PageContext, set_lock
from ui.state.board import board
from ui.state.session import say
from ui.state.setup import choose
from ui.state.visitor import look_at


def show(context: PageContext) -> None:
    if saved := saved_elsewhere(context):
        _scores(saved)
        return
    start(context)
    with row():
        add_buttons(context)
    if not board().methods:
        cached.stop_filling_board()
        lead("The leaderboard is empty. Press “Run all methods” to fill it.")
        return
    key = context.tested.key
    with st.container(), guard():
        fill(context)
    with st.container(), guard():
        cached.final_test(context)
    comparison = current(context)
    with st.container():
        if comparison.results:
            _scores(comparison)
        else:
            warn([notice for notice in titled(comparison).caveats if notice.kind != "unfinished"])
        if len(outside := board().on(key).outside) > sum(not r.method for r in comparison.results):
            note(
                f"Imported results ({listing(r.name for r in outside)}) are shown only under the "
                "protocol that was chosen when they were imported."
            )
    _rows_editor(key)
    if comparison.results:
        _final_test(context, comparison)


def _scores(comparison: Comparison) -> None:
    findings = titled(comparison).findings
    section = leaderboard_section(findings, chosen_standings(findings))
    lead(section.summary, help=for_markdown(f"The protocol is {findings.reference.how_tested}."))
    show_section(section, comparison)


def _rows_editor(key: str) -> None:
    if not (folder := folded("Edit the leaderboard", ":material/edit:")).open:
        return
    with folder, row():
        # Unfinished methods are listed too, so that a slow one can be removed.
        if names := board().names(key):
            name = pick(
                "Leaderboard entry", {name: board().title(name) for name in names}, width=320
            )
            bound(st.text_input, "Name", "row name", name, functools.partial(_rename, name, key))
            if method := board().methods.get(name):
                button("Make it the current method", _load, method.key)
            button("Remove", _remove, [name], key, key=f"remove {name}")
        button("Clear all", _remove, [*names, *REFERENCES], key)


def _rename(old: str, key: str, typed: str) -> None:
    if (new := " ".join(typed.split())) != old:
        board().rename(old, new, key)
        look_at("Leaderboard entry", new)


def _load(method_key: str) -> None:
    for method in board().methods.values():
        if method.key == method_key:
            choose(method=method)


def _remove(names: Sequence[str], key: str) -> None:
    say(f"Removed {listing(map(board().title, names), 3)}.", Undo=board().remove(names, key))


def _final_test(context: PageContext, comparison: Comparison) -> None:
    tried = f"You have tried {plural(comparison.variants_tried, 'method variant')} on this data."
    why = "This counts the variants that you chose to run, not the leaderboard's initial methods."
    if context.setup.test:
        note(f"{tried} The best of many scores is optimistic, even on a second dataset.")
        return
    if not context.setup.locked:
        with row():
            st.caption(f"{tried} The best of many scores is optimistic.", width="content", help=why)
            button(
                "Lock a final test set",
                set_lock,
                context.setup.data,
                True,
                type="tertiary",
                icon=":material/lock:",
            )
        return
    scores = board().on(context.tested.key)
    with st.container(border=True):
        n_reserved = len(context.with_locked) - len(context.tested)
        note(
            f"{tried} {plural(n_reserved, context.tested.noun)} are reserved as the final test "
            "set. Evaluate only your final method on them. Every use is recorded."
        )
        if comparison.final:
            section = final_test_section(titled(comparison).findings)
            lead(section.summary)
            show_section(section, comparison)
        names = [r.name for r in comparison.ranked if r.method] or list(board().methods)
        titles = {name: board().title(name) for name in names}
        method = board().methods[pick("Final method", titles, width=320)]
        if method.key not in scores.finalists:
            button(
                "Score it on the final test set",
                scores.finalists.setdefault,
                method.key,
                method,
                type="primary",
            )
