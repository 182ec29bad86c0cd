"""Two standard alternatives to our paired test, for readers who want to compare them with it.

Neither decides the leader or any claim of significance. docs/statistics.md gives their formulas
and their measured error rates.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, TypeVar

import numpy as np
import scipy

from ..base.arrays import Array
from ..base.errors import Notice
from ..evaluation.predictions import Predictions
from ..evaluation.protocol import WITHIN_PATIENT
from ..evaluation.result import Result
from ..learning.statistics import holm
from .significance import SignificanceTest, paired_predictions

MCNEMAR, CORRECTED_T = "McNemar's test", "The corrected resampled t-test"


@dataclass(frozen=True)
class McNemarTest:
    """McNemar's exact test of two methods' accuracy.

    Attributes:
        only_first: The number of recordings that only the first method classified correctly.
        only_second: The same for the second method.
        p: The two-sided p-value.
        p_holm: `p` after Holm's correction, over the same pairs as our paired test's.
    """

    only_first: int
    only_second: int
    p: float
    p_holm: float


@dataclass(frozen=True)
class CorrectedTTest:
    """Nadeau and Bengio's corrected resampled t-test of two methods' scores.

    Attributes:
        difference: The first method's score minus the second's, averaged over the folds.
        t: The test statistic, with `df` degrees of freedom.
        p: The two-sided p-value.
        p_holm: `p` after Holm's correction, over the same pairs as our paired test's.
    """

    difference: float
    t: float
    df: int
    p: float
    p_holm: float


Outcome = TypeVar("Outcome", McNemarTest, CorrectedTTest)


@dataclass(frozen=True)
class StandardTests:
    """Both standard tests of one pair of methods, beside our paired test of that pair.

    Attributes:
        paired: Our paired test, whose `first` and `second` name the methods.
        mcnemar: McNemar's test; None where it does not apply.
        corrected_t: The corrected resampled t-test; None where it does not apply.
        not_applicable: For each test that is None, a notice that says why.
    """

    paired: SignificanceTest
    mcnemar: McNemarTest | None
    corrected_t: CorrectedTTest | None
    not_applicable: tuple[Notice, ...]

    def to_dict(self) -> dict[str, Any]:
        """As plain JSON values."""
        return {
            "first": self.paired.first,
            "second": self.paired.second,
            "paired": {"p": self.paired.p, "p_holm": self.paired.p_holm},
            "mcnemar": asdict(self.mcnemar) if self.mcnemar else None,
            "corrected_t": asdict(self.corrected_t) if self.corrected_t else None,
            "not_applicable": [notice.to_dict() for notice in self.not_applicable],
        }


def standard_tests(
    tests: Sequence[SignificanceTest], results: Mapping[str, Result]
) -> list[StandardTests]:
    """The standard tests of each pair in `tests`, with Holm's correction over those pairs.

    Args:
        tests: Paired tests that were corrected together.
        results: The results that they tested, by name.
    """
    pairs = [_uncorrected(test, results[test.first], results[test.second]) for test in tests]
    mcnemar = _with_holm([pair.mcnemar for pair in pairs])
    corrected_t = _with_holm([pair.corrected_t for pair in pairs])
    return [
        replace(pair, mcnemar=mcnemar[index], corrected_t=corrected_t[index])
        for index, pair in enumerate(pairs)
    ]


def mcnemar_test(first: Result, second: Result) -> McNemarTest:
    """McNemar's (1947) test in its exact form, on the predictions of the first repeat.

    If b recordings are classified correctly by the first method alone and c by the second alone,

        p = min(1, 2 P(X ≤ min(b, c))),    X ~ Binomial(b + c, 1/2).

    It assumes independent recordings, which this function does not check.
    """
    a, b = paired_predictions(first, second)
    # Later repeats score the same recordings again, and so are not new observations.
    in_first_repeat = a.repeat == a.repeat.min()
    only_first = int((a.correct & ~b.correct & in_first_repeat).sum())
    only_second = int((b.correct & ~a.correct & in_first_repeat).sum())
    tail = scipy.special.bdtr(min(only_first, only_second), only_first + only_second, 0.5)
    p = min(2 * float(tail), 1.0)
    return McNemarTest(only_first, only_second, p, p)


def corrected_t_test(differences: Array, size_ratio: float) -> CorrectedTTest | None:
    """The corrected resampled t-test (Nadeau and Bengio 2003; Bouckaert and Frank 2004).

    For J differences with mean m and sample variance s²,

        t = m / √((1 / J + n_test / n_train) s²),    df = J − 1.

    Args:
        differences: The difference in score on each of J ≥ 2 test folds, of shape (J,).
        size_ratio: n_test / n_train, the mean size of a test fold over that of a training set.

    Returns:
        None if every fold has the same non-zero difference, which leaves t undefined.
    """
    n_folds, mean = len(differences), float(differences.mean())
    if np.ptp(differences) < 1e-12:
        return CorrectedTTest(0.0, 0.0, n_folds - 1, 1.0, 1.0) if abs(mean) < 1e-12 else None
    t = mean / float(np.sqrt((1 / n_folds + size_ratio) * differences.var(ddof=1)))
    p = float(2 * scipy.special.stdtr(n_folds - 1, -abs(t)))
    return CorrectedTTest(mean, t, n_folds - 1, p, p)


def _uncorrected(paired: SignificanceTest, first: Result, second: Result) -> StandardTests:
    a, b = paired_predictions(first, second)
    mcnemar, corrected_t, notices = None, None, []
    if obstacle := _mcnemar_obstacle(first, a):
        notices.append(_not_applicable(MCNEMAR, *obstacle))
    else:
        mcnemar = mcnemar_test(first, second)

    folds = _folds(a)
    if obstacle := _corrected_t_obstacle(first, second, a, folds):
        notices.append(_not_applicable(CORRECTED_T, *obstacle))
    else:
        n_test = len(a) / len(folds)
        differences = np.array([_score(a[f], first.lead) - _score(b[f], first.lead) for f in folds])
        corrected_t = corrected_t_test(differences, n_test / (len(first.info.recordings) - n_test))
        if corrected_t is None:
            reason = "t is undefined for a pair whose difference is the same in every fold"
            notices.append(_not_applicable(CORRECTED_T, "no-variance", reason))
    return StandardTests(paired, mcnemar, corrected_t, tuple(notices))


def _mcnemar_obstacle(result: Result, scored: Predictions) -> tuple[str, str] | None:
    """The kind of notice and the reason, if McNemar's test would mislead on these predictions."""
    if result.protocol.score_training_rows:
        return "training-scored", "the scores include the training data"
    if dependence := _dependence(result, scored[scored.repeat == scored.repeat.min()]):
        return "not-independent", f"it assumes independent observations, and {dependence}"
    if result.lead != "accuracy":
        return (
            "other-metric",
            "it compares accuracy, and these methods are ranked by balanced accuracy",
        )
    return None


