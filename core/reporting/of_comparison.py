"""The sections of a comparison, made from its findings."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..base.errors import in_words
from ..base.table_text import Rows
from ..base.text import all_of, plural
from ..events.scoring import TOLERANCE
from ..experiments.comparison import Comparison
from ..experiments.findings import Findings
from ..experiments.standings import Standings
from ..figures import comparison as figures
from ..figures.events import event_leaderboard, tradeoffs
from ..stats.description import describe_test
from . import event_tables, tables
from .of_audit import audit_section
from .of_experiments import contrast_section
from .of_result import confusion_figure
from .of_standard_tests import standard_tests_section
from .patient_table import patient_caption, patient_rows
from .section import CaptionedFigure, CaptionedTable, Section, sentences

_NARROW_MATRIX, _LARGEST_MATRIX = 5, 12
_TIME = "Time (s)"
_READING_THE_TESTS = (
    "A difference is averaged over any repeats, so it can depart from the gap on the leaderboard. "
    "The CIs are not corrected for multiple comparisons."
)
_MAX_TESTS_IN_FULL = 2


def comparison_sections(comparison: Comparison) -> Iterator[Section]:
    findings = comparison.findings
    for standings in findings.standings:
        yield leaderboard_section(findings, standings)
        if standings.tests:
            yield significance_section(comparison, standings)
    if comparison.shows_standard_tests:
        yield standard_tests_section(comparison)
    if findings.final:
        yield final_test_section(findings)
    yield _test_data_section(findings)
    yield from map(audit_section, comparison.audits.values())


def leaderboard_section(findings: Findings, standings: Standings) -> Section:
    ranked, reference = standings.ranked, findings.reference
    figure = partial(CaptionedFigure, caption=reference.caption, data=reference.info.tag)
    if standings.by_events:
        caption = sentences(
            "Event-based scores, averaged over patients.",
            event_tables.RANKING_NOTE,
            TOLERANCE,
            reference.caption,
        )
        table = CaptionedTable("events", event_tables.leaderboard(ranked), caption)
        drawn = [
            figure("event-leaderboard", partial(event_leaderboard, ranked)),
            figure("event-tradeoffs", partial(tradeoffs, ranked)),
        ]
    else:
        rows = tables.leaderboard(ranked)
        scores = [title for title in rows[0] if title.endswith("(%)") or title.startswith("AUC")]
        table = CaptionedTable("leaderboard", tables.mark_best(rows, scores), reference.caption)
        drawn = [
            figure("leaderboard", partial(figures.leaderboard, ranked)),
            figure("roc", partial(figures.leading_curves, ranked)),
        ]
    title = sentences("Performance of each method", _level(findings, standings)) + "."
    shown = [replace(table, caveats=findings.warnings, not_in_print=[_TIME], title=title)]
    heading = sentences("Leaderboard", _level(findings, standings))
    return Section(heading, standings.summary, shown, drawn, findings.caveats)


def significance_section(comparison: Comparison, standings: Standings) -> Section:
    findings, tests = comparison.findings, standings.tests
    reference, level = findings.reference, _level(findings, standings)
    prefix = "event-" if standings.by_events else ""
    if standings.mine:
        by_data = {reference.info.tag: tests}
        section = contrast_section(
            by_data, standings.metric, reference.caption, f"{prefix}contrasts"
        )
        return replace(section, heading=sentences(section.heading, level))

    tested = {name for test in tests for name in (test.first, test.second)}
    names = [result.name for result in standings.ranked if result.name in tested]
    left_out = ""
    if len(names) > _LARGEST_MATRIX:
        best = f"best {_LARGEST_MATRIX - 1} of {len(names)} methods"
        left_out = f"The matrix shows the {best}, and the lowest-ranked one."
        names = [*names[: _LARGEST_MATRIX - 1], names[-1]]
    rows = tables.significance_tests(tests)
    table = CaptionedTable(
        f"{prefix}significance",
        [{title: cell for title, cell in row.items() if title != "Conclusion"} for row in rows],
        sentences(describe_test(tests, comparison.repeated), _READING_THE_TESTS, left_out),
        numbers=rows,
        context=reference.caption,
        caveats=findings.warnings,
        not_in_print=["p"],
        title=sentences("Pairwise significance tests", level) + ".",
    )
    caption = sentences(reference.caption, left_out)
    among = [test for test in tests if test.first in names and test.second in names]
    draw = partial(figures.significance_matrix, among, names, reference.info)
    is_wide = len(names) > _NARROW_MATRIX
    matrix = CaptionedFigure(table.name, draw, caption, reference.info.tag, is_wide)
    summary = _leaders_tests_in_words(standings)
    return Section(sentences("Significance tests", level), summary, [table], [matrix])


def _leaders_tests_in_words(standings: Standings) -> str:
    """A sentence for each of the leader's tests, or one for each outcome if there are many."""
    tests = standings.leaders_tests
    if len(tests) <= _MAX_TESTS_IN_FULL:
        return sentences(test.sentence for test in tests.values())
    rivals_by_outcome = {
        "is significantly better than": standings.beaten,
        "is significantly worse than": standings.beaten_by,
        "does not differ significantly from": standings.not_different,
    }
    parts: list[str] = []
    for outcome, rivals in rivals_by_outcome.items():
        if rivals:
            subject = "It" if parts else standings.leader.name
            parts.append(f"{subject} {outcome} {all_of(rivals)}.")
    return sentences(parts)


