"""The first screen."""

import numpy as np
import streamlit as st

from core.data.catalog import CATALOG, default_name
from core.figures.signals import side_by_side
from core.papers import PAPERS, QUICK_DATA

from .. import cached, show, sources
from ..choices import choose_paper
from ..study import dataset_of, offer_download
from ..widgets import look_at


def seizure_beside_normal() -> None:
    declared = CATALOG[default_name(sources.is_available)]
    dataset = dataset_of(declared.name)
    firsts = [
        int(np.argmax(dataset.y == dataset.classes.index(label))) for label in declared.example
    ]
    show.charts(*cached.drawn(side_by_side, dataset, firsts))


def paper_buttons() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Open a paper**", width="content")
        for name, paper in PAPERS.items():
            if st.button(name, help=f"{paper.authors}: {paper.summary}", width="stretch"):
                choose_paper(name)
                look_at("tab Comparison", "Papers")
                look_at("Paper", name)
                st.switch_page("pages/comparison.py")


def about_the_data() -> None:
    names = list(dict.fromkeys(QUICK_DATA.values()))
    if present := list(filter(sources.is_available, names)):
        about = (f"{name}: {CATALOG[name].about}" for name in present)
        show.note(
            f"Whiskers are 95% intervals. {' '.join(about)} No patients are named, so no score "
            "here is patient-independent."
        )
    for name in names:
        if name not in present:
            offer_download(name)
