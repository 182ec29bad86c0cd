"""The output of every format's reader, before labels, windows and rates are determined."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.errors import InputError, MissingOptionError
from ...base.text import plural
from ..account import Role
from ..dataset import Event
from ..electrodes import derivation, standard_names
from ..samples import InMemory, Samples
from .channels import channel_roles
from .inventory import Facts
from .options import ReadOptions

MIN_SAMPLES = 16
_MICROVOLTS = {"v": 1e6, "mv": 1e3, "uv": 1.0, "nv": 1e-3}
# Gaps of at most this many samples are interpolated, if they total at most this proportion.
_MAX_GAP, _MAX_MISSING = 10, 0.05


class NotARecordingError(InputError):
    """The file is not a recording, as a readme is not. It is skipped if there are recordings."""


@dataclass(frozen=True, eq=False)
class Signal:
    samples: Samples
    channels: tuple[str, ...]
    fs: float | None = None
    unit: str | None = None
    # Set where a file holds several recordings.
    name: str = ""
    source: str = ""
    label: str | None = None
    subject: str | None = None
    part: str | None = None
    onset: float = 0.0
    started: str | None = None
    # In seconds from the start of the file.
    annotations: tuple[Event, ...] | None = None


@dataclass(eq=False)
class Parsed:
    """The contents of one file. A reader receives it empty and fills it in."""

    file: str
    options: ReadOptions
    facts: Facts = field(default_factory=Facts)
    format: str = ""
    layout: str = "channel-rows"
    signals: list[Signal] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # The feature names, if the file is a feature table.
    columns: tuple[str, ...] = ()
    # Questions on whether a column or variable is the patient, asked only if no patient is named.
    questions: list[MissingOptionError] = field(default_factory=list)
    # By kind and name.
    roles: dict[tuple[str, str], Role] = field(default_factory=dict)
    # Every channel in the file, chosen or not.
    offered: tuple[str, ...] = ()
    # A pandas frame with a row for each signal, if they are MNE's epochs and have metadata.
    metadata: Any = None
    # Whether to keep every channel, under its original name.
    keeps_all: bool = False
    _chosen: dict[tuple[str, ...], dict[int, str]] = field(default_factory=dict)

    def note_role(self, kind: str, name: str, role: str, reason: str) -> None:
        self.roles[kind, name] = Role(kind, name, role, reason)

    def choose(
        self, labels: Sequence[str], flagged: Mapping[str, str] = {}, kind: str = "channel"
    ) -> dict[int, str]:
        """The indices of the channels to use, with their standard names."""
        names = distinct(labels)
        if self.keeps_all:
            return dict(enumerate(names))
        if names not in self._chosen:
            bad, listed = self.facts.bad_channels, tuple(self.facts.bad_channels)
            places = ((name, derivation(name, listed)) for name in names)
            reasons = {name: bad[listed[at[0]]] for name, at in places if at and at[1] is None}
            roles = channel_roles(self.file, names, {**flagged, **reasons}, self.options, kind)
            for name, (role, reason) in zip(names, roles, strict=True):
                self.note_role(kind, name, role, reason)
            self.offered = distinct(standard_names(labels))
            self._chosen[names] = {
                i: self.offered[i] for i, f in enumerate(roles) if f[0] == "signal"
            }
        return self._chosen[names]

    def add(
        self,
        values: Array,
        channels: Sequence[str] = (),
        units: Sequence[str | None] = (),
        flagged: Mapping[str, str] = {},
        kind: str = "channel",
        **about: Any,
    ) -> None:
        """Add the EEG channels of `values` (channels × time) as one signal.

        Values are converted to µV if the unit is known, and short gaps are interpolated. To save
        memory, `values` is changed in place.
        """
        values = np.require(values, np.float64, "W")
        numbered = [f"Channel {i + 1}" for i in range(len(values))]
        kept = self.choose(channels or (numbered if len(values) > 1 else ["EEG"]), flagged, kind)
        values = gathered(values, list(kept))
        factors = [microvolts(units[index]) if units else None for index in kept]
        if given := microvolts(self.options.unit):
            factors = [factor or given for factor in factors]
        if any(factors):
            values *= np.array([factor or 1 for factor in factors])[:, None]
        self.notes.extend(_interpolate_gaps(values))
        if flat := int((np.ptp(values, axis=1) == 0).sum()):
            self.notes.append(
                f"{plural(flat, 'flat channel')} kept, for which some features are undefined"
            )
        unit = "µV" if all(factors) else None
        self.signals.append(Signal(InMemory(values), tuple(kept.values()), unit=unit, **about))


def gathered(values: Array, rows: Sequence[int]) -> Array:
    """`values[rows]` for increasing `rows`, computed in place."""
    for new, old in enumerate(rows):
        if new != old:
            values[new] = values[old]
    return values[: len(rows)]


def microvolts(unit: str | None) -> float | None:
    """The number of µV in one `unit`, or None if it is not a voltage."""
    word = re.sub(r"^(µ|μ|micro)", "u", (unit or "").strip().lower())
    word = re.sub(r"volts?$", "v", word.replace("milli", "m").replace("nano", "n"))
    return _MICROVOLTS.get(word)


def distinct(names: Iterable[str]) -> tuple[str, ...]:
    """Number the repeats of a name: T8-P8, T8-P8 (2)."""
    seen: Counter[str] = Counter()
    numbered = []
    for name in names:
        unique = name
        while seen[unique]:
            seen[name] += 1
            unique = f"{name} ({seen[name]})"
        seen[unique] += 1
        numbered.append(unique)
    return tuple(numbered)


def _interpolate_gaps(values: Array) -> Iterable[str]:
    for channel in values:
        missing = np.isnan(channel)
        if not missing.any():
            continue
        known = np.flatnonzero(~missing)
        longest = np.diff(known, prepend=-1, append=len(channel)).max() - 1
        if longest <= _MAX_GAP and missing.mean() <= _MAX_MISSING:
            channel[missing] = np.interp(np.flatnonzero(missing), known, channel[known])
            yield "a few missing samples (NaN) were linearly interpolated"
        else:
            yield "features are undefined where there are long runs of missing samples (NaN)"
