"""The networks inside a method: evaluated, swept, saved and applied."""

import json
from dataclasses import replace

import numpy as np
import pytest

import core
from core import InputError, Method, Protocol, part
from core.base import formats
from core.figures import epochs
from core.inspection.fitted_models import by_epoch
from core.inspection.leak_test import leak_test
from core.inspection.sweep import sweep
from core.learning.classifiers import cnn
from core.method import Axis
from core.prediction.model import Model
from tests.evaluation import test_leaks as leaks
from tests.helpers import calibrated_scores, two_classes, write_folder

pytestmark = pytest.mark.deep
each_network = pytest.mark.parametrize("network", cnn.TITLES)
arbitrary = leaks.arbitrary


def method(**params):
    return Method(
        segments=part("seconds", length=2),
        classifier=part("cnn", **{"epochs": 3, "batch": 16} | params),
        class_weights=True,
    )


def uncached():
    return replace(two_classes(), private=True)


def test_a_sweep_over_epochs_trains_once_a_fold_and_equals_separate_runs(epochs_run):
    axis, protocol = Axis(path="classifier.epochs", values=tuple(range(1, 11))), Protocol(folds=2)
    with core.workers(1):
        swept = sweep(uncached(), method(), [axis], protocol)
        assert epochs_run == 2 * [*range(1, 11)]
        alone = core.evaluate(uncached(), method(epochs=7), protocol)
    assert len(epochs_run) == 20 + 14
    np.testing.assert_array_equal(swept.results[6].by_row.scores, alone.by_row.scores)


def test_workers_give_the_same_scores(epochs_run):
    results = []
    for jobs in (1, 2):
        with core.workers(jobs):
            results.append(core.evaluate(uncached(), method(network="googlenet"), folds=2))
    assert len(epochs_run) == 6
    np.testing.assert_array_equal(*(result.by_row.scores for result in results))


@pytest.mark.slow
def test_held_out_stays_at_chance_where_ungrouped_folds_leak(arbitrary):
    eager = method(epochs=4, rate=0.003)
    with core.workers(1):
        shuffled = leak_test(arbitrary, eager, leaks.HELD_OUT, leaks.ROUNDS)
        assert abs(shuffled.mean - 0.5) < shuffled.margin < 0.035
        assert leak_test(arbitrary, eager, leaks.HELD_OUT.update(group="none"), 50).leaks


@each_network
def test_nothing_about_the_test_part_reaches_the_model(arbitrary, monkeypatch, network):
    monkeypatch.setitem(leaks.METHODS, network, method(network=network))
    monkeypatch.setattr(leaks, "quick", lambda given: given)
    leaks.test_nothing_about_the_test_part_reaches_the_model(arbitrary, network)


@each_network
def test_a_saved_network_scores_the_same_and_is_not_retrained(epochs_run, network):
    model = core.train(two_classes(channels=2), method(network=network), folds=2)
    new = two_classes(6, channels=2, seed=1).recordings
    before = model.fitted.scores(np.array([r.read()[:, :256] for r in new]))
    epochs_run.clear()
    loaded = Model.from_json(model.to_json())
    assert (len(loaded.table.values), loaded.warnings) == (2, model.warnings)
    after = loaded.fitted.scores(np.array([r.read()[:, :256] for r in new]))
    np.testing.assert_array_equal(after, before)
    np.testing.assert_array_equal(calibrated_scores(loaded, new), calibrated_scores(model, new))
    assert not epochs_run


def test_a_file_with_another_networks_weights_is_refused():
    saved = json.loads(core.train(two_classes(), method(epochs=1), folds=2).to_json())
    saved["weights"]["classifier"]["network"] = formats.pack(np.array([1]))
    content = {k: v for k, v in saved.items() if k not in ("format", "version", "checksum")}
    with pytest.raises(InputError, match=r"net\.json.*saved weights"):
        Model.from_json(formats.seal("model", content), "net.json")


def test_the_commands_train_and_predict(cli, tmp_path):
    folder, chosen, out = write_folder(tmp_path / "eeg"), tmp_path / "m.json", tmp_path / "net.json"
    chosen.write_text(method(epochs=15).to_json())
    cli("train", folder, "--fs", 128, "--method", chosen, "--folds", 2, "--out", out)
    output = cli("predict", out, folder, "--fs", 128, "--json")
    assert [row["label"] for row in output["predictions"]].count("seizure") == 12


def test_the_curves_by_epoch_come_from_one_run(epochs_run):
    dataset = two_classes(gain=4)
    run = by_epoch(dataset, method(epochs=12))
    assert epochs_run == [*range(1, 13)]
    tested = core.evaluate(dataset, method(epochs=5), splitter="holdout", test_share=0.2)
    rows, info = tested.by_row, tested.info
    assert run.n_tested == len(rows) == 16
    assert run.test_loss[4] == pytest.approx(-np.log(rows.scores[range(16), rows.y]).mean())
    assert run.test_accuracy[4] == pytest.approx(rows.correct.mean())
    assert list(epochs.loss(run, info).data[0].y) == list(run.training_loss)
    assert epochs.accuracy(run, info).data[0].y[-1] == 100
