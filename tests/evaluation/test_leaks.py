"""Whole groups get arbitrary labels, so a score clearly above chance shows data leakage."""

from dataclasses import replace

import numpy as np
import pytest

import core
from core import Method, Protocol, part
from core.data.samples import InMemory
from core.evaluation.evaluate import Evaluator
from core.evaluation.fitting import Trainer
from core.features import blocks
from core.inspection.leak_test import leak_test
from core.papers import PAPERS, SURVEYED
from tests import helpers
from tests.helpers import FS, LEARNERS, eeg_like, preset_marks

N_GROUPS, ROUNDS = 30, 100
HELD_OUT = Protocol(folds=3)
# Their hundreds of fits take too long for every run.
SLOW = ("sriraam", "fdm-ann", "minirocket", "stacked", *SURVEYED)
SLOW += ("recommended", "recommended-continuous")
EAGER = Method(
    segments=part("seconds", length=2),
    features=["sriraam", "ordinal", "waveform"],
    selection=part("rank-sum", keep="top", top=10),
    outliers="tukey",
    reduction="pca",
    classifier=part("knn", k=1),
)
STACKED = EAGER.update(aggregation=part("stacking", folds=2), selection="none")
METHODS = {name: core.preset(name) for name in LEARNERS} | {"eager": EAGER, "stacked": STACKED}


@pytest.fixture(scope="module")
def arbitrary():
    """Each source gives two near-copies, which only the correlation check groups together."""
    gains = np.random.default_rng(0).lognormal(size=(N_GROUPS, 1))
    x = np.repeat(gains * eeg_like((N_GROUPS, 520)), 2, axis=0)
    x += 0.01 * x.std(axis=1, keepdims=True) * np.random.default_rng(1).normal(size=x.shape)
    return core.from_arrays(x.round(1), np.repeat(np.arange(N_GROUPS) % 2, 2), FS)


def quick(method):
    method = helpers.quick(method)
    return method.update(tuning=method.tuning.update(evaluations=4, folds=2))


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=preset_marks(name, SLOW)) for name in METHODS]
)
def test_held_out_stays_at_chance(arbitrary, monkeypatch, name):
    if name in SLOW:
        # Features are cached in batches of one label, so each shuffle would compute them anew.
        monkeypatch.setattr(blocks, "_BATCH_SAMPLES", 1)
    shuffled = leak_test(arbitrary, quick(METHODS[name]), HELD_OUT, ROUNDS)
    assert shuffled.n_groups == N_GROUPS
    assert abs(shuffled.mean - 0.5) < shuffled.margin < 0.035


@pytest.mark.parametrize(
    ("method", "leakage"),
    [
        ("hussain", {"score_training_rows": True}),
        ("hussain", {"tune_on_test": True, "search": PAPERS["hussain"].protocol.search}),
        ("fenced", {"drop_test_outliers": True}),
        ("eager", {"select_on_all": True}),
        ("reduced", {"reduce_on_all": True}),
        ("hussain", {"group": "none"}),
        ("hussain", {"group": "source"}),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else value,
)
def test_each_kind_of_leakage_alone_fails_the_same_test(arbitrary, method, leakage):
    fenced = Method(features=["moments"], outliers=part("tukey", k=0.5), classifier="lda")
    reduced = Method(
        features=["sriraam", "waveform"], reduction=part("lsda", alpha=0.1), classifier="lda"
    )
    method = (METHODS | {"fenced": fenced, "reduced": reduced})[method]
    assert not leak_test(arbitrary, method, HELD_OUT, ROUNDS).leaks
    assert leak_test(arbitrary, method, HELD_OUT.update(**leakage), ROUNDS).leaks


def test_only_the_leaky_protocol_leaves_outliers_unscored(arbitrary):
    method = Method(features=["moments"], outliers=part("tukey", k=1))
    assert core.evaluate(arbitrary, method).n == len(arbitrary)
    assert core.evaluate(arbitrary, method, drop_test_outliers=True).n < len(arbitrary)


@pytest.mark.parametrize("name", [pytest.param(n, marks=preset_marks(n)) for n in METHODS])
def test_nothing_about_the_test_part_reaches_the_model(arbitrary, name):
    method, evaluator = quick(METHODS[name]), Evaluator(arbitrary, Protocol())
    problem, _ = evaluator.problem(method)
    split = evaluator.splits(problem)[0]
    spoilt = list(arbitrary.recordings)
    for index in split.test:
        other = arbitrary.classes[1 - arbitrary.y[index]]
        spoilt[index] = replace(
            spoilt[index], label=other, samples=InMemory(eeg_like((1, 520), index, 1e4))
        )
    changed, _ = Evaluator(replace(arbitrary, recordings=tuple(spoilt)), Protocol()).problem(method)
    changed = replace(changed, groups=problem.groups)
    table, outcomes = problem.tables[method.table_key], []
    for fitted in (Trainer(p, split.train).fit(method) for p in (problem, changed)):
        outcomes.append(fitted.aggregator.combine(table.recording, fitted.scores(table.values)))
    # The signals computed together can move fuzzy entropy's last digit.
    np.testing.assert_allclose(*outcomes, rtol=0, atol=1e-12)
