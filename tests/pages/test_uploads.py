"""Uploads keep their reading options, and a hosted server enforces its limits."""

import io
import zipfile

import pytest
import streamlit as st

import core
from core import Axis, Tuning
from core.experiments.study.setup import Setup
from core.papers.presets import TITLES
from tests.helpers import (
    as_upload,
    edf_signal,
    eeg_like,
    link,
    not_on_windows,
    write_edf,
    write_eeg,
    write_folder,
    write_parts,
)
from tests.pages.conftest import record_calls
from ui.state import datasets, visitor
from ui.state.staged import Staged
from ui.views.comparison import ranking

pytestmark = pytest.mark.usefixtures("own_workers")

RATE = "Sampling rate (Hz)"


@pytest.fixture(params=["dashboard", "hosted"])
def app(request, empty_cache):
    return request.getfixturevalue(request.param)(data="simulated").open("data", "Your own data")


def loaded(app, folder):
    app.open("data", "Your own data").upload(as_upload(folder)).set(RATE, "128")
    return app.press("Use this data")


def test_an_added_file_keeps_the_rate_and_the_corrected_labels(app, tmp_path):
    files = as_upload(write_folder(tmp_path / "ward", n=3))
    last = {"ward/seizure/s05.txt": files.pop("ward/seizure/s05.txt")}
    app.upload(files).set(RATE, "173,61")
    app.visitor.resource(Staged).set_option("labels", {"normal/n00.txt": "artefact"})
    assert "at 173.61 Hz with 1 channel: 1 artefact, 2 normal, 3 seizure" in app.upload(last).text
    other = {"more/seizure/s09.txt": files["ward/normal/n01.txt"]}
    assert "1 artefact, 2 normal, 4 seizure" in app.upload(other).text


def test_a_failed_upload_can_be_corrected_or_dismissed(app, tmp_path):
    good = write_edf(tmp_path / "good.edf", [edf_signal(eeg_like(2560), "C3")]).read_bytes()
    broken = {"broken.edf": b"0" * 300}
    assert "broken.edf" in app.upload(broken | {"good.edf": good}).notices("input")[0]
    assert "Read 1 recording" in app.set("Selected files", ["good.edf"]).text
    assert app.upload(broken).open("features").open("data").notices("input")
    assert not app.press("Discard").notices("input")


def test_a_changed_reading_takes_the_place_of_the_old(app, tmp_path, monkeypatch):
    monkeypatch.setattr(datasets, "MAX_HOSTED_UPLOADS", 1)
    before = loaded(app, write_folder(tmp_path / "ward", n=3)).set("Task", "all").setup
    app.open("data", "Your own data").press("Change how").unfold("Reading options")
    assert "at 200 Hz" in app.set(RATE, "200").press("Use this data").text
    assert app.setup == before
    assert [title for title in app.control("Dataset").options if "ward" in title] == ["ward"]
    app.open("data", "Your own data").press("Yes, remove ward")
    assert "ward" not in app.control("Dataset").options


def test_an_edited_credit_reaches_the_results_without_recomputing_them(app, tmp_path, monkeypatch):
    shown = record_calls(monkeypatch, ranking, "_scores")
    loaded(app, write_folder(tmp_path / "ward", n=3)).set("Method", "baseline")
    before = app.open("comparison").press("Add the current method").comparison
    app.open("data", "Your own data").press("Change how").unfold("Reading options")
    assert "Ward 7" in app.set("Credit", "Ward 7").press("Use this data").text
    assert app.open("comparison").comparison is before
    assert {result.info.credit for result in shown[-1].results} == {"Ward 7"}


def test_events_added_after_a_page_switch_join_their_recording(app, tmp_path):
    loaded(app, write_folder(tmp_path / "ward")).set("Method", "baseline")
    x = eeg_like(300 * 128)
    x[100 * 128 : 130 * 128] *= 3
    night = write_edf(tmp_path / "night.edf", [edf_signal(x, "C3", 128)]).read_bytes()
    app.train().upload({"night.edf": night}).open("features").open("predict")
    app.upload({"events.tsv": b"onset\tduration\teventType\n100\t30\tsz\n"})
    counts = app.prediction.report.total
    assert (counts.found, counts.annotated) == (1, 1)


def test_the_sum_of_all_visitors_uploads_is_bounded(hosted, tmp_path, monkeypatch):
    files = as_upload(folder := write_folder(tmp_path / "ward", n=3))
    monkeypatch.setenv("SEIZURELAB_UPLOADS_MB", str(2.5 * sum(map(len, files.values())) / 1e6))
    first, second, third = (
        hosted(data="simulated").open("data", "Your own data") for _ in range(3)
    )
    loaded(first, folder)
    assert second.upload(files).control(RATE)
    assert "left on this server" in third.upload(files).text
    second.press("Discard")
    assert third.upload(files).control(RATE)

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("zeros.txt", "0\n" * 500_000)
    assert "needs 1.0 MB" in second.upload({"small.zip": packed.getvalue()}).text


