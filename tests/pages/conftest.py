import re

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from core.base.errors import InputError, Notice
from core.evaluation.result import Result
from core.reporting import tables
from tests.helpers import EXTRA_DIAGNOSTICS, GROUPED, ROOT
from tests.pages.serving import launch_as, request_from, restart
from ui.components import leaderboard
from ui.components.guard import REFUSAL_ICON, UNEXPECTED
from ui.components.wording import for_page
from ui.jobs import memo, waiting
from ui.jobs.manager import JobManager
from ui.jobs.queue import QUEUE
from ui.state import server, visitor
from ui.state.board import Board

CONTROLS = ("selectbox", "multiselect", "toggle", "slider", "number_input", "text_input")


def plain(markdown):
    return markdown.replace("\\", "").replace("\u2060", "")


def refusal(function, *arguments, **options):
    """The message with which `core` refuses this call, as a page words it."""
    with pytest.raises(InputError) as raised:
        function(*arguments, **options)
    return plain(for_page(raised.value))


def record_calls(monkeypatch, owner, name):
    """Returns a list that receives the first argument of each call of `owner.name`."""
    original, arguments = getattr(owner, name), []

    def recording(first, *others):
        arguments.append(first)
        return original(first, *others)

    monkeypatch.setattr(owner, name, recording)
    return arguments


class App:
    """The dashboard without a browser. Each run waits for its jobs, except background ones."""

    def __init__(self, query, page, notices, predictions):
        self._notices, self._predictions = notices, predictions
        self.test = AppTest.from_file(str(ROOT / "app.py"), default_timeout=1800)
        self.test.query_params.update(query)
        self.unfolded = []
        self.open(page)

    @property
    def session(self):
        return self.test.session_state["session"]

    @property
    def visitor(self):
        return visitor._visitors[self.session.token]

    @property
    def setup(self):
        return self.session.setup

    @property
    def rows(self):
        return list(self.visitor.resource(Board).methods)

    @property
    def jobs(self):
        return [started.job for started in self.visitor.resource(JobManager).running.values()]

    @property
    def result(self):
        """The current method's result, whose summary the page must be showing."""
        (*_, scores), text = self.visitor.resource(Board).scores.values(), self.text
        results = (r for (key, _), r in scores.outcomes.items() if key == self.setup.method.key)
        shown = [r for r in results if isinstance(r, Result) and r.summary in text]
        assert shown, text
        return shown[0]

    @property
    def prediction(self):
        """The `PredictionResult` whose summary and table the Predict page is showing."""
        assert self._predictions[-1].summary in self.text
        return self._predictions[-1]

    @property
    def comparison(self):
        """The comparison that the page last drew, which is also the one that it exports."""
        kept = reversed(self.visitor._kept["objects"].items())
        return next(v for key, v in kept if isinstance(key, tuple) and key[0] == "comparison")

    def notices(self, kind):
        """The notices of this kind that the page is showing."""
        worded, text = {notice for notice in self._notices if notice.kind == kind}, self.text
        return [notice for notice in worded if plain(for_page(notice)) in text]

    def open(self, page, tab=None):
        if tab:
            self.session.views[f"tab {page.capitalize()}"] = tab
        self.test.switch_page(f"pages/{page}.py")
        return self.run()

    def run(self):
        for label in self.unfolded:
            self.test.session_state[f"folded {label}"] = True
        self.test.run()
        assert not self.test.exception
        assert not any(UNEXPECTED in error.value for error in self.test.error)
        return self

    def finish(self):
        assert all(job.finished.wait(1800) for job in self.jobs)
        return self.run()

    def press(self, label):
        buttons = [button for button in self.test.button if label in plain(button.label)]
        min(buttons, key=lambda button: len(button.label)).click()
        return self.run()

    def train(self):
        """Train the current method on the Predict page."""
        self.session.views["Model"] = "Train the current method"
        return self.open("predict").press("Train")

    def control(self, label):
        controls = (control for kind in CONTROLS for control in getattr(self.test, kind))
        return next(control for control in controls if plain(control.label) == label)

    def set(self, label, value):
        self.control(label).set_value(value)
        return self.run()

    def type(self, label, text):
        """Type a new option into a list that accepts them."""
        self.control(label).options.append(text)
        return self.set(label, text)

    def unfold(self, label):
        self.unfolded.append(label)
        return self.run()

    def upload(self, files, index=0):
        """Upload `files`, a mapping from name to bytes."""
        box = self.test.main.file_uploader[index]
        given = [(name, content, "application/octet-stream") for name, content in files.items()]
        box.set_value(given if box.accept_multiple_files else given[0])
        return self.run()

    @property
    def text(self):
        main = self.test.main
        elements = (*main.markdown, *main.caption, *main.warning, *main.info)
        return plain(" ".join(element.value for element in elements))

    @property
    def charts(self):
        return " ".join(chart.proto.spec for chart in self.test.get("plotly_chart"))

    def views(self, page, but):
        """Yield (tab, view) for each view of the page, except those in `but`."""
        for tab in [tab.label for tab in self.open(page).test.tabs] or [None]:
            titles = [title for title in GROUPED.get(tab, [tab]) if title not in but]
            if len(titles) > 1:
                groups = self.open(page, titles[0]).test.get("button_group")
                # A tab with a single view has no switch.
                offered = next((g.options for g in groups if g.label == f"{tab} views"), titles[:1])
                assert set(offered) <= set(GROUPED[tab])
                titles = [title for title in titles if title in offered]
            yield from ((tab, title) for title in titles)

    def tour(self, pages, but=()):
        """Open every view of these pages, and return the error of each view that shows one.

        The extra diagnostics are left out, since they are slow and have a test of their own.
        """
        refusals = {}
        for page in pages:
            for tab, title in self.views(page, (*but, *EXTRA_DIAGNOSTICS)):
                if self.open(page, title).jobs:
                    self.finish()
                shown = next((t for t in self.test.tabs if t.label == tab), self.test.main)
                if errors := [plain(w.value) for w in shown.warning if w.icon == REFUSAL_ICON]:
                    refusals[title or page] = " ".join(errors)
                else:
                    kinds = ("plotly_chart", "dataframe", "markdown", "caption")
                    assert any(shown.get(kind) for kind in kinds), (page, title)
                # A page names controls, never command-line flags.
                assert not re.search(r"--[a-z]", self.text), (page, title)
        return refusals


