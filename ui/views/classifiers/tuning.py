"""Hyperparameter optimisation."""

import streamlit as st

from core.base.text import percent
from core.figures import results as figures
from core.inspection.fitted_models import search_on_all
from core.learning.search import Search
from ui.components import best_values, editor
from ui.components.charts import show_charts
from ui.components.messages import lead
from ui.components.widgets import button, row
from ui.jobs import cached
from ui.jobs.context import PageContext
from ui.state.visitor import visitor


def show(context: PageContext) -> None:
    method, top = context.method, st.container()
    with row():
        editor.tuning(context.dataset)
    if not method.tuning.is_on:
        with top:
            lead(
                "This method's parameters are fixed. Choose a search method to tune them on the "
                "training data."
            )
        return
    search = _search(context)
    best = best_values.in_words(method, search.best)
    with top, row():
        with st.container():
            lead(
                f"The lowest error, {percent(min(search.losses))}, is at {best}.",
                help=(
                    "This search used all of the recordings, so its error is optimistic. So is "
                    "any later score with these values on the same data."
                ),
            )
        button(
            "Use the best values",
            best_values.apply,
            method,
            search.best,
            context.info,
            type="primary",
        )
    drawn = [figures.search_progress(search, context.info)]
    if figures.has_surface(search):
        key = "surface", context.dataset.key, method.key, context.setup.protocol
        drawn.append(
            visitor().keep(key, lambda: figures.search_surface(search, method, context.info))
        )
    show_charts(*drawn)


def _search(context: PageContext) -> Search:
    """A protocol that tunes on the test score has made its own search, which gave its result."""
    if context.protocol.tune_on_test and (search := cached.evaluate(context).search):
        return search
    protocol = context.setup.protocol.update(splitter="holdout", repeats=1)
    return cached.computed(
        "Optimising the parameters", search_on_all, context.dataset, context.method, protocol
    )
