"""What event scoring needs to know about a full-length recording. It contains no samples."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .dataset import SEIZURE, Dataset, Event, Recording

Span = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class RecordingInfo:
    name: str
    subject: str | None
    file: str | None
    started: str | None
    # Seconds from the start of the file.
    onset: float
    duration: float
    # None if the recording was not reviewed.
    seizures: tuple[Span, ...] | None
    uncertain: tuple[Span, ...]
    # Where no channel holds EEG.
    dead: tuple[Span, ...] = ()
    # The dataset indices of its windows, their positions within the recording, and the seconds
    # between consecutive windows.
    windows: tuple[int, ...] = ()
    places: tuple[int, ...] = ()
    step: float = 0.0

    @classmethod
    def of(cls, recording: Recording) -> Self:
        events = recording.events
        return cls(
            name=recording.name,
            subject=recording.subject,
            file=recording.file,
            started=recording.started,
            onset=recording.onset,
            duration=round(recording.original_duration or recording.duration, 3),
            seizures=None if events is None else _spans(events),
            uncertain=_spans(recording.uncertain),
            dead=_spans(recording.dead),
        )


def reviewed_recordings(dataset: Dataset, first: int = 0) -> tuple[RecordingInfo, ...]:
    """The reviewed recordings of a seizure-versus-rest task. Window indices start at `first`."""
    if not dataset.continuous or len(dataset.classes) != 2:
        return ()
    by_whole: dict[Recording, list[int]] = defaultdict(list)
    for index, window in enumerate(dataset.recordings):
        if window.whole and window.whole.events is not None:
            if dataset.y[index] and not window.events:
                return ()
            by_whole[window.whole].append(index)
    if {event.label for whole in by_whole for event in whole.events or ()} != {SEIZURE}:
        return ()
    reviewed = []
    for whole, indices in by_whole.items():
        starts = np.array([dataset.recordings[index].onset for index in indices]) - whole.onset
        # Resampling can shorten a window by a sample, and that error would accumulate over hours.
        gaps = np.diff(np.unique(starts))
        step = dataset.recordings[indices[0]].duration
        step = float(gaps.min()) if len(gaps) and gaps.min() < 1.5 * step else step
        places = tuple(np.round(starts / step).astype(int).tolist())
        windows = tuple(first + index for index in indices)
        reviewed.append(
            replace(RecordingInfo.of(whole), windows=windows, places=places, step=round(step, 9))
        )
    return tuple(reviewed)


def _spans(events: tuple[Event, ...]) -> tuple[Span, ...]:
    return tuple((float(e.onset), float(e.end)) for e in events)
