"""A talk on the published claims: each paper's accuracy beside its held-out accuracy here."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...base.text import Ranged, all_of, capitalised, p_in_words, percent_range, plural
from ...data.catalog import CATALOG, task_in_words, title_of_data
from ...data.catalog.declaration import Declaration
from ...papers import CLAIMS, ORIGINALS, SURVEYED, Claim, Paper
from ...papers.findings import HOLDS_WITHIN, Findings, holds_up, recorded_curves
from ...papers.presets import PRESETS
from ...papers.reproduction import Finding, score_columns
from .credits import method_credits
from .ending import CONCLUSION, NEXT_STEP, NEXT_STEP_NOTES
from .limits import TOPIC as LIMITS
from .opening import EEG_NOTES, SEIZURE_ON_EEG, WHAT_EEG_IS
from .signals import simulated_example
from .slide import Bars, Slide, Span, Story, percent_span
from .wording import RESEARCH_ONLY

DEFAULT_TITLE = "Software that reads epilepsy EEG: do the published results hold up?"
# A task is easy if amplitude alone reaches this accuracy.
_EASY = 0.9
LEGEND = (
    "“As published” repeats each paper's own test, as far as it is described. “Held out” tests on "
    "recordings that played no part in training; its line is the 95% CI. The band is the range of "
    "held-out scores when we read what the paper leaves open in other plausible ways."
)
ABOUT_REBUILDS = (
    "We know these methods only from a survey's summaries, and had to assume most of their "
    "settings. The scores describe our rebuilds, and are no test of the original work."
)


@dataclass(frozen=True, eq=False)
class Answer:
    """The claims on one dataset, of the papers that we have read in full.

    Attributes:
        rows: Each claim's scores here, with the highest held-out accuracy first.
        amplitude: By task, the held-out accuracy of the amplitude baseline.
    """

    data: Declaration
    rows: Mapping[Claim, Finding]
    amplitude: Mapping[str, float]

    @property
    def claimed(self) -> dict[Claim, float]:
        return {claim: claim.claimed for claim in self.rows if claim.claimed}

    @property
    def n_held_up(self) -> int:
        return len(self.claimed) - len(self._not_held_up)

    @property
    def _not_held_up(self) -> dict[Claim, float]:
        claimed = self.claimed.items()
        return {c: value for c, value in claimed if not holds_up(value, self.rows[c].held_out)}

    @property
    def ranges(self) -> list[Span]:
        """The range of each claim's held-out accuracy over the readings of its paper."""
        return [_range_of(claim) for claim in self.rows]

    @property
    def baseline_scores(self) -> list[float]:
        """The amplitude baseline's accuracy on each claim's task."""
        return [self.amplitude[claim.paper.task] for claim in self.rows]

    @property
    def is_easy(self) -> bool:
        return min(self.baseline_scores) >= _EASY

    @property
    def headline(self) -> str:
        if self.n_held_up == len(self.claimed):
            verb = "hold up"
        else:
            verb = "hold up in part" if self.n_held_up else "do not hold up here"
        return (
            f"Claims of {percent_span(self.claimed.values())} accuracy {verb}: we measure "
            f"{percent_span(row.held_out for row in self.rows.values())}."
        )

    @property
    def points(self) -> list[str]:
        lead_in = "But the task is easy:" if self.is_easy else "Guessing scores 50%, and"
        scores = percent_span(self.baseline_scores)
        points = [f"{lead_in} a simple rule based on the signal's size scores {scores}."]
        if any(self._mixes_sites(claim) for claim in self.rows):
            points.append(
                "Some papers make it easier still, by comparing EEG from the scalp with EEG from "
                "inside the skull."
            )
        points.append(self._other_readings)
        if on_subset := self._on_subset:
            papers = "One paper" if len(on_subset) == 1 else f"{len(on_subset)} papers"
            points.append(
                f"{papers} used more than our "
                f"{self.rows[on_subset[0]].n} recordings, which may explain part of it."
            )
        return points

    @property
    def may_be_our_fault(self) -> bool:
        """Whether our smaller sample or our assumptions could be why a claim does not hold up."""
        return bool(self._on_subset or self._within_reach)

    @property
    def _on_subset(self) -> list[Claim]:
        return [claim for claim in self._not_held_up if claim.dataset != self.data.name]

    @property
    def _within_reach(self) -> list[Claim]:
        """The claims that do not hold up, but would under another reading of their paper."""
        failed = self._not_held_up.items()
        return [claim for claim, value in failed if holds_up(value, _range_of(claim)[1])]

    @property
    def _other_readings(self) -> str:
        scores = percent_span(end for span in self.ranges for end in span)
        words = f"Other ways of filling in what the papers leave unsaid give {scores}"
        if not self._not_held_up:
            return f"{words}."
        if not self._within_reach:
            return f"{words}, and none of them closes the gap."
        return f"{words}; the best come close to {plural(len(self._within_reach), 'claim')}."

    @property
    def full_chart(self) -> Bars:
        """For researchers, with each paper's own protocol and the 95% CIs."""
        return _full_chart(f"Accuracy on {self.data.title}", self.rows)

    @property
    def slide(self) -> Slide:
        chart = Bars(
            title="Percentage of recordings that each method got right",
            names=[claim.title for claim in self.rows],
            series={
                "Claimed": [claim.claimed for claim in self.rows],
                "Our test": [row.held_out for row in self.rows.values()],
            },
        )
        return Slide(self.data.question, self.headline, self.points, chart, self._notes)

    @property
    def _notes(self) -> str:
        notes = (
            "The audience need not read the names: point to how far each result lies from its "
            f"claim. The data is the public collection called {self.data.title}."
        )
        optimistic = [
            f"{claim.title} ({p_in_words(row.p)})"
            for claim, row in self.rows.items()
            if row.p is not None and row.optimism.is_significant and row.optimism.points > 0
        ]
        notes += " If a specialist asks: we also repeated each paper's own way of testing."
        if not optimistic:
            return f"{notes} It never gave a significantly higher result than ours."
        return (
            f"{notes} It gave a significantly higher result than ours for {all_of(optimistic)}, "
            "without correcting for the number of comparisons."
        )

    def _mixes_sites(self, claim: Claim) -> bool:
        labels = claim.paper.task.replace("+", ":").split(":")
        return len({self.data.sites.get(label) for label in labels}) > 1


