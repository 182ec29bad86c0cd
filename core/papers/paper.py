"""A paper is a method, a protocol and a task, with what it claimed."""

from dataclasses import dataclass

from ..evaluation.protocol import Protocol
from ..method import Method


@dataclass(frozen=True, eq=False)
class Paper:
    authors: str
    summary: str
    citation: str
    method: Method
    protocol: Protocol
    dataset: str
    task: str
    claimed: float
    shortcuts: tuple[str, ...]
    # Where the paper is silent, and where a default differs from it on purpose.
    assumed: tuple[str, ...]
    departs: tuple[str, ...]
    # Why its own protocol may give another figure here.
    likely_reason: str
    # Datasets that only some of its tables need.
    other_datasets: tuple[str, ...] = ()
