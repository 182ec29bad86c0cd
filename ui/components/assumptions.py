"""How much a paper's score depends on our assumptions, as recorded or as recomputed here."""

import streamlit as st

from core.papers import QUICK_DATA
from core.papers.curve import Curve
from core.papers.findings import recorded_curves
from core.papers.readings import specification_curve
from core.reporting.of_assumptions import EFFECTS_NOTE, WHAT_A_READING_IS, AssumptionsReport
from ui.components.charts import show_chart
from ui.components.guard import guard
from ui.components.messages import lead, note
from ui.components.tables import show_table
from ui.components.widgets import folded
from ui.jobs.context import dataset_of
from ui.jobs.task import Task
from ui.jobs.waiting import need
from ui.state import datasets


def show_assumptions(name: str) -> None:
    """Show the specification curve of the paper whose preset has this name."""
    top, fresh = st.container(), None
    with st.container(), guard():
        fresh = _recomputed(name)
    report = AssumptionsReport(fresh or recorded_curves()[name])
    origin = "They were recomputed here." if fresh else "They were recorded earlier."
    with top:
        lead(report.headline)
        note(" ".join([*report.sentences, origin]))
        show_chart(report.figure, zoom=False)
        note(WHAT_A_READING_IS)
    note(EFFECTS_NOTE)
    show_table(report.effect_rows, "effects of the choices", height="content")
    readings = folded("Every reading", ":material/table:")
    if readings.open:
        with readings:
            show_table(report.reading_rows, "readings")


def _recomputed(name: str) -> Curve | None:
    if not datasets.is_available(QUICK_DATA[name]):
        st.button("Recompute the readings", disabled=True, help="Download the dataset first.")
        return None
    arguments = name, dataset_of(QUICK_DATA[name])
    task = Task("Recomputing", specification_curve, arguments, "objects", follows_setup=False)
    return need(task, "Recompute the readings (a few minutes)")
