"""The data model: a subject has sources, and a source gives labelled recordings."""

import functools
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError, MissingOptionError, Notice, checking_calls
from ..base.formats import FrozenDict
from ..base.text import listing
from ..runtime.cache import Cache, DiskCache, fingerprint
from .account import Role
from .class_names import natural_key, order_classes
from .electrodes import derivation
from .samples import Derived, Resampled, Samples
from .subjects import one_name_each

UNLABELLED, SEIZURE = "unlabelled", "seizure"


@dataclass(frozen=True)
class Event:
    """An annotated interval, in seconds from the start of its recording."""

    onset: float
    duration: float
    label: str = SEIZURE

    @property
    def end(self) -> float:
        return self.onset + self.duration


@dataclass(frozen=True, eq=False)
class Recording:
    """One scored example: a whole file, a window of a long one, or a row of a table."""

    name: str
    label: str
    source: str
    samples: Samples
    fs: float
    channels: tuple[str, ...]
    subject: str | None = None
    unit: str | None = None
    # Seconds from the start of the source.
    onset: float = 0.0
    # None if the recording was not reviewed; empty if it is known to contain no event.
    events: tuple[Event, ...] | None = None
    # The rate before resampling.
    original_fs: float | None = None
    # The duration in seconds before resampling, which can remove a fraction of a sample.
    original_duration: float | None = None
    # For a window, the recording that it was cut from.
    whole: "Recording | None" = field(default=None, repr=False)
    # Its part of a predefined split, such as "train" or "test".
    part: str | None = None
    # The path of its file, within the folder or zip that was read.
    file: str | None = None
    # The start time of its file, as "1985-01-01 00:00:00", if the file states one.
    started: str | None = None
    # Intervals that cannot be labelled as either seizure or background.
    uncertain: tuple[Event, ...] = ()
    # Intervals in which no channel holds EEG. They are found when it is cut or scanned.
    dead: tuple[Event, ...] = ()
    # The name of the dataset that it came from, if several were combined.
    origin: str | None = None

    @property
    def n_samples(self) -> int:
        return self.samples.shape[1]

    @property
    def duration(self) -> float:
        return self.n_samples / self.fs

    @property
    def noun(self) -> str:
        """The word for it in messages: "window" if it was cut from a longer recording."""
        return "window" if self.whole else "recording"

    def read(self) -> Array:
        """All samples, as channels × time."""
        return self.samples.read(0, self.n_samples)

    def with_channels(self, names: Iterable[str]) -> "Recording":
        """A copy with these channels, in any spelling. Bipolar channels are derived if needed."""
        names = tuple(names)
        if names == self.channels:
            return self
        derivations = [derivation(name, self.channels) for name in names]
        if missing := [name for name, pair in zip(names, derivations, strict=True) if pair is None]:
            raise InputError(
                f"{self.name} has no channel {listing(missing)}. "
                f"Its channels are {listing(self.channels, 40)}."
            )
        pairs = [pair for pair in derivations if pair]
        if pairs == [(index, None) for index in range(len(self.channels))]:
            return replace(self, channels=names)
        return replace(self, samples=Derived(self.samples, pairs), channels=names)

    def resampled(self, fs: float) -> "Recording":
        if fs == self.fs:
            return self
        samples = Resampled.between(self.samples, self.fs, fs)
        return replace(self.at_rate(fs), samples=samples, original_fs=self.original_fs or self.fs)

    def at_rate(self, fs: float) -> "Recording":
        """A copy with the same samples, interpreted at this sampling rate."""
        return replace(self, fs=fs, original_duration=self.original_duration or self.duration)


