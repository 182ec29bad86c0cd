"""A dataset from arrays that a program already holds."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..text import quoted
from .dataset import UNLABELLED, Dataset, Recording
from .readers.parsed import Parsed


def dataset_of(
    signals: Any, labels: Any, fs: float | None, subjects: Any, channels: Sequence[str]
) -> Dataset:
    if fs is None or not 0 < fs <= sys.float_info.max:
        raise InputError(f"The sampling rate is {quoted(fs)}. Give it in Hz, as fs=256.")
    signals = signals.to_numpy() if hasattr(signals, "to_numpy") else signals
    parsed = Parsed("array", None)
    for number, signal in enumerate(signals, 1):
        parsed.add(_checked(signal, number, channels), channels)
    n = len(parsed.signals)
    labels = [UNLABELLED] * n if labels is None else _one_each(labels, n, "label")
    subjects = [None] * n if subjects is None else _one_each(subjects, n, "subject")
    recordings = (
        Recording(str(i), label, str(i), signal.samples, float(fs), signal.channels, subject)
        for i, (signal, label, subject) in enumerate(
            zip(parsed.signals, labels, subjects, strict=True)
        )
    )
    notes = tuple(f"In some recordings, {note}." for note in dict.fromkeys(parsed.notes))
    return Dataset("arrays", tuple(recordings), notes=notes)


def _checked(signal: Any, number: int, channels: Sequence[str]) -> Any:
    try:
        if np.iscomplexobj(signal):
            raise TypeError("its values are complex")
        values = np.atleast_2d(np.ma.filled(np.ma.array(signal, np.float64, copy=True), np.nan))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"Recording {number} is no array of real numbers ({error}).") from None
    if values.ndim > 2 or values.shape[1] < max(len(values), 2):
        raise InputError(
            f"Recording {number} has the shape {np.shape(signal)}. Give recordings × time, or "
            "recordings × channels × time, with time last."
        )
    if channels and len(channels) != len(values):
        raise InputError(
            f"Recording {number} has {len(values)} channels, but {len(channels)} are named."
        )
    return values


def _one_each(values: Any, n: int, noun: str) -> list[str]:
    values = np.asarray(values, object)
    if values.shape != (n,):
        raise InputError(
            f"There are {n} recordings, but {noun}s of shape {values.shape}. Give one each."
        )
    if missing := [i for i, value in enumerate(values, 1) if value is None or value != value]:
        raise InputError(f"Recording {missing[0]} has no {noun}. Give one, or leave it out.")
    return [str(value) for value in values]
