"""The leaderboard: which methods are on it, and how they score."""

import contextlib
from collections.abc import Callable

import plotly.graph_objects as go
import streamlit as st

from core import tables
from core.comparison import Comparison, for_verdicts
from core.errors import InputError, Notice
from core.evaluation.evaluate import evaluate
from core.evaluation.protocol import FINAL_TEST
from core.figures import comparison as figures
from core.figures.results import roc
from core.learning.presets import CLASSIFIERS
from core.method import Method, Tuning
from core.presets import PRESETS, REFERENCES, named_as_variant
from core.text import for_markdown, plural

from .. import cached, show
from ..board import board
from ..choices import choose, origin_of
from ..study import OpenStudy
from ..visitor import visitor
from ..widgets import bound, button, folded, pick, row
from ..wording import for_page
from ..work import Pending

_MOST_CURVES = 8


def leaderboard(study: OpenStudy) -> None:
    if saved := saved_elsewhere(study):
        _scores(saved)
        return
    with row():
        _add_buttons(study)
    if not board().methods:
        show.lead("The leaderboard is empty. Run all methods to fill it.")
        return
    jobs, body = st.container(), st.container()

    def draw() -> None:
        found = current(study)
        with body:
            if found.results:
                _scores(found)
                _rows_editor(study, found)
                _final_test(study, found)
            elif found.failures:
                st.warning(for_page(next(iter(found.failures.values()))))

    with jobs:
        completed(study, draw)
    draw()


def current(study: OpenStudy) -> Comparison:
    """The same object for as long as nothing changes, so its verdicts are worked out once."""
    found = board().comparison(study.tested.key, study.protocol)
    held = (*found.results, *found.repeated, *found.final, *found.audits.values())
    key = "comparison", tuple(map(id, held)), tuple(found.failures), found.variants_tried
    return visitor().keep(key, lambda: found)


def completed(study: OpenStudy, so_far: Callable[[], None] = lambda: None) -> Comparison:
    """The whole comparison with its verdicts, or Pending while jobs fill it in."""
    if saved := saved_elsewhere(study):
        return saved
    if not board().methods:
        show.lead("There is nothing to compare yet.")
        with row():
            _add_buttons(study)
        raise Pending
    cached.fill_board(study, study.protocol, "Filling the leaderboard", so_far)
    cached.fill_board(study, for_verdicts(study.protocol), "Repeating for the verdicts", so_far)
    found = current(study)
    if not found.results:
        raise InputError(next(iter(found.failures.values())))
    return found


def saved_elsewhere(study: OpenStudy) -> Comparison | None:
    """An opened study's results, if they are not of the loaded data. If they are, take them up."""
    if (opened := board().opened) is None:
        return None
    difference: str | None = f"The study's data ({opened.info.name}) is not loaded."
    if study.is_ready() or study.setup.data == opened.setup.data:
        with contextlib.suppress(InputError, Pending):
            difference = opened.difference_from(study.tested)
    if difference is None:
        board().restore(opened, study.tested.key)
        return None
    st.warning(
        for_markdown(f"{difference} These are its saved results."), icon=":material/history:"
    )

    def close(run_here: bool) -> None:
        board().opened = None
        if run_here:
            board().add(result.method for result in opened.comparison.results if result.method)

    with row():
        button("Run its methods on the loaded data", close, True)
        button("Close the study", close, False)
    return opened.comparison


def _add_buttons(study: OpenStudy) -> None:
    method = study.method
    origin = origin_of(method) or method

    def classifiers() -> list[Method]:
        swapped = (
            method.with_parts(classifier=item, tuning=Tuning()) for item in CLASSIFIERS.values()
        )
        return [named_as_variant(variant, origin) for variant in swapped]

    button(
        "Run all methods",
        board().add,
        PRESETS.values(),
        icon=":material/play_arrow:",
        type="secondary" if board().methods else "primary",
        help="The papers' methods and ours.",
    )
    button(
        "Run all classifiers",
        lambda: board().add(classifiers()),
        help=f"All {len(CLASSIFIERS)} classifier presets, on the current method's features.",
    )
    button("Add the current method", board().add, [method], icon=":material/add:")


def _scores(found: Comparison) -> None:
    ranked = found.ranked
    show.lead(found.summary, help=f"The protocol is {ranked[0].how_tested}.")
    curves = {
        result.name: result.scored for result in ranked[:_MOST_CURVES] if result.name != "chance"
    }

    def draw() -> tuple[go.Figure, go.Figure, Comparison]:
        # Holding the comparison keeps its id from being reused.
        return (
            figures.leaderboard(ranked),
            roc(curves or {ranked[0].name: ranked[0].scored}, ranked[0].info),
            found,
        )

    scores, curves_figure, _ = visitor().keep(("leaderboard", id(found)), draw)
    show.urgent_warnings(ranked[0])
    show.chart(scores)
    show.table(tables.leaderboard(ranked), "leaderboard")
    show.chart(curves_figure)
    for name, why in found.failures.items():
        st.warning(for_page(Notice.of(why).prefixed(f"{name} cannot run. ")))
    notes = [
        Notice.of(warning).prefixed(f"{r.name}: ") for r in ranked for warning in r.method_warnings
    ]
    show.cautions([*ranked[0].data_warnings, *notes])


def _rows_editor(study: OpenStudy, found: Comparison) -> None:
    if not (editor := folded("Rename, remove or load a row", ":material/edit:")).open:
        return
    # Rows still to come are listed too, so that a slow one can be removed.
    names = list(dict.fromkeys([*(result.name for result in found.ranked), *board().methods]))
    with editor, row():
        key = study.tested.key
        if names := [name for name in names if name not in REFERENCES]:
            name = pick("Row", names)
            bound(
                st.text_input, "Name", "row name", name, lambda new: board().rename(name, new, key)
            )
            if method := board().methods.get(name):
                button("Make it the current method", lambda: choose(method=method))
            button("Remove", board().remove, name, key)
        button("Clear all", board().methods.clear)


def _final_test(study: OpenStudy, found: Comparison) -> None:
    tried = f"You have tried {plural(found.variants_tried, 'variant')} on this data."
    if study.setup.test:
        show.note(
            f"{tried} The best of many scores is too high on average, on a second dataset too."
        )
        return
    if not study.setup.locked:
        with row():
            st.caption(f"{tried} The best of many scores is too high on average.", width="content")
            button(
                "Lock a final test set",
                lambda: choose(locked=True),
                type="tertiary",
                icon=":material/lock:",
            )
        return
    scores = board().on(study.tested.key)
    with st.container(border=True), show.guard():
        hidden = len(study.with_locked) - len(study.tested)
        show.note(
            f"{tried} {plural(hidden, 'recording')} are locked away. Score only your final "
            "choice on them."
        )
        if scores.final:
            show.table(tables.leaderboard(scores.final), "final test")
        name = pick("Your final choice", [r.name for r in found.ranked if r.method], width=320)
        method = board().methods[name]
        if all(result.method and result.method.key != method.key for result in scores.final):
            protocol = FINAL_TEST.update(seed=study.protocol.seed)
            words = "Score it on the final test set"
            scores.final.append(
                cached.computed(
                    "The final test", evaluate, study.with_locked, method, protocol, button=words
                )
            )
            st.rerun()
