import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesClassifier

from core.base.errors import InputError
from core.learning import classifiers
from core.method import part


@pytest.mark.parametrize("class_weights", [None, np.array([0.4, 1.0, 2.5, 1.0])])
@pytest.mark.parametrize(
    ("criterion", "leaf", "n_features"), [("gini", 1, 11), ("gini", 3, 1), ("entropy", 5, 16)]
)
def test_extra_trees_are_those_of_scikit_learn(criterion, leaf, n_features, class_weights):
    rng = np.random.default_rng(leaf)
    # Class 1 is missing from the training rows.
    y = rng.choice([0, 2, 3], 200)
    x, new = rng.normal(y[:, None], 2, (2, 200, n_features))
    training = classifiers.Training(x, y, 4, np.arange(200), 7, class_weights)
    ours = classifiers.fit(
        part("extra-trees", learners=20, criterion=criterion, leaf=leaf), training
    )
    oracle = ExtraTreesClassifier(20, criterion=criterion, min_samples_leaf=leaf, random_state=7)
    oracle.fit(x, y, None if class_weights is None else class_weights[y])
    expected = np.insert(oracle.predict_proba(new), 1, 0, axis=1)
    np.testing.assert_array_equal(ours.scores(new), expected)


def test_a_feature_too_large_for_the_trees_is_refused():
    training = classifiers.Training(np.array([[1.0], [1e60]]), np.arange(2), 2, np.arange(2))
    with pytest.raises(InputError, match="too large"):
        classifiers.fit(part("extra-trees"), training)
