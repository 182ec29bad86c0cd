"""Divide a dataset as a protocol says. The splits depend on no method."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..data.dataset import Dataset
from ..data.groups import GROUP_WORDS, Grouping, grouping
from ..errors import InputError
from ..learning.splits import assign_folds, holdout_mask, level_classes
from ..text import listing
from .protocol import Protocol

LOCKED_SHARE = 0.2
# No seed setting moves the locked set, or trying seeds would unlock it.
_LOCK_SEED = 2001


@dataclass(frozen=True, eq=False)
class Split:
    repeat: int
    fold: int
    train: Array
    test: Array


def checked_grouping(dataset: Dataset, how: str) -> Grouping:
    """The grouping, if every class can be both trained on and tested under it."""
    if len(dataset.classes) < 2:
        raise InputError(
            f"{dataset.name} has one class ({dataset.classes[0]}), so there is nothing to tell "
            "apart. Choose data with two or more, or label the recordings."
        )
    groups = grouping(dataset, how)
    lonely = [c for i, c in enumerate(dataset.classes) if len(set(groups.ids[dataset.y == i])) < 2]
    if lonely:
        finer = {"subject": "linked", "linked": "source", "source": "none"}.get(groups.kind)
        raise InputError(
            f"In {dataset.name}, class {listing(lonely)} has fewer than two independent groups "
            f"(grouped by {GROUP_WORDS[groups.kind]}), so it cannot be both learnt and tested.",
            "Add recordings"
            + (f", or accept a weaker test with {{group:{finer}}}." if finer else "."),
            lonely,
        )
    return groups


def make_splits(y: Array, groups: Array, protocol: Protocol) -> list[Split]:
    splits = []
    for repeat in range(protocol.repeats):
        rng = np.random.default_rng([protocol.seed, repeat])
        if protocol.splitter == "kfold":
            parts = assign_folds(y, groups, [1] * min(protocol.folds, len(np.unique(groups))), rng)
            tests = [parts == part for part in np.unique(parts)]
        elif protocol.splitter == "locked":
            tests = [_locked(y, groups)]
        else:
            share = protocol.test_share
            tests = [holdout_mask(y, groups, share, rng) if share else np.zeros(len(y), bool)]
        for fold, test in enumerate(tests):
            train = np.flatnonzero(~test)
            if protocol.group != "none" and protocol.splitter == "kfold":
                train = level_classes(train, y, rng)
            scored = np.arange(len(y)) if protocol.score_training_rows else np.flatnonzero(test)
            if not len(scored):
                raise InputError(
                    "There are too few groups to set a test part aside. Add recordings."
                )
            splits.append(Split(repeat, fold, train, scored))
    return splits


def without_locked(dataset: Dataset) -> Dataset:
    """The recordings that stay open to exploration once the final test set is locked.

    No choice of grouping moves that set either: it is cut by the default one.
    """
    groups = checked_grouping(dataset, "auto")
    return dataset.subset(np.flatnonzero(~_locked(dataset.y, groups.ids)))


def _locked(y: Array, groups: Array) -> Array:
    return holdout_mask(y, groups, LOCKED_SHARE, np.random.default_rng(_LOCK_SEED))
