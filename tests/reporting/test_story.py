"""What a non-specialist is told follows from the results, on a page and on slides."""

import io
import json
import re
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pptx
import pytest

import core
from core.evaluation.predictions import Predictions
from core.experiments.comparison import Comparison
from core.export.deck import deck
from core.papers import CLAIMS, PAPERS
from core.papers.findings import RECORD, each_findings, recordable, recorded
from core.papers.presets import BASELINE
from core.reporting.talk.everyday import everyday, uses_prevalence
from core.reporting.talk.of_findings import answers, claim_rows, findings_story
from core.reporting.talk.of_study import study_story, with_leaders_audit
from core.reporting.talk.slide import Replay
from tests.helpers import FS, eeg_like, quick_detector, two_classes, write_patients

QUICK = core.Protocol(folds=2)
# Their training amplifies round-off, which differs by processor.
UNSTEADY = ("cnn", "ssa-autoencoder", "sriraam", "fdm-ann", "dtcwt-anfis")


def slide_text(slide):
    return " ".join([slide.headline, *slide.points])


def figures_in(text):
    return [float(figure.replace(",", "")) for figure in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


@pytest.fixture(scope="module")
def patients(tmp_path_factory):
    dataset = core.load(write_patients(tmp_path_factory.mktemp("eeg"), 3))
    return dataset, core.compare(dataset, [quick_detector(dataset)])


@pytest.mark.parametrize(
    "deep",
    [
        pytest.param(False, marks=[pytest.mark.slow, pytest.mark.first]),
        pytest.param(True, marks=pytest.mark.deep),
    ],
)
def test_the_record_agrees_with_a_fresh_run(real_data, deep):
    data = {
        name: dataset for name, dataset in recordable().items() if name.startswith("cnn") == deep
    }
    *_, fresh = each_findings(data, BASELINE)
    assert fresh.claims.keys() == data.keys()
    assert fresh.amplitude.items() <= recorded().amplitude.items()
    for name, gap in fresh.gaps_from(recorded()).items():
        now, kept = fresh.claims[name], recorded().claims[name]
        tolerance = 0.061 if name.startswith(UNSTEADY) else 0.011
        assert gap < tolerance, f"{name} now gives {now}. Run `make findings`."
        assert now.interval == pytest.approx(kept.interval, abs=1.2 * tolerance)
        assert (now.dataset, now.n) == (kept.dataset, kept.n)
        if not (gap or name.startswith(UNSTEADY)):
            assert now.p == pytest.approx(kept.p, abs=0.05)


def test_the_record_holds_a_few_scores_for_every_claim_and_no_signal():
    content = json.loads(RECORD.read_text("utf-8"))
    assert content["claims"].keys() == recordable().keys()
    assert RECORD.stat().st_size < 300 * len(CLAIMS)
    assert len(claim_rows(recorded(), PAPERS)) == len(CLAIMS)
    charts = [answer.slide.chart for answer in answers(recorded())]
    assert [len(chart.names) for chart in charts] == [3, 3]


@pytest.mark.parametrize(
    ("scores", "held_up", "figures"),
    [
        # They claim 99.5%, 100% and 92.15%.
        ({"hussain": 0.95, "gabani": 0.99, "sriraam": 0.7}, [2, 0], [2, 3]),
        ({"hussain": 0.94, "gabani": 0.99, "sriraam": 0.7}, [1, 0], [1, 3]),
        ({"hussain": 0.95, "gabani": 0.99, "sriraam": 0.9}, [2, 1], [3]),
    ],
)
def test_the_conclusion_counts_the_claims_that_hold_up(scores, held_up, figures):
    claims = {n: recorded().claims[n].update(held_out=score) for n, score in scores.items()}
    findings = recorded().update(claims=claims)
    assert [answer.n_held_up for answer in answers(findings)] == held_up
    assert figures_in(findings_story(findings).conclusion) == figures
    assert ("in part" in answers(findings)[0].headline) == (held_up[0] == 1)


def test_everyday_terms_match_a_case_worked_by_hand():
    dataset = core.from_arrays(eeg_like((200, 1, 1280)), ["normal"] * 100 + ["seizure"] * 100, FS)
    # 5 false alarms, and 90 seizures found.
    flagged, zeros = np.repeat([1, 0, 0, 1], [5, 95, 10, 90]), np.zeros(200, int)
    scored = Predictions(
        np.arange(200), dataset.y, np.eye(2)[flagged], np.arange(200), zeros, zeros
    )
    result = replace(core.evaluate(dataset, "baseline", QUICK), by_recording=scored)
    slide = everyday(result, 0.01)
    assert figures_in(slide.headline) == [90, 100, 5, 100]
    # Of 10,000 recordings, 90 are true alarms and 495 false, so 15 in 100 alarms are real.
    assert slide.chart.series == {"Count": [90, 10, 495]}
    assert figures_in(slide.points[-1])[:4] == [1, 100, 15, 100]
    assert figures_in(everyday(result, 0.5).points[-1])[:4] == [1, 2, 95, 100]
    assert "night" not in slide_text(slide)


@pytest.mark.slow
def test_false_alarms_per_night_are_estimated_only_from_enough_eeg(patients):
    short = patients[1].findings.main.leader
    assert not uses_prevalence(short)
    assert "8 hours" not in slide_text(everyday(short, 0.1))
    result = core.evaluate(core.load("simulated-scalp"), "baseline")
    scores = result.events.by_subject.values()
    per_night = np.mean([8 * score.false_alarms / score.hours for score in scores])
    assert per_night > 1
    assert figures_in(everyday(result, 0.1).points[-2])[:2] == [round(per_night), 8]


def test_the_replay_sets_held_out_scores_beside_their_own_seizure(patients):
    dataset, comparison = patients
    slides = study_story(comparison, dataset, include_signals=True).slides
    (replay,) = (slide.chart for slide in slides if isinstance(slide.chart, Replay))
    assert replay.during[0] == pytest.approx(20)
    assert replay.scores[replay.edges[1:] <= 20].max() < replay.threshold < replay.scores[-2]
    assert replay.alarms[0][0] == pytest.approx(20, abs=5)
    before, after = np.split(replay.traces.rows, [round(20 * replay.traces.fs)], axis=1)
    assert (after.std(axis=1) / before.std(axis=1)).max() > 1.5


def test_the_leakage_slide_shows_what_knowing_the_patient_adds():
    sizes = np.repeat(2.0 ** np.arange(10), 6)
    x = eeg_like((60, 1, 2048)) * sizes[:, None, None]
    subjects = np.repeat(np.arange(10), 6)
    dataset = core.from_arrays(
        x, ["ab"[s % 2] for s in subjects], FS, subjects=list(map(str, subjects))
    )
    method = core.Method(name="near", features=["amplitude"], classifier=core.part("knn", k=1))
    result = core.evaluate(dataset, method)
    comparison = with_leaders_audit(Comparison((result,)), dataset, result.protocol)
    # Split at random, a row's neighbour is its own patient's. Held out, it is of the other class.
    story = study_story(comparison)
    (slide,) = (slide for slide in story.slides if "data leakage" in slide.notes)
    assert slide.chart.series == {"Accuracy": [1, 0]}
    assert figures_in(slide.headline) == [100]
    assert story.credits == [f"Data: {result.info.title}."]


def test_slides_have_editable_charts_notes_and_credits(cli, real_data, tmp_path):
    asked = "bonn", "--task", "O:S", "--method", "ewt-svm", "--folds", 2, "--prevalence", 0.05
    printed = cli("compare", *asked, "--slides", tmp_path / "talk.pptx", "--json")
    slides = list(pptx.Presentation(tmp_path / "talk.pptx").slides)
    assert all(
        slide.shapes.title.text and slide.notes_slide.notes_text_frame.text for slide in slides
    )
    shapes = [shape for slide in slides for shape in slide.shapes]
    words = " ".join(shape.text for shape in shapes if shape.has_text_frame)
    for expected in ("Andrzejak et al. 2001", "Venkateshkanna", "1 in 20", "on the scalp"):
        assert expected in words
    assert "ewt-svm" not in words
    chart = next(s.chart for s in shapes if s.has_chart and "Chance" in s.chart.plots[0].categories)
    scores = sorted((result["accuracy"] for result in printed["results"]), reverse=True)
    sheet = openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob)).active
    assert list(chart.series[0].values) == [cell.value for cell in sheet["B"][1:]] == scores


