"""The outputs of a study: tables, figures, LaTeX, the report, the study file and the script."""

import asyncio
import csv
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import sklearn.metrics
from PIL import Image

import core
from core import InputError
from core.base.errors import Notice
from core.evaluation.result import Result
from core.experiments.study.file import Study
from core.experiments.walk import rebuilt
from core.export.for_print import figure_files, missing_exporter
from core.export.report import html_report
from core.export.write_up import write_up_files
from core.papers.presets import TITLES
from core.reporting.methods_text import methods_text
from core.reporting.patient_table import patient_rows
from core.reporting.sections import sections_of
from tests.experiments.typesetting import overfull, typeset
from tests.helpers import (
    FS,
    ROOT,
    eeg_like,
    not_on_windows,
    quick_detector,
    run_cli,
    two_classes,
    write_folder,
    write_patients,
)

ODD = r"50% a_b & #1 {x} ~^\ $ <b>é ß µ α 发作"


@pytest.fixture
def exporter():
    if missing := missing_exporter():
        pytest.skip(missing)


def text_of_pdf(path):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext on the PATH")
    return subprocess.run(["pdftotext", path, "-"], capture_output=True, encoding="utf-8").stdout


@pytest.fixture(scope="module")
def files(study):
    return write_up_files(study, with_figures=False)


def rows_of(files, table):
    return list(csv.DictReader(files[f"tables/{table}.csv"].removeprefix("\ufeff").splitlines()))


def test_figures_have_a_columns_width_readable_type_and_their_title_apart(
    exporter, sites, methods, tmp_path
):
    written = core.save_figures(core.ablate(sites["east"], methods[0], folds=2), tmp_path)
    assert {path.name for path in written} == {"ablation.txt"} | {
        f"ablation-{n}col.{form}" for n in (1, 2) for form in ("pdf", "svg", "png")
    }
    caption = (tmp_path / "ablation.txt").read_text("utf-8")
    assert all(name in caption for name in ("mine", "east", *sites["east"].classes))
    for n, mm in ((1, 89), (2, 183)):
        stem = tmp_path / f"ablation-{n}col"
        with Image.open(f"{stem}.png") as picture:
            assert 25.4 * picture.width / picture.info["dpi"][0] == pytest.approx(mm, abs=0.3)
        box = re.search(rb"MediaBox \[0 0 ([\d.]+)", stem.with_suffix(".pdf").read_bytes())
        assert 25.4 * float(box[1]) / 72 == pytest.approx(mm, abs=0.5)
        texts = ElementTree.parse(f"{stem}.svg").findall(".//{*}text")
        sizes = [float(re.search(r"font-size: ([\d.]+)px", t.get("style"))[1]) for t in texts]
        assert 0.75 * min(sizes) >= 7
        words = ["".join(text.itertext()) for text in texts]
        assert "east" in words
        assert not any(caption.partition(".")[0] in word for word in words)
        # The title of the x axis is the lowest text, and was lost when the page had margins.
        axis_title = ElementTree.parse(f"{stem}.svg").find(".//{*}text[@class='xtitle']")
        assert list(axis_title.itertext())[-1] in text_of_pdf(f"{stem}.pdf")


@not_on_windows
def test_a_browser_that_cannot_start_costs_only_the_figures(exporter, tmp_path, monkeypatch):
    monkeypatch.setenv("BROWSER_PATH", shutil.which("false"))
    arguments = "--data", "simulated@O:S", "--method", "baseline", "--folds", 2
    done = run_cli("benchmark", *arguments, "--write-up", tmp_path)
    assert done.returncode == 0
    assert "Chromium" in done.stderr
    assert not (tmp_path / "figures").exists()
    assert (tmp_path / "tables/benchmark.tex").exists()


def test_a_browser_that_fails_at_any_moment_of_its_start_is_closed(exporter, study, monkeypatch):
    import kaleido

    closed = []

    async def fail(_):
        raise asyncio.InvalidStateError

    async def close(browser):
        closed.append(browser)

    monkeypatch.setattr(kaleido.Kaleido, "open", fail)
    monkeypatch.setattr(kaleido.Kaleido, "close", close)
    with pytest.raises(core.InputError, match="closed as it started"):
        figure_files(sections_of(study)[:1])
    assert len(closed) == 1


