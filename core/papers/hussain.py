"""Hussain 2018: features from four domains, and many classifiers."""

from ..evaluation.protocol import PLAIN_TEN_FOLD
from ..method import Axis, Method, Tuning, part
from .choices import SAMPLE_ENTROPY, Change, Choice, of_parameter, of_values
from .paper import Paper

METHOD = Method(
    name="hussain",
    preprocessing=["denoise"],
    features=["time", "spectrum", "entropy", "wavelet-entropy", "moments"],
    classifier=part("svm", kernel="linear", scale=1),
)

SCALES = (1, 2, 5, 8, 10, 15, 20, 25, 30, 40, 50)

_PACKETS = "features.wavelet-entropy"
CHOICES = (
    of_parameter("Denoising levels", "preprocessing.denoise.levels", 4, 2, 6),
    of_parameter("Denoising threshold", "preprocessing.denoise.shrink", "soft", "hard"),
    of_parameter("Denoising padding", "preprocessing.denoise.padding", "symmetric", "periodic"),
    of_parameter("SDANN blocks", "features.time.blocks", 8, 23),
    of_parameter("Unit of band edges", "features.spectrum.unit", "cycles per sample", "Hz"),
    *SAMPLE_ENTROPY,
    of_values(
        "Wavelet packets",
        "db4, level 4",
        {
            "db4, level 1": {f"{_PACKETS}.levels": 1},
            "Haar, level 4": {f"{_PACKETS}.wavelet": "haar"},
        },
    ),
    of_values(
        "Wavelet entropy thresholds",
        "0.2 and 3",
        {"2 and 30": {f"{_PACKETS}.threshold": 2, f"{_PACKETS}.sure": 30}},
    ),
    of_parameter("Norm exponent", f"{_PACKETS}.power", 1.1, 1.5),
    of_parameter("Shannon entropy", f"{_PACKETS}.shannon_form", "additive", "normalised"),
    of_parameter("Basis of smoothness", "features.moments.smoothness", "variance", "sum"),
    Choice("PCA", "off", {"95% of variance": Change(parts={"reduction": "pca"})}),
)


PAPER = Paper(
    title="Multi-domain SVM (Hussain 2018)",
    authors="Hussain 2018",
    summary="A linear SVM on 22 time-domain, spectral and entropy features.",
    cites=("hussain2018",),
    citation=(
        "Hussain 2018. Detecting epileptic seizure with different feature extracting strategies "
        "using robust machine learning classification techniques by applying advance parameter "
        "optimization approach. Cogn. Neurodyn."
    ),
    method=METHOD,
    protocol=PLAIN_TEN_FOLD.update(
        tune_on_test=True,
        search=Tuning(search="grid", axes=[Axis(path="classifier.scale", values=SCALES)]),
    ),
    dataset="bonn",
    task="O:S",
    claimed=0.995,
    leakage=(
        "The kernel scale is chosen by its test score.",
        "Correlated recordings are split between the training and test sets.",
    ),
    assumed=(
        "Denoising uses 4 levels, a soft threshold on the details, and symmetric padding.",
        "SDANN uses 8 equal blocks.",
        "The edges of the heart-rate bands are in cycles per sample. In Hz, two bands would be "
        "empty.",
        "Approximate and sample entropy use m = 2 and r = 0.2 SD.",
        "The wavelet entropies use db4 packets at level 4, thresholds of 0.2 and 3, and an "
        "exponent of 1.1.",
        "Smoothness is 1 − 1/(1 + variance).",
        "The classifier in Table 6 uses one neighbour.",
        "Table 7 uses RR intervals in milliseconds, cut into segments as long as a Bonn recording.",
    ),
    departs=(
        "PCA is not applied. The paper mentions it, but gives no settings and plots the original "
        "features.",
        "Shannon entropy has MATLAB's additive form. The normalised form of the paper's equation "
        "8 is available as an option.",
    ),
    choices=CHOICES,
    likely_reason=(
        "Each recording is worth half a percentage point, so a different random split can change "
        "the score by this much."
    ),
)