def answers(findings: Findings) -> list[Answer]:
    """One for each dataset that has claims, in the catalog's order. Rebuilds have no say."""
    by_dataset: dict[str, dict[Claim, Finding]] = defaultdict(dict)
    for claim, finding in _best_first(findings, ORIGINALS).items():
        by_dataset[finding.dataset][claim] = finding
    return [
        Answer(declared, by_dataset[name], findings.amplitude[name])
        for name, declared in CATALOG.items()
        if name in by_dataset
    ]


def rebuilds_chart(findings: Findings) -> Bars:
    """The scores of the methods that we rebuilt from a summary, without the originals' claims."""
    rows = _best_first(findings, SURVEYED)
    data = all_of(list(dict.fromkeys(title_of_data(row.dataset) for row in rows.values())))
    chart = _full_chart(f"Accuracy of our rebuilds on {data}", rows)
    return replace(chart, series={k: v for k, v in chart.series.items() if k != "Claimed"})


def _best_first(findings: Findings, presets: Collection[str]) -> dict[Claim, Finding]:
    ranked = sorted(findings.claims.items(), key=lambda item: -item[1].held_out)
    return {CLAIMS[name]: finding for name, finding in ranked if name in presets}


def _range_of(claim: Claim) -> Span:
    return recorded_curves()[claim.method.name].span("held_out")


def _full_chart(title: str, rows: Mapping[Claim, Finding]) -> Bars:
    return Bars(
        title=title,
        names=[claim.title for claim in rows],
        series={
            "Claimed": [claim.claimed for claim in rows],
            "As published": [row.published for row in rows.values()],
            "Held out": [row.held_out for row in rows.values()],
        },
        intervals=[row.interval for row in rows.values()],
        ranges=[_range_of(claim) for claim in rows],
    )


def findings_story(
    findings: Findings, *, title: str | None = None, presenter: str | None = None
) -> Story:
    """A talk for non-specialists. It needs no downloaded data. A blank `title` is the default."""
    results = answers(findings)
    conclusion = _conclusion(results)
    methods = [PRESETS[name] for name in ORIGINALS]
    n_claims = sum(len(answer.claimed) for answer in results)
    n_papers = len({claim.paper.citation for answer in results for claim in answer.rows})
    return Story(
        title=(title or "").strip() or DEFAULT_TITLE,
        subtitle=f"A retest of {plural(n_claims, 'claim')} from {plural(n_papers, 'paper')}",
        presenter=(presenter or "").strip(),
        opening_notes="Tell the audience that no technical background is needed, and that they "
        "will leave knowing what to ask when someone quotes an accuracy figure.",
        slides=[
            _question(results),
            _how_tested(results),
            *(answer.slide for answer in results),
            _limits(results),
            conclusion,
            _next_step(results),
        ],
        conclusion=conclusion.headline,
        credits=[*(answer.data.credit for answer in results), *method_credits(methods)],
    )


