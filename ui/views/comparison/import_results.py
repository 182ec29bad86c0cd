"""Saved studies, and predictions or detections made elsewhere."""

import re
from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from core.base import table_text
from core.base.text import for_markdown, listing, plural
from core.data.pseudonyms import is_numbered
from core.evaluation.outside import fold_rows, read_predictions
from core.experiments.comparing import for_significance_tests
from core.experiments.study.file import Study
from ui.components import import_detections
from ui.components.file_picker import drop_box
from ui.components.guard import guard
from ui.components.import_detections import MAX_IMPORT_MB
from ui.components.messages import note
from ui.components.tables import download
from ui.components.widgets import button, row
from ui.jobs import cached
from ui.jobs.context import PageContext, set_lock
from ui.state import datasets, uploads
from ui.state.board import StudyFile, board
from ui.state.session import say, session
from ui.state.setup import choose, setup
from ui.state.visitor import look_at


def show(context: PageContext) -> None:
    if session().is_continuous:
        with st.container(border=True), guard():
            import_detections.show(context)
    left, right = st.columns(2, border=True)
    with left:
        st.markdown("**Open a saved study**, with its methods and results.")
        if (file := board().file) and file.replaces is None:
            _ask(file)
        else:
            drop_box("Study file", _receive, MAX_IMPORT_MB)
    with right, guard():
        st.markdown(
            "**Import predictions from another tool**, such as MATLAB or PyTorch. Download the "
            "folds, and train and test on them. Then add a `predicted` column, or a "
            "`score_CLASS` column for each class, and upload the file."
        )
        dataset, protocol = context.tested, context.protocol
        rows = cached.computed(
            "Assigning the folds", fold_rows, dataset, for_significance_tests(protocol)
        )
        download("Download the folds", lambda: table_text.to_csv(rows), "folds.csv")
        note(
            "One repeat is enough to appear on the leaderboard. Including all repeats gives the "
            "significance tests more power."
        )

        def add_row(files: Mapping[str, bytes]) -> None:
            ((name, content),) = files.items()
            board().add_imported(read_predictions(dataset, protocol, name, content), dataset.key)
            look_at("tab Comparison", "Leaderboard")

        drop_box("Predictions", add_row, MAX_IMPORT_MB)


def _receive(files: Mapping[str, bytes]) -> None:
    ((name, content),) = files.items()
    uploads.admit(len(content), but=["study"])
    file = StudyFile(name, Study.from_json(content, name), len(content))
    if not file.study.comparison.results:
        _open_findings(file)
        look_at("tab Comparison", "Study")
        return
    board().file = file
    if not board().has_own_rows:
        _open(file, replaces=True)


def _ask(file: StudyFile) -> None:
    rows, mine = len(file.study.comparison.results), listing(map(board().title, board().methods), 3)
    st.info(
        for_markdown(
            f"{file.name} has {plural(rows, 'method')}. Your leaderboard already has {mine}."
        )
    )
    with row():
        button("Replace my leaderboard", _open, file, True, type="primary")
        button("Add to my leaderboard", _open, file, False)
        button("Do not open it", setattr, board(), "file", None, type="tertiary")


def _open(file: StudyFile, replaces: bool) -> None:
    saved, file.replaces = file.study, replaces
    # An anonymised subject ID matches nobody here. The leaderboard finds that subject by its
    # samples.
    if is_numbered(saved.setup.subject):
        saved = replace(saved, setup=saved.setup.update(subject=None))
    data = _handle_of(saved.setup.data, saved.info.name)
    second = saved.info.test and _handle_of(saved.setup.test, saved.info.test.name)
    if data:
        choose(**dict(saved.setup.update(data=data, test=second)))
    elif saved.setup.task == setup().task:
        # The loaded data may be the study's, under another name.
        choose(**dict(saved.setup.update(data=setup().data, test=second)))
    else:
        choose(method=saved.setup.method, protocol=saved.setup.protocol)
    if saved.setup.locked and (data or saved.setup.task == setup().task):
        set_lock(setup().data, True)
    added = "" if replaces else " Its methods join those on your leaderboard."
    say(f"Opened {file.name}, and switched to its method and protocol.{added}")
    board().mine = saved.comparison.mine or board().mine
    if saved.experiments:
        _open_findings(file)
    look_at("tab Comparison", "Leaderboard")


def _open_findings(file: StudyFile) -> None:
    had_results, restore = board().findings is not None, board().open_findings(file)
    actions = {"Undo": restore} if had_results else {}
    say(f"The Study view now shows the results in {file.name}.", **actions)


def _handle_of(saved: str | None, name: str) -> str | None:
    titles = datasets.titles()
    if saved in titles:
        return saved
    # Datasets that share a name are numbered, and the loaded one is the most likely match.
    if re.fullmatch(rf"{re.escape(name)} \(\d+\)", titles.get(setup().data, "")):
        return setup().data
    return next((handle for handle, title in titles.items() if name in (handle, title)), None)
