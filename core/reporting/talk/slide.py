"""A talk as plain values: slides, and charts that both Plotly and PowerPoint can draw."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ... import __version__
from ...base.arrays import Array

Span = tuple[float, float]
# More bars could not be read from the back of a room.
MAX_ROWS = 12
_CREDITS_PER_SLIDE = 10


@dataclass(frozen=True, eq=False, kw_only=True)
class Bars:
    """A horizontal bar chart with one row for each name.

    Attributes:
        series: Each series' values, by its name. The last series is the main one.
        intervals: The 95% CI of each value of the main series, if any.
        ranges: The lowest and highest value of the main series under other assumptions, if any.
        colours: Each row's colour, in a chart of one series.
    """

    title: str
    names: Sequence[str]
    series: Mapping[str, Sequence[float | None]]
    intervals: Sequence[Span] = ()
    ranges: Sequence[Span] = ()
    is_percent: bool = True
    colours: Sequence[str] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Traces:
    """Signals on a common scale, each in a lane that runs from −0.5 to 0.5.

    Attributes:
        rows: The samples, as signals × time.
        is_simulated: Whether they are simulated, and so show no patient's EEG.
    """

    title: str
    names: Sequence[str]
    rows: Array
    fs: float
    colours: Sequence[str] = ()
    is_simulated: bool = False

    @property
    def seconds(self) -> float:
        return self.rows.shape[1] / self.fs


@dataclass(frozen=True, eq=False, kw_only=True)
class Replay:
    """EEG with the scores that a method gave it. Times are in seconds from the traces' start.

    Attributes:
        scores: `scores[i]` applies from `edges[i]` to `edges[i + 1]`.
        threshold: The score that raises an alarm; NaN if there is no single one.
        sought: The name of the positive class, which is present `during` that span.
        alarms: The spans in which the alarm was on.
    """

    traces: Traces
    edges: Array
    scores: Array
    score_range: Span
    threshold: float
    sought: str
    during: Span
    alarms: Sequence[Span]


@dataclass(frozen=True, eq=False)
class Slide:
    """One slide. `notes` are for the speaker, and say only what the slide does not."""

    topic: str
    headline: str
    points: Sequence[str] = ()
    chart: Bars | Traces | Replay | None = None
    notes: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Story:
    """A whole talk.

    Attributes:
        opening_notes: The speaker notes of the title slide.
        slides: Those between the title slide and the credits.
        conclusion: The headline of the concluding slide.
        is_simulated: Whether the results are from simulated data.
    """

    title: str
    subtitle: str
    presenter: str
    opening_notes: str
    slides: Sequence[Slide]
    conclusion: str
    credits: Sequence[str]
    is_simulated: bool = False

    @property
    def credit_slides(self) -> list[Slide]:
        """The credits, shared evenly among as few slides as will hold them."""
        credits = [*self.credits, f"Made with SeizureLab {__version__}."]
        size = math.ceil(len(credits) / math.ceil(len(credits) / _CREDITS_PER_SLIDE))
        notes = "There is no need to read these out. Keep this slide in any copy that you share."
        return [
            Slide("Credits", "Data and methods", credits[start : start + size], notes=notes)
            for start in range(0, len(credits), size)
        ]


def percent_span(proportions: Iterable[float]) -> str:
    """Their range, such as "98 to 99.5%", with no line break; or one figure if they are equal."""
    ordered = sorted(proportions)
    ends = dict.fromkeys(f"{round(100 * value, 1):g}" for value in (ordered[0], ordered[-1]))
    return "\N{NO-BREAK SPACE}to\N{NO-BREAK SPACE}".join(ends) + "%"
