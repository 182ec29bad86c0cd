"""The first screen."""

import numpy as np
import streamlit as st

from core.figures.signals import side_by_side
from core.papers import PAPERS

from .. import cached, show, sources
from ..choices import choose_paper
from ..study import dataset_of, offer_download
from ..widgets import look_at


def seizure_beside_normal() -> None:
    dataset = dataset_of("bonn" if sources.is_available("bonn") else "simulated")
    firsts = [int(np.argmax(dataset.y == dataset.classes.index(label))) for label in "OS"]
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
    if sources.is_available("bonn") or sources.is_available("bern50"):
        show.note(
            "Whiskers are 95% intervals. bern50 is 100 of Bern-Barcelona's 7,500 pairs. Neither "
            "dataset names its patients, so no score here is patient-independent."
        )
    for name in ("bonn", "bern50"):
        if not sources.is_available(name):
            offer_download(name)
