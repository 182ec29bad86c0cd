"""A fixed detector, and another program's detections, on the pages."""

import json

import pytest

import core
from core.papers.presets import TITLES
from tests.helpers import link, write_detections, write_patients
from tests.pages.serving import restart
from ui.state import uploads

PAGES = ("features", "statistics", "outliers", "classifiers", "comparison", "predict")


@pytest.fixture
def handle(tmp_path):
    """That of a folder of two patients, as if it had been loaded on the Data page."""
    folder = write_patients(tmp_path / "eeg", 2)
    note = uploads.folder() / f"own-{tmp_path.name}.json"
    note.parent.mkdir(exist_ok=True)
    note.write_text(json.dumps({"title": "eeg", "path": str(folder), "options": {}}))
    yield note.stem
    note.unlink()


def test_imported_detections_join_the_leaderboard_and_outlast_a_restart(
    dashboard, handle, tmp_path
):
    theirs = write_detections(tmp_path / "eeg", tmp_path / "theirs")
    files = {file.name: file.read_bytes() for file in sorted(theirs.rglob("*.tsv"))}
    query = link(handle, "baseline")
    app = dashboard(**query).open("comparison", "Import").set("Detector's name", "*Their* net")
    app.upload(dict(list(files.items())[1:]))
    assert "no events file for 1 of 5 recordings" in app.text and not app.rows
    app.upload(files)
    expected = core.compare(tmp_path / "eeg", [], detections={"x": theirs}).results[-1]
    for _ in range(2):
        row = app.open("comparison", "Leaderboard").comparison.results[-1]
        assert (row.name, row.events.total) == ("*Their* net", expected.events.total)
        assert app.notices("unknown-training")
        restart()
        app = dashboard(**query)


@pytest.mark.slow
def test_every_tab_with_gotman_and_an_imported_detector(dashboard, handle, tmp_path):
    # The annotations themselves, so that the imported row leads.
    files = {file.name: file.read_bytes() for file in (tmp_path / "eeg").rglob("*.tsv")}
    app = dashboard(**link(handle, "gotman")).open("comparison", "Import").upload(files)
    refused = app.press("Add the current method").tour(PAGES, ["Papers"])
    assert not {"Performance", "Events", "Errors", "Leaderboard", "Export"} & set(refused)
    assert all("fixed rule" in why for why in refused.values())
    assert TITLES["gotman"] in app.open("comparison", "Leaderboard").charts
    app.session.views |= {"Recordings": "A loaded dataset", "Dataset to classify": handle}
    assert app.train().prediction.report.total.found == 4
    assert (
        "at least 30 s" in app.set("Dataset", "simulated").open("classifiers", "Performance").text
    )
