"""The EEG viewer on the Data page, and as a component with detections."""

import json

import pytest
from streamlit.testing.v1 import AppTest

from tests.helpers import write_eeg
from tests.pages.conftest import plain
from ui.state import uploads

CHANNELS = ("Fp1", "F7", "T7", "P7", "O1")


@pytest.fixture
def ward(tmp_path):
    """The handle of two annotated minutes, as if they had been loaded on the Data page."""
    for seed, (name, onset) in enumerate((("one", 22), ("two", 42))):
        write_eeg(tmp_path / f"{name}.edf", CHANNELS, marks=[(onset, 10, "seizure")], seed=seed)
    note = uploads.folder() / f"own-{tmp_path.name}.json"
    note.parent.mkdir(parents=True, exist_ok=True)
    note.write_text(json.dumps({"title": "ward", "path": str(tmp_path), "options": {}}))
    yield note.stem
    note.unlink()


def page_of(test):
    return json.loads(test.get("plotly_chart")[0].proto.spec)["layout"]


def place(app):
    return page_of(app.test)["title"]["text"]


def test_continuous_data_opens_on_its_first_seizure_and_is_paged(dashboard, ward):
    app = dashboard(data=ward)
    assert place(app) == "one at 0:00:20"
    assert place(app.press("Forward")) == "one at 0:00:30"
    assert place(app.press("Next seizure")) == "two at 0:00:40"
    assert place(app.press("Back")) == "two at 0:00:30"
    assert place(app.set("Go to", "0:07")) == "two at 0:00:07"
    assert "0:01:00" in app.set("Go to", "2:00").notices("input")[0]
    assert place(app.set("Recording", 0)) == "one at 0:00:20"


def test_the_place_outlives_a_page_switch_but_not_its_data(dashboard, ward):
    app = dashboard(data=ward).press("Next seizure")
    app.open("data", "Spectra").open("predict")
    assert place(app.open("data", "Viewer")) == "two at 0:00:40"
    assert place(app.set("Dataset", "simulated")).endswith("at 0:00:00")
    assert app.control("Recording").value == 0
    assert "Simulated data" in app.charts


def test_montage_gain_and_filters_reach_the_page(dashboard, ward):
    app = dashboard(data=ward)
    assert "Fp1-F7" in app.charts
    app.set("Montage", "Average reference").set("Gain", 30.0).set("Low-pass", 15.0)
    annotations = [note["text"] for note in page_of(app.test)["annotations"]]
    assert any(
        all(s in text for s in ("Average reference", "0.5 Hz", "15 Hz")) for text in annotations
    )
    assert "30 µV" in annotations and "F7-avg" in app.charts


def with_detections():
    import streamlit as st

    import core
    from core.figures.review import Mark, Review
    from tests.helpers import eeg_like
    from ui.components.viewer import show_viewer
    from ui.components.viewer_place import open_at
    from ui.jobs.waiting import Pending
    from ui.state.session import Run, session

    def channel_attribution(index, mark):
        if not st.session_state.get("ready"):
            raise Pending
        return {("F7", "O1")[index]: 0.8, "T7": 0.1}

    session().run = Run()
    channels = ["Fp1", "F7", "T7", "P7", "O1"]
    data = core.from_arrays(eeg_like((2, 5, 6000)), ["a", "b"], 100, channels=channels)
    st.button("Leaderboard entry", key="row", on_click=open_at, args=("test", 1, 32.0))
    marks = Mark("seizure", 2, 5), Mark("false alarm", 32, 15)
    show_viewer(
        "test", [Review(recording, marks) for recording in data.recordings], channel_attribution
    )


def test_traces_are_paged_while_contributions_are_pending_and_marked_once_they_come(dashboard):
    test = AppTest.from_function(with_detections, default_timeout=600).run()

    def marked():
        assert not test.exception and not test.error
        return [name for name in page_of(test)["yaxis"]["ticktext"] if "►" in name]

    test.button("row").click().run()
    assert page_of(test)["title"]["text"].endswith("at 0:00:30") and not marked()
    test.button("test viewer Forward").click().run()
    assert page_of(test)["title"]["text"].endswith("at 0:00:40")
    test.session_state["ready"] = True
    test.run()
    assert ["P7-O1" in name for name in marked()] == [True]
    assert all(fact in plain(test.caption[0].value) for fact in ("O1 (80%)", "0:00:32"))
    assert len(test.get("plotly_chart")) == 4
    # As after a change of model: the old contributions must not stay on the traces.
    test.session_state["ready"] = False
    test.run()
    assert not marked()


def test_page_length_and_clock_time_reach_the_page_and_its_controls(dashboard, ward):
    app = dashboard(data=ward).set("Page length", 20).press("Forward")
    assert page_of(app.test)["xaxis"]["range"] == [40, 60]
    assert place(app.set("Time axis", True).set("Go to", "00:00:15")) == "one at 00:00:15"
    assert "Spectrogram" in app.charts
