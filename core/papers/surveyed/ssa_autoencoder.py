"""A sparse autoencoder on one component of sliding singular spectrum analysis."""

from ...method import Method, part
from ..choices import ONE_CHANNEL, of_parameter
from .summary import rebuilt

METHOD = Method(
    name="ssa-autoencoder",
    channels="first",
    decomposition=part("ssa", components=5, only=3),
    reduction="signal-autoencoder",
    classifier="rbf-network",
)

PAPER = rebuilt(
    METHOD,
    "2.5",
    title="SSA sparse autoencoder",
    summary="An RBF network on sparse autoencoder features of the third of five SSA components.",
    claimed=0.9911,
    assumed=(
        "SSA uses 1 s windows and an embedding dimension of 32. Components are ordered by "
        "singular value, and the last includes the residual.",
        "The autoencoder has 32 sigmoid units and a sparsity target of 0.05, and its inputs are "
        "128 samples long.",
        "A recording's features are the mean and SD of each unit's activation.",
        "The RBF network has 20 k-means centres, and its output layer is fitted by ridge "
        "regression.",
    ),
    choices=(
        ONE_CHANNEL,
        of_parameter("SSA window (s)", "decomposition.window", 1, 4),
        of_parameter("SSA embedding", "decomposition.embedding", 32, 64),
        of_parameter("Autoencoder input", "reduction.piece", 128, 256),
        of_parameter("Autoencoder units", "reduction.units", 32, 16),
        of_parameter("Sparsity target", "reduction.sparsity", 0.05, 0.2),
        of_parameter("RBF centres", "classifier.centres", 20, 40),
    ),
    max_readings=9,
)
