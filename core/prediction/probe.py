"""A few stretches of signal with what a method made of them, to notice if its code changes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import formats
from ..arrays import Array
from ..data.dataset import UNLABELLED, Dataset, Recording
from ..data.samples import InMemory
from ..errors import InputError, Notice
from ..features.segments import Cutting
from ..features.table import FeatureTable, build_rows
from ..method import Method
from ..text import listing

_MOST_CLASSES, _MOST_SAMPLES = 3, 100_000
# How far a value may move, in SDs of the training rows, before the user is told, and at all.
_NOTICED_DRIFT, _REFUSED_DRIFT = 1e-4, 0.02


@dataclass(frozen=True, eq=False)
class Probe:
    # Recordings × channels × time.
    signals: Array
    channels: tuple[str, ...]
    fs: float
    values: Array

    @classmethod
    def of(cls, dataset: Dataset, method: Method, cutting: Cutting) -> "Probe":
        """The first segment of one recording from each of the last few classes."""
        first = dataset.usual_shortest
        length = min(cutting.length or first.n_samples, _MOST_SAMPLES)
        fitting = (
            r for r in dataset.recordings if r.channels == first.channels and r.n_samples >= length
        )
        chosen = list({recording.label: recording for recording in fitting}.values())[
            -_MOST_CLASSES:
        ]
        signals = np.array([recording.samples.read(0, length) for recording in chosen])
        probe = cls(signals, first.channels, dataset.fs, np.empty(0))
        return replace(probe, values=np.asarray(probe._rows(method).values))

    def check(self, method: Method, table: FeatureTable) -> tuple[Notice, ...]:
        """Refuse a method that no longer gives these values. A slight drift gets a notice."""
        remedy = "Restore the plugin or library that it was trained with, or train it again."
        rows = self._rows(method)
        now = np.asarray(rows.values)
        if now.shape != self.values.shape or rows.columns != table.columns:
            raise InputError(f"The model's features are not those that it was trained on. {remedy}")
        # Raw segments have no columns, and are measured against their own spread.
        spread = np.nan_to_num(table.values if table.columns else self.values).std(
            axis=0 if table.columns else None
        )
        unit = spread + 1e-6 * np.abs(np.nan_to_num(self.values)) + np.finfo(float).tiny
        with np.errstate(over="ignore"):
            drift = np.nan_to_num(np.abs(now - self.values) / unit)
        drift[np.isnan(now) != np.isnan(self.values)] = np.inf
        if drift.max() <= _NOTICED_DRIFT:
            return ()
        worst = drift.max(axis=0)
        moved = [name for i, name in enumerate(table.columns) if worst[i] > _NOTICED_DRIFT]
        words = f"On the model's probe signal, {listing(moved) or 'the filters'} now give"
        words += "s" * (len(moved) == 1)
        if drift.max() > _REFUSED_DRIFT:
            raise InputError(f"{words} other values than in training. {remedy}", about=moved)
        return (
            Notice(f"{words} slightly other values than in training.", kind="drift", about=moved),
        )

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            name: formats.pack(getattr(self, name)) for name in ("signals", "values")
        }

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Probe":
        signals, values = formats.unpack(saved["signals"]), formats.unpack(saved["values"])
        return cls(signals, saved["channels"], saved["fs"], values)

    def _rows(self, method: Method) -> FeatureTable:
        recordings = (
            Recording(f"probe {i}", UNLABELLED, str(i), InMemory(x), self.fs, self.channels)
            for i, x in enumerate(self.signals)
        )
        # Private, so that the values are computed now and never come from the cache.
        dataset = Dataset("The probe", tuple(recordings), private=True)
        return build_rows(dataset, method, Cutting(self.signals.shape[-1]))
