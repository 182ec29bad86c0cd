"""The score against the number of features, whose ranking never sees a test label."""

import numpy as np
import pytest
import scipy.stats
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import core
from core import Axis, Method, Protocol, Tuning, part
from core.data.info import DatasetInfo
from core.features.table import build_table
from core.inspection.feature_count import (
    TOP,
    by_count,
    counts_to_try,
    feature_counts,
    with_count,
    with_tuned_count,
)

NEAREST = Method(classifier=part("knn", k=1))
PROTOCOL = Protocol(folds=5)


@pytest.fixture(scope="module")
def noise(tmp_path_factory):
    """Features that have nothing to do with the labels, and their dataset."""
    x = np.random.default_rng(0).normal(size=(60, 1000)).round(6)
    path = tmp_path_factory.mktemp("noise") / "table.csv"
    lines = [",".join([*(f"feature {i} power" for i in range(1000)), "label"])]
    lines += [",".join([*map(str, row), "xy"[i % 2]]) for i, row in enumerate(x)]
    path.write_text("\n".join(lines))
    dataset = core.load(path)
    return build_table(dataset, NEAREST).values, dataset


def test_each_fold_ranks_the_features_on_its_training_part(noise):
    x, dataset = noise
    counts, y = feature_counts(dataset, NEAREST, [20, 1, 5], PROTOCOL), dataset.y
    assert list(counts.results) == [1, 5, 20]
    for number, result in counts.results.items():
        scored = result.by_recording
        for fold, report in enumerate(result.folds):
            test = scored.recording[scored.fold == fold]
            train = np.setdiff1d(np.arange(len(y)), test)
            classes = (x[train][y[train] == label] for label in (0, 1))
            p = scipy.stats.mannwhitneyu(*classes, method="asymptotic").pvalue
            top = np.sort(np.argsort(p.round(12), kind="stable")[:number])
            assert report.kept == tuple(dataset.columns[i] for i in top)
            model = make_pipeline(StandardScaler(), KNeighborsClassifier(1))
            expected = model.fit(x[train][:, top], y[train]).predict(x[test][:, top])
            assert (scored.predicted()[scored.fold == fold] == expected).all()
    leaky = feature_counts(dataset, NEAREST, [20], PROTOCOL.update(select_on_all=True))
    assert counts.results[20].interval[0] < 0.5 < leaky.results[20].interval[0]


def test_an_adopted_number_gives_its_point_and_is_not_held_out(noise):
    _, dataset = noise
    point = feature_counts(dataset, NEAREST, [5], PROTOCOL).results[5]
    adopted = core.evaluate(dataset, with_count(NEAREST, 5, point.info), protocol=PROTOCOL)
    assert adopted.score == point.score and point.is_held_out and adopted.chosen_here == [TOP]
    tuned = core.evaluate(dataset, with_tuned_count(adopted.method, 2), protocol=PROTOCOL)
    assert tuned.is_held_out and all(len(fold.kept) <= 2 for fold in tuned.folds)


def test_choosing_a_number_keeps_the_other_tuning(noise):
    method = core.preset("sriraam")
    tuned = with_tuned_count(method, 26)
    assert [axis.path for axis in tuned.tuning.axes] == ["classifier.box", "classifier.scale", TOP]
    assert with_count(tuned, 3, DatasetInfo.of(noise[1])).tuning == method.tuning
    by_p = method.update(tuning=Tuning(axes=[Axis(path="selection.p", values=[0.01, 0.1])]))
    assert not by_count(by_p).tuning.is_on


@pytest.mark.parametrize("selection", [part("t-test", keep="top", top=37), part("nca", top=37)])
def test_the_numbers_include_the_methods_own_and_keep_its_ranking(selection):
    method = Method(selection=selection)
    assert by_count(method) == method
    assert counts_to_try(method, 26) == list(range(1, 27))
    numbers = counts_to_try(method, 9000)
    assert {1, 37, 5000} <= set(numbers) and len(numbers) <= 21 and max(numbers) == 5000
