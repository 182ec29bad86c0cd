"""Sriraam and Raghu 2017: 26 features, rank-sum selection, Tukey fences and a tuned SVM."""

from ..evaluation.protocol import PLAIN_TEN_FOLD
from ..method import Axis, Method, Tuning, part
from .choices import Change, Choice, of_parameter
from .paper import Paper

METHOD = Method(
    name="sriraam",
    channels="separate",
    segments=part("seconds", length=10),
    features=["sriraam"],
    selection="rank-sum",
    outliers=part("tukey", k=3),
    classifier=part("svm", kernel="quadratic"),
    tuning=Tuning(
        search="bayes",
        axes=[Axis(path=f"classifier.{n}", low=1e-3, high=1e3, log=True) for n in ("box", "scale")],
    ),
)


CHOICES = (
    Choice(
        "Channels x and y",
        "separate examples",
        {"one example": Change(parts={"channels": "concatenate"})},
    ),
    of_parameter("Distances for KFD", "features.sriraam.katz", "amplitude", "plane"),
    of_parameter("Extreme features in an outlier", "outliers.features", 1, 2),
    Choice(
        "Folds",
        "by segment",
        {"by recording": Change(protocol={"group": "source"})},
    ),
)


PAPER = Paper(
    title="Multi-feature SVM (Sriraam 2017)",
    authors="Sriraam and Raghu 2017",
    summary="A tuned quadratic SVM on 26 features, after rank-sum selection and outlier removal.",
    cites=("sriraam2017",),
    citation=(
        "Sriraam and Raghu 2017. Classification of focal and non focal epileptic seizures using "
        "multi-features and SVM classifier. J. Med. Syst."
    ),
    method=METHOD,
    protocol=PLAIN_TEN_FOLD.update(
        unit="row", tune_on_test=True, drop_test_outliers=True, select_on_all=True
    ),
    dataset="bern",
    task="FxyNxy",
    claimed=0.9215,
    leakage=(
        "The SVM's settings are chosen by their test score.",
        "Outliers are identified using their true class, and removed from the test data too.",
        "Features are selected on all the data.",
        "Segments and channels of one recording are split between the training and test sets. We "
        "assume this, since the paper says only that it used 10-fold cross-validation.",
    ),
    assumed=(
        "In the task FxyNxy, channels x and y are separate examples.",
        "The Katz fractal dimension uses distances in amplitude only.",
        "A segment is an outlier if any selected feature lies outside the Tukey fences of its "
        "class.",
    ),
    choices=CHOICES,
    likely_reason=(
        "The paper's best loss (0.214, in its Table 3) corresponds to 78.6% accuracy, and the row "
        "of Table 4 that supports its claim is internally inconsistent."
    ),
)
