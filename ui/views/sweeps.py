"""The score at every value of one parameter, or of two."""

import streamlit as st

from core.errors import InputError
from core.evaluation.sweep import Sweep, usual_axis
from core.evaluation.sweep import sweep as run_sweep
from core.figures import results as figures
from core.learning.search import axis_values
from core.method import Axis, Method
from core.text import brief, percent, points

from .. import cached, editors, show
from ..board import board
from ..study import OpenStudy
from ..widgets import button, pick, row, view

_NOTHING = "Nothing"


def sweep(study: OpenStudy) -> None:
    method = study.method.untuned()
    titles = editors.parameter_titles(method)
    numeric = [i for i, path in enumerate(titles) if method.param(path).low is not None]
    top = st.container()
    with row():
        first = pick(
            "Sweep",
            titles,
            numeric[0] if numeric else 0,
            key=f"sweep {method.classifier.name}",
            width=220,
        )
        others = {_NOTHING: _NOTHING} | {
            path: title for path, title in titles.items() if path != first
        }
        second = pick("Against", others, width=200, help="A second parameter makes a heat map.")
        paths = [path for path in (first, second) if path != _NOTHING]
        with st.popover("Range", icon=":material/tune:"):
            axes = tuple(
                _axis(method, path, titles[path], 12 if len(paths) == 1 else 7) for path in paths
            )
        apply = st.container(width="content")
    found: Sweep = cached.computed(
        "Sweeping", run_sweep, study.tested, method, axes, study.protocol
    )
    board().on(study.tested.key).tried |= {
        result.method.key for result in found.results if result.method
    }
    best = " and ".join(
        f"{titles[path].lower()} {brief(value)}" for path, value in found.best.items()
    )
    with top:
        show.lead(
            f"The score runs from {percent(found.scores.min())} to {percent(found.scores.max())}, "
            f"and is highest at {best}.",
            help="The best of many test scores flatters. For an honest figure, tune instead.",
        )
    with apply:
        button("Use the best", editors.fix_values, found.best)
    show.chart(figures.sweep(found))
    if stuck := sum(not result.converged for result in found.results):
        st.warning(f"At {stuck} of these settings a fit did not converge, and was stopped.")
    rows = [
        {
            **{titles[path]: brief(value) for path, value in point.items()},
            f"{r.lead_title} (%)": points(r.score),
            "Converged": r.converged,
        }
        for point, r in zip(found.points, found.results, strict=True)
    ]
    show.table(rows, "sweep")


def _axis(method: Method, path: str, title: str, steps: int) -> Axis:
    axis, param = usual_axis(method, path), method.param(path)
    if axis.values:
        show.note(f"{title}: every choice.")
        return axis
    number = int if param.is_whole else float
    limits = {
        "min_value": param.low,
        "max_value": param.high,
        "format": "%d" if param.is_whole else "%g",
    }
    key = f"{path} {param.allowed}"
    low = view(st.number_input, f"{title} from", number(axis.low or 0), key=f"{key} from", **limits)
    high = view(st.number_input, "to", number(axis.high or 0), key=f"{key} to", **limits)
    steps = view(st.slider, "Steps", steps, key=f"{key} steps {steps}", min_value=2, max_value=50)
    if low >= high:
        raise InputError("The range ends before it starts. Set its start below its end.")
    return Axis(path=path, values=axis_values(method, axis.update(low=low, high=high), steps))
