import numpy as np
import pytest
import scipy.stats
from sklearn import metrics as oracle

import core
from core.evaluation.metrics import from_confusion
from core.evaluation.predictions import Predictions


def predictions(y, scores, groups=None, folds=None):
    y, n = np.asarray(y), len(y)
    zeros = np.zeros(n, int)
    groups = np.arange(n) if groups is None else groups
    return Predictions(
        np.arange(n),
        y,
        np.column_stack([-scores, scores]),
        groups,
        zeros,
        zeros if folds is None else folds,
    )


def test_metrics_of_the_counts_behind_sriraams_table_4():
    found = from_confusion(np.array([[450, 78], [51, 477]]))
    expected = {
        "accuracy": 927 / 1056,
        "sensitivity": 477 / 528,
        "specificity": 450 / 528,
        "ppv": 477 / 555,
        "npv": 450 / 501,
        "fpr": 78 / 528,
        "fnr": 51 / 528,
        "fdr": 78 / 555,
        "f1": 954 / 1083,
        "informedness": 399 / 528,
        "markedness": 477 / 555 + 450 / 501 - 1,
        "lr_positive": 477 / 78,
        "lr_negative": 51 / 450,
        "dor": 477 * 450 / (78 * 51),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_metrics_agree_with_scikit_learn():
    rng = np.random.default_rng(0)
    y = rng.random(200) < 0.3
    scores = (rng.normal(size=200) + y).round(1) - 0.45
    found = predictions(y.astype(int), scores).metrics()
    assert found["auc"] == pytest.approx(oracle.roc_auc_score(y, scores))
    assert found["mcc"] == pytest.approx(oracle.matthews_corrcoef(y, scores > 0))
    assert found["balanced_accuracy"] == pytest.approx(
        oracle.balanced_accuracy_score(y, scores > 0)
    )
    x, tpr = predictions(y.astype(int), scores).roc()
    assert np.trapezoid(tpr, x) == pytest.approx(found["auc"], abs=0.005)


def test_a_metric_of_no_cases_is_nan():
    assert np.isnan(from_confusion(np.array([[5, 0], [5, 0]]))["ppv"])


def test_folds_with_unlike_scales_do_not_spoil_the_auc():
    scored = predictions([0, 1, 0, 1], np.array([0.0, 1, 10, 11]), folds=np.array([0, 0, 1, 1]))
    assert scored.metrics()["auc"] == 1


def test_a_moved_threshold_changes_the_verdicts():
    scored = predictions([0, 0, 1, 1], np.array([-2.0, 1, 2, 3]))
    assert scored.confusion().tolist() == [[1, 1], [0, 2]]
    assert scored.confusion(1.5).tolist() == [[2, 0], [0, 2]]


@pytest.mark.parametrize("wrong", [0, 5, 30])
def test_intervals_are_near_the_exact_binomial_ones_even_on_a_perfect_score(wrong):
    y = np.arange(100) % 2
    scores = (2.0 * y - 1) * np.where(np.arange(100) < wrong, -1, 1)
    exact = scipy.stats.binomtest(100 - wrong, 100).proportion_ci()
    assert predictions(y, scores).intervals()["accuracy"] == pytest.approx(exact, abs=0.015)


def test_copies_within_a_group_do_not_narrow_the_interval():
    y, scores = np.arange(40) % 2, np.random.default_rng(0).normal(size=40)
    copies = predictions(np.repeat(y, 20), np.repeat(scores, 20), np.repeat(np.arange(40), 20))
    assert copies.intervals()["accuracy"] == pytest.approx(
        predictions(y, scores).intervals()["accuracy"], abs=0.01
    )


@pytest.mark.parametrize("task", ["N:F", "all"])
@pytest.mark.parametrize("classifier", ["svm", "logistic"])
def test_the_threshold_opens_where_it_flags_as_many_as_the_usual_rule(task, classifier):
    result = core.evaluate(
        core.load("simulated", task), core.Method(classifier=classifier), folds=3
    )
    low, usual, high = result.thresholds(-1)
    flagged = [result.scored.confusion(t)[:, -1].sum() for t in (low, usual, None, high)]
    assert flagged == [result.n, flagged[2], flagged[2], 0]
