"""The significance tests between the methods on the leaderboard."""

from dataclasses import replace

import streamlit as st

from core.base.text import for_markdown, p_in_words, points
from core.experiments.comparison import Comparison
from core.experiments.standings import Standings
from core.reporting.of_comparison import significance_section
from core.reporting.of_standard_tests import standard_tests_section
from core.reporting.titles import titled
from core.stats.significance import permutation_p
from ui.components.leaderboard import chosen_standings, completed
from ui.components.manual import show_manual
from ui.components.messages import lead, note
from ui.components.sections import show_section
from ui.components.widgets import bound, pick, row, view
from ui.jobs.context import PageContext
from ui.state.board import board
from ui.state.visitor import visitor

_MANUAL_LABEL = "Statistical methods"
_HELP = (
    "Methods are compared by a paired t-test that is partly SeizureLab's own design. "
    f"“{_MANUAL_LABEL}”, at the end of this tab, gives its formulas and measured error rates "
    "(docs/statistics.md)."
)


def show(context: PageContext) -> None:
    named = completed(context, early=True)
    comparison = titled(named)
    if len(comparison.repeated) < 2:
        lead("A significance test needs two methods that can run. Add another on the leaderboard.")
        return
    tested = {result.name for result in named.repeated}
    with row():
        _pick_plan({r.name: titled(r).name for r in named.ranked if r.name in tested})
        standings = chosen_standings(comparison.findings)
        wants_standard_tests = view(
            st.toggle,
            "Standard tests",
            False,
            help="Also show McNemar's test and Nadeau and Bengio's corrected resampled t-test. "
            "They do not change the leader.",
        )
    lead(standings.summary, help=_HELP)
    if not standings.tests:
        return
    # One container, so that the switch does not redraw what follows it.
    with st.container():
        if wants_standard_tests:
            _standard_tests(named, standings)
    section = significance_section(comparison, standings)
    if not (standings.mine or standings.by_events):
        _one_pair(comparison)
    show_section(replace(section, notices=comparison.findings.warnings), named)
    show_manual(_MANUAL_LABEL, "statistics.md")


def _standard_tests(named: Comparison, standings: Standings) -> None:
    if standings.by_events:
        note("Neither standard test applies to event F1. Rank by windows to compare the tests.")
        return
    requested = visitor().keep((named, "standard tests"), named.with_standard_tests)
    section = standard_tests_section(titled(requested))
    st.markdown(for_markdown(section.summary))
    show_section(section, requested)


def _one_pair(comparison: Comparison) -> None:
    results = {result.name: result for result in comparison.repeated}
    names = [result.name for result in comparison.ranked if result.name in results]
    with row():
        first = pick("Compare", names, width=320)
        second = pick("With", [name for name in names if name != first], width=320)
        permute = st.button(
            "Permutation test",
            help="Randomly swaps the two methods' predictions, one group of recordings at a time, "
            "in 9,999 permutations.",
        )
    pair = {first, second}
    test = next(test for test in comparison.verdicts if {test.first, test.second} == pair)
    sign = -1 if test.difference < 0 else 1
    low, high = sorted(points(sign * limit) for limit in test.interval)
    words = (
        f"{test.sentence} Averaged over all the repeats, {test.first} scores "
        f"{abs(points(test.difference)):.1f} percentage points "
        f"{'lower' if sign < 0 else 'higher'} (uncorrected 95% CI {low} to {high})."
    )
    if permute:
        p = p_in_words(permutation_p(results[first], results[second]))
        words += (
            f" The permutation test gives {p}, with no correction for multiple comparisons or for "
            "the variance due to training."
        )
    st.markdown(for_markdown(words))


def _pick_plan(titles: dict[str, str]) -> None:
    bound(
        st.selectbox,
        "Tests",
        "planned contrasts",
        board().mine if board().mine in titles else "",
        lambda name: setattr(board(), "mine", name or None),
        options=["", *titles],
        format_func=lambda name: f"{titles[name]} against the others" if name else "Every pair",
        width=420,
        help="Testing one method against the others needs a smaller correction for multiple "
        "comparisons. This is valid only if you chose that method before seeing the scores.",
    )
