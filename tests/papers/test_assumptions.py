"""Other readings of a paper: which are run, what each choice is worth, and what is said of them."""

import itertools
import math
import re
from collections import Counter

import numpy as np
import pytest

import core
from core.evaluation.protocol import HELD_OUT
from core.papers import ORIGINALS, PAPERS, QUICK_DATA
from core.papers.curve import Curve, Reading, design_matrix
from core.papers.findings import recorded, recorded_curves
from core.papers.readings import as_read, sampled_options, specification_curve
from core.reporting.of_assumptions import AssumptionsReport
from core.runtime import progress

CHOICES = {"Channel": ("x", "y", "x − y"), "Segment": ("whole", "short")}


def curve_of(held_out, preset="cumulant", dataset="bern50"):
    readings = [Reading(options=o, published=s + 0.1, held_out=s) for o, s in held_out.items()]
    return Curve(preset=preset, dataset=dataset, choices=CHOICES, readings=readings)


@pytest.mark.parametrize("name", PAPERS)
def test_the_first_reading_is_the_preset_and_every_option_differs_from_it(name):
    paper = PAPERS[name]
    preset, *others = sampled_options(paper)
    assert as_read(paper, preset) == (paper.method, paper.protocol, paper.task)
    assert len({as_read(paper, options) for options in (preset, *others)}) == 1 + len(others)
    for place, choice in enumerate(paper.choices):
        for option in range(1, len(choice.options)):
            changed = (*preset[:place], option, *preset[place + 1 :])
            assert as_read(paper, changed) != as_read(paper, preset), choice.title


@pytest.mark.parametrize("name", PAPERS)
@pytest.mark.parametrize("seed", [0, 1])
def test_a_sample_is_seeded_and_tells_every_effect_apart(name, seed):
    paper, sample = PAPERS[name], sampled_options(PAPERS[name], seed)
    assert sample == sampled_options(paper, seed)
    assert len(set(sample)) == len(sample) <= min(paper.max_readings, 50)
    design = design_matrix(sample, [len(choice.options) for choice in paper.choices])
    assert np.linalg.matrix_rank(design) == design.shape[1]


def test_a_sample_takes_each_option_about_equally_often():
    sample = sampled_options(PAPERS["hussain"])
    assert sample != sampled_options(PAPERS["hussain"], 1)
    for taken in map(Counter, zip(*sample, strict=True)):
        assert max(taken.values()) - min(taken.values()) <= 1


def test_few_combinations_are_all_run():
    assert sampled_options(PAPERS["sriraam"]) == list(itertools.product((0, 1), repeat=4))


def test_effects_are_adjusted_for_the_options_that_come_together():
    # y adds 2 points, x − y adds 6, and short segments add 20. Plain means would favour y.
    scores = {(0, 0): 0.5, (0, 1): 0.7, (1, 1): 0.72, (2, 0): 0.56}
    segment, channel = curve_of(scores).effects("held_out")
    assert (segment.choice, segment.best, segment.size) == ("Segment", "short", pytest.approx(0.2))
    assert (channel.best, channel.worst, channel.size) == ("x − y", "x", pytest.approx(0.06))


@pytest.mark.parametrize(
    ("best", "words"),
    [(0.7, "no reading comes"), (0.75, "protocol, 1 comes"), (0.82, "1 of the readings comes")],
)
def test_the_gap_is_put_down_to_our_assumptions_only_if_a_reading_closes_it(best, words):
    # The claim is 87%.
    report = AssumptionsReport(curve_of({(0, 0): 0.5, (1, 0): 0.6, (2, 0): 0.6, (0, 1): best}))
    assert words in report.paragraph
    assert ("do not explain" in report.paragraph) == (best < 0.82)
    assert f"50.0 to {100 * best:.1f}% held out" in report.headline
    assert "“Segment”" in report.sentences[0]


@pytest.mark.parametrize(
    ("preset", "dataset"), [("cumulant-lsda", "bern50"), ("cumulant", "simulated-pairs")]
)
def test_a_rebuild_or_simulated_data_passes_no_judgement_on_a_claim(preset, dataset):
    scores = {(0, 0): 0.5, (1, 0): 0.6, (2, 0): 0.6, (0, 1): 0.7}
    assert not re.search(
        "claimed|gap", AssumptionsReport(curve_of(scores, preset, dataset)).paragraph
    )


