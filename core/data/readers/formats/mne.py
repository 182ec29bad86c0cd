"""BrainVision, EEGLAB and FIF files, and MNE's own objects."""

from typing import Any

from ...dataset import Event
from ..files import File
from ..parsed import Parsed
from .libraries import FORMATS, reading_with

_EEG = ("eeg", "seeg", "ecog", "dbs")
_IN_VOLTS = (*_EEG, "eog", "ecg", "emg")


def read_with_mne(file: File, parsed: Parsed) -> None:
    with reading_with("mne", file) as mne:
        try:
            held = mne.io.read_raw(file.path, verbose="error")
        except (TypeError, ValueError):
            if file.suffix == ".vhdr":
                raise
            read_epochs = mne.read_epochs_eeglab if file.suffix == ".set" else mne.read_epochs
            held = read_epochs(file.path, verbose="error")
        from_mne(held, parsed)
    parsed.format = FORMATS[file.suffix]


def from_mne(held: Any, parsed: Parsed) -> None:
    """A Raw with its annotations, or Epochs with their event names."""
    parsed.format, types = "MNE", dict(zip(held.ch_names, held.get_channel_types(), strict=True))
    flagged = {name: f"not EEG: its type is {t}" for name, t in types.items() if t not in _EEG}
    flagged |= dict.fromkeys(held.info["bads"], "marked as bad")
    units = ["V" if kind in _IN_VOLTS else None for kind in types.values()]
    fs, values = float(f"{held.info['sfreq']:.7g}"), held.get_data(picks=list(range(len(types))))
    if values.ndim == 2:
        marks = held.annotations
        events = tuple(
            Event(float(onset - held.first_time), float(duration), str(text))
            for onset, duration, text in zip(
                marks.onset, marks.duration, marks.description, strict=True
            )
        )
        parsed.add(values, list(types), units, flagged, fs=fs, annotations=events)
        return
    label_of = {code: label for label, code in held.event_id.items()}
    for number, (epoch, (sample, _, code)) in enumerate(zip(values, held.events, strict=True), 1):
        about = {"name": f"epoch {number}", "label": label_of[code], "onset": sample / fs}
        parsed.add(epoch, list(types), units, flagged, fs=fs, **about)
