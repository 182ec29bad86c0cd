"""Deivasigamani et al. 2016: ANFIS on two features of the complex wavelet transform."""

from ...method import Method
from ..choices import CHANNEL, SEGMENT, of_parameter, of_values
from .summary import rebuilt

METHOD = Method(name="dtcwt-anfis", channels="first", features=["dtcwt"], classifier="anfis")

PAPER = rebuilt(
    METHOD,
    "2.2",
    cites=("deivasigamani2016",),
    authors="Deivasigamani et al. 2016",
    title="DT-CWT ANFIS (Deivasigamani 2016)",
    summary="ANFIS on the mean and SD of dual-tree complex wavelet coefficients.",
    claimed=0.99,
    dataset="bern50",
    assumed=(
        "The transform has 4 levels, and both features are computed from the magnitudes of the "
        "coefficients.",
        "ANFIS is a first-order Sugeno system with two bell-shaped membership functions per "
        "input, trained for 100 epochs.",
    ),
    choices=(
        CHANNEL,
        SEGMENT,
        of_parameter("Levels", "features.dtcwt.levels", 4, 2, 6),
        of_values(
            "Statistics", "over all levels", {"also by level": {"features.dtcwt.by_level": True}}
        ),
        of_parameter("Membership functions", "classifier.memberships", 2, 3),
        of_parameter("Epochs", "classifier.epochs", 100, 20),
    ),
    max_readings=24,
)
