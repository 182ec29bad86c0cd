import numpy as np
import pytest
import scipy.stats
from sklearn.decomposition import PCA

from core import Axis, Method, Tuning, part
from core.learning import outliers, selection, statistics
from core.learning.prepare import prepare
from core.learning.search import run_search

RNG = np.random.default_rng(0)
Y = np.arange(60) % 2
X = (RNG.normal(size=(60, 4)) + np.outer(Y, [2, 0, -1.5, 0])).round(1)


def test_rank_sum_agrees_with_scipy_on_tied_values():
    ours = statistics.rank_sum(X, Y == 1)
    theirs = scipy.stats.mannwhitneyu(X[Y == 1], X[Y == 0], method="asymptotic")
    np.testing.assert_allclose(ours.p, theirs.pvalue)
    np.testing.assert_allclose(ours.effect, 2 * theirs.statistic / 900 - 1)
    assert ours.statistic[0] > 0 > ours.statistic[2]


def test_kruskal_wallis_agrees_with_scipy():
    y = np.arange(60) % 3
    ours, theirs = (
        statistics.kruskal_wallis(X, y),
        scipy.stats.kruskal(*(X[y == k] for k in range(3))),
    )
    np.testing.assert_allclose([ours.statistic, ours.p], theirs)


def test_holm_by_hand():
    np.testing.assert_allclose(
        statistics.holm(np.array([0.04, 0.01, np.nan, 0.03])), [0.06, 0.03, np.nan, 0.06]
    )


def test_fences_by_hand_and_by_class():
    x = np.array([1.0, 2, 3, 4, 5, 6, 7, 30])
    assert outliers.fences(x, 1.5) == (2.5 - 6, 6.5 + 6)
    flagged = outliers.tukey(np.append(x, x + 100)[:, None], np.repeat([0, 1], 8), 1.5, 1)
    assert np.flatnonzero(flagged).tolist() == [7, 15]


@pytest.mark.parametrize("rule", ["rank-sum", "kruskal-wallis"])
def test_selection_keeps_what_differs_or_else_the_best_one(rule):
    assert prepare(X, Y, Method(selection=part(rule, p=0.001))).columns.tolist() == [0, 2]
    assert prepare(X, Y, Method(selection=part(rule, keep="top", top=1))).columns.tolist() == [0]
    strict = prepare(X, Y, Method(selection=part(rule, p=1e-12)))
    assert strict.columns.tolist() == [0]
    assert strict.warnings[0].kind == "empty-selection"


def test_undefined_values_take_the_training_median_and_dead_columns_go():
    x = np.array([[1, 5, np.nan], [np.nan, 5, np.nan], [2, 5, np.nan], [9, 5, np.nan]])
    prepared = prepare(x, Y[:4], Method(classifier="tree"))
    assert (prepared.n_imputed, prepared.n_dropped) == (1, 2)
    assert prepared.transform(np.full((1, 3), np.nan)).tolist() == [[2]]


def test_fences_never_empty_a_class():
    x = np.vstack([np.eye(6), RNG.normal(size=(20, 6))])
    prepared = prepare(x, np.repeat([0, 1], [6, 20]), Method(outliers="tukey"))
    assert set(range(6)) <= set(prepared.rows)
    assert prepared.warnings[0].kind == "emptied-class"


def test_pca_agrees_with_scikit_learn():
    ours = prepare(X, Y, Method(reduction=part("pca", variance=0.8))).transform(X)
    theirs = PCA(0.8).fit_transform(scipy.stats.zscore(X, ddof=1))
    np.testing.assert_allclose(np.abs(ours), np.abs(theirs), atol=1e-9)


def test_bayesian_optimisation_finds_a_bowls_bottom_and_is_seeded():
    axes = [
        Axis(path=f"classifier.{name}", low=1e-3, high=1e3, log=True) for name in ("box", "scale")
    ]

    def losses(points):
        return [np.sum((np.log10(list(point.values())) - [1, -2]) ** 2) for point in points]

    searches = [
        run_search(
            Method(classifier="svm"), Tuning(search="bayes", axes=axes, evaluations=20), losses, 3
        )
        for _ in range(2)
    ]
    assert min(searches[0].losses) < 0.05
    assert searches[0] == searches[1]


def test_a_selector_needs_no_p_values_and_gets_the_groups_and_seed():
    given = []

    def rank(x, y, groups, seed):
        given.extend([groups, seed])
        return selection.Ranking(np.array([-3, 7, np.nan, 2]))

    chosen = selection.Selector(rank, "top", top=2).fit(X, Y, groups=Y + 5, seed=4)
    np.testing.assert_array_equal(chosen.transform(X), X[:, [1, 3]])
    assert (given[0].min(), given[1]) == (5, 4)


def test_a_row_can_need_several_extreme_features_to_be_an_outlier():
    x = np.tile(np.arange(12.0)[:, None], 2)
    x[10, 0] = x[11, 0] = x[11, 1] = 100
    kept = prepare(x, np.zeros(12, int), Method(outliers=part("tukey", features=2))).rows
    assert kept.tolist() == list(range(11))


def test_rank_sum_still_ranks_features_whose_p_values_underflow():
    y = np.repeat([0, 1], 3000)
    x = np.random.default_rng(0).normal(size=(6000, 2)) + np.outer(y, [2, 5])
    top = Method(selection=part("rank-sum", keep="top", top=1))
    assert prepare(x, y, top).columns.tolist() == [1]
