"""Where each EEG viewer stands. That outlives a page switch, and follows its recording."""

from collections.abc import Sequence

from core.data.dataset import Recording
from core.figures.review import Review
from core.figures.viewer.navigation import Place, opening, page_start
from ui.state.visitor import look_at, visitor


def identity(recording: Recording) -> tuple[object, ...]:
    """Enough to know it again, without the pass over its samples that a digest takes."""
    return recording.source, recording.name, recording.onset, recording.fs, recording.samples.shape


def move(name: str, index: int, start: float, recording: Recording | None = None) -> None:
    """Without `recording`, it means whichever has that index when the viewer is next drawn."""
    look_at(f"{name} viewer place", (index, start, recording and identity(recording)))


def place_of(name: str, reviews: Sequence[Review]) -> Place:
    """Where it was left, if that recording is still among these; or else at the first mark."""
    index, start, known = visitor().views.get(f"{name} viewer place", (-1, 0, None))
    is_listed = 0 <= index < len(reviews)
    if not is_listed or known not in (None, identity(reviews[index].recording)):
        same = (i for i, review in enumerate(reviews) if identity(review.recording) == known)
        index, start = next(((i, start) for i in same), None) or opening(reviews)
    recording = reviews[index].recording
    place = Place(index, page_start(recording, start))
    move(name, *place, recording)
    return place
