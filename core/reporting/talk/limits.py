"""The slide on the limits of a comparison's conclusion, in everyday words.

Caveats are matched by their `kind`. Those about reading files, or about methods that did not
lead, have no bearing on the conclusion and are left to the report.
"""

from collections.abc import Iterator

from ...base.errors import Notice
from ...base.text import plural
from ...data.catalog import CATALOG
from ...data.readers.review import FROM_A_DETECTOR
from ...evaluation.result import Result
from ...events.report import EventReport
from ...experiments.findings import Findings
from ...papers.presets import REFERENCE_ROWS, is_developed_on
from ..section import sentences
from .slide import Slide
from .wording import hours_in_words, seeks_seizures, standings_of, unit_of

TOPIC = "The limits"
_MAX_POINTS = 5
# By the kind of a notice on the leader's result, with the most serious first.
_EVERYDAY = {
    "data-leakage": "The methods had clues about the test data while they were learning, so "
    "their scores are probably too high.",
    FROM_A_DETECTOR: "The “right answers” began as a detector's alarms, which were then checked. "
    "Seizures that it missed may be unmarked, so the scores may be too high.",
    "chosen-on-data": "The top method's settings may have been picked to suit the test data, "
    "which would make its score too high.",
    "unknown-training": "The top method was made elsewhere, and may have learned from the EEG "
    "that it was tested on.",
    "giveaway": "Something other than the brain's activity gives the answer away in this data, "
    "so a method can score well for the wrong reason.",
    "sites": "Some of this EEG was recorded on the scalp and some inside the skull. A method can "
    "score well just by noticing that.",
    "always-on": "The top method's alarm was on for long periods without a seizure.",
    "conflicting-copies": "Some of the EEG appears twice with different labels, so some of the "
    "“right answers” are wrong.",
    "threshold-shift": "The top method would need adjusting before it suited the second dataset.",
    "untested-patients": "Patients with fewer than two seizures could not be tested.",
    "tiny-class": "Some kinds of EEG have very few examples, so the scores are very uncertain.",
    "not-converged": "The top method did not finish learning, so its score could change.",
    "empty-selection": "The top method found little in the EEG that it could use.",
    "short-recordings": "Some of the EEG was shorter than the top method is designed for.",
}
_OTHER_ELECTRODES = "The two datasets did not use the same electrodes."


def limits_slide(findings: Findings) -> Slide:
    """The most serious limits are on the slide, and any that do not fit are in its notes."""
    leader = standings_of(findings).leader
    limits = [*_of_the_test(findings), *_of_the_data(leader), *_of_the_choice(findings)]
    notes = sentences(
        "Methods often do worse at a new hospital, where the patients, the equipment and the "
        "background noise all differ.",
        "If there is time, add:" if limits[_MAX_POINTS:] else "",
        limits[_MAX_POINTS:],
        "SeizureLab's report lists every technical caveat.",
    )
    return Slide(TOPIC, _headline(leader), limits[:_MAX_POINTS], notes=notes)


def tests_new_patients(result: Result) -> bool:
    """Whether it is known that no tested patient was among those that the method learned from."""
    is_separate = bool(result.info.test) or result.grouping == "subject"
    return bool(result.n_subjects) and result.is_held_out and is_separate


def _headline(leader: Result) -> str:
    if leader.info.simulated:
        return "The EEG was simulated, so these results say nothing about real patients."
    if tests_new_patients(leader):
        patients = plural(leader.n_subjects, "patient")
        return f"These results come from {patients}, and may not hold for others."
    return "This test does not show how well the methods would work on a new patient."


def _of_the_test(findings: Findings) -> Iterator[str]:
    """What may have spoilt the leader's score."""
    leader = standings_of(findings).leader
    kinds = {Notice.of(notice).kind for notice in leader.warnings}
    yield from (words for kind, words in _EVERYDAY.items() if kind in kinds)
    if any(n.kind == "channels" and n.level == "warning" for n in leader.warnings):
        yield _OTHER_ELECTRODES
    for notice in findings.warnings:
        if notice.kind == "unfinished":
            yield "Some methods have not been fully tested yet, so the ranking may change."
        elif notice.kind == "final-test":
            yield notice.statement
    if leader.method and is_developed_on(leader.method, leader.info.scored_name):
        yield "The top method was designed using this same data, which gives it an advantage."


def _of_the_data(leader: Result) -> Iterator[str]:
    """How the data differs from everyday use."""
    info = leader.info
    if not leader.n_subjects:
        yield (
            "The data does not say which patient each recording came from, so a method may have "
            "learned from the same people it was tested on."
        )
    elif leader.is_held_out and not tests_new_patients(leader):
        yield "The methods may have learned from other EEG of the patients they were tested on."
    elif {"subjects", "no-subjects"} & {notice.kind for notice in leader.warnings}:
        yield (
            "We cannot be sure which patient every recording came from, so a method may have "
            "learned from some of the people it was tested on."
        )
    if leader.events:
        yield from _of_continuous_eeg(leader.events)
    elif seeks_seizures(info):
        yield (
            f"The methods judged separate {unit_of(leader)}s. Finding seizures in days of "
            "continuous EEG is a harder task."
        )
    else:
        yield f"A test on {plural(leader.n, unit_of(leader))} may not reveal rare failures."
    if (declared := CATALOG.get(info.scored_name)) and declared.by_patient:
        yield "All the patients came from one hospital."


def _of_continuous_eeg(report: EventReport) -> Iterator[str]:
    total = report.total
    if any(notice.kind == "little-eeg" for notice in report.warnings):
        hours = hours_in_words(total.hours)
        yield f"The test covers only {hours} of EEG, and monitoring can last for days."
    else:
        yield f"A test on {plural(total.annotated, 'seizure')} cannot cover every type of seizure."
    if total.open_seconds < 3600 * total.hours / 2:
        yield (
            "Most of this EEG is during or close to a seizure, so there were few chances to raise "
            "a false alarm."
        )


def _of_the_choice(findings: Findings) -> Iterator[str]:
    standings = standings_of(findings)
    is_picked = any(notice.kind == "best-of-many" for notice in findings.caveats)
    if is_picked and standings.leader.name not in REFERENCE_ROWS:
        yield "We picked the best of several methods, so luck may have raised its score a little."
