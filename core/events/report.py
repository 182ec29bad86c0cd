"""Event scores of a set of recordings: by patient, averaged, and as a summary."""

import functools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from ..base.errors import Notice
from ..base.frames import Frame, Score, Tabular, score_frame
from ..base.text import listing, percent, percent_range, plural
from ..data.class_names import natural_key
from .intervals import Estimate
from .metrics import EVENT_METRICS, PENALISED_F1, averages
from .scan import Scan
from .scoring import ALWAYS_ON, ALWAYS_ON_IN_A_PATIENT, EventScore

NO_SUBJECT = "all recordings"
# The kinds of notice that concern only the event scores.
EVENT_NOTICES = ("always-on", "one-patient", "little-eeg")
_ENOUGH_HOURS = 24


@dataclass(frozen=True, eq=False, repr=False)
class EventReport(Tabular):
    """SzCORE's scores (Dan et al. 2024). Each average has a `value` and an `interval`.

    Attributes:
        scans: Each reviewed recording, with its `detections`.
    """

    scans: tuple[Scan, ...]

    def __repr__(self) -> str:
        counts = self.total
        alarms = plural(counts.false_alarms, "false alarm")
        return f"EventReport({counts.found:,} of {plural(counts.annotated, 'seizure')}, {alarms})"

    @functools.cached_property
    def by_subject(self) -> dict[str, EventScore]:
        """Each patient's counts. Recordings with no subject are pooled as one patient."""
        scores: dict[str, EventScore] = defaultdict(EventScore)
        for scan in self.scans:
            if scan.matched and scan.matched.score.hours:
                scores[scan.whole.subject or NO_SUBJECT] += scan.matched.score
        return {name: scores[name] for name in sorted(scores, key=natural_key)}

    @functools.cached_property
    def total(self) -> EventScore:
        """The counts of all recordings together."""
        return sum(self.by_subject.values(), EventScore())

    @functools.cached_property
    def events(self) -> dict[str, Estimate]:
        """Sensitivity, precision, f1, false_alarms_per_day and latency, averaged over patients."""
        return averages(list(self.by_subject.values()))

    @functools.cached_property
    def samples(self) -> dict[str, Estimate]:
        """The sample-based scores, which count seconds in place of events. They have no latency."""
        return averages(list(self.by_subject.values()), by_seconds=True)

    @property
    def is_always_on(self) -> bool:
        """Whether the detector is in alarm for at least 25% of the seizure-free time."""
        return (self.total.time_in_false_alarm or 0) >= ALWAYS_ON

    @property
    def always_on_in(self) -> list[str]:
        """The patients in whom the detector is always on: all of them if `is_always_on`."""
        in_alarm = {name: score.time_in_false_alarm or 0 for name, score in self.by_subject.items()}
        return [n for n in in_alarm if self.is_always_on or in_alarm[n] >= ALWAYS_ON_IN_A_PATIENT]

    @property
    def penalised_f1_by_subject(self) -> dict[str, float]:
        """Each patient's event F1 if it is defined, set to 0 where the detector is always on."""
        return {
            name: f1
            for name, score in self._penalised_scores.items()
            if (f1 := score.f1) is not None
        }

    @property
    def penalised_f1(self) -> Estimate:
        """The mean penalised F1, by which detectors are ranked. `events["f1"]` is SzCORE's F1."""
        return averages(list(self._penalised_scores.values()))["f1"]

    @property
    def _penalised_scores(self) -> dict[str, EventScore]:
        """Where the detector is always on, no seizure counts as found."""
        always_on = self.always_on_in
        return {n: replace(s, found=0) if n in always_on else s for n, s in self.by_subject.items()}

    @property
    def by_level(self) -> dict[str, dict[str, Estimate]]:
        """Every average, under "event" or "sample"."""
        return {"event": self.events | {"penalised_f1": self.penalised_f1}, "sample": self.samples}

    @property
    def rank_key(self) -> tuple[bool, float]:
        """Sorts the best `penalised_f1` first, and detectors that are always on last."""
        return self.is_always_on, -(self.penalised_f1.value or 0)

    @property
    def summary(self) -> str:
        """The counts and the event F1, as sentences."""
        counts, f1 = self.total, self.events["f1"]
        words = (
            f"{counts.found:,} of {plural(counts.annotated, 'seizure')} detected, with "
            f"{plural(counts.false_alarms, 'false alarm')} in {duration_words(counts.hours)}."
        )
        if self.is_always_on:
            in_alarm = percent(counts.time_in_false_alarm, 0)
            return (
                f"Always on: the detector is in alarm for {in_alarm} of the seizure-free time. "
                f"{words}"
            )
        if f1.interval:
            n = len(self.penalised_f1_by_subject)
            words += f" Event F1 is {percent(f1.value)} (95% CI {percent_range(f1.interval)})" + (
                f", averaged over {n:,} patients." if n > 1 else "."
            )
        if self.always_on_in:
            words += f" Penalised event F1 is {percent(self.penalised_f1.value)}."
        return words

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """Notices to read before quoting these scores."""
        return tuple(self._warnings())

    def _warnings(self) -> Iterator[Notice]:
        counts, rate = self.total, self.events["false_alarms_per_day"]
        if self.is_always_on:
            yield Notice(
                f"The detector is in alarm for {percent(counts.time_in_false_alarm, 0)} of the "
                "seizure-free time, so its event scores are not meaningful: SzCORE counts a long "
                "alarm that overlaps a seizure as a true detection.",
                "Use the sample scores instead.",
                kind="always-on",
                level="warning",
            )
        elif names := self.always_on_in:
            yield Notice(
                f"The detector is always on in {listing(names)}, which inflates SzCORE's event "
                "scores. Rankings and significance tests of event scores use the penalised event "
                "F1, which is 0 for such a patient.",
                kind="always-on",
                level="warning",
                about=names,
            )
        if list(self.by_subject) == [NO_SUBJECT] and len(self.scans) > 1:
            words = "No patients are named, so all events are scored as if from one patient."
            yield Notice(words, kind="one-patient")
        if counts.hours < _ENOUGH_HOURS and rate.interval:
            words = (
                f"False alarms per 24 h are extrapolated from {duration_words(counts.hours)} of "
                f"EEG, so their 95% CI is {rate.interval[0]:,.0f} to {rate.interval[1]:,.0f}."
            )
            if (open_hours := counts.open_seconds / 3600) < counts.hours / 2:
                words += (
                    f" Even that is optimistic, because only {duration_words(open_hours)} of it "
                    "are far enough from a seizure for a detection to count as a false alarm."
                )
            yield Notice(words, kind="little-eeg", level="warning")

    def scores(self, dataset: str | None = None, method: str | None = None) -> Iterator[Score]:
        """Each average, where `n` counts the patients."""
        for level, estimates in self.by_level.items():
            for name, estimate in estimates.items():
                low, high = estimate.interval or (None, None)
                n = len(self.by_subject)
                yield Score(dataset, method, level, name, estimate.value, low, high, n)

    def to_frame(self) -> Frame:
        """A row for each average, as in `Result.to_frame`."""
        return score_frame(self.scores())

    def to_dict(self) -> dict[str, Any]:
        """As plain JSON values. The scores are averages over patients."""
        penalised = self.penalised_f1_by_subject
        subjects = [
            {"subject": name, **_plain(score), "penalised_f1": penalised.get(name)}
            for name, score in self.by_subject.items()
        ]
        return {
            **_values(self.by_level["event"]),
            "sample": _values(self.samples),
            "always_on": self.is_always_on,
            **_counts(self.total),
            "subjects": subjects,
        }


