"""The rank tests of the Statistics page count groups, and not their rows."""

import numpy as np
import scipy.stats

import core
from core.data.info import DatasetInfo
from core.features.table import build_table
from core.stats.separation import separation


def test_patients_who_differ_are_not_taken_for_classes_that_differ():
    rng, patients = np.random.default_rng(0), np.repeat(np.arange(12), 20)
    x = rng.normal(size=(240, 256)) * rng.lognormal(size=12)[patients, None]
    dataset = core.from_arrays(x, np.array(["a", "b"])[patients % 2], fs=128)
    method = core.Method(features=["moments", "amplitude"])
    table = build_table(dataset, method)
    tested = separation(table, dataset.y[table.recording], method, patients)
    medians = np.median(table.values.reshape(12, 20, -1), axis=1)
    expected = scipy.stats.mannwhitneyu(medians[::2], medians[1::2], method="asymptotic")
    np.testing.assert_allclose(tested.test.p, expected.pvalue)
    assert tested.n_different == 0 < separation(table, dataset.y, method).n_different


def test_by_row_gives_the_papers_z_and_its_sign_is_named():
    rng, y = np.random.default_rng(0), np.arange(40) % 2
    x = rng.normal(size=(40, 512)) * rng.lognormal(y)[:, None]
    dataset = core.from_arrays(x, np.array(["quiet", "seizure"])[y], fs=128)
    method = core.Method(segments=core.part("seconds", length=1))
    table = build_table(dataset, method)
    y = dataset.y[table.recording]
    tested = separation(table, y, method, by_row=True)
    expected = scipy.stats.mannwhitneyu(table.values[y == 1], table.values[y == 0])
    np.testing.assert_allclose(tested.test.p, expected.pvalue)
    assert (tested.test.statistic > separation(table, y, method).test.statistic).all()
    assert (tested.test.statistic > 0).all()
    assert "larger in seizure than in quiet" in tested.meaning(DatasetInfo.of(dataset))
