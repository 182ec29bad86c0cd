"""Bring a new recording to the rate and channels that a model expects, or refuse it."""

from dataclasses import replace

from ..data.dataset import Dataset, Recording
from ..data.matching import SAME_RATE, with_channels, with_columns
from ..errors import InputError
from ..features.segments import NEARLY_WHOLE
from ..text import listing
from .model import Model


def matched(model: Model, dataset: Dataset) -> tuple[list[Recording], list[str]]:
    """The recordings as the model needs them, and what was done to them."""
    if model.expected.is_table or dataset.columns:
        return with_columns(dataset, model.table.columns * model.expected.is_table), []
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
    if abs(recording.fs / fs - 1) <= SAME_RATE:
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
    wanted = model.expected.channels
    if found := with_channels(recording, wanted, notes):
        return found
    raise InputError(
        f"The model was trained on the channels {listing(wanted, 8)}, but {recording.name} has "
        f"{listing(recording.channels, 8)}.",
        "Choose matching ones with {channels}, or train on these.",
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
            f"on its segments of {seconds}. Bring longer recordings, or train on shorter segments."
        )
    notes.append(f"Some recordings are shorter than the model's {seconds}, so expect more errors.")
