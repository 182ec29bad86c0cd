"""Export the results as a report, a write-up, a study file, a table or a script."""

import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import streamlit as st

import core
from core.base import table_text
from core.data.catalog import CATALOG
from core.data.info import DatasetInfo
from core.experiments.comparison import Comparison
from core.experiments.findings import Findings
from core.experiments.study.anonymous import anonymised, holds_own_data
from core.experiments.study.file import Study
from core.experiments.study.setup import Setup
from core.export.latex import latex_table
from core.export.report import html_report
from core.export.script import Installation, Loading, as_python, left_out
from core.export.write_up import methods_markdown, methods_tables
from core.reporting.methods_text import methods_text
from core.reporting.methods_text.text import MethodsText
from core.reporting.of_comparison import score_tables, spreadsheet
from core.reporting.section import CaptionedTable
from core.reporting.titles import titled
from core.runtime.folders import data_folder
from ui.components.guard import guard
from ui.components.leaderboard import completed, current
from ui.components.messages import lead, note
from ui.components.navigation import view_link
from ui.components.privacy import offer_real_names, wants_real_names
from ui.components.sections import offer_write_up
from ui.components.tables import download, show_table
from ui.jobs import cached
from ui.jobs.context import PageContext, dataset_if_ready, is_locked
from ui.state import datasets
from ui.state.board import board
from ui.state.server import is_hosted, launch
from ui.state.visitor import visitor


def show(context: PageContext) -> None:
    last_study = board().findings
    is_study_only = last_study and not (board().methods or board().opened)
    comparison = Comparison() if is_study_only else completed(context)
    opened = board().opened
    chosen = (
        opened.setup
        if opened
        else last_study.setup
        if last_study and is_study_only
        else context.setup
    )

    def study() -> Study:
        return replace(last_study or Study(chosen), setup=chosen, comparison=comparison)

    shown = titled(study())
    lead(shown.comparison.findings.summary if comparison.results else shown.experiments[0].summary)
    if last_study and comparison.results:
        note("The report, study file, write-up and script also include the results from Study.")
    if comparison.results:
        words = "For slides and a presenter's view, open “Your study” on the Overview page"
        view_link(words, "overview", "Your study", icon=":material/co_present:")
    offer_real_names(study())
    real_names = wants_real_names()
    cards = st.columns(3, border=True)
    with cards[0], guard():
        st.markdown("**A report** in one HTML file, which works offline and prints well.")
        comparison = (
            comparison if opened or is_study_only else _with_leaders_audit(context, comparison)
        )
        report = partial(html_report, study(), real_names)
        download("Report", report, "seizurelab-report.html", type="primary")
    with cards[1]:
        st.markdown("**A write-up** for a paper: tables, figures, methods and BibTeX.")
        offer_write_up(study())
    with cards[2]:
        st.markdown("**A study file** that reopens these results without recomputing them.")
        download("Study", partial(study().to_json, real_names=real_names), "seizurelab-study.json")
    lower, script = st.columns(2 if comparison.results else 1, border=True), _script(study())
    if comparison.results:
        with lower[0]:
            _table(study(), real_names)
    with lower[-1]:
        st.markdown("**A Python script** that gives the same numbers.")
        download("Export as Python", lambda: script, "seizurelab_comparison.py")
        if words := left_out(comparison):
            note(words)
        is_absent = chosen.data not in datasets.titles()
        if comparison.results and (is_absent or (is_hosted() and chosen.data not in CATALOG)):
            note("Run the script with the path of your data as its argument.")
        if holds_own_data(study()):
            note("The script contains the real path of your data, and may name its subjects.")
        if last_study and is_hosted():
            note("In the script's list of datasets, fill in the paths of your data.")
    with st.expander("The script", icon=":material/code:"):
        st.code(script)
    with st.expander("The Methods section", icon=":material/notes:"):
        key = "methods section", comparison, last_study, real_names
        _show_methods(*visitor().keep(key, lambda: _methods(study(), real_names)))
    note(
        "To save a chart, hover over it and click the camera icon. To choose PNG or SVG, or to "
        "copy a link to this page, open “Share and save” in the sidebar."
    )


def _methods(study: Study, real_names: bool) -> tuple[MethodsText, list[CaptionedTable]]:
    shown = titled(anonymised(study, real_names))
    text = methods_text(shown)
    return text, methods_tables(shown, text)


def _show_methods(text: MethodsText, tables: list[CaptionedTable]) -> None:
    st.markdown(methods_markdown(text))
    for table in tables:
        show_table(table.rows, table.name, numbers=table.numbers, latex=latex_table(table))
        note(table.caption)
    st.code(text.bibtex, "latex", wrap_lines=True)
    download("Methods as Markdown", lambda: methods_markdown(text, tables), "methods.md")


def _table(study: Study, real_names: bool) -> None:
    def findings() -> Findings:
        return titled(anonymised(study, real_names)).comparison.findings

    def as_latex() -> str:
        return "\n".join(map(latex_table, score_tables(findings())))

    def as_markdown() -> str:
        return "\n".join(
            table_text.to_markdown(table.rows, table.standalone_caption)
            for table in score_tables(findings())
        )

    st.markdown("**The leaderboard** for a spreadsheet or a paper.")
    with st.container(horizontal=True):
        download("CSV", lambda: table_text.to_csv(spreadsheet(findings())), "leaderboard.csv")
        download("LaTeX", as_latex, "leaderboard.tex")
        download("Markdown", as_markdown, "leaderboard.md")


def _script(study: Study) -> str:
    data, test = _loadings(study.setup, study.info) if study.comparison.results else (None, None)
    # A hosted visitor has no use for the server's paths, and should not see them.
    plugins, home = [Path(path).name for path in launch().plugins], None
    if not is_hosted():
        plugins, folder = list(launch().plugins), str(Path(core.__file__).parents[1])
        home = Installation(sys.executable, sys.prefix, folder, str(data_folder().absolute()))
    return as_python(study.comparison, data, test, plugins, home, study.experiments)


def _loadings(chosen: Setup, info: DatasetInfo) -> tuple[Loading, Loading | None]:
    data = datasets.loading(
        chosen.data, info.name, task=chosen.task, subject=chosen.subject, locked=chosen.locked
    )
    if not (chosen.test and info.test):
        return data, None
    whole = dataset_if_ready(chosen.test)
    task = PageContext(chosen).test_task(whole) if whole else chosen.test_task
    locked = is_locked(chosen.test)
    return data, datasets.loading(chosen.test, info.test.name, task=task, locked=locked)


def _with_leaders_audit(context: PageContext, comparison: Comparison) -> Comparison:
    """The report includes every audit that has been run, and always that of the leader."""
    if method := comparison.findings.main.leader.method:
        cached.audit(context, method)
    return current(context)
