"""Each published claim beside its held-out accuracy, as recorded or as recomputed here."""

import functools

import plotly.graph_objects as go
import streamlit as st

from core.base.table_text import Rows
from core.base.text import duration, plural, points
from core.data.catalog import CATALOG
from core.data.datasets.loading import default_name
from core.papers import ORIGINALS, SURVEYED
from core.papers.effort import seconds_for_the_survey
from core.papers.findings import Findings, recordable, recorded
from core.papers.presets import BASELINE, TITLES
from core.papers.reproduction import P_COLUMN
from core.reporting.talk.drawing import figure_of
from core.reporting.talk.of_findings import (
    ABOUT_REBUILDS,
    LEGEND,
    Answer,
    answers,
    claim_rows,
    compact_row,
    findings_story,
    rebuilds_chart,
)
from core.reporting.talk.signals import examples
from ui.components.charts import show_chart
from ui.components.downloads import offer_together
from ui.components.guard import guard
from ui.components.messages import lead, note
from ui.components.paper_links import look_at_paper
from ui.components.presenter import talk_buttons, talk_place, title_and_presenter
from ui.components.tables import show_table
from ui.jobs import functions
from ui.jobs.context import PageContext, dataset_of
from ui.jobs.manager import job_manager
from ui.jobs.task import Task
from ui.jobs.waiting import need
from ui.state import address, datasets
from ui.state.setup import choose_paper
from ui.state.visitor import visitor

_TALK = "findings"


def show(_: PageContext) -> None:
    task = _recomputing()
    findings, fresh = _findings(task)
    charted = visitor().keep(findings, lambda: _charted(findings)) if fresh else recorded_answers()
    # The charts are sent first, since the talk needs simulated EEG and they need nothing.
    buttons = talk_place()
    for column, (answer, figure) in zip(st.columns(2, gap="medium"), charted, strict=True):
        with column:
            _answer(answer, figure)
    title, presenter = title_and_presenter(_TALK)
    story = visitor().keep(
        (findings, title, presenter),
        lambda: findings_story(findings, title=title, presenter=presenter),
    )
    talk_buttons(story, _TALK, buttons)
    absent = [name for name in recorded().amplitude if not datasets.is_available(name)]
    with st.container(gap="xsmall"):
        invitation = "" if absent else " Open a paper to see its tables and figures reproduced."
        st.markdown(_origin(fresh) + invitation)
        with st.container():
            offer_together(absent)
        if absent:
            st.markdown("Open a paper to see its tables and figures.")
        _paper_buttons()
    note(f"{LEGEND} Neither dataset names its patients, so no score is patient-independent.")
    _scores_table(claim_rows(findings, ORIGINALS), "claims")
    note(P_COLUMN)
    with st.container(), guard():
        _offer_to_recompute(task, absent)
    with guard():
        _first_look()


def show_rebuilds(_: PageContext) -> None:
    findings, fresh = _findings(_recomputing())
    st.subheader("Our rebuilds of other methods", anchor=False)
    note(ABOUT_REBUILDS)
    figure = visitor().keep(("rebuilds", findings), lambda: figure_of(rebuilds_chart(findings)))
    show_chart(figure, zoom=False)
    st.markdown(_origin(fresh))
    note(LEGEND)
    _scores_table(claim_rows(findings, SURVEYED), "rebuilds")
    note(P_COLUMN)


@functools.cache
def recorded_answers() -> list[tuple[Answer, go.Figure]]:
    return _charted(recorded())


def _charted(findings: Findings) -> list[tuple[Answer, go.Figure]]:
    return [(answer, figure_of(answer.full_chart)) for answer in answers(findings)]


def _findings(task: Task) -> tuple[Findings, Findings | None]:
    """The scores to show, and those of them that have been recomputed so far."""
    fresh: Findings | None = (task.outcome or job_manager().so_far(task)).get("findings")
    return recorded().with_fresh(fresh) if fresh else recorded(), fresh


def _scores_table(rows: Rows, name: str) -> None:
    show_table(list(map(compact_row, rows)), name, numbers=rows, height="content")


def _answer(answer: Answer, figure: go.Figure) -> None:
    with st.container(gap=None, key=f"answer {answer.data.question}"):
        st.subheader(answer.data.question, anchor=False)
        lead(answer.headline)
        note(" ".join(answer.points))
    show_chart(figure, zoom=False)


def _first_look() -> None:
    dataset = dataset_of(default_name(datasets.is_available))
    declared = CATALOG[dataset.name]
    classes = [dataset.classes.index(label) for label in declared.example]
    title = "Simulated EEG, on a common scale"
    if site := declared.sites.get(declared.example[0]):
        title = f"{declared.title} EEG, recorded {site} (same scale)"
    figure = visitor().keep(
        ("first look", dataset.key), lambda: figure_of(examples(dataset, classes, title), 150)
    )
    show_chart(figure, zoom=False)


def _recomputing() -> Task:
    folders = {claim: datasets.folder_of(name) for claim, name in recordable().items()}
    return Task(
        "Recomputing", functions.findings, (folders, BASELINE), "objects", follows_setup=False
    )


def _offer_to_recompute(task: Task, absent: list[str]) -> None:
    if absent:
        st.button("Recompute", disabled=True, help="Download the datasets first.")
    else:
        need(task, f"Recompute ({duration(seconds_for_the_survey())})")


def _origin(fresh: Findings | None) -> str:
    """Where the scores on the page come from."""
    if not (fresh and fresh.claims):
        return "These scores were **recorded** earlier, on the real data."
    gap = points(max(fresh.gaps_from(recorded()).values()))
    agreement = f"within {gap} percentage points of the recorded results" if gap else "as recorded"
    words = f"**Recomputed:** {plural(len(fresh.claims), 'claim')}, {agreement}."
    n_left = len(recordable()) - len(fresh.claims)
    return f"{words} Recorded results are shown for the other {n_left}." if n_left else words


def _paper_buttons() -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for name, paper in ORIGINALS.items():
            if st.button(TITLES[name], help=paper.in_brief):
                choose_paper(name)
                look_at_paper(name)
                address.go("comparison")
