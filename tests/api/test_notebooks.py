"""The example notebook, and progress bars, in a real Jupyter kernel."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from tests.helpers import ROOT

EXAMPLE = ROOT / "examples" / "from_mne.ipynb"
SLOW_CALL = """
import time
from seizurelab import core

data = core.from_arrays([[1, 2, 3, 5], [2, 9, 3, 1]], fs=1)
slow = core.add_feature(lambda x: time.sleep(2.5) or 1, "slow")
table = core.feature_table(data, core.Method(features=slow))
"""


@pytest.fixture
def client_for(tmp_path, monkeypatch, empty_cache):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path / variable))
    return lambda notebook: NotebookClient(notebook, resources={"metadata": {"path": tmp_path}})


def test_the_example_is_stored_without_outputs():
    cells = nbformat.read(EXAMPLE, 4).cells
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)


@pytest.mark.slow
def test_the_example_gives_a_comparison_a_figure_and_a_frame(client_for):
    cells = client_for(nbformat.read(EXAMPLE, 4)).execute().cells
    outputs = [output for cell in cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    shown = [output.data for output in outputs if "data" in output]
    assert any("application/vnd.plotly.v1+json" in data for data in shown)
    tables = [data["text/html"] for data in shown if "<table" in data.get("text/html", "")]
    assert "Band power and synchrony" in tables[-1]
    assert float(re.search(r"over patients: ([\d.]+)%", outputs[-1].text)[1]) > 75


@pytest.mark.slow
def test_a_long_call_draws_a_bar_in_its_cell_and_then_removes_it(client_for):
    sources = SLOW_CALL, "table = core.feature_table(data, 'baseline')"
    client = client_for(nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, sources)]))
    drawn, process = [], client.process_message

    def recording(message, cell, index):
        drawn.append((index, message["content"].get("data", {}).get("text/plain", "")))
        return process(message, cell, index)

    client.process_message = recording
    long, short = client.execute().cells
    assert {index for index, text in drawn if "Computing features" in text} == {0}
    assert [output.data for output in long.outputs] == [{"text/plain": ""}]
    assert short.outputs == []
