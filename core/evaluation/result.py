"""The one kind of result, from which every table and figure is drawn."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..data.checks import is_imbalanced
from ..data.dataset import Dataset
from ..data.groups import GROUP_WORDS
from ..errors import Notice
from ..learning.search import Search
from ..method import Method
from ..text import percent, percent_range, plural
from .metrics import METRICS
from .predictions import Predictions
from .protocol import Protocol


@dataclass(frozen=True)
class DatasetInfo:
    """What a result needs to know of its dataset. It holds no samples."""

    name: str
    digest: str
    simulated: bool
    classes: tuple[str, ...]
    class_titles: tuple[str, ...]
    hues: tuple[int, ...]
    recordings: tuple[str, ...]
    subjects: tuple[str | None, ...]

    @classmethod
    def of(cls, dataset: Dataset) -> "DatasetInfo":
        return cls(
            dataset.name,
            dataset.digest,
            dataset.simulated,
            dataset.classes,
            dataset.class_titles,
            dataset.hues,
            tuple(recording.name for recording in dataset.recordings),
            tuple(recording.subject for recording in dataset.recordings),
        )


@dataclass(frozen=True, eq=False)
class FoldReport:
    """What was learnt in one fold."""

    kept: tuple[str, ...]
    n_imputed: int
    n_dropped: int
    n_outliers: int
    converged: bool
    warnings: tuple[str, ...]
    search: Search | None
    seconds: float


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    name: str
    # None for predictions made elsewhere.
    method: Method | None
    protocol: Protocol
    info: DatasetInfo
    grouping: str
    n_groups: int
    by_recording: Predictions
    by_row: Predictions
    is_probability: bool
    folds: tuple[FoldReport, ...] = ()
    # The search that saw test scores, under that shortcut.
    search: Search | None = None
    data_warnings: tuple[str, ...] = ()
    method_warnings: tuple[str, ...] = ()
    # The processor time of its features and fits, whether now or when they were cached.
    seconds: float = 0.0

    def __repr__(self) -> str:
        return f"Result({self.name}: {self.summary})"

    @property
    def scene(self) -> DatasetInfo:
        """The released name of `info`."""
        return self.info

    @property
    def scored(self) -> Predictions:
        return self.by_row if self.protocol.unit == "row" else self.by_recording

    @property
    def n(self) -> int:
        """How many recordings, or rows, were scored in each repeat."""
        return round(len(self.scored) / self.scored.n_repeats)

    @property
    def accuracy(self) -> float:
        return float(self.scored.correct.mean())

    @functools.cached_property
    def metrics(self) -> dict[str, float]:
        return self.scored.metrics()

    @functools.cached_property
    def intervals(self) -> dict[str, tuple[float, float]]:
        return self.scored.intervals()

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """What to know of the data and of this run. Each is text, with a `kind` and a `level`."""
        return tuple(map(Notice.of, (*self.data_warnings, *self.method_warnings)))

    def thresholds(self, positive: int) -> tuple[float, float, float]:
        """The least threshold worth trying, the one that acts like the usual rule, and the most."""
        scored = self.scored
        own = scored.scores[:, positive]
        low, high = np.floor(10 * own.min()) / 10 - 0.1, np.ceil(10 * own.max()) / 10
        low, high, usual = (0, 1, 0.5) if self.is_probability else (min(low, 0), max(high, 0), 0)
        if scored.n_classes > 2:
            # The highest score wins, which is no threshold; take one that flags as many.
            usual = np.quantile(own, np.mean(scored.verdicts() != positive % scored.n_classes))
        return float(low), float(usual), float(high)

    @property
    def converged(self) -> bool:
        return all(fold.converged for fold in self.folds)

    @functools.cached_property
    def lead(self) -> str:
        """The metric to lead with: under imbalance, plain accuracy flatters."""
        counts = np.bincount(self.by_recording.y)
        return "balanced_accuracy" if is_imbalanced(counts[counts > 0]) else "accuracy"

    @property
    def lead_title(self) -> str:
        return METRICS[self.lead].title

    @property
    def score(self) -> float:
        return self.accuracy if self.lead == "accuracy" else self.metrics[self.lead]

    @property
    def interval(self) -> tuple[float, float]:
        return self.intervals[self.lead]

    @property
    def summary(self) -> str:
        simulated = "simulated " if self.info.simulated else ""
        return (
            f"{percent(self.score)} {self.lead_title.lower()} (95% interval "
            f"{percent_range(self.interval)}) on {plural(self.n, simulated + self.protocol.unit)}"
        )

    @property
    def how_tested(self) -> str:
        protocol, n_folds = self.protocol, len(np.unique(self.by_row.fold))
        split = f"{n_folds}-fold cross-validation" if protocol.splitter == "kfold" else "one split"
        if protocol.repeats > 1:
            split += f", repeated {protocol.repeats} times"
        if self.grouping == "none":
            return f"{protocol.name}: {split}, with no grouping"
        groups = plural(self.n_groups, "group")
        return f"{protocol.name}: {split}, keeping {GROUP_WORDS[self.grouping]} whole ({groups})"

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON values. An undefined metric is null."""
        return {
            "method": self.name,
            "dataset": self.info.name,
            "simulated": self.info.simulated,
            "protocol": self.protocol.name,
            "seed": self.protocol.seed,
            "accuracy": self.accuracy,
            "balanced_accuracy": self.metrics["balanced_accuracy"],
            "interval": list(self.intervals["accuracy"]),
            "n": self.n,
            "unit": self.protocol.unit,
            "row_accuracy": float(self.by_row.correct.mean()),
            "group": self.grouping,
            "n_groups": self.n_groups,
            "classes": list(self.info.classes),
            "confusion": self.scored.confusion().tolist(),
            "metrics": {name: _plain(self.metrics[name]) for name in METRICS},
            "intervals": {name: [_plain(end) for end in self.intervals[name]] for name in METRICS},
            "seconds": round(self.seconds, 2),
            "warnings": list(self.warnings),
            "notices": [notice.to_dict() for notice in self.warnings],
        }


def _plain(value: float) -> float | None:
    return value if math.isfinite(value) else None