def final_test_section(findings: Findings) -> Section:
    caption = sentences("Scores on the locked final test set.", findings.final[0].caption)
    uses = [notice for notice in findings.caveats if notice.kind == "final-test"]
    rows = tables.leaderboard(findings.final)
    table = CaptionedTable("final-test", rows, caption, caveats=uses, not_in_print=[_TIME])
    return Section("Final test", sentences(findings.final_summary, uses), [table])


def score_tables(findings: Findings) -> list[CaptionedTable]:
    """Every table of scores, the main one first."""
    sections = [leaderboard_section(findings, standings) for standings in findings.standings]
    if findings.final:
        sections.append(final_test_section(findings))
    return [section.tables[0] for section in sections]


def spreadsheet(findings: Findings) -> Rows:
    """One row for each method, with all its scores, the data, the protocol and the warnings."""
    rows: dict[str, dict[str, object]] = {result.name: {} for result in findings.main.ranked}
    parts = [
        (_level(findings, standings), standings.ranked, leaderboard_section(findings, standings))
        for standings in findings.standings
    ]
    if findings.final:
        parts.append(("on the final test set", [*findings.final], final_test_section(findings)))
    for place, (level, results, section) in enumerate(parts):
        for result, cells in zip(results, section.tables[0].rows, strict=True):
            rows.setdefault(result.name, {"Method": result.name}).update(
                (f"{title}, {level}" if place else title, cell)
                for title, cell in cells.items()
                if title != "Method" or not place
            )
    reference = findings.reference
    context = {
        "Data": reference.info.title,
        "Task": reference.info.task_title,
        "Protocol": reference.how_tested,
        "Warnings": sentences(notice.worded(in_words) for notice in findings.warnings),
    }
    return [row | context for row in rows.values()]


def _level(findings: Findings, standings: Standings) -> str:
    """The words that distinguish two leaderboards; empty if there is only one."""
    if not findings.by_events:
        return ""
    return "by events" if standings.by_events else "by windows"


def _test_data_section(findings: Findings) -> Section:
    reference, main = findings.reference, findings.main
    info, noun = reference.info, reference.info.noun
    sizes = tables.class_sizes(reference)
    classes = [
        {"Class": title, f"{noun.capitalize()}s": size}
        for title, size in zip(info.scored_class_titles, sizes, strict=True)
    ]
    shown = [
        CaptionedTable(
            "classes",
            classes,
            f"Number of test {noun}s in each class. Sensitivity refers to the class listed last.",
        )
    ]
    result = next((r for r in main.ranked if r.name == main.mine), main.leader)
    if result.events:
        rows = event_tables.by_patient(result.events, samples=False)
        caption = f"Event-based scores of {result.name} for each patient."
        shown.append(CaptionedTable("patients", rows, caption))
    elif rows := patient_rows(result):
        caption = sentences(f"Scores of {result.name} for each patient.", patient_caption(result))
        shown.append(CaptionedTable("patients", rows, caption))
    summary = f"Every method was tested on the same {plural(sum(sizes), noun)}."
    return Section("Test data", summary, shown, [confusion_figure(result)])
