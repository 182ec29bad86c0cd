"""The editor of the method's features, with their formulas."""

import streamlit as st

from core.base.parts import lookup
from core.base.text import for_markdown
from core.features.bands import band_edges, band_sentence
from core.method import Part
from ui.components import editor
from ui.components.messages import note
from ui.components.widgets import button, folded, row
from ui.jobs.context import PageContext
from ui.state.session import session
from ui.state.setup import setup


def show(context: PageContext) -> None:
    if not context.method.learns:
        return
    if not (details := folded("Edit the features and see their formulas")).open:
        return
    with details:
        method = context.method
        if not method.takes_signals:
            editor.parts_choice("features", "Feature families")
        with row():
            editor.part_choice("segments", "Segments", width=220)
            editor.parameters("segments")
            editor.part_choice("channels", "Channel handling", width=190)
            editor.parameters("channels")
        if session().is_continuous:
            with row():
                editor.part_choice("background", "Background correction", width=220)
                editor.parameters("background")
        if "decomposition" not in method.skipped_slots:
            with row():
                editor.part_choice("decomposition", "Signal decomposition", width=220)
                editor.parameters("decomposition")
        if method.takes_signals:
            return
        for name, family in method.members("features").items():
            spec = lookup("feature", family.name)
            with st.container(border=True):
                title = for_markdown(spec.label_at(name))
                st.markdown(f"**{title}.** {for_markdown(spec.help)}")
                if spec.params:
                    with row():
                        editor.parameters(f"features.{name}")
                        button(
                            "Add a copy",
                            _add_again,
                            family,
                            key=f"again {name}",
                            type="tertiary",
                            icon=":material/add:",
                            help="Use this feature family a second time, with different "
                            "parameters.",
                        )
                if edges := band_edges(family, method, context.dataset.fs):
                    note(band_sentence(edges))
                if spec.formulas:
                    st.markdown(
                        "  \n".join(
                            rf"{for_markdown(n)}: $\;{formula}$" for n, formula in spec.formulas
                        )
                    )


def _add_again(family: Part) -> None:
    editor.set_parts(features=[*setup().method.features, family])
