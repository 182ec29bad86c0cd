"""What every format's reader gives back, before labels, windows and rates are settled."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...text import listing, plural
from ..dataset import Event
from ..samples import InMemory, Samples

_MICROVOLTS = {"v": 1e6, "mv": 1e3, "uv": 1.0, "nv": 1e-3}
# Gaps of at most this many samples are bridged, if they make up no more than this share.
_LONGEST_BRIDGE, _MOST_BRIDGED = 10, 0.05


class NotARecordingError(InputError):
    """The file is something else, such as a readme. Among recordings, it is skipped."""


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
    onset: float = 0.0
    # In seconds from the start of the file.
    annotations: tuple[Event, ...] | None = None


@dataclass(eq=False)
class Parsed:
    format: str
    layout: str
    signals: list[Signal] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Set for a ready table of features.
    columns: tuple[str, ...] = ()
    # Every channel in the file, chosen or not.
    available: tuple[str, ...] = ()

    def add(
        self,
        values: Array,
        channels: Sequence[str] = (),
        units: Sequence[str | None] = (),
        **about: object,
    ) -> None:
        """Add channels × time `values`, in µV if the unit is known, with short gaps bridged."""
        values = np.array(values, np.float64)
        factors = [microvolts(unit) for unit in units]
        if any(factors):
            values *= np.array([factor or 1 for factor in factors])[:, None]
        if np.isnan(values).any():
            self.notes.extend(_bridge(values))
        if flat := int((np.ptp(values, axis=1) == 0).sum()):
            self.notes.append(
                f"{plural(flat, 'flat channel')} kept; some features are undefined there"
            )
        numbered = [f"Channel {i + 1}" for i in range(len(values))]
        names = distinct(channels or (numbered if len(values) > 1 else ["EEG"]))
        unit = "µV" if factors and all(factors) else None
        self.signals.append(Signal(InMemory(values), names, unit=unit, **about))  # type: ignore[arg-type]


def microvolts(unit: str | None) -> float | None:
    """How many µV one `unit` is, if it is a voltage."""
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


def find_channels(file: str, wanted: Sequence[str], names: Sequence[str]) -> list[int]:
    folded = [name.casefold() for name in names]
    if missing := [name for name in wanted if name.casefold() not in folded]:
        raise InputError(
            f"{file} has no channel {listing(missing)}. Choose from {listing(names, 40)}."
        )
    return [folded.index(name.casefold()) for name in wanted]


def _bridge(values: Array) -> Iterable[str]:
    for channel in values:
        missing = np.isnan(channel)
        if not missing.any():
            continue
        known = np.flatnonzero(~missing)
        longest = np.diff(known, prepend=-1, append=len(channel)).max() - 1
        if longest <= _LONGEST_BRIDGE and missing.mean() <= _MOST_BRIDGED:
            channel[missing] = np.interp(np.flatnonzero(missing), known, channel[known])
            yield "a few missing samples (NaN) were bridged by straight lines"
        else:
            yield "long runs of missing samples (NaN) leave features undefined there"
