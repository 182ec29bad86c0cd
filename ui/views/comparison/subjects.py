"""Each method's accuracy on each subject."""

from core.evaluation.result import score_title
from core.reporting import tables
from core.reporting.titles import titled
from ui.components.leaderboard import completed
from ui.components.messages import lead, note
from ui.components.tables import show_table
from ui.jobs.context import PageContext, dataset_if_ready
from ui.state.board import board


def are_named(context: PageContext) -> bool:
    """Whether the test data, or an opened study's, is known to name its subjects."""
    if opened := board().opened:
        return any(opened.info.subjects)
    dataset = dataset_if_ready(context.setup.test or context.setup.data)
    return dataset is not None and any(recording.subject for recording in dataset.recordings)


def show(context: PageContext) -> None:
    comparison = titled(completed(context))
    if not (rows := tables.by_subject(comparison.ranked)):
        note("This dataset has no subject IDs, so there are no results by subject.")
        return
    lead(
        f"{score_title('accuracy', comparison.results)} of each method on each subject, with 95% "
        "CIs."
    )
    show_table(rows, "by subject")
    if comparison.reference.info.noun == "window":
        note(
            "Neighbouring windows are correlated, so the intervals treat each run of "
            f"{tables.WINDOWS_PER_BLOCK} windows as one observation."
        )
