"""A model's predictions for new recordings, and their agreement with any labels or annotations."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError, Notice
from ..base.frames import Frame, Score, Tabular, score_frame
from ..base.text import listing, plural
from ..data.account import Role
from ..data.class_names import is_negative
from ..data.dataset import Recording
from ..data.readers.events.detections import DETECTED_SEIZURE, EQUIPMENT
from ..data.readers.options import one_line
from ..data.recording_info import RecordingInfo
from ..events import szcore
from ..events.report import EVENT_NOTICES, EventReport
from ..events.rules import MIN_EVENT_SECONDS
from ..events.scan import Detection, Scan
from . import event_export, wording
from .calibration import THRESHOLD
from .timeline import Timeline

_RECOMPUTED_KINDS = (*EVENT_NOTICES, *wording.NOTICE_KINDS)


@dataclass(frozen=True, eq=False, repr=False)
class PredictionResult(Tabular):
    """A model's predictions for new recordings. The event rule can be changed without rescanning.

    Attributes:
        classes: The model's classes. The last is the positive class.
        recordings: The recordings, at the model's sampling rate and with its channels.
        probabilities: Recordings × classes. For a long recording, it is the highest probability
            sustained for the minimum duration, rescaled to exceed 0.5 if there is an event.
        timelines: The window probabilities of each long recording, by its index.
        warnings: Notices about the recordings and the model.
        threshold: The probability at which a window counts towards an event. It starts as the
            model's threshold, which reproduces the rule that was evaluated.
        least_seconds: The minimum duration of an event, in seconds.
        account: How each file, column, channel and event type was interpreted.
        is_seizure: Whether the positive class is a seizure, so that its events are written as `sz`.
        copies: The indices of the recordings that share samples with the training data.
        of_shared_subjects: The indices of the other recordings from training patients.
        score_shared_subjects: Whether those are scored. Copies are never scored.
        dataset_name: The name of the recordings' dataset.
        method_name: The name of the model's method.
    """

    classes: tuple[str, ...]
    recordings: tuple[Recording, ...]
    probabilities: Array
    timelines: dict[int, Timeline]
    warnings: tuple[str, ...]
    threshold: float = THRESHOLD
    least_seconds: float = MIN_EVENT_SECONDS
    # Recordings × classes. The highest gives the label; if None, the highest probability does.
    scores: Array | None = None
    account: tuple[Role, ...] = ()
    is_seizure: bool = False
    copies: frozenset[int] = frozenset()
    of_shared_subjects: frozenset[int] = frozenset()
    score_shared_subjects: bool = False
    dataset_name: str | None = None
    method_name: str | None = None
    # The first threshold and minimum duration, which `replace` keeps.
    model_rule: tuple[float, float] | None = None

    def __repr__(self) -> str:
        positive, total = self.classes[-1], plural(len(self.recordings), "recording")
        return f"PredictionResult({self.labels.count(positive):,} of {total} as {positive})"

    def __post_init__(self) -> None:
        if not 0 <= self.threshold <= 1:
            raise InputError(f"The threshold is {self.threshold}. Set it from 0 to 1.")
        if not self.least_seconds >= 0:
            raise InputError(f"The minimum duration is {self.least_seconds}. Set it to 0 or more.")
        if self.model_rule is None:
            object.__setattr__(self, "model_rule", (self.threshold, self.least_seconds))
        # These follow the event rule, which `replace` may have changed.
        probabilities = self.probabilities.copy()
        for index, timeline in self.timelines.items():
            probabilities[index] = timeline.overall(self.threshold, self.least_seconds)
        object.__setattr__(self, "probabilities", probabilities)
        others = (w for w in self.warnings if Notice.of(w).kind not in _RECOMPUTED_KINDS)
        object.__setattr__(self, "warnings", (*self._notices(), *others))

    @property
    def overlap(self) -> tuple[str, ...]:
        """The recordings that are not scored, because they or their patient were in training."""
        return tuple(self.recordings[index].name for index in sorted(self._leaked))

    @functools.cached_property
    def scans(self) -> dict[int, Scan]:
        """The scan of each long recording, by its index."""
        return {
            index: Scan(
                RecordingInfo.of(self.recordings[index]),
                timeline.edges,
                timeline.positive,
                self.threshold,
                tuple(timeline.detections(self.threshold, self.least_seconds)),
            )
            for index, timeline in self.timelines.items()
        }

    def detections(self, index: int) -> list[Detection]:
        """The events found in the recording at `index`."""
        return list(self.scans[index].detections) if index in self.scans else []

    @property
    def labels(self) -> list[str | None]:
        """Each recording's predicted class, or None if it has no signal.

        A long recording is positive if and only if it has an event.
        """
        scores = (self.probabilities if self.scores is None else self.scores).copy()
        for index, scan in self.scans.items():
            scores[index] = self.probabilities[index]
            scores[index, -1] = np.inf if scan.detections else -np.inf
        return [None if np.isnan(row).any() else self.classes[row.argmax()] for row in scores]

    @property
    def events(self) -> list[dict[str, Any]]:
        """The detected events.

        Onsets are in seconds from the start of the file, including any gaps.
        """
        return [
            {
                "onset": round(self.recordings[index].onset + detection.onset, 3),
                "duration": round(detection.duration, 3),
                "label": self.classes[-1],
                "confidence": round(detection.confidence, 3),
                "recording": self.recordings[index].name,
            }
            for index in self.timelines
            for detection in self.detections(index)
        ]

    @property
    def dead_stretches(self) -> list[dict[str, Any]]:
        """The stretches without EEG, which were not scanned. They are timed as `events` are."""
        return [
            {
                "onset": round(recording.onset + dead.onset, 3),
                "duration": dead.duration,
                "recording": recording.name,
            }
            for recording in (self.recordings[index] for index in self.timelines)
            for dead in recording.dead
        ]

    @property
    def hours(self) -> float:
        """The hours of EEG that were scanned, without the dead stretches."""
        recorded = sum(self.recordings[index].duration for index in self.timelines)
        return max(recorded - sum(dead["duration"] for dead in self.dead_stretches), 0) / 3600

    @property
    def changed_rule(self) -> str:
        """The event rule in words if it differs from the model's, and otherwise empty."""
        if not self.timelines or (self.threshold, self.least_seconds) == self.model_rule:
            return ""
        return f"threshold {self.threshold:.3g}, minimum duration {self.least_seconds:g} s"

    def event_files(self) -> dict[str, str]:
        """The text of one SzCORE events file for each input file, by relative path."""
        return szcore.event_files(self._every_scan(), self.is_seizure, self._detector)

    def events_tsv(self) -> str:
        """The events of all recordings in one file: SzCORE's columns, `label` and `recording`."""
        scans = self.scans.values()
        return event_export.one_table(scans, self.classes[-1], self.is_seizure, self._detector)

    def annotation_files(self) -> dict[str, bytes]:
        """The content of one EDF+ file of annotations for each input file, by relative path."""
        rule = f"p={self.threshold:.3g}", f"min={self.least_seconds:g}s"
        scans = list(self._every_scan())
        return event_export.edf_files(scans, self._description, rule if self.changed_rule else ())

    def to_annotations(self, recording: int | str | None = None) -> Any:
        """The detections in one recording as `mne.Annotations`, for `raw.set_annotations`.

        `recording` is an index or a name, and is needed only if there are several. The onsets count
        from the first sample, and each annotation's `extras` hold its `confidence`.
        """
        names = [candidate.name for candidate in self.recordings]
        if recording is None and len(names) == 1:
            recording = 0
        index = names.index(recording) if recording in names else recording
        if not isinstance(index, int | np.integer) or index not in range(len(names)):
            raise InputError(
                f"Choose a recording by its index, from 0 to {len(names) - 1}, or by its name "
                f"({listing(names)})."
            )
        return event_export.mne_annotations(list(self._every_scan())[index], self._description)

    @functools.cached_property
    def report(self) -> EventReport | None:
        """SzCORE's scores for the long recordings that are annotated and were not in training."""
        report = EventReport(tuple(scan for scan in self._held_out_scans if scan.matched))
        return report if report.by_subject and not is_negative(self.classes[-1]) else None

    @property
    def agreement(self) -> tuple[int, int]:
        """The numbers of correct predictions and of held-out recordings with a known class."""
        labels, leaked = self.labels, self._leaked
        agrees = [
            labels[index] == given
            for index, recording in enumerate(self.recordings)
            if index not in leaked and (given := self._class_of(recording.label))
        ]
        return sum(agrees), len(agrees)

    @property
    def summary(self) -> str:
        """The predictions and any scores, as sentences."""
        positive, sentences = self.classes[-1], []
        if short := [label for i, label in enumerate(self.labels) if i not in self.timelines]:
            sentences.append(wording.classified(short, positive, self.recordings[0].noun))
        agreeing, compared = self.agreement
        if compared:
            sentences.append(wording.agreement(agreeing, compared))
        if self.timelines:
            sentences.append(wording.detected(len(self.events), positive, self.hours))
        if self.changed_rule:
            sentences.append(wording.changed_rule(self.changed_rule))
        if self.report:
            sentences += wording.against_annotations(self.report, len(self.scans), self._unreviewed)
        return " ".join(sentences)

    def to_frame(self) -> Frame:
        """A row for each `recording`, with its `label` and the probability of the positive class.

        Among more than two classes there is a row for each. `report` has the scores by events.
        """
        shown = range(len(self.classes)) if len(self.classes) > 2 else [len(self.classes) - 1]
        about = self.dataset_name, self.method_name, "recording"
        frame = score_frame(
            Score(*about, f"P({self.classes[index]})", probabilities[index], None, None, 1)
            for probabilities in self.probabilities
            for index in shown
        )
        return frame.assign(
            recording=[recording.name for recording in self.recordings for _ in shown],
            label=[label for label in self.labels for _ in shown],
        )

    def to_dict(self) -> dict[str, Any]:
        """As plain JSON values, with the keys of the `predict` command."""
        predictions = [
            {
                "recording": recording.name,
                "label": label,
                "probabilities": label and dict(zip(self.classes, p.tolist(), strict=True)),
            }
            for recording, label, p in zip(
                self.recordings, self.labels, self.probabilities, strict=True
            )
        ]
        content: dict[str, Any] = {"predictions": predictions, "warnings": list(self.warnings)}
        content |= {"threshold": self.threshold, "positive": self.classes[-1]}
        content["roles"] = list(map(vars, self.account))
        if self.timelines:
            content |= {"events": self.events, "least_seconds": self.least_seconds}
            content |= {"hours": self.hours, "dead_stretches": self.dead_stretches}
        content["overlap"] = list(self.overlap)
        content["agreement"] = dict(zip(("agree", "of"), self.agreement, strict=True))
        if self.report:
            content["event_scores"] = self.report.to_dict()
            content["unscored"] = [scan.whole.name for scan in self._unreviewed]
        return content

    @property
    def _detector(self) -> str:
        return f"{EQUIPMENT} ({self.changed_rule})" if self.changed_rule else EQUIPMENT

    @property
    def _description(self) -> str:
        return DETECTED_SEIZURE if self.is_seizure else f"detected {one_line(self.classes[-1])}"

    @property
    def _leaked(self) -> frozenset[int]:
        return self.copies if self.score_shared_subjects else self.copies | self.of_shared_subjects

    @property
    def _held_out_scans(self) -> list[Scan]:
        leaked = self._leaked
        return [scan for index, scan in self.scans.items() if index not in leaked]

    @property
    def _unreviewed(self) -> list[Scan]:
        return [scan for scan in self._held_out_scans if not scan.matched]

    def _class_of(self, label: str) -> str | None:
        """The model's class for a label, such as the merged class Z+O for Z, or else None."""
        merged = (c for c in self.classes if set(label.split("+")) <= set(c.split("+")))
        return label if label in self.classes else next(merged, None)

    def _every_scan(self) -> Iterator[Scan]:
        """A scan of every recording. A short one that is predicted positive counts as one event."""
        for index, label in enumerate(self.labels):
            recording, probability = (
                RecordingInfo.of(self.recordings[index]),
                self.probabilities[index, -1:],
            )
            detection = Detection(0, recording.duration, float(probability[0]))
            yield self.scans.get(index) or Scan(
                recording,
                np.array([0, recording.duration]),
                probability,
                self.threshold,
                (detection,) if label == self.classes[-1] else (),
            )

    def _notices(self) -> Iterator[Notice]:
        yield from wording.leak_notices(self.recordings, self.copies, self._leaked)
        if self.report:
            yield from self.report.warnings
            if unreviewed := self._unreviewed:
                yield wording.unscored_notice(unreviewed)
        if self.timelines and not self.is_seizure:
            yield wording.not_seizures_notice(self.classes[-1])