def test_the_figure_puts_each_reading_above_its_own_options():
    curve = curve_of({(0, 0): 0.6, (1, 0): 0.5, (2, 0): 0.8, (0, 1): 0.7})
    figure = AssumptionsReport(curve).figure
    held_out, _, claim, *dots = figure.data
    assert dict(zip(held_out.x, held_out.y, strict=True)) == pytest.approx(
        {1: 50, 2: 60, 3: 70, 4: 80}
    )
    assert claim.y == (87, 87)
    rows = {figure.layout.yaxis2.ticktext[row.y[0]]: sorted(row.x) for row in dots}
    assert rows == {
        "Channel: x": [2, 3],
        "Channel: y": [1],
        "Channel: x − y": [4],
        "Segment: whole": [1, 2, 4],
        "Segment: short": [3],
    }
    assert figure.layout.shapes[0].x0 == 1.5


@pytest.mark.parametrize("name", PAPERS)
def test_the_record_holds_the_declared_readings_and_starts_at_the_presets_scores(name):
    curve, paper, finding = recorded_curves()[name], PAPERS[name], recorded().claims[name]
    remedy = f"Run `make findings ARGS={name}`."
    assert curve.choices == {c.title: tuple(c.options) for c in paper.choices}, remedy
    assert [reading.options for reading in curve.readings] == sampled_options(paper), remedy
    assert curve.dataset == QUICK_DATA[name]
    first = curve.readings[0]
    assert (first.published, first.held_out) == (finding.published, finding.held_out), remedy


@pytest.mark.slow
@pytest.mark.parametrize("name", ["hussain", "ewt-svm", "cumulant"])
def test_the_records_best_and_worst_readings_agree_with_a_fresh_run(real_data, name):
    ranked = sorted(recorded_curves()[name].readings, key=lambda reading: reading.held_out)
    for reading in (ranked[0], ranked[-1]):
        method, _, task = as_read(ORIGINALS[name], reading.options)
        result = core.evaluate(core.load(QUICK_DATA[name], task=task), method, HELD_OUT)
        assert result.accuracy == pytest.approx(reading.held_out, abs=0.011)


@pytest.fixture
def few_readings(monkeypatch):
    paper = PAPERS["cumulant"]
    monkeypatch.setitem(vars(paper), "choices", paper.choices[:1])
    return math.prod(len(choice.options) for choice in paper.choices)


def test_a_reading_scores_as_its_method_does_alone_and_reports_progress(few_readings):
    dataset, reports = core.load("simulated-pairs"), []
    with progress.listening(lambda *report: reports.append(report)):
        curve = specification_curve("cumulant", dataset, seed=3)
    on_y = core.load("simulated-pairs", task="FyNy")
    assert curve.readings[1].held_out == core.evaluate(on_y, "cumulant", seed=3).accuracy
    both = core.preset("cumulant").with_parts(channels="separate")
    ungrouped = core.Protocol(group="none", seed=3)
    assert curve.readings[3].published == core.evaluate(dataset, both, ungrouped).accuracy
    fractions = [done for done, label in reports if label == f"Reading 2 of {few_readings}"]
    assert 0.25 <= min(fractions) < max(fractions) <= 0.5


def test_the_command_gives_a_row_for_each_reading(cli, few_readings, tmp_path, monkeypatch):
    monkeypatch.setenv("SEIZURELAB_DATA", str(tmp_path))
    output = cli("reproduce", "cumulant", "--assumptions", "--json")
    rows, (result,) = output["assumptions"], output["results"]
    assert [row["choices"] for row in rows] == [
        {"Channel": option} for option in ("x", "y", "x − y", "x and y")
    ]
    assert (rows[0]["published"], rows[0]["held_out"]) == (result["published"], result["held_out"])
    spread = np.ptp([row["held_out"] for row in rows])
    assert output["effects"][-1]["size"] == pytest.approx(spread)
    assert "4 readings" in cli("reproduce", "cumulant", "--assumptions")
