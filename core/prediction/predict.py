"""Label new recordings. One much longer than the training recordings is scanned for events."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..data.dataset import UNLABELLED, Dataset, Recording
from ..data.samples import Window
from ..errors import InputError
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
    """What a model makes of new recordings. The event rule can change without a new scan."""

    classes: tuple[str, ...]
    recordings: tuple[Recording, ...]
    # Recordings × classes. For a long recording, the mean over its windows.
    probabilities: Array
    # By the index of each long recording.
    timelines: dict[int, Timeline]
    warnings: tuple[str, ...]
    threshold: float = THRESHOLD
    least_seconds: float = LEAST_SECONDS

    def __post_init__(self) -> None:
        if not 0 <= self.threshold <= 1:
            raise InputError(f"The threshold is {self.threshold}. Set it from 0 to 1.")
        if not self.least_seconds >= 0:
            raise InputError(f"The least duration is {self.least_seconds}. Set it to 0 or more.")

    def detections(self, index: int) -> list[Detection]:
        timeline = self.timelines.get(index)
        return detect(timeline, self.threshold, self.least_seconds) if timeline else []

    @property
    def labels(self) -> list[str | None]:
        """A long recording with an event is positive. One with no signal has no label."""
        best = [None if np.isnan(p).any() else self.classes[p.argmax()] for p in self.probabilities]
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

    @property
    def event_score(self) -> EventScore | None:
        known = [
            (events, self.detections(index), self.recordings[index].duration)
            for index in self.timelines
            if (events := self.recordings[index].events) is not None
        ]
        return score_events(known) if known else None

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
        if self.timelines:
            content["events"] = self.events
        if score := self.event_score:
            content["event_sensitivity"] = score.sensitivity
            content["false_alarms_per_day"] = score.false_alarms_per_day
        return content


def predict(model: Model, dataset: Dataset) -> Labelled:
    recordings, notes = matched(model, dataset)
    long = [i for i, r in enumerate(recordings) if r.n_samples > _LONG * model.expected.longest]
    short = sorted(set(range(len(recordings))) - set(long))
    probabilities = np.full((len(recordings), len(model.classes)), np.nan)
    share = sum(recordings[i].n_samples for i in short) / sum(r.n_samples for r in recordings)
    with progress.stage(0, share):
        if short:
            probabilities[short] = _probabilities(model, [recordings[i] for i in short])
    with progress.stage(share, 1):
        timelines = {i: _scan(model, recordings[i]) for i in progress.track(long, "Scanning")}
    blank = int(np.isnan(probabilities[short, 0]).sum())
    for index, timeline in timelines.items():
        known = ~np.isnan(timeline.positive)
        blank += int((~known).sum())
        if known.any():
            probabilities[index] = timeline.probabilities[known].mean(axis=0)
    if blank:
        notes.append(f"Flat or missing samples left {plural(blank, 'window')} without a label.")
    if model.simulated and not dataset.simulated:
        notes.append("The model was trained on simulated data, so it says little about real EEG.")
    warnings = (*model.warnings, *notes)
    return Labelled(model.classes, tuple(recordings), probabilities, timelines, warnings)


def _probabilities(model: Model, recordings: Sequence[Recording]) -> Array:
    unlabelled = [replace(recording, label=UNLABELLED) for recording in recordings]
    starts = progress.track(range(0, len(unlabelled), _WINDOWS_AT_ONCE), "Labelling")
    return np.vstack([model.probabilities(unlabelled[i : i + _WINDOWS_AT_ONCE]) for i in starts])


def _scan(model: Model, recording: Recording) -> Timeline:
    """Slide a window as long as a training recording, since those were what was calibrated."""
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
    return Timeline(edges, _probabilities(model, windows))
