"""Label new recordings. One much longer than the training recordings is scanned for events."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..data.account import Role
from ..data.class_names import is_negative
from ..data.dataset import UNLABELLED, Dataset, Recording
from ..data.samples import Window
from ..errors import InputError, Notice
from ..exports import to_csv
from ..runtime import progress
from ..text import plural
from .events import LEAST_SECONDS, THRESHOLD, Detection, EventScore, Timeline, detect, score_events
from .matching import matched
from .model import Model

DISCLAIMER = "SeizureLab is a research tool, not a medical device. Do not use it for patient care."
_LONG = 1.5
_WIDEST_WINDOW_SECONDS, _STEP_SECONDS = 30.0, 4.0
_WINDOWS_AT_ONCE = 4000


@dataclass(frozen=True, eq=False)
class Labelled:
    """What a model makes of new recordings. The event rule can change without a new scan.

    Attributes:
        classes: The model's classes. The last is the positive one.
        recordings: The recordings, at the model's rate and with its channels.
        probabilities: Recordings × classes; for a long recording, the mean over its windows.
        timelines: By the index of each long recording, the probabilities of its windows.
        warnings: What was done to the recordings, and what to know of the model.
        threshold: The least probability of an event; at first the model's own, at which
            windows are judged by the rule that was evaluated.
        least_seconds: The least duration of an event.
        account: What each file, column, channel and event type was taken for.
    """

    classes: tuple[str, ...]
    recordings: tuple[Recording, ...]
    probabilities: Array
    timelines: dict[int, Timeline]
    warnings: tuple[str, ...]
    threshold: float = THRESHOLD
    least_seconds: float = LEAST_SECONDS
    # Recordings × classes, of which the highest gives the label. None lets the probabilities.
    scores: Array | None = None
    account: tuple[Role, ...] = ()

    def __post_init__(self) -> None:
        if not 0 <= self.threshold <= 1:
            raise InputError(f"The threshold is {self.threshold}. Set it from 0 to 1.")
        if not self.least_seconds >= 0:
            raise InputError(f"The least duration is {self.least_seconds}. Set it to 0 or more.")

    def detections(self, index: int) -> list[Detection]:
        """The events found in the recording at `index`."""
        timeline = self.timelines.get(index)
        return detect(timeline, self.threshold, self.least_seconds) if timeline else []

    @property
    def labels(self) -> list[str | None]:
        """A long recording with an event is positive. One with no signal has no label."""
        scores = self.probabilities if self.scores is None else self.scores
        best = [None if np.isnan(own).any() else self.classes[own.argmax()] for own in scores]
        return [self.classes[-1] if self.detections(i) else label for i, label in enumerate(best)]

    @property
    def events(self) -> list[dict[str, Any]]:
        """Onsets count seconds from the start of the file, across any gaps in it."""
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

    def events_tsv(self) -> str:
        """The events as a BIDS file. `eventType` is the column that SzCORE reads."""
        kind = "bckg" if is_negative(self.classes[-1]) else "sz"
        columns = ("onset", "duration", "eventType", "label", "confidence", "recording")
        return to_csv([event | {"eventType": kind} for event in self.events], "\t", columns)

    @property
    def event_score(self) -> EventScore | None:
        """The events against the annotations, by SzCORE's rules; None without annotations."""
        known = [
            (events, self.detections(index), self.recordings[index].duration)
            for index in self.timelines
            if (events := self.recordings[index].events) is not None
        ]
        return score_events(known) if known and not is_negative(self.classes[-1]) else None

    @property
    def agreement(self) -> tuple[int, int]:
        """Of the short recordings that came with one of the model's labels, how many kept it."""
        pairs = [
            label == recording.label
            for i, (label, recording) in enumerate(zip(self.labels, self.recordings, strict=True))
            if recording.label in self.classes and i not in self.timelines
        ]
        return sum(pairs), len(pairs)

    @property
    def summary(self) -> str:
        """The findings in words."""
        positive, sentences = self.classes[-1], []
        if short := [label for i, label in enumerate(self.labels) if i not in self.timelines]:
            sentences.append(
                f"{short.count(positive):,} of {plural(len(short), 'recording')} "
                f"labelled {positive}."
            )
        if (agreement := self.agreement)[1]:
            sentences.append("{:,} of {:,} agree with the label they came with.".format(*agreement))
        if self.timelines:
            minutes = sum(self.recordings[index].duration for index in self.timelines) / 60
            sentences.append(
                f"{plural(len(self.events), 'event')} of {positive} in {minutes:,.1f} minutes."
            )
        if score := self.event_score:
            sentences.append(
                f"By SzCORE's rules, {score.found} of "
                f"{plural(score.annotated, 'annotated event')} found, "
                f"with {score.false_alarms_per_day:.1f} false alarms a day."
            )
        return " ".join(sentences)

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
            content["events"] = self.events
        if score := self.event_score:
            content["event_sensitivity"] = score.sensitivity
            content["false_alarms_per_day"] = score.false_alarms_per_day
        return content


