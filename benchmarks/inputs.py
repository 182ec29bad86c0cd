"""Simulated files for the benchmarks to read."""

from collections.abc import Sequence
from pathlib import Path

import edfio
import numpy as np

from core.base.arrays import Array
from core.data.datasets.scalp.recording import scalp_recording

# As long as a recording of the Bonn dataset.
CLIP_SAMPLES = 4097
# Simulating takes longer than scanning, so a long recording repeats this many hours.
_SIMULATED_HOURS = 2


def write_edf(path: Path, x: Array, fs: float, channels: Sequence[str]) -> None:
    """Write channels × time, in µV."""
    path.parent.mkdir(parents=True, exist_ok=True)
    signals = [
        edfio.EdfSignal(signal, fs, label=name, physical_dimension="uV")
        for name, signal in zip(channels, x, strict=True)
    ]
    edfio.Edf(signals).write(path)


def write_seizures(edf: Path, seizures: Sequence[tuple[float, float]], seconds: float) -> None:
    """Write the BIDS events file of an EDF that lasts `seconds`, from onsets and durations."""
    events = [(*seizure, "sz") for seizure in seizures] or [(0, seconds, "bckg")]
    lines = ["\t".join(map(str, row)) for row in (("onset", "duration", "eventType"), *events)]
    edf.with_name(edf.name.replace("eeg.edf", "events.tsv")).write_text("\n".join(lines) + "\n")


def write_clips(folder: Path, count: int) -> Path:
    """Text files with one column of integers, in a folder for each of two classes."""
    rng = np.random.default_rng(0)
    for number in range(count):
        path = folder / ("normal", "seizure")[number % 2] / f"clip{number}.txt"
        path.parent.mkdir(parents=True, exist_ok=True)
        np.savetxt(path, rng.normal(0, 10, CLIP_SAMPLES).cumsum(), "%d")
    return folder


def write_patient(folder: Path, hours: int) -> Path:
    """One EDF of two channels of noise, with a 3 Hz seizure of one minute in every hour."""
    rng, fs = np.random.default_rng(0), 128
    x = rng.normal(0, 20, (2, hours * 3600 * fs))
    rhythm = np.sin(2 * np.pi * 3 * np.arange(60 * fs) / fs)
    onsets = [3600 * hour + int(rng.integers(600, 3000)) for hour in range(hours)]
    # Shorter bursts of the same rhythm cause false alarms, so that the event rule matters.
    bursts = [(int(onset), 10) for onset in rng.integers(0, hours * 3600 - 10, 10 * hours)]
    seizures = [(onset, 60) for onset in onsets]
    for onset, seconds in (*seizures, *bursts):
        x[:, onset * fs : (onset + seconds) * fs] += rng.uniform(10, 60) * rhythm[: seconds * fs]
    write_edf(edf := folder / "sub-01/eeg/sub-01_eeg.edf", x, fs, ("C3-P3", "C4-P4"))
    write_seizures(edf, seizures, hours * 3600)
    return folder


def write_scalp_eeg(path: Path, hours: int) -> Path:
    """An EDF of 19 channels at 256 Hz, with a simulated seizure an hour."""
    recording = scalp_recording(2, 1, _SIMULATED_HOURS * 3600, n_seizures=_SIMULATED_HOURS)
    write_edf(path, recording.read(), recording.fs, recording.channels)
    edf, content = edfio.read_edf(path, lazy_load_data=False), path.read_bytes()
    header, records = content[: edf.bytes_in_header_record], content[edf.bytes_in_header_record :]
    repeats = hours // _SIMULATED_HOURS
    with path.open("wb") as file:
        # Bytes 236 to 244 hold the number of records.
        file.write(header[:236] + f"{edf.num_data_records * repeats:<8}".encode() + header[244:])
        file.writelines([records] * repeats)
    return path
