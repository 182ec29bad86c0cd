import gc
import weakref

import numpy as np
import pytest
import scipy.optimize
from sklearn.neighbors import KNeighborsClassifier

from core.learning import classifiers
from core.learning.classifiers import Training, knn, network, scg
from core.learning.presets import CLASSIFIERS


def blobs(n_classes, n=150, seed=0):
    y = np.arange(n) % n_classes
    x = np.random.default_rng(seed).normal(size=(n, 6)) + 4 * np.tile(np.eye(3)[y], 2)
    return Training((x - 1.5) / 2, y, n_classes, np.arange(n))


@pytest.mark.parametrize("name", CLASSIFIERS)
@pytest.mark.parametrize("n_classes", [2, 3])
def test_every_preset_learns_separate_classes_and_repeats_itself(name, n_classes):
    test = blobs(n_classes, seed=1)
    scores = [classifiers.fit(CLASSIFIERS[name], blobs(n_classes)).scores(test.x) for _ in range(2)]
    assert (scores[0].argmax(axis=1) == test.y).mean() > 0.85
    np.testing.assert_array_equal(*scores)


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_training_rows_are_freed_without_waiting_for_the_garbage_collector(name):
    training = blobs(2, n=40)
    held = weakref.ref(training)
    # The first fit imports its libraries, whose caught errors keep the stack alive.
    classifiers.fit(CLASSIFIERS[name], blobs(2, n=40))
    gc.disable()
    try:
        classifiers.fit(CLASSIFIERS[name], training)
        del training
        assert held() is None
    finally:
        gc.enable()


@pytest.mark.parametrize(
    ("distance", "theirs"),
    [
        ("euclidean", {}),
        ("cityblock", {"p": 1}),
        ("cubic", {"p": 3}),
        ("chebyshev", {"metric": "chebyshev"}),
        ("cosine", {"metric": "cosine"}),
        ("correlation", {"metric": "correlation"}),
    ],
)
@pytest.mark.parametrize(
    ("weights", "power"), [("equal", 0), ("inverse", 1), ("squared-inverse", 2)]
)
def test_knn_agrees_with_scikit_learn(distance, theirs, weights, power):
    training, new = blobs(3), np.random.default_rng(2).normal(size=(40, 6))
    oracle = KNeighborsClassifier(7, weights=lambda d: d**-power, algorithm="brute", **theirs)
    expected = oracle.fit(training.x, training.y).predict_proba(new)
    np.testing.assert_allclose(
        knn.knn(training, 7, distance, weights).scores(new), expected, atol=1e-9
    )


def test_the_other_distances_by_hand():
    a, b = np.array([[0.0, 1, 2, 5]]), np.array([[0.0, 1, 7, 3]])
    distances = {
        name: knn.distances(a, b, name).item() for name in ("hamming", "jaccard", "spearman")
    }
    assert distances == pytest.approx({"hamming": 2 / 4, "jaccard": 2 / 3, "spearman": 0.2})


def test_knn_ties_go_to_the_lowest_row_and_distance_zero_takes_all():
    training = Training(np.array([[1.0], [-1], [3]]), np.array([1, 0, 0]), 2, np.arange(3))
    assert knn.knn(training, 1).scores(np.zeros((1, 1))).tolist() == [[0, 1]]
    assert knn.knn(training, 3, weights="inverse").scores(np.ones((1, 1))).tolist() == [[0, 1]]
    assert knn.knn(training, 100).warnings[0].kind == "only-guesses"


def test_the_networks_gradient_agrees_with_finite_differences():
    training, net = blobs(3, n=20), network.Network(6, 5, 3)
    w, targets = net.start(np.random.default_rng(0)), np.eye(3)[training.y] / 20
    expected = scipy.optimize.approx_fprime(w, net.loss, 1e-7, training.x, targets)
    np.testing.assert_allclose(
        net.loss_and_gradient(w, training.x, targets)[1], expected, atol=1e-6
    )


def test_scaled_conjugate_gradient_reaches_scipys_optimum_on_a_convex_problem():
    training = blobs(2)
    z = training.x * (2 * training.y - 1)[:, None]

    def objective(w):
        return np.logaddexp(0, -z @ w).sum() + w @ w, 2 * w - z.T @ (1 / (1 + np.exp(z @ w)))

    *_, (optimum, _) = scg.descend(objective, np.zeros(6))
    expected = scipy.optimize.minimize(objective, np.zeros(6), jac=True, tol=1e-10).x
    np.testing.assert_allclose(optimum, expected, atol=1e-5)


def test_the_network_keeps_its_best_weights_but_never_untrained_ones():
    rng = np.random.default_rng(0)
    noise = Training(rng.normal(size=(60, 30)), np.arange(60) % 2, 2, np.arange(60))
    plain = network.network(noise, 50, 1000, 6, 0.2, must_learn=False).details
    assert plain.best_epoch == np.argmin(plain.validation_loss)
    patient = network.network(noise, 50, 1000, 6, 0.2, must_learn=True).details
    assert patient.training_loss[patient.best_epoch] < 0.9 * np.log(2)
