"""A decision tree, and ensembles of trees."""

import math
from dataclasses import replace
from functools import partial

from ...base.parts import Param, declare
from .base import FittedClassifier, Training
from .estimators import from_estimator
from .forest import boosting_arrays, forest_arrays, restore_boosting, restore_forest
from .tree_growing import fit_extra_trees

_ROWS_TO_SPLIT = 10
CRITERION = Param(
    "criterion", "gini", "How a split's purity is measured.", choices=("gini", "entropy"),
    label="Split criterion",
)  # fmt: skip


def learners_param(default: int) -> Param:
    return Param(
        "learners", default, "The number of models in the ensemble.", 1, 1000, log=True,
        label="Number of learners",
    )  # fmt: skip


def _splits_param(default: int) -> Param:
    return Param(
        "splits", default, "The maximum number of splits in a tree.", 1, 1000, log=True,
        label="Maximum splits",
    )  # fmt: skip


_LEAF = Param(
    "leaf", 1, (
"The minimum number of rows in a leaf. Class weights need more than 1 to take effect."
),
    1, 1000, log=True, label="Minimum leaf size",
)  # fmt: skip
_RATE = Param(
    "rate", 0.1, "Scales each tree's contribution.", 0.001, 1.0, log=True, label="Learning rate"
)


@declare("classifier", "tree", "Decision tree", _splits_param(100), CRITERION, standardise=False)
def tree(training: Training, splits: int, criterion: str) -> FittedClassifier:
    """Classifies by a series of thresholds on single features."""
    return from_estimator(_tree(splits, criterion), training)


@declare(
    "classifier",
    "boosted-trees",
    "Boosted trees",
    learners_param(30),
    _splits_param(20),
    _RATE,
    CRITERION,
    standardise=False,
    restore=restore_boosting,
    cost=30,
)
def boosted(
    training: Training, learners: int, splits: int, rate: float, criterion: str
) -> FittedClassifier:
    """AdaBoost: each tree gives more weight to misclassified rows (Freund and Schapire 1997)."""
    from sklearn.ensemble import AdaBoostClassifier

    boosting = AdaBoostClassifier(
        _tree(splits, criterion), n_estimators=learners, learning_rate=rate
    )
    fitted = from_estimator(boosting, training)
    return replace(fitted, weights=partial(boosting_arrays, boosting, training.n_classes))


@declare(
    "classifier",
    "bagged-trees",
    "Bagged trees",
    learners_param(30),
    CRITERION,
    standardise=False,
    restore=restore_forest,
    cost=20,
)
def bagged(training: Training, learners: int, criterion: str) -> FittedClassifier:
    """A random forest of full trees on bootstrap samples, trying ⌈√P⌉ of P features per split."""
    return random_forest(training, learners, criterion, "root", leaf=1)


@declare(
    "classifier",
    "random-forest",
    "Random forest",
    learners_param(100),
    CRITERION,
    Param(
        "tried", "root", "The proportion of the P features tried at each split. Root tries ⌈√P⌉.",
        0.01, 1.0, choices=("root",), label="Features per split",
    ),
    _LEAF,
    standardise=False,
    restore=restore_forest, cost=40,
)  # fmt: skip
def random_forest(
    training: Training, learners: int, criterion: str, tried: float | str, leaf: int
) -> FittedClassifier:
    """Trees on bootstrap samples, trying a random subset of features per split (Breiman 2001)."""
    from sklearn.ensemble import RandomForestClassifier

    n_features = training.x.shape[1]
    count = math.ceil(math.sqrt(n_features) if isinstance(tried, str) else tried * n_features)
    forest = RandomForestClassifier(
        learners, criterion=criterion, max_features=count, min_samples_leaf=leaf
    )
    fitted = from_estimator(forest, training)
    trees = [estimator.tree_ for estimator in forest.estimators_]
    return replace(
        fitted, weights=partial(forest_arrays, trees, training.classes, training.n_classes)
    )


@declare(
    "classifier",
    "extra-trees",
    "Extra trees",
    learners_param(200),
    CRITERION,
    _LEAF,
    standardise=False,
    restore=restore_forest,
    cost=80,
)
def extra_trees(training: Training, learners: int, criterion: str, leaf: int) -> FittedClassifier:
    """Extremely randomised trees: deep trees whose split thresholds are drawn at random."""
    return fit_extra_trees(training, learners, criterion, leaf)


@declare(
    "classifier",
    "gradient-boosting",
    "Gradient boosting",
    learners_param(100),
    _splits_param(7),
    _RATE,
    standardise=False,
    cost=30,
)
def gradient_boosting(
    training: Training, learners: int, splits: int, rate: float
) -> FittedClassifier:
    """Small trees, each fitted to the gradient of the loss left by the earlier ones."""
    from sklearn.ensemble import HistGradientBoostingClassifier

    boosting = HistGradientBoostingClassifier(
        learning_rate=rate,
        max_iter=learners,
        max_leaf_nodes=splits + 1,
        min_samples_leaf=min(20, max(len(training.y) // 20, 1)),
        max_bins=63,
        # Its own early stopping would split rows with no regard for groups.
        early_stopping=False,
    )
    return from_estimator(boosting, training)


def _tree(splits: int, criterion: str) -> object:
    from sklearn.tree import DecisionTreeClassifier

    return DecisionTreeClassifier(
        criterion=criterion, max_leaf_nodes=splits + 1, min_samples_split=_ROWS_TO_SPLIT
    )
