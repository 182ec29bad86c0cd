"""The slide on what a score means in practice: seizures found, and false alarms."""

from collections.abc import Iterator
from dataclasses import replace

from ...base.text import plural
from ...evaluation.result import Result
from ...events.report import EventReport
from ...events.scoring import AFTER_SECONDS, BEFORE_SECONDS, SAME_EVENT_SECONDS
from ...figures.theme import ACCENT, GREY, SERIES_COLOURS
from .slide import Bars, Slide, Span
from .wording import positives_of, what_it_found

TOPIC, NIGHT_HOURS = "What that means in practice", 8
# With less seizure-free EEG, a false alarm rate would be a guess.
_MIN_SEIZURE_FREE_HOURS = 1
_COLOURS = ACCENT, GREY, SERIES_COLOURS[1]


def has_enough_eeg(report: EventReport) -> bool:
    """Whether enough of the EEG lies far from any seizure to estimate a false alarm rate."""
    return report.total.open_seconds >= 3600 * _MIN_SEIZURE_FREE_HOURS


def counts_nights(result: Result) -> bool:
    """Whether false alarms per night are estimated. Prevalence is then a proportion of nights."""
    report = result.events
    if not (report and report.events["sensitivity"].interval) or report.is_always_on:
        return False
    return has_enough_eeg(report)


def uses_prevalence(result: Result) -> bool:
    """Whether the slide for this result depends on the prevalence."""
    return counts_nights(result) or not result.events


def default_prevalence(result: Result) -> float:
    return 0.1 if counts_nights(result) else 0.01


def everyday(result: Result, prevalence: float) -> Slide:
    """The slide for one method: by seizures if it has event scores, and otherwise by recordings.

    `prevalence` is the proportion of recordings, or of nights, that would be positive in practice.
    """
    if result.events:
        slide = _by_seizures(result, result.events, prevalence)
    else:
        slide = _by_recordings(result, prevalence)
    if result.is_held_out:
        return slide
    caveat = "The test was not fair, so these figures are probably too good."
    if result.is_outside_detector:
        caveat = "This detector may have learned from the same EEG, so the figures may be too good."
    return replace(slide, points=[caveat, *slide.points])


def _by_seizures(result: Result, report: EventReport, prevalence: float) -> Slide:
    total, points = report.total, list(_always_on(report))
    notes = (
        f"An alarm counts as correct from {BEFORE_SECONDS} seconds before a seizure until "
        f"{AFTER_SECONDS} seconds after it ends. Alarms under {SAME_EVENT_SECONDS} seconds apart "
        "count as one. These are the rules of SzCORE, a published standard for such tests. "
        "The chart adds up all patients, whereas the detection score gives each equal weight."
    )
    if not report.is_always_on and (interval := report.events["sensitivity"].interval):
        points.append(
            f"A larger test might show it finding anywhere from {_per_100(interval)} of every "
            "100 seizures."
        )
    if counts_nights(result):
        points += _per_night(report, prevalence)
        notes += " The nightly rate is an average over patients, who need not have been asleep."
    elif not report.is_always_on:
        points.append(
            "There is too little seizure-free EEG to say how many false alarms a night would bring."
        )
    counts = total.found, total.annotated - total.found, total.false_alarms
    names = "Seizures found", "Seizures missed", "False alarms"
    chart = _outcomes(f"{result.name}, in this test", dict(zip(names, counts, strict=True)))
    return Slide(TOPIC, f"The top method {what_it_found(result)}.", points, chart, notes)


def _per_night(report: EventReport, prevalence: float) -> list[str]:
    sensitivity, per_day = report.events["sensitivity"], report.events["false_alarms_per_day"]
    assert sensitivity.value is not None and sensitivity.interval
    assert per_day.value is not None and per_day.interval
    rate, high = (value * NIGHT_HOURS / 24 for value in (per_day.value, per_day.interval[1]))
    real = _real_alarms(
        (sensitivity.value * prevalence, rate), (sensitivity.interval[0] * prevalence, high)
    )
    return [
        f"False alarms would come to about {_rounded(rate)} in a night of {NIGHT_HOURS} hours, "
        f"and possibly as many as {_rounded(high)}.",
        f"If 1 night in {_rounded(1 / prevalence)} had a seizure, {real}.",
    ]


def _always_on(report: EventReport) -> Iterator[str]:
    if patients := report.always_on_in:
        where = "" if report.is_always_on else f" in {plural(len(patients), 'patient')}"
        yield f"Its alarm was on for so long{where} that finding those seizures means little."


def _by_recordings(result: Result, prevalence: float) -> Slide:
    positives = positives_of(result)
    sensitivity, false_rate = result.metrics["sensitivity"], result.metrics["fpr"]
    sensitivity_range, false_range = result.intervals["sensitivity"], result.intervals["fpr"]
    real = _real_alarms(
        (sensitivity * prevalence, false_rate * (1 - prevalence)),
        (sensitivity_range[0] * prevalence, false_range[1] * (1 - prevalence)),
    )
    points = [
        f"In everyday use, {positives} may be much rarer than in this test."
        if prevalence < result.scored.confusion()[-1].sum() / result.n / 2
        else "How far an alarm can be trusted depends on how often there is something to find.",
        f"The chart is a projection, in which {positives} are 1 in {_rounded(1 / prevalence)}. "
        f"Then {real}.",
    ]
    n_cases, n_found = round(100 / prevalence), round(100 * sensitivity)
    chart = _outcomes(
        f"Projection: 100 {positives} among {n_cases:,}",
        {
            "Found": n_found,
            "Missed": 100 - n_found,
            "Wrongly flagged": round(false_rate * (n_cases - 100)),
        },
    )
    notes = (
        "When real cases are rare, even a low error rate gives many false alarms. The "
        "headline gives the result of our test. The chart applies the same error rates to a mix "
        "of cases that we have assumed. Allowing for the size of the sample, "
        f"the method detects {_per_100(sensitivity_range)}% (its sensitivity), and raises an "
        f"alarm on {_per_100(false_range)}% of the rest (its false positive rate)."
    )
    return Slide(TOPIC, f"The top method {what_it_found(result)}.", points, chart, notes)


def _real_alarms(likely: tuple[float, float], worst: tuple[float, float]) -> str:
    """The positive predictive value as a clause, from pairs of true and false alarm rates."""
    if not any(likely):
        return "it would raise no alarm at all"
    expected, lowest = (
        100 * (true / (true + false)) if true else 0 for true, false in (likely, worst)
    )
    if expected == 100:
        return f"every alarm might be real, or possibly only {_rounded(lowest)} in 100"
    if expected < 1:
        return "fewer than 1 in 100 alarms would be real"
    worst_case = f"as few as {_rounded(lowest)}" if lowest >= 1 else "fewer than 1"
    return f"about {_rounded(expected)} in 100 alarms would be real, and possibly {worst_case}"


def _outcomes(title: str, counts: dict[str, int]) -> Bars:
    series = {"Count": list(counts.values())}
    return Bars(title=title, names=list(counts), series=series, is_percent=False, colours=_COLOURS)


def _per_100(bounds: Span) -> str:
    return " to ".join(_rounded(100 * bound) for bound in bounds)


def _rounded(value: float) -> str:
    """To a whole number, unless that would turn it into 0 or 100."""
    if 0 < value < 0.95:
        return f"{value:.1g}" if value >= 0.01 else "under 0.01"
    return f"{value:.1f}" if 99.5 <= value < 99.95 else f"{value:,.0f}"
