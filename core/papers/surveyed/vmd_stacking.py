"""Rahman et al. 2019: entropies in three domains, and a second classifier over segments."""

from ...evaluation.protocol import Protocol
from ...method import Method, part
from ..choices import of_classifier, of_parameter, of_values
from ..paper import Variant
from .summary import USUAL_SVM, rebuilt

METHOD = Method(
    name="vmd-stacking",
    channels="concatenate",
    segments=part("seconds", length=2),
    decomposition="vmd-dwt",
    features=["dispersion", "fuzzy", "autoregressive"],
    selection=part("nca", top=30),
    classifier=USUAL_SVM,
    aggregation=part("stacking", points=10, order="time"),
)
UNSTACKED = METHOD.with_parts(aggregation="mean")

PAPER = rebuilt(
    METHOD,
    "2.7",
    cites=("rahman2019",),
    authors="Rahman et al. 2019",
    title="VMD-DWT stacking (Rahman 2019)",
    summary=(
        "An SVM with stacking, on the entropies and AR coefficients of VMD and wavelet modes."
    ),
    claimed=0.952,
    protocol=Protocol(name="published", splitter="holdout", test_share=0.8, group="source"),
    variants=(Variant("no stacking", UNSTACKED, 0.913),),
    assumed=(
        "Its published protocol is one split, which trains on 20% of the recordings and tests on "
        "the other 80%.",
        "VMD has 5 modes, α = 2000, τ = 0, uniformly spaced initial frequencies and a tolerance "
        "of 10⁻⁷.",
        "The DWT is db4 with 4 levels, and the features of all three domains are used together.",
        "Dispersion entropy has m = 2 and 6 classes. Fuzzy entropy has m = 2, r = 0.15 SD and an "
        "exponent of 2.",
        "The entropies use scales 1 to 3, the AR order is 4, and NCA keeps 30 features from "
        "channels x and y.",
        "The second classifier is logistic regression, trained on scores from 5 grouped inner "
        "folds.",
        "Without stacking, a recording's score is the mean of its segments' scores.",
    ),
    choices=(
        of_values(
            "Decomposition",
            "5 modes, α = 2000, db4",
            {
                "3 modes, α = 500, sym4": {
                    "decomposition.modes": 3,
                    "decomposition.alpha": 500,
                    "decomposition.wavelet": "sym4",
                }
            },
        ),
        of_parameter("Domain", "decomposition.domain", "all", "vmd-dwt"),
        of_values(
            "Entropies",
            "m = 2, 3 scales",
            {
                "m = 3, 2 scales": {
                    "features.dispersion.m": 3,
                    "features.dispersion.scales": 2,
                    "features.fuzzy.m": 3,
                    "features.fuzzy.scales": 2,
                }
            },
        ),
        of_parameter("AR order", "features.autoregressive.order", 4, 8),
        of_parameter("Features kept", "selection.top", 30, 100),
        of_classifier("Medium Gaussian SVM", "Quadratic SVM"),
    ),
    max_readings=7,
)
