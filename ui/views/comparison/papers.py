"""A paper's claim beside its reproduction, and its tables and figures redone."""

import streamlit as st

from core.data.catalog import CATALOG
from core.papers import PAPERS, QUICK_DATA
from core.papers.reproduction import Reproduction, data_for
from core.text import percent, percent_range
from ui.components.charts import show_charts
from ui.components.downloads import offer_download
from ui.components.guard import guard
from ui.components.messages import bullets, lead, note
from ui.components.pickers import pick_since
from ui.components.tables import show_table
from ui.components.widgets import pick
from ui.jobs import cached, functions
from ui.jobs.study import OpenStudy, dataset_of
from ui.jobs.waiting import need
from ui.state import datasets


def show(study: OpenStudy) -> None:
    titles = {name: f"{name} · {paper.authors}" for name, paper in PAPERS.items()}
    name = pick_since(study.method.origin or "", "Paper", titles, width=380)
    top = st.container()
    with st.container(), guard():
        need(cached.reproductions())
    rows = cached.reproductions_so_far()
    with top:
        if name in rows:
            lead(_sentence(rows[name]))
            note(rows[name].note)
        if rows:
            show_table([row.to_row() for row in rows.values()], "reproduction")
    with st.container(), guard():
        _exhibits(name)
    _about(name)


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
    note(f"{paper.summary} {paper.citation}")
    lists = {
        "Shortcuts in its test": paper.shortcuts,
        "What we assumed": paper.assumed,
        "Where we depart from it": paper.departs,
    }
    for title, sentences in lists.items():
        if sentences:
            st.markdown(f"**{title}**")
            bullets(sentences)


def _exhibits(name: str) -> None:
    data = data_for(PAPERS[name], is_available=datasets.is_available)
    if not CATALOG[data].downloads:
        note("Its tables are redone on its own data only, since simulated data tests no claim.")
        offer_download(QUICK_DATA[name])
        return
    others = PAPERS[name].other_datasets
    for other in others:
        if not datasets.is_available(other):
            offer_download(other)
    found = cached.computed(
        f"Redoing {name}",
        functions.redone,
        name,
        dataset_of(data),
        [datasets.folder_of(other) for other in others],
        button="Redo its tables and figures",
        shelf="objects",
        follows_setup=False,
    )
    exhibit = found[
        pick("Table or figure", dict(enumerate(e.title for e in found)), key=f"exhibit {name}")
    ]
    if exhibit.note:
        note(exhibit.note)
    if exhibit.rows:
        show_table(exhibit.rows, exhibit.title)
    crowded = any(len(figure.layout.xaxis.tickvals or ()) > 12 for figure in exhibit.figures)
    show_charts(*exhibit.figures, across=1 if crowded else 2)
