import csv
import io
import os
import subprocess
import sys

import numpy as np
import pytest

import core
from core import exports, tables
from core.comparison import with_audits
from core.data.info import DatasetInfo
from core.data.samples import InMemory
from core.features.table import FeatureTable, build_table
from core.figures import features, signals
from core.report import html_report
from core.study.script import as_python
from core.study.setup import Setup
from tests.helpers import FS, ROOT, eeg_like, write_folder

LABELS = ["=1+1", "<b onclick=x>bold</b>"]


@pytest.fixture(scope="module")
def oddly_named():
    return core.from_arrays(eeg_like((20, 300)), LABELS * 10, FS, subjects=np.arange(20) // 4)


def test_the_report_is_whole_and_keeps_names_as_text(oddly_named):
    found = core.compare(oddly_named, [core.Method(name="</script><i>mine", classifier="lda")])
    html = html_report(with_audits(found, oddly_named, core.Protocol()))
    for heading in (
        "Summary",
        "Data",
        "Methods",
        "Leaderboard",
        "Verdicts",
        "Audit",
        "Figures",
        "Caveats",
        "Citations",
    ):
        assert f"<h2>{heading}</h2>" in html
    assert oddly_named.digest in html
    assert "<i>mine" not in html
    assert "<b onclick" not in html


def test_spreadsheets_get_no_formulas(oddly_named):
    text = build_table(oddly_named, core.preset("baseline")).to_csv(oddly_named)
    assert next(csv.DictReader(io.StringIO(text)))["label"] == "'=1+1"
    assert exports.to_csv([{"@a": "-x", "b": -1.5, "c": np.nan}]) == "'@a,b,c\n'-x,-1.5,\n"


def test_latex_and_markdown_by_hand():
    rows = [{"Method": "a_b|c", "Score (%)": 9.5}, {"Method": "[x]", "Score (%)": None}]
    assert exports.to_latex(rows).splitlines() == [
        r"\begin{tabular}{lr}",
        r"\toprule",
        r"Method & Score (\%) \\",
        r"\midrule",
        r"a\_b\textbar{}c & 9.5 \\",
        r"{}[x] &  \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]
    assert exports.to_markdown(rows).splitlines()[1:3] == ["| --- | ---: |", r"| a\_b\|c | 9.5 |"]


def test_results_by_subject_and_hard_recordings(oddly_named):
    result = core.evaluate(oddly_named, "baseline")
    by_subject = [row["baseline (%)"] for row in tables.by_subject([result])]
    assert by_subject == pytest.approx(100 * result.by_recording.correct.reshape(5, 4).mean(axis=1))
    assert (
        set(tables.hard_recordings([result]))
        == set(tables.misclassified(result))
        == set(np.flatnonzero(~result.by_recording.correct))
    )


def test_the_exported_script_gives_the_same_numbers(tmp_path):
    folder = write_folder(tmp_path / "eeg", gain=1.2)
    methods = [
        core.preset("hussain"),
        core.preset("hussain").with_values({"classifier.box": 0.01}).update(name="it's mine"),
    ]
    setup = Setup(
        data="own", task="seizure:normal", protocol=core.Protocol(seed=3, folds=4), locked=True
    )
    (tmp_path / "script.py").write_text(as_python(setup, methods, str(folder), {"fs": 100}))
    environment = os.environ | {
        "PYTHONPATH": str(ROOT),
        "SEIZURELAB_CACHE": str(tmp_path / "fresh"),
    }
    printed = subprocess.check_output(
        [sys.executable, "script.py"], cwd=tmp_path, env=environment, text=True
    )
    found = core.compare(
        core.load(folder, setup.task, locked=True, fs=100), methods, setup.protocol
    )
    expected = [
        *(f"{r.name}: {r.summary}" for r in found.ranked),
        *(v.sentence for v in found.verdicts),
    ]
    assert printed.splitlines() == expected


def test_thinning_a_long_trace_loses_no_peak():
    x = eeg_like((1, 1_000_003))
    x[0, [17, 654_321, -1]] = 9000, -8000, 7000
    time, (values,) = signals.thinned(InMemory(x), FS)
    assert len(values) <= 4002
    assert {9000, -8000, 7000} <= set(values)
    assert time[values.argmin()] == pytest.approx(654_321 / FS, abs=5)


def test_a_large_scatter_is_summarised_but_keeps_its_outlier(oddly_named):
    values, y = np.random.default_rng(0).normal(size=(30_000, 2)), np.arange(30_000) % 2
    values[123] = 9, 9
    figure = features.scatter(
        FeatureTable(values, ("a", "b"), ("", ""), y), y, DatasetInfo.of(oddly_named), ("a", "b")
    )
    assert sum(len(trace.x) for trace in figure.data) < 5000
    assert max(figure.data[1].x) == 9
