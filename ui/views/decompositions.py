"""One recording, taken apart as the papers' features take it."""

import streamlit as st

from core.figures import modes as mode_figures
from core.figures import signals as figures
from core.parts import lookup, specs
from core.transforms.decompositions import used_by

from .. import cached, editors, show
from ..study import OpenStudy
from ..widgets import button, pick, row, view
from .signals import pick_channel, pick_recording, with_signals


def modes(study: OpenStudy) -> None:
    """The method's own decomposition; or if it has none, any one to look at."""
    dataset, method, top = with_signals(study), study.method, st.container()
    owner, own = used_by(method) or (None, None)
    with row():
        index = pick_recording(dataset)
        channel = 0 if method.channels.name == "first" else pick_channel(dataset)
        if own is None:
            titles = {n: spec.label for n, spec in specs("decomposition").items() if n != "none"}
            own = method.with_parts(
                decomposition=pick("Decomposition", titles, width=200)
            ).decomposition
            if not method.takes_signals:
                button(
                    "Run the features on its modes", lambda: editors.set_parts(decomposition=own)
                )
        spec = lookup("decomposition", own.name)
        for param in spec.params[:2] if owner else ():
            if f"{owner}.{param.name}" in method.params():
                editors.parameter(f"{owner}.{param.name}", 150, key="modes")
        if own.params.get("rule") == "scalespace":
            words = "Features keep only the longest-lived boundaries."
            if view(st.toggle, "All that pass Otsu's threshold", False, help=words):
                own = own.update(params={**own.params, "modes": None})
    with top:
        show.lead(f"{spec.label}. {spec.help}")
    for figure in cached.drawn(mode_figures.modes, dataset, index, channel, method, own):
        show.chart(figure)
    if owner is None:
        show.note(f"{method.name} takes no modes, so this is only to look at.")


def apen(study: OpenStudy) -> None:
    dataset = with_signals(study)
    show.lead("Approximate entropy is low where patterns of m samples recur, within r SDs.")
    show.chart(cached.drawn(figures.apen_grid, dataset, pick_recording(dataset)))
    show.note("At r = 0 only equal samples match, which means something on integer data alone.")
