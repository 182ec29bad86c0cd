"""One paper: its claim beside our scores, its tables and figures, and what we assumed."""

import streamlit as st

from core.base.text import capitalised, for_markdown, percent, percent_range
from core.data.catalog import CATALOG, title_of_data
from core.papers import CLAIMS, PAPERS, QUICK_DATA, SURVEYED, Paper
from core.papers.effort import SLOW
from core.papers.findings import recorded
from core.papers.reproduction import P_COLUMN, NotRun, Reproduction, data_for, score_columns
from core.papers.surveyed import SHARED_ASSUMPTION
from core.reporting.exhibits import declared
from core.reporting.exhibits.exhibit import Exhibit, Row, Settings
from core.reporting.exhibits.scoring import ACCURACY
from ui.components.assumptions import show_assumptions
from ui.components.charts import show_charts
from ui.components.downloads import offer_download
from ui.components.exhibit_table import CONTRADICTION_MARK, show_exhibit_table
from ui.components.guard import guard
from ui.components.messages import bullets, lead, note
from ui.components.paper_links import PLACES, Origin, open_settings
from ui.components.pickers import pick_since
from ui.components.tables import show_table
from ui.components.widgets import pick, row, switch
from ui.jobs import cached, functions
from ui.jobs.context import PageContext, is_locked
from ui.jobs.manager import job_manager
from ui.jobs.waiting import need
from ui.state import datasets
from ui.state.visitor import visitor

_TABLES, _ASSUMPTIONS, _ABOUT = "Tables and figures", "Assumptions", "About"
# With more labels than this on its x axis, a figure needs the page's whole width.
_MAX_LABELS_IN_HALF = 12


def show(context: PageContext) -> None:
    titles = {name: paper.title for name, paper in PAPERS.items()}
    titles |= {name: f"{titles[name]} · our rebuild" for name in SURVEYED}
    with st.container(
        horizontal=True,
        horizontal_alignment="right",
        vertical_alignment="center",
        key="paper-choice",
    ):
        origin = context.method.origin or ""
        name = pick_since(origin, "Paper", titles, width=390, label_visibility="collapsed")
        section = switch("Paper section", [_TABLES, _ASSUMPTIONS, _ABOUT])
    help_text = (
        "These are accuracies. “As published” follows the paper's protocol, with any data leakage "
        "that it has. Ours were recorded earlier, and can be recomputed under About."
    )
    lead(_headline(name), help=help_text)
    if section == _ABOUT:
        _about(context, name)
    elif section == _ASSUMPTIONS:
        show_assumptions(name)
    else:
        _exhibit(name)


def _headline(name: str) -> str:
    paper, scores = PAPERS[name], recorded().claims[name]
    source, ours = (
        ("A survey", "our rebuild scores") if paper.rebuilt_from else ("The paper", "we score")
    )
    claim = f"{100 * paper.claimed:.4g}%" if paper.claimed else "no accuracy"
    ours = capitalised(ours) if scores.dataset == paper.dataset else f"On a subset, {ours}"
    protocol = "as published (under an assumed protocol)" if paper.rebuilt_from else "as published"
    return (
        f"{source} reports {claim}. {ours} {percent(scores.published)} {protocol} and "
        f"{percent(scores.held_out)} held out (95% CI {percent_range(scores.interval)})."
    )


def _exhibit(name: str) -> None:
    """The paper's own numbers show at once, and ours join them when they are computed."""
    paper, titles, key = PAPERS[name], [e.title for e in declared(name)], f"exhibit {name}"
    controls = row()
    with controls:
        options = dict(enumerate(titles))
        index = pick("Table or figure", options, key=key, width=480, label_visibility="collapsed")
    exhibit = declared(name)[index]
    data = exhibit.data or data_for(paper, is_available=datasets.is_available)
    is_real = bool(exhibit.data) or data != CATALOG[paper.dataset].stand_in
    if has_data := is_real and datasets.is_available(data):
        # Arriving at a paper starts nothing, whereas choosing one of its tables does.
        starts = key in visitor().views and name not in SLOW
        label = "Compute our columns" if exhibit.columns else "Draw our figures"
        with controls, st.container(), guard():
            exhibit = cached.computed(
                exhibit.number or "Computing",
                functions.paper_exhibit,
                name,
                index,
                datasets.folder_of(data),
                button=None if starts else label,
                shelf="objects",
                follows_setup=False,
            )
    with st.container(horizontal=True, vertical_alignment="center", key="paper-links"):
        if exhibit.positive:
            st.caption(for_markdown(f"The positive class is {exhibit.positive}."), width="stretch")
        opened = _links(exhibit) if has_data else None
    sides = ("Survey", "Rebuild") if paper.rebuilt_from else ("Paper", "Ours")
    clicked = show_exhibit_table(exhibit, sides, can_open=has_data) if exhibit.rows else None
    if settings := clicked.settings if clicked else opened:
        open_settings(settings, data, _origin(name, index, exhibit, clicked, settings))
    _notes(paper, exhibit, data)
    if not has_data:
        note("Our numbers need the real dataset, since simulated data cannot confirm a result.")
        offer_download(exhibit.data or QUICK_DATA[name])
    n_labels = max((len(f.layout.xaxis.tickvals or ()) for f in exhibit.figures), default=0)
    show_charts(*exhibit.figures, across=1 if n_labels > _MAX_LABELS_IN_HALF else 2)


