"""Event-based scoring: time on 10 and 100 hours of simulated EEG, and statistical error rates."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from core.base.text import percent
from core.data.datasets.scalp.recording import scalp_recording

from .inputs import write_edf, write_seizures
from .simulated_patients import coverage, false_positive_rate
from .timing import Row, command, empty_cache

_PATIENTS, _TRIALS = 10, 2000


def rows() -> Iterator[Row]:
    for n in (3, 9, 24):
        covered = ", ".join(f"{name} {percent(s)}" for name, s in coverage(n, _TRIALS).items())
        yield Row(f"Coverage of event-based 95% CIs, {n} patients", covered, "95%")
        rate = false_positive_rate(n, _TRIALS)
        yield Row(f"Type I error rate by events, {n} patients", percent(rate), "5%", rate <= 0.05)
    with tempfile.TemporaryDirectory() as folder:
        yield from _long_recordings(Path(folder))


def _long_recordings(folder: Path) -> Iterator[Row]:
    seconds = {}
    for runs in (1, 10):
        write_hours(folder, runs)
        with empty_cache():
            seconds[runs], peak, output = command("run", folder)
        scores = output["event_scores"]
        yield Row(
            f"{runs * _PATIENTS} hours of 19 channels, scored by events",
            f"{seconds[runs]:.0f} s, {peak:.2f} GB; {scores['found']} of {scores['seizures']} "
            f"seizures detected, {scores['false_alarms_per_day']:.1f} false alarms per 24 h",
            "about 600 s, under 2 GB",
            seconds[runs] < 660 and peak < 2,
        )
    ratio = seconds[10] / seconds[1]
    yield Row("A hundred hours against ten", f"{ratio:.1f} times the time", "about 10", ratio < 12)


def write_hours(folder: Path, runs: int) -> None:
    """Write `runs` one-hour EDFs per patient. The first always has a seizure, for training."""
    for patient in range(1, _PATIENTS + 1):
        for run in range(1, runs + 1):
            recording = scalp_recording(patient, run, 3600, n_seizures=1 if run == 1 else None)
            if not (path := folder / str(recording.file)).exists():
                write_edf(path, recording.read(), recording.fs, recording.channels)
                seizures = [(event.onset, event.duration) for event in recording.events or ()]
                write_seizures(path, seizures, recording.duration)
