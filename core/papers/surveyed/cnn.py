"""Taqi et al. 2017: three convolutional networks on the raw signal."""

from ...method import Method, part
from ..choices import ONE_CHANNEL, of_parameter
from ..paper import Variant
from .summary import rebuilt

METHOD = Method(
    name="cnn",
    channels="first",
    segments=part("seconds", length=2),
    classifier=part("cnn", network="lenet", epochs=10),
    class_weights=True,
)
# Each network's title, and the epoch by which it is said to reach 100%.
NETWORKS = {"lenet": ("LeNet", 2), "alexnet": ("AlexNet", 5), "googlenet": ("GoogLeNet", 10)}

PAPER = rebuilt(
    METHOD,
    "2.6",
    cites=("taqi2017",),
    authors="Taqi et al. 2017",
    title="CNN (Taqi 2017)",
    summary="LeNet, AlexNet or GoogLeNet on 2 s segments of the raw signal. It needs PyTorch.",
    claimed=1.0,
    variants=tuple(
        Variant(title, METHOD.with_values({"classifier.network": network}), 1.0)
        for network, (title, _) in NETWORKS.items()
        if network != METHOD.value("classifier.network")
    ),
    assumed=(
        "The networks are one-dimensional, are narrower than the originals, and take 2 s segments.",
        "They are trained with Adam and class weights for 10 epochs, the longest run in the "
        "report.",
    ),
    choices=(
        ONE_CHANNEL,
        of_parameter("Segment (s)", "segments.length", 2, 10),
        of_parameter("Learning rate", "classifier.rate", 0.001, 0.0003),
        of_parameter("Epochs", "classifier.epochs", 10, 2),
    ),
    max_readings=6,
)
