"""A few stretches of signal with what a method made of them, to notice if its code changes."""

from dataclasses import dataclass, field, replace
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

_MOST_CLASSES, _MOST_SAMPLES, _RUNS = 3, 100_000, 3
_ARRAYS = ("signals", "values")
# How far a value may move, in SDs of the training rows, before the user is told, and at all.
_NOTICED_DRIFT, _REFUSED_DRIFT = 1e-4, 0.02


@dataclass(frozen=True, eq=False)
class Probe:
    # Recordings × channels × time.
    signals: Array
    channels: tuple[str, ...]
    fs: float
    # Empty for raw segments.
    columns: tuple[str, ...] = ()
    values: Array = field(default_factory=lambda: np.empty(0))
    # Those that differ from run to run, as a bootstrap's do, and so cannot be checked.
    random_columns: tuple[str, ...] = ()

    @classmethod
    def of(cls, dataset: Dataset, method: Method, cutting: Cutting) -> "Probe | None":
        """The first segment of one recording from each of the last few classes."""
        first = dataset.usual_shortest
        length = min(cutting.length or first.n_samples, _MOST_SAMPLES)
        fitting = (r for r in dataset.recordings if r.channels == first.channels)
        chosen = list({r.label: r for r in fitting if r.n_samples >= length}.values())
        count = min(max(_MOST_SAMPLES // (length * len(first.channels)), 1), _MOST_CLASSES)
        signals = np.array([recording.samples.read(0, length) for recording in chosen[-count:]])
        probe = cls(signals, first.channels, dataset.fs)
        try:
            rows, *again = (probe._rows(method) for _ in range(_RUNS))
        except InputError:
            # One's own feature may need a longer segment than a probe holds.
            return None
        random = (
            name
            for name in rows.columns
            if not all(
                np.allclose(rows.column(name), r.column(name), 1e-9, 0, equal_nan=True)
                for r in again
            )
        )
        values = np.asarray(rows.values)
        return replace(probe, columns=rows.columns, values=values, random_columns=tuple(random))

    def check(self, method: Method, table: FeatureTable) -> tuple[Notice, ...]:
        """Refuse a method that no longer gives these values. A slight drift gets a notice."""
        remedy = "Restore the plugin or library that it was trained with, or train it again."
        rows = self._rows(method)
        now, then = np.asarray(rows.values), self.values
        if now.shape != then.shape or rows.columns != self.columns:
            raise InputError(f"The model's features are not those that it was trained on. {remedy}")
        spread = np.nan_to_num(then).std()
        if self.columns:
            trained = dict(zip(table.columns, np.nan_to_num(table.values).std(axis=0), strict=True))
            spread = np.array([trained.get(name, 0) for name in self.columns])
        unit = spread + 1e-6 * np.abs(np.nan_to_num(then)) + np.finfo(float).tiny
        with np.errstate(over="ignore"):
            drift = np.nan_to_num(np.abs(now - then) / unit)
        drift[np.isnan(now) != np.isnan(then)] = np.inf
        drift[:, [self.columns.index(name) for name in self.random_columns]] = 0
        if drift.max() <= _NOTICED_DRIFT:
            return ()
        moved = [name for i, name in enumerate(self.columns) if drift[:, i].max() > _NOTICED_DRIFT]
        words = f"On the model's probe signal, {listing(moved) or 'the filters'} now give"
        words += "s" * (len(moved) == 1)
        if drift.max() > _REFUSED_DRIFT:
            raise InputError(f"{words} other values than in training. {remedy}", about=moved)
        words += " slightly other values than in training."
        return (Notice(words, kind="drift", about=moved),)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {name: formats.pack(getattr(self, name)) for name in _ARRAYS}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Probe":
        fields: dict[str, Any] = saved | {name: formats.unpack(saved[name]) for name in _ARRAYS}
        return cls(**fields)

    def _rows(self, method: Method) -> FeatureTable:
        recordings = (
            Recording(f"probe {i}", UNLABELLED, str(i), InMemory(x), self.fs, self.channels)
            for i, x in enumerate(self.signals)
        )
        # Private, so that the values are computed now and never come from the cache.
        dataset = Dataset("The probe", tuple(recordings), private=True)
        return build_rows(dataset, method, Cutting(self.signals.shape[-1]))
