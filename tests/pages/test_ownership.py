"""Only the owner's own browser gets local mode, with the owner's files and work."""

import sys

import pytest
import streamlit as st

from core.cli import dashboard as command
from core.runtime.launch import Launch
from tests.helpers import as_upload, write_folder
from tests.pages.serving import launch_as, request_from
from ui.state.server import is_direct
from ui.state.visitor import cookie_name

pytestmark = pytest.mark.usefixtures("own_workers")

HOME = "http://localhost:8501"


@pytest.mark.parametrize("host", ["localhost:8501", "127.0.0.1:8501", "[::1]:8501"])
def test_a_browser_on_this_port_of_loopback_is_direct(host):
    assert is_direct({"Host": host, "Origin": f"http://{host}"}, f"http://{host}/data", 8501)


@pytest.mark.parametrize(
    ("headers", "page"),
    [
        ({"Host": "eeg.example:8501"}, HOME),
        ({"Host": "localhost.eeg.example:8501"}, HOME),
        ({"Host": "localhost:9000"}, HOME),
        ({"Host": "localhost:port"}, HOME),
        ({"Host": ""}, HOME),
        ({"Origin": "https://eeg.example"}, HOME),
        ({"Origin": ""}, HOME),
        ({"X-Forwarded-For": "127.0.0.1"}, HOME),
        ({"Forwarded": "for=192.0.2.1"}, HOME),
        ({"Via": "1.1 proxy"}, HOME),
        ({}, "https://eeg.example/data"),
        ({}, "http://localhost:9000"),
        ({}, None),
    ],
)
def test_any_other_request_is_not(headers, page):
    assert not is_direct({"Host": "localhost:8501", "Origin": HOME} | headers, page, 8501)


@pytest.mark.parametrize(
    ("flags", "hosted"), [([], False), (["--hosted"], True), (["--address", "0.0.0.0"], True)]
)
def test_the_command_says_whom_the_server_is_for(cli, monkeypatch, flags, hosted):
    monkeypatch.setenv("SEIZURELAB_LAUNCH", "{}")
    monkeypatch.setattr(sys, "argv", [])
    monkeypatch.setattr(command.runpy, "run_path", lambda *_, **__: None)
    cli("app", "--no-browser", *flags)
    assert Launch.current().hosted is hosted


@pytest.mark.parametrize("way", ["bare streamlit", "another host"])
def test_a_guest_gets_nothing_of_the_owners(dashboard, empty_cache, monkeypatch, tmp_path, way):
    monkeypatch.setenv("SEIZURELAB_DATA", str(write_folder(tmp_path / "data/clinic", n=1).parent))
    launch_as(monkeypatch, hosted=False, paths=[str(write_folder(tmp_path / "given", n=1))])
    owner = dashboard(data="simulated").open("data", "Your own data")
    assert "On this machine" in owner.test.get("button_group")[-1].options
    owner.upload(as_upload(write_folder(tmp_path / "ward", n=3))).set("Sampling rate (Hz)", "128")
    owner.press("Use this data").set("Method", "baseline").open("comparison").press("Add the cur")
    assert {"ward", "given"} < set(owner.control("Dataset").options)

    monkeypatch.setattr(type(st.context), "cookies", {cookie_name(): owner.session.token})
    if way == "bare streamlit":
        launch_as(monkeypatch)
    else:
        request_from(monkeypatch, "http://eeg.example:8501")
    guest = dashboard(data=owner.setup.data).open("data", "Your own data")
    assert guest.setup.data == "simulated"
    assert not {"ward", "given"} & set(guest.control("Dataset").options)
    assert "On this machine" not in guest.test.get("button_group")[-1].options
    assert not guest.rows
