"""A newer run may stop an older one at any moment. What the user did must still take effect."""

import pytest
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state.session_state import SessionState

import core
from tests.helpers import as_upload, link, two_classes, write_folder
from tests.pages.test_board import study_file
from ui.components import file_picker
from ui.state.board import Board
from ui.state.staged import ModelFile, Staged


@pytest.fixture(
    params=[(SessionState, "_call_callbacks"), (file_picker, "_free")],
    ids=["on arrival", "while it is taken"],
)
def stop_next_run(request, monkeypatch):
    return lambda: stop_at(monkeypatch, *request.param)


def stop_at(monkeypatch, owner, name):
    """Stop the run that next calls this, as Streamlit does when the browser asks for another."""
    original = getattr(owner, name)

    def stopping(*arguments, **options):
        monkeypatch.setattr(owner, name, original)
        get_script_run_ctx().script_requests.request_stop()
        return original(*arguments, **options)

    monkeypatch.setattr(owner, name, stopping)


def test_a_study_file_is_not_lost(dashboard, stop_next_run):
    app = dashboard("comparison", **link("simulated", "baseline", "O:S"))
    app.press("Add the current").open("comparison", "Import")
    stop_next_run()
    app.upload(study_file(two_classes())).run()
    assert app.visitor.resource(Board).file.name == "talk.json"


def test_recordings_are_not_lost(dashboard, stop_next_run, tmp_path):
    app = dashboard(data="simulated").open("data", "Your own data")
    files = as_upload(write_folder(tmp_path / "ward", n=2))
    stop_next_run()
    app.upload(files).run()
    assert len(app.visitor.resource(Staged).source.files.names()) == len(files)


def test_a_model_file_is_not_lost(dashboard, stop_next_run):
    app = dashboard(data="simulated")
    app.session.views["Model"] = "Open a saved model"
    app.open("predict")
    stop_next_run()
    app.upload({"model.json": core.train(two_classes(), "baseline").to_json().encode()}).run()
    assert app.visitor.resource(ModelFile).name == "model.json"


def test_a_choice_is_not_lost(dashboard, monkeypatch):
    app = dashboard(**link("simulated", "baseline", "O:S"))
    stop_at(monkeypatch, SessionState, "_call_callbacks")
    assert app.set("Method", "hussain").run().setup.method.name == "hussain"


@pytest.mark.parametrize("is_reversed", [False, True])
def test_a_control_that_two_pages_share_takes_the_choice(dashboard, monkeypatch, is_reversed):
    """Streamlit also keeps the other page's value, and lists the two in an arbitrary order."""
    keys = SessionState._keys
    monkeypatch.setattr(
        SessionState, "_keys", lambda state: sorted(keys(state), reverse=is_reversed)
    )
    method = core.Method(decomposition=core.part("fdm", bands=8), features=["phase-area"])
    app = dashboard("data", **link("simulated-pairs", method))
    assert app.control("Channel").value == 0
    app.open("features", "Phase plots").set("Channel", 1)
    assert app.control("Channel").value == 1