def _dependence(result: Result, scored: Predictions) -> str:
    """Why one repeat's predictions are not independent, whatever the protocol grouped by."""
    info = result.info
    if info.noun == "window":
        return "windows of the same recording are correlated"
    per_subject = Counter(filter(None, (info.subjects[index] for index in scored.recording)))
    if len(set(info.subjects)) > 1 and max(per_subject.values(), default=0) > 1:
        return "several recordings come from the same subject"
    n_groups = len(np.unique(scored.group))
    if n_groups < len(scored):
        return f"the {len(scored):,} test recordings form only {n_groups:,} independent groups"
    if result.has_correlated_recordings and result.grouping in ("source", "none"):
        return "some of the recordings are correlated"
    return ""


def _corrected_t_obstacle(
    first: Result, second: Result, scored: Predictions, folds: Sequence[Array]
) -> tuple[str, str] | None:
    """The kind of notice and the reason, if the folds cannot be the observations of a t-test."""
    protocol = first.protocol
    if protocol.score_training_rows:
        return "training-scored", "the scores include the training data"
    if protocol.splitter in WITHIN_PATIENT:
        return "within-patient", "within-patient splits are not resamples of one dataset"
    if len(folds) < 2 or protocol.splitter in ("locked", "second"):
        return "one-split", "it needs several train-test splits, and there is only one"
    has_segments = any(len(r.by_row) > len(r.by_recording) for r in (first, second))
    if first.grouping == "none" and has_segments:
        return "unpaired-folds", "without grouping, one recording's segments are in several folds"
    n_classes = len(np.unique(scored.y))
    lacks_a_class = any(len(np.unique(scored.y[fold])) < n_classes for fold in folds)
    if first.lead == "balanced_accuracy" and lacks_a_class:
        return "missing-class", "balanced accuracy is undefined in folds that lack a class"
    return None


def _not_applicable(test: str, kind: str, reason: str) -> Notice:
    return Notice(f"{test} is not given, because {reason}.", kind=kind)


def _folds(scored: Predictions) -> list[Array]:
    """The indices of the predictions in each fold of each repeat."""
    split = scored.repeat * (scored.fold.max() + 1) + scored.fold
    return [np.flatnonzero(split == number) for number in np.unique(split)]


def _score(scored: Predictions, metric: str) -> float:
    correct = scored.correct
    if metric == "accuracy":
        return float(correct.mean())
    return float(np.mean([correct[scored.y == label].mean() for label in np.unique(scored.y)]))


def _with_holm(outcomes: Sequence[Outcome | None]) -> list[Outcome | None]:
    """A pair without a test counts with p = 1, so that all three tests are corrected alike."""
    corrected = holm(np.array([outcome.p if outcome else 1.0 for outcome in outcomes]))
    return [
        replace(outcome, p_holm=float(p)) if outcome else None
        for outcome, p in zip(outcomes, corrected, strict=True)
    ]
