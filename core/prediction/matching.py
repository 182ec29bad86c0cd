"""Bring a new recording to the rate and channels that a model expects, or refuse it."""

import re
from dataclasses import replace

from ..data.dataset import Dataset, Recording
from ..data.samples import InMemory
from ..errors import InputError
from ..text import listing
from .model import Model

_SAME_RATE = 1e-3
_UNNAMED = re.compile(r"Channel \d+|EEG|x|y|x or y")
# A recording this much of a training segment is scored; summed features forbid less.
_NEARLY_WHOLE = 0.98


def matched(model: Model, dataset: Dataset) -> tuple[list[Recording], list[str]]:
    """The recordings as the model needs them, and what was done to them."""
    if model.expected.is_table or dataset.columns:
        return _table_rows(model, dataset), []
    notes: list[str] = []
    recordings = [_rate(model, _channels(model, r, notes), notes) for r in dataset.recordings]
    for recording in recordings:
        _check_length(model, recording, notes)
    units = {recording.unit for recording in recordings} | {model.expected.unit}
    if len(units) > 1 and any(spec.depends_on_scale for _, _, spec in model.method.parts()):
        notes.append(
            "Only one of the training data and this data states its unit, and the model depends "
            "on scale. Check that both are in the same unit."
        )
    return recordings, list(dict.fromkeys(notes))


def _rate(model: Model, recording: Recording, notes: list[str]) -> Recording:
    fs = model.expected.fs
    if abs(recording.fs / fs - 1) <= _SAME_RATE:
        return replace(recording, fs=fs)
    if recording.fs < fs:
        raise InputError(
            f"{recording.name} is sampled at {recording.fs:g} Hz, and so lacks frequencies that "
            f"the model learnt at {fs:g} Hz.",
            f"Train it again with {{resample:{recording.fs:g}}}.",
            [recording.name],
        )
    notes.append(f"Recordings at {recording.fs:g} Hz were resampled to the model's {fs:g} Hz.")
    return recording.resampled(fs)


def _channels(model: Model, recording: Recording, notes: list[str]) -> Recording:
    wanted, held = model.expected.channels, recording.channels
    if not wanted or wanted == held:
        return recording
    by_name = {name.casefold(): name for name in held}
    unnamed = any(all(map(_UNNAMED.fullmatch, names)) for names in (wanted, held))
    numbered = wanted[0] == "Channel 1"
    if all(name.casefold() in by_name for name in wanted) and not numbered:
        recording = recording.with_channels(by_name[name.casefold()] for name in wanted)
    elif len(held) != len(wanted) or not (unnamed or len(held) == 1):
        raise InputError(
            f"The model was trained on the channels {listing(wanted, 8)}, but {recording.name} has "
            f"{listing(held, 8)}.",
            "Choose matching ones with {channels}, or train on these.",
            [recording.name],
        )
    elif len(held) > 1 or not unnamed:
        notes.append(
            f"{listing(held, 3)} stood in, in order, for the model's {listing(wanted, 3)}."
        )
    return replace(recording, channels=wanted)


def _check_length(model: Model, recording: Recording, notes: list[str]) -> None:
    needed = model.table.cutting.length or model.expected.shortest
    if recording.n_samples >= _NEARLY_WHOLE * needed:
        return
    seconds = f"{needed / model.expected.fs:.3g} s"
    if any(spec.depends_on_length for _, _, spec in model.method.parts()):
        raise InputError(
            f"{recording.name} lasts {recording.duration:.3g} s, and the model's features depend "
            f"on its segments of {seconds}. Bring longer recordings, or train on shorter segments."
        )
    notes.append(f"Some recordings are shorter than the model's {seconds}, so expect more errors.")


def _table_rows(model: Model, dataset: Dataset) -> list[Recording]:
    if not model.expected.is_table:
        raise InputError(f"{dataset.name} is a table of features, but the model needs signals.")
    if missing := [column for column in model.table.columns if column not in dataset.columns]:
        raise InputError(
            f"{dataset.name} lacks the features {listing(missing)}. "
            "Bring a table with the columns that the model was trained on."
        )
    order = [dataset.columns.index(column) for column in model.table.columns]
    return [replace(r, samples=InMemory(r.read()[:, order])) for r in dataset.recordings]
