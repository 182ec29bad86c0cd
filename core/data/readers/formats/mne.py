"""The EEG formats that MNE reads, and its own objects."""

import contextlib
import io
import re
from datetime import timedelta
from pathlib import Path
from typing import Any

from ....base.errors import InputError
from ...dataset import Event
from ..files import File
from ..parsed import Parsed
from .libraries import library_format, reading_with

_EEG = ("eeg", "seeg", "ecog", "dbs")
_UNUSED = re.compile(r"NA\d+|Z")
_IN_VOLTS = (*_EEG, "eog", "ecg", "emg")


def read_with_mne(file: File, parsed: Parsed) -> None:
    kind = library_format(file) or ""
    # MNE prints the birth dates that it cannot parse.
    with reading_with("mne", file) as mne, contextlib.redirect_stdout(io.StringIO()):
        assert file.path
        from_mne(_opened(mne, kind, file.path), parsed, kind != "BCI2000")
    parsed.format = kind


def _opened(mne: Any, kind: str, path: Path) -> Any:
    """Open the file with the right reader. `read_raw` lacks some extensions and arguments."""
    match kind:
        case "Nicolet":
            return mne.io.read_raw_nicolet(path, "eeg", verbose="error")
        case "EGI":
            return mne.io.read_raw_egi(path, events_as_annotations=True, verbose="error")
        case "Blackrock":
            return mne.io.read_raw_nsx(path, verbose="error")
        case "BCI2000":
            return mne.io.read_raw_bci2k(path, preload=True, verbose="error")
        case "Neuroscan or ANT":
            with path.open("rb") as stream:
                is_ant = stream.read(4) in (b"RIFF", b"RF64")
            return (mne.io.read_raw_ant if is_ant else mne.io.read_raw_cnt)(path, verbose="error")
        case "Nihon Kohden":
            return _nihon_kohden(mne, path)
    try:
        return mne.io.read_raw(path, verbose="error")
    except (TypeError, ValueError):
        if kind not in ("EEGLAB", "FIF"):
            raise
        read_epochs = mne.read_epochs_eeglab if kind == "EEGLAB" else mne.read_epochs
        return read_epochs(path, verbose="error")


def _nihon_kohden(mne: Any, path: Path) -> Any:
    for ending in (".21E", ".LOG"):
        wanted, lower = path.with_suffix(ending), path.with_suffix(ending.lower())
        # MNE would otherwise continue without the channel names or the annotations.
        if lower.exists() and not wanted.exists():
            raise InputError(
                f"{lower.name} can be read only under the name {wanted.name}. Rename it."
            )
    raw = mne.io.read_raw_nihon(path, verbose="error")
    # MNE treats any name containing Z, X or NA as not EEG, even FZ, so the types are set here.
    types = dict(zip(raw.ch_names, raw.get_channel_types(), strict=True))
    inputs = [
        name for name, kind in types.items() if kind != "stim" and not _UNUSED.fullmatch(name)
    ]
    return raw.set_channel_types(dict.fromkeys(inputs, "eeg"), on_unit_change="ignore")


def from_mne(instance: Any, parsed: Parsed, is_calibrated: bool = True) -> None:
    """Add a Raw object with its annotations, or an Epochs object with its event names."""
    parsed.format, types = (
        "MNE",
        dict(zip(instance.ch_names, instance.get_channel_types(), strict=True)),
    )
    flagged = {name: f"not EEG: its type is {t}" for name, t in types.items() if t not in _EEG}
    flagged |= dict.fromkeys(instance.info["bads"], "marked as bad")
    units = ["V" if is_calibrated and kind in _IN_VOLTS else None for kind in types.values()]
    fs, values = (
        float(f"{instance.info['sfreq']:.7g}"),
        instance.get_data(picks=list(range(len(types)))),
    )
    if values.ndim == 2:
        marks = instance.annotations
        events = tuple(
            Event(float(onset - instance.first_time), float(duration), str(text))
            for onset, duration, text in zip(
                marks.onset, marks.duration, marks.description, strict=True
            )
        )
        started = _started(instance)
        parsed.add(values, list(types), units, flagged, fs=fs, annotations=events, started=started)
        return
    parsed.metadata = instance.metadata
    label_of = {code: label for label, code in instance.event_id.items()}
    for number, (epoch, (sample, _, code)) in enumerate(
        zip(values, instance.events, strict=True), 1
    ):
        about = {"name": f"epoch {number}", "label": label_of[code], "onset": sample / fs}
        parsed.add(epoch, list(types), units, flagged, fs=fs, **about)


def _started(raw: Any) -> str | None:
    """The time of the first sample. MNE labels the local clock time as UTC."""
    if not (measured := raw.info["meas_date"]):
        return None
    return str((measured + timedelta(seconds=raw.first_time)).replace(tzinfo=None))
