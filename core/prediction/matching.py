"""Convert new recordings to the sampling rate and channels that a model expects, or refuse them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..base.arrays import varies
from ..base.errors import InputError, Notice
from ..base.parts import lookup
from ..base.text import listing
from ..data.dataset import Dataset, Recording
from ..data.matching import SAME_RATE, with_channels, with_columns
from ..data.readers.channels import non_eeg_kind
from ..data.readers.options import ReadOptions
from ..data.samples import InMemory
from ..features.segments import NEARLY_WHOLE
from ..features.table import needs_same_channels, scaled_by_gain
from ..method import Method
from .model import Model

_SAMPLES_PER_CYCLE = 2.2
_FEW_CHANNELS = 6
_EXCERPTS, _EXCERPT_SAMPLES = 20, 256


def matched(model: Model, dataset: Dataset) -> tuple[list[Recording], list[str]]:
    """The recordings as the model needs them, with notes on what was changed."""
    if model.expected.is_table or dataset.columns:
        columns = model.table.columns if model.expected.is_table else ()
        return with_columns(dataset, columns), []
    notes: list[str] = []
    recordings = [_rate(model, _channels(model, r, notes), notes) for r in dataset.recordings]
    for recording in recordings:
        _check_length(model, recording, notes)
    units = {recording.unit for recording in recordings} | {model.expected.unit}
    if len(units) > 1 and scaled_by_gain(model.method, model.expected.continuous):
        notes.append(
            "The model depends on the signal's scale, but only one of the training data and the "
            "new data states its unit. Check that both are in the same unit."
        )
    return recordings, list(dict.fromkeys(notes))


def read_options(model: Model, given: ReadOptions) -> ReadOptions:
    """The reading options, with the model's needs filled in where the user has set nothing."""
    if model.expected.is_table:
        return given.update(layout="features") if given.layout == "auto" else given
    # The model may need channels that the readers drop by default.
    needed = dict.fromkeys(filter(non_eeg_kind, model.expected.channels), "signal")
    return given.update(roles=needed | given.roles)


def as_table(dataset: Dataset, columns: Sequence[str]) -> Dataset:
    """Reinterpret the dataset as a feature table if its channels are named after `columns`.

    Without labels, such a table is first read as signals.
    """
    if not all(set(columns) <= set(r.channels) for r in dataset.recordings):
        return dataset
    rows = (
        replace(r, name=f"{r.name} row {number}", samples=InMemory(row[None]), fs=1.0)
        for r in dataset.recordings
        for number, row in enumerate(r.with_channels(columns).read().T, 1)
    )
    return replace(dataset, recordings=tuple(rows), columns=tuple(columns))


def _rate(model: Model, recording: Recording, notes: list[str]) -> Recording:
    fs = model.expected.fs
    if abs(recording.fs / fs - 1) <= SAME_RATE:
        return recording.at_rate(fs)
    if recording.fs < fs and recording.fs < min_rate(model.method):
        raise InputError(
            f"{recording.name} is sampled at {recording.fs:g} Hz, so it lacks frequencies that "
            f"the model was trained on at {fs:g} Hz.",
            f"Train it again with {{resample:{recording.fs:g}}}.",
            [recording.name],
        )
    words = f"Recordings at {recording.fs:g} Hz were resampled to the model's {fs:g} Hz."
    notes.append(Notice(words, kind="resampled"))
    return recording.resampled(fs)


def min_rate(method: Method) -> float:
    """The minimum sampling rate for the method's frequencies, with a margin for filtering."""
    if method.takes_signals or method.decomposition.name != "none":
        return math.inf
    highest = max(lookup("feature", f.name).highest_hz or math.inf for f in method.features)
    return round(_SAMPLES_PER_CYCLE * highest, 6)


def _channels(model: Model, recording: Recording, notes: list[str]) -> Recording:
    wanted, method = model.expected.channels, model.method
    needs_match = method.takes_signals or needs_same_channels(method)
    if method.channels.name == "quantiles" and not needs_match:
        if len(recording.channels) < min(len(wanted), _FEW_CHANNELS):
            notes.append(
                f"The model was trained on {len(wanted)} channels. With only "
                f"{len(recording.channels)}, less of the head is covered, so expect more errors."
            )
        return recording
    if selected := with_channels(recording, wanted, notes):
        return selected
    raise InputError(
        f"The model was trained on the channels {listing(wanted, 8)}, but {recording.name} has "
        f"{listing(recording.channels, 8)}.",
        "Choose matching channels with {channels}, or train a model on this recording's.",
        [recording.name],
    )


def _check_length(model: Model, recording: Recording, notes: list[str]) -> None:
    needed = model.table.cutting.length or model.expected.shortest
    if recording.n_samples >= NEARLY_WHOLE * needed:
        return
    seconds = f"{needed / model.expected.fs:.3g} s"
    if any(spec.depends_on_length for _, _, spec in model.method.parts()):
        raise InputError(
            f"{recording.name} lasts {recording.duration:.3g} s, and the model's features depend "
            f"on its segments of {seconds}. Use longer recordings, or train on shorter segments."
        )
    notes.append(f"Some recordings are shorter than the model's {seconds}, so expect more errors.")


def flat_channel_notices(recordings: Sequence[Recording]) -> Iterator[Notice]:
    """A notice about channels that are flat or missing in every excerpt that is checked."""
    flat = defaultdict(list)
    for recording in recordings:
        samples, length = recording.samples, recording.n_samples
        starts = range(0, length, max(length // _EXCERPTS, _EXCERPT_SAMPLES))
        x = np.hstack([samples.read(s, min(s + _EXCERPT_SAMPLES, length)) for s in starts])
        for index in np.flatnonzero(~varies(x)):
            flat[recording.name].append(recording.channels[index])
    if flat:
        channels = dict.fromkeys(name for names in flat.values() for name in names)
        words = f"In {listing(flat, 3)}, some channels are flat: {listing(channels)}."
        yield Notice(words, kind="flat", about=flat)
