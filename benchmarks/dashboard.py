"""The dashboard's response times in Chromium, against an app that draws one Plotly chart."""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from tests.browser.driver import PAGES, Server, User, launch_chromium

from .timing import Row, empty_cache, memory_of

_ONE_CHART = """
import numpy as np, plotly.graph_objects as go, streamlit as st
size = st.slider("Size", 1, 100)
trace = go.Scatter(y=np.random.default_rng(size).normal(size=4097))
st.plotly_chart(go.Figure(trace, {"title": str(size)}))
"""
_TALKING_SECONDS = 90
_NO_PROGRESS_BAR = """() => document.querySelector('[data-test-script-state="notRunning"]')
    && !document.querySelector('[data-testid=stMain] [data-testid=stProgress]')"""
# Times an action until the script has ended and the charts are drawn.
_WATCH = """() => { window.waited = new Promise(resolve => {
    const app = document.querySelector('[data-test-script-state]');
    let started, ran = false;
    for (const kind of ['keydown', 'mousedown'])
        document.addEventListener(kind, () => { started ??= performance.now() }, true);
    const check = () => {
        const idle = app.dataset.testScriptState === 'notRunning';
        ran ||= !idle;
        const charts = [...document.querySelectorAll('[data-testid=stPlotlyChart]')];
        if (ran && idle && charts.every(chart => chart.querySelector('.main-svg')))
            setTimeout(() => resolve(performance.now() - started));
        else requestAnimationFrame(check);
    };
    new MutationObserver(() => { ran = true })
        .observe(app, {attributeFilter: ['data-test-script-state']});
    check();
})}"""


def rows() -> Iterator[Row]:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser, script = launch_chromium(playwright), Path(folder) / "one_chart.py"
        script.write_text(_ONE_CHART)

        def one_chart_app() -> Server:
            options = (
                "--server.address=127.0.0.1",
                "--browser.gatherUsageStats=false",
                "--server.headless=true",
            )
            return Server(
                command=(sys.executable, "-m", "streamlit", "run", str(script), *options),
                cwd=folder,
                port_flag="--server.port",
            )

        waits: dict[str, list[float]] = {"ours": [], "theirs": []}
        for _ in range(3):
            waits["theirs"].append(_launch(browser, one_chart_app))
            with empty_cache():
                waits["ours"].append(_launch(browser, Server))
        ours, theirs = map(statistics.median, waits.values())
        yield _ratio("Launch to the first chart", ours, theirs, 1.4)
        with one_chart_app() as server:
            user = User(browser, server.url)
            user.page.goto(server.url)
            user.page.locator(".main-svg").first.wait_for()
            rerun = statistics.median(_time_slider(user, "ArrowRight") for _ in range(9))
        with empty_cache(), Server() as server:
            yield from _reruns(User(browser, server.url), rerun)
        with empty_cache(), Server() as server:
            yield from _leaderboard(User(browser, server.url))
        with empty_cache(), Server() as server:
            yield _prepared_leaderboard(User(browser, server.url))
        with empty_cache(), Server("--hosted") as server:
            yield from _five_visitors([User(browser, server.url) for _ in range(5)], server)


def _ratio(work: str, ours: float, theirs: float, max_ratio: float) -> Row:
    measured = f"{ours / theirs:.1f} times: {ours:.2f} s against {theirs:.2f} s"
    return Row(work, measured, f"at most {max_ratio} times", ours <= max_ratio * theirs)


def _launch(browser: Any, start: Callable[[], Server]) -> float:
    user, started = User(browser, ""), time.perf_counter()
    with start() as server:
        user.page.goto(server.url)
        user.page.locator(".scatterlayer path").first.wait_for(state="attached")
        waited = time.perf_counter() - started
    user.context.close()
    return waited


def _time_action(user: User, act: Callable[[], object]) -> float:
    user.settle()
    user.page.evaluate(_WATCH)
    act()
    return user.page.evaluate("window.waited") / 1000


