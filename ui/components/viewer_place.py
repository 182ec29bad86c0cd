"""Each EEG viewer's position, which survives a page switch and stays with its recording."""

from collections.abc import Sequence

from core.data.dataset import Recording
from core.figures.review import Review
from core.figures.viewer.clock import ELAPSED, Clock
from core.figures.viewer.navigation import LEAD_SECONDS, PAGE_SECONDS, Place, opening, page_start
from ui.state.visitor import look_at, visitor

# The keys of two settings that all viewers share.
PAGE_LENGTH, SHOWS_CLOCK_TIME = "viewer Page length", "viewer Time axis"


def page_length() -> int:
    return int(visitor().views.get(PAGE_LENGTH, PAGE_SECONDS))


def clock_of(recording: Recording) -> Clock:
    return Clock.time_of_day(recording) if visitor().views.get(SHOWS_CLOCK_TIME) else ELAPSED


def identity(recording: Recording) -> tuple[object, ...]:
    """A cheap identifier of a recording, which unlike its digest does not read the samples."""
    return recording.source, recording.name, recording.onset, recording.fs, recording.samples.shape


def move(name: str, index: int, start: float, recording: Recording | None = None) -> None:
    """Set a viewer's position. Without `recording`, `index` is resolved at the next draw."""
    look_at(f"{name} viewer place", (index, start, recording and identity(recording)))


def last_position(name: str) -> tuple[int, float, object]:
    position: tuple[int, float, object] = visitor().views.get(f"{name} viewer place", (-1, 0, None))
    return position


def open_at(name: str, index: int, seconds: float) -> None:
    """Move the viewer to review `index`, just before `seconds` into its samples."""
    move(name, index, seconds - LEAD_SECONDS)


def place_of(name: str, reviews: Sequence[Review]) -> Place:
    """The viewer's last position, or the first mark if that recording is no longer listed."""
    index, start, known = last_position(name)
    is_listed, length = 0 <= index < len(reviews), page_length()
    if not is_listed or known not in (None, identity(reviews[index].recording)):
        same = (i for i, review in enumerate(reviews) if identity(review.recording) == known)
        index, start = next(((i, start) for i in same), None) or opening(reviews, length)
    recording = reviews[index].recording
    place = Place(index, page_start(recording, start, length))
    move(name, *place, recording)
    return place