def claim_rows(findings: Findings, papers: Mapping[str, Paper]) -> list[dict[str, object]]:
    """A table row for every claim of these papers, including those that have no scores here."""
    rows = []
    for name, claim in (item for paper in papers.values() for item in paper.claims.items()):
        columns = score_columns(claim.claimed)
        if finding := findings.claims.get(name):
            data = title_of_data(finding.dataset), task_in_words(finding.dataset, claim.paper.task)
            columns = score_columns(claim.claimed, finding, ", ".join(filter(None, data)))
        other = percent_range(_range_of(claim)) if name in papers else None
        rows.append({"Method": claim.title, **columns, "Other readings": other})
    return rows


def compact_row(row: Mapping[str, Any]) -> dict[str, object]:
    """A row of `claim_rows` that is narrow enough to be seen whole on a small screen."""
    cells = dict(row)
    held_out, low, high = map(cells.pop, ("Held out (%)", "95% CI low", "95% CI high"))
    p, other, _ = map(cells.pop, ("p", "Other readings", "Data"))
    with_interval = held_out and Ranged.of(held_out, low, high)
    return cells | {"Held out (%), 95% CI": with_interval, "Other readings": other, "p": p}


def _question(results: Sequence[Answer]) -> Slide:
    claimed = percent_span(value for answer in results for value in answer.claimed.values())
    return Slide(
        "The question",
        "Can software read EEG as well as research papers say it can?",
        [
            WHAT_EEG_IS,
            SEIZURE_ON_EEG,
            f"Papers report software that is right {claimed} of the time.",
        ],
        simulated_example(with_seizure=True),
        EEG_NOTES,
    )


def _how_tested(results: Sequence[Answer]) -> Slide:
    questions = " or ".join(f"“{answer.data.question}”" for answer in results)
    return Slide(
        "The test",
        "We rebuilt each method, and gave them all the same fair test.",
        [
            f"Each method answers one question about a short recording: {questions}",
            "We used public research data, for which the right answers are known.",
            "Each method learned from some recordings, and was tested on others it had not seen.",
            f"A claim holds up if our result is no more than {100 * HOLDS_WITHIN:g} percentage "
            "points below it.",
        ],
        notes="A fair exam has new questions. If pieces of one recording are used for both "
        "training and testing, software can pass from memory; specialists call that data leakage. "
        "Knowing where in the brain seizures begin matters when planning surgery.",
    )


def _limits(results: Sequence[Answer]) -> Slide:
    points = [
        "The recordings are short, selected clips. Days of continuous EEG are a harder task.",
        "The data does not say which patient each recording came from, so a method may have "
        "learned from the same people it was tested on.",
    ]
    if any(answer.may_be_our_fault for answer in results):
        points.append(
            "We had to fill in details that the papers leave unsaid, and may have had less data "
            "than their authors. A lower score here does not prove them wrong."
        )
    return Slide(
        LIMITS,
        "This test does not show how well the methods would work on a new patient.",
        points,
        notes="Where a paper leaves a setting open, we had to choose it. Where it gives one, its "
        "authors may have picked it to suit these very recordings, so even our figures can be "
        "a little optimistic.",
    )


def _conclusion(results: Sequence[Answer]) -> Slide:
    n_held_up = sum(answer.n_held_up for answer in results)
    n_claims = sum(len(answer.claimed) for answer in results)
    points = []
    for answer in results:
        count = capitalised(_held_up(answer.n_held_up, len(answer.claimed)))
        words = f"“{answer.data.question}” {count}"
        if answer.is_easy:
            words += ", on a task that even a simple rule does well"
        elif answer.may_be_our_fault:
            words += ", though our test may explain some of the gap"
        points.append(f"{words}.")
    return Slide(
        CONCLUSION,
        f"In our test, {_held_up(n_held_up, n_claims)}.",
        [*points, "None of these figures tells us how a method would do on a ward."],
        notes="Nobody is being accused of anything. The message is that an accuracy figure "
        "depends on the data and on the way of testing, as much as on the software.",
    )


def _held_up(n_held_up: int, n_claims: int) -> str:
    if n_claims == 1:
        return "the one claim held up" if n_held_up else "the one claim did not hold up"
    if n_held_up == n_claims:
        return f"all {n_claims} claims held up"
    return f"{n_held_up or 'none'} of the {n_claims} claims held up"


def _next_step(results: Sequence[Answer]) -> Slide:
    if all(answer.n_held_up == len(answer.claimed) for answer in results):
        headline = "Find out whether these results also hold for our own patients."
    else:
        headline = "Test any method on our own patients' EEG before trusting its published score."
    points = [
        "Use whole days and nights of EEG, from patients the method has never seen.",
        "Count the seizures it misses and the false alarms it raises.",
        "Ask whether it does clearly better than a simple rule.",
        RESEARCH_ONLY,
    ]
    return Slide(NEXT_STEP, headline, points, notes=NEXT_STEP_NOTES)
