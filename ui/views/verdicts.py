"""Which differences are real, and how methods fare across tasks and subjects."""

import numpy as np
import streamlit as st

from core import tables
from core.comparison import across_tasks
from core.data.tasks import only_subject, usual_tasks
from core.evaluation.verdicts import permutation_p
from core.figures.comparison import verdict_matrix
from core.figures.theme import heat_map
from core.text import points

from .. import cached, show
from ..board import board
from ..study import OpenStudy
from ..widgets import pick, row
from .leaderboard import completed

_MOST_IN_MATRIX = 12


def verdicts(study: OpenStudy) -> None:
    found = completed(study)
    results = {result.name: result for result in found.repeated}
    names = [result.name for result in found.ranked if result.name in results]
    if len(names) < 2:
        show.lead("A verdict needs two methods that can run. Add another on the leaderboard.")
        return
    top = st.container()
    with row():
        first = pick("Compare", names, width=260)
        second = pick("With", [name for name in names if name != first], width=260)
        permute = st.button(
            "Permutation test", help="Swaps the two methods' verdicts on whole groups, 9,999 times."
        )
    verdict = next(v for v in found.verdicts if {v.first, v.second} == {first, second})
    low, high = map(points, verdict.interval)
    with top:
        show.lead(
            verdict.sentence,
            help="By a paired test over repeated cross-validation, which allows for the luck of "
            "training as well as of testing, with Holm's correction over all pairs.",
        )
    words = (
        f"{verdict.first} minus {verdict.second} is {points(verdict.difference)} points over the "
        f"repeats (95% interval {low} to {high}); p = {verdict.p:.2g}, or {verdict.p_holm:.2g} "
        "after Holm's correction."
    )
    if permute:
        p = permutation_p(results[first], results[second])
        words += f" The permutation test gives p = {p:.2g}; it takes the fitted models as given."
    show.note(words)
    shown = names if len(names) <= _MOST_IN_MATRIX else [*names[: _MOST_IN_MATRIX - 1], names[-1]]
    among = [v for v in found.verdicts if v.first in shown and v.second in shown]
    show.chart(verdict_matrix(among, shown, found.ranked[0].info))
    show.table(tables.verdicts(found.verdicts), "verdicts", hide=["Verdict"])


def breakdown(study: OpenStudy) -> None:
    found = completed(study)
    if rows := tables.by_subject(found.ranked):
        show.lead("Each method's held-out accuracy on each subject.")
        show.table(rows, "by subject")
    else:
        show.note("This data names no subjects, so there are no results by subject.")
    whole = only_subject(study.whole, study.setup.subject)
    tasks, methods = list(usual_tasks(whole)), tuple(board().methods.values())
    if study.setup.test or len(tasks) < 2 or not methods:
        show.note(
            "To compare tasks, test by cross-validation."
            if study.setup.test
            else "This data has one task."
        )
        return
    words = f"Run the leaderboard on all {len(tasks)} tasks"
    scores = cached.computed(
        "Comparing across tasks",
        across_tasks,
        whole,
        methods,
        tasks,
        study.protocol,
        study.setup.locked,
        button=words,
    )
    names, cells = [method.name for method in methods], 100 * np.array(scores).T
    title = "Held-out accuracy by method and task, balanced where classes are unequal"
    show.chart(heat_map(cells, title, ("Task", tasks), ("", names), "Accuracy (%)", study.info))
    rows = [
        {"Method": n, **dict(zip(tasks, own.round(1).tolist(), strict=True))}
        for n, own in zip(names, cells, strict=True)
    ]
    show.table(rows, "methods by task")
