"""The current method's held-out result."""

import streamlit as st

from core import tables
from core.evaluation.result import Result
from core.figures import results as figures
from core.parts import lookup
from core.prediction.reliability import reliability
from core.text import for_markdown, percent, plural, points

from .. import cached, show, tasks
from ..board import board
from ..choices import origin_of
from ..study import OpenStudy
from ..widgets import look_at, pick, row, view


def result(study: OpenStudy) -> None:
    found = cached.evaluate(study)
    show.lead(
        f"{study.method.name} scores {found.summary}.", help=f"The protocol is {found.how_tested}."
    )
    with st.container(), show.guard():
        _did_it_help(study)
    scored, info = found.scored, found.info
    show.urgent_warnings(found)
    curves = figures.roc_by_class(scored, info)
    if len(info.classes) == 2:
        curves = figures.roc({study.method.name: scored}, info, at=found.metrics)
    show.charts(figures.confusion(scored.confusion(), info), curves)
    show.other_warnings(found)
    show.table(tables.metrics(found.metrics, found.intervals, found.metric_title), "metrics")
    words = f"{info.classes[-1]} is the positive class. The protocol is {found.how_tested}."
    if len(found.by_row) > len(found.by_recording):
        words += (
            f" {lookup('aggregation', study.method.aggregation.name).help} Row by row, "
            f"{percent(found.by_row.correct.mean())} are right."
        )
    show.note(words)


def threshold(study: OpenStudy) -> None:
    found = cached.evaluate(study)
    scored, info, top = found.scored, found.info, st.container()
    with row():
        positive = len(info.classes) - 1
        if len(info.classes) > 2:
            positive = pick(
                "Positive class", dict(enumerate(info.class_titles)), positive, width=260
            )
        level = _threshold(found, positive)
    values = scored.metrics(level, positive)
    with top:
        show.lead(
            f"At this threshold it finds {percent(values['sensitivity'])} of "
            f"{info.classes[positive]}, "
            f"and clears {percent(values['specificity'])} of the rest."
        )
    show.charts(
        figures.confusion(scored.confusion(level, positive), info),
        figures.roc({study.method.name: scored}, info, positive, values),
        figures.precision_recall(scored, info, positive, values),
        across=3,
    )
    show.note(
        "A moved threshold is exploratory: one chosen by these test scores will flatter them."
    )
    show.table(
        tables.metrics(values, scored.intervals(level, positive)), "metrics at the threshold"
    )


def probabilities(study: OpenStudy) -> None:
    result = cached.evaluate(study)
    found = cached.computed("Calibrating", reliability, study.tested, study.method, study.protocol)
    name = result.info.classes[-1]
    words = f"The probabilities of {name} are off by {points(found.error)} points on average."
    if found.flagged:
        said, seen = map(percent, found.flagged)
        words += f" Recordings called {name} average {said}, and {seen} of them are."
    show.lead(words)
    show.chart(figures.reliability(found, result.info))
    show.note(
        "These are the probabilities that a saved model gives, each from a calibration that never "
        "saw its group. They hold where the classes are as common as in the training data."
    )


def errors(study: OpenStudy) -> None:
    found = cached.evaluate(study)
    if not (wrong := tables.misclassified(found)):
        show.lead(f"None of the {plural(found.n, 'recording')} is misclassified.")
        return
    show.lead(
        f"It misclassifies {len(wrong):,} of {plural(found.n, 'recording')}. Click one to "
        "see its trace."
    )
    show.recordings(wrong, "misclassified", study.tested)


def _threshold(found: Result, positive: int) -> float:
    low, usual, high = found.thresholds(positive)
    return view(
        st.slider,
        "Threshold",
        usual,
        key=f"threshold {positive} {low} {usual}",
        min_value=low,
        max_value=high,
        step=(high - low) / 200,
        width=420,
        help="A recording is called positive when its score passes this.",
    )


def _did_it_help(study: OpenStudy) -> None:
    method, origin = study.method, origin_of(study.method)
    if origin is None or origin.key == method.key:
        return
    with row():
        sentence = st.container(width="stretch")
        if st.button("Add to the leaderboard", icon=":material/leaderboard:"):
            board().add([origin, method])
            look_at("tab Comparison", "Leaderboard")
            st.switch_page("pages/comparison.py")
    with sentence:
        slow = method.tuning.is_on or origin.tuning.is_on
        verdict = cached.computed(
            "Asking whether the change helped",
            tasks.verdict_on,
            study.tested,
            method,
            origin,
            study.protocol,
            button="Did the change help?" if slow else None,
        )
        answer = {None: "No real change", method.name: "It helped"}.get(verdict.winner, "It hurt")
        st.info(f"**{answer}.** {for_markdown(verdict.sentence)}", icon=":material/balance:")
