"""Naive Bayes and quadratic discriminant analysis, against densities from SciPy."""

import numpy as np
import pytest
import scipy
from sklearn.covariance import oas

import core
from core.learning.classifiers import Training, fit
from core.prediction.model import Model
from tests.helpers import two_classes

WEIGHTS = np.array([1.0, 3, 0.5, 2, 1])


def correlated(labels, n, n_features):
    rng = np.random.default_rng(0)
    y = np.resize(labels, n)
    mixing = np.eye(n_features) + rng.normal(0.2, 0.3, (5, n_features, n_features))
    x = np.einsum("ij,ijk->ik", rng.normal(size=(n, n_features)), mixing[y]) + 0.2 * y[:, None]
    return Training(x, y, 5, np.arange(n), class_weights=WEIGHTS)


def posteriors(training, new, covariance_of):
    log_joint = np.full((len(new), 5), -np.inf)
    for label in training.classes:
        rows = training.x[training.y == label]
        density = scipy.stats.multivariate_normal(rows.mean(axis=0), covariance_of(rows))
        log_joint[:, label] = density.logpdf(new) + np.log(WEIGHTS[label] * len(rows))
    return scipy.special.softmax(log_joint, axis=1)


def shrunk(rows, shrinkage):
    if shrinkage == "auto":
        shrinkage = oas(scipy.stats.zscore(rows))[1]
    covariance = np.cov(rows.T)
    return (1 - shrinkage) * covariance + shrinkage * np.diag(np.diag(covariance))


@pytest.mark.parametrize("labels", [(0, 1, 1), (0, 1, 2, 3, 4), (1, 3)])
@pytest.mark.parametrize(
    ("shrinkage", "n_features"), [(0.0, 4), (0.3, 4), ("auto", 4), (0.3, 70), ("auto", 70)]
)
def test_qda_is_bayes_rule_on_shrunk_gaussians(labels, shrinkage, n_features):
    training = correlated(labels, 90, n_features)
    new = np.random.default_rng(1).normal(size=(30, n_features))
    expected = posteriors(training, new, lambda rows: shrunk(rows, shrinkage))
    scores = fit(core.part("qda", shrinkage=shrinkage), training).scores(new)
    np.testing.assert_allclose(scores, expected, rtol=1e-3, atol=1e-200)


@pytest.mark.parametrize("labels", [(0, 1, 1), (0, 1, 2, 3, 4), (1, 3)])
def test_naive_bayes_is_bayes_rule_on_independent_gaussians(labels):
    training, new = correlated(labels, 90, 4), np.random.default_rng(1).normal(size=(30, 4))
    expected = posteriors(training, new, lambda rows: np.diag(rows.var(axis=0)))
    scores = fit(core.part("naive-bayes"), training).scores(new)
    np.testing.assert_allclose(scores, expected, atol=1e-6)


@pytest.mark.parametrize(
    "classifier", [core.part("naive-bayes"), core.part("qda"), core.part("qda", shrinkage=0)]
)
@pytest.mark.parametrize("sizes", [(30, 30), (30, 2), (30, 1)])
def test_constant_and_collinear_features_and_tiny_classes_are_learnt(classifier, sizes):
    y = np.repeat([0, 1], sizes)
    x = np.random.default_rng(0).normal(size=(len(y), 3)) + 6 * y[:, None]
    x = np.column_stack([x, 2 * x[:, 0], np.full(len(y), 0.1), y * x[:, 1]])
    scores = fit(classifier, Training(x, y, 2, np.arange(len(y)))).scores(x)
    np.testing.assert_allclose(scores.sum(axis=1), 1)
    assert (scores.argmax(axis=1) == y).all()


@pytest.mark.parametrize("name", ["naive-bayes", "qda"])
def test_a_saved_model_predicts_as_before(name):
    method = core.Method(features=["moments"], classifier=name, class_weights=True)
    model, new = core.train(two_classes(16, gain=1.2), method, folds=2), two_classes(6, seed=1)
    before, after = (
        core.predict(m, new).probabilities for m in (model, Model.from_json(model.to_json()))
    )
    np.testing.assert_array_equal(before, after)
