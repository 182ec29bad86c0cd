"""State, jobs, downloads and visitors, in a real browser."""

import functools
import http.server
import re
import threading

import psutil
import pytest
from playwright.sync_api import expect

from core.data.catalog import CATALOG
from core.papers.presets import TITLES
from core.prediction.predict import DISCLAIMER
from tests.browser.driver import PAGES, User
from tests.helpers import edf_signal, eeg_like, not_on_windows, write_edf, write_folder


@pytest.mark.slow
def test_a_cold_direct_visit_a_moved_control_and_a_reload(start, tmp_path):
    user = start()
    user.visit("outliers")
    assert [
        t.strip()
        for t in user.page.get_by_test_id("stTopNavLink").locator("visible=true").all_inner_texts()
    ][-8:] == list(PAGES)
    expect(user.sidebar).to_contain_text("Simulated data")
    before = user.data_of("3 × IQR")
    user.main.get_by_role("slider").press("ArrowLeft")
    assert user.data_of("2.9 × IQR") != before

    user.go("Classifiers")
    user.choose("Box constraint", "0.01")
    user.choose("Task", "N:S")
    user.tab("Parameter sweep")
    user.go("Data")
    user.go("Classifiers")
    user.page.reload()
    expect(user.chart("Accuracy against kernel scale")).to_be_visible()
    expect(user.page.get_by_role("combobox", name="Method")).to_have_value(
        "Multi-domain SVM (Hussain 2018; box 0.01)"
    )
    expect(user.page.get_by_role("combobox", name="Task")).to_have_value(re.compile("N:S"))

    user.open("Share and save")
    for form, start_of_file in (("PNG", b"\x89PNG"), ("SVG", b"<svg")):
        user.open(form)
        user.chart("Accuracy against").hover()
        assert user.download("Download plot", tmp_path).read_bytes().startswith(start_of_file)


@pytest.mark.slow
def test_a_long_job_survives_a_page_switch_spares_other_visitors_and_can_be_cancelled(
    start, browser
):
    user = start("--hosted")
    user.visit("classifiers?data=simulated&task=all&method=sriraam&repeats=30")
    user.press("Start the long job")
    job = f"Testing {TITLES['sriraam']}"
    # The step after the colon is reported by the worker, so the job is then under way.
    user.sees(re.compile(rf"{re.escape(job)}: (?!Starting|Waiting)"))
    working = user.server.process.children(recursive=True)
    user.go("Data")
    expect(user.sidebar).to_contain_text(job)

    other = User(browser, user.url)
    other.visit("classifiers?data=simulated&method=baseline")
    other.sees("Amplitude baseline scores")
    expect(other.page.get_by_text(job)).to_have_count(0, timeout=1)

    busiest = max((p for p in working if p.is_running()), key=lambda p: p.cpu_percent(0.5))
    user.press("Cancel")
    expect(user.sidebar).not_to_contain_text(job)
    assert not busiest.is_running() or busiest.status() == psutil.STATUS_ZOMBIE
    user.go("Classifiers")
    user.sees("was cancelled")


@pytest.mark.slow
def test_without_data_it_opens_on_the_simulation_and_downloads_from_a_mirror(start, real_data):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=real_data)
    mirror = http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler)
    threading.Thread(target=mirror.serve_forever, daemon=True).start()
    user = start(SEIZURELAB_MIRROR=f"http://127.0.0.1:{mirror.server_port}", no_proxy="127.0.0.1")
    user.visit()
    expect(user.chart("Simulated EEG")).to_be_visible()
    user.sees(CATALOG["bonn"].terms)
    user.press("Download Bonn")
    expect(user.chart("intracranial")).to_be_visible()
    expect(user.page.get_by_role("combobox", name="Dataset")).to_have_value("Bonn")
    expect(user.sidebar).not_to_contain_text("Simulated data")
    mirror.shutdown()


@not_on_windows
@pytest.mark.slow
def test_a_hosted_upload_is_private_stays_off_the_disk_and_its_names_stay_text(
    start, browser, tmp_path
):
    folder = write_folder(tmp_path / "ward", n=4)
    (folder / "normal").rename(folder / "**<b>bold**")
    user = start("--hosted")
    user.visit("data")
    user.tab("Your own data")
    before = {
        path for name in ("cache", "tmp") for path in (tmp_path / name).rglob("*") if path.is_file()
    }
    user.upload(folder)
    user.type("Sampling rate (Hz)", "128")
    user.sees("4 **<b>bold**")
    user.press("Use this data")
    expect(user.chart("One recording of each class")).to_contain_text("**<b>bold**")

    user.tab("Your own data")
    user.open("Files or a zip")
    user.upload([{"name": "broken.edf", "mimeType": "text/plain", "buffer": b"0" * 300}])
    expect(user.main.get_by_role("alert").filter(has_text="broken.edf")).to_be_visible()
    user.go("Classifiers")
    user.page.reload()
    user.sees("on 8 recordings")
    assert {
        path for name in ("cache", "tmp") for path in (tmp_path / name).rglob("*") if path.is_file()
    } == before

    stranger = User(browser, user.url)
    stranger.visit(f"data?{user.page.url.partition('?')[2]}")
    stranger.sees("dataset is not available")


@pytest.mark.slow
def test_a_model_is_trained_saved_opened_and_scans_a_long_recording(start, tmp_path):
    user = start("--data", write_folder(tmp_path / "ward"), "--fs", 128)
    user.visit("predict?method=baseline")
    user.sees(DISCLAIMER)
    user.open("Train the current method")
    user.press("Train Amplitude baseline")
    model = user.download("Save the model", tmp_path)
    user.open("Open a saved model")
    user.upload(model)
    user.sees("trained on ward")
    x = eeg_like(300 * 128)
    x[100 * 128 : 130 * 128] *= 3
    user.upload(
        write_edf(tmp_path / "night.edf", [edf_signal(x, "C3", 128)], [(100, 30, "seizure")]), 1
    )
    user.sees("1 of 1 ")
    expect(user.chart("probability of seizure")).to_be_visible()
    assert user.download("events.tsv", tmp_path).read_text().startswith("onset\tduration\t")


@pytest.mark.slow
def test_a_second_dataset_is_chosen_in_the_sidebar_and_outlives_a_reload(warm_start):
    user = warm_start()
    user.visit("classifiers?data=simulated&task=N:S&method=baseline")
    user.choose("Test on", "Simulated pairs")
    user.sees("recordings of Simulated pairs")
    user.press("More options")
    user.choose("Segment aggregation", "Majority vote")
    user.page.keyboard.press("Escape")
    user.page.reload()
    user.sees("Amplitude baseline (vote) scores")
    user.sees("recordings of Simulated pairs")
    user.tab("Calibration")
    user.sees("Calibration curve")
