"""A method's score as each kind of data leakage is removed."""

import streamlit as st

from core.reporting.of_audit import audit_section
from core.reporting.titles import titled
from ui.components.charts import show_chart
from ui.components.leaderboard import saved_elsewhere
from ui.components.messages import bullets, lead, note, warn
from ui.components.navigation import view_link
from ui.components.pickers import pick_method
from ui.components.tables import show_table
from ui.components.widgets import pick
from ui.jobs import cached
from ui.jobs.context import PageContext


def show(context: PageContext) -> None:
    saved, top = saved_elsewhere(context), st.container()
    if saved and not saved.audits:
        note("This study has no leakage audit. Run its methods on the loaded data to get one.")
        return
    steps = titled(
        titled(saved).audits[pick("Audited method", list(titled(saved).audits))]
        if saved
        else cached.audit(context, pick_method(context))
    )
    section, last = audit_section(steps), steps[-1].result
    with top:
        lead(section.summary)
    warn(last.warnings)
    (figure,), (table,) = section.figures, section.tables
    show_chart(figure.draw())
    show_table(table.rows, table.name)
    note(table.caption)
    bullets([notice for notice in last.warnings if notice.level != "warning"])
    view_link(
        "See correlated recordings on the Data page, under Checks",
        "data",
        "Checks",
        icon=":material/link:",
    )
