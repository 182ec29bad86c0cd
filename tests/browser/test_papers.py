"""A student redoes a paper's table, opens one of its rows, and changes a step."""

import contextlib
import re

import pytest
from playwright.sync_api import TimeoutError, expect

pytestmark = pytest.mark.slow
# The table is a canvas. These are its sizes in pixels.
HEADINGS, ROW, BUTTON = 70, 26, 58


def cell(user, column, row):
    """A cell as the canvas describes it to screen readers."""
    return user.main.get_by_test_id(f"glide-cell-{column}-{row}").first


def open_row(user, row):
    grid = user.main.locator(".st-key-paper-table").get_by_test_id("stDataFrame")
    place = {"x": BUTTON / 2, "y": HEADINGS + ROW * (row + 0.5)}
    # A canvas that is being redrawn can miss a click.
    while not user.main.get_by_text("The settings and protocol of").count():
        with contextlib.suppress(TimeoutError):
            grid.click(position=place, timeout=5000)
        user.settle()
    user.finish()


def test_redoing_hussains_table_2(warm_start, real_data):
    user, coarse_knn, paper_accuracy = warm_start(SEIZURELAB_DATA=real_data), 5, 10
    user.visit()
    user.press("Multi-domain SVM (Hussain 2018)")
    user.sees("The positive class is healthy")
    expect(user.page.get_by_role("button", name="Cancel")).to_have_count(0)
    assert user.main.get_by_test_id("stDataFrame").bounding_box()["y"] < 480

    toolbar = user.main.get_by_test_id("stElementToolbar")
    assert toolbar.bounding_box()["y"] > user.main.get_by_test_id("stDataFrame").bounding_box()["y"]

    user.choose("Table or figure", "Table 2")
    expect(cell(user, paper_accuracy, coarse_knn)).to_have_text("87.0")
    expect(ours := cell(user, paper_accuracy + 1, coarse_knn)).to_have_text(re.compile(r"\d\d\.\d"))
    user.finish()
    accuracy = ours.text_content()
    open_row(user, coarse_knn)
    user.sees(f"Coarse KNN) scores {accuracy}% accuracy")
    user.page.reload()
    user.sees(f"Coarse KNN) scores {accuracy}% accuracy")

    user.choose("Neighbours k", "10")
    user.sees("Changed from Hussain 2018, Table 2")
    user.sees("The change improved the score")
    user.press("Back to the paper")
    expect(cell(user, paper_accuracy + 1, coarse_knn)).to_have_text(accuracy)
