import pytest
from streamlit.testing.v1 import AppTest

from tests.helpers import ROOT
from ui import visitor, work
from ui.server import QUEUE
from ui.show import UNEXPECTED


class App:
    """The dashboard without a browser. Each run waits for its jobs."""

    def __init__(self, query):
        self.test = AppTest.from_file(str(ROOT / "app.py"), default_timeout=900)
        self.test.query_params.update(query)
        self.open("data")

    @property
    def visitor(self):
        return visitor._visitors[self.test.session_state["token"]]

    def open(self, page, tab=None):
        if tab:
            self.visitor.views[f"view tab {page.capitalize()}"] = tab
        self.test.switch_page(f"pages/{page}.py")
        return self.run()

    def run(self):
        self.test.run()
        assert not self.test.exception
        assert not any(UNEXPECTED in error.value for error in self.test.error)
        return self

    def press(self, label):
        next(button for button in self.test.button if label in button.label).click()
        return self.run()

    @property
    def text(self):
        main = self.test.main
        said = (*main.markdown, *main.caption, *main.warning, *main.info)
        return " ".join(element.value for element in said).replace("\\", "")

    def tour(self, pages):
        """Open every tab of these pages. Each must show a result, or a sentence."""
        for page in pages:
            for title in [tab.label for tab in self.open(page).test.tabs] or [None]:
                if title != "Papers":
                    self.open(page, title)
                    shown = next((t for t in self.test.tabs if t.label == title), self.test.main)
                    kinds = ("plotly_chart", "dataframe", "markdown", "caption", "warning")
                    assert any(shown.get(kind) for kind in kinds), (page, title)


@pytest.fixture
def dashboard(monkeypatch):
    monkeypatch.setattr(work, "_GRACE_SECONDS", 900)
    yield lambda **query: App(query)
    visitor.forget_idle(-1)


@pytest.fixture(scope="module", autouse=True)
def _no_workers_left():
    yield
    QUEUE.close()
