"""From unlabelled EDFs to a comparison, as a researcher would do it."""

import zipfile

import mne
import pytest
from playwright.sync_api import expect

from tests.helpers import as_upload, write_unlabelled_ward

LAPTOP = {"viewport": {"width": 1440, "height": 900}}
# The pages that lead to the detections, which begin five seconds into each seizure.
FIRST, SECOND = "0:01:03", "0:03:23"


def press_key(user, key):
    user.settle()
    user.page.keyboard.press(key)
    user.settle()


def shows(user, recording, time):
    expect(user.chart("Negative is up")).to_contain_text(f"{recording} at {time}")


@pytest.mark.slow
def test_a_review_outlasts_a_restart_and_becomes_a_comparison(start, tmp_path):
    ward = write_unlabelled_ward(tmp_path / "ward")
    originals = as_upload(ward)
    user = start(context=LAPTOP)
    user.visit("predict")
    user.upload(sorted(ward.iterdir()))
    shows(user, "sub-01_night", FIRST)
    user.finish()
    user.sees("6 detections are undecided")
    names = user.chart("Negative is up").locator(".ytick text").all()
    assert len(names) == 18 and all(name.bounding_box()["y"] < 880 for name in names)

    press_key(user, "a")
    shows(user, "sub-01_night", SECOND)
    press_key(user, "a")
    press_key(user, "u")
    press_key(user, "x")
    user.sees("rejected")
    press_key(user, "d")
    shows(user, "sub-02_night", FIRST)
    press_key(user, "a")
    user.type("Go to", "3:20")
    press_key(user, "m")
    user.type("End", "3:51.5")
    press_key(user, "d")
    user.sees("You have reviewed 2 of 5 recordings, with 3 seizures")
    user.page.reload()
    user.sees("You have reviewed 2 of 5 recordings, with 3 seizures")

    user.server.__exit__()
    user = start(context=LAPTOP)
    user.visit("predict")
    user.sees("You have reviewed 2 of 5 recordings, with 3 seizures")
    for patient in (3, 4):
        shows(user, f"sub-0{patient}_night", FIRST)
        user.finish()
        press_key(user, "a")
        press_key(user, "d")
    user.sees("You have reviewed 4 of 5 recordings, with 5 seizures. 1 detection is undecided")

    zipfile.ZipFile(user.download("Reviewed annotations", tmp_path)).extractall(tmp_path / "out")
    exported = {path.name[:6]: mne.read_annotations(path) for path in (tmp_path / "out").iterdir()}
    assert sorted(exported) == ["sub-01", "sub-02", "sub-03", "sub-04"]
    assert list(exported["sub-01"].onset) == [65]
    assert list(exported["sub-02"].onset) == [65, 200] and exported["sub-02"].duration[1] == 31.5

    user.press("Use as a dataset")
    user.press("Compare methods")
    user.sees("The labels began as the output of the ready detector")
    user.finish()
    user.sees("% penalised event F1")
    assert as_upload(ward) == originals


@pytest.mark.slow
def test_the_viewers_keys_work_after_any_control_and_a_row_can_be_clicked_twice(start, tmp_path):
    user = start(context={"viewport": {"width": 1440, "height": 1700}})
    user.visit("predict")
    user.upload([write_unlabelled_ward(tmp_path / "ward", 1) / "sub-01_night.edf"])
    shows(user, "sub-01_night", FIRST)
    user.finish()
    user.choose("Low-pass", "35 Hz")
    press_key(user, "PageDown")
    shows(user, "sub-01_night", "0:01:13")
    for _ in range(3):
        user.finish()
        table, second_row = user.main.get_by_test_id("stDataFrame").first, {"x": 30, "y": 88}
        table.hover(position=second_row)
        user.settle()
        table.click(position=second_row)
        shows(user, "sub-01_night", SECOND)
        press_key(user, "PageDown")
        shows(user, "sub-01_night", "0:03:33")


@pytest.mark.slow
def test_hurried_keys_and_clicks_change_only_the_event_in_view(start, tmp_path):
    user = start(context=LAPTOP)
    user.visit("predict")
    user.upload(sorted(write_unlabelled_ward(tmp_path / "ward", 4).iterdir()))
    shows(user, "sub-01_night", FIRST)
    user.finish()
    # The click applies the typed time too.
    user.page.get_by_label("Start", exact=True).fill("1:00")
    user.press("Accept")
    shows(user, "sub-01_night", SECOND)
    for pause in (0, 150, 400):
        press_key(user, "a")
        user.page.keyboard.press("d")
        user.page.wait_for_timeout(pause)
        user.page.keyboard.press("x")
        user.finish()
    rows = user.download("CSV", tmp_path).read_text().splitlines()[1:5]
    assert rows[0].startswith("Accepted,0:01:00")
    assert all(row.startswith("Accepted") for row in rows)
