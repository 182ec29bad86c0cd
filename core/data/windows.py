"""Cut a long recording into labelled windows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..base.arrays import Array
from .dataset import SEIZURE, Event, Recording
from .quality import is_dead
from .samples import Resampled, Samples, Window
from .stretches import merged

DEFAULT_SECONDS = 5.0
BACKGROUND, DEAD = "background", "no EEG"
_ROUND_OFF = 1e-9
_SAMPLES_AT_ONCE = 1 << 15


def cut_windows(recording: Recording, seconds: float, by_events: bool) -> Iterator[Recording]:
    """Consecutive windows of this length in seconds.

    With `by_events` they are labelled from the recording's events, and windows whose class is
    uncertain are left out. Otherwise they keep the recording's label.
    """
    size = min(max(round(seconds * recording.fs), 1), recording.n_samples)
    length, count = size / recording.fs, recording.n_samples // size
    events = _by_window(recording.events or (), length, count)
    uncertain = _by_window(recording.uncertain, length, count)
    labels = _labels(events, uncertain, length) if by_events else {}
    for index in range(count):
        label = labels.get(index, BACKGROUND) if by_events else recording.label
        if label is None:
            continue
        start = index * size
        begin = start / recording.fs
        reviewed = None if recording.events is None else tuple(events.get(index, ()))
        yield replace(
            recording,
            name=f"{recording.name} at {begin:.6g} s",
            label=label,
            samples=Window(recording.samples, start, start + size),
            onset=recording.onset + begin,
            events=events_within(reviewed, begin, length),
            uncertain=events_within(tuple(uncertain.get(index, ())), begin, length) or (),
            dead=(),
            original_duration=None,
            whole=recording,
        )


def live_windows(recording: Recording, windows: Sequence[Recording]) -> list[Recording]:
    """The windows that hold EEG in at least one channel. The others are marked in their whole."""
    live = [window for window in _without_flat(recording, windows) if not is_dead(window)]
    if len(live) == len(windows):
        return live
    dead = set(windows) - set(live)
    whole = with_dead(recording, ((w.onset - recording.onset, w.duration) for w in dead))
    return [replace(window, whole=whole) for window in live]


def with_dead(recording: Recording, stretches: Iterable[tuple[float, float]]) -> Recording:
    """The recording with these dead stretches, each an onset and a duration in seconds."""
    # Padded, so that round-off cannot keep neighbours apart.
    joined = merged(Event(onset, duration + 1e-6) for onset, duration in stretches)
    dead = (Event(round(e.onset, 3), round(e.duration, 3), DEAD) for e in joined)
    return replace(recording, dead=tuple(dead))


def _without_flat(recording: Recording, windows: Sequence[Recording]) -> list[Recording]:
    """The windows in which at least one channel is not flat."""
    if not windows:
        return []
    samples, size = recording.samples, windows[0].n_samples
    edges = np.arange(recording.n_samples // size + 1) * size
    if isinstance(samples, Resampled):
        # The original samples are quicker to read, and have not been smeared by the filter.
        edges = (edges / float(samples.factor)).astype(int)
        samples = samples.whole
    step = max(_SAMPLES_AT_ONCE // max(edges[1], 1), 1)
    blocks = (edges[first : first + step + 1] for first in range(0, len(edges) - 1, step))
    has_signal = np.concatenate([_vary_between(samples, block) for block in blocks])
    return [w for w in windows if has_signal[round((w.onset - recording.onset) / w.duration)]]


def _vary_between(samples: Samples, edges: Array) -> Array:
    """For each interval between edges, whether any channel's non-missing values vary."""
    x, starts = samples.read(int(edges[0]), int(edges[-1])), edges[:-1] - edges[0]
    differs = np.fmax.reduceat(x, starts, axis=1) > np.fmin.reduceat(x, starts, axis=1)
    return np.asarray(differs.any(axis=0))


def events_within(
    events: tuple[Event, ...] | None, onset: float, duration: float
) -> tuple[Event, ...] | None:
    """The parts of these events within an interval, timed from the start of that interval."""
    if events is None:
        return None
    spans = [(e.onset - onset, e.end - onset, e.label) for e in events]
    clipped = [(max(start, 0), min(end, duration), label) for start, end, label in spans]
    return tuple(Event(start, end - start, label) for start, end, label in clipped if end > start)


def _by_window(events: Iterable[Event], length: float, count: int) -> dict[int, list[Event]]:
    """The events that overlap each window, by window index."""
    touching = defaultdict(list)
    for event in events:
        first, last = int(event.onset // length), int(event.end // length)
        for index in range(max(first, 0), min(last + 1, count)):
            if _overlap(event, index, length) > _ROUND_OFF:
                touching[index].append(event)
    return dict(touching)


def _labels(
    events: dict[int, list[Event]], uncertain: dict[int, list[Event]], length: float
) -> dict[int, str | None]:
    """The labels of the windows that are not background, by index. None means left out.

    A window takes the label of events that cover at least half of it. A seizure too short for that
    labels the window that contains most of it, and makes the others that it overlaps uncertain.
    """
    labels: dict[int, str | None] = dict.fromkeys(uncertain)
    seizures = defaultdict(list)
    for index, touching in events.items():
        covered: dict[str, float] = defaultdict(float)
        for event in touching:
            covered[event.label] += _overlap(event, index, length)
            if event.label == SEIZURE:
                seizures[event].append(index)
        if names := [name for name, time in covered.items() if time >= length / 2 - _ROUND_OFF]:
            labels[index] = names[0]
    for seizure, indices in seizures.items():
        if seizure.duration < length / 2 or not any(map(labels.get, indices)):
            labels |= {index: labels.get(index) for index in indices}
            longest_overlap, index = max(
                (_overlap(seizure, index, length), index) for index in indices
            )
            if longest_overlap >= seizure.duration / 2 - _ROUND_OFF:
                labels[index] = SEIZURE
    return labels


def _overlap(event: Event, index: int, length: float) -> float:
    return min((index + 1) * length, event.end) - max(index * length, event.onset)
