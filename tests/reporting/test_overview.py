"""Overview and the papers' tables name what was scored, and their headlines fit their rows."""

import re
from dataclasses import replace

import numpy as np
import pytest

import core
from core.base.text import p_in_words
from core.data.catalog import CATALOG
from core.papers import ORIGINALS, SURVEYED
from core.papers.findings import recorded, recorded_curves
from core.papers.reproduction import Reproduction
from core.reporting.talk.of_findings import answers, claim_rows, findings_story, rebuilds_chart
from tests.helpers import two_classes


def figures_in(text):
    return [float(figure) for figure in re.findall(r"\d+\.?\d*", text)]


@pytest.mark.parametrize(("place", "dataset"), [(0, "bonn"), (1, "bern50")])
def test_a_headline_spans_the_rows_of_its_chart_and_of_the_table(place, dataset):
    slide = answers(recorded())[place].slide
    rows = claim_rows(recorded(), ORIGINALS)
    rows = [row for row in rows if row["Data"].startswith(CATALOG[dataset].title)]
    assert sorted(slide.chart.names) == sorted(row["Method"] for row in rows)
    assert len(rows) == sum(recorded().claims[name].dataset == dataset for name in ORIGINALS)
    claimed, held_out = (
        list(filter(None, (r[c] for r in rows))) for c in ("Claimed (%)", "Held out (%)")
    )
    ends = min(claimed), max(claimed), min(held_out), max(held_out)
    assert figures_in(slide.headline) == pytest.approx(ends, abs=0.051)


def test_the_rebuilds_have_no_say_in_the_conclusion():
    perfect = {name: recorded().claims[name].update(held_out=1.0) for name in SURVEYED}
    stories = map(
        findings_story, (recorded(), recorded().update(claims=recorded().claims | perfect))
    )
    before, after = ([(s.headline, s.points) for s in story.slides] for story in stories)
    assert before == after
    assert figures_in(findings_story(recorded()).subtitle) == [6, 5]
    assert list(rebuilds_chart(recorded()).series) == ["As published", "Held out"]


def test_each_answer_gives_the_range_over_its_papers_readings():
    for answer in answers(recorded()):
        curves = [recorded_curves()[claim.method.name] for claim in answer.rows]
        scores = [[reading.held_out for reading in curve.readings] for curve in curves]
        assert answer.full_chart.ranges == [(min(one), max(one)) for one in scores]
        ends = [100 * min(map(min, scores)), 100 * max(map(max, scores))]
        assert pytest.approx(ends, abs=0.051) in [figures_in(point)[:2] for point in answer.points]


def test_amplitude_is_quoted_on_the_papers_tasks():
    scores = [100 * recorded().amplitude["bonn"][task] for task in ("O:S", "N:S", "Z:S")]
    assert figures_in(answers(recorded())[0].points[0]) == [min(scores), max(scores)]


def test_the_notes_name_exactly_the_significantly_optimistic_tests():
    notes = " ".join(slide.notes for slide in findings_story(recorded()).slides)
    findings = [recorded().claims[name] for name in ORIGINALS]
    gaps = [one for one in findings if one.published > one.held_out]
    expected = [p_in_words(one.p) for one in gaps if one.p < 0.05]
    assert sorted(re.findall(r"\((p [=<] [\d.]+)\)", notes)) == sorted(expected)


def test_a_reproduction_on_part_of_the_data_says_so_and_gives_the_audits_p():
    result = core.evaluate(two_classes(), "baseline", folds=2)
    result = replace(result, info=replace(result.info, name="bern"))
    wrong = replace(result.scored, scores=np.ones_like(result.scored.scores))
    row = Reproduction("ewt-ctm (750 + 750)", result, replace(result, by_recording=wrong))
    assert "750 of each class" in row.to_row()["Data"]
    assert row.to_dict()["p"] < 0.001
    assert "p < 0.001" in row.note
    assert "not a significant" not in row.note
