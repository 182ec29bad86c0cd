"""A talk on the user's own comparison, from its question to its conclusion and next step."""

from dataclasses import replace

from ...base.text import plural
from ...data.dataset import Dataset
from ...evaluation.protocol import Protocol
from ...experiments.comparing import audit_method
from ...experiments.comparison import Comparison
from ...experiments.study.anonymous import anonymised, holds_own_data
from ...method import Method
from ...papers.presets import CHANCE_ROWS
from ..titles import titled
from .credits import data_credits, method_credits
from .ending import closing_slides
from .everyday import default_prevalence, everyday
from .limits import limits_slide
from .mistakes import mistakes_slide
from .of_audit import audit_slide, suits_a_talk
from .opening import data_slide, default_title, question_slide, what_was_tested
from .signals import detection
from .slide import Story
from .winner import ranking_slide
from .wording import standings_of

_OPENING_NOTES = (
    "Tell the audience that no technical background is needed, and that you will end with a "
    "recommendation for them to decide on."
)


def study_story(
    comparison: Comparison,
    dataset: Dataset | None = None,
    prevalence: float | None = None,
    *,
    title: str | None = None,
    presenter: str | None = None,
    real_names: bool = False,
    include_signals: bool = False,
) -> Story:
    """A talk for non-specialists that follows the comparison's leading method.

    Args:
        comparison: The results.
        dataset: The data that was tested. Without it, the only EEG shown is simulated.
        prevalence: The proportion of recordings, or of nights, that would be positive in practice.
        title: Replaces the default title, unless it is blank.
        presenter: Shown under the title.
        real_names: Show the patients' names in place of numbers.
        include_signals: Show EEG from `dataset` even if it is not public.
    """
    may_show_eeg = include_signals or not holds_own_data(comparison)
    signals = dataset if dataset and may_show_eeg and not dataset.columns else None
    comparison = titled(anonymised(comparison, real_names))
    findings = comparison.findings
    leader = standings_of(findings).leader
    audit = comparison.audits.get(leader.name)
    conclusion, next_step = closing_slides(findings)
    slides = [
        question_slide(leader, signals),
        data_slide(leader, comparison.results),
        ranking_slide(findings, list(comparison.failures)),
        everyday(leader, prevalence or default_prevalence(leader)),
        detection(signals, leader) if signals else None,
        mistakes_slide(leader),
        audit_slide(audit) if audit and suits_a_talk(audit) else None,
        limits_slide(findings),
        conclusion,
        next_step,
    ]
    methods = [result.method for result in comparison.ranked if result.method]
    n_methods = sum(result.name not in CHANCE_ROWS for result in comparison.results)
    return Story(
        title=(title or "").strip() or default_title(leader.info),
        subtitle=f"A test of {plural(n_methods, 'method')} on {what_was_tested(leader)}",
        presenter=(presenter or "").strip(),
        opening_notes=_OPENING_NOTES,
        slides=[slide for slide in slides if slide],
        conclusion=conclusion.headline,
        credits=[*data_credits(leader.info), *method_credits(methods)],
        is_simulated=leader.info.simulated,
    )


def method_to_audit(comparison: Comparison) -> Method | None:
    """The leader, unless the talk counts seizures: an audit scores windows, and not events."""
    findings = comparison.findings
    return None if findings.by_events else findings.by_recordings.leader.method


def with_leaders_audit(comparison: Comparison, dataset: Dataset, protocol: Protocol) -> Comparison:
    """The comparison with the leakage audit that its talk can show, if there is one."""
    if not (method := method_to_audit(comparison)):
        return comparison
    return replace(comparison, audits={method.name: audit_method(dataset, method, protocol)})