@not_on_windows
def test_hosted_visitors_are_not_offered_a_cache_inside_the_data_folder(
    hosted, tmp_path, monkeypatch
):
    monkeypatch.setenv("SEIZURELAB_DATA", str(tmp_path))
    monkeypatch.setenv("SEIZURELAB_CACHE", str(tmp_path / "Cache"))
    write_folder(tmp_path / "Cache" / "uploads" / "earlier", n=1)
    (tmp_path / "shortcut").symlink_to(tmp_path / "Cache" / "uploads" / "earlier")
    write_folder(tmp_path / "public", n=1)
    app = hosted()
    app.session.views["way Staged"] = "On this machine"
    assert app.open("data", "Your own data").control("File or folder").options == ["public"]


def test_a_long_job_is_asked_about_and_an_endless_one_refused(hosted, monkeypatch):
    app = hosted("classifiers", data="simulated", task="all", method="sriraam", repeats=10)
    assert TITLES["sriraam"] in app.text and "30,000 model fits" in app.text
    assert not app.jobs
    axes = [Axis(path=f"classifier.{name}", values=range(1, 71)) for name in ("box", "scale")]
    greedy = core.preset("hussain").update(tuning=Tuning(search="grid", axes=axes, folds=50))
    protocol = core.Protocol(folds=1000, repeats=100)
    app = hosted(
        "classifiers", **Setup(data="simulated", method=greedy, protocol=protocol).to_query()
    )
    refusal = "4,900,000,000 model fits, and the limit here is 100,000"
    for page in ("classifiers", "statistics", "outliers"):
        assert refusal in app.open(page).text
    app.session.views["Model"] = "Train the current method"
    assert refusal in app.open("predict").text
    assert "the limit here" in app.open("comparison").press("Add the current method").text
    assert not app.jobs
    crowded = link("simulated", core.Method(features=["entropy"] * 500))
    app = hosted(**crowded)
    assert "50" in app.text and len(app.setup.method.features) < 50


def test_an_idle_visitor_is_forgotten_with_their_uploads_and_jobs(hosted, impatient, tmp_path):
    idle, active = hosted("classifiers", data="simulated", method="sriraam"), hosted()
    (job,), token = idle.jobs, idle.session.token
    idle.open("data", "Your own data").upload({"x.txt": b"1\n2\n3\n"})
    idle.visitor.seen -= visitor.HOSTED_IDLE_SECONDS + 1
    active.visitor.seen -= visitor.HOSTED_IDLE_SECONDS - 60
    visitor.forget_idle()
    assert visitor.everyone() == [active.visitor]
    assert job.finished.is_set()
    assert "session expired" in idle.run().text
    assert idle.session.token != token
    assert not idle.visitor.uploaded()


def test_a_full_server_turns_newcomers_away_unless_someone_is_idle(hosted, monkeypatch):
    monkeypatch.setattr(visitor, "MAX_VISITORS", 2)
    first, second, third = hosted(), hosted(), hosted()
    assert "This server is full" in third.text
    first.visitor.seen -= visitor.ACTIVE_SECONDS + 1
    assert third.run().charts
    assert visitor.everyone() == [second.visitor, third.visitor]


def test_roles_and_the_positive_class_are_changed_in_the_preview(app, tmp_path):
    path = write_eeg(tmp_path / "a.edf", ("C3", "ECG"), marks=[(20, 20, "Type Q")])
    assert "with 1 channel: 1 unlabelled" in app.upload({"a.edf": path.read_bytes()}).text
    app.set("Change the role of", "Type Q (event type)").set("Role", "seizure")
    app.set("Change the role of", "ECG (channel)").set("Role", "signal")
    assert "with 2 channels: 8 background, 4 seizure" in app.text
    app.unfold("Reading options").set("Role overrides", ["Type Q=seizure"])
    assert "with 1 channel: 4 seizure, 8 background" in app.set("Positive class", "background").text


def test_each_given_part_is_a_dataset_and_one_tests_another(app, tmp_path):
    write_parts(tmp_path / "ward")
    loaded(app, tmp_path / "ward").unfold("Reading options")
    handles = {}
    for part in ("test", "train"):
        app.open("data", "Your own data").press("Change how").set("Part", part)
        handles[part] = app.press("Use this data").setup.data
    app.set("Method", "baseline").set("Test on", handles["test"])
    result = app.open("classifiers").result
    assert (result.n, result.info.test.title) == (6, "ward, test")


def test_another_montage_gives_the_channel_list_its_new_names(app, tmp_path):
    path = write_eeg(tmp_path / "a.edf", ("Fp1", "F7", "T3"), marks=[(20, 20, "seizure")])
    app.upload({"a.edf": path.read_bytes()}).press("Use this data").open("data", "Filters")
    before = app.control("Channel").key
    after = app.set("Montage", "bipolar").control("Channel")
    assert (after.options, after.key != before) == (["Fp1-F7", "F7-T7"], True)


def test_data_in_parts_is_tested_on_its_own_split_and_the_sidebar_says_so(dashboard, tmp_path):
    write_parts(tmp_path / "ward")
    app = loaded(dashboard(data="simulated", method="baseline"), tmp_path / "ward")
    app.unfold("Evaluation protocol")
    assert app.control("Split").value == "given"
    assert app.control("Folds").disabled


def test_a_servers_lower_upload_limit_is_stated_and_applied(app, monkeypatch):
    usual = st.get_option
    monkeypatch.setattr(st, "get_option", lambda k: 7 if k == "server.maxUploadSize" else usual(k))
    assert "The limit is 7 MB" in app.run().text
    assert [box.proto.max_upload_size_mb for box in app.test.get("file_uploader")] == [7]
