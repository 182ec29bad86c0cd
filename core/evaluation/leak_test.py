"""Score a method on arbitrary labels, where anything above chance is a leak or luck."""

from dataclasses import replace

import numpy as np

from ..data.dataset import Dataset
from ..data.groups import grouping
from ..method import Method
from ..runtime import progress
from .evaluate import evaluate
from .protocol import Protocol


def relabelled(dataset: Dataset, how: str, seed: int) -> Dataset:
    """The dataset with whole groups' labels shuffled.

    One-class groups swap labels with each other; a group of several classes swaps its own.
    """
    rng, groups = np.random.default_rng(seed), grouping(dataset, how).ids
    members = [np.flatnonzero(groups == group) for group in np.unique(groups)]
    y = dataset.y.copy()
    pure = [rows for rows in members if len(set(y[rows])) == 1]
    for rows, label in zip(pure, rng.permutation([y[rows[0]] for rows in pure]), strict=True):
        y[rows] = label
    for rows in members:
        present, position = np.unique(y[rows], return_inverse=True)
        y[rows] = rng.permutation(present)[position]
    recordings = (
        replace(r, label=dataset.classes[i]) for r, i in zip(dataset.recordings, y, strict=True)
    )
    return replace(dataset, recordings=tuple(recordings))


def shuffled_scores(
    dataset: Dataset, method: Method, protocol: Protocol, rounds: int
) -> list[float]:
    """Balanced accuracy after each of `rounds` shuffles of whole groups' labels."""
    return [
        evaluate(relabelled(dataset, protocol.group, seed), method, protocol).metrics[
            "balanced_accuracy"
        ]
        for seed in progress.track(range(rounds), "Scoring shuffled labels")
    ]
