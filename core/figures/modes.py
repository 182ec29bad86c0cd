"""Any decomposition of one segment: where it divides the spectrum, and its modes."""

import numpy as np
import plotly.graph_objects as go

from ..arrays import Array, centred
from ..data.dataset import Dataset
from ..data.info import DatasetInfo
from ..errors import InputError
from ..method import Method, Part
from ..transforms import Mode, decompose
from .signals import MOST_SAMPLES, amplitude_title, channel_title, first_segment, line_of, stacked
from .theme import ACCENT, class_colour, frame

_MOST_MODES = 12


def modes(
    dataset: Dataset, index: int, channel: int, method: Method, decomposition: Part
) -> tuple[go.Figure, go.Figure]:
    """Of the recording's first segment, filtered and cut as the method does it."""
    recording, info = dataset.recordings[index], DatasetInfo.of(dataset)
    x = first_segment(dataset, index, channel, method)[None]
    found = [m for m in decompose(x, recording.fs, decomposition) if np.isfinite(m.values).all()]
    if not found and np.ptp(x) > 0:
        raise InputError(
            f"A segment of {x.size:,} samples is too short to have modes. Choose longer segments."
        )
    if not found:
        raise InputError(f"{recording.name} starts flat or with gaps. Choose another recording.")
    colour, y_title = class_colour(info, dataset.y[index]), amplitude_title(recording)
    lines = [
        line_of(_titled(mode), mode.values[0], mode.fs, colour) for mode in found[:_MOST_MODES]
    ]
    title = f"The modes of {channel_title(recording, channel)}"
    if x.shape[-1] < recording.n_samples:
        title += f", in its first {min(x.shape[-1], MOST_SAMPLES) / recording.fs:.3g} s"
    if len(lines) < len(found):
        title += f": the slowest {len(lines)} of {len(found)}"
    traces = _spectrum(x[0], recording.fs, found, colour)
    return (
        frame(
            traces,
            f"The spectrum, divided into {len(found)} modes",
            "Frequency (Hz)",
            y_title,
            info,
            280,
        ),
        stacked(lines, title, y_title, info, same_scale=False),
    )


def _titled(mode: Mode) -> str:
    return (
        mode.name
        if mode.band is None
        else "{}: {:.3g} to {:.3g} Hz".format(mode.name, *mode.band[0])
    )


def _spectrum(x: Array, fs: float, found: list[Mode], colour: str) -> list[go.Scatter]:
    magnitude = np.abs(np.fft.rfft(centred(x))) * 2 / len(x)
    hz, edges = (
        np.fft.rfftfreq(len(x), 1 / fs),
        [m.band[0, 0] for m in found[1:] if m.band is not None],
    )
    return [
        go.Scatter(x=hz, y=magnitude, name="Spectrum", line={"color": colour, "width": 1}),
        go.Scatter(
            x=np.repeat(edges, 3),
            y=[0, magnitude.max(), None] * len(edges),
            name="Boundaries",
            mode="lines",
            line={"color": ACCENT, "dash": "dash", "width": 1.5},
        ),
    ]
