"""Venkateshkanna, Punithavathy and Vallikannu: empirical wavelet modes, into an SVM."""

from collections.abc import Iterator

from ..data.dataset import Dataset
from ..data.tasks import apply_task
from ..evaluation.protocol import PLAIN_TEN_FOLD, Protocol
from ..evaluation.sweep import sweep
from ..figures import results
from ..learning.presets import CLASSIFIERS
from ..method import Axis, Method, Tuning
from ..text import points
from ..transforms.ewt import RULES
from .paper import Exhibit, Paper, beside

METHOD = Method(name="ewt-svm", features=["ewt"], classifier=CLASSIFIERS["Medium Gaussian SVM"])
_RULE = Axis(path="features.ewt.rule", values=RULES)
# Accuracy, sensitivity and specificity. The text gives figures for two rules only.
_CLAIMS = {"locmax": (86.0, 88.0, 84.0), "scalespace": (100.0, 100.0, 100.0)}


def _exhibits(bonn: Dataset, protocol: Protocol) -> Iterator[Exhibit]:
    found = dict(
        zip(RULES, sweep(apply_task(bonn, "Z:S"), METHOD, [_RULE], protocol).results, strict=True)
    )
    scene, rows = found["locmax"].scene, []
    for rule, result in found.items():
        accuracy, sensitivity, specificity = _CLAIMS.get(rule, (None, None, None))
        claims = {"Paper's sensitivity (%)": sensitivity, "Paper's specificity (%)": specificity}
        rows.append({"Rule": rule, **beside(result, accuracy), **claims})
    rates = {
        name.capitalize(): [points(result.metrics[name]) for result in found.values()]
        for name in ("sensitivity", "specificity")
    }
    yield Exhibit(
        "Figure 6: sensitivity and specificity by rule",
        "The rules differ less here than in the paper. Seizures are far larger than healthy EEG, "
        "and the modes' magnitudes carry that wherever the boundaries fall.",
        tuple(rows),
        (results.bars(RULES, rates, "Sensitivity and specificity by rule", "Rate (%)", scene),),
    )
    yield Exhibit(
        "Figure 5: confusion matrices and ROC curves",
        figures=(
            *(
                results.confusion(r.scored.confusion(), scene, f"The {n} rule")
                for n, r in found.items()
            ),
            results.roc({rule: result.scored for rule, result in found.items()}, scene),
        ),
    )


PAPER = Paper(
    authors="Venkateshkanna et al.",
    summary="The mean magnitude of each empirical wavelet mode, into a Gaussian SVM.",
    citation=(
        "Venkateshkanna, Punithavathy and Vallikannu. Epileptic seizure detection from EEG "
        "signals by adaptive wavelets and support vector machine."
    ),
    method=METHOD,
    protocol=PLAIN_TEN_FOLD.update(tune_on_test=True, search=Tuning(search="grid", axes=[_RULE])),
    dataset="bonn",
    task="Z:S",
    claimed=1.0,
    shortcuts=("The boundary rule is chosen by its test score.", "Linked recordings are split."),
    assumed=(
        "The normal set is Z.",
        "There are 4 modes, and the classifier is the Medium Gaussian SVM.",
        "The adaptive rules start from 4, 8 and 13 Hz; adaptivereg smooths over 1.5 bins.",
        "Of scale space's many boundaries, the 3 longest-lived are kept.",
    ),
    departs=(),
    likely_reason="The paper gives neither its number of modes nor its SVM's settings.",
    exhibits=_exhibits,
    n_exhibits=2,
)
