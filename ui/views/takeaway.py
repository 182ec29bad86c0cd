"""Results leave as a report, table, script or study; studies and outside predictions come in."""

from typing import Any

import streamlit as st

from core import exports, tables
from core.comparison import Comparison, for_verdicts
from core.evaluation.outside import fold_rows, read_predictions
from core.presets import REFERENCES
from core.report import html_report
from core.study.file import Study
from core.study.script import as_python
from core.study.setup import Setup

from .. import cached, show, sources
from ..board import board
from ..choices import choose, setup
from ..server import is_hosted
from ..study import OpenStudy, dataset_if_ready
from ..widgets import attempt, look_at
from .leaderboard import completed, current


def take_away(study: OpenStudy) -> None:
    found, opened = completed(study), board().opened
    chosen = opened.setup if opened else study.setup
    show.lead(found.summary)
    cards = st.columns(2, border=True)
    with cards[0], show.guard():
        st.markdown("**A report** in one HTML file, which works offline and prints well.")
        found = found if opened else _with_leaders_audit(study, found)
        show.download(
            "Report", lambda: html_report(found), "seizurelab-report.html", type="primary"
        )
    with cards[1]:
        st.markdown("**A study file** that opens this comparison at once.")
        show.download("Study", Study(chosen, found).to_json, "seizurelab-study.json")
    rows, cards = tables.leaderboard(found.results), st.columns(2, border=True)
    with cards[0]:
        st.markdown("**The leaderboard** for a spreadsheet or a paper.")
        with st.container(horizontal=True):
            show.download("CSV", lambda: exports.to_csv(rows), "leaderboard.csv")
            show.download("LaTeX", lambda: exports.to_latex(rows), "leaderboard.tex")
            show.download("Markdown", lambda: exports.to_markdown(rows), "leaderboard.md")
    methods = [r.method for r in found.results if r.method and r.name not in REFERENCES]
    script = as_python(chosen, methods, *_how_to_load(chosen.data), _second_dataset(chosen))
    with cards[1]:
        st.markdown("**A Python script** that gives the same numbers.")
        show.download("Export as Python", lambda: script, "seizurelab_comparison.py")
    with st.expander("The script", icon=":material/code:"):
        st.code(script)
    show.note(
        "To save a chart, point at it and press its camera. The sidebar's Share and save has the "
        "link, and PNG or SVG."
    )


def bring_in(study: OpenStudy) -> None:
    left, right = st.columns(2, border=True)
    with left:
        st.markdown("**A saved study**, with its methods and results.")
        st.file_uploader(
            "Study file",
            key="study file",
            on_change=attempt,
            args=(_open_study,),
            max_upload_size=200,
        )
    with right, show.guard():
        st.markdown(
            "**Predictions from MATLAB or PyTorch.** Train on these folds, and add a column "
            "`predicted`, or one `score_CLASS` for each class."
        )
        dataset, protocol = study.tested, study.protocol
        rows = cached.computed("Assigning the folds", fold_rows, dataset, for_verdicts(protocol))
        show.download("Folds", lambda: exports.to_csv(rows), "folds.csv")
        show.note("One repeat is enough for a row; all of them sharpen its verdicts.")

        def add_row() -> None:
            if file := st.session_state["predictions file"]:
                result = read_predictions(dataset, protocol, file.name, file.getvalue())
                board().add_outside(result, dataset.key)
                look_at("tab Comparison", "Leaderboard")

        st.file_uploader(
            "Predictions",
            key="predictions file",
            on_change=attempt,
            args=(add_row,),
            max_upload_size=200,
        )


def _how_to_load(handle: str) -> tuple[str, dict[str, Any]]:
    if (own := sources.own_sources().get(handle)) is None:
        return handle, {}
    options = own.options.model_dump(mode="json", exclude_defaults=True)
    # A hosted visitor has no use for the server's paths, and should not see them.
    return own.title if is_hosted() else str(own.path), options


def _second_dataset(chosen: Setup) -> tuple[str, dict[str, Any]] | None:
    if not chosen.test:
        return None
    (source, options), whole = _how_to_load(chosen.test), dataset_if_ready(chosen.test)
    task = OpenStudy(chosen).test_task(whole) if whole else chosen.test_task
    locked = {"locked": True} if chosen.locked and chosen.test == chosen.data else {}
    return source, {"task": task, **locked, **options}


def _with_leaders_audit(study: OpenStudy, found: Comparison) -> Comparison:
    """The report holds every audit that has been looked at, and at least this one."""
    cached.audit(study, next(result.method for result in found.ranked if result.method))
    return current(study)


def _open_study() -> None:
    if not (file := st.session_state["study file"]):
        return
    saved = Study.from_json(file.getvalue(), file.name)
    data = _handle_of(saved.setup.data, saved.info.name)
    second = saved.info.test and _handle_of(saved.setup.test, saved.info.test.name)
    if data or saved.setup.task == setup().task:
        choose(**dict(saved.setup.update(data=data or setup().data, test=second)))
    else:
        choose(method=saved.setup.method, protocol=saved.setup.protocol)
    board().opened = saved
    look_at("tab Comparison", "Leaderboard")


def _handle_of(saved: str | None, name: str) -> str | None:
    titles = sources.titles()
    alike = (handle for handle, title in titles.items() if name in (handle, title))
    return saved if saved in titles else next(alike, None)
