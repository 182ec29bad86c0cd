"""The recordings that are misclassified."""

from core import tables
from core.text import plural
from ui.components.messages import lead
from ui.components.tables import show_recordings
from ui.jobs import cached
from ui.jobs.study import OpenStudy


def show(study: OpenStudy) -> None:
    found = cached.evaluate(study)
    if not (wrong := tables.misclassified(found)):
        lead(f"None of the {plural(found.n, 'recording')} is misclassified.")
        return
    lead(
        f"It misclassifies {len(wrong):,} of {plural(found.n, 'recording')}. Click one to "
        "see its trace."
    )
    show_recordings(wrong, "misclassified", study.tested)
