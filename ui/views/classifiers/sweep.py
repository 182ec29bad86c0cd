"""The score at every value of one parameter, or of two."""

import functools
import math
from dataclasses import replace

import streamlit as st

from core.base.errors import InputError, Notice
from core.base.text import all_of, brief, for_markdown, percent, plural, points
from core.figures import results as figures
from core.inspection.sweep import Sweep, default_axis
from core.inspection.sweep import sweep as run_sweep
from core.inspection.varying import offered
from core.learning.search import axis_values
from core.method import Axis, Method
from ui.components import best_values
from ui.components.charts import show_chart
from ui.components.messages import lead, note
from ui.components.tables import show_table
from ui.components.widgets import button, number_box, pick, row, view
from ui.components.wording import for_page
from ui.jobs import cached
from ui.jobs.context import PageContext
from ui.state.board import board
from ui.state.visitor import look_at, visitor

_NONE = "None"


def show(context: PageContext) -> None:
    method = context.method
    if not (titles := offered(context.dataset, method)):
        raise InputError("This method has no parameters to sweep. Choose another classifier.")
    numeric = [i for i, path in enumerate(titles) if method.param(path).low is not None]
    top = st.container()
    with row():
        first = pick(
            "Parameter",
            titles,
            numeric[0] if numeric else 0,
            key=f"sweep {method.classifier.name}",
            width=220,
        )
        titles = offered(context.dataset, method, [default_axis(method, first)])
        others = {_NONE: _NONE} | {path: title for path, title in titles.items() if path != first}
        help = "Sweep two parameters together to get a heat map."
        second = pick(
            "Second parameter", others, key="second swept parameter", width=200, help=help
        )
        paths = [path for path in (first, second) if path != _NONE]
        with st.popover("Range", icon=":material/tune:"):
            axes = tuple(
                _axis(method, path, titles[path], 12 if len(paths) == 1 else 7) for path in paths
            )
        apply = st.container(width="content")
    if not _keeps_tuning(method, paths):
        method = method.untuned()
    sweep: Sweep = cached.computed(
        "Running the parameter sweep",
        run_sweep,
        context.tested,
        method,
        axes,
        context.protocol,
        True,
        times=math.prod(len(axis.values) for axis in axes),
    )
    board().on(context.tested.key).saw(sweep.results)
    best = best_values.in_words(method, sweep.best)
    scores = [result.score for result in sweep.results]
    is_flat = min(scores) == max(scores)
    with top:
        lead(
            f"The score is {percent(scores[0])} at every setting."
            if is_flat
            else f"The score ranges from {percent(min(scores))} to {percent(max(scores))}, and is "
            f"highest at {best}.",
            help="The best of many test scores is optimistic. For an unbiased estimate, tune the "
            "parameter under Tuning, Optimisation.",
        )
    with apply:
        button(
            "Use the best values", _use_best, method, sweep, context.tested.key, disabled=is_flat
        )
    show_chart(figures.sweep(sweep))
    if sweep.failures:
        count, (_, reason) = plural(len(sweep.failures), "setting"), sweep.failures[0]
        st.warning(for_page(Notice.of(reason).prefixed(f"{count} could not run. ")))
    if n_unconverged := sum(not result.converged for result in sweep.results):
        st.warning(
            f"Training did not converge at {n_unconverged} of these settings, and was stopped."
        )
    rows = [
        {
            **{titles[path]: brief(value) for path, value in point.items()},
            f"{r.lead_title} (%)": points(r.score),
            "Converged": r.converged,
        }
        for point, r in zip(sweep.points, sweep.results, strict=True)
    ]
    show_table(rows, "sweep")


def _keeps_tuning(method: Method, swept: list[str]) -> bool:
    """Whether the tuned parameters that are not swept are to be tuned at each point."""
    titles = [method.titles()[path].lower() for path in method.untuned(swept).tuning.paths]
    return not titles or view(
        st.toggle,
        for_markdown(f"Tune {all_of(titles)} at every setting"),
        True,
        key="keep tuning in a sweep",
        help="As the method does. Without tuning the sweep is quicker, and using its best values "
        "also turns the tuning off.",
    )


def _use_best(method: Method, sweep: Sweep, dataset_key: str) -> None:
    """Apply the best values. Every setting of the sweep then counts as a variant tried."""
    board().on(dataset_key).count_as_tried(sweep.results)
    best_values.apply(method, sweep.best, sweep.results[0].info)


def _axis(method: Method, path: str, title: str, steps: int) -> Axis:
    axis, param = default_axis(method, path), method.param(path)
    if axis.values:
        note(f"{title}: all options are tried.")
        return axis
    views, key = visitor().views, f"range {path} {param.allowed}"
    chosen = views.get(key, axis)
    if chosen.values:
        note(f"{title}: the values of a paper's table are tried.")
        button("Choose a range", look_at, key, axis, key=f"{key} reset")
        return chosen

    def move(end: str, value: float | None) -> None:
        """Move one end of the range. An empty box restores its default."""
        numeric = replace(param, choices=())
        number = getattr(axis, end) if value is None else numeric.check(value, "The range")
        moved = {"low": chosen.low, "high": chosen.high, end: number}
        if moved["low"] >= moved["high"]:
            raise InputError(
                "The minimum must be below the maximum. Change the other end of the range first."
            )
        look_at(key, axis.update(**moved))

    for end, label in (("low", f"{title}: minimum"), ("high", f"{title}: maximum")):
        apply = functools.partial(move, end)
        number_box(for_markdown(label), f"{key} {end}", getattr(chosen, end), apply, param.is_whole)
    steps = view(st.slider, "Steps", steps, key=f"{key} steps {steps}", min_value=2, max_value=50)
    return Axis(path=path, values=axis_values(method, chosen, steps))