@dataclass(frozen=True, eq=False)
class Dataset:
    """Labelled recordings, as returned by `load`, `from_arrays` and `from_mne`.

    `len` gives the number of recordings. Samples are read only when they are needed.

    Attributes:
        name: The name shown in results.
        recordings: Each has a `name`, `label`, `subject`, `fs` and `channels`, and `read()`
            returns its samples as channels × time.
        classes: The labels in order. The last is the positive class.
        notes: Notices about how the data was read, and about its limitations.
        columns: The feature names, if the data is a feature table. Each row is then a recording.
        account: For your own files, the `role` given to each file, column, channel and event
            type, with its `kind`, `name` and `reason`.
        continuous: Whether the recordings are windows of longer ones, labelled by their events.
        credit: Who made the data and on what terms, for reports and slides. Empty if unknown.
    """

    name: str
    recordings: tuple[Recording, ...]
    # Filled in from the labels if left empty.
    classes: tuple[str, ...] = ()
    # Each class's index in the colour palette, which stays the same across tasks.
    hues: tuple[int, ...] = ()
    # A short description of each class whose name does not explain itself.
    meanings: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    simulated: bool = False
    # The task that was applied, as it was written. Empty for all classes.
    task: str = ""
    # Nothing derived from private data is written to disk.
    private: bool = False
    _memory: Cache = field(default_factory=Cache, repr=False)
    # The full dataset, if this is a task, a subject or another subset of it. The final test set is
    # drawn from the full dataset.
    parent: "Dataset | None" = field(default=None, repr=False)
    account: tuple[Role, ...] = ()
    continuous: bool = False
    # Whether a final test set was taken out of it.
    locked: bool = False
    credit: str = ""
    # Whether its features are needed only once, so that hashing it for the cache would be wasted.
    is_used_once: bool = field(default=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not all(
            isinstance(r, Recording) for r in self.recordings
        ):
            raise InputError("Make a dataset with `load`, `from_arrays` or `from_mne`.")
        if not self.recordings:
            raise InputError(f"{self.name} contains no recordings. Choose other data.")
        object.__setattr__(self, "recordings", _with_one_name_each(self.recordings))
        object.__setattr__(self, "meanings", FrozenDict(self.meanings))
        if not self.classes:
            object.__setattr__(self, "classes", order_classes(r.label for r in self.recordings))
        if len(self.hues) != len(self.classes):
            # Hue 0 is the positive class's.
            object.__setattr__(self, "hues", (*range(1, len(self.classes)), 0))

    def __len__(self) -> int:
        return len(self.recordings)

    def __repr__(self) -> str:
        return f"Dataset({self.name!r}, {self.counts})"

    @property
    def title(self) -> str:
        """Its name, marked if the data is simulated."""
        return f"{self.name} (simulated EEG)" if self.simulated else self.name

    @property
    def class_titles(self) -> tuple[str, ...]:
        """Each class with its meaning, where that is known."""
        return tuple(f"{c} ({self.meanings[c]})" if c in self.meanings else c for c in self.classes)

    @property
    def cache(self) -> Cache:
        """The cache for results computed on this data: in memory if it is private, else on disk."""
        return self._memory if self.private else DiskCache()

    @functools.cached_property
    def y(self) -> Array:
        """Each recording's class, as an index into `classes`."""
        index = {label: position for position, label in enumerate(self.classes)}
        y = np.array([index[recording.label] for recording in self.recordings])
        y.flags.writeable = False
        return y

    @functools.cached_property
    def counts(self) -> dict[str, int]:
        """The number of recordings in each class."""
        counted = Counter(recording.label for recording in self.recordings)
        return {label: counted[label] for label in self.classes}

    @functools.cached_property
    def fs(self) -> float:
        """The sampling rate in Hz. Raises an error if the recordings have different rates."""
        rates = {recording.fs: recording.name for recording in self.recordings}
        if len(rates) > 1:
            listed = ", ".join(f"{name} at {fs:g} Hz" for fs, name in sorted(rates.items()))
            raise MissingOptionError(
                f"{self.name} mixes sampling rates ({listed}).",
                "Resample them to one rate with {resample:HZ}.",
                rates.values(),
            )
        return self.recordings[0].fs

    @functools.cached_property
    def digest(self) -> str:
        """A hash of the samples, labels and rate. Names, order and file format do not affect it."""
        return fingerprint(
            sorted((r.samples.digest, r.label, f"{r.fs:.6g}") for r in self.recordings)
        )

    @functools.cached_property
    def order_digest(self) -> str:
        """Like `digest`, but it changes with the order of the recordings or of the classes."""
        return fingerprint([r.samples.digest for r in self.recordings], self.y.tolist())

    @functools.cached_property
    def identity(self) -> str:
        """A hash of the recordings, labels and task, but not of any text that describes them.

        Stored work refers to a dataset by this, so it must not change from release to release.
        """
        recordings = [
            (r.samples.digest, r.name, r.label, r.source, r.subject, r.fs, r.channels, r.onset)
            for r in self.recordings
        ]
        details: list[object] = [
            (r.unit, r.events, r.original_fs, r.part, r.started) for r in self.recordings
        ]
        details += [(r.file, r.events, r.uncertain, r.n_samples, r.started) for r in self.wholes]
        about = self.name, self.task, self.classes, self.columns, self.continuous, self.locked
        return fingerprint(about, recordings, details, self.parent and self.parent.identity)

    @functools.cached_property
    def key(self) -> str:
        """A hash of everything that a result can depend on, except the credit."""
        description = (
            self.hues,
            tuple(note for note in self.notes if Notice.of(note).kind != "credit"),
            self.private,
            self.simulated,
            sorted(self.meanings.items()),
        )
        return fingerprint(self.identity, description, self.parent and self.parent.key)

    @functools.cached_property
    def typical_shortest(self) -> Recording:
        """The shortest recording, ignoring fragments that are under half the median length.

        Up to a tenth of the recordings can be ignored, or all the fragments that last less than a
        second if there are more of those. For continuous EEG it is the window of median length.
        """
        ordered = sorted(self.recordings, key=lambda recording: recording.n_samples)
        if self.continuous:
            return ordered[len(ordered) // 2]
        short = [r for r in ordered if r.n_samples < ordered[(len(ordered) - 1) // 2].n_samples / 2]
        max_ignored = max(math.ceil(len(ordered) / 10), sum(r.duration < 1 for r in short))
        return ordered[min(len(short), max_ignored)]

    @property
    def subjects(self) -> list[str]:
        """The subjects that are named, in natural order."""
        return sorted({r.subject for r in self.recordings if r.subject}, key=natural_key)

    @property
    def noun(self) -> str:
        """The word for one of its recordings in messages: "recording" or "window"."""
        return self.recordings[0].noun

    @functools.cached_property
    def wholes(self) -> tuple[Recording, ...]:
        """The recordings as they were before any were cut into windows."""
        return tuple(dict.fromkeys(r.whole or r for r in self.recordings))

    @property
    def uncut(self) -> tuple[Recording, ...]:
        """The full-length recordings for continuous EEG, and otherwise `recordings`."""
        return self.wholes if self.continuous else self.recordings

    @property
    def parts(self) -> dict[str, int]:
        """The number of recordings in each part of a predefined split, such as "train"."""
        return dict(Counter(r.part for r in self.recordings if r.part))

    def narrowed(self, **changes: Any) -> "Dataset":
        """A copy with these fields changed, whose `parent` is the full dataset."""
        return replace(self, parent=self.parent or self, **changes)

    def subset(self, indices: Iterable[int]) -> "Dataset":
        """The recordings at these indices, with only the classes that still occur."""
        kept = tuple(self.recordings[index] for index in indices)
        present = {recording.label for recording in kept}
        hues = {c: hue for c, hue in zip(self.classes, self.hues, strict=True) if c in present}
        return self.narrowed(recordings=kept, classes=tuple(hues), hues=tuple(hues.values()))


Dataset.__init__ = checking_calls(Dataset.__init__)  # type: ignore[method-assign]


def _with_one_name_each(recordings: tuple[Recording, ...]) -> tuple[Recording, ...]:
    """Merge the spellings of each patient, who could otherwise fall on both sides of a split."""
    names = one_name_each(dict.fromkeys(r.subject for r in recordings if r.subject))
    if all(spelling == name for spelling, name in names.items()):
        return recordings

    # Cached, so that the windows of one recording still share it.
    @functools.cache
    def renamed(recording: Recording) -> Recording:
        whole = recording.whole and renamed(recording.whole)
        return replace(recording, subject=names.get(recording.subject or ""), whole=whole)

    return tuple(map(renamed, recordings))