def test_chance_does_not_squeeze_the_other_rows():
    dataset = two_classes(200, 256, gain=3)
    for results in (core.compare(dataset, []), core.benchmark([dataset], ["baseline", "chance"])):
        low, high = next(iter(core.draw(results).values())).layout.xaxis.range
        assert 85 < low < 98 < 100 <= high


def test_every_kind_of_result_is_drawn_with_a_caption_that_names_its_data(study, sites, methods):
    east = sites["east"]
    assert set(core.draw(study)) >= {
        *("benchmark", "benchmark-roc", "benchmark-confusion"),
        *("task-contrasts", "transfer-mine", "ablation"),
    }
    swept = core.sweep(east, methods[1], {"classifier.k": [1, 3]})
    for results in (study.benchmark, core.compare(east, []), study.results[0], swept):
        assert all("east" in f.layout.meta["caption"] for f in core.draw(results).values())
    with pytest.raises(InputError, match="Dataset"):
        core.draw(east)


def test_the_main_table_has_each_score_with_even_decimals_and_the_best_in_bold(study, files):
    lines = files["tables/benchmark.tex"].splitlines()
    body = [line for line in lines[lines.index(r"\midrule") :] if " & " in line]
    assert [line.split(" & ")[0] for line in body if r"\textbf" in line] == ["mine", "mine"]
    assert "in bold" in files["tables/benchmark.tex"]
    # The terminal and the pages show these captions, and no bold cells.
    assert not any("bold" in table.caption for s in sections_of(study) for table in s.tables)
    expected = []
    for site in ("east", "west"):
        for name in study.benchmark.ranks:
            cell = study.benchmark.cells[site, name]
            (tn, fp), (fn, tp) = cell.result.scored.confusion()
            proportions = cell.score, *cell.interval, tp / (tp + fn), tn / (tn + fp)
            auc = cell.result.metrics["auc"]
            expected.append([*(f"{100 * value:.1f}" for value in proportions), f"{auc:.3f}"])
    assert [re.findall(r"\d[\d.]*", line) for line in body] == expected


def test_all_ablations_share_one_table(study, files):
    assert [name for name in files if re.match(r"tables/ablation.*tex", name)] == [
        "tables/ablation.tex"
    ]
    differences = [row["Difference"] for row in rows_of(files, "ablation") if row["Difference"]]
    tests = [test for ablation in study.ablations for test in ablation.verdicts.values()]
    assert len(study.ablations) == 4
    assert differences == [f"{100 * test.difference:z.1f}" for test in tests]


def test_a_study_too_small_for_rank_tests_has_no_diagram_and_a_larger_one_has(study, methods):
    def names(results):
        sections = sections_of(results)
        return {item.name for s in sections for item in (*s.tables, *s.figures)}

    by_size = {"critical-difference", "rank-tests"}
    assert "ranks" in names(study)
    assert not by_size & names(study)
    # Six wins give p = 2 / 2⁶ = 0.031, which passes one test and not three.
    data = {f"site {seed}": two_classes(12, 128, seed=seed) for seed in range(6)}
    assert by_size <= names(core.benchmark(data, methods, folds=2))
    assert not by_size & names(core.benchmark(data, [*methods, "chance"], folds=2))


def test_roc_curves_and_confusion_matrices_are_those_of_each_task(study):
    figures = core.draw(study)
    results = [study.benchmark.cells[site, "mine"].result for site in ("east", "west")]
    curves = [trace for trace in figures["benchmark-roc"].data if trace.name == "mine"]
    for result, curve, cells in zip(
        results, curves, figures["benchmark-confusion"].data, strict=True
    ):
        scored = result.scored
        area = sklearn.metrics.roc_auc_score(scored.y, scored.scores[:, 1])
        assert sklearn.metrics.auc(curve.x, curve.y) / 100**2 == pytest.approx(area)
        counts = sklearn.metrics.confusion_matrix(scored.y, scored.scores.argmax(axis=1))
        assert np.array(cells.text)[:2, :2].astype(int).tolist() == counts.tolist()


