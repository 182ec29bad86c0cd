"""Overview and Present on a projector-sized screen, in the light and dark themes."""

import re
from pathlib import Path

import pptx
import pytest
from playwright.sync_api import expect

from core.papers import ORIGINALS, SURVEYED
from tests.helpers import write_patients

LABEL_FAULTS = Path(__file__).with_name("label_faults.js").read_text()
FAINT_CELLS = Path(__file__).with_name("faint_cells.js").read_text()
SHORT_NAMES = re.compile(r"ewt-svm|fdm-ann|bern50|hussain|(?<!Amplitude )baseline")
TITLE, PRESENTER = "Seizures on *Ward* <7>", "The EEG & sleep unit"
PLACE = re.compile(r"^\d+ of \d+$")
ENDLESS_FEATURE = """
import threading
from seizurelab import core

def endless(x):
    threading.Event().wait()

core.add_method(core.Method(name="endless", features=[core.add_feature(endless)]))
"""


def is_on_screen(element):
    box = element.bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= 720


@pytest.mark.parametrize("theme", ["light", pytest.param("dark", marks=pytest.mark.slow)])
def test_the_first_minute_needs_no_data_and_no_network(start, theme):
    user = start(context={"color_scheme": theme})
    user.visit()
    expect(user.page.get_by_role("button", name="Cancel")).to_have_count(0, timeout=1)
    charts = user.chart("Accuracy on Bonn"), user.chart("Accuracy on Bern")
    texts = "Is this a seizure?", "Is this where seizures start?", "hold up", "Recorded"
    offers = (user.main.get_by_role("button", name=f"Download {n}") for n in ("Bonn", "Bern"))
    for element in (*charts, *offers, *(user.main.get_by_text(words).first for words in texts)):
        assert is_on_screen(element)
    assert [fault for chart in charts for fault in chart.evaluate(LABEL_FAULTS)] == []
    # A title's author takes a line of its own.
    shown = "".join(chart.text_content() for chart in charts)
    assert all(paper.title.replace(" (", "(") in shown for paper in ORIGINALS.values())
    assert not SHORT_NAMES.search(user.page.inner_text("body"))
    user.tab("Other methods")
    rebuilds = user.chart("our rebuilds").text_content()
    assert all(paper.title in rebuilds for paper in SURVEYED.values())
    assert not SHORT_NAMES.search(user.page.inner_text("body"))


@pytest.mark.slow
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_talk_on_ones_own_study(warm_start, tmp_path, theme):
    user = warm_start(
        "--data", write_patients(tmp_path / "ward", 3), context={"color_scheme": theme}
    )
    user.visit("comparison")
    expect(user.chart("Held-out")).to_be_visible()
    user.finish()
    user.go("Overview")
    user.finish()
    user.sees("from 3 patients")
    user.open("Show my EEG")
    user.press("Title")
    user.type("Talk title", TITLE)
    user.type("Presenter", PRESENTER)
    user.page.keyboard.press("Escape")
    assert not SHORT_NAMES.search(user.page.inner_text("body"))
    opening, *slides = pptx.Presentation(user.download("Slides", tmp_path)).slides
    assert opening.shapes.title.text == TITLE
    assert PRESENTER in opening.placeholders[1].text
    headlines = [slide.shapes.title.text for slide in slides]

    user.press("Present")
    expect(user.sidebar).to_be_hidden()
    expect(user.main.get_by_role("heading", level=2)).to_have_text([TITLE])
    user.sees(PRESENTER)
    replays = 0
    for headline in headlines:
        user.page.keyboard.press("ArrowRight")
        expect(heading := user.main.get_by_role("heading", level=2)).to_have_text([headline])
        assert float(heading.evaluate("h => parseFloat(getComputedStyle(h).fontSize)")) > 32
        shown = user.main.locator("h2, li, canvas, .js-plotly-plot").locator("visible=true")
        assert all(map(is_on_screen, shown.all()))
        if (replay := user.main.locator("canvas")).is_visible():
            replays += 1
            expect(replay).to_have_attribute("data-alarm", "true")
            during = float(replay.get_attribute("data-score"))
            user.main.get_by_label("Time in the replay").click(position={"x": 20, "y": 8})
            expect(replay).to_have_attribute("data-alarm", "false")
            assert float(replay.get_attribute("data-score")) < during
    assert replays == 1
    user.page.keyboard.press("Escape")
    expect(user.sidebar).to_be_visible()
    user.go("Data")
    user.page.go_back()
    user.sees("from 3 patients")


@pytest.mark.slow
def test_one_press_turns_one_slide_while_a_job_runs(start, tmp_path):
    plugin = tmp_path / "endless.py"
    plugin.write_text(ENDLESS_FEATURE)
    user = start("--plugin", plugin)
    user.visit("comparison?data=simulated&folds=2&method=endless")
    expect(user.chart("Held-out")).to_be_visible()
    user.go("Overview")
    user.press("Present")
    counter, heading = user.main.get_by_text(PLACE), user.main.get_by_role("heading", level=2)
    expect(counter).to_have_text(re.compile("^1 of"))
    place, headings = 1, {}
    for keys in ["R", "R", "R", "L", "L", "RRRR", "LL", "RLRLR", "LLLLLLL", "R"]:
        for key in keys:
            user.page.keyboard.press("ArrowRight" if key == "R" else "ArrowLeft")
            place = max(place + (1 if key == "R" else -1), 1)
        # The slide turns without the server, and the next poll does not turn it again.
        for pause in (0, 700):
            user.page.wait_for_timeout(pause)
            assert counter.inner_text().startswith(f"{place} of")
        assert headings.setdefault(place, heading.inner_text()) == heading.inner_text()
    assert len(set(headings.values())) == len(headings)
    user.page.keyboard.press("Escape")
    expect(user.main.get_by_role("button", name="Cancel").first).to_be_visible()
    user.press("Present")
    expect(counter).to_have_text(re.compile("^1 of"))


@pytest.mark.slow
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_heat_maps_read_well_and_names_are_read_aloud_without_escapes(warm_start, theme):
    user = warm_start(context={"color_scheme": theme})
    user.visit("classifiers?data=simulated&task=all&folds=2&method=cumulant")
    for page, tab, title in (
        ("Classifiers", "Performance", "Confusion"),
        ("Features", "Correlations", "Correlation between"),
        ("Comparison", "Significance", "Significant differences"),
    ):
        user.go(page)
        assert user.main.get_by_role("tab").count() <= 6
        user.tab(tab)
        user.finish()
        text_on_cell, cell_on_page = user.chart(title).evaluate(FAINT_CELLS)
        assert text_on_cell > 4.5 > cell_on_page
        assert not user.page.locator("[aria-label*='\\\\']").count()
