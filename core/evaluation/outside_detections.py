"""Score the seizures that another program detected, beside our own methods."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..base import disk
from ..base.arrays import Array
from ..base.errors import InputError, Notice
from ..base.text import quoted, readable
from ..data.dataset import Dataset, Event
from ..data.readers.files import File, gather_path
from ..data.readers.options import ReadOptions
from ..data.recording_info import RecordingInfo
from ..data.stretches import merged
from ..data.transfer import Transfer
from ..events import detection_files, szcore
from ..events.scan import Detection
from .by_events import held_for_half, scores_events
from .evaluate import Evaluator
from .protocol import Protocol
from .result import Result

MAX_NAME_LENGTH = 200
_UNKNOWN_TRAINING = Notice(
    "These detections were imported, and SeizureLab cannot know what the detector was trained or "
    "tuned on. If that included these patients, its scores are optimistic.",
    kind="unknown-training",
    level="warning",
)


def detections_at(dataset: Dataset, protocol: Protocol, name: str, path: Path) -> Result:
    """`read_detections` for a folder, a zip, or the file of a single recording."""
    if not disk.exists(path):
        raise InputError(f"{path} does not exist. Give the folder with the events files of {name}.")
    return read_detections(dataset, protocol, name, gather_path(path, ReadOptions()).files)


def read_detections(
    dataset: Dataset, protocol: Protocol, name: str, files: Iterable[File]
) -> Result:
    """Score a detector's SzCORE files on the recordings and the time that `protocol` tests.

    Its events keep their own times. A window counts as a seizure if they cover at least half of it.
    """
    name = " ".join(readable(name).split())
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise InputError(
            f"The detector's name is {quoted(name)}. Give it 1 to {MAX_NAME_LENGTH} characters."
        )
    evaluator = Evaluator(dataset, protocol)
    wholes = evaluator.info.scored_wholes
    if not wholes:
        raise InputError(
            f"The detections of {name} can be scored only on continuous EEG with annotated "
            f"seizures, and this task on {evaluator.info.scored_name} has none."
        )
    if not scores_events(evaluator.protocol):
        raise InputError(
            f"The detections of {name} cannot be compared under this protocol, which scores no "
            "events. Use the held-out protocol, with grouping."
        )
    is_tested = np.zeros(len(dataset), bool)
    for split in evaluator.recording_splits():
        is_tested[split.test] = True
    try:
        detections = _detections_in(dataset, wholes, is_tested, files)
    except InputError as error:
        raise InputError(error.notice.prefixed(f"Cannot import {name}. ")) from None
    is_seizure = np.zeros(len(dataset), int)
    for whole, its_detections in zip(wholes, detections, strict=True):
        is_seizure[list(whole.windows)] = _covered_windows(whole, its_detections)
    return evaluator.result_of(
        name,
        np.eye(2)[is_seizure],
        method=None,
        is_probability=False,
        detections=detections,
        method_warnings=(_UNKNOWN_TRAINING,),
    )


def on_folds_of(imported: Result, other: Result) -> Result:
    """The imported detections over the repeats of `other`, which tests the same windows."""
    scores = np.zeros((len(imported.info.recordings), 2))
    scores[imported.by_recording.recording] = imported.by_recording.scores
    scored = replace(other.by_recording, scores=scores[other.by_recording.recording])
    return replace(imported, protocol=other.protocol, by_recording=scored, by_row=scored)


def _detections_in(
    dataset: Dataset, wholes: Sequence[RecordingInfo], is_tested: Array, files: Iterable[File]
) -> tuple[tuple[Detection, ...], ...]:
    """The detections in each of `wholes`. A recording that is never tested needs no file."""
    scored = dataset.test if isinstance(dataset, Transfer) else dataset
    # A subject, a task or a locked set may hide other recordings, and other pieces of these files.
    every = [RecordingInfo.of(recording) for recording in (scored.parent or scored).wholes]
    ends = {
        path: max(every[index].onset + every[index].duration for index in indices)
        for path, indices in szcore.indices_by_path(every).items()
    }
    pieces = {
        path: [wholes[index] for index in indices]
        for path, indices in szcore.indices_by_path(wholes).items()
        if any(is_tested[list(wholes[index].windows)].any() for index in indices)
    }
    names = {path: first.file or first.name for path, (first, *_) in pieces.items()}
    detections = {}
    for path, file in detection_files.matched_files(files, names, ends).items():
        end = max(ends.get(path, 0), *(whole.onset + whole.duration for whole in pieces[path]))
        seizures = detection_files.read_detections_of(file, names[path], end)
        for whole in pieces[path]:
            detections[whole.windows[0]] = detection_files.within(seizures, whole)
    return tuple(detections.get(whole.windows[0], ()) for whole in wholes)


def _covered_windows(whole: RecordingInfo, detections: Sequence[Detection]) -> Array:
    """1 for each of the recording's windows that is at least half covered, and otherwise 0."""
    events = merged(Event(detection.onset, detection.duration) for detection in detections)
    edges = np.array([0, *(time for e in events for time in (e.onset, e.end)), np.inf])
    spans = ((place * whole.step, (place + 1) * whole.step) for place in whole.places)
    return held_for_half(edges, np.arange(len(edges) - 1) % 2, spans)
