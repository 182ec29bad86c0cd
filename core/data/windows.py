"""Cut a long recording into windows, which know it and their place in it."""

from collections.abc import Iterator
from dataclasses import replace

from .dataset import Event, Recording
from .samples import Window

DEFAULT_SECONDS = 5.0
BACKGROUND = "background"


def cut_windows(recording: Recording, seconds: float, by_events: bool) -> Iterator[Recording]:
    """With `by_events`, a window takes the label of events that cover at least half of it."""
    size = min(max(round(seconds * recording.fs), 1), recording.n_samples)
    for start in range(0, recording.n_samples - size + 1, size):
        begin, end, label = start / recording.fs, (start + size) / recording.fs, recording.label
        if by_events:
            covered: dict[str, float] = {}
            for event in recording.events or ():
                overlap = min(end, event.onset + event.duration) - max(begin, event.onset)
                covered[event.label] = covered.get(event.label, 0) + max(overlap, 0)
            label = next(
                (name for name, time in covered.items() if time >= (end - begin) / 2), BACKGROUND
            )
        yield replace(
            recording,
            name=f"{recording.name} at {begin:.6g} s",
            label=label,
            samples=Window(recording.samples, start, start + size),
            onset=recording.onset + begin,
            events=events_within(recording.events, begin, end - begin),
            uncertain=events_within(recording.uncertain, begin, end - begin) or (),
            original_duration=None,
            whole=recording,
        )


def events_within(
    events: tuple[Event, ...] | None, onset: float, duration: float
) -> tuple[Event, ...] | None:
    """The parts of these events that fall in a stretch, timed from its start."""
    if events is None:
        return None
    spans = [(e.onset - onset, e.onset + e.duration - onset, e.label) for e in events]
    clipped = [(max(start, 0), min(end, duration), label) for start, end, label in spans]
    return tuple(Event(start, end - start, label) for start, end, label in clipped if end > start)
