"""The input and output types that every classifier shares."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...base.arrays import Array, mean_by
from ...base.errors import InputError, Notice
from ...base.parts import lookup
from ...data.checks import is_rare
from ...method import Part

ONLY_GUESSES = "only-guesses"
_MAX_CACHED_VALUES = 10_000_000
_MAX_KEPT_VALUES = 200_000


@dataclass(frozen=True, eq=False)
class Training:
    """Prepared training rows.

    Classifiers fitted to the same `Training` share its cache, `_memo`.
    """

    # Rows × features. For a classifier that takes signals, rows × channels × time, of which a
    # slice is read only when it is given to `np.asarray`.
    x: Any
    y: Array
    n_classes: int
    groups: Array
    seed: int = 0
    # One weight for each class, which balances the classes or applies `prior_correction`.
    class_weights: Array | None = None
    # Each row's recording, where recordings give several rows.
    recordings: Array | None = None
    # The class weights that correct only for the split's shift in class proportions.
    prior_correction: Array | None = None
    # After undersampling, these rows' indices in the original training rows.
    places: Array | None = None
    # For a classifier that takes signals, their sampling rate and their channels' names.
    fs: float | None = None
    channels: tuple[str, ...] = ()
    _memo: dict[object, Array] = field(default_factory=dict)

    @property
    def weights(self) -> Array:
        return np.ones(len(self.y)) if self.class_weights is None else self.class_weights[self.y]

    @property
    def signs(self) -> Array:
        """Rows × classes: 1 for a row's own class, and −1 for the others."""
        return 2 * np.eye(self.n_classes)[self.y] - 1

    @functools.cached_property
    def classes(self) -> Array:
        """The classes that occur in these rows."""
        return np.unique(self.y)

    @property
    def undersampled(self) -> "Training":
        """The rows with common classes undersampled to apply `prior_correction`, if that is needed.

        It is needed when groups differ in their majority class. Holding out a group then always
        shifts the training set towards the other classes, and weights cannot stop a flexible
        learner from scoring far below chance. A rare class keeps all its rows, and its weight.
        """
        return self._undersampled_or_none or self

    @functools.cached_property
    def _undersampled_or_none(self) -> "Training | None":
        # Caching `self` would make a cycle, and the memo would wait for the garbage collector.
        if self.prior_correction is None or self.class_weights is None:
            return None
        group_proportions = mean_by(self.groups, np.eye(self.n_classes)[self.y])[1]
        if (group_proportions >= group_proportions.max(axis=1, keepdims=True)).all(axis=0).any():
            return None
        class_sizes = np.bincount(self.y, self.prior_correction[self.y], self.n_classes)
        kept = np.where(
            is_rare(class_sizes),
            1,
            self.prior_correction / self.prior_correction[class_sizes > 0].max(),
        )
        rng, chosen = np.random.default_rng(self.seed), []
        for label in self.classes:
            members = np.flatnonzero(self.y == label)
            chosen.append(
                rng.choice(members, max(round(float(kept[label]) * len(members)), 1), replace=False)
            )
        rows, weights = np.sort(np.concatenate(chosen)), self.class_weights / kept
        return Training(
            self.x[rows],
            self.y[rows],
            self.n_classes,
            self.groups[rows],
            self.seed,
            weights / weights[self.y[rows]].mean(),
            None if self.recordings is None else self.recordings[rows],
            places=rows,
            fs=self.fs,
            channels=self.channels,
        )

    def remember(self, key: object, compute: Callable[[], Array]) -> Array:
        if key in self._memo:
            return self._memo[key]
        value = compute()
        if sum(array.size for array in self._memo.values()) + value.size <= _MAX_CACHED_VALUES:
            self._memo[key] = value
        return value

    def forget(self) -> None:
        """Drop the large arrays from the cache."""
        for key in [key for key, array in self._memo.items() if array.size > _MAX_KEPT_VALUES]:
            del self._memo[key]


@dataclass(frozen=True, eq=False)
class FittedClassifier:
    """`scores` maps rows to rows × classes.

    The predicted class is the first with the highest score.
    """

    scores: Callable[[Array], Array]
    is_probability: bool
    warnings: tuple[str, ...] = ()
    converged: bool = True
    # Details of the training for display, such as a network's loss by epoch.
    details: Any = None
    # The arrays from which its part's `restore` rebuilds it, if a refit is slow or not
    # reproducible. A function defers making them until the fit is saved.
    weights: dict[str, Array] | Callable[[], dict[str, Array]] | None = None
    # The typical magnitude of scores that are not probabilities, if it is the same in every fit.
    scale: float | None = None


def fit(classifier: Part, training: Training) -> FittedClassifier:
    spec = lookup("classifier", classifier.name)
    if classifier.name == "chance":
        return guess(training)
    # Inner folds and learning curves continue with a guess. `check_learnt` stops it being reported.
    if not training.x.shape[1]:
        words = "No feature varies in the training data, so the classifier can only guess."
        return guess(training, (only_guesses(words, "Choose other features."),))
    if len(training.classes) < 2:
        words = "A training set has only one class, so the classifier can only guess."
        return guess(training, (only_guesses(words, "Add more recordings."),))
    try:
        return spec.function(training.undersampled, **spec.complete(classifier.params))
    except InputError:
        raise
    except (ValueError, IndexError, np.linalg.LinAlgError) as error:
        raise InputError(
            f"{spec.label} cannot be fitted to {len(training.y)} training rows ({error}). "
            "Choose another classifier, or add recordings."
        ) from error


def only_guesses(cause: str, remedy: str) -> Notice:
    return Notice(cause, remedy, kind=ONLY_GUESSES, level="warning")


def guess(training: Training, notes: tuple[str, ...] = ()) -> FittedClassifier:
    """Always predict the most common class.

    Classes of nearly equal size tie, so that small differences between folds do not change the
    guess.
    """
    sizes = np.bincount(training.y, training.weights, training.n_classes)
    common = sizes >= 0.8 * sizes.max()
    sizes[common] = sizes[common].mean()
    return FittedClassifier(lambda x: np.tile(sizes / sizes.sum(), (len(x), 1)), True, notes)
