"""Build the `Paper` of a method that we know only from its summary in Jain et al. 2020."""

from ...evaluation.protocol import PLAIN_TEN_FOLD, Protocol
from ...learning.presets import CLASSIFIERS
from ...method import Method
from ..choices import Choice
from ..fdm_ann import CITATION, CITES
from ..paper import MAX_READINGS, Paper, Variant

USUAL_SVM = CLASSIFIERS["Medium Gaussian SVM"]


def rebuilt(
    method: Method,
    section: str,
    *,
    title: str,
    summary: str,
    claimed: float | None,
    assumed: tuple[str, ...],
    choices: tuple[Choice, ...],
    max_readings: int = MAX_READINGS,
    authors: str = "",
    cites: tuple[str, ...] = (),
    dataset: str = "bern",
    protocol: Protocol = PLAIN_TEN_FOLD,
    variants: tuple[Variant, ...] = (),
) -> Paper:
    """`authors` is empty if the report does not name them.

    No data leakage is listed, since the summaries do not show any.
    """
    place = f"Jain et al. 2020, section {section}"
    return Paper(
        title=title,
        authors=authors or place,
        summary=summary,
        citation=f"{authors or 'A method'}, as summarised in section {section} of {CITATION}",
        cites=(*cites, *CITES),
        method=method,
        protocol=protocol,
        dataset=dataset,
        task="all",
        claimed=claimed,
        assumed=assumed,
        choices=choices,
        max_readings=max_readings,
        likely_reason=(
            "Many settings are our assumptions, so a difference from the claim is no evidence "
            "against the original work."
        ),
        rebuilt_from=place,
        variants=variants,
    )
