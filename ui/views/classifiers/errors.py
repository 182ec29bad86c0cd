"""What the method gets wrong: missed seizures and false alarms, or misclassified recordings."""

import functools

from core.base.text import plural
from core.evaluation.result import Result, score_title
from core.events.report import EventReport
from core.events.scoring import TOLERANCE
from core.figures.events import review_of
from core.figures.review import Mark, Review
from core.prediction.attribution import held_out_channel_attribution
from core.reporting import tables
from ui.components.events import show_marks
from ui.components.messages import lead
from ui.components.tables import show_recordings
from ui.components.viewer import show_viewer
from ui.components.widgets import switch
from ui.jobs import cached
from ui.jobs.context import PageContext
from ui.state.visitor import visitor

_VIEWER = "errors"


def show(context: PageContext) -> None:
    result = cached.evaluate(context)
    if result.events and switch("Errors by", ["Events", "Windows"]) == "Events":
        _events(context, result.events, score_title("score", [result]))
    else:
        _recordings(context, result)


def _events(context: PageContext, report: EventReport, title: str) -> None:
    dataset, method, counts = context.tested, context.method, report.total
    lead(
        f"The method misses {counts.annotated - counts.found:,} of "
        f"{plural(counts.annotated, 'seizure')}, and raises "
        f"{plural(counts.false_alarms, 'false alarm')}.",
        help=TOLERANCE,
    )

    def make_reviews() -> list[Review]:
        windows = [dataset.recordings[scan.whole.windows[0]] for scan in report.scans]
        return [
            review_of(scan, window.whole or window, title, dataset.simulated)
            for scan, window in zip(report.scans, windows, strict=True)
        ]

    def channel_attribution(index: int, mark: Mark) -> dict[str, float]:
        arguments = dataset, method, context.protocol, index, mark.onset, mark.duration
        return cached.computed(
            "Computing channel contributions", held_out_channel_attribution, *arguments
        )

    reviews = visitor().keep(
        ("reviews", dataset.key, method.key, context.protocol, title), make_reviews
    )
    show_list = functools.partial(show_marks, _VIEWER, reviews, ("miss", "false alarm"))
    show_viewer(_VIEWER, reviews, channel_attribution, show_list=show_list)


def _recordings(context: PageContext, result: Result) -> None:
    dataset, tested = context.tested, plural(result.n, result.info.noun)
    if not (misclassified := tables.misclassified(result)):
        lead(f"None of the {tested} is misclassified.")
        return
    lead(
        f"The method misclassifies {len(misclassified):,} of {tested}. Click a row to see its EEG."
    )
    recording = dataset.recordings[show_recordings(misclassified, "misclassified", dataset)]
    if len(recording.channels) > 2:
        show_viewer("misclassified", [Review.of(recording, dataset.simulated)])
