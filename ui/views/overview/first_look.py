"""A seizure beside normal EEG, and what the data is."""

import numpy as np
import streamlit as st

from core.data.catalog import CATALOG, default_name
from core.figures.signals import side_by_side
from core.papers import QUICK_DATA
from core.text import for_markdown
from ui.components.charts import show_charts
from ui.components.downloads import offer_download
from ui.components.messages import note
from ui.components.widgets import button
from ui.jobs import cached
from ui.jobs.study import OpenStudy, dataset_of
from ui.state import datasets
from ui.state.setup import choose_data


def seizure_beside_normal() -> None:
    declared = CATALOG[default_name(datasets.is_available)]
    dataset = dataset_of(declared.name)
    firsts = [
        int(np.argmax(dataset.y == dataset.classes.index(label))) for label in declared.example
    ]
    show_charts(*cached.drawn(side_by_side, dataset, firsts))


def whose_data(study: OpenStudy) -> None:
    """This page is about the papers' data, whatever the sidebar holds."""
    shown = CATALOG[default_name(datasets.is_available)]
    if study.setup.data != shown.name:
        chosen = datasets.titles()[study.setup.data]
        with st.container(horizontal=True, vertical_alignment="center"):
            words = (
                f"These traces are from {shown.title}. The other pages use your choice, {chosen}."
            )
            st.caption(for_markdown(words), width="content")
            button(for_markdown(f"Use {shown.title}"), choose_data, shown.name, type="tertiary")


def about_the_data() -> None:
    names = list(dict.fromkeys(QUICK_DATA.values()))
    if present := list(filter(datasets.is_available, names)):
        about = (f"{name}: {CATALOG[name].about}" for name in present)
        note(
            f"Whiskers are 95% intervals. {' '.join(about)} No patients are named, so no score "
            "here is patient-independent."
        )
    for name in names:
        if name not in present:
            offer_download(name)
