"""The conclusion and the next step of a talk on a comparison."""

from collections.abc import Iterator
from enum import Enum, auto

from ...base.text import percent
from ...evaluation.result import Result
from ...experiments.findings import Findings
from ...experiments.standings import Lead, Standings
from ...papers.presets import BASELINE, CHANCE_ROWS, REFERENCE_ROWS
from .everyday import has_enough_eeg
from .limits import tests_new_patients
from .slide import Slide
from .winner import some_methods
from .wording import (
    RESEARCH_ONLY,
    SIMPLE_RULE,
    seeks_seizures,
    standings_of,
    unit_of,
    what_it_found,
)

CONCLUSION, NEXT_STEP = "Conclusion", "Next step"
NEXT_STEP_NOTES = (
    "End by asking for a decision: who will lead this, and when will they report back? It needs "
    "clinicians' time to label the EEG, and permission to use patients' data for research."
)


class Outcome(Enum):
    """What a comparison allows its presenter to conclude. The first that applies is chosen."""

    UNFINISHED = auto()
    NO_BETTER_THAN_CHANCE = auto()
    UNKNOWN_TRAINING = auto()
    DATA_LEAKAGE = auto()
    # The leader scores above chance, but not significantly.
    MAY_BE_LUCK = auto()
    ONLY_BASELINE = auto()
    BASELINE_LEADS = auto()
    TOO_CLOSE = auto()
    UNTESTED = auto()
    CLEAR_LEAD = auto()


# For each outcome: the conclusion, what it does not mean (for the notes), and the next step.
_ENDINGS = {
    Outcome.UNFINISHED: (
        "It is too early to say which method is best.",
        "Any method that is still waiting could take first place.",
        "Finish the comparison before making any decision.",
    ),
    Outcome.NO_BETTER_THAN_CHANCE: (
        "None of the methods tested did better than guessing.",
        "This does not prove that the task is impossible. The examples may be too few, or wrongly "
        "labelled.",
        "Check the data and its labels before trying again.",
    ),
    Outcome.UNKNOWN_TRAINING: (
        "{leader} scored highest, but we do not know whether the test was fair.",
        "It was made elsewhere. If it learned from these patients, it will do worse on new ones.",
        "Find out what {leader} learned from, or test it on new patients.",
    ),
    Outcome.DATA_LEAKAGE: (
        "These results cannot be relied on, because the test was not fair.",
        "The methods may still be good. We cannot tell from these figures.",
        "Repeat the test, keeping the test data completely separate.",
    ),
    Outcome.MAY_BE_LUCK: (
        "This test is not enough to show that the top method beats guessing.",
        "That is not proof that it fails. With a small sample, even a high score can be chance.",
        "Collect more EEG, and repeat the test.",
    ),
    Outcome.ONLY_BASELINE: (
        "Only a simple rule was tested. It sets the score for other methods to beat.",
        "A more complex method is worth its cost only if it does clearly better.",
        "Compare other methods with the simple rule.",
    ),
    Outcome.BASELINE_LEADS: (
        "No method did better than a simple rule.",
        "Either the task is easy, or the other methods do not suit this data. In both cases, "
        "extra complexity has brought no benefit here.",
        "Test the simple rule on new patients before investing in anything more complex.",
    ),
    Outcome.TOO_CLOSE: (
        "Software {answer}, but no single method is clearly the best.",
        "That does not make the front-runners equal. Until one pulls ahead, cost and ease of use "
        "are fair grounds for preferring one.",
        "Test the leading methods on new patients before choosing one.",
    ),
    Outcome.UNTESTED: (
        "{leader} scored highest, but we have not shown that it is the best.",
        "A ranking alone does not say whether the order would be the same on other data.",
        "Check the lead with a full comparison on new patients.",
    ),
    Outcome.CLEAR_LEAD: (
        "{leader} was clearly the best of the methods tested.",
        "Being the best here does not make it good enough for clinical use. That depends on how "
        "many mistakes a service can accept.",
        "Test {leader} on new patients.",
    ),
}
_NEEDS_NO_NEW_DATA = (Outcome.UNFINISHED, Outcome.DATA_LEAKAGE, Outcome.ONLY_BASELINE)


def outcome_of(standings: Standings) -> Outcome:
    if standings.lead is Lead.UNFINISHED:
        return Outcome.UNFINISHED
    if standings.lead is Lead.NONE:
        return Outcome.NO_BETTER_THAN_CHANCE
    if standings.leader.is_outside_detector:
        return Outcome.UNKNOWN_TRAINING
    if not standings.leader.is_held_out:
        return Outcome.DATA_LEAKAGE
    if any(name in CHANCE_ROWS for name in (*standings.not_different, *standings.beaten_by)):
        return Outcome.MAY_BE_LUCK
    if all(result.name in REFERENCE_ROWS for result in standings.ranked):
        return Outcome.ONLY_BASELINE
    baseline = standings.row_of(BASELINE)
    if baseline and baseline.name in standings.tied and not standings.beaten_by:
        return Outcome.BASELINE_LEADS
    if standings.lead is Lead.SIGNIFICANT:
        return Outcome.CLEAR_LEAD
    return Outcome.UNTESTED if standings.lead is Lead.UNTESTED else Outcome.TOO_CLOSE


