"""The papers' printed tables, the rows that contradict themselves, and the links to our results."""

import pytest

from core.evaluation.protocol import HELD_OUT
from core.experiments.study.setup import Setup
from core.papers import PAPERS, SURVEYED
from core.reporting.exhibits import declared
from core.reporting.exhibits.contradictions import among_rates, p_fits_z
from core.reporting.exhibits.printed import cells, number, table

RATES = ("TPR (%)", "TNR (%)", "PPV (%)", "NPV (%)", "Accuracy (%)")


def test_a_printed_table_keeps_its_digits():
    rows = table("abc", "One: 100 98.0\n 5.36e-10\n> 2: 0.9870 -5.89 0")
    assert {label: [*map(str, row.values())] for label, row in rows.items()} == {
        "One": ["100", "98.0", "5.36e-10"],
        "> 2": ["0.9870", "-5.89", "0"],
    }


def test_a_row_is_flagged_only_for_the_cell_that_its_rates_rule_out():
    # 45 of 50 positives and 120 of 150 negatives: PPV is 45/75, and NPV is 120/125.
    assert not among_rates(cells(RATES, "90 80 60.0 96.0 82.5"), 50, 150)
    words = among_rates(cells(RATES, "90 80 60.0 96.0 85.2"), 50, 150)
    assert words == "its TPR and TNR imply accuracy 82.5 (printed 85.2)."


@pytest.mark.parametrize(
    ("p", "z", "fits"),
    [
        ("0.05", "-1.96", True),
        ("0.005", "1.96", False),
        ("1.7e-09", "5.64", False),
        ("0", "50.3", True),
    ],
)
def test_p_is_checked_against_z(p, z, fits):
    assert p_fits_z(number(p), number(z)) is fits


@pytest.mark.parametrize(
    ("paper", "title", "flagged"),
    [
        ("hussain", "Table 2", ["Subspace KNN"]),
        ("hussain", "Table 3", ["Kernel scale 12, Box constraint 1"]),
        ("hussain", "Table 4", []),
        ("sriraam", "Table 4", ["FyNy", "FxNy", "FxyNxy"]),
        ("sriraam", "Table 5", ["FxNy"]),
    ],
)
def test_the_rows_that_contradict_themselves(paper, title, flagged):
    exhibit = next(exhibit for exhibit in declared(paper) if exhibit.title.startswith(title))
    assert [row.name for row in exhibit.rows if row.contradiction] == flagged


def test_no_surveyed_method_is_judged():
    assert not [
        exhibit for name in SURVEYED for exhibit in declared(name) if exhibit.contradictions
    ]


@pytest.mark.parametrize("name", PAPERS)
def test_a_link_holds_all_the_settings_of_every_table(name):
    settings = []
    for exhibit in declared(name):
        settings += [*exhibit.links, *(row.settings for row in exhibit.rows if row.settings)]
        # Rows that are found by a search get their settings with their numbers.
        assert exhibit.links or all(row.settings for row in exhibit.rows), exhibit.title
    assert settings
    for one in settings:
        setup = Setup(data="bonn", task=one.task, method=one.method, protocol=one.protocol)
        assert Setup(data="other").with_query(setup.to_query()) == (setup, [])


@pytest.mark.parametrize("text", ["", "rows", "row,locked", "row,holdout:2", "row,holdout:"])
def test_a_link_with_a_damaged_protocol_stays_held_out(text):
    setup, problems = Setup(data="bonn").with_query({"published": text})
    assert setup.protocol == HELD_OUT
    assert len(problems) == 1