def _links(exhibit: Exhibit) -> Settings | None:
    """Draw a button for each of the exhibit's links, and return the one that was pressed."""
    pressed = None
    for link in exhibit.links:
        page, view = PLACES[link.view]
        help = f"Opens the {page.capitalize()} page with the settings that give our results."
        if st.button(f"Open {link.label or view}", help=help):
            pressed = link
    return pressed


def _origin(name: str, index: int, exhibit: Exhibit, row: Row | None, link: Settings) -> Origin:
    paper = PAPERS[name]
    source = f"our rebuild of {paper.title}" if paper.rebuilt_from else paper.authors
    words = ", ".join(filter(None, (source, exhibit.number, row.name if row else link.label)))
    by_side = {"reported": row.printed, "ours": row.ours} if row else {}
    known = [f"{side} {cells[ACCURACY]}%" for side, cells in by_side.items() if ACCURACY in cells]
    return Origin(name, index, words, f" ({', '.join(known)})" if known else "")


def _notes(paper: Paper, exhibit: Exhibit, data: str) -> None:
    if exhibit.note:
        note(exhibit.note)
    if paper.rebuilt_from:
        note(
            f"We rebuilt this method from a summary in {paper.rebuilt_from}. {paper.likely_reason}"
        )
    if is_locked(data):
        note(
            "Our numbers use the whole dataset. You have locked a final test set, which the other "
            "pages leave out, so their numbers will differ."
        )
    if exhibit.contradictions:
        st.markdown(f"**{CONTRADICTION_MARK} Rows of the paper that contradict themselves**")
        bullets(exhibit.contradictions)


def _about(context: PageContext, name: str) -> None:
    paper = PAPERS[name]
    st.subheader(paper.authors, anchor=False)
    if paper.rebuilt_from:
        st.badge("Rebuilt from a survey's summary", icon=":material/construction:", color="orange")
    note(f"{paper.summary} {paper.citation}")
    _scores(context, name)
    assumed = (*paper.assumed, SHARED_ASSUMPTION) if paper.rebuilt_from else paper.assumed
    lists = {
        "Data leakage in the paper's protocol": paper.leakage,
        "Our assumptions": assumed,
        "Differences from the paper": paper.departs,
    }
    for title, sentences in lists.items():
        if sentences:
            st.markdown(f"**{title}**")
            bullets(sentences)


def _scores(context: PageContext, name: str) -> None:
    """The paper's claims with their recorded scores, which are replaced as they are recomputed."""
    top, task = st.container(), cached.reproductions(name)
    with st.container(), guard():
        need(task, "Recompute these scores")
    fresh: dict[str, Reproduction | NotRun] = task.outcome or job_manager().so_far(task)
    cached.keep_reproductions(context, fresh.values())
    rows = [_score_row(claim, fresh.get(claim)) for claim in PAPERS[name].claims]
    with top:
        show_table(rows, "reproduction", last=("Data",))
        note(P_COLUMN)
        for claim, outcome in fresh.items():
            if isinstance(outcome, NotRun):
                note(outcome.note.prefixed(f"{CLAIMS[claim].title} was not run. "))
            elif claim == name:
                note(outcome.note)


def _score_row(name: str, outcome: Reproduction | NotRun | None) -> dict[str, object]:
    claim, finding = CLAIMS[name], recorded().claims.get(name)
    if isinstance(outcome, Reproduction):
        scores = score_columns(outcome.claimed, outcome.finding, outcome.data)
        return {"Method": claim.title, "Scores": "recomputed", **scores}
    if finding is None:
        needs = f"Needs {title_of_data(claim.dataset)}"
        return {"Method": claim.title, "Scores": None, **score_columns(claim.claimed, None, needs)}
    scores = score_columns(claim.claimed, finding, title_of_data(finding.dataset))
    return {"Method": claim.title, "Scores": "recorded", **scores}
