"""Complete visits: a demo, a comparison, a paper's results and a presentation."""

import os
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driver import PAGES, User
from tests.helpers import ROOT, write_folder

pytestmark = pytest.mark.slow
LABEL_FAULTS = Path(__file__).with_name("label_faults.js").read_text()


def test_a_two_minute_demo(start, real_data):
    user = start(SEIZURELAB_DATA=real_data)
    user.visit()
    expect(user.chart("intracranial")).to_be_visible()
    user.sees("a simple rule")
    user.press("Recompute")
    user.sees(re.compile(r"Recomputed: \d+ claims?, (as recorded|within)"))
    user.press("Cancel")
    user.press("Multi-domain SVM (Hussain 2018)")
    user.sees(re.compile(r"reports 99\.5%.*95% CI"))
    user.go("Overview")
    for title in PAGES[1:]:
        user.main.get_by_role("link", name=f"Next: {title}").click()
        user.finish()
        expect(user.main.get_by_role("heading", level=1)).to_contain_text(title)
        # Predict, which comes last, opens on the ready detector and not on this method.
        if title == "Comparison":
            expect(user.sidebar).to_contain_text(re.compile(r"Held-out accuracy\s*9\d\.\d%"))
    user.press("Try it on simulated scalp EEG")
    user.sees(re.compile(r"\d+ of 12 annotated events detected"))


def test_a_quick_comparison(start, tmp_path, browser):
    user = start()
    user.visit("data")
    user.tab("Your own data")
    user.upload(write_folder(tmp_path / "ward", n=5, gain=2))
    user.type("Sampling rate (Hz)", "128")
    user.sees("Read 10 recordings at 128 Hz")
    user.press("Use this data")
    user.go("Comparison")
    user.press("Run all methods")
    user.sees("share the lead")
    user.finish()
    user.go("Classifiers")
    user.choose("Kernel", "gaussian")
    user.sees(re.compile("The change (improved|lowered|had no clear)"))
    user.press("Add to the leaderboard")
    user.finish()
    expect(user.chart("Held-out accuracy")).to_contain_text(re.compile("Hussain.*gaussian"))
    user.tab("Export")
    user.finish()
    # The link to "Your study" is a button too.
    names = "Report", re.compile("Study$"), "Export as Python", "CSV"
    report, study, script, table = (user.download(name, tmp_path) for name in names)

    environment = os.environ | {
        "PYTHONPATH": str(ROOT),
        "SEIZURELAB_CACHE": str(tmp_path / "cache"),
    }
    printed = subprocess.check_output([sys.executable, script], env=environment, text=True)
    for name, score, *_ in (line.split(",") for line in table.read_text().splitlines()[1:]):
        assert f"{name}: {score}% accuracy" in printed

    reader = User(browser, user.url, offline=True)
    reader.page.goto(report.as_uri())
    expect(reader.page.locator(".js-plotly-plot .gtitle").first).to_contain_text(
        "Held-out accuracy"
    )

    speaker = User(browser, user.url)
    speaker.visit("comparison?data=simulated")
    speaker.tab("Import")
    speaker.upload(study)
    # All of one owner's browsers share a leaderboard, so this one already has rows.
    speaker.press("Replace my leaderboard")
    speaker.sees("Opened seizurelab-study.json")
    expect(speaker.chart("Held-out accuracy")).to_contain_text(re.compile("Hussain.*gaussian"))
    speaker.settle()
    expect(speaker.page.get_by_role("button", name="Cancel")).to_have_count(0, timeout=1)
    expect(speaker.page).to_have_url(re.compile("data=own-"))


def test_a_papers_results_section(start, real_data, tmp_path):
    docs = (ROOT / "docs/studies.md").read_text("utf-8")
    plugin = re.search(r"```python\n(.*?)```", docs, re.DOTALL)[1]
    (tmp_path / "mine.py").write_text(plugin)
    # The Chromium that draws the figures needs a short path for its socket.
    environment = {"SEIZURELAB_DATA": real_data, "TMPDIR": tempfile.gettempdir()}
    user = start("--plugin", tmp_path / "mine.py", **environment)
    user.visit("data")
    user.tab("Your own data")
    user.upload(write_folder(tmp_path / "ward"))
    user.type("Sampling rate (Hz)", "128")
    user.press("Use this data")
    user.go("Comparison")
    user.tab("Study")
    user.choose("My method", "mine")
    user.press("Run the study")
    user.finish()
    for title in ("ward", "Bonn", "Bern"):
        expect(user.chart("on each task")).to_contain_text(title)
    for part, title in (
        ("Planned contrasts", "mine minus each other method"),
        ("Transfer", "trained on one task"),
        ("Ablation", "Ablation of mine"),
    ):
        user.open(part)
        assert user.chart(title).evaluate(LABEL_FAULTS) == []
    user.main.get_by_role("button", name="Write-up", exact=True).click()
    user.finish()
    with zipfile.ZipFile(user.download("Download the write-up", tmp_path)) as files:
        assert files.read("figures/ablation-2col.pdf").startswith(b"%PDF")
        assert rb"\textbf" in files.read("tables/benchmark.tex")
        assert b"andrzejak2012" in files.read("references.bib")

    user.go("Data")
    user.page.go_back()
    expect(user.chart("Ablation of mine")).to_be_visible()
    user.page.reload()
    expect(user.chart("Ablation of mine")).to_be_visible()


@pytest.mark.parametrize(("theme", "width", "height"), [("light", 1280, 720), ("dark", 1440, 900)])
def test_a_presentation(warm_start, theme, width, height):
    user = warm_start(
        context={"color_scheme": theme, "viewport": {"width": width, "height": height}}
    )
    user.visit("comparison?data=simulated&task=all&folds=3")
    user.press("Add the current method")
    faults, colours = [], set()
    for title in PAGES[::-1]:
        user.go(title)
        for tab in user.views():
            user.finish()
            assert user.main.evaluate("main => main.scrollWidth <= main.clientWidth")
            for chart in user.main.locator(".js-plotly-plot:visible").all():
                faults += [f"{title}, {tab}: {fault}" for fault in chart.evaluate(LABEL_FAULTS)]
                colours |= set(
                    chart.evaluate(
                        "c => c.data.filter(t => t.name?.startsWith('S (')).map(t => "
                        "t.line?.color ?? t.marker.color)"
                    )
                )
    assert faults == []
    assert colours <= {"#D55E00", "rgba(213,94,0,0.45)"}
    assert colours
    background = user.page.get_by_test_id("stApp").evaluate(
        "app => getComputedStyle(app).backgroundColor"
    )
    assert (background == "rgb(255, 255, 255)") == (theme == "light")
