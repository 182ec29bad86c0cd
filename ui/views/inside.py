"""Looks inside a classifier: its search, its boundary, and a network's training."""

import streamlit as st

from core.evaluation.inspection import decision_boundary, network_runs, search_on_all
from core.figures import features as feature_figures
from core.figures import results as figures
from core.learning.classifiers.network import UNTRAINED
from core.method import Tuning
from core.text import brief, percent, plural

from .. import cached, editors, show
from ..study import OpenStudy
from ..visitor import visitor
from ..widgets import button, row
from .features import pick_two

_SPLITS = 5


def tuning(study: OpenStudy) -> None:
    method, top = study.method, st.container()
    with row():
        editors.tuning()
    if not method.tuning.is_on:
        with top:
            show.lead(
                "This method's parameters are fixed. Choose a search to let the training "
                "data set them."
            )
        return
    search = cached.computed(
        "Searching", search_on_all, study.dataset, method, study.setup.protocol
    )
    titles = editors.parameter_titles(method)
    best = " and ".join(
        f"{titles[path].lower()} {brief(value)}" for path, value in search.best.items()
    )
    with top, row():
        with st.container():
            show.lead(
                f"The lowest error, {percent(min(search.losses))}, is at {best}.",
                help=(
                    "This search saw every recording, so its error flatters. So will a score "
                    "at this point."
                ),
            )
        button("Apply the best point", editors.fix_values, search.best, type="primary")
    drawn = [figures.search_progress(search, study.info)]
    if figures.has_surface(search):
        key = "surface", study.dataset.key, method.key, study.setup.protocol
        drawn.append(
            visitor().keep(key, lambda: figures.search_surface(search, method, study.info))
        )
    show.charts(*drawn)


def boundary(study: OpenStudy) -> None:
    columns = pick_two(study)
    if columns[0] == columns[1]:
        show.lead(
            "A boundary needs two different features. Choose another, or add a family on Features."
        )
        return
    found = cached.computed(
        "Drawing the boundary", decision_boundary, study.dataset, study.method, columns
    )
    show.chart(feature_figures.boundary(found, study.dataset.y[found.table.recording], study.info))
    show.note(
        "The classifier is refitted to these two features of all rows, so this shows its shape "
        "and tests nothing."
    )


def network(study: OpenStudy) -> None:
    if study.method.classifier.name != "network":
        show.lead("This shows how a neural network learns, and the method has another classifier.")
        button(
            "Use the neural network",
            lambda: editors.set_parts(classifier="network", tuning=Tuning()),
        )
        return
    runs = cached.computed(
        "Training the network",
        network_runs,
        study.dataset,
        study.method,
        study.setup.protocol,
        _SPLITS,
    )
    run = runs[_SPLITS // 2]
    test, everything = (run.parts[name] for name in ("Test", "All"))
    spread = ", ".join(percent(other.parts["All"].correct.mean()) for other in runs)
    show.lead(
        f"On a typical split it gets {percent(test.correct.mean())} of "
        f"{plural(len(test), 'test row')} right, or {percent(everything.correct.mean())} if the "
        "training rows are counted too.",
        help=f"This is the middle one of {_SPLITS} splits, which score {spread} on all rows.",
    )
    if not run.history.best_epoch:
        st.warning(UNTRAINED, icon=":material/warning:")
    show.charts(figures.loss_by_epoch(run.history, study.info), figures.roc(run.parts, study.info))
    matrices = [figures.confusion(run.confusion(name), study.info, name) for name in run.parts]
    show.charts(*matrices, across=4 if len(study.info.classes) == 2 else 2)
