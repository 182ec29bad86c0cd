"""Pages and reports use plain titles, and code keeps the short names."""

import re
from dataclasses import replace

import pytest

import core
from core.base.text import for_markdown
from core.experiments.benchmark import Benchmark, Column
from core.experiments.comparison import Comparison
from core.experiments.entries import Entry
from core.export.report import html_report
from core.figures.theme import log_axis
from core.papers.presets import BUILT_IN, TITLES, named_as_variant, resolve_preset, title_of
from core.reporting.sections import sections_of
from core.reporting.titles import titled
from tests.helpers import two_classes

QUICK = core.Protocol(folds=2)


def test_a_title_follows_lineage_and_never_replaces_a_users_name():
    assert len({TITLES[name] for name in BUILT_IN}) == len(BUILT_IN)
    preset = core.preset("hussain")
    variant = named_as_variant(preset.with_values({"classifier.box": 10}), preset)
    assert title_of(variant) == "Multi-domain SVM (Hussain 2018; box 10)"
    assert title_of(variant.update(name="mine")) == "mine"
    assert title_of(core.Method(name="cnn")) == "cnn"


def test_a_variant_that_has_not_finished_has_its_title():
    comparison = replace(
        core.compare(two_classes(), ["baseline"]), pending=("hussain (Boosted trees)", "my (own)")
    )
    assert titled(comparison).pending == (
        "Multi-domain SVM (Hussain 2018; Boosted trees)",
        "my (own)",
    )


def test_the_report_has_titles_and_the_json_names():
    comparison = core.compare(core.load("simulated", "O:S"), ["ewt-svm"], QUICK)
    text = re.sub(r"(?s)<(script|code|pre).*?</\1>", "", html_report(comparison))
    assert "EWT-SVM (Venkateshkanna et al.)" in text and "Simulated EEG" in text
    assert "ewt-svm" not in text
    assert [r["method"] for r in comparison.to_dict()["results"]] == [
        "ewt-svm",
        "baseline",
        "chance",
    ]
    assert [v.p_holm for v in titled(comparison).verdicts] == [
        v.p_holm for v in comparison.verdicts
    ]


def test_recommended_on_continuous_eeg_has_that_forms_title_except_in_a_benchmark():
    result = core.evaluate(two_classes(), "baseline", QUICK)
    continuous = result.renamed(resolve_preset(core.preset("recommended"), True))
    assert titled(continuous).name == TITLES["recommended-continuous"]
    column = Column(Entry(name="ward", title="ward"), Comparison((continuous,)), 0)
    benchmark = Benchmark(
        methods=(core.preset("recommended"),), columns=(column,), protocol=QUICK, metric="auc"
    )
    assert list(titled(benchmark).cells) == [("ward", TITLES["recommended"])]
    assert TITLES["recommended-continuous"] in sections_of(titled(benchmark))[0].tables[0].caption


def test_a_row_that_is_named_as_a_title_stays_apart():
    lookalike = core.Method(name=TITLES["cumulant"], classifier="lda")
    comparison = titled(core.compare(two_classes(), [lookalike, "cumulant"], QUICK))
    assert len({result.name for result in comparison.results}) == 4


@pytest.mark.parametrize(
    ("data", "task", "warns"),
    [
        ("bonn", "O:S", True),
        ("bonn", "rest:S", True),
        ("bonn", "all", True),
        ("bonn", "N+F:S", False),
        ("bonn", "Z:O", False),
        ("bonn", "Z+N:O+F", False),
        ("bern50", "all", False),
        ("simulated", "O:S", False),
    ],
)
def test_classes_from_different_sites_are_warned_of(real_data, data, task, warns):
    result = core.evaluate(core.load(data, task), "baseline", QUICK)
    assert any(w.kind == "sites" and w.level == "warning" for w in result.warnings) == warns


def test_a_log_axis_writes_every_tick_in_full():
    assert " 1 2 5 10 20 50 " in " ".join(log_axis("", 1, 50)["ticktext"])


def test_markdown_is_escaped_only_where_it_would_act():
    for plain in ("Length (s)", "Top, 5% of x-y.", "my_data: 2.5"):
        assert for_markdown(plain) == plain
    assert for_markdown("1. _a_ *b* [c](d) $e$ #f") == r"1\. \_a\_ \*b\* \[c\](d) \$e\$ \#f"
    assert for_markdown("- :red <i>") == r"\- \:red \<i\>"
