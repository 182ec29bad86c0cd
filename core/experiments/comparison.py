"""Several methods on the same folds, with significance tests of their differences."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from ..base.errors import Notice
from ..base.frames import Frame, Tabular, notebook_html, stacked
from ..base.text import plural
from ..evaluation.outside_detections import on_folds_of
from ..evaluation.result import Result
from ..inspection.audit import Step
from ..papers.presets import REFERENCE_ROWS
from ..stats import contrasts as planned
from ..stats.event_significance import EventSignificanceTest, event_verdicts
from ..stats.significance import SignificanceTest, pairwise_tests
from ..stats.standard_tests import StandardTests, standard_tests
from . import caveats
from .findings import Findings
from .standings import Score, Standings


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Tabular):
    """Several methods on the same folds.

    Attributes:
        results: One result for each method, in the order given.
        repeated: The same methods over enough repeats for the paired test.
        failures: The reason that each failed method could not run, by method name.
        audits: The steps from each method's published protocol to the held-out one, by name.
        final: Scores on the locked final test set.
        variants_tried: How many methods were tried on this data.
        mine: The name of the method whose `contrasts` were planned, if any.
        final_uses: One method name for each time that the final test set was scored, in order and
            under any task or seed. It may be longer than `final`.
        variants_before_lock: How many methods were evaluated on the final test set's recordings
            while it was not locked.
        final_unlocks: How many times the final test set was unlocked.
        pending: The methods that were requested but have no result yet, as in a cancelled run.
        audit_failures: The reason that each failed audit could not run, by method name.
        shows_standard_tests: Whether its outputs include the `standard_tests`.
    """

    results: tuple[Result, ...] = ()
    repeated: tuple[Result, ...] = ()
    failures: dict[str, Notice] = field(default_factory=dict)
    audits: dict[str, tuple[Step, ...]] = field(default_factory=dict)
    final: tuple[Result, ...] = ()
    variants_tried: int = 0
    mine: str | None = None
    final_uses: tuple[str, ...] = ()
    variants_before_lock: int = 0
    final_unlocks: int = 0
    pending: tuple[str, ...] = ()
    audit_failures: dict[str, Notice] = field(default_factory=dict)
    shows_standard_tests: bool = False

    def __repr__(self) -> str:
        data = f" on {self.reference.info.tag}" if self.results else ""
        return f"Comparison({plural(len(self.results), 'method')}{data})"

    @functools.cached_property
    def verdicts(self) -> list[SignificanceTest]:
        """The paired test of every pair, from the best method down.

        Each has `p`, a `winner` (None if there is no significant difference) and a `sentence`.
        """
        shown = {result.name: result for result in self.ranked}
        repeated = sorted(self.repeated, key=lambda result: list(shown).index(result.name))
        return [t.beside(shown[t.first], shown[t.second]) for t in pairwise_tests(repeated)]

    @functools.cached_property
    def contrasts(self) -> list[SignificanceTest]:
        """The paired test of `mine` against each other method; empty without `mine`."""
        return planned.contrasts(self.mine, self.ranked, self.repeated, REFERENCE_ROWS)

    @functools.cached_property
    def event_contrasts(self) -> list[SignificanceTest]:
        """The test of `mine` against each other method by event F1, if there are event scores."""
        return planned.event_contrasts(self.mine, self.ranked_by_events, REFERENCE_ROWS)

    @functools.cached_property
    def standard_tests(self) -> list[StandardTests]:
        """McNemar's test and the corrected resampled t-test, for comparison with our paired test.

        There is one entry for each of the `contrasts`, or else for each pair in `verdicts`. A test
        that does not apply is None, with the reason. They have no effect on the `findings`.
        """
        results = {result.name: result for result in self.repeated}
        if not self.contrasts:
            return standard_tests(self.verdicts, results)
        sets = planned.correction_sets(self.contrasts, REFERENCE_ROWS)
        return [pair for tests in sets for pair in standard_tests(tests, results)]

    def with_standard_tests(self) -> "Comparison":
        """A copy whose printed tables, `to_dict`, report and write-up include `standard_tests`."""
        return replace(self, shows_standard_tests=True)

    @property
    def ranked_by_events(self) -> list[Result]:
        """The results with event scores, from the best F1 down. Always-on detectors come last."""
        reports = {result: result.events for result in self.results if result.events}
        return sorted(reports, key=lambda result: reports[result].rank_key)

    @functools.cached_property
    def event_verdicts(self) -> list[EventSignificanceTest]:
        """The test of event F1, paired by patient, for every pair in `ranked_by_events`."""
        return event_verdicts(self.ranked_by_events)

    @property
    def reference(self) -> Result:
        """The result that describes the shared data and protocol.

        Imported results and those that are not held out are used only if there is no other.
        """
        return min(self.results, key=lambda result: (not result.method, not result.is_held_out))

    @property
    def ranked(self) -> list[Result]:
        """The results from the best score down."""
        return sorted(self.results, key=lambda result: -result.score)

    @functools.cached_property
    def findings(self) -> Findings:
        """The leader, the significant differences and the caveats, which every output renders."""
        scores = {result: (result.score, *result.interval) for result in self.ranked}
        event_scores = {result: _event_f1(result) for result in self.ranked_by_events}
        standings = functools.partial(
            Standings, pending=self.pending, has_failures=bool(self.failures)
        )
        by_recordings = standings(
            by_events=False,
            scores=scores,
            tests=self.contrasts or self.verdicts,
            mine=self.mine if self.contrasts else None,
        )
        by_events = standings(
            by_events=True,
            scores=event_scores,
            tests=self.event_contrasts or self.event_verdicts,
            mine=self.mine if self.event_contrasts else None,
        )
        return Findings(
            by_recordings=by_recordings,
            by_events=by_events if event_scores else None,
            reference=self.reference,
            final=self.final,
            caveats=self.caveats,
        )

    @property
    def summary(self) -> str:
        """Which method classifies recordings or windows best, and whether significantly so."""
        return self.findings.by_recordings.summary

    @property
    def event_summary(self) -> str:
        """Which method has the best event F1, and whether significantly so; or empty."""
        return self.findings.by_events.summary if self.findings.by_events else ""

    @functools.cached_property
    def caveats(self) -> list[Notice]:
        """The notices needed to interpret the scores, with the warnings first."""
        tested = {result.name for result in self.repeated}
        untested = [result.name for result in self.results if tested and result.name not in tested]
        ranked = list(dict.fromkeys([*self.ranked_by_events, *self.ranked]))
        notices = [
            caveats.unfinished([*self.pending, *untested]),
            self.final_test_notice,
            *caveats.of_failures(self.failures),
            *(n.prefixed("The audit of ") for n in caveats.of_failures(self.audit_failures)),
            *(caveats.of_results(ranked, self.reference) if ranked else ()),
            caveats.best_of_many(self.variants_tried, self.results),
        ]
        return sorted(filter(None, notices), key=lambda notice: notice.level == "note")

    @property
    def final_test_notice(self) -> Notice | None:
        """How the final test set was used; None if it was never scored or unlocked."""
        uses = max(self.final_uses, tuple(result.name for result in self.final), key=len)
        return caveats.of_final_test(uses, self.final_unlocks, self.variants_before_lock)

    def with_imported(self, outside: Iterable[Result]) -> "Comparison":
        """A copy with imported results added. Predictions are tested on the repeats that they have.

        Detections depend on no folds, so they are tested on every repeat.
        """
        results, repeated = list(self.results), list(self.repeated)
        for result in outside:
            while result.name in (*REFERENCE_ROWS, *self.failures, *(r.name for r in results)):
                result = replace(result, name=f"{result.name} (imported)")
            results.append(result)
            if self.repeated and result.is_outside_detector:
                repeated.append(on_folds_of(result, self.repeated[0]))
            elif self.repeated:
                repeated.append(result)
        return replace(self, results=tuple(results), repeated=tuple(repeated))

    def to_frame(self) -> Frame:
        """A row for each method and metric. Scores on the final test set have "final" levels."""
        frames = [result.to_frame() for result in self.ranked]
        for frame in (result.to_frame() for result in self.final):
            frames.append(frame.assign(level="final " + frame["level"]))
        return stacked(frames)

    def _repr_html_(self) -> str:
        """The summary, a table of the leading metrics, and the caveats."""
        if not self.results:
            return super()._repr_html_()
        frame = self.to_frame()
        is_lead = frame["metric"] == self.reference.lead
        is_event_f1 = (frame["level"] == "event") & frame["metric"].str.endswith("f1")
        return notebook_html(self.findings.summary, frame[is_lead | is_event_f1], self.caveats)

    def to_dict(self) -> dict[str, Any]:
        """As plain JSON values, with the keys of the `compare` command."""
        content: dict[str, Any] = {
            "results": [result.to_dict() for result in self.results],
            "verdicts": [test.to_dict() for test in self.verdicts],
            "failures": self.failures,
            "summary": self.summary,
            "warnings": list(self.caveats),
        }
        if ranked := self.ranked_by_events:
            content["event_ranking"] = [result.name for result in ranked]
            content["event_verdicts"] = [test.to_dict() for test in self.event_verdicts]
            content["event_summary"] = self.event_summary
        if self.shows_standard_tests:
            content["standard_tests"] = [pair.to_dict() for pair in self.standard_tests]
        if self.mine:
            content["mine"] = self.mine
            content["contrasts"] = [test.to_dict() for test in self.contrasts]
            content["event_contrasts"] = [test.to_dict() for test in self.event_contrasts]
        return content


def _event_f1(result: Result) -> Score:
    """Penalised event F1 with its 95% CI. An undefined F1 counts as 0."""
    assert result.events
    f1 = result.events.penalised_f1
    return (f1.value or 0, *f1.interval) if f1.interval else (0, 0, 0)
