"""Jain, Banke, Sinha and Shah 2020: a neural network on Fourier bands, and a cumulant model."""

from ..evaluation.protocol import PLAIN_TEN_FOLD, Protocol
from ..learning.presets import CLASSIFIERS
from ..method import Axis, Method, Tuning, part
from .choices import (
    ANY_SVM,
    CHANNEL,
    FIRST_1000_SAMPLES,
    SEGMENT,
    Change,
    Choice,
    of_parameter,
    of_values,
)
from .paper import Paper

METHOD = Method(
    name="fdm-ann",
    channels="first",
    features=["fdm"],
    selection=part("kruskal-wallis", keep="share", share=205 / 210),
    classifier=part("network", must_learn=False),
)
CUMULANT_METHOD = Method(
    name="cumulant",
    channels="first",
    features=["cumulant"],
    classifier=CLASSIFIERS["Medium Gaussian SVM"],
)
CITATION = (
    "Jain, Banke, Sinha and Shah 2020. Automated focal EEG signal detection using artificial "
    "neural network. Project report, CMRIT."
)
CITES = ("jain2020",)
BANDS = (5, 10, 20)
SEEDS = 20


def _statistics_choices(family: str) -> tuple[Choice, ...]:
    path = f"features.{family}"
    return (
        of_parameter("Basis of entropies", f"{path}.entropies", "energy", "histogram"),
        of_parameter("Rényi order", f"{path}.order", 2, 3),
        of_parameter("Basis of flatness", f"{path}.flatness", "magnitudes", "spectrum"),
    )


CHOICES = (
    CHANNEL,
    Choice("Segment", "whole 20 s", {"first 1000 samples": FIRST_1000_SAMPLES}),
    *_statistics_choices("fdm"),
    of_values("Features kept", "205 of every 210", {"p < 0.05": {"selection.keep": "p"}}),
)
CUMULANT_CHOICES = (
    CHANNEL,
    Choice("Segment", SEGMENT.ours, {**SEGMENT.others, "first 1000 samples": FIRST_1000_SAMPLES}),
    of_parameter("Maximum lag", "features.cumulant.lags", 128, 32, 512),
    *_statistics_choices("cumulant"),
    ANY_SVM,
)


PAPER = Paper(
    title="FDM-ANN (Jain 2020)",
    authors="Jain et al. 2020",
    summary="A neural network on seven statistics of each Fourier band.",
    citation=CITATION,
    cites=CITES,
    method=METHOD,
    protocol=Protocol(
        name="published",
        splitter="holdout",
        test_share=0.15,
        repeats=SEEDS,
        group="none",
        score_training_rows=True,
        tune_on_test=True,
        select_on_all=True,
        search=Tuning(search="grid", axes=[Axis(path="features.fdm.bands", values=BANDS)]),
    ),
    dataset="bern50",
    task="all",
    claimed=0.93,
    leakage=(
        "The training and validation data are included in the score.",
        "The number of bands is chosen by that score.",
        "Features are selected on all the data.",
    ),
    assumed=(
        "The signal is channel x.",
        "The entropies are computed from x²/Σx², with order 2 for Rényi entropy. Flatness is "
        "computed from |x|.",
        "Selection keeps 205 of every 210 features, which is the report's proportion at 30 bands.",
    ),
    departs=(
        "The whole 20 s recording is used, whereas the report mentions 1000 samples. To match it, "
        "choose segments of 1000 samples and turn on “First segment only”.",
        f"The score under the published protocol is the mean of {SEEDS} random splits. A single "
        "split is unreliable, because training sometimes stops before the network has learnt "
        "anything. Set the repeats to 1 for a single split.",
    ),
    choices=CHOICES,
    max_readings=16,
    likely_reason="The claim is based on one random split of 100 signals, and scores vary widely "
    "between splits.",
)

CUMULANT = Paper(
    title="Cumulant SVM (Jain 2020)",
    authors="Jain et al. 2020, earlier model",
    summary="A Gaussian SVM on seven statistics of the third-order cumulant.",
    citation=CITATION,
    cites=CITES,
    method=CUMULANT_METHOD,
    protocol=PLAIN_TEN_FOLD,
    dataset="bern50",
    task="all",
    claimed=0.87,
    assumed=(
        "The model follows the paper reviewed in the report's section 2.10, without its LSDA step.",
        "The cumulant c(τ) is the mean of x(n)x(n+τ)² on channel x, for τ = 0 to 128.",
        "The classifier is the Medium Gaussian SVM, evaluated by ungrouped 10-fold "
        "cross-validation.",
    ),
    choices=(
        *CUMULANT_CHOICES,
        Choice("LSDA", "off", {"on": Change(parts={"reduction": "lsda"})}),
    ),
    likely_reason=(
        "The report says only that it used the cumulant, so nearly every setting is our assumption."
    ),
)
