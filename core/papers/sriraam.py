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

# The paper's figures, with the tasks in the order of CHANNEL_TASKS.
TABLE_2 = {
    "Hlog": (6.21, 15.25, 15.86, 15.12, 21.87),
    "MDF": (-11.28, -24.90, -24.72, -24.25, -34.66),
    "MNF": (-13.43, -30.12, -30.46, -29.90, -42.77),
    "KFD": (-6.11, -11.24, -10.72, -11.52, -15.72),
    "Q1": (-5.89, -16.08, -16.69, -16.01, -23.02),
    "Q3": (5.64, 13.08, 13.69, 12.66, 18.63),
    "IQR": (6.48, 14.61, 15.20, 14.37, 20.85),
    "SID": (6.48, 14.61, 15.20, 14.37, 20.85),
    "Sk": (2.26, 8.07, 6.23, 7.94, 10.25),
    "Kr": (13.35, 2.84, 3.41, 2.55, 4.03),
    "RMS": (6.58, 13.30, 13.85, 12.98, 18.85),
    "PB": (6.65, 13.25, 13.72, 12.64, 18.46),
    "ZC": (-13.66, -35.36, -35.71, -35.36, -50.29),
    "Comp": (3.30, 5.72, 4.63, 6.09, 7.73),
    "Mob": (-12.17, -23.87, -24.49, -23.85, -34.28),
    "CL": (5.74, 14.60, 15.22, 14.54, 20.90),
    "TE": (-2.80, -2.78, -2.35, -2.51, -3.70),
    "Var": (6.57, 13.31, 13.85, 12.98, 18.85),
    "Std": (6.67, 13.88, 14.49, 13.56, 19.72),
    "Mean": (0.85, -0.97, -0.67, -0.87, -1.09),
    "Var_1": (-2.33, -2.52, -2.03, -2.25, -3.25),
    "Std_1": (-2.46, -2.56, -1.93, -2.45, -3.24),
    "Mean_1": (0.73, -1.18, -1.03, -0.36, -0.89),
    "Var_2": (-1.89, -1.41, -1.05, -1.14, -1.53),
    "Std_2": (-1.90, -0.91, -0.49, -0.77, -0.85),
    "Mean_2": (1.70, 0.26, 0.11, -0.82, -0.12),
}
OPTIMA = {
    "box": (0.0025, 173.07, 1.8701, 3.6315, 0.2666),
    "scale": (0.0467, 8.4416, 1.3343, 1.5140, 0.8737),
    "loss": (0.2244, 0.2481, 0.2585, 0.2358, 0.2140),
}
TABLE_4 = {
    "sensitivity": (0.9034, 0.8712, 0.8582, 0.8754, 0.9456),
    "specificity": (0.8523, 0.7595, 0.7633, 0.8371, 0.8974),
    "accuracy": (0.8778, 0.8153, 0.8106, 0.8561, 0.9215),
    "ppv": (0.8595, 0.7836, 0.7837, 0.8431, 0.8921),
    "npv": (0.8982, 0.8550, 0.8431, 0.8701, 0.9896),
    "fpr": (0.1477, 0.2405, 0.2367, 0.1629, 0.1296),
    "fnr": (0.0966, 0.188, 0.1422, 0.1251, 0.0644),
    "fdr": (0.1405, 0.2164, 0.2163, 0.1569, 0.1279),
    "f1": (0.8809, 0.8251, 0.8192, 0.8587, 0.8974),
    "mcc": (0.7567, 0.6347, 0.6214, 0.7126, 0.8289),
    "informedness": (0.7557, 0.6307, 0.6212, 0.7121, 0.8362),
    "markedness": (0.7577, 0.6387, 0.6268, 0.7131, 0.8117),
    "lr_positive": (6.1154, 3.6221, 3.6244, 5.3721, 6.8532),
    "lr_negative": (0.1133, 0.1696, 0.1861, 0.1493, 0.0757),
    "dor": (53.9527, 21.3505, 19.4730, 35.9767, 87.5786),
}
WITH_OUTLIERS = (79.41, 77.01, 76.35, 78.24, 80.26)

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
