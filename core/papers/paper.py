"""A published method: its preset, protocol and task, and the accuracies that it claims."""

from dataclasses import dataclass

from ..evaluation.protocol import Protocol
from ..method import Method
from .choices import Choice

MAX_READINGS = 50


def title_with_changes(title: str, changes: str) -> str:
    """Add a variant's `changes`, which end in ")", to a title or to its author and year."""
    if not changes:
        return title
    return f"{title[:-1]}; {changes}" if title.endswith(")") else f"{title} ({changes}"


@dataclass(frozen=True, eq=False)
class Claim:
    """One accuracy that a paper reports, and the form of its method that is said to reach it."""

    paper: "Paper"
    method: Method
    claimed: float | None
    dataset: str
    # The number of recordings per class, if the claim uses only part of the dataset.
    per_class: int | None = None

    @property
    def title(self) -> str:
        """The paper's title, with the label of a variant: "CNN (Taqi 2017; AlexNet)"."""
        _, _, changes = self.method.name.partition(" (")
        return title_with_changes(self.paper.title, changes)


@dataclass(frozen=True)
class Variant:
    """A further claim of a paper: its method with another value, or on other data."""

    label: str
    method: Method
    claimed: float
    dataset: str | None = None
    per_class: int | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Paper:
    """A paper's method and protocol, with what we assumed in order to reproduce it."""

    # What pages call its method.
    title: str
    authors: str
    summary: str
    citation: str
    # Its entries in reporting/references.bib, with the original paper first.
    cites: tuple[str, ...]
    method: Method
    protocol: Protocol
    dataset: str
    task: str
    # None where it claims no accuracy.
    claimed: float | None
    # Each kind of data leakage in its protocol, as a sentence.
    leakage: tuple[str, ...] = ()
    # What we chose where the paper does not say, and where we differ from it on purpose.
    assumed: tuple[str, ...]
    departs: tuple[str, ...] = ()
    # The other plausible readings of those, and how many of their combinations are run.
    choices: tuple[Choice, ...]
    max_readings: int = MAX_READINGS
    # Why its protocol may not reproduce the claimed accuracy here.
    likely_reason: str
    # The source of the summary, if that is all that we have of the paper.
    rebuilt_from: str = ""
    variants: tuple[Variant, ...] = ()

    @property
    def in_brief(self) -> str:
        """The summary, to be shown with the title."""
        if self.rebuilt_from:
            return f"{self.summary} Rebuilt from a summary in {self.rebuilt_from}."
        return self.summary

    @property
    def claims(self) -> dict[str, Claim]:
        """Its claims by name. The first is that of the preset."""
        name = self.method.name
        claims = [Claim(self, self.method, self.claimed, self.dataset)]
        for v in self.variants:
            method = v.method.update(name=f"{name} ({v.label})", origin=name)
            claims.append(Claim(self, method, v.claimed, v.dataset or self.dataset, v.per_class))
        return {claim.method.name: claim for claim in claims}
