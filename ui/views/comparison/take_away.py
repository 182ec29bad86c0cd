"""Results leave as a report, a study file, a table or a script."""

import sys
from pathlib import Path
from typing import Any

import streamlit as st

import core
from core import exports, tables
from core.comparison import Comparison
from core.data.catalog import CATALOG
from core.report import html_report
from core.runtime.folders import data_folder
from core.study.file import Study
from core.study.script import Home, Loading, as_python, left_out
from core.study.setup import Setup
from ui.components.guard import guard
from ui.components.leaderboard import completed, current
from ui.components.messages import lead, note
from ui.components.tables import download
from ui.jobs import cached
from ui.jobs.study import OpenStudy, dataset_if_ready
from ui.server import is_hosted, launch
from ui.state import datasets
from ui.state.board import board


def show(study: OpenStudy) -> None:
    found, opened = completed(study), board().opened
    chosen = opened.setup if opened else study.setup
    lead(found.summary)
    cards = st.columns(2, border=True)
    with cards[0], guard():
        st.markdown("**A report** in one HTML file, which works offline and prints well.")
        found = found if opened else _with_leaders_audit(study, found)
        download("Report", lambda: html_report(found), "seizurelab-report.html", type="primary")
    with cards[1]:
        st.markdown("**A study file** that opens this comparison at once.")
        download("Study", Study(chosen, found).to_json, "seizurelab-study.json")
    cards = st.columns(2, border=True)
    with cards[0]:
        _table(found)
    script = _script(chosen, found)
    with cards[1]:
        st.markdown("**A Python script** that gives the same numbers.")
        download("Export as Python", lambda: script, "seizurelab_comparison.py")
        if words := left_out(found):
            note(words)
        if chosen.data not in datasets.titles() or (is_hosted() and chosen.data not in CATALOG):
            note("Give it the path of your data as its argument.")
    with st.expander("The script", icon=":material/code:"):
        st.code(script)
    note(
        "To save a chart, point at it and press its camera. The sidebar's Share and save has the "
        "link, and PNG or SVG."
    )


def _table(found: Comparison) -> None:
    rows, info = tables.leaderboard(found.results), found.reference.info
    named = [row | {"Data": info.title, "Task": info.task_title} for row in rows]
    st.markdown("**The leaderboard** for a spreadsheet or a paper.")
    with st.container(horizontal=True):
        download("CSV", lambda: exports.to_csv(named), "leaderboard.csv")
        download("LaTeX", lambda: exports.to_latex(rows, found.caption), "leaderboard.tex")
        download("Markdown", lambda: exports.to_markdown(rows, found.caption), "leaderboard.md")


def _script(chosen: Setup, found: Comparison) -> str:
    info, test = found.reference.info, None
    data = _loading(
        chosen.data, info.name, task=chosen.task, subject=chosen.subject, locked=chosen.locked
    )
    if chosen.test and info.test:
        whole = dataset_if_ready(chosen.test)
        task = OpenStudy(chosen).test_task(whole) if whole else chosen.test_task
        locked = chosen.locked and chosen.test == chosen.data
        test = _loading(chosen.test, info.test.name, task=task, locked=locked)
    # A hosted visitor has no use for the server's paths, and should not see them.
    if is_hosted():
        return as_python(found, data, test, [Path(path).name for path in launch().plugins])
    folder = str(Path(core.__file__).parents[1])
    home = Home(sys.executable, sys.prefix, folder, str(data_folder().absolute()))
    return as_python(found, data, test, launch().plugins, home)


def _loading(handle: str, name: str, **choices: Any) -> Loading:
    if (own := datasets.own_sources().get(handle)) is None:
        return Loading(name, choices)
    options = own.options.model_dump(mode="json", exclude_defaults=True)
    return Loading(own.title if is_hosted() else str(own.path), choices | options)


def _with_leaders_audit(study: OpenStudy, found: Comparison) -> Comparison:
    """The report holds every audit that has been looked at, and at least this one."""
    for leader in [result.method for result in found.ranked if result.method][:1]:
        cached.audit(study, leader)
    return current(study)
