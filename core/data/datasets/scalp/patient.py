"""What stays the same in all of a patient's recordings."""

from dataclasses import dataclass

import numpy as np

# Where seizures start, and the range of their first frequency. Temporal foci are the commonest.
_FOCI = (
    (("F7", "T7"), (5, 8)),
    (("F4", "Fz"), (11, 17)),
    (("T8", "P8"), (4.5, 7)),
    (("C3", "P3"), (8, 13)),
    (("F8", "T8"), (5, 8)),
    (("O1", "P7"), (7, 11)),
    (("Fp1", "F3"), (3.2, 4.5)),
    (("T7", "P7"), (4.5, 7)),
    (("C4", "F4"), (8, 13)),
    (("O2", "P4"), (3.2, 4.5)),
)


@dataclass(frozen=True)
class Patient:
    gain: float
    # Background power falls as frequency to this power.
    slope: float
    alpha_hz: float
    alpha_size: float
    theta_size: float
    spindle_hz: float
    muscle_size: float
    focus: tuple[str, ...]
    spikes_a_minute: float
    seizures_an_hour: float
    seizure_hz: float
    seizure_seconds: float


def draw_patient(number: int, seed: int) -> Patient:
    rng = np.random.default_rng([seed, number])
    focus, first_hz = _FOCI[(number - 1 + seed) % len(_FOCI)]
    return Patient(
        gain=2 ** rng.uniform(-0.8, 0.8),
        slope=rng.uniform(1.5, 2.3),
        alpha_hz=rng.uniform(8.3, 11.5),
        alpha_size=rng.uniform(7, 20),
        theta_size=rng.uniform(1.5, 7),
        spindle_hz=rng.uniform(12, 14.5),
        muscle_size=rng.uniform(1, 4),
        focus=focus,
        spikes_a_minute=rng.uniform(0, 3),
        seizures_an_hour=rng.uniform(0.25, 0.75),
        seizure_hz=rng.uniform(*first_hz),
        seizure_seconds=rng.uniform(30, 80),
    )
