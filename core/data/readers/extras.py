"""WFDB, BrainVision, EEGLAB and FIF files, and MNE objects. These need the `formats` extra."""

import importlib
from typing import Any

from ...errors import InputError
from ...text import listing
from ..dataset import Event
from .files import File
from .parsed import Parsed

FORMATS = {".hea": "WFDB", ".vhdr": "BrainVision", ".set": "EEGLAB", ".fif": "FIF"}
# Files that a header of the same name reads for itself.
COMPANIONS = {
    ".hea": (".dat", ".atr", ".ari", ".mat", ".qrs"),
    ".vhdr": (".eeg", ".vmrk", ".dat"),
    ".set": (".fdt",),
}


def read_extra(file: File) -> Parsed:
    kind = FORMATS[file.suffix]
    if file.path is None:
        raise InputError(
            f"{file.name} is a {kind} file, which is read only from a folder on disk. "
            "Unpack it and give its path, or convert it to EDF."
        )
    try:
        library = importlib.import_module("wfdb" if kind == "WFDB" else "mne")
    except ImportError:
        raise InputError(
            f"{file.name} is a {kind} file. Install SeizureLab with its `formats` extra."
        ) from None
    try:
        if kind != "WFDB":
            return from_mne(_open_with_mne(library, file), kind)
        record = library.rdrecord(str(file.path.resolve().with_suffix("")))
    except InputError:
        raise
    # These libraries raise many kinds of error on a damaged file.
    except Exception as error:
        raise InputError(
            f"{file.name} cannot be read as {kind} ({error}). Export it again."
        ) from None
    parsed = Parsed(kind, "channel-rows")
    names = [name or "EEG" for name in record.sig_name]
    parsed.add(record.p_signal.T, names, record.units, fs=float(record.fs))
    return parsed


def from_mne(held: Any, kind: str = "MNE") -> Parsed:
    """The good EEG channels of a Raw with its annotations, or of Epochs with their event names."""
    types = zip(held.ch_names, held.get_channel_types(), strict=True)
    names = [
        n for n, t in types if t in ("eeg", "seeg", "ecog", "dbs") and n not in held.info["bads"]
    ]
    if not names:
        raise InputError(f"This {kind} data has no good EEG channels. Set their types in MNE.")
    parsed, fs, volts = (
        Parsed(kind, "channel-rows"),
        float(f"{held.info['sfreq']:.7g}"),
        ["V"] * len(names),
    )
    if others := [name for name in held.ch_names if name not in names]:
        parsed.notes.append(f"{listing(others, 8)} left out as bad or not EEG")
    values = held.get_data(picks=names)
    if values.ndim == 2:
        marks = held.annotations
        events = tuple(
            Event(float(onset - held.first_time), float(duration), str(text))
            for onset, duration, text in zip(
                marks.onset, marks.duration, marks.description, strict=True
            )
        )
        parsed.add(values, names, volts, fs=fs, annotations=events)
        return parsed
    label_of = {code: label for label, code in held.event_id.items()}
    for number, (epoch, (sample, _, code)) in enumerate(zip(values, held.events, strict=True), 1):
        parsed.add(
            epoch,
            names,
            volts,
            fs=fs,
            name=f"epoch {number}",
            label=label_of[code],
            onset=sample / fs,
        )
    return parsed


def _open_with_mne(mne: Any, file: File) -> Any:
    try:
        return mne.io.read_raw(file.path, verbose="error")
    except (TypeError, ValueError):
        if file.suffix == ".vhdr":
            raise
        read_epochs = mne.read_epochs_eeglab if file.suffix == ".set" else mne.read_epochs
        return read_epochs(file.path, verbose="error")
