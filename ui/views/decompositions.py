"""One recording, taken apart as the papers' features take it."""

import streamlit as st

from core.figures import signals as figures
from core.transforms.ewt import RULES

from .. import cached, show
from ..study import OpenStudy
from ..widgets import pick, row, view
from .signals import pick_recording, with_signals


def ewt_modes(study: OpenStudy) -> None:
    dataset = with_signals(study)
    show.lead("Empirical wavelets split each recording where its own spectrum suggests.")
    with row():
        index = pick_recording(dataset)
        rule = pick(
            "Boundary rule",
            RULES,
            RULES.index("scalespace"),
            width=180,
            help="How the empirical wavelet transform divides the spectrum.",
        )
        modes = view(st.number_input, "Modes", 4, min_value=2, max_value=16, width=140)
        every = rule == "scalespace" and view(
            st.toggle,
            "All that pass Otsu's threshold",
            False,
            help="Features keep only the longest-lived boundaries.",
        )
    for figure in cached.drawn(figures.ewt_views, dataset, index, rule, None if every else modes):
        show.chart(figure)


def fourier_bands(study: OpenStudy) -> None:
    dataset = with_signals(study)
    show.lead("The bands do not overlap, and with the mean they add up to the recording.")
    with row():
        index = pick_recording(dataset)
        bands = view(st.number_input, "Bands", 5, min_value=2, max_value=40, width=140)
        spacing = pick(
            "Spacing", ("equal", "dyadic"), width=140, help="Dyadic bands double in width."
        )
    show.chart(cached.drawn(figures.fourier_bands, dataset, index, bands, spacing))


def apen(study: OpenStudy) -> None:
    dataset = with_signals(study)
    show.lead("Approximate entropy is low where patterns of m samples recur, within r SDs.")
    show.chart(cached.drawn(figures.apen_grid, dataset, pick_recording(dataset)))
    show.note("At r = 0 only equal samples match, which means something on integer data alone.")
