"""Is one method really better than another? Paired tests on shared folds."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from ..arrays import Array
from ..errors import InputError
from ..learning.statistics import holm
from ..text import plural
from .predictions import Predictions
from .result import Result

LEVEL = 0.05
# Repeats show how far verdicts depend on the training part.
LEAST_REPEATS = 3
_FLIPS = 9999


@dataclass(frozen=True)
class Verdict:
    """`difference` is first minus second, in the leading metric."""

    first: str
    second: str
    difference: float
    interval: tuple[float, float]
    p: float
    p_holm: float
    n: int

    @property
    def winner(self) -> str | None:
        if self.p_holm >= LEVEL:
            return None
        return self.first if self.difference > 0 else self.second

    @property
    def sentence(self) -> str:
        recordings = plural(self.n, "recording")
        if self.winner is None:
            return f"{self.first} and {self.second} cannot be told apart on {recordings}."
        loser = self.second if self.difference > 0 else self.first
        gap = f"{100 * abs(self.difference):.1f} points"
        return f"{self.winner} is better than {loser}, by {gap} on {recordings}."


def all_verdicts(results: Sequence[Result]) -> list[Verdict]:
    """Every pair, with Holm's correction over all of them."""
    verdicts = [paired_test(a, b) for a, b in itertools.combinations(results, 2)]
    corrected = holm(np.array([verdict.p for verdict in verdicts]))
    return [replace(v, p_holm=float(p)) for v, p in zip(verdicts, corrected, strict=True)]


def paired_test(first: Result, second: Result) -> Verdict:
    """A t-test of whole groups over repeated cross-validation, allowing for shared training."""
    shared, weights, gains = _gains(first, second)
    difference, n = float(weights @ gains), len(shared) // shared.n_repeats
    repeat, group = (
        np.unique(ids, return_inverse=True)[1] for ids in (shared.repeat, shared.group)
    )
    deviations = np.zeros((repeat.max() + 1, group.max() + 1))
    np.add.at(deviations, (repeat, group), weights * (gains - difference) * shared.n_repeats)
    freedom = max(group.max(), 1)
    # One more recording's worth keeps methods that always differ alike from claiming certainty.
    error = float(np.sqrt(_variance(deviations, len(np.unique(shared.fold))) + 1 / n**2))
    p = float(2 * scipy.special.stdtr(freedom, -abs(difference) / error))
    reach = float(scipy.special.stdtrit(freedom, 1 - LEVEL / 2)) * error
    interval = max(difference - reach, -1), min(difference + reach, 1)
    return Verdict(first.name, second.name, difference, interval, p, p, n)


def _variance(deviations: Array, n_folds: int) -> float:
    """Of a cross-validated mean, from each group's part in it in each repeat.

    Groups train each other's models, so their errors covary, which at most doubles the variance.
    The covariance is also bounded by how far a group's score moves with the training part. A new
    repeat drops 1 in `n_folds` - 1 of that part, and dropping moves it half as much as replacing.
    """
    n_repeats, n_groups = deviations.shape
    independent = (deviations.mean(axis=0) ** 2).sum() * n_groups / max(n_groups - 1, 1)
    if n_folds == 1:
        return independent
    if n_repeats == 1 or n_groups <= n_folds:
        return 2 * independent
    wavering = deviations.var(axis=0, ddof=1).sum()
    return independent + min(independent, 2 * (n_folds - 1) * wavering)


def permutation_p(first: Result, second: Result) -> float:
    """How often swapping the two methods' verdicts on whole groups gives as large a gap.

    It takes the fitted models as given, so it is more eager than `paired_test`.
    """
    shared, weights, gains = _gains(first, second)
    by_group = np.bincount(shared.group, weights * gains)
    by_group = by_group[by_group != 0]
    rng = np.random.default_rng(first.protocol.seed)
    flipped = np.array([rng.choice([-1, 1], len(by_group)) @ by_group for _ in range(_FLIPS)])
    return float(1 + (np.abs(flipped) >= abs(by_group.sum()) - 1e-12).sum()) / (_FLIPS + 1)


def _gains(first: Result, second: Result) -> tuple[Predictions, Array, Array]:
    """What both scored; each entry's weight in the leading metric; and the first's gain on it."""
    settings = [r.protocol.update(repeats=1, name="") for r in (first, second)]
    if first.info.digest != second.info.digest or settings[0] != settings[1]:
        raise InputError(
            f"{first.name} and {second.name} were tested on different data or folds. "
            "Evaluate both on one dataset under one protocol."
        )
    a, b, n = first.by_recording, second.by_recording, len(first.info.recordings)
    _, in_a, in_b = np.intersect1d(
        a.repeat * n + a.recording, b.repeat * n + b.recording, return_indices=True
    )
    a, b = a[in_a], b[in_b]
    weights = 1 / np.bincount(a.y)[a.y] if first.lead == "balanced_accuracy" else np.ones(len(a))
    return a, weights / weights.sum(), a.correct.astype(float) - b.correct
