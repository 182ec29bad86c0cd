"""A least-squares SVM on the area that each EEG rhythm fills in phase space."""

from ...method import Method, part
from ..choices import CHANNEL_OF_DIFFERENCE, KERNEL_SCALE, P_THRESHOLD, SEGMENT, of_parameter
from ..paper import Variant
from .summary import rebuilt

METHOD = Method(
    name="ewt-ctm",
    montage="difference",
    channels="first",
    decomposition=part("ewt-fixed", rest=False),
    features=["phase-area"],
    selection="kruskal-wallis",
    classifier="ls-svm",
)

PAPER = rebuilt(
    METHOD,
    "2.8",
    title="EWT-CTM",
    summary="An LS-SVM on the phase-space areas of five EEG rhythms of the signal x − y.",
    claimed=0.9,
    dataset="bern50",
    variants=(Variant("750 + 750", METHOD, 0.8253, "bern", per_class=750),),
    assumed=(
        "The signal is x − y, and the upper edges of the rhythms are 4, 8, 13, 30 and 60 Hz.",
        "The circles contain 20, 40, 60 and 80% of the points, and features with p < 0.05 are "
        "kept.",
        "The LS-SVM has the kernel of the Medium Gaussian SVM.",
        "The larger test uses the first 750 pairs of each class.",
    ),
    choices=(
        CHANNEL_OF_DIFFERENCE,
        SEGMENT,
        of_parameter("Upper edge of gamma (Hz)", "decomposition.edge5", 60, 100),
        of_parameter("Delay (samples)", "features.phase-area.delay", 1, 4),
        P_THRESHOLD,
        KERNEL_SCALE,
    ),
)
