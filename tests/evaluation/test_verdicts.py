from dataclasses import replace

import numpy as np
import pytest
import scipy.stats

import core
from benchmarks.verdicts import winners_share
from core import InputError, Method, Protocol, part
from core.evaluation.outside import fold_rows, read_predictions
from core.evaluation.verdicts import paired_test, permutation_p
from core.exports import to_csv
from tests.helpers import two_classes

DATASET = two_classes(100, gain=1.15)
NOISY = Method(name="noisy", features=["ordinal"], classifier=part("knn", k=1))


def with_verdicts(right, n_folds):
    """A result that is right where repeats × recordings `right` says so."""
    result = core.evaluate(DATASET, "chance", repeats=len(right), folds=n_folds)
    scored = result.by_recording
    given = np.where(np.ravel(right), scored.y, 1 - scored.y)
    return replace(result, by_recording=replace(scored, scores=np.eye(2)[given]))


@pytest.mark.parametrize(
    ("repeats", "n_folds", "factor"), [(3, 10, 1), (1, 10, 2), (3, 100, 2)], ids=str
)
def test_steady_verdicts_give_the_paired_t_test_and_unrepeated_ones_double_its_variance(
    repeats, n_folds, factor
):
    a, b = np.random.default_rng(0).random((2, 100)) < [[0.85], [0.7]]
    verdict = paired_test(*(with_verdicts([right] * repeats, n_folds) for right in (a, b)))
    t = scipy.stats.ttest_rel(1.0 * a, 1.0 * b).statistic
    gap = a.mean() - b.mean()
    error = np.sqrt(factor * (gap / t) ** 2 + 1e-4)
    assert verdict.difference == pytest.approx(gap)
    assert verdict.p == pytest.approx(2 * scipy.stats.t.sf(gap / error, 99))


def test_a_verdict_that_wavers_between_repeats_widens_the_interval():
    first, second = np.ones((2, 2, 100), bool)
    second[:, :30] = second[0, 30] = False
    gains = (1.0 * first - second).mean(axis=0)
    # One recording's gain has variance 1/2 over the repeats, and each fold trains on nine others.
    variance = gains.var(ddof=1) / 100 + 2 * 9 * 0.5 / 100**2 + 1e-4
    low, high = paired_test(with_verdicts(first, 10), with_verdicts(second, 10)).interval
    assert (high - low) / 2 == pytest.approx(scipy.stats.t.ppf(0.975, 99) * variance**0.5)


def test_the_permutation_test_agrees_with_the_sign_test():
    a, b = (core.evaluate(DATASET, m) for m in ("baseline", Method(classifier=part("knn", k=1))))
    right = a.by_recording.correct, b.by_recording.correct
    exact = scipy.stats.binomtest(
        int((right[0] & ~right[1]).sum()), int((right[0] ^ right[1]).sum())
    )
    assert permutation_p(a, b) == pytest.approx(exact.pvalue, abs=0.02)


def test_equal_methods_seldom_have_a_winner_and_a_real_gap_is_found():
    assert winners_share((0.75, 0.75), "knn", trials=40) <= 0.1
    assert winners_share((0.85, 0.70), "logistic", trials=40) >= 0.7


def test_a_comparison_always_has_baseline_and_chance_and_plain_sentences():
    found = core.compare(
        DATASET, [NOISY, NOISY.update(name="twin"), NOISY.update(classifier="lda")]
    )
    assert [r.name for r in found.results] == ["noisy", "twin", "noisy (2)", "baseline", "chance"]
    assert found.results[3].accuracy == core.evaluate(DATASET, "baseline").accuracy
    assert "noisy and twin cannot be told apart on 100 recordings." in [
        v.sentence for v in found.verdicts
    ]
    assert all(verdict.p_holm >= verdict.p for verdict in found.verdicts)
    assert found.summary.startswith("baseline leads")


def test_a_method_that_cannot_run_says_why_and_spares_the_rest():
    found = core.compare(DATASET, [Method(name="pairs", features=["coupling"])])
    assert "several channels" in found.failures["pairs"]
    assert len(found.results) == 2


def test_results_from_other_folds_are_not_paired():
    with pytest.raises(InputError, match="different data or folds"):
        paired_test(*(core.evaluate(DATASET, "baseline", seed=seed) for seed in (0, 1)))


def outside(rows):
    return read_predictions(DATASET, Protocol(), "mine.csv", to_csv(rows).encode())


def test_predictions_made_on_the_exported_folds_become_a_row():
    rows = [row | {"predicted": row["label"]} for row in fold_rows(DATASET, Protocol())]
    rows[0]["predicted"] = "b"
    result, ours = outside(rows[::-1]), core.evaluate(DATASET, "baseline")
    assert (result.name, result.accuracy) == ("mine", 0.99)
    assert [row["fold"] - 1 for row in rows] == ours.by_recording.fold.tolist()
    assert paired_test(result, ours).winner == "mine"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"recording": "nobody"}, "line 2: 'nobody' is not in this task"),
        ({"predicted": "c"}, "line 2"),
        ({"fold": 11}, "line 2: it says fold 11"),
        ({"recording": "1"}, "comes twice"),
        ({"repeat": 2}, "lacks"),
    ],
)
def test_predictions_that_do_not_fit_the_folds_are_refused(change, message):
    rows = [row | {"predicted": "a"} for row in fold_rows(DATASET, Protocol())]
    with pytest.raises(InputError, match=message):
        outside([rows[0] | change, *rows[1:]])


def test_a_predictions_file_with_only_a_header_is_refused():
    with pytest.raises(InputError, match="no predictions"):
        read_predictions(DATASET, Protocol(), "mine.csv", b"recording,predicted\n")
