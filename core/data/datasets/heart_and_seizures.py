"""The dataset of Hussain's (2018) Table 7, which is made from two others."""

from dataclasses import replace

from ...base.errors import Notice
from ...transforms.filters import detrend
from ..catalog.declaration import Declaration
from ..dataset import Dataset
from ..samples import InMemory

_TREND_DEGREE = 4


def heart_and_seizures(declared: Declaration, heart: Dataset, bonn: Dataset) -> Dataset:
    """The detrended RR intervals and Bonn's seizures, sample for sample, as if at Bonn's rate."""
    seizures = [recording for recording in bonn.recordings if recording.label == "S"]
    intervals = [
        replace(
            recording,
            samples=InMemory(detrend(recording.read(), recording.fs, _TREND_DEGREE)),
            fs=seizures[0].fs,
            channels=seizures[0].channels,
        )
        for recording in heart.recordings
    ]
    return Dataset(
        declared.name,
        (*intervals, *seizures),
        tuple(declared.classes),
        meanings=dict(declared.classes),
        notes=(Notice(declared.caveat, kind="dataset"),),
        credit=declared.credit,
    )
