"""Each paper's claim beside its reproduction, and its tables and figures redone."""

import contextlib

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.data.catalog import CATALOG
from core.exhibits import exhibits
from core.figures import comparison as figures
from core.papers import PAPERS, QUICK_DATA
from core.papers.reproduction import Reproduction, data_for
from core.text import percent, percent_range

from .. import cached, show, sources
from ..study import OpenStudy, dataset_of, offer_download
from ..visitor import visitor
from ..widgets import pick
from ..work import Pending, Task, need

Rows = dict[str, Reproduction]


def headline(chart: DeltaGenerator) -> None:
    """Draws in `chart`, and shows its progress here."""

    def draw(rows: Rows | None) -> None:
        with chart:
            real = {name: _real_data(name) is not None for name in PAPERS}
            key = "headline", tuple(rows or ()), tuple(real.values())
            show.chart(visitor().keep(key, lambda: _headline(rows or {}, real)))

    draw(need(cached.reproductions(), so_far=draw))


def reproduction(study: OpenStudy) -> None:
    titles, current = {n: f"{n} · {p.authors}" for n, p in PAPERS.items()}, study.method.name
    name = pick("Paper", titles, list(PAPERS).index(current) if current in PAPERS else 0, width=380)
    top = st.container()
    rows: Rows = {}
    with contextlib.suppress(Pending):
        rows = need(cached.reproductions(), so_far=lambda done: rows.update(done or {}))
    with top:
        if name in rows:
            show.lead(_sentence(rows[name]))
            show.note(rows[name].note)
        if rows:
            show.table([row.to_row() for row in rows.values()], "reproduction")
    with st.container(), show.guard():
        _exhibits(name)
    _about(name)


def _real_data(name: str) -> str | None:
    data = data_for(PAPERS[name], is_available=sources.is_available)
    return data if CATALOG[data].downloads else None


def _headline(rows: Rows, real: dict[str, bool]) -> go.Figure:
    done = [rows.get(name) for name in PAPERS]
    series: dict[str, list[float | None]] = {
        "Claimed": [paper.claimed if real[name] else None for name, paper in PAPERS.items()],
        "As published": [row.published.accuracy if row else None for row in done],
        "Held out": [row.held_out.accuracy if row else None for row in done],
    }
    if not any(real.values()):
        del series["Claimed"]
    names = [(name, _real_data(name) or "simulated") for name in PAPERS]
    intervals = [row.held_out.intervals["accuracy"] if row else None for row in done]
    return figures.headline(names, series, intervals, simulated=not any(real.values()))


def _sentence(row: Reproduction) -> str:
    held_out = (
        f"{percent(row.held_out.accuracy)} ({percent_range(row.held_out.intervals['accuracy'])})"
    )
    ours = f"protocol gives {percent(row.published.accuracy)}, and a held-out test {held_out}."
    if row.claimed is None:
        return f"On simulated data, this paper's {ours}"
    return f"The paper claims {100 * row.claimed:.4g}%. Here its own {ours}"


def _about(name: str) -> None:
    paper = PAPERS[name]
    st.subheader(paper.authors, anchor=False)
    show.note(f"{paper.summary} {paper.citation}")
    lists = {
        "Shortcuts in its test": paper.shortcuts,
        "What we assumed": paper.assumed,
        "Where we depart from it": paper.departs,
    }
    for title, sentences in lists.items():
        if sentences:
            st.markdown(f"**{title}**")
            show.bullets(sentences)


def _exhibits(name: str) -> None:
    if (data := _real_data(name)) is None:
        show.note(
            "Its tables are redone on its own data only, since simulated data tests no claim."
        )
        offer_download(QUICK_DATA[name])
        return
    others = PAPERS[name].other_datasets
    for other in others:
        if not sources.is_available(other):
            offer_download(other)
    dataset = dataset_of(data)
    depends_on = dataset.key, name, [sources.state_of(other) for other in others]
    task = Task(
        "exhibits", f"Redoing {name}", exhibits, (name, dataset), depends_on, shelf="objects"
    )
    found = need(task, button="Redo its tables and figures")
    exhibit = found[
        pick("Table or figure", dict(enumerate(e.title for e in found)), key=f"exhibit {name}")
    ]
    if exhibit.note:
        show.note(exhibit.note)
    if exhibit.rows:
        show.table(exhibit.rows, exhibit.title)
    crowded = any(len(figure.layout.xaxis.tickvals or ()) > 12 for figure in exhibit.figures)
    show.charts(*exhibit.figures, across=1 if crowded else 2)
