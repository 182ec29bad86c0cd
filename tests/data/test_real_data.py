"""The public datasets and sample files, and what the papers' methods give on them."""

import csv
import shutil

import edfio
import numpy as np
import pytest
import wfdb

import core
from core.data.checks import dataset_warnings
from core.data.datasets.download import FILES
from core.data.groups import grouping
from core.features.table import build_table
from core.papers import QUICK_DATA, SURVEYED
from core.papers.reproduction import reproduce
from core.reporting.exhibits import declared, redone
from core.stats.separation import separation
from tests.helpers import preset_marks

pytestmark = pytest.mark.usefixtures("real_data")


def test_bonn_has_383_groups_of_correlated_recordings(cli):
    printed = cli("info", "bonn", "--json")
    assert (printed["n_recordings"], printed["n_groups"], printed["fs"]) == (500, 383, 173.61)
    dataset = core.load("bonn")
    assert "linked" in [notice.kind for notice in dataset_warnings(dataset, grouping(dataset))]


def test_hussain_separates_o_from_s(cli):
    printed = cli("run", "bonn", "--task", "O:S", "--method", "hussain", "--json")
    assert printed["accuracy"] >= 0.98
    assert printed["n"] == 200


def test_the_kernel_scale_sweep_follows_hussains_table_3():
    dataset, scales = core.load("bonn", "O:S"), {"classifier.scale": [1, 5, 10, 20, 30, 50]}
    scores = [
        core.sweep(dataset, "hussain", scales, group="none", seed=seed).scores for seed in range(5)
    ]
    np.testing.assert_allclose(100 * np.mean(scores, axis=0), [99.5, 99, 98, 95, 89, 77.5], atol=5)


@pytest.mark.parametrize("name", ["hussain", "ewt-svm"])
def test_a_bonn_paper_is_reproduced_within_two_points(name):
    row = reproduce(name, core.load("bonn"))
    assert row.published.accuracy == pytest.approx(row.claimed, abs=0.02)


@pytest.mark.parametrize(
    "name",
    ["ewt-svm", "cumulant", *(pytest.param(n, marks=preset_marks(n, SURVEYED)) for n in SURVEYED)],
)
def test_a_papers_tables_are_redone(name):
    dataset = core.load(QUICK_DATA[name])
    dataset = dataset.subset(range(44, 56)) if name in SURVEYED else dataset
    for index in range(len(declared(name))):
        exhibit = redone(name, index, dataset)
        assert exhibit.rows or exhibit.figures
        assert all(set(row.ours) == set(exhibit.columns) for row in exhibit.rows)


def test_hussains_rates_are_those_of_the_healthy_class():
    """With seizure as the positive class, our TPR would fall where the paper's TNR does."""
    rows = redone("hussain", 2, core.load("bonn")).rows
    for column in ("TPR (%)", "TNR (%)", "PPV (%)", "NPV (%)"):
        ours, printed = (
            [getattr(row, side)[column] for row in rows] for side in ("ours", "printed")
        )
        np.testing.assert_allclose(ours, printed, atol=10)
    assert min(row.printed["TNR (%)"] for row in rows) < 60


def test_heart_rate_and_seizures_are_one_dataset():
    dataset = core.load("szdb-bonn")
    assert (dataset.classes, np.bincount(dataset.y).tolist()) == (("SZ", "S"), [7, 100])
    intervals = core.load("szdb").recordings[0].read()[0]
    beats = np.arange(len(intervals))
    trend = np.polynomial.Polynomial.fit(beats, intervals, 4)(beats)
    np.testing.assert_allclose(dataset.recordings[0].read()[0], intervals - trend, atol=1e-6)


def test_rank_sum_signs_are_those_of_sriraams_table_2():
    dataset, method = core.load("bern50", "FxNx"), core.preset("sriraam")
    table = build_table(dataset, method)
    z = dict(
        zip(
            table.columns,
            separation(table, dataset.y[table.recording], method).test.statistic,
            strict=True,
        )
    )
    assert (
        max(z[name] for name in ("MDF", "MNF", "ZC", "Mob"))
        < 0
        < min(z[name] for name in ("Hlog", "RMS", "IQR"))
    )


def test_rr_intervals_agree_with_wfdb(real_data):
    marks = wfdb.read_annotations(next(real_data.rglob("sz01.ari")))
    beats = marks.sample[np.isin(marks.symbol, list("NLRBAaJSVrFejnE/fQ?"))]
    np.testing.assert_allclose(core.load("szdb").recordings[0].read()[0], np.diff(beats) * 5)


def test_our_hashes_are_the_published_ones(real_data):
    with (real_data / "downloads.tsv").open(encoding="utf-8") as table:
        published = {cell for row in csv.reader(table, delimiter="\t") for cell in row}
    assert {file.sha256 for name in ("bonn", "bern50", "bern") for file in FILES[name]} <= published


def test_bonn_reads_alike_zipped_unpacked_and_as_the_clinic_zips_it(
    real_data, real_samples, tmp_path
):
    for label in "NS":
        shutil.unpack_archive(real_data / "bonn" / f"{label}.zip", tmp_path / label)
    digests = {
        core.load(path, fs=173.61).digest for path in (tmp_path, real_samples / "bonn-clinic-zips")
    }
    assert digests == {core.load("bonn", "N:S").digest}


def test_the_uci_table_is_recognised(real_samples):
    dataset = core.load(real_samples / "uci")
    assert (dataset.fs, grouping(dataset, "source").n_groups) == (173.61, 500)
    assert dataset.counts == dict.fromkeys("ZONFS", 2300)


def test_every_sample_edf_agrees_with_edfio(real_samples):
    paths = sorted(real_samples.rglob("*.edf"))
    assert len(paths) >= 4
    for path in paths:
        recording, theirs = (
            core.load(path, whole=True).recordings[0],
            edfio.read_edf(path).signals[0],
        )
        assert recording.fs == theirs.sampling_frequency
        assert len(set(recording.channels)) == len(recording.channels)
        np.testing.assert_allclose(recording.read()[0], theirs.data, atol=1e-6)


def test_the_chb_mit_clips(real_samples):
    paths = sorted((real_samples / "chbmit").rglob("*.npy"))
    dataset = core.load(real_samples / "chbmit", fs=256)
    assert {r.samples.shape for r in dataset.recordings} == {(23, 2561)}
    assert (len(dataset), len(dataset.classes)) == (len(paths), 2)