def closing_slides(findings: Findings) -> tuple[Slide, Slide]:
    """The conclusion, and the next step."""
    standings = standings_of(findings)
    leader, outcome = standings.leader, outcome_of(standings)
    fields = {"leader": leader.name, "answer": _answer(leader)}
    conclusion, notes, step = (words.format(**fields) for words in _ENDINGS[outcome])
    if leader.info.simulated and outcome not in _NEEDS_NO_NEW_DATA:
        step = "Repeat the comparison on real EEG."
    evidence = [*_evidence(standings, outcome), *_final_check(findings)]
    if outcome is not Outcome.NO_BETTER_THAN_CHANCE:
        evidence.append(_what_is_unknown(leader))
    return (
        Slide(CONCLUSION, conclusion, evidence, notes=notes),
        Slide(NEXT_STEP, step, [*_plan(standings, outcome), RESEARCH_ONLY], notes=NEXT_STEP_NOTES),
    )


def _answer(leader: Result) -> str:
    """How much of the task the leader did, such as "found most of the seizures"."""
    if leader.events:
        return f"found {_how_many(leader.events.total.sensitivity or 0)} of the seizures"
    # Under imbalance, most recordings can be right although one class is always wrong.
    return f"got {_how_many(min(leader.accuracy, leader.score))} of the {unit_of(leader)}s right"


def _how_many(proportion: float) -> str:
    if proportion == 1:
        return "all"
    return "most" if proportion > 0.5 else "some"


def _evidence(standings: Standings, outcome: Outcome) -> Iterator[str]:
    leader = standings.leader
    if leader.events and leader.events.is_always_on:
        yield f"Even {leader.name}, the top method, kept its alarm on for much of the time."
    else:
        is_named = outcome in (Outcome.CLEAR_LEAD, Outcome.UNTESTED)
        subject = "It" if is_named else f"The top method, {leader.name},"
        yield f"{subject} {_result_in_words(leader)}."
    if outcome is Outcome.TOO_CLOSE and standings.beaten_by:
        yield f"When the test was repeated, it fell behind {some_methods(standings.beaten_by)}."
    elif outcome is Outcome.TOO_CLOSE:
        close = dict.fromkeys([*standings.tied, *standings.not_different])
        rivals = some_methods([name for name in close if name != leader.name])
        yield f"It would take a larger test to show whether it is better than {rivals}."
    if outcome in (Outcome.TOO_CLOSE, Outcome.CLEAR_LEAD) and (row := standings.row_of(BASELINE)):
        if row.name in standings.beaten:
            yield f"It clearly beat {SIMPLE_RULE}."
        elif row.name in standings.not_different:
            yield f"It did not clearly beat {SIMPLE_RULE}."


def _result_in_words(result: Result) -> str:
    if result.events or len(result.tested_classes) == 2:
        return what_it_found(result)
    return f"got {percent(result.accuracy)} of the {unit_of(result)}s right"


def _final_check(findings: Findings) -> Iterator[str]:
    """The scores on the locked final test set, in the same unit as the rest of the talk."""
    for result in findings.final:
        if bool(result.events) == bool(findings.by_events):
            yield f"On data set aside for a final test, {result.name} {_result_in_words(result)}."
    for notice in findings.caveats:
        if notice.kind == "final-test" and notice.level == "note":
            yield notice.statement


def _what_is_unknown(leader: Result) -> str:
    if leader.info.simulated:
        return "The EEG was simulated, so we do not yet know how it would do on real patients."
    if not tests_new_patients(leader):
        return "We do not yet know how it would do on a new patient."
    if leader.events and not has_enough_eeg(leader.events):
        return "We do not yet know how often it would raise false alarms on a ward."
    return "We do not yet know how it would do in everyday hospital use."


def _plan(standings: Standings, outcome: Outcome) -> Iterator[str]:
    leader = standings.leader
    if outcome is Outcome.UNFINISHED:
        yield "Run the remaining methods on the same data. No new EEG is needed."
    elif outcome is Outcome.ONLY_BASELINE:
        yield "Run the published methods on the same data. No new EEG is needed."
    elif outcome is Outcome.DATA_LEAKAGE:
        yield "Let no method learn from, or be adjusted on, the patients it is tested on."
        yield "Expect the scores to fall, and do not quote today's figures."
    elif outcome is Outcome.NO_BETTER_THAN_CHANCE:
        yield "Ask a clinician to check a sample of the EEG against its labels."
        yield "If the labels are right, collect more examples or try other methods."
    else:
        if seeks_seizures(leader.info):
            yield "Use whole days and nights of EEG, from patients who were not in this test."
            yield "Agree beforehand how many missed seizures and false alarms are acceptable."
        else:
            yield "Use EEG from patients who were not in this test, and record whose it is."
            yield "Agree beforehand how many mistakes are acceptable."
        yield "Compare the software's answers with those of clinicians."
