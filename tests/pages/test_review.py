"""Reviewing detections on the Predict page."""

import pytest

from core.base.table_text import to_zip
from tests.helpers import as_upload, write_eeg, write_unlabelled_ward
from tests.pages.serving import restart
from ui.state import uploads


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return as_upload(write_unlabelled_ward(tmp_path_factory.mktemp("review") / "ward", 4))


@pytest.fixture(autouse=True)
def _no_dataset_left():
    yield
    for note in uploads.folder().glob("own-*.json"):
        note.unlink()


def only(files, *patients):
    return {name: content for name, content in files.items() if int(name[-11]) in patients}


def listed(app):
    table = app.test.dataframe[0].value
    return list(zip(table["Decision"], table["Duration (s)"], strict=True))


def test_events_are_decided_moved_added_and_undone(dashboard, files):
    app = dashboard("predict").upload(only(files, 1))
    untouched = listed(app)
    assert app.test.dataframe[0].value["Confidence (%)"].min() > 90
    assert "2 undecided detections" in app.press("Mark reviewed").text
    app.set("Start", "1:00").set("End", "1:40").press("Accept").press("Reject")
    app.set("Go to", "4:30").press("Add")
    assert listed(app) == [("Accepted", 40), ("Rejected", untouched[1][1]), ("Accepted", 10)]
    assert "end after it starts" in app.set("End", "0:10").text
    assert "1 of 1 recording, with 2 seizures" in app.press("Mark reviewed").text
    assert len(listed(app.set("Threshold", 0.0))) == 3
    app.press("Reset")
    for _ in range(6):
        app.press("Undo")
    assert listed(app) == untouched and "0 of 1 recording" in app.text


def test_decisions_outlast_more_files_and_a_restart_but_a_threshold_does_not(dashboard, files):
    app = dashboard("predict").upload(only(files, 2)).press("Reject")
    usual = app.prediction.threshold
    assert "threshold 0.5" in app.set("Threshold", 0.5).prediction.events_tsv()
    assert app.upload(only(files, 3)).prediction.threshold == usual
    restart()
    assert [decision for decision, _ in listed(dashboard("predict"))] == ["Rejected", "Undecided"]


def test_a_hosted_review_is_private_and_stays_off_the_disk(hosted, files, tmp_path, monkeypatch):
    monkeypatch.setenv("SEIZURELAB_STATE", str(tmp_path))
    app = hosted("predict").upload(only(files, 2)).press("Accept").press("Mark reviewed")
    assert listed(hosted("predict").upload(only(files, 2)))[0][0] == "Undecided"
    assert "Accepted seizure" in app.charts
    assert "Annotated seizure" in app.press("Use as a dataset").open("data", "Viewer").charts
    assert not list(tmp_path.iterdir()) and not list(uploads.folder().glob("own-*"))


@pytest.mark.slow
def test_a_model_is_retrained_on_the_review_and_other_data(dashboard, files):
    app = dashboard("predict").upload(only(files, 2, 3, 4))
    for _ in range(2):
        app.press("Accept").press("Mark reviewed")
    app.set("Other data to retrain on", ["simulated-scalp"]).press("Retrain")
    assert "(reviewed) + simulated-scalp" in app.text.lower().replace(
        "simulated scalp", "simulated-scalp"
    )
    assert app.prediction.overlap == ("sub-02_night", "sub-03_night")
    assert [decision for decision, _ in listed(app)] == ["Accepted", "Accepted", "Undecided"]
    assert app.notices("labels-from-detector")


def test_a_misnamed_events_file_is_pointed_out(dashboard, tmp_path):
    night = write_eeg(tmp_path / "night.edf", ("F7", "T7"), 120, fs=128).read_bytes()
    events = b"onset\tduration\teventType\n10\t10\tsz\n"
    app = dashboard("predict").upload({"night.edf": night, "labels.tsv": events})
    assert any("night_events.tsv" in box.value.replace("\\", "") for box in app.test.warning)


def test_the_patients_are_asked_for_before_the_dataset_is_chosen(dashboard, files):
    people = zip(
        ("alice", "alice", "bob", "bob"), ("day", "night") * 2, files.values(), strict=True
    )
    archive = to_zip({f"{name}/{time}.edf": content for name, time, content in people})
    app = dashboard("predict", data="simulated").upload({"ward.zip": archive})
    app.press("Reject")
    for _ in range(4):
        app.press("Accept").press("Mark reviewed")
    assert app.press("Use as a dataset").setup.data == "simulated"
    assert app.press("as the patient ID").setup.data != "simulated"
    assert app.control("Subjects").options[1:] == ["Within alice", "Within bob"]
