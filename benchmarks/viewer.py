"""Paging 24 hours of a 19-channel, 256 Hz EDF in Chromium, against a one-chart app."""

import statistics
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import edfio
import numpy as np
from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, User, launch_chromium
from tests.helpers import edf_signal, eeg_like

from .dashboard import _ONE_CHART, _ratio
from .timing import Row, empty_cache

_CHANNELS = "Fp1 F3 C3 P3 O1 F7 T7 P7 Fz Cz Pz Fp2 F4 C4 P4 O2 F8 T8 P8"
_HOURS, _FS, _ROUNDS = 24, 256, 15
# Times a key press until the title changes, the script ends and every chart has its final width.
_WATCH = """() => {
    const charts = () => [...document.querySelectorAll('.js-plotly-plot')];
    const title = () => charts()[0]?.querySelector('.gtitle')?.textContent;
    const before = title();
    let started;
    window.waited = undefined;
    document.addEventListener('keydown', () => { started ??= performance.now() }, true);
    const check = () => {
        const idle = document.querySelector('[data-test-script-state="notRunning"]');
        const drawn = charts().every(chart => chart._fullLayout?.autosize === false);
        if (idle && drawn && title() && title() !== before)
            setTimeout(() => { window.waited = performance.now() - started });
        else requestAnimationFrame(check);
    };
    check();
}"""


def rows() -> Iterator[Row]:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as name, empty_cache():
        browser, folder = launch_chromium(playwright), Path(name)
        with _one_chart(folder) as rival, Server("--data", _day(folder / "day")) as server:
            other, user = User(browser, rival.url), User(browser, server.url)
            other.page.goto(rival.url)
            other.page.locator(".main-svg").first.wait_for()
            user.visit("data")
            user.chart("Negative is up").wait_for()
            user.chart("Spectrogram, averaged").wait_for()
            other.main.get_by_role("slider").focus()
            # Alternate, so that other load on the machine affects both equally.
            waits = [
                (_redrawn(user, "PageDown"), _redrawn(other, "ArrowRight")) for _ in range(_ROUNDS)
            ]
        ours, theirs = map(statistics.median, zip(*waits, strict=True))
        yield _ratio("The next page of a 24-hour EDF", ours, theirs, 3)


def _redrawn(user: User, key: str) -> float:
    user.settle()
    user.page.evaluate(_WATCH)
    user.page.keyboard.press(key)
    return user.page.wait_for_function("window.waited").json_value() / 1000


def _one_chart(folder: Path) -> Server:
    (script := folder / "one_chart.py").write_text(_ONE_CHART)
    options = "--server.address=127.0.0.1 --browser.gatherUsageStats=false --server.headless=true"
    command = (sys.executable, "-m", "streamlit", "run", str(script), *options.split())
    return Server(command=command, cwd=folder, port_flag="--server.port")


def _day(folder: Path) -> Path:
    """Noise, for timing only, with a seizure annotated every other hour."""
    signals = []
    for seed, name in enumerate(_CHANNELS.split()):
        hour = eeg_like(3600 * _FS, seed, size=8).round()
        signals.append(edf_signal(np.tile(hour, _HOURS), name, _FS))
    marks = [edfio.EdfAnnotation(3600 * hour, 60, "seizure") for hour in range(1, _HOURS, 2)]
    folder.mkdir()
    edfio.Edf(signals, annotations=marks).write(folder / "day.edf")
    return folder
