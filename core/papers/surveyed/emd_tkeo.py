"""Chatterjee 2019: higher moments of the Teager-Kaiser energy of three empirical modes."""

from ...learning.presets import CLASSIFIERS
from ...method import Method, part
from ..choices import CHANNEL, GAUSSIAN_SVM, P_THRESHOLD, SEGMENT
from ..paper import Variant
from .summary import USUAL_SVM, rebuilt

METHOD = Method(
    name="emd-tkeo",
    channels="first",
    decomposition=part("emd", modes=3, rest=False),
    features=["teager"],
    selection="t-test",
    classifier=USUAL_SVM,
)

PAPER = rebuilt(
    METHOD,
    "2.9",
    cites=("chatterjee2019",),
    authors="Chatterjee 2019",
    title="EMD-TKEO (Chatterjee 2019)",
    summary=(
        "A Gaussian SVM on the skewness and kurtosis of the Teager-Kaiser energy of three EMD "
        "modes."
    ),
    claimed=0.9265,
    dataset="bern50",
    variants=(
        Variant("polynomial", METHOD.with_parts(classifier=CLASSIFIERS["Cubic SVM"]), 0.8813),
        Variant("linear", METHOD.with_parts(classifier=CLASSIFIERS["Linear SVM"]), 0.8963),
    ),
    assumed=("The t-test keeps features with p < 0.05, and the polynomial kernel is cubic.",),
    choices=(CHANNEL, SEGMENT, P_THRESHOLD, GAUSSIAN_SVM),
    max_readings=24,
)
