"""Why a method scores as it does: its shortcuts, its features, its data."""

import streamlit as st

from core import tables
from core.data.info import DatasetInfo
from core.evaluation.explain import learning_curve, permutation_importance
from core.evaluation.leak_test import leak_test
from core.figures import comparison as figures
from core.method import Method
from core.presets import REFERENCES
from core.text import percent, plural, points

from .. import cached, show
from ..board import board
from ..study import OpenStudy
from ..widgets import pick, row, switch
from .leaderboard import completed, saved_elsewhere

_SHUFFLES = 20


def audit(study: OpenStudy) -> None:
    saved, top = saved_elsewhere(study), st.container()
    if saved and not saved.audits:
        return
    steps = (
        saved.audits[pick("Method to explain", list(saved.audits))]
        if saved
        else cached.audit(study, _pick_method(study))
    )
    first, last = steps[0].result, steps[-1].result
    with top:
        show.lead(
            f"{last.name} scores {percent(first.metrics[last.lead])} under its published protocol, "
            f"and {percent(last.score)} held out.",
            help="For a method that is no paper's, the published protocol is ungrouped 10-fold.",
        )
    show.chart(figures.waterfall(steps))
    show.note("Steps score different test sets, so a change within their intervals may be luck.")
    show.table(tables.audit(steps), "audit")
    show.bullets(last.data_warnings)
    st.page_link(
        "pages/data.py", label="Linked pairs' traces are under Data, Checks", icon=":material/link:"
    )


def why(study: OpenStudy) -> None:
    views = {
        "What it leans on": _importance,
        "Learning curve": _learning_curve,
        "Hard recordings": _hard_recordings,
        "Leak test": _leak_test,
    }
    with row():
        question = switch("Question", list(views))
        method = study.method if question == "Hard recordings" else _pick_method(study)
    views[question](study, method)


def _pick_method(study: OpenStudy) -> Method:
    methods = {study.method.name: study.method} | board().methods

    return methods[
        pick("Method to explain", list(methods), width=280, label_visibility="collapsed")
    ]


def _importance(study: OpenStudy, method: Method) -> None:
    found = cached.computed(
        "Shuffling features", permutation_importance, study.tested, method, study.protocol
    )
    if not found.families:
        show.lead("No feature varies, so the method leans on none. Choose other features.")
        return
    family, loss = next(iter(found.families.items()))
    show.lead(
        f"It leans most on {family}: shuffling that family costs {points(loss.mean)} points.",
        help="Held-out balanced accuracy, lost when the test rows get other rows' values. Features "
        "that repeat each other each seem unimportant.",
    )
    show.charts(
        figures.importance(found.families, "family", DatasetInfo.of(study.tested)),
        figures.importance(found.features, "feature", DatasetInfo.of(study.tested)),
    )
    show.table(
        [
            {"Feature": n, "Points lost": points(e.mean), "Standard error": points(e.error)}
            for n, e in found.features.items()
        ],
        "importance",
    )


def _learning_curve(study: OpenStudy, method: Method) -> None:
    curve = cached.computed(
        "Training on less", learning_curve, study.tested, method, study.protocol
    )
    (few, low), (many, high) = min(curve.items()), max(curve.items())
    show.lead(
        f"It scores {percent(low.mean)} from {plural(few, 'training recording')}, and "
        f"{percent(high.mean)} from {many:,}."
    )
    show.chart(figures.learning_curve(curve, DatasetInfo.of(study.tested)))


def _hard_recordings(study: OpenStudy, _: Method) -> None:
    results = completed(study).results
    results = tuple(result for result in results if result.name not in REFERENCES) or results
    hard = tables.hard_recordings(results)
    show.lead(
        f"At least half of the leaderboard's methods get {plural(len(hard), 'recording')} wrong."
    )
    if hard:
        show.recordings(hard, "hard recordings", None if board().opened else study.tested)


def _leak_test(study: OpenStudy, method: Method) -> None:
    show.note("Whole groups get arbitrary labels. A sound test then scores at chance.")
    words = f"Shuffle the labels {_SHUFFLES} times"
    found = cached.computed(
        "Shuffling labels",
        leak_test,
        study.tested,
        method,
        study.protocol,
        _SHUFFLES,
        button=words,
    )
    verdict = "That is a leak." if found.leaks else "That shows no leak."
    show.lead(
        f"On shuffled labels it averages {percent(found.mean)}, where chance is "
        f"{percent(found.chance)}, give or take {points(found.margin)} points. {verdict}"
    )
    show.chart(figures.shuffled_labels(found.scores, cached.evaluate(study, method)))
