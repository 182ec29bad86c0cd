"""Sharma et al. 2019: the third-order cumulant, reduced by LSDA."""

from ..choices import of_parameter
from ..fdm_ann import CUMULANT_CHOICES, CUMULANT_METHOD
from .summary import rebuilt

METHOD = CUMULANT_METHOD.update(name="cumulant-lsda", reduction="lsda")

PAPER = rebuilt(
    METHOD,
    "2.10",
    cites=("sharma2019",),
    authors="Sharma et al. 2019",
    title="Cumulant LSDA (Sharma 2019)",
    summary="A Gaussian SVM on seven statistics of the third-order cumulant, reduced by LSDA.",
    claimed=0.99,
    assumed=(
        "The features and the classifier are those of Cumulant SVM (Jain 2020).",
        "LSDA uses 5 neighbours and α = 0.5, and keeps one dimension fewer than the number of "
        "classes.",
    ),
    choices=(
        *CUMULANT_CHOICES,
        of_parameter("LSDA neighbours", "reduction.neighbours", 5, 10),
        of_parameter("LSDA α", "reduction.alpha", 0.5, 0.1),
        of_parameter("LSDA dimensions", "reduction.dimensions", "auto", 4),
    ),
)
