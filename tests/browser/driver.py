"""Start the dashboard on loopback, and use it in Chromium as a person would."""

import contextlib
import os
import shutil
import subprocess
import sys
import time
import urllib.request
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import psutil
from playwright.sync_api import expect

from tests.helpers import GROUPED, ROOT, free_port

PAGES = (
    "Overview",
    "Data",
    "Features",
    "Statistics",
    "Outliers",
    "Classifiers",
    "Comparison",
    "Predict",
)
SHOWN_VALUES = Path(__file__).with_name("shown_values.js").read_text()
PATIENCE_MS = 240_000
expect.set_options(timeout=PATIENCE_MS)


def chromium_path():
    """Windows keeps its Edge, which is a Chromium, off the PATH."""
    edge = Path(os.environ.get("PROGRAMFILES(X86)", ""), "Microsoft/Edge/Application/msedge.exe")
    names = "chromium", "chromium-browser", "google-chrome", str(edge)
    return next(filter(None, map(shutil.which, names)), None)


def launch_chromium(playwright):
    return playwright.chromium.launch(
        executable_path=chromium_path(), args=["--disable-background-networking"]
    )


class Server:
    def __init__(
        self,
        *flags,
        command=(sys.executable, "-m", "core"),
        cwd=ROOT,
        port_flag=None,
        **environment,
    ):
        port = free_port()
        place = [port_flag, port] if port_flag else ["--port", port, "--no-browser"]
        self.url = f"http://127.0.0.1:{port}"
        self.process = psutil.Popen(
            [*command, *map(str, [*place, *flags])],
            cwd=cwd,
            env=os.environ | {name: str(value) for name, value in environment.items()},
            stdout=subprocess.DEVNULL,
        )

    def __enter__(self):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        while self.process.poll() is None:
            with contextlib.suppress(OSError):
                direct.open(f"{self.url}/_stcore/health", timeout=1)
                return self
            time.sleep(0.02)
        raise RuntimeError("The dashboard did not start.")

    def __exit__(self, *_):
        if self.process.poll() is not None:
            return
        for process in (*self.process.children(recursive=True), self.process):
            with contextlib.suppress(psutil.Error):
                process.kill()
        self.process.wait()


class User:
    """One browser, with its own cookies, on a projector-sized screen."""

    def __init__(self, browser, url, **context):
        self.url = url
        self.context = browser.new_context(
            **{"viewport": {"width": 1280, "height": 720}, **context}
        )
        self.page = self.context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")

    def visit(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        self.main.get_by_text("Next:").wait_for()
        self.settle()

    def settle(self):
        """Wait until the script has run and its charts are drawn."""
        idle = """() => document.querySelector('[data-test-script-state="notRunning"]')
            && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')"""
        for _ in range(2):
            self.page.wait_for_timeout(150)
            self.page.wait_for_function(idle)
        expect(self.page.get_by_test_id("stException")).to_have_count(0, timeout=1)
        expect(self.page.get_by_text("went wrong")).to_have_count(0, timeout=1)

    def finish(self):
        """Wait for the page's jobs too."""
        self.settle()
        while self.main.get_by_role("button", name="Cancel", exact=True).count():
            self.page.wait_for_timeout(200)
            self.settle()

    def go(self, title):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title).last.click()
        self.settle()

    def tab(self, title):
        """Open a tab, or a view within a tab."""
        group = next((tab for tab, views in GROUPED.items() if title in views), None)
        self.main.get_by_role("tab", name=group or title, exact=True).click()
        self.settle()
        # The Model tab has no switch if the decision boundary is its only view.
        if group and title != "Decision boundary":
            self.main.get_by_role("radio", name=title, exact=True).click()
            self.settle()

    def views(self):
        """Open each of the page's views in turn, and yield its title."""
        if not (tabs := self.main.get_by_role("tab").all_inner_texts()):
            yield None
        for tab in tabs:
            self.tab(tab)
            pills = self.main.get_by_role("radiogroup", name=f"{tab} views").get_by_role("radio")
            for title in pills.all_inner_texts() or [tab]:
                if title != tab:
                    self.tab(title)
                yield title

    def press(self, text):
        self.page.get_by_role("button", name=text).locator("visible=true").first.click()
        self.settle()

    def open(self, text):
        self.page.get_by_text(text, exact=True).locator("visible=true").first.click()
        self.settle()

    def choose(self, label, text):
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(text)
        self.page.get_by_role("option").filter(has_text=text).first.click()
        self.settle()

    def type(self, label, text):
        box = self.page.get_by_label(label, exact=True).first
        box.fill(text)
        box.press("Enter")
        self.settle()

    def upload(self, paths, index=0):
        # While the script runs, a used box stands beside its successor and shifts the count.
        self.settle()
        self.main.locator("input[type=file]").nth(index).set_input_files(paths)

    def download(self, text, folder):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=text).locator("visible=true").first.click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def controls(self):
        """What each visible control shows, by its label."""
        return self.page.evaluate(SHOWN_VALUES)

    @property
    def query(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def sees(self, text):
        expect(self.main.get_by_text(text).first).to_be_visible()

    def chart(self, title):
        return self.main.locator(".js-plotly-plot").filter(has_text=title).first

    def data_of(self, title):
        return self.chart(title).evaluate("chart => JSON.stringify(chart.data)")