def ranking_f1_name(reports: Iterable[EventReport]) -> str:
    """The title for `penalised_f1` in these reports: plain "event F1" if none is penalised."""
    is_penalised = any(report.always_on_in for report in reports)
    return (PENALISED_F1 if is_penalised else EVENT_METRICS["f1"]).title


def duration_words(hours: float) -> str:
    if hours < 1 / 60:
        return f"{3600 * hours:.0f} seconds"
    return f"{60 * hours:.1f} minutes" if round(hours, 3) < 2 else f"{hours:,.1f} hours"


def _values(estimates: dict[str, Estimate]) -> dict[str, Any]:
    return {name: estimate.value for name, estimate in estimates.items()} | {
        "intervals": {name: e.interval and list(e.interval) for name, e in estimates.items()}
    }


def _counts(score: EventScore) -> dict[str, Any]:
    return {
        "seizures": score.annotated,
        "found": score.found,
        "false_alarms": score.false_alarms,
        "hours": score.hours,
        "time_in_false_alarm": score.time_in_false_alarm,
    }


def _plain(score: EventScore) -> dict[str, Any]:
    return {
        **{name: metric.value(score) for name, metric in EVENT_METRICS.items()},
        "sample": {
            name: metric.value(score.by_seconds)
            for name, metric in EVENT_METRICS.items()
            if metric.sample_title
        },
        **_counts(score),
    }
