"""The confusion matrix and the precision-recall curve."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import average_precision_score, precision_recall_curve

from core.data.info import DatasetInfo
from core.evaluation.predictions import Predictions
from core.figures import results as figures
from tests.helpers import two_classes

INFO = replace(
    DatasetInfo.of(two_classes(4)),
    classes=("Z", "F", "S"),
    class_titles=("Z (healthy)", "F (interictal)", "S (seizure)"),
    hues=(2, 1, 0),
)


def predictions(y, scores, folds):
    indices = np.arange(len(y))
    return Predictions(indices, y, scores, indices, 0 * indices, indices % folds)


def test_the_confusion_matrix_names_its_classes_and_gives_rates_by_row_and_column():
    figure = figures.confusion(np.array([[8, 2, 0], [1, 3, 0], [3, 3, 0]]), INFO)
    assert [list(row) for row in figure.data[0].text] == [
        ["8", "2", "0", "", "80.0%", "20.0%"],
        ["1", "3", "0", "", "75.0%", "25.0%"],
        ["3", "3", "0", "", "0.0%", "100.0%"],
        ["", "", "", "", "", ""],
        ["66.7%", "37.5%", "–", "", "", ""],
        ["33.3%", "62.5%", "–", "", "", ""],
    ]
    assert figure.layout.yaxis.ticktext == (*INFO.class_titles, "PPV", "FDR")
    assert figure.layout.xaxis.ticktext == (*INFO.classes, "TPR", "FNR")


@pytest.mark.parametrize("folds", [1, 4])
@pytest.mark.parametrize("positive", [0, -1])
def test_average_precision_is_scikit_learns_in_each_fold_whatever_its_scale(folds, positive):
    rng = np.random.default_rng(0)
    y = rng.choice(3, 120, p=[0.5, 0.3, 0.2])
    scores = (np.eye(3)[y] + rng.normal(size=(120, 3))).round(1)
    is_positive = y == positive % 3
    expected = np.mean(
        [
            average_precision_score(is_positive[fold::folds], scores[fold::folds, positive])
            for fold in range(folds)
        ]
    )
    scored = predictions(y, scores * 10.0 ** (np.arange(120) % folds)[:, None], folds)
    assert scored.average_precision(positive)[0] == pytest.approx(expected)
    curve, chance = figures.precision_recall(scored, INFO, positive).data
    precision, recall, _ = precision_recall_curve(is_positive, scored.scores[:, positive])
    np.testing.assert_allclose(curve.x[1:], 100 * recall[-2::-1])
    np.testing.assert_allclose(curve.y[1:], 100 * precision[-2::-1])
    assert curve.name.endswith(f"AP {expected:.3f}")
    assert chance.y == pytest.approx([100 * is_positive.mean()] * 2)


def test_the_chance_average_precision_is_the_mean_over_every_ranking():
    y = np.array([1, 1, 0, 0, 0])
    rankings = itertools.permutations(range(5))
    expected = np.mean([average_precision_score(y, ranking) for ranking in rankings])
    assert predictions(y, np.eye(2)[y], 1).average_precision()[1] == pytest.approx(expected)
