"""A paper is a method, a protocol and a task, with what it claimed."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import plotly.graph_objects as go

from ..data.dataset import Dataset
from ..evaluation.protocol import Protocol
from ..evaluation.result import Result
from ..method import Method
from ..text import points


@dataclass(frozen=True, eq=False)
class Exhibit:
    """One of a paper's tables or figures, redone."""

    title: str
    note: str = ""
    rows: tuple[Mapping[str, object], ...] = ()
    figures: tuple[go.Figure, ...] = ()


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
    # Given the whole dataset, before any task, and the paper's protocol.
    exhibits: Callable[[Dataset, Protocol], Iterator[Exhibit]]
    n_exhibits: int


def beside(result: Result, paper: float | None) -> dict[str, object]:
    """The paper's accuracy, and ours with its parts."""
    metrics = result.metrics
    return {
        "Paper (%)": paper,
        "Here (%)": points(result.accuracy),
        "Sensitivity (%)": points(metrics["sensitivity"]),
        "Specificity (%)": points(metrics["specificity"]),
        "AUC": round(metrics["auc"], 4),
    }