def predict(model: Model, dataset: Dataset) -> Labelled:
    """Label new recordings, and find events in long ones. For research only.

    Faster recordings are resampled, and channels are matched by name. A recording over 1.5 times
    as long as the longest training one is scanned with a sliding window.

    Args:
        model: From `train` or `load_model`.
        dataset: With labels or without. `load(path, whole=True)` keeps long recordings uncut.

    Returns:
        The `labels`, chosen by the rule that was evaluated; their `probabilities`, which hold at
        the class shares of the training data; and for long recordings the `events`.

    Raises:
        InputError: If the recordings lack the model's rate, channels or length, or if its
            features no longer give the values that it was trained on.
    """
    recordings, notes = matched(model, dataset)
    notes += model.probe.check(model.method, model.table) if model.probe else ()
    long = [i for i, r in enumerate(recordings) if r.n_samples > _LONG * model.expected.longest]
    short = sorted(set(range(len(recordings))) - set(long))
    scores = np.full((len(recordings), len(model.classes)), np.nan)
    share = sum(recordings[i].n_samples for i in short) / sum(r.n_samples for r in recordings)
    with progress.stage(0, share):
        if short:
            scores[short] = _scores(model, [recordings[i] for i in short])
    with progress.stage(share, 1):
        scans = {i: _scan(model, recordings[i]) for i in progress.track(long, "Scanning")}
    timelines = {i: _timeline(model, *scan) for i, scan in scans.items()}
    probabilities = model.calibration(scores)
    blank = int(np.isnan(probabilities[short, 0]).sum())
    for index, timeline in timelines.items():
        known = ~np.isnan(timeline.positive)
        blank += int((~known).sum())
        if known.any():
            probabilities[index] = timeline.probabilities[known].mean(axis=0)
            scores[index] = scans[index][1][known].mean(axis=0)
    if blank:
        notes.append(f"Flat or missing samples left {plural(blank, 'window')} without a label.")
    if model.simulated and not dataset.simulated:
        notes.append("The model was trained on simulated data, so it says little about real EEG.")
    if timelines and is_negative(model.classes[-1]):
        words = (
            f"The model's positive class is {model.classes[-1]}, so its events are no seizures, "
            "and are not scored."
        )
        notes.append(Notice(words, "Train it again with {positive}.", level="warning"))
    if not model.as_in_version_1:
        notes += _unlikely_labels(scores[short], probabilities[short])
    return Labelled(
        classes=model.classes,
        recordings=tuple(recordings),
        probabilities=probabilities,
        timelines=timelines,
        warnings=tuple(dict.fromkeys((*model.warnings, *_reading_notes(dataset), *notes))),
        account=dataset.account,
        threshold=model.threshold,
        scores=None if model.as_in_version_1 else scores,
    )


def _reading_notes(dataset: Dataset) -> list[str]:
    return [note for note in dataset.notes if Notice.of(note).kind in ("reading", "skipped")]


def _timeline(model: Model, edges: Array, scores: Array) -> Timeline:
    chosen = None if model.as_in_version_1 else scores.argmax(axis=1) == len(model.classes) - 1
    return Timeline(edges, model.calibration(scores), chosen, model.threshold)


def _unlikely_labels(scores: Array, probabilities: Array) -> list[Notice]:
    if not (count := int((scores.argmax(axis=1) != probabilities.argmax(axis=1)).sum())):
        return []
    words = (
        f"For {plural(count, 'recording')}, the label is not the likeliest class. Labels follow "
        "the rule that was tested, while probabilities allow for how often it was right and how "
        "common each class was in training."
    )
    return [Notice(words, kind="unlikely-label")]


def _scores(model: Model, recordings: Sequence[Recording]) -> Array:
    unlabelled = [replace(recording, label=UNLABELLED) for recording in recordings]
    starts = progress.track(range(0, len(unlabelled), _WINDOWS_AT_ONCE), "Labelling")
    return np.vstack([model.scores(unlabelled[i : i + _WINDOWS_AT_ONCE]) for i in starts])


def _scan(model: Model, recording: Recording) -> tuple[Array, Array]:
    """The edges and scores of windows as long as a training recording, which was calibrated."""
    fs, length = recording.fs, recording.n_samples
    segment = model.table.cutting.length or model.expected.shortest
    size = min(model.expected.shortest, max(segment, round(_WIDEST_WINDOW_SECONDS * fs)))
    step = max(min(size // 2, round(_STEP_SECONDS * fs)), size // 8, 1)
    starts = np.unique(np.append(np.arange(0, length - size, step), length - size))
    windows = [
        replace(recording, samples=Window(recording.samples, start, start + size))
        for start in starts.tolist()
    ]
    middles = starts + size / 2
    edges = np.concatenate([[0], (middles[:-1] + middles[1:]) / 2, [length]]) / fs
    return edges, _scores(model, windows)
