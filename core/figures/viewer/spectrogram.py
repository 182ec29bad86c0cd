"""The spectrogram of a whole recording, on the time axis of its strip."""

from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go
import scipy

from ...base.arrays import Array
from ...data.dataset import Recording
from ...runtime import progress
from ..theme import GLOW
from .clock import ELAPSED, Clock
from .sheet import sheet
from .strip import click_targets

_MAX_HZ, _MAX_COLUMNS, _PIXELS = 30, 400, 64
_MAX_SEGMENTS_AT_ONCE = 256
_MIN_RANGE_DB = 10


@dataclass(frozen=True, eq=False)
class Spectrogram:
    """Power in dB/Hz as frequencies × columns. A column without EEG is NaN."""

    hz: Array
    # Column i covers `edges[i]` to `edges[i + 1]` seconds from the first sample.
    edges: Array
    decibels: Array


def spectrogram_of(recording: Recording) -> Spectrogram:
    """The mean power of all channels and of all one-second segments in each column.

    Every sample is used, since a seizure can be far shorter than a column of a long recording.
    """
    size = min(max(round(recording.fs), 2), recording.n_samples)
    n_segments = recording.n_samples // size
    hz = np.fft.rfftfreq(size, 1 / recording.fs)
    is_shown = (hz > 0) & (hz < _MAX_HZ + 0.5)
    power = np.empty((n_segments, is_shown.sum()))
    for first in progress.track(range(0, n_segments, _MAX_SEGMENTS_AT_ONCE), "Reading the EEG"):
        stop = min(first + _MAX_SEGMENTS_AT_ONCE, n_segments)
        x = recording.samples.read(first * size, stop * size).reshape(-1, stop - first, size)
        by_channel = scipy.signal.periodogram(x, recording.fs, "hann")[1][..., is_shown]
        power[first:stop] = _mean_of_known(by_channel)
    edges = np.linspace(0, n_segments, min(n_segments, _MAX_COLUMNS) + 1).astype(int)
    columns = np.array([_mean_of_known(segments) for segments in np.split(power, edges[1:-1])])
    decibels = 10 * np.log10(np.where(columns > 0, columns, np.nan))
    return Spectrogram(hz[is_shown], edges * size / recording.fs, decibels.T.astype(np.float32))


def spectrogram_strip(
    recording: Recording, spectrogram: Spectrogram, clock: Clock = ELAPSED
) -> go.Figure:
    """Like the `strip`, it is the same on every page, and a click on it selects a time."""
    left, right = recording.onset, recording.onset + recording.duration
    known = spectrogram.decibels[np.isfinite(spectrogram.decibels)]
    low, high = np.percentile(known, [20, 99.8]) if known.size else (0, 0)
    top = float(spectrogram.hz.max(initial=1))
    cells = {
        "type": "heatmap",
        "x": left + spectrogram.edges,
        "y": spectrogram.hz,
        "z": spectrogram.decibels,
        "zmin": low,
        "zmax": max(high, low + _MIN_RANGE_DB),
        "colorscale": GLOW,
        "showscale": False,
        "hoverinfo": "skip",
    }
    ticks = [hz for hz in (1, 10, 20, 30) if hz <= top + 0.5]
    return sheet(
        [cells, click_targets(left, right, top / 2, clock)],
        "Spectrogram, averaged over the channels (red: the most power)",
        clock.ticks(left, right, 9) | {"showticklabels": False, "showspikes": False},
        {"range": [0.5, top + 0.5], "tickvals": ticks, "ticktext": [f"{hz} Hz" for hz in ticks]},
        _PIXELS,
        {"t": 26, "b": 6},
        showlegend=False,
        hovermode="x",
        hoverdistance=-1,
    )


def _mean_of_known(values: Array) -> Array:
    """The mean over the first axis without missing values, or NaN where all are missing."""
    is_known = np.isfinite(values)
    with np.errstate(invalid="ignore"):
        return np.asarray(values.sum(axis=0, where=is_known) / is_known.sum(axis=0))
