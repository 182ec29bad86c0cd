"""The sentences that summarise a model's predictions, and the notices about them."""

from collections.abc import Iterator, Sequence

from ..base.errors import Notice
from ..base.text import listing, percent, plural
from ..data.class_names import is_negative
from ..data.dataset import SEIZURE, Recording
from ..events.report import EventReport, duration_words
from ..events.scan import Scan
from ..events.scoring import TOLERANCE

NOTICE_KINDS = ("unscored", "no-seizure-class", "overlap", "shared-subjects")


def classified(labels: Sequence[str | None], positive: str, noun: str) -> str:
    return f"{labels.count(positive):,} of {plural(len(labels), noun)} classified as {positive}."


def agreement(agreeing: int, compared: int) -> str:
    return f"{agreeing:,} of {compared:,} predictions agree with the given labels."


def detected(n_events: int, positive: str, hours: float) -> str:
    events = f"{plural(n_events, 'event')} of the class {positive}"
    if positive == SEIZURE:
        events = plural(n_events, "possible seizure")
    return f"It detected {events} in {duration_words(hours)}."


def changed_rule(rule: str) -> str:
    return f"The event rule is not the model's own ({rule})."


def against_annotations(
    report: EventReport, n_scanned: int, unreviewed: Sequence[Scan]
) -> Iterator[str]:
    score, n_events = report.total, sum(len(scan.detections) for scan in report.scans)
    where = ""
    if len(report.scans) < n_scanned:
        where = f"In the {plural(len(report.scans), 'scored recording')}, "
    yield (
        f"{where}{score.found} of {plural(score.annotated, 'annotated event')} detected, with "
        f"{plural(score.false_alarms, 'false alarm')} in {duration_words(score.hours)} "
        f"({score.false_alarms_per_day:.1f} per 24 h)."
    )
    if n_events != score.found + score.false_alarms:
        yield f"These counts do not add up to the {plural(n_events, 'detected event')}. {TOLERANCE}"
    if score.false_seconds and (n_events > score.found or report.is_always_on):
        in_alarm = percent(score.time_in_false_alarm)
        yield f"The detector is in alarm for {in_alarm} of the seizure-free time."
    if unreviewed:
        count = sum(len(scan.detections) for scan in unreviewed)
        yield (
            f"Not scored: {plural(count, 'event')} in "
            f"{plural(len(unreviewed), 'recording')} without annotations."
        )


def leak_notices(
    recordings: Sequence[Recording], copies: frozenset[int], leaked: frozenset[int]
) -> Iterator[Notice]:
    """`leaked` holds the indices that are not scored: the `copies`, and any of shared patients."""

    def some(count: int) -> str:
        total = len(recordings)
        return "this recording" if total == 1 else f"{count:,} of these {total:,} recordings"

    is_all = len(leaked) == len(recordings)
    outcome = "so no score can be given" if is_all else "so they are excluded from the scores"
    if names := [recordings[index].name for index in sorted(copies)]:
        yield Notice(
            f"The model was trained on {some(len(names))}, in whole or in part "
            f"({listing(names, 3)}), {outcome}.",
            kind="overlap",
            level="warning",
            about=names,
        )
    if shared := [recordings[index] for index in sorted(leaked - copies)]:
        patients = listing(dict.fromkeys(r.subject or r.name for r in shared))
        yield Notice(
            f"The model was trained on the patients of {some(len(shared))} "
            f"({patients}), {outcome}.",
            "If these are different people with the same names, or the model is "
            "patient-specific, score them with {score_shared_subjects}.",
            kind="shared-subjects",
            level="warning",
            about=(recording.name for recording in shared),
        )


def unscored_notice(unreviewed: Sequence[Scan]) -> Notice:
    names = [scan.whole.name for scan in unreviewed]
    return Notice(
        "Recordings without annotations are excluded from the false alarm count: "
        f"{listing(names, 3)}.",
        "If they are known to be seizure-free, include them with {reviewed}.",
        kind="unscored",
        level="warning",
        about=names,
    )


def not_seizures_notice(positive: str) -> Notice:
    opening = f"The model's positive class is {positive}, so its events are "
    if is_negative(positive):
        return Notice(
            f"{opening}not seizures, and are not scored.",
            "Train it again with {positive}.",
            kind="no-seizure-class",
            level="warning",
        )
    return Notice(
        f"{opening}not written as seizures.",
        "If they are seizures, say so with {as_seizures}.",
        kind="no-seizure-class",
    )
