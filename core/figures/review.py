"""What the EEG viewer shows: a recording, its marked intervals, and a detector's score."""

from dataclasses import dataclass
from typing import Literal

from ..base.arrays import Array
from ..data.dataset import Recording

Kind = Literal["seizure", "miss", "detection", "false alarm", "accepted", "rejected"]


@dataclass(frozen=True)
class Mark:
    """A shaded interval, in seconds from the recording's first sample.

    An annotated seizure is a "miss" if the detector missed it, and otherwise a "seizure". A
    detector's output is a "false alarm" if it was scored as one, and otherwise a "detection".
    During a review, an event that the user has decided is "accepted" or "rejected".
    """

    kind: Kind
    onset: float
    duration: float
    label: str = ""
    # A detection's mean probability.
    confidence: float | None = None

    @property
    def end(self) -> float:
        return self.onset + self.duration

    @property
    def is_detected(self) -> bool:
        """Whether it comes from a detector, and not from an annotation."""
        return self.kind in ("detection", "false alarm")


@dataclass(frozen=True, eq=False)
class Curve:
    """A detector's score, in any range: `values[i]` holds from `edges[i]` to `edges[i + 1]`.

    The edges are in seconds from the first sample. A value is NaN where there is no score.
    """

    edges: Array
    values: Array
    threshold: float
    title: str


@dataclass(frozen=True, eq=False)
class Review:
    """A recording with the marks and the score to draw over it."""

    recording: Recording
    marks: tuple[Mark, ...]
    curve: Curve | None = None
    # Written on the chart, so that a saved image says that the data is simulated.
    simulated: bool = False
    # Whether the user has finished reviewing its detections.
    is_finished: bool = False

    @classmethod
    def of(cls, recording: Recording, simulated: bool = False) -> "Review":
        """A review whose marks are the recording's annotated seizures."""
        marks = (Mark("seizure", e.onset, e.duration, e.label) for e in recording.events or ())
        return cls(recording, tuple(marks), simulated=simulated)
