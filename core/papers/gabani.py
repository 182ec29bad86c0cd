"""Gabani and Paunwala 2018: an SVM on the approximate entropy and amplitude of each frame."""

from ..evaluation.protocol import Protocol
from ..method import Axis, Method, Tuning, part
from .choices import Change, Choice, of_parameter, of_values
from .paper import Paper

METHOD = Method(
    name="gabani",
    segments=part("samples", length=1024),
    features=[part("entropy", m=1, r=0, measures="apen"), part("amplitude", statistic="sd")],
    classifier=part("svm", kernel="gaussian", scale=1),
)
AXES = (
    Axis(path="segments.length", values=(173, 256, 512, 1024, 2048)),
    Axis(path="features.amplitude.statistic", values=("sd", "mean")),
    Axis(path="features.entropy.m", values=(1, 2, 3)),
    Axis(path="features.entropy.r", values=tuple(tenths / 10 for tenths in range(10))),
)
CHOICES = (
    of_values(
        "Feature scaling",
        "standardised",
        {"raw": {"classifier.standardise": False}},
    ),
    of_parameter("Kernel scale", "classifier.scale", 1, "auto"),
    of_parameter("Box constraint", "classifier.box", 1, 10),
    Choice("Training half", "one random half", {"another": Change(reshuffles=True)}),
    Choice("Scored unit", "frames", {"recordings": Change(protocol={"unit": "recording"})}),
    # The paper's text says both.
    Choice(
        "Tested on",
        "all recordings",
        {"the other half": Change(protocol={"score_training_rows": False})},
    ),
)


PAPER = Paper(
    title="ApEn-SVM (Gabani 2018)",
    authors="Gabani and Paunwala 2018",
    summary="A Gaussian SVM on the approximate entropy and SD of each frame.",
    cites=("gabani2018",),
    citation="Gabani and Paunwala 2018. In ICFITT 2017, LNICST 220, 75–85.",
    method=METHOD,
    protocol=Protocol(
        name="published",
        splitter="holdout",
        test_share=0.5,
        group="source",
        unit="row",
        score_training_rows=True,
        tune_on_test=True,
        search=Tuning(search="grid", axes=AXES),
    ),
    dataset="bonn",
    task="N:S",
    claimed=1.0,
    leakage=(
        "The training half of the data is included in the score.",
        "The best of 300 settings is chosen by its test score.",
        "Correlated recordings are split between the training and test sets.",
    ),
    assumed=(
        "The SD is computed within each frame.",
        "The features are standardised, and the kernel scale and box constraint are both 1.",
        "The training half is drawn at random, and accuracy is counted over frames.",
    ),
    choices=CHOICES,
    max_readings=12,
    likely_reason=(
        "The paper does not say which half it trained on, or give the settings of its SVM."
    ),
)
