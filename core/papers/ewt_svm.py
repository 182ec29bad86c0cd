"""Venkateshkanna, Punithavathy and Vallikannu: an SVM on empirical wavelet modes."""

from ..evaluation.protocol import PLAIN_TEN_FOLD
from ..learning.presets import CLASSIFIERS
from ..method import Axis, Method, Tuning
from ..transforms.ewt import RULES
from .choices import ANY_SVM, Change, Choice, of_parameter, of_values
from .paper import Paper

METHOD = Method(name="ewt-svm", features=["ewt"], classifier=CLASSIFIERS["Medium Gaussian SVM"])
RULE = Axis(path="features.ewt.rule", values=RULES)
CHOICES = (
    Choice("Normal recordings", "set Z", {"set O": Change(task="O:S")}),
    of_parameter("Modes", "features.ewt.modes", 4, 3, 6),
    of_values(
        "Initial boundaries",
        "4, 8 and 13 Hz",
        {"8, 13 and 30 Hz": {f"features.ewt.start{n}": hz for n, hz in enumerate((8, 13, 30), 1)}},
    ),
    of_values(
        "Search band",
        "the signal's power",
        {"the whole spectrum": {"features.ewt.band": "whole"}},
    ),
    ANY_SVM,
)


PAPER = Paper(
    title="EWT-SVM (Venkateshkanna et al.)",
    authors="Venkateshkanna et al.",
    summary="A Gaussian SVM on the mean magnitude of each empirical wavelet mode.",
    cites=("venkateshkanna",),
    citation=(
        "Venkateshkanna, Punithavathy and Vallikannu. Epileptic seizure detection from EEG "
        "signals by adaptive wavelets and support vector machine."
    ),
    method=METHOD,
    protocol=PLAIN_TEN_FOLD.update(tune_on_test=True, search=Tuning(search="grid", axes=[RULE])),
    dataset="bonn",
    task="Z:S",
    claimed=1.0,
    leakage=(
        "The boundary rule is chosen by its test score.",
        "Correlated recordings are split between the training and test sets.",
    ),
    assumed=(
        "The normal recordings are set Z.",
        "There are 4 modes, and the classifier is the Medium Gaussian SVM.",
        "The adaptive rules start from boundaries at 4, 8 and 13 Hz, and adaptivereg smooths the "
        "spectrum over 1.5 bins.",
        "The scale-space rule finds many boundaries, of which the 3 that survive the most "
        "smoothing are kept.",
        "The scale-space and adaptive rules look for boundaries in the band that holds 95% of the "
        "signal's power. Over the whole spectrum, most would divide only noise.",
    ),
    choices=CHOICES,
    likely_reason=("The paper gives neither the number of modes nor the settings of its SVM."),
)
