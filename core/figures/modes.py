"""Figures of a decomposition: a segment's spectrum, and each mode beside its spectrum."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..base.arrays import Array, centred, ratio
from ..base.errors import InputError
from ..base.text import capitalised, listing, plural
from ..data.dataset import Dataset
from ..data.info import DatasetInfo
from ..method import Method, Part
from ..transforms.decompositions.base import ONLY, Mode, decompose, shared_value
from ..transforms.ewt import RULES_WITH_BAND
from ..transforms.power_band import spectral_edge
from .signals import MAX_SAMPLES, amplitude_title, channel_title, first_segment, line_of, stacked
from .theme import ACCENT, GREY, axis, class_colour, frame, label, translucent

_MODES_PER_FIGURE = 12
_MAX_BINS = 600


@dataclass(frozen=True)
class _Spectrum:
    hz: Array
    magnitude: Array

    @classmethod
    def of(cls, mode: Mode) -> "_Spectrum":
        """A mode's spectrum. Aliased (folded) coefficients are shown at their true frequencies."""
        x = mode.values[0]
        hz = np.fft.rfftfreq(len(x), 1 / mode.fs)[1:]
        magnitude = np.abs(np.fft.rfft(centred(x)))[1:] * 2 / len(x)
        return cls(mode.fs - hz[::-1], magnitude[::-1]) if mode.folded else cls(hz, magnitude)

    @property
    def centre(self) -> float:
        """The power-weighted mean frequency."""
        return float(ratio(self.magnitude**2 @ self.hz, self.magnitude @ self.magnitude))

    def trace(self, colour: str, is_log: bool, **options: Any) -> go.Scatter:
        """The spectrum as a filled line. A long one is binned, keeping each bin's peak."""
        starts = np.arange(len(self.hz))
        if len(starts) > _MAX_BINS:
            spaced = (np.geomspace if is_log else np.linspace)(1, len(starts), _MAX_BINS)
            starts = np.unique(spaced.round().astype(int) - 1)
        return go.Scatter(
            x=self.hz[starts].astype(np.float32),
            y=np.maximum.reduceat(self.magnitude, starts).astype(np.float32),
            mode="lines",
            line={"color": colour, "width": 1},
            fill="tozeroy",
            fillcolor=translucent(colour, 0.25),
            **options,
        )


def modes(
    dataset: Dataset, index: int, channel: int, method: Method, decomposition: Part
) -> tuple[go.Figure, ...]:
    """Figures of the spectrum of the recording's first segment, and then of its modes.

    The segment is filtered and cut as `method` specifies. Modes that it does not use are grey.
    """
    recording, info = dataset.recordings[index], DatasetInfo.of(dataset)
    x, fs = first_segment(dataset, index, channel, method)[None], recording.fs
    if not np.ptp(x) > 0:
        raise InputError(
            f"The first segment of {recording.name} is flat or has gaps. Choose another recording."
        )
    every = kept = list(decompose(x, fs, decomposition))
    if shared_value(decomposition, ONLY) != "all":
        every = list(decompose(x, fs, decomposition.with_params(only="all")))
    defined = [mode for mode in every if np.isfinite(mode.values).all()]
    if not defined:
        raise InputError(
            f"A segment of {x.size:,} samples is too short to decompose. Choose longer segments."
        )
    colour, y_title = class_colour(info, dataset.y[index]), amplitude_title(recording)
    colours = {mode.name: GREY for mode in defined} | {mode.name: colour for mode in kept}
    whole = _Spectrum.of(Mode("", x, fs))
    hz = _frequency_axis(defined, whole)
    title = f"Spectrum divided into {plural(len(defined), 'mode')}"
    if lacking := [mode.name for mode in every if mode not in defined]:
        title += f". This signal has no {listing(lacking, 2)}"
    traces = [whole.trace(colour, hz["type"] == "log", name="Spectrum"), *_marks(defined, whole)]
    if _searches_power_band(decomposition):
        edge = [spectral_edge(x[0], fs)]
        traces += _lines_at(edge, "End of the band with 95% of the power", "dot", GREY, whole)
    figures = [frame(traces, title, axis("Frequency (Hz)", **hz), y_title, info, 280)]
    source = channel_title(recording, channel)
    if x.shape[-1] < recording.n_samples:
        source += f" (first {min(x.shape[-1], MAX_SAMPLES) / fs:.3g} s)"
    for group, members in itertools.groupby(defined, lambda mode: mode.group):
        in_group = list(members)
        size = math.ceil(len(in_group) / math.ceil(len(in_group) / _MODES_PER_FIGURE))
        for start in range(0, len(in_group), size):
            shown = in_group[start : start + size]
            lines = [line_of(_titled(m, fs), m.values[0], m.fs, colours[m.name]) for m in shown]
            title = capitalised(group) if group else f"Modes of {source}"
            if start > 0:
                title += ", continued"
            figure = stacked(lines, title, y_title, info, False)
            figures.append(_with_spectra(figure, shown, colours, hz))
    return tuple(figures)


