"""The new recordings: files, or a loaded dataset."""

import streamlit as st

from core.data.dataset import Dataset
from core.prediction.matching import read_options
from ui.components.account import show_account
from ui.components.file_picker import choose_files, read
from ui.components.messages import note
from ui.components.widgets import button, folded, pick, switch
from ui.jobs.context import PageContext, open_dataset_of
from ui.jobs.functions import SavedModel
from ui.jobs.waiting import Pending
from ui.state import datasets
from ui.state.scanning import OWN_FILES, RECORDINGS, ChosenRecordings
from ui.state.staged import NewRecordings
from ui.state.visitor import look_at, visitor

_LOADED, _DEMO = "A loaded dataset", "simulated-scalp"
_DATASET = "Dataset to classify"


def choose_recordings(context: PageContext, model: SavedModel | None) -> ChosenRecordings:
    st.markdown("**2. Choose the recordings**")
    is_detector = bool(model and model.is_ready_detector)
    if switch(RECORDINGS, [OWN_FILES, _LOADED]) == _LOADED:
        titles = {
            handle: title
            for handle, title in datasets.titles().items()
            if datasets.is_available(handle)
        }
        start = list(titles).index(_continuous_data(context)) if is_detector else 0
        dataset = open_dataset_of(handle := pick(_DATASET, titles, start))
        _account(dataset)
        return ChosenRecordings(dataset, datasets.user_sources().get(handle), is_staged=False)
    staged = visitor().resource(NewRecordings)
    choose_files(staged, ["Files or a zip", "A folder"])
    if staged.source is None:
        outcome = (
            "Drop an EDF or another EEG file here, and it is scanned at once."
            if is_detector
            else "A short recording gets one predicted class, and a long one is scanned for events."
        )
        note(f"{outcome} To score the detections, add the recording's events.tsv.")
        if is_detector:
            button("Try it on simulated scalp EEG", _scan_demo, type="primary")
        raise Pending
    options = read_options(model.value, staged.source.options) if model else None
    dataset = read(staged, options).dataset
    _account(dataset, staged)
    return ChosenRecordings(dataset, staged.source, is_staged=True)


def _scan_demo() -> None:
    look_at(RECORDINGS, _LOADED)
    look_at(_DATASET, _DEMO)


def _continuous_data(context: PageContext) -> str:
    """The sidebar's dataset if it is continuous EEG, and otherwise the simulated one."""
    whole = context.whole_if_ready()
    return context.setup.data if whole and whole.continuous else _DEMO


def _account(dataset: Dataset, staged: NewRecordings | None = None) -> None:
    if dataset.account and (box := folded("How the files were read", ":material/checklist:")).open:
        with box:
            show_account(dataset, staged)