@pytest.fixture
def dashboard(monkeypatch):
    """Each call opens another of the owner's browser tabs."""
    launch_as(monkeypatch, hosted=False)
    request_from(monkeypatch, f"http://localhost:{st.get_option('server.port')}")
    monkeypatch.setattr(waiting, "_GRACE_SECONDS", 1800)
    # Tests choose their own rows, which is quicker.
    monkeypatch.setattr(leaderboard, "first_methods", lambda *_: [])
    notices = record_calls(monkeypatch, Notice, "worded")
    predictions = record_calls(monkeypatch, tables, "predictions")
    yield lambda page="data", **query: App(query, page, notices, predictions)
    restart()
    server.launch.cache_clear()


@pytest.fixture
def impatient(dashboard, monkeypatch):
    """A dashboard whose runs do not wait for their jobs."""
    monkeypatch.setattr(waiting, "_GRACE_SECONDS", 0)
    return dashboard


@pytest.fixture
def hosted(dashboard, monkeypatch):
    """A hosted dashboard. Each call is a new visitor."""
    launch_as(monkeypatch, hosted=True)
    return dashboard


@pytest.fixture(scope="module")
def own_workers():
    """Use new workers, since a worker keeps the folders that it was started with."""
    QUEUE.close()
    yield
    QUEUE.close()


@pytest.fixture
def nothing_computed(empty_cache):
    """So that a job really runs, whatever earlier tests have left in the memo and the workers."""
    memo._results.clear()
    memo._objects.clear()
    QUEUE.close()
    yield
    QUEUE.close()
