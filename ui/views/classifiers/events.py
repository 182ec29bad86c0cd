"""Event scores on held-out recordings: seizures detected and false alarms."""

from core.events.scoring import TOLERANCE
from core.events.szcore import event_files
from core.figures.events import tradeoffs
from core.reporting import event_tables
from ui.components import editor
from ui.components.charts import show_chart
from ui.components.events import download_events, show_scores
from ui.components.messages import lead, note, warn
from ui.components.tables import show_table
from ui.components.widgets import folded, row
from ui.jobs import cached
from ui.jobs.context import PageContext


def show(context: PageContext) -> None:
    rule = folded("Event detection rule") if context.method.learns else None
    if rule is not None and rule.open:
        with rule, row():
            editor.part_choice("events", "Rule", width=210)
            editor.parameters("events")
    result = cached.evaluate(context)
    if not (report := result.events):
        lead(
            "Event scoring needs annotated seizures, and a split that keeps all the windows of a "
            "recording together."
        )
        return
    lead(report.summary, help=TOLERANCE)
    warn(report.warnings)
    show_chart(tradeoffs([result]))
    show_scores(report)
    download_events(lambda: event_files(report.scans))
    if rule is not None and rule.open:
        with rule:
            show_table(event_tables.rules(result.rules), "event rules")
    curve = (
        "The curve is drawn by varying the threshold on the test data, so an operating point "
        "chosen from it is optimistic."
        if result.tradeoff
        else "This detector is a fixed rule, so it has one operating point."
    )
    note(
        f"The protocol is {result.how_tested}. {curve} Latency is the time from seizure onset to "
        "the start of the detection."
    )
