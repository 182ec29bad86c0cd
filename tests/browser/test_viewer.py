"""The EEG viewer's strip and keys, which only a browser can press."""

import pytest
from playwright.sync_api import expect

from tests.helpers import write_eeg


@pytest.mark.slow
def test_a_click_on_the_strip_and_a_key_turn_the_page_without_scrolling(start, tmp_path):
    channels = [f"E{number}" for number in range(19)]
    write_eeg(tmp_path / "ward" / "night.edf", channels, 100, [(12, 10, "seizure")], fs=256)
    user = start("--data", tmp_path / "ward")
    user.visit("data")
    page = user.chart("Negative is up")
    expect(page).to_contain_text("night at 0:00:10")
    user.main.evaluate("main => main.scrollTop = 300")
    # Twice, since the first click leaves that point selected.
    for _ in range(2):
        user.settle()
        box = user.chart("Whole recording").locator(".nsewdrag").bounding_box()
        user.page.mouse.click(box["x"] + 0.755 * box["width"], box["y"] + 5)
        expect(page).to_contain_text("night at 0:01:10")
        user.settle()
        outline = user.main.locator(".page-outline").bounding_box()
        expected = box["x"] + 0.7 * box["width"], 0.1 * box["width"], box["y"]
        assert (outline["x"], outline["width"], outline["y"]) == pytest.approx(expected, abs=3)
        user.page.keyboard.press("p")
        expect(page).to_contain_text("night at 0:00:10")
    user.settle()
    user.page.keyboard.press("PageDown")
    expect(page).to_contain_text("night at 0:00:20")
    user.settle()
    assert user.main.evaluate("main => main.scrollTop") == 300