def _titled(mode: Mode, fs: float) -> str:
    title = mode.name
    if mode.band is None:
        centre = _Spectrum.of(mode).centre
        if centre > 0:
            title += f": mean frequency {_hz(centre)} Hz"
    elif not title.endswith("Hz"):
        title += ": {} to {} Hz".format(*map(_hz, mode.band[0]))
    return title if mode.fs == fs else f"{title}, sampled at {_hz(mode.fs)} Hz"


def _hz(value: float) -> str:
    return f"{value:.3g}" if value < 999 else f"{value:.0f}"


def _frequency_axis(defined: Sequence[Mode], whole: _Spectrum) -> dict[str, Any]:
    """Options for a frequency axis, which is logarithmic unless the modes are evenly spread."""
    centres = [_Spectrum.of(m).centre if m.band is None else m.band[0].mean() for m in defined]
    low, high = whole.hz[0], whole.hz[-1]
    if np.median(np.nan_to_num(centres)) > high / 4 or high < 10 * low:
        return {"type": "linear", "range": [0, high]}
    return {"type": "log", "range": np.log10([low, high]).tolist(), "dtick": 1}


def _marks(defined: Sequence[Mode], whole: _Spectrum) -> list[go.Scatter]:
    """Vertical lines at the band edges, and at the mean frequency of each mode with no band."""
    edges = {m.band[0, 0] for m in defined if m.band is not None} - {0}
    centres = [_Spectrum.of(m).centre for m in defined if m.band is None]
    return [
        *_lines_at(sorted(edges), "Band edges", "dash", ACCENT, whole),
        *_lines_at(centres, "Mean frequencies of the modes", "dot", GREY, whole),
    ]


def _lines_at(
    places: Sequence[float], name: str, dash: str, colour: str, whole: _Spectrum
) -> list[go.Scatter]:
    lines = go.Scatter(
        x=np.repeat(places, 3),
        y=[0, whole.magnitude.max(), None] * len(places),
        name=name,
        mode="lines",
        line={"color": colour, "dash": dash, "width": 1.5},
    )
    return [lines] if places else []


def _searches_power_band(decomposition: Part) -> bool:
    params = decomposition.params
    is_ewt = decomposition.name == "ewt"
    return is_ewt and params["band"] == "power" and params["rule"] in RULES_WITH_BAND


def _tick_step(span: float) -> float | None:
    """A round step that gives two to four ticks. Plotly's default often shows only 0."""
    if not span > 0:
        return None
    unit = 10.0 ** math.floor(math.log10(span / 2))
    return unit * max((digit for digit in (2, 3, 5) if digit * unit <= span / 2), default=1)


def _with_spectra(
    figure: go.Figure, shown: Sequence[Mode], colours: dict[str, str], hz: dict[str, Any]
) -> go.Figure:
    """Narrow the traces, and draw each one's spectrum beside it, scaled separately."""
    n, traces = len(shown), []
    layout = {"xaxis2": axis("Frequency (Hz)", domain=[0.72, 1], anchor=f"y{2 * n}", **hz)}
    for row, mode in enumerate(shown):
        number, beside = n + row + 1, figure.layout[f"yaxis{row + 1}"]
        beside.dtick = _tick_step(np.ptp(mode.values))
        layout[f"yaxis{number}"] = {
            "domain": beside.domain, "anchor": "x2", "rangemode": "tozero", "visible": False
        }  # fmt: skip
        place = {"xaxis": "x2", "yaxis": f"y{number}", "name": label(mode.name)}
        traces.append(_Spectrum.of(mode).trace(colours[mode.name], hz["type"] == "log", **place))
    return figure.add_traces(traces).update_layout(layout, xaxis_domain=[0, 0.69])
