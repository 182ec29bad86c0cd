"""Sample entropy and the spread of instantaneous frequency, over empirical modes."""

from ...method import Method, part
from ..choices import CHANNEL, KERNEL_SCALE, SAMPLE_ENTROPY, of_parameter
from .summary import rebuilt

METHOD = Method(
    name="emd-entropy",
    channels="first",
    decomposition=part("emd", modes=8, rest=False, features="mean"),
    features=[part("entropy", measures="sampen"), "instantaneous-frequency"],
    classifier="ls-svm",
)

PAPER = rebuilt(
    METHOD,
    "2.3",
    title="EMD entropy LS-SVM",
    summary="An LS-SVM on sample entropy and frequency variance, averaged over EMD modes.",
    claimed=None,
    assumed=(
        "The first 8 modes are used, and sample entropy has m = 2 and r = 0.2 SD.",
        "The classifier is an LS-SVM with the kernel of the Medium Gaussian SVM.",
        "The summary's formulas for a pair of modes are garbled. We read them as Gram-Schmidt "
        "orthonormalisation, without quantisation.",
    ),
    choices=(
        CHANNEL,
        of_parameter("Modes", "decomposition.modes", 8, 4),
        *SAMPLE_ENTROPY,
        KERNEL_SCALE,
    ),
    max_readings=10,
)
