"""Raghu and Sriraam 2018 (CADFES): features selected by neighbourhood component analysis."""

from ...learning.presets import CLASSIFIERS
from ...method import Method, part
from ..choices import ANY_SVM, CHANNEL, Change, Choice, of_parameter
from .summary import USUAL_SVM, rebuilt

METHOD = Method(
    name="cadfes",
    channels="first",
    preprocessing=[part("bandpass", low=0, high=60, order=4), "detrend"],
    segments=part("seconds", length=10),
    features=["sriraam"],
    selection=part("nca", top=7),
    classifier=USUAL_SVM,
)
LENGTHS = (2.0, 5.0, 10.0)
RIVALS = {
    "SVM": USUAL_SVM,
    "KNN": CLASSIFIERS["Medium KNN"],
    "Random forest": CLASSIFIERS["Random forest"],
    "AdaBoost": CLASSIFIERS["Boosted trees"],
}

PAPER = rebuilt(
    METHOD,
    "2.4",
    cites=("raghu2018",),
    authors="Raghu and Sriraam 2018",
    title="NCA-SVM (Raghu 2018)",
    summary="A Gaussian SVM on seven features of 10 s segments, selected by NCA.",
    claimed=0.961,
    assumed=(
        "The low-pass filter has order 4. The summary does not list the 28 features, so we use "
        "the 26 of Sriraam and Raghu 2017.",
        "NCA weights squared differences, with a ridge penalty of 1/n, and is fitted to at most "
        "500 segments.",
        "KNN has 10 neighbours, the random forest has 100 trees, and AdaBoost has 30 trees of 20 "
        "splits.",
    ),
    choices=(
        CHANNEL,
        of_parameter("Filter order", "preprocessing.bandpass.order", 4, 8),
        Choice(
            "Features",
            "Sriraam's 26",
            {"with entropies": Change(parts={"features": ["sriraam", "entropy"]})},
        ),
        of_parameter("NCA penalty", "selection.penalty", "auto", 0.02),
        ANY_SVM,
    ),
    max_readings=24,
)