def _time_slider(user: User, key: str) -> float:
    return _time_action(user, lambda: user.main.get_by_role("slider").first.press(key))


def _time_page_switch(user: User, title: str) -> float:
    return _time_action(
        user, user.page.get_by_test_id("stTopNavLink").filter(has_text=title).last.click
    )


def _reruns(user: User, rerun: float) -> Iterator[Row]:
    user.visit()
    for title in (*PAGES, "Overview", PAGES[-1]):
        user.go(title)
        user.finish()
    waits = [[_time_page_switch(user, title) for title in PAGES] for _ in range(3)]
    by_page = dict(zip(PAGES, map(statistics.median, zip(*waits, strict=True)), strict=True))
    slowest = max(by_page, key=by_page.__getitem__)
    yield _ratio(
        "Page switch, warm, the median page", statistics.median(by_page.values()), rerun, 1.5
    )
    yield _ratio(f"Page switch, warm, the slowest page ({slowest})", by_page[slowest], rerun, 2)
    user.go("Classifiers")
    user.tab("Operating point")
    yield _ratio(
        "The threshold slider, warm",
        statistics.median(_time_slider(user, "ArrowRight") for _ in range(9)),
        rerun,
        3,
    )
    user.context.close()


def _await_jobs(user: User) -> None:
    """`User.finish` searches the page so often that it takes processor time from the jobs."""
    user.page.wait_for_function(_NO_PROGRESS_BAR, polling=250)
    user.finish()


def _leaderboard(user: User) -> Iterator[Row]:
    user.visit("data?data=bonn&task=O:S")
    user.page.get_by_test_id("stTopNavLink").filter(has_text="Comparison").last.click()
    started = time.perf_counter()
    for work, shown in (
        ("the first rows", user.chart("Held-out accuracy")),
        ("the first significance tests", user.main.get_by_text("do not yet cover")),
    ):
        shown.wait_for()
        yield Row(
            f"Opening Comparison on Bonn O:S: {work}", f"{time.perf_counter() - started:.1f} s"
        )
    _await_jobs(user)
    yield Row("All the methods that start automatically", f"{time.perf_counter() - started:.0f} s")
    started = time.perf_counter()
    user.press("Run all methods")
    _await_jobs(user)
    yield Row("Then Run all methods", f"{time.perf_counter() - started:.0f} s")
    user.context.close()


def _prepared_leaderboard(user: User) -> Row:
    user.visit()
    user.page.wait_for_timeout(1000 * _TALKING_SECONDS)
    started = time.perf_counter()
    user.go("Comparison")
    _await_jobs(user)
    opened = time.perf_counter()
    user.press("Run all methods")
    _await_jobs(user)
    measured = f"{opened - started:.1f} s, then {time.perf_counter() - opened:.1f} s"
    user.context.close()
    return Row(
        f"The leaderboard and Run all methods, after {_TALKING_SECONDS} s on Overview", measured
    )


def _five_visitors(users: list[User], server: Server) -> Iterator[Row]:
    busy, *others = users
    busy.visit("classifiers?task=all&method=sriraam&repeats=20")
    busy.press("Start the long job")
    for user in others:
        user.visit("data")
    waits, memory = [], []
    for _ in range(6):
        waits += [
            _time_page_switch(user, title)
            for title in ("Features", "Classifiers", "Data")
            for user in others
        ]
        memory.append(memory_of(server.process))
    busy.sees("Testing Multi-feature SVM")
    measured = f"median {statistics.median(waits):.1f} s, longest {max(waits):.1f} s"
    yield Row("Page switches of four visitors while a fifth runs a long job", measured)
    by_round = ", ".join(f"{size / 1e9:.2f}" for size in memory)
    yield Row(
        "Memory of the server and workers after each round",
        f"{by_round} GB",
        "levels off under 1.5 GB",
        memory[-1] < min(1.1 * memory[2], 1.5e9),
    )
