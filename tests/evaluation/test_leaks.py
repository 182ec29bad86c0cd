"""Whole groups get arbitrary labels, so any score above chance is a leak or luck."""

from dataclasses import replace

import numpy as np
import pytest

import core
from core import Method, Protocol, part
from core.data.samples import InMemory
from core.evaluation.evaluate import Evaluator
from core.evaluation.fitting import Trainer
from core.evaluation.leak_test import relabelled
from core.presets import BUILT_IN
from tests.helpers import FS, eeg_like

N_GROUPS = 60
# Three binomial standard deviations, counting each group as one trial.
MARGIN = 3 * 0.5 / N_GROUPS**0.5
EAGER = Method(
    segments=part("seconds", length=2),
    features=["sriraam", "ordinal", "waveform"],
    selection=part("rank-sum", keep="top", top=10),
    outliers="tukey",
    reduction="pca",
    classifier=part("knn", k=1),
)


@pytest.fixture(scope="module")
def arbitrary():
    """Each source gives three near-copies, which only the check for links ties together."""
    gains = np.random.default_rng(0).lognormal(size=(N_GROUPS, 1))
    x = np.repeat(gains * eeg_like((N_GROUPS, 1100)), 3, axis=0)
    x += 0.01 * x.std(axis=1, keepdims=True) * np.random.default_rng(1).normal(size=x.shape)
    return relabelled(
        core.from_arrays(x.round(1), np.repeat(np.arange(N_GROUPS) % 2, 3), FS), "auto", 0
    )


def quick(method):
    return method.update(tuning=method.tuning.update(evaluations=6, folds=3))


@pytest.mark.parametrize("method", [*BUILT_IN, EAGER], ids=[*BUILT_IN, "eager"])
def test_held_out_stays_at_chance(arbitrary, method):
    result = core.evaluate(arbitrary, quick(core.preset(method)), folds=5)
    assert (result.n, result.n_groups) == (len(arbitrary), N_GROUPS)
    assert abs(result.accuracy - 0.5) < MARGIN


@pytest.mark.parametrize(
    "shortcut", [{"group": "none"}, {"group": "source"}, {"score_training_rows": True}]
)
def test_splitting_groups_or_scoring_training_rows_fails_the_same_test(arbitrary, shortcut):
    assert core.evaluate(arbitrary, EAGER, Protocol(**shortcut)).accuracy > 0.5 + MARGIN


def test_selecting_on_all_the_data_fails_the_same_test():
    dataset = core.from_arrays(
        np.random.default_rng(0).normal(size=(N_GROUPS, 2000)), np.arange(N_GROUPS) % 2, FS
    )
    method = Method(
        features=[core.add_feature(np.array)], selection=part("rank-sum", keep="top", top=20)
    )
    assert abs(core.evaluate(dataset, method).accuracy - 0.5) < MARGIN
    assert core.evaluate(dataset, method, select_on_all=True).accuracy > 0.5 + MARGIN


def test_only_the_shortcut_leaves_outliers_unscored(arbitrary):
    method = Method(features=["moments"], outliers=part("tukey", k=1))
    assert core.evaluate(arbitrary, method).n == len(arbitrary)
    assert core.evaluate(arbitrary, method, drop_test_outliers=True).n < len(arbitrary)


@pytest.mark.parametrize("method", [*BUILT_IN, EAGER], ids=[*BUILT_IN, "eager"])
def test_nothing_about_the_test_part_reaches_the_model(arbitrary, method):
    method, evaluator = quick(core.preset(method)), Evaluator(arbitrary, Protocol())
    problem, _ = evaluator.problem(method)
    split = evaluator.splits(problem)[0]
    spoilt = list(arbitrary.recordings)
    for index in split.test:
        other = arbitrary.classes[1 - arbitrary.y[index]]
        spoilt[index] = replace(
            spoilt[index], label=other, samples=InMemory(eeg_like((1, 1100), index, 1e4))
        )
    changed, _ = Evaluator(replace(arbitrary, recordings=tuple(spoilt)), Protocol()).problem(method)
    changed = replace(changed, groups=problem.groups)
    probe = problem.tables[method.table_key].values
    np.testing.assert_array_equal(
        *(Trainer(p, split.train).fit(method).scores(probe) for p in (problem, changed))
    )