def test_names_stay_text_on_slides_and_in_their_sheets():
    names = "=1+1", "{=2}", "<b>&\x07 http://x.test"
    methods = [
        core.Method(name=n, classifier=core.part("knn", k=k + 1)) for k, n in enumerate(names)
    ]
    dataset = core.from_arrays(eeg_like((20, 1, 256)), ["=A1"] * 10 + ['"<x>'] * 10, FS)
    content = deck(study_story(core.compare(dataset, methods, QUICK), dataset))
    with zipfile.ZipFile(io.BytesIO(content)) as files:
        books = [io.BytesIO(files.read(n)) for n in files.namelist() if n.endswith(".xlsx")]
    cells = [c for book in books for row in openpyxl.load_workbook(book).active for c in row]
    assert {"=1+1", "{=2}", "<b>& http://x.test", "=A1"} <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


@pytest.mark.parametrize("kind", ["findings", "events", "table", "short", "second dataset"])
def test_every_kind_of_story_makes_a_deck(patients, tmp_path, kind):
    if kind in ("findings", "events"):
        story = findings_story(recorded()) if kind == "findings" else study_story(*patients[::-1])
    elif kind == "second dataset":
        story = study_story(core.compare(two_classes(), ["baseline"], test=two_classes(seed=1)))
    else:
        dataset = two_classes(channels=3, length=40)
        if kind == "table":
            rows = "".join(f"{i * 7 % 11},{i % 5},{'xyz'[i % 3]}\n" for i in range(30))
            (tmp_path / "t.csv").write_text("power,width,label\n" + rows)
            dataset = core.load(tmp_path / "t.csv")
        story = study_story(core.compare(dataset, ["baseline"], QUICK), dataset)
    titles = [
        slide.shapes.title.text for slide in pptx.Presentation(io.BytesIO(deck(story))).slides
    ]
    assert titles[1 : len(story.slides) + 1] == [slide.headline for slide in story.slides]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--slides t.ppt", "ending in .pptx"),
        ("--slides t.pptx --prevalence 5", "such as 0.01"),
        ("--slides t.pptx --prevalence nan", "such as 0.01"),
        ("--prevalence 0.1", "Add --slides"),
        ("--slides t.pptx --study t.pptx", "Two outputs"),
    ],
)
def test_bad_flags_for_slides_are_refused_before_any_work(cli, flags, words):
    assert words in cli("compare", "simulated", *flags.split(), code=2)