def test_continuous_eeg_gets_event_scores_a_table_by_patient_and_its_credit(tmp_path, sites):
    ward = core.load(write_patients(tmp_path, 3), credit="Recorded at 100% effort & cost")
    detector = quick_detector(ward).update(name="mine")
    benchmark = core.benchmark({"ward": ward, "east": sites["east"]}, [detector], folds=3)
    result, files = benchmark.results[0], write_up_files(Study.of(benchmark), False)
    on_ward, on_clips = rows_of(files, "benchmark")
    sensitivity = result.events.events["sensitivity"].value
    assert float(on_ward["Event sensitivity (%)"]) == pytest.approx(100 * sensitivity, abs=0.05)
    assert on_clips["Event sensitivity (%)"] == ""

    patients = rows_of(files, "benchmark-patients")
    assert [row["Patient"] for row in patients] == ["Patient 1", "Patient 2", "Patient 3"]
    assert sum(int(row["Windows"]) for row in patients) == len(ward)
    assert sum(int(row["Seizures"]) for row in patients) == result.events.total.annotated
    named = rows_of(write_up_files(Study.of(benchmark), False, True), "benchmark-patients")
    assert [row["Patient"] for row in named] == sorted(ward.subjects)

    assert [(row["Subjects"], row["Source"]) for row in rows_of(files, "datasets")] == [
        ("3", ward.credit),
        ("", ""),
    ]
    assert r"100\% effort \& cost" in files["tables/datasets.tex"]


def test_each_patients_scores_are_of_their_recordings_alone(methods):
    dataset = two_classes(24, gain=1.1, subjects=["a", "b", "c"] * 8)
    result = core.evaluate(dataset, methods[1], folds=3)
    scored = result.by_recording
    for index, row in enumerate(patient_rows(result)):
        theirs = scored.recording % 3 == index
        y, predicted = scored.y[theirs], scored.scores[theirs].argmax(axis=1)
        specificity, sensitivity = sklearn.metrics.recall_score(y, predicted, average=None)
        expected = [8, 100 * np.mean(y == predicted), 100 * sensitivity, 100 * specificity]
        assert list(row.values())[1:] == pytest.approx(expected, abs=0.05)
    assert index == 2


def test_people_read_titles_and_programs_read_names(cli, tmp_path):
    command = "study", "--data", "simulated@O:S", "--method", "ewt-svm", "--folds", 2
    printed = cli(*command, "--by", "family", "--study", tmp_path / "study.json")
    study = core.load_study(tmp_path / "study.json")
    files = write_up_files(study, False)
    del files["references.bib"]
    figures = [figure.to_json() for figure in core.draw(study).values()]
    for text in (printed, " ".join(files.values()), " ".join(figures)):
        assert TITLES["ewt-svm"] in text
        assert "ewt-svm" not in text
    assert study.benchmark.names == ["ewt-svm"]


def test_a_limitation_of_several_tasks_is_listed_once(study):
    stuck = Notice("The fit was stopped.", kind="not-converged", level="warning")
    with_warning = rebuilt(
        study.benchmark,
        lambda leaf: replace(leaf, data_warnings=(stuck,)) if isinstance(leaf, Result) else leaf,
    )
    document = write_up_files(Study.of(with_warning), False)["results.tex"]
    assert [line for line in document.splitlines() if stuck in line] == [
        rf"\item{{}} east and west: {stuck}"
    ]


def test_the_latex_compiles_and_fits_the_page_whatever_things_are_called(methods, tmp_path):
    letters = "".join(map(chr, range(0xA1, 0x180)))
    spaced = " ".join(letters[start : start + 8] for start in range(0, len(letters), 8))
    odd = core.from_arrays(eeg_like((20, 300)), [ODD[:12], spaced] * 10, FS)
    data = {ODD[12:]: odd} | {f"[site {n}]": two_classes(12, 128, seed=n) for n in range(7)}
    named = [methods[0].update(name=ODD[:12]), methods[1].update(name="*[x]"), "chance"]
    results = core.benchmark(data, named, folds=2)
    core.write_up([results, core.ablate(odd, named[0], folds=2)], tmp_path, figures=False)
    # LaTeX shows a table that is too wide as empty boxes. A paragraph of odd letters may overflow.
    assert not re.search(r"Overfull \\hbox.*\n *(\[\])+ *\n", typeset(tmp_path))


