"""The colours of marks, and their rectangles."""

from collections.abc import Iterable
from typing import Any

from ..review import Review
from ..theme import CLASS_COLOURS, GREY, translucent

COLOURS = {
    "seizure": CLASS_COLOURS[0],
    "miss": "#C2409A",
    "detection": CLASS_COLOURS[3],
    "false alarm": "#D9A400",
    "accepted": CLASS_COLOURS[0],
    "rejected": "#8C6D5A",
    "uncertain": GREY,
    "dead": "#5B7C99",
}
NAMES = {
    "seizure": "Annotated seizure",
    "miss": "Missed seizure",
    "detection": "Detection",
    "false alarm": "False alarm",
    "accepted": "Accepted seizure",
    "rejected": "Rejected",
    "uncertain": "Uncertain",
    "dead": "No EEG",
}
FAINT_LINE = translucent(GREY, 0.3)

# A start and an end, in seconds.
Span = tuple[float, float]


def spans_by_kind(review: Review, start: float, stop: float) -> dict[str, list[Span]]:
    """The shaded spans between `start` and `stop`, in seconds from the start of the file."""
    recording = review.recording
    every = [(mark.kind, mark.onset, mark.end) for mark in review.marks]
    spans: dict[str, list[Span]] = {kind: [] for kind in COLOURS}
    for kind, onset, end in (*every, *unscored(review)):
        if onset < stop and (end > start or onset >= start):
            cut = recording.onset + max(onset, start), recording.onset + min(end, stop)
            spans[kind].append(cut)
    return {kind: of_kind for kind, of_kind in spans.items() if of_kind}


def unscored(review: Review) -> list[tuple[str, float, float]]:
    """The kind, onset and end of each stretch that is neither seizure nor background."""
    by_kind = {"uncertain": review.recording.uncertain, "dead": review.recording.dead}
    return [(kind, e.onset, e.end) for kind, events in by_kind.items() for e in events]


def lane_of(kind: str) -> int:
    """The lane of a kind of mark. Annotations go above detections, so that both are visible."""
    return int(kind in ("detection", "false alarm", "rejected"))


def boxes(
    places: Iterable[tuple[Span, Span]], colour: str, opacity: float, edge: float = 0, **more: Any
) -> dict[str, Any]:
    """One trace of rectangles, each given by its x and its y. An edge keeps a thin one visible."""
    x: list[float | None] = []
    y: list[float | None] = []
    for (left, right), (low, high) in places:
        x += [left, left, right, right, left, None]
        y += [low, high, high, low, low, None]
    return {
        "type": "scatter",
        "x": x,
        "y": y,
        "mode": "lines",
        "line": {"color": colour, "width": edge},
        "fill": "toself",
        "fillcolor": translucent(colour, opacity),
        "hoverinfo": "skip",
        "showlegend": False,
        **more,
    }
