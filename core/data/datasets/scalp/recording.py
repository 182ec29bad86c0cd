"""A simulated patient's recording, whose samples are generated only when they are read."""

import functools
from dataclasses import dataclass

import numpy as np

from ....base.arrays import Array
from ....base.errors import InputError
from ...dataset import UNLABELLED, Event, Recording
from ...samples import Samples
from . import frames, head
from .frames import FS, HOP, LENGTH
from .patient import Patient, draw_patient
from .seizures import Seizure, draw_seizures
from .timeline import Timeline, draw_timeline

# Each part of a recording draws from its own stream of random numbers.
_SEIZURES, _TIMELINE, _FRAMES = 1, 2, 3


@dataclass(frozen=True)
class _Recipe:
    seed: int
    patient: int
    run: int
    n_samples: int
    n_seizures: int | None

    def rng(self, *stream: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.patient, self.run, *stream])


@dataclass(frozen=True, eq=False)
class ScalpSamples(Samples):
    recipe: _Recipe

    @property
    def shape(self) -> tuple[int, int]:
        return len(head.ELECTRODES), self.recipe.n_samples

    def read(self, start: int, stop: int) -> Array:
        # Time 0 is where the first frame has faded in.
        start, stop = start + LENGTH - HOP, min(stop, self.shape[1]) + LENGTH - HOP
        x = np.zeros((self.shape[0], max(stop - start, 0)))
        for index in range((start - LENGTH) // HOP + 1, (stop - 1) // HOP + 1):
            begin = index * HOP
            low, high = max(start, begin), min(stop, begin + LENGTH)
            made = _frame(self.recipe, index)
            x[:, low - start : high - start] += made[:, low - begin : high - begin]
        return x


def scalp_recording(
    patient: int, run: int, seconds: float, seed: int = 0, *, n_seizures: int | None = None
) -> Recording:
    """Simulate a whole recording: 19 referential channels, in µV at 256 Hz.

    Args:
        patient: The patient's number, from 1. With the seed, it determines the background, the
            gain and the seizure focus.
        run: The recording's number, from 1. Each run of a patient is different EEG.
        seconds: The duration. Nothing is computed until the samples are read.
        seed: A different seed gives different patients.
        n_seizures: The number of seizures. By default they occur at the patient's rate, which is
            about one in two hours.

    Returns:
        An unlabelled recording, with its seizures as `events` and a BIDS path as `file`.
    """
    if min(patient, run) < 1 or seed < 0 or not 1 <= seconds < np.inf:
        raise InputError(
            f"Patient {patient}, run {run} of {seconds:g} s cannot be simulated with seed {seed}. "
            "The patient, run and seconds must be at least 1, and the seed at least 0."
        )
    recipe = _Recipe(seed, patient, run, round(seconds * FS), n_seizures)
    subject = f"sub-{patient:02}"
    name = f"{subject}_ses-01_task-szMonitoring_run-{run:02}_eeg"
    file = f"{subject}/ses-01/eeg/{name}.edf"
    return Recording(
        name=name,
        label=UNLABELLED,
        source=file,
        samples=ScalpSamples(recipe),
        fs=float(FS),
        channels=head.ELECTRODES,
        subject=subject,
        unit="µV",
        events=tuple(Event(seizure.onset, seizure.duration) for seizure in _seizures(recipe)),
        file=file,
    )


def onset_electrodes(recording: Recording) -> dict[Event, tuple[str, ...]]:
    """The onset electrodes of each simulated seizure. For a window, those of its full recording."""
    samples: object = recording.samples
    while not isinstance(samples, ScalpSamples):
        if (samples := getattr(samples, "whole", None)) is None:
            raise InputError(f"{recording.name} is not simulated scalp EEG, so no focus is known.")
    return {Event(s.onset, s.duration): s.focus for s in _seizures(samples.recipe)}


def _seizures(recipe: _Recipe) -> tuple[Seizure, ...]:
    patient = draw_patient(recipe.patient, recipe.seed)
    return draw_seizures(recipe.rng(_SEIZURES), patient, recipe.n_samples / FS, recipe.n_seizures)


@functools.lru_cache(maxsize=32)
def _plan(recipe: _Recipe) -> tuple[Patient, Timeline, tuple[Seizure, ...]]:
    timeline = draw_timeline(recipe.rng(_TIMELINE), recipe.n_samples / FS)
    return draw_patient(recipe.patient, recipe.seed), timeline, _seizures(recipe)


# Enough for a 10 minute recording, which a scan reads several times over.
@functools.lru_cache(maxsize=48)
def _frame(recipe: _Recipe, index: int) -> Array:
    return frames.frame(recipe.rng(_FRAMES, index), index, *_plan(recipe))