@pytest.mark.slow
def test_a_whole_write_up_compiles_with_its_figures(exporter, study, sites, methods, tmp_path):
    core.write_up([core.compare(sites["east"], methods, mine="mine"), study], tmp_path)
    output = typeset(tmp_path)
    assert "figures/benchmark-roc" in output.replace("\n", "")
    assert overfull(output) == []


def test_no_figure_outgrows_a_page():
    data = {f"site {seed}": two_classes(12, 128, seed=seed) for seed in range(5)}
    many = [core.Method(name=f"k {k}", classifier=core.part("knn", k=k)) for k in range(1, 15)]
    drawn = core.draw(core.benchmark(data, many, mine="k 1", folds=2), 89).values()
    assert max(25.4 * figure.layout.height / 96 for figure in drawn) < 200


def test_the_study_file_and_the_report_hold_every_part(study, tmp_path):
    study.save(tmp_path / "study.json")
    opened = core.load_study(tmp_path / "study.json")
    assert opened.to_dict() == study.to_dict()
    assert methods_text(opened) == methods_text(study)
    report = html_report(opened)
    for heading in ("Benchmark", "Ranks", "Planned contrasts", "Transfer: mine", "Ablation"):
        assert f"<h2>{heading}</h2>" in report


def test_names_stay_text_in_the_report_and_the_spreadsheets(sites, methods, tmp_path):
    data = {"=1+1": sites["east"], "<i>west": sites["west"]}
    results = core.run_study(data, [methods[0].update(name="</script><i>"), "chance"], folds=2)
    core.write_up(results, tmp_path, figures=False)
    assert "<i>" not in html_report(results).split("<body")[1].replace("<i>et", "")
    assert "\n'=1+1," in (tmp_path / "tables/benchmark.csv").read_text("utf-8")


@pytest.mark.slow
def test_the_exported_script_gives_the_same_study(cli, methods, tmp_path):
    ward = write_folder(tmp_path / "it's ward", 6, gain=1.2)
    methods[0].save(mine := tmp_path / "mine.json")
    data = "--data", f"{ward}@seizure:normal@fs=100", "--data", "simulated@O:S", "--data", "gone"
    outputs = "--script", tmp_path / "again.py", "--study", tmp_path / "first.json"
    choices = "--mine", mine, "--method", "baseline", "--folds", 2, "--seed", 3, "--mode", "add"
    cli("study", *data, *choices, *outputs)
    without_figures = "import sys, runpy; sys.modules['kaleido'] = None; runpy.run_path('again.py')"
    environment = os.environ | {"PYTHONPATH": str(ROOT), "SEIZURELAB_CACHE": str(tmp_path / "new")}
    subprocess.run(
        [sys.executable, "-c", without_figures], cwd=tmp_path, env=environment, check=True
    )
    first, again = (
        [
            [row for row in table.numbers or table.rows if "gone" not in row.values()]
            for section in sections_of(core.load_study(tmp_path / name))
            for table in section.tables
        ]
        for name in ("first.json", "seizurelab-results/study.json")
    )
    assert len(first) == 6
    assert again == first


def test_a_write_up_among_the_recordings_is_refused_before_any_work(cli, tmp_path):
    data = "--data", f"{write_folder(tmp_path)}@fs=128"
    assert "among the recordings" in cli("benchmark", *data, "--write-up", tmp_path / "x", code=2)


def test_a_browser_that_never_answers_is_given_up(exporter, monkeypatch):
    async def silent(_):
        await asyncio.Event().wait()

    monkeypatch.setattr("kaleido.Kaleido.__aenter__", silent)
    monkeypatch.setattr("core.export.for_print._START_SECONDS", 0.01)
    with pytest.raises(core.InputError, match="Chromium"):
        figure_files([])
