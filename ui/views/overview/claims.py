"""Each paper's claim beside what survives, and the way into each."""

from collections.abc import Mapping

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.data.catalog import CATALOG
from core.figures import comparison as figures
from core.papers import ORIGINALS
from core.papers.reproduction import Reproduction, data_for
from ui.components.charts import show_chart
from ui.components.guard import guard
from ui.jobs import cached
from ui.jobs.waiting import need
from ui.state import address, datasets
from ui.state.setup import choose_paper
from ui.state.visitor import look_at, visitor


def headline(chart: DeltaGenerator) -> None:
    """Draws in `chart`, and shows its progress here."""
    with guard():
        need(cached.reproductions())
    rows = cached.reproductions_so_far(ORIGINALS)
    real = {name: _real_data(name) is not None for name in ORIGINALS}
    with chart:
        show_chart(
            visitor().keep(
                ("headline", *rows.values(), *real.values()), lambda: _headline(rows, real)
            )
        )


def paper_buttons() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Open a paper**", width="content")
        for name, paper in ORIGINALS.items():
            if st.button(name, help=f"{paper.authors}: {paper.summary}", width="stretch"):
                choose_paper(name)
                look_at("tab Comparison", "Papers")
                look_at("Paper", name)
                address.go("comparison")


def _real_data(name: str) -> str | None:
    data = data_for(ORIGINALS[name], is_available=datasets.is_available)
    return data if CATALOG[data].downloads else None


def _headline(rows: Mapping[str, Reproduction], real: dict[str, bool]) -> go.Figure:
    done = [rows.get(name) for name in ORIGINALS]
    series: dict[str, list[float | None]] = {
        "Claimed": [paper.claimed if real[name] else None for name, paper in ORIGINALS.items()],
        "As published": [row.published.accuracy if row else None for row in done],
        "Held out": [row.held_out.accuracy if row else None for row in done],
    }
    if not any(real.values()):
        del series["Claimed"]
    names = [(name, _real_data(name) or "simulated") for name in ORIGINALS]
    intervals = [row.held_out.intervals["accuracy"] if row else None for row in done]
    return figures.headline(names, series, intervals, simulated=not any(real.values()))
