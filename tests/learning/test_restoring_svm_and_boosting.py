"""SVMs and boosted trees are restored from their saved arrays, and not refitted."""

from dataclasses import replace

import numpy as np
import pytest

import core
from core.base.errors import InputError
from core.base.parts import lookup
from core.learning import classifiers
from core.prediction.model import Model
from tests.helpers import calibrated_scores

PARTS = [
    core.part("svm", kernel="gaussian", scale="medium"),
    core.part("svm", kernel="cubic", scale=4, box=0.1),
    core.part("boosted-trees", learners=10, splits=3),
]


def fitted(part, classes, n_classes):
    rng = np.random.default_rng(0)
    y = rng.choice(classes, 150)
    x, new = rng.normal(y[:, None], 1.5, (2, 150, 4))
    training = classifiers.Training(x, y, n_classes, np.arange(150))
    return classifiers.fit(part, training), new


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize(("classes", "n_classes"), [([0, 1], 2), ([0, 2], 3), ([0, 1, 3], 4)])
def test_the_restored_classifier_scores_as_the_fitted_one(part, classes, n_classes):
    classifier, new = fitted(part, classes, n_classes)
    restored = lookup("classifier", part.name).restore(classifier.weights())
    np.testing.assert_allclose(restored.scores(new), classifier.scores(new), atol=1e-12)


def test_saved_support_vectors_give_the_decision_worked_by_hand():
    saved = {
        "is_trained": [1, 1], "kernel": [2], "scale 0-1": [2.0], "rows 0-1": [[4.0], [-2.0]],
        "duals 0-1": [1.0, -3.0], "bias 0-1": [0.5],
    }  # fmt: skip
    svm = lookup("classifier", "svm").restore({k: np.array(v) for k, v in saved.items()})
    # (1 + 4 / 4)² − 3 (1 − 2 / 4)² + 0.5
    assert svm.scores(np.array([[1.0]])).tolist() == [[-3.75, 3.75]]


@pytest.mark.parametrize("part", PARTS[1:])
def test_a_missing_array_is_refused(part):
    arrays = fitted(part, [0, 1], 2)[0].weights()
    for name in arrays.keys() - {"cuts"}:
        with pytest.raises(InputError, match="saved weights are invalid"):
            lookup("classifier", part.name).restore({k: v for k, v in arrays.items() if k != name})


@pytest.mark.parametrize("part", PARTS[::2])
def test_a_model_opens_without_a_refit_and_a_file_without_weights_still_opens(part, monkeypatch):
    rng = np.random.default_rng(0)
    x = rng.normal(size=(40, 256)) * rng.lognormal(np.arange(40) % 2, 0.5)[:, None]
    dataset = core.from_arrays(x, ["normal", "seizure"] * 20, 128)
    model = core.train(dataset, core.Method(features=["amplitude"], classifier=part), folds=2)
    refitted = Model.from_json(replace(model, weights={}).to_json())
    expected, text = calibrated_scores(refitted, dataset.recordings), model.to_json()
    monkeypatch.delattr(classifiers, "fit")
    actual = calibrated_scores(Model.from_json(text), dataset.recordings)
    np.testing.assert_allclose(actual, expected, atol=1e-9)


def test_an_svm_solved_on_its_expanded_terms_is_refitted():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(1010, 32)) * rng.lognormal(np.arange(1010) % 2, 0.5)[:, None]
    dataset = core.from_arrays(x, ["normal", "seizure"] * 505, 128)
    method = core.Method(features=["amplitude"], classifier=core.part("svm", kernel="quadratic"))
    model = core.train(dataset, method, folds=2, group="source")
    assert not model.weights
    assert Model.from_json(model.to_json()).warnings == model.warnings
