"""Methods ranked by one metric, and what the significance tests show about the leader."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from ..base.text import all_of, in_a_row, p_in_words, percent, plural, points
from ..evaluation.result import Result
from ..events.report import ranking_f1_name
from ..method import Method
from ..papers.presets import CHANCE
from ..stats import contrasts
from ..stats.significance import SignificanceTest

# A value, and the two ends of its 95% confidence interval.
Score = tuple[float, float, float]


class Lead(Enum):
    """What can be claimed about first place. The first member that applies is used."""

    UNFINISHED = auto()  # Some methods have no score yet.
    NONE = auto()  # No method scores above chance.
    SHARED = auto()
    OVERTURNED = auto()  # Over the repeats, another method is significantly better.
    NOT_SIGNIFICANT = auto()
    UNTESTED = auto()
    SIGNIFICANT = auto()


@dataclass(frozen=True, eq=False, kw_only=True)
class Standings:
    """The ranking of a comparison's methods by one metric, with its significance tests.

    Attributes:
        by_events: Whether the metric is event F1.
        scores: Each result's score in the `metric`, from the best down.
        tests: The planned contrasts of `mine`, or otherwise the tests of every pair.
        pending: The methods that have no score yet.
        has_failures: Whether some method could not run.
    """

    by_events: bool
    scores: dict[Result, Score]
    tests: Sequence[SignificanceTest]
    mine: str | None
    pending: Sequence[str]
    has_failures: bool

    @property
    def ranked(self) -> list[Result]:
        return list(self.scores)

    @property
    def metric(self) -> str:
        """The name of the metric, as written within a sentence."""
        if self.by_events:
            return ranking_f1_name([result.events for result in self.scores if result.events])
        return self.leader.lead_title.lower()

    @functools.cached_property
    def leader(self) -> Result:
        """The best result other than chance, unless chance is the only one."""
        rivals = (result for result in self.scores if result is not self.row_of(CHANCE))
        return next(rivals, self.ranked[0])

    @property
    def tied(self) -> list[str]:
        """The names of the leader and of any other method with the same rounded score."""
        best = points(self.scores[self.leader][0])
        return [result.name for result, score in self.scores.items() if points(score[0]) == best]

    @functools.cached_property
    def leaders_tests(self) -> dict[str, SignificanceTest]:
        """The leader's tests, by the other method's name. Those on a single group are left out."""
        return {
            test.second if test.first == self.leader.name else test.first: test
            for test in self.tests
            if self.leader.name in (test.first, test.second) and test.error is not None
        }

    @property
    def beaten(self) -> list[str]:
        """The methods that the leader is significantly better than."""
        return [
            name for name, test in self.leaders_tests.items() if test.winner == self.leader.name
        ]

    @property
    def beaten_by(self) -> list[str]:
        return [name for name, test in self.leaders_tests.items() if test.winner == name]

    @property
    def not_different(self) -> list[str]:
        return [name for name, test in self.leaders_tests.items() if test.winner is None]

    @property
    def untested(self) -> list[str]:
        """The methods that no test has compared with the leader."""
        others = (result.name for result in self.scores if result is not self.leader)
        return [name for name in others if name not in self.leaders_tests]

    @property
    def lead(self) -> Lead:
        if self.pending:
            return Lead.UNFINISHED
        if not self._is_above_chance():
            return Lead.NONE
        if len(self.tied) > 1:
            return Lead.SHARED
        if self.beaten_by:
            return Lead.OVERTURNED
        if self.not_different:
            return Lead.NOT_SIGNIFICANT
        return Lead.UNTESTED if self.untested or not self.beaten else Lead.SIGNIFICANT

    @property
    def summary(self) -> str:
        """The conclusion in words."""
        sentences = [self._headline()]
        if not self.leader.is_held_out:
            causes = all_of(self.leader.leakage)
            verb = "may not be" if self.leader.is_outside_detector else "is not"
            sentences.append(f"That score {verb} a held-out estimate, because {causes}.")
        if self.mine:
            sentences += self._planned_outcome()
        return " ".join(filter(None, sentences))

    def row_of(self, method: Method) -> Result | None:
        return next((r for r in self.scores if r.method and r.method.key == method.key), None)

    def in_words(self, result: Result) -> str:
        """Such as "97.0% accuracy"."""
        return f"{percent(self.scores[result][0])} {self.metric}"

    def _is_above_chance(self) -> bool:
        chance = self.row_of(CHANCE)
        chance_score = self.scores[chance][0] if chance else 0
        return points(self.scores[self.leader][0]) > points(chance_score)

    def _headline(self) -> str:
        name, score = self.leader.name, self.in_words(self.leader)
        leads = f"{name} leads with {score}"
        match self.lead:
            case Lead.UNFINISHED:
                total = len(self.scores) + len(self.pending)
                return (
                    f"The comparison is unfinished, with {len(self.scores)} of {total} methods "
                    f"scored. {name} has the highest score so far, {score}."
                )
            case Lead.NONE:
                return f"No method scores above chance. The best, {name}, has {score}."
            case Lead.SHARED:
                shared = f"{all_of(self.tied)} share the lead with {score}."
                behind = [other for other in self.not_different if other not in self.tied]
                if not behind:
                    return shared
                return f"{shared} {name} is not significantly better than {self._any_of(behind)}."
            case _ if self.mine:
                return f"{leads}."
            case Lead.OVERTURNED:
                rivals = in_a_row(self.beaten_by)
                return f"{leads}, but is significantly worse than {rivals} in the paired test."
            case Lead.NOT_SIGNIFICANT:
                rivals, test = self._any_of(self.not_different), self.tests[0]
                sample = plural(test.n, test.noun)
                return f"{leads}, but is not significantly better than {rivals} on {sample}."
            case Lead.UNTESTED:
                return f"{leads}. {self._why_untested()}".rstrip()
        largest_p = max(test.p_holm for test in self.leaders_tests.values())
        others = "every other method that ran" if self.has_failures else "every other method"
        p = f"largest {p_in_words(largest_p)}" if len(self.beaten) > 1 else p_in_words(largest_p)
        return f"{leads}, and is significantly better than {others} ({p})."

    def _any_of(self, rivals: list[str]) -> str:
        """Name a few rivals, or count many. A count must not hide that chance is among them."""
        words = in_a_row(rivals, "or")
        chance = self.row_of(CHANCE)
        if chance and chance.name in rivals and chance.name not in words:
            return f"{words} (including {chance.name})"
        return words

    def _why_untested(self) -> str:
        if not self.untested:
            return ""
        if self.tests and all(test.error is None for test in self.tests):
            needed = "identified patients" if self.by_events else "independent groups of recordings"
            return f"A significance test needs at least two {needed}."
        return f"It has not been tested against {in_a_row(self.untested, 'or')}."

    def _planned_outcome(self) -> list[str]:
        (mine,) = (result for result in self.scores if result.name == self.mine)
        subject = mine.name if mine is self.leader else f"{mine.name}, with {self.in_words(mine)},"
        return [
            f"In the planned contrasts, {subject} {contrasts.outcome(self.tests)}.",
            contrasts.sensitivity(self.tests),
        ]
