"""The result of an evaluation, from which every table and figure is drawn."""

import copy
import functools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.errors import Notice
from ..base.frames import Frame, Score, Tabular, score_frame
from ..base.text import all_of, capitalised, percent, percent_range, plural
from ..data.catalog import title_of_data
from ..data.checks import is_imbalanced
from ..data.groups import GROUP_WORDS
from ..data.info import DatasetInfo
from ..data.overlap import Overlap
from ..events.report import EventReport
from ..events.rules import Rule
from ..events.scan import Detection
from ..learning.search import Search
from ..method import Method
from .by_events import HeldOutWindows, Tradeoff, default_threshold, scores_events
from .fitting import FoldReport
from .leakage import leakage_of
from .metrics import METRICS
from .predictions import Predictions
from .protocol import WITHIN_PATIENT, Protocol
from .within import as_run

# The weakest claim comes first.
_CHOSEN_ON: dict[Overlap, str] = {
    "unknown": "a dataset of the same name, which may include these recordings",
    "some": "some of these recordings",
    "all": "these same recordings",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Tabular):
    """One method's performance on one dataset under one protocol. Proportions run from 0 to 1.

    Attributes:
        name: The method's name.
        method: The method; None for imported predictions.
        protocol: How it was tested.
        info: The dataset's name, classes and recordings; and in `test`, a second dataset's.
        grouping: What the splits were grouped by, such as "subject". There were `n_groups` groups.
        by_recording: Each tested recording's class `y`, its `scores` and its `fold`.
        by_row: The same for each segment or row.
        is_probability: Whether the scores in `scored` are probabilities.
        folds: What each fold selected, imputed, dropped and tuned.
        seconds: The processor time of its features and fits. Cached steps count their first run.
        detections: For a fixed or imported detector, its events in each annotated recording. They
            are scored at their own times, and no event rule is applied.
    """

    name: str
    method: Method | None
    protocol: Protocol
    info: DatasetInfo
    grouping: str
    n_groups: int
    by_recording: Predictions
    by_row: Predictions
    is_probability: bool
    folds: tuple[FoldReport, ...] = ()
    # With `tune_on_test`, the search that used the test scores.
    search: Search | None = None
    data_warnings: tuple[str, ...] = ()
    method_warnings: tuple[str, ...] = ()
    seconds: float = 0.0
    detections: tuple[tuple[Detection, ...], ...] | None = None

    def __repr__(self) -> str:
        return f"Result({self.name}: {self.summary})"

    def renamed(self, method: Method) -> "Result":
        """This result for the same method under another name. Nothing is recomputed."""
        method = as_run(method, self.protocol)
        if self.method and self.method.model_dump() == method.model_dump():
            return self
        renamed = copy.copy(self)
        vars(renamed).update(name=method.name, method=method)
        return renamed

    @property
    def is_outside_detector(self) -> bool:
        """Whether it is another program's detections, whose training is unknown.

        They have no scores to rank windows by, and so no AUC or ROC curve.
        """
        return self.method is None and self.detections is not None

    @property
    def scored(self) -> Predictions:
        """The predictions that the metrics use: `by_recording`, unless the protocol scores rows."""
        return self.by_row if self.protocol.unit == "row" else self.by_recording

    @property
    def n(self) -> int:
        """How many recordings, or rows, were scored in each repeat."""
        return round(len(self.scored) / self.scored.n_repeats)

    @property
    def accuracy(self) -> float:
        """The proportion classified correctly."""
        return float(self.scored.correct.mean())

    @functools.cached_property
    def metrics(self) -> dict[str, float]:
        """Every metric by name.

        The last class is positive, and the AUC is the mean over classes.
        """
        return self.scored.metrics() | ({"auc": math.nan} if self.is_outside_detector else {})

    @functools.cached_property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 95% CI of each of `metrics`, with groups as the independent units."""
        undefined = {"auc": (math.nan, math.nan)} if self.is_outside_detector else {}
        return self.scored.intervals() | undefined

    @functools.cached_property
    def events(self) -> EventReport | None:
        """On continuous EEG with annotated seizures, SzCORE's scores of the first repeat."""
        report = self.held_out_windows.report(self.rules) if self.rules else None
        if self.detections is not None and scores_events(self.protocol):
            report = self.held_out_windows.report_of(self.detections)
        return report if report and report.by_subject else None

    @functools.cached_property
    def tradeoff(self) -> Tradeoff | None:
        """Event sensitivity against false alarms per 24 h; None without an event rule."""
        return self.held_out_windows.tradeoff(self.rules) if self.events and self.rules else None

    @property
    def rules(self) -> list[Rule]:
        """Each fold's event rule.

        Imported predictions get the default threshold and no smoothing.
        """
        if self.detections is not None:
            return []
        if self.method is None and self.info.scored_wholes and scores_events(self.protocol):
            n_folds = self.by_recording.fold.max() + 1
            return [Rule(default_threshold(self.is_probability))] * n_folds
        return [fold.rule for fold in self.folds if fold.rule]

    @property
    def held_out_windows(self) -> HeldOutWindows:
        """The first repeat's scores, from which `events` are made."""
        wholes, n = self.info.scored_wholes, len(self.info.recordings)
        return HeldOutWindows.of(wholes, self.by_recording, n, self.is_probability)

    @property
    def n_subjects(self) -> int:
        """The number of subjects who were tested; 0 if the data names none."""
        return len({self.info.subjects[index] for index in self.by_recording.recording} - {None})

    @property
    def noun(self) -> str:
        """What `n` counts: "recording", "window" or "row"."""
        return "row" if self.protocol.unit == "row" else self.info.noun

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """Notices about the data and this run. Each is a string with a `kind` and a `level`."""
        return (*self.shared_warnings, *self.specific_warnings)

    @property
    def shared_warnings(self) -> tuple[Notice, ...]:
        """Those of `warnings` that hold for every method on this data, under this protocol."""
        notices = tuple(map(Notice.of, self.data_warnings))
        if not self.protocol_leakage:
            return notices
        words = (
            "The protocol has data leakage, so its scores are not held out and are likely to be "
            f"optimistic: {all_of(self.protocol_leakage)}."
        )
        return Notice(words, kind="data-leakage", level="warning"), *notices

    @property
    def specific_warnings(self) -> tuple[Notice, ...]:
        """Those of `warnings` that are specific to this method."""
        notices = tuple(map(Notice.of, self.method_warnings))
        notices += self.events.warnings if self.events else ()
        if not (self.method and self.chosen_here):
            return notices
        titles = all_of([f"“{self.method.titles()[path]}”" for path in self.chosen_here])
        chosen = "were chosen by their" if len(self.chosen_here) > 1 else "was chosen by its"
        verb = "may not be" if self.chosen_overlap == "unknown" else "is not"
        words = (
            f"This score {verb} held out: {titles} {chosen} scores on "
            f"{self.chosen_on_words}. Choosing a parameter on the test data makes the score "
            "optimistic, so tune it inside the folds."
        )
        return Notice(
            words, kind="chosen-on-data", level="warning", about=self.chosen_here
        ), *notices

    @property
    def _overlaps(self) -> dict[str, Overlap]:
        """For each parameter chosen on data, by path, how far that data overlaps the test data."""
        is_locked = self.protocol.splitter == "locked"
        among = self.by_recording.recording.tolist() if is_locked else None
        overlaps = {
            path: self.info.overlap(dataset_name, sketch, among)
            for path, dataset_name, sketch in (self.method.choices() if self.method else ())
        }
        # A locked set is hidden from every choice, so only a proven overlap counts against it.
        cleared = (None, "unknown") if is_locked else (None,)
        return {path: overlap for path, overlap in overlaps.items() if overlap not in cleared}

    @property
    def chosen_here(self) -> list[str]:
        """The parameters whose values were, or may have been, chosen on the test recordings."""
        return list(self._overlaps)

    @property
    def chosen_overlap(self) -> Overlap:
        """Whether "all" or "some" test recordings were used to choose values, or "unknown"."""
        return next((o for o in _CHOSEN_ON if o in self._overlaps.values()), None)

    @property
    def chosen_on_words(self) -> str:
        """The recordings that `chosen_here` was chosen on, as a phrase."""
        return _CHOSEN_ON.get(self.chosen_overlap, "")

    @property
    def has_correlated_recordings(self) -> bool:
        return any(Notice.of(notice).kind == "linked" for notice in self.data_warnings)

    @functools.cached_property
    def protocol_leakage(self) -> tuple[str, ...]:
        """The part of `leakage` that comes from the protocol, and so holds for every method."""
        has_links = self.has_correlated_recordings
        return leakage_of(self.protocol, self.grouping, self.info, self.by_recording, has_links)

    @property
    def leakage(self) -> tuple[str, ...]:
        """One clause for each way in which the test data can have influenced the model."""
        chosen = [f"its settings were chosen on {self.chosen_on_words}"] if self.chosen_here else []
        unknown = ["its training data is unknown"] if self.is_outside_detector else []
        return *self.protocol_leakage, *chosen, *unknown

    @property
    def is_held_out(self) -> bool:
        """Whether there is no `leakage`, whatever the protocol is named."""
        return not self.leakage

    @property
    def _not_held_out(self) -> str:
        is_certain = self.protocol_leakage or self.chosen_overlap in ("some", "all")
        return "not held out" if is_certain else "possibly not held out"

    @property
    def protocol_name(self) -> str:
        """The protocol's name, or "not held out" if the name wrongly says that it is held out."""
        is_claimed = re.search(r"h[eo]ld\W*_?out", self.protocol.name, re.IGNORECASE)
        return self._not_held_out if is_claimed and self.leakage else self.protocol.name

    @property
    def score_title(self) -> str:
        """A label for `score`: "Held-out accuracy" only where that is true."""
        return score_title(self.lead_title.lower(), [self])

    @property
    def tested_classes(self) -> tuple[str, ...]:
        """The class names in the test data, which may be a second dataset."""
        return self.info.scored_classes

    def metric_title(self, name: str) -> str:
        """A metric's title. With three or more classes, it names the positive class."""
        metric, classes = METRICS[name], self.tested_classes
        scope = metric.among_classes.format(classes[-1]) if len(classes) > 2 else ""
        return capitalised(metric.title + scope)

    def thresholds(self, positive: int) -> tuple[float, float, float]:
        """The lowest useful threshold for class `positive`, the default, and the highest."""
        scored = self.scored
        class_scores = scored.scores[:, positive]
        low, high = (
            np.floor(10 * class_scores.min()) / 10 - 0.1,
            np.ceil(10 * class_scores.max()) / 10,
        )
        low, high, default = (0, 1, 0.5) if self.is_probability else (min(low, 0), max(high, 0), 0)
        if scored.n_classes > 2:
            # Predicting the highest score has no threshold, so use the one that gives as many
            # positives.
            default = np.quantile(
                class_scores, np.mean(scored.predicted() != positive % scored.n_classes)
            )
        return float(low), float(default), float(high)

    @property
    def converged(self) -> bool:
        """Whether the fit converged in every fold."""
        return all(fold.converged for fold in self.folds)

    @functools.cached_property
    def lead(self) -> str:
        """The leading metric: accuracy, or balanced accuracy if the classes are imbalanced."""
        counts = np.bincount(self.by_recording.y)
        return "balanced_accuracy" if is_imbalanced(counts[counts > 0]) else "accuracy"

    @property
    def lead_title(self) -> str:
        """The title of the leading metric."""
        return self.metric_title(self.lead)

    @property
    def score(self) -> float:
        """The value of the leading metric."""
        return self.accuracy if self.lead == "accuracy" else self.metrics[self.lead]

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% CI of `score`."""
        return self.intervals[self.lead]

    @property
    def summary(self) -> str:
        """The score, its 95% CI and the sample size, as a phrase."""
        simulated = "simulated " if self.info.simulated else ""
        return (
            f"{percent(self.score)} {self.lead_title.lower()} (95% CI "
            f"{percent_range(self.interval)}) on {plural(self.n, simulated + self.noun)}"
            + (f" of {self.info.test.title}" if self.info.test else "")
            + (", with data leakage" if self.protocol_leakage else "")
            + (f", with settings chosen on {self.chosen_on_words}" if self.chosen_here else "")
        )

    @property
    def how_tested(self) -> str:
        """The protocol in words."""
        if self.is_held_out:
            return f"{self.protocol_name}: {self.how_split}"
        status = ", ".join(dict.fromkeys([self.protocol_name, self._not_held_out]))
        return f"{status} ({all_of(self.leakage)}): {self.how_split}"

    @property
    def caption(self) -> str:
        """A caption for a table or figure, which names the data, task and protocol."""
        info = self.info
        simulated = " (simulated data)" if info.simulated else ""
        return (
            f"Data: {info.title}{simulated}. Task: {info.task_title}. "
            f"The protocol is {self.how_tested}, on {plural(self.n, self.noun)}."
        )

    @property
    def how_split(self) -> str:
        """How the data was split, in words."""
        protocol, n_folds = self.protocol, len(np.unique(self.by_row.fold))
        tested = plural(len(np.unique(self.by_recording.group)), "group")
        if test := self.info.test:
            return f"trained on {title_of_data(self.info.name)}, tested on {test.title} ({tested})"
        if protocol.splitter in WITHIN_PATIENT:
            split = (
                "leave-one-seizure-out"
                if protocol.splitter == "seizure"
                else "training on earlier seizures"
            )
            return f"{split} within each patient ({plural(n_folds, 'split')})"
        if protocol.splitter == "given":
            parts = "its test part" if n_folds == 1 else f"each of its {n_folds} parts in turn"
            return f"the data's predefined split, tested on {parts} ({tested})"
        if protocol.splitter == "locked":
            return f"one split, tested on the locked final test set ({tested})"
        if protocol.splitter == "kfold":
            split = f"{n_folds}-fold cross-validation"
        elif protocol.test_share:
            split = f"one split with about {percent(protocol.test_share, 0)} used for testing"
        else:
            return "no split, with the same data used for training and testing"
        if protocol.repeats > 1:
            split += f", repeated {protocol.repeats} times"
        if self.grouping == "none":
            return f"{split}, with no grouping"
        groups = plural(self.n_groups, "group")
        return f"{split}, grouped by {GROUP_WORDS[self.grouping]} ({groups})"

    def to_frame(self) -> Frame:
        """A row for each metric: dataset, method, level, metric, value, low, high and n."""
        about = self.info.scored_name, self.name
        scores = [
            Score(*about, self.noun, name, value, *self.intervals[name], self.n)
            for name, value in self.metrics.items()
            if not (name == "auc" and self.is_outside_detector)
        ]
        return score_frame([*scores, *(self.events.scores(*about) if self.events else ())])

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON values. An undefined metric is null."""
        classes, test = self.info.classes, self.info.test
        second = test and {
            "dataset": test.name,
            "classes": list(test.classes),
            "overlap": list(test.overlap),
        }
        areas = {c: _plain(self.scored.metrics(positive=i)["auc"]) for i, c in enumerate(classes)}
        return {
            "method": self.name,
            "dataset": self.info.name,
            "simulated": self.info.simulated,
            "protocol": self.protocol_name,
            "is_held_out": self.is_held_out,
            "leakage": list(self.leakage),
            "seed": self.protocol.seed,
            "accuracy": self.accuracy,
            "balanced_accuracy": self.metrics["balanced_accuracy"],
            "interval": list(self.intervals["accuracy"]),
            "n": self.n,
            "unit": self.protocol.unit,
            "windows": self.noun == "window",
            "row_accuracy": float(self.by_row.correct.mean()),
            "group": self.grouping,
            "n_groups": self.n_groups,
            "classes": list(classes),
            "positive_class": classes[-1],
            "test": second,
            "confusion": self.scored.confusion().tolist(),
            "metrics": {name: _plain(self.metrics[name]) for name in METRICS},
            "intervals": {name: [_plain(end) for end in self.intervals[name]] for name in METRICS},
            "auc_by_class": dict.fromkeys(classes) if self.is_outside_detector else areas,
            **({"event_scores": self._event_scores(self.events)} if self.events else {}),
            "seconds": round(self.seconds, 2),
            "warnings": list(self.warnings),
            "notices": [notice.to_dict() for notice in self.warnings],
        }

    def _event_scores(self, report: EventReport) -> dict[str, Any]:
        return report.to_dict() | {"rules": [vars(rule) for rule in self.rules]}


def score_title(metric: str, results: Sequence[Result]) -> str:
    """A label for these results' `metric`, which says whether the scores are held out."""
    leaky = [result for result in results if not result.is_held_out]
    if not leaky:
        return f"Held-out {metric}"
    status = leaky[0]._not_held_out if len(leaky) == len(results) else "not all held out"
    return f"{capitalised(metric)}, {status}"


def _plain(value: float) -> float | None:
    return value if math.isfinite(value) else None
