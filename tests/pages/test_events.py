"""Continuous EEG on the pages: scores by events, errors, the leaderboard and Predict."""

import json

import pytest

import core
from core.papers.presets import TITLES
from core.reporting.titles import titled
from tests.helpers import link, quick_detector, write_patients, write_scalp
from tests.prediction.test_ready_detector import assert_finds_the_seizure, eeg, write
from ui.state import uploads

PAGES = ("features", "statistics", "outliers", "classifiers", "comparison", "predict")


@pytest.fixture
def patients(tmp_path):
    """The handle of a folder, as if it had been loaded on the Data page; and a quick method."""
    folder = write_patients(tmp_path / "eeg")
    marks = write_scalp(folder, 2, 3, seizures=[(20, 20)]).with_name(
        "sub-02_ses-01_run-03_events.tsv"
    )
    marks.write_text(marks.read_text().replace("20\t20", "230\t20"))
    note = uploads.folder() / f"own-{tmp_path.name}.json"
    note.parent.mkdir(exist_ok=True)
    note.write_text(json.dumps({"title": "eeg", "path": str(folder), "options": {}}))
    yield note.stem, quick_detector(core.load(folder)).update(name="quick")
    note.unlink()


@pytest.mark.slow
def test_events_errors_and_the_leaderboard(dashboard, patients):
    app = dashboard(**link(*patients, folds=4))
    result = app.open("classifiers", "Performance").result
    counts = result.events.total
    assert (result.n, counts.found, counts.annotated, counts.false_alarms) == (600, 8, 9, 1)
    assert result.events.summary in app.open("classifiers", "Events").text
    assert "false alarms" in app.charts.lower()
    app.open("classifiers", "Errors")
    assert app.test.dataframe[0].value["Event"].tolist() == ["False alarm", "Miss"]
    assert "run-03_eeg at 0:00:18" in app.charts and "T7" in app.text
    app.open("comparison").press("Add the current method")
    standings = titled(app.comparison).findings.main
    assert standings.by_events and standings.summary in app.text
    assert "event F1" in app.charts
    assert standings.summary in app.open("comparison", "Significance").text
    assert "event F1" in app.charts
    app.unfold("Evaluation protocol").set("Split", "past")
    result = app.open("classifiers", "Performance").result
    assert result.protocol.splitter == "past"
    assert result.how_tested in app.open("classifiers", "Events").text


@pytest.mark.slow
@pytest.mark.parametrize("splitter", ["kfold", "seizure"])
def test_every_tab_on_continuous_eeg(dashboard, patients, splitter):
    app = dashboard(**link(*patients, splitter=splitter))
    assert not app.open("comparison").press("Add the current method").tour(PAGES)


@pytest.mark.slow
def test_recommended_follows_the_data(dashboard, patients):
    app = dashboard("features", data=patients[0], method="recommended")
    assert app.setup.method.has_background
    assert not [title for title in app.control("Method").options if TITLES["recommended"] in title]
    assert app.set("Dataset", "simulated").setup.method == core.preset("recommended")


@pytest.mark.slow
def test_predict_shows_detections_and_knows_its_training_data(dashboard, patients):
    app = dashboard(**link(*patients, folds=4))
    app.session.views |= {"Recordings": "A loaded dataset", "Dataset to classify": patients[0]}
    app.session.views["predict viewer place"] = 0, 105, None
    app.train()
    assert app.prediction.events and app.notices("overlap")
    assert "Whole recording" in app.charts and "F7" in app.text
    assert not app.set("Minimum duration (s)", 120.0).prediction.events


def test_predict_scans_a_dropped_edf_with_no_other_step(dashboard, tmp_path):
    app = dashboard("predict", data="simulated")
    assert not [button for button in app.test.main.button if "Train" in button.label]
    app.upload({"night.edf": write(tmp_path / "night.edf", eeg()).read_bytes()})
    assert_finds_the_seizure(app.prediction.events)
    assert "Whole recording" in app.charts and "untested on sleep" in app.text


@pytest.mark.slow
def test_one_click_scans_the_simulated_scalp_eeg(dashboard):
    app = dashboard("predict", data="simulated").press("Try it")
    assert app.prediction.dataset_name == "simulated-scalp"
    assert app.prediction.report.total.found > 0
    assert "at least a minute" in app.set("Dataset to classify", "simulated").text
