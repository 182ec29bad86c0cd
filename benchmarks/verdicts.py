"""How often the paired test names a winner, with every model refitted on fresh data."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy.stats

from core import Dataset, Method, Protocol, part
from core.arrays import Array
from core.comparison import for_verdicts
from core.data.dataset import Recording
from core.data.samples import InMemory
from core.evaluation.evaluate import Evaluator
from core.evaluation.verdicts import paired_test
from core.runtime.parallel import run_all

from .timing import Row

_TRIALS, _RECORDINGS = 1000, 200
_CLASSIFIERS = {"logistic": part("logistic"), "knn": part("knn", k=1), "tree": part("tree")}


def winners_share(
    accuracies: tuple[float, float], classifier: str, trials: int, group_size: int = 1
) -> float:
    """Two methods each see a feature of their own, whose best possible accuracy is given."""
    tasks = [(accuracies, classifier, group_size, trial) for trial in range(trials)]
    return float(np.mean(list(run_all(_has_a_winner, tasks, trials, "Simulating"))))


def _has_a_winner(task: tuple[tuple[float, float], str, int, int]) -> bool:
    accuracies, classifier, group_size, trial = task
    method, groups = (
        Method(classifier=_CLASSIFIERS[classifier]),
        np.arange(_RECORDINGS) // group_size,
    )
    rng, results = np.random.default_rng(trial), []
    for accuracy in accuracies:
        noise = (rng.normal(size=_RECORDINGS)[groups] + rng.normal(size=_RECORDINGS)) / 2**0.5
        feature = noise + 2 * scipy.stats.norm.ppf(accuracy) * (groups % 2)
        evaluator = Evaluator(_table(feature, groups), for_verdicts(Protocol(seed=trial)))
        results.append(evaluator.results([method])[0])
    # The two tables stand for two methods' features of one dataset.
    first, second = results[0], replace(results[1], info=results[0].info)
    return paired_test(first, second).winner is not None


def _table(feature: Array, groups: Array) -> Dataset:
    recordings = (
        Recording(str(i), "ab"[group % 2], str(group), InMemory(np.array([[value]])), 1.0, ("x",))
        for i, (value, group) in enumerate(zip(feature, groups, strict=True))
    )
    return Dataset("table", tuple(recordings), columns=("x",), private=True)


def rows() -> Iterator[Row]:
    for classifier, size in (("logistic", 1), ("knn", 1), ("tree", 1), ("knn", 5)):
        share = winners_share((0.75, 0.75), classifier, _TRIALS, size)
        yield Row(
            f"False winners, {classifier}, groups of {size}",
            f"{share:.1%}",
            "5% or less",
            share <= 0.05,
        )
    gaps = [("logistic", best, best) for best in ((0.95, 0.80), (0.85, 0.70), (0.75, 0.60))]
    # One neighbour falls short of the best possible accuracy.
    for classifier, best, reached in (*gaps, ("knn", (0.90, 0.78), (0.85, 0.70))):
        share = winners_share(best, classifier, _TRIALS)
        yield Row(
            "Gap found, {}, {:.0%} against {:.0%}".format(classifier, *reached),
            f"{share:.1%}",
            "80% or more",
            share >= 0.8,
        )
