import csv
import io
import json
import os
import pickle
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import core
from core.base import table_text
from core.base.text import fixed, p_value, points
from core.data.info import DatasetInfo
from core.data.samples import InMemory
from core.evaluation.outside import fold_rows, read_predictions
from core.evaluation.protocol import FINAL_TEST
from core.experiments.comparing import with_audits
from core.export.latex import latex_table
from core.export.report import html_report
from core.export.script import Installation, Loading, as_python
from core.features.table import FeatureTable, build_table
from core.figures import features, signals
from core.papers import PAPERS
from core.reporting import tables
from core.reporting.of_comparison import score_tables
from core.reporting.section import CaptionedTable
from tests.helpers import FS, ROOT, eeg_like, two_classes, write_folder

LABELS = ["=1+1", "<b onclick=x>bold</b>"]


@pytest.fixture(scope="module")
def oddly_named():
    return core.from_arrays(eeg_like((20, 300)), LABELS * 10, FS, subjects=np.arange(20) // 4)


def test_the_report_is_whole_and_keeps_names_as_text(oddly_named):
    comparison = core.compare(oddly_named, [core.Method(name="</script><i>mine", classifier="lda")])
    html = html_report(with_audits(comparison, oddly_named, core.Protocol()))
    for heading in (
        "Summary",
        "Test data",
        "Methods",
        "Leaderboard",
        "Significance tests",
        "Leakage audit: Amplitude baseline",
        "Caveats",
        "Citations",
    ):
        assert f"<h2>{heading}</h2>" in html
    assert oddly_named.digest in html
    assert "<i>mine" not in html
    assert "<b onclick" not in html


def test_spreadsheets_get_no_formulas(oddly_named):
    method = core.preset("baseline")
    text = build_table(oddly_named, method).to_csv(oddly_named, method)
    assert next(csv.DictReader(io.StringIO(text)))["label"] == "'=1+1"
    assert table_text.to_csv([{"@a": "-x", "b": -1.5, "c": np.nan}]) == "'@a,b,c\n'-x,-1.5,\n"


def test_latex_and_markdown_by_hand():
    rows = [{"Method": "a_b|c", "Score (%)": 9.5}, {"Method": "[x]", "Score (%)": None}]
    lines = latex_table(CaptionedTable("scores", rows, "")).splitlines()
    assert lines[lines.index(r"\toprule") : lines.index(r"\bottomrule")] == [
        r"\toprule",
        r"Method & Score (\%) \\",
        r"\midrule",
        r"a\_b\textbar{}c & 9.5 \\",
        r"{}[x] & -- \\",
    ]
    assert table_text.to_markdown(rows).splitlines()[1:3] == [
        "| --- | ---: |",
        r"| a\_b\|c | 9.5 |",
    ]


def test_results_by_subject_and_hard_recordings(oddly_named):
    result = core.evaluate(oddly_named, "baseline")
    by_subject = [row["baseline (%)"].value for row in tables.by_subject([result])]
    assert by_subject == pytest.approx(100 * result.by_recording.correct.reshape(5, 4).mean(axis=1))
    assert (
        set(tables.hard_recordings([result]))
        == set(tables.misclassified(result))
        == set(np.flatnonzero(~result.by_recording.correct))
    )


def test_figures_keep_their_decimals_in_every_form():
    rows = [
        {"AUC": fixed(auc, 3), "Mixed": mixed, "Plain": plain, "p": p_value(p)}
        for auc, mixed, plain, p in ((1, points(0.793), 2.0, 1), (0.998, fixed(0.5, 3), 0.25, 2e-5))
    ]
    first, second = ["1.000", "79.3", "2.00", "1.000"], ["0.998", "0.500", "0.25", "2.0e-05"]
    assert table_text.to_markdown(rows).splitlines()[2:] == [
        f"| {' | '.join(r)} |" for r in (first, second)
    ]
    unpickled = CaptionedTable("scores", pickle.loads(pickle.dumps(rows)), "")
    assert " & ".join(first) in latex_table(unpickled)
    assert table_text.to_csv(rows).splitlines()[1].startswith("1.000,79.3,")
    assert json.dumps(rows[0]["AUC"]) == "1.0"


def with_perfect_import(comparison, dataset, protocol):
    rows = [
        {"recording": row["recording"], "repeat": row["repeat"], "predicted": row["label"]}
        for row in fold_rows(dataset, protocol.update(repeats=3))
    ]
    return comparison.with_imported(
        [read_predictions(dataset, protocol, "net.csv", table_text.to_csv(rows).encode())]
    )


def test_the_report_and_the_latex_name_the_task_and_the_shared_protocol():
    dataset, protocol = core.load("simulated-pairs", "FxNy"), core.Protocol(folds=2)
    comparison = core.compare(dataset, [core.preset("cumulant").update(name="mine")], protocol)
    comparison = with_perfect_import(comparison, dataset, protocol)
    assert comparison.ranked[0].name == "net"
    html = html_report(comparison)
    for text in (html, latex_table(score_tables(comparison.findings)[0])):
        assert "Task: FxNy, N (" in text
        assert comparison.results[0].how_split in text
    assert "net: It is scored over 3 repeats" in html
    assert PAPERS["cumulant"].citation[:30] in html


@pytest.mark.slow
@pytest.mark.parametrize("at_home", [True, False])
def test_the_exported_script_gives_the_same_numbers(tmp_path, at_home):
    folder, task = write_folder(tmp_path / "eeg", gain=1.2), "seizure:normal"
    (plugin := tmp_path / "my parts.py").write_text(
        "import core\ncore.add_feature(lambda x: abs(x).max(), 'exported-peak')"
    )
    core.load_plugin(plugin)
    methods = [core.preset("hussain"), core.Method(name="it's mine", features=["exported-peak"])]
    whole, protocol = core.load(folder, task, fs=100), core.Protocol(seed=3, folds=4)
    dataset = core.load(folder, task, locked=True, fs=100)
    computed = core.compare(dataset, methods, protocol)
    final = core.evaluate(whole, methods[1], FINAL_TEST.update(seed=3))
    comparison = replace(with_perfect_import(computed, dataset, protocol), final=(final,))

    home = Installation(sys.executable, sys.prefix, str(ROOT), str(tmp_path)) if at_home else None
    data = Loading(str(folder), {"task": task, "locked": True, "fs": 100})
    script = tmp_path / "script.py"
    script.write_text(as_python(comparison, data, None, [str(plugin)], home), "utf-8")
    # At home it is run from a folder of downloads, by a Python that may have no NumPy.
    python, cwd = (sys._base_executable, tmp_path) if at_home else (sys.executable, ROOT)
    environment = os.environ | {"PYTHONPATH": "", "SEIZURELAB_CACHE": str(tmp_path / "fresh")}
    printed = subprocess.check_output([python, script], cwd=cwd, env=environment, text=True)
    *lines, note = printed.splitlines()
    computed = core.with_titles(computed)
    assert [line for line in lines if not line.startswith("Note")] == [
        computed.summary,
        *(f"{result.name}: {result.summary}" for result in computed.ranked),
        *(verdict.sentence for verdict in computed.verdicts),
        f"On the final test set, it's mine: {final.summary}",
    ]
    assert "(net)" in note


def test_a_significance_test_quotes_the_scores_that_stand_beside_it():
    comparison = core.compare(two_classes(60, gain=1.35), [], folds=5)
    (high, low), (verdict,) = [points(r.score) for r in comparison.ranked], comparison.verdicts
    assert points(verdict.difference) != round(high - low, 1)
    assert re.findall(r"([\d.]+)%", verdict.sentence) == [str(high), str(low)]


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
