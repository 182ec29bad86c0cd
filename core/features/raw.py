"""Raw segments, for parts that learn from the signal itself."""

import copy
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base.arrays import Array, ratio
from ..base.errors import InputError
from ..data.dataset import Recording
from ..method import Method
from ..transforms import decompose
from .channels import unlike_channels
from .segments import Cutting

_MAX_SAMPLES_HELD = 10_000_000
# The name of a channel that is another electrode in different segments.
_ANY_CHANNEL = "EEG"


class Segments:
    """Rows × channels × time, read only by `np.asarray`. Indexing picks rows and reads nothing.

    Where the method's decomposition runs, each mode of a channel counts as a channel.
    """

    def __init__(self, recordings: Sequence[Recording], method: Method, cutting: Cutting) -> None:
        self.recordings = _with_like_channels(recordings, method)
        self.method, self.cutting = method, cutting
        lengths = {recording.n_samples for recording in recordings}
        if not cutting.length and len(lengths) > 1:
            raise InputError(
                f"{method.name} needs segments of one length, and these recordings differ. "
                "Turn on “Equal lengths”, or cut them into segments."
            )
        self.length = cutting.length or lengths.pop()
        shapes = [self._arranged(np.empty((1, len(r.channels), 0))).shape for r in self.recordings]
        self.n_channels = shapes[0][1]
        if self._decomposes:
            sample = self._arranged(np.zeros((1, len(self.recordings[0].channels), self.length)))
            self.n_channels = self._modes(sample[:1] + np.arange(self.length) ** 2 % 17).shape[1]
        counts = [
            s[0] * cutting.count(r.n_samples) for s, r in zip(shapes, recordings, strict=True)
        ]
        # Each row's recording, and its place among that recording's rows.
        self.recording = np.repeat(np.arange(len(recordings)), counts)
        self.place = np.concatenate([np.arange(count) for count in counts])

    def __len__(self) -> int:
        return len(self.recording)

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self), self.n_channels, self.length

    def __getitem__(self, rows: Array | slice) -> "Segments":
        picked = copy.copy(self)
        picked.recording, picked.place = self.recording[rows], self.place[rows]
        return picked

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        values = np.empty(self.shape, dtype or np.float64)
        for index in np.unique(self.recording):
            rows = self.recording == index
            values[rows] = self._rows_of(self.recordings[index])[self.place[rows]]
        return values

    def ready(self) -> "Segments | Array":
        """Decompose the segments now if they fit in memory, so that no fold repeats the work."""
        is_worth_it = self._decomposes and math.prod(self.shape) <= _MAX_SAMPLES_HELD
        return np.asarray(self) if is_worth_it else self

    @property
    def _decomposes(self) -> bool:
        is_skipped = "decomposition" in self.method.skipped_slots
        return self.method.decomposition.name != "none" and not is_skipped

    def _modes(self, rows: Array) -> Array:
        """Rows × (channels × modes) × time. A mode that a signal lacks is 0."""
        part = self.method.decomposition
        modes = [
            mode.values
            for mode in decompose(rows.reshape(-1, self.length), self.recordings[0].fs, part)
        ]
        if any(mode.shape[-1] != self.length for mode in modes):
            raise InputError(
                f"{self.method.name} learns from modes as long as the signal, and {part.name} "
                "gives shorter coefficients. Set its output to signals, or choose another."
            )
        return np.nan_to_num(np.stack(modes, axis=1)).reshape(len(rows), -1, self.length)

    def _rows_of(self, recording: Recording) -> Array:
        x = self.cutting.segments(recording.read(), recording.fs, self.method.preprocessing)
        if not (known := np.isfinite(x)).all():
            means = ratio(np.where(known, x, 0).sum(axis=-1), known.sum(axis=-1))
            x = np.where(known, x, np.nan_to_num(means)[..., None])
        padding = self.length - x.shape[-1]
        rows = np.pad(self._arranged(x), ((0, 0), (0, 0), (0, padding)), "symmetric")
        return self._modes(rows) if self._decomposes else rows

    def _arranged(self, x: Array) -> Array:
        """Rows × channels × time, from segments × channels × time."""
        handling, rows = self.method.channels, x
        if handling.name == "first":
            rows = x[:, :1]
        elif handling.name == "separate":
            rows = x.reshape(len(x) * x.shape[1], 1, x.shape[2])
        if handling.params["difference"] and x.shape[1] == 2:
            difference = np.repeat(x[:, :1] - x[:, 1:], len(rows) // len(x), axis=0)
            rows = np.hstack([rows, difference])
        return rows


def segment_channels(required: tuple[str, ...], method: Method) -> tuple[str, ...]:
    """The names along the segments' axis of channels, given the method's `required_channels`."""
    handling, names = method.channels, required
    if method.montage.name == "difference" and len(names) == 2:
        names = (" − ".join(names),)
    has_difference = handling.params["difference"] and len(names) == 2
    difference = (" − ".join(names),) if has_difference else ()
    if not names or (handling.name == "separate" and len(names) > 1):
        return (_ANY_CHANNEL, *difference)
    return (*(names[:1] if handling.name == "first" else names), *difference)


def _with_like_channels(recordings: Sequence[Recording], method: Method) -> Sequence[Recording]:
    """Channels that are learnt together must be the same ones, in one order."""
    first, handling = recordings[0], method.channels
    if handling.name in ("first", "separate") and not handling.params["difference"]:
        return recordings
    for other in recordings:
        single = len(first.channels) == len(other.channels) == 1
        if set(other.channels) != set(first.channels) and not single:
            raise unlike_channels(first, other)
    return [r.with_channels(first.channels) if len(r.channels) > 1 else r for r in recordings]
