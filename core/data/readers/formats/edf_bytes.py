"""Parse EDF, EDF+ and BDF files (Kemp and Olivan 2003).

edfio loads a BDF file entirely and does not report the gaps in an EDF+D file, so it only writes
annotations, and is the reference in the tests.
"""

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from ....base.arrays import Array
from ....base.disk import Snapshot
from ....base.errors import InputError
from ...dataset import Event
from ...samples import Samples
from ..files import name_in

_FIELD_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
_ANNOTATION = re.compile(rb"([-+]\d+(?:\.\d*)?)(?:\x15(\d+(?:\.\d*)?))?\x14([^\x00]*)")
_BYTES_AT_ONCE = 1 << 24


@dataclass(frozen=True)
class Channel:
    label: str
    unit: str
    # The physical value is gain × digital + offset. With an empty range there is no gain.
    gain: float | None
    offset: float
    # Its offset and length within a data record, in samples.
    start: int
    count: int

    @property
    def holds_annotations(self) -> bool:
        return self.label in ("EDF Annotations", "BDF Annotations")


@dataclass(frozen=True, eq=False)
class EdfFile:
    name: str
    source: Path | bytes
    channels: tuple[Channel, ...]
    n_records: int
    record_seconds: float
    bytes_per_sample: int
    # Samples are read later, and must be those that were hashed when the file was opened.
    opened: Snapshot | None
    # Whether the last record was incomplete, and so left out.
    is_cut: bool
    started: str | None

    def records(self, first: int, stop: int) -> Array:
        """Records × samples × bytes."""
        size = sum(channel.count for channel in self.channels) * self.bytes_per_sample
        start, count = 256 * (len(self.channels) + 1) + first * size, (stop - first) * size
        try:
            if isinstance(self.source, Path):
                raw = np.fromfile(self.source, np.uint8, count, offset=start)
                if self.opened and not self.opened.still_holds():
                    raise OSError
            else:
                raw = np.frombuffer(self.source, np.uint8, count, start)
            return raw.reshape(stop - first, size // self.bytes_per_sample, self.bytes_per_sample)
        except (OSError, ValueError):
            raise InputError(f"{self.name} has changed or been removed. Load it again.") from None

    def annotations(self) -> tuple[Array, list[Event]] | None:
        """The start time of each record and the annotations, or None for plain EDF."""
        holders = [channel for channel in self.channels if channel.holds_annotations]
        if not holders:
            return None
        onsets, events = np.arange(self.n_records) * self.record_seconds, []
        step = max(_BYTES_AT_ONCE // self.records(0, 1).size, 1)
        for first in range(0, self.n_records, step):
            for index, record in enumerate(
                self.records(first, min(first + step, self.n_records)), first
            ):
                text = b"\0".join(record[c.start : c.start + c.count].tobytes() for c in holders)
                for place, (onset, duration, labels) in enumerate(_ANNOTATION.findall(text)):
                    if place == 0:
                        onsets[index] = float(onset)
                    words = filter(None, map(_text, labels.split(b"\x14")))
                    events += [
                        Event(float(onset) - onsets[0], float(duration or 0), w) for w in words
                    ]
        return onsets - onsets[0], events


@dataclass(frozen=True, eq=False)
class EdfSamples(Samples):
    """Channels of one rate over a run of records, read only when asked for."""

    file: EdfFile
    channels: tuple[Channel, ...]
    factors: tuple[float, ...]
    first_record: int
    n_records: int

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.channels), self.n_records * self.channels[0].count

    def read(self, start: int, stop: int) -> Array:
        count = self.channels[0].count
        first, last = start // count, -(-stop // count)
        raw = self.file.records(self.first_record + first, self.first_record + last)
        values = np.empty((len(self.channels), stop - start))
        for row, channel, factor in zip(values, self.channels, self.factors, strict=True):
            sample_bytes = raw[:, channel.start : channel.start + count]
            if sample_bytes.shape[2] == 2:
                digital = sample_bytes.view("<i2")
            else:
                digital = np.pad(sample_bytes, ((0, 0), (0, 0), (1, 0))).view("<i4") >> 8
            row[:] = digital.ravel()[start - first * count : stop - first * count]
            row *= (channel.gain or 1) * factor
            row += channel.offset * factor
        return values


def open_edf(name: str, source: Path | bytes, head: bytes) -> EdfFile:
    """`head` is the start of the file, at least as long as its header."""
    opened = Snapshot.of(source) if isinstance(source, Path) else None
    size = source.stat().st_size if isinstance(source, Path) else len(source)
    try:
        n, stated, seconds = int(head[252:256]), int(head[236:244]), _number(head[244:252])
        channels = _channels(head, n)
        width = 3 if head[0] == 255 else 2
        n_present, rest = divmod(size - 256 * (n + 1), width * sum(c.count for c in channels))
        timeless = seconds == 0 and all(channel.holds_annotations for channel in channels)
        if not (timeless or 0 < seconds < np.inf) or min(c.count for c in channels) < 0:
            raise ValueError("its records have no length")
    except (ValueError, ZeroDivisionError, IndexError) as error:
        raise InputError(f"{name} has a damaged EDF header ({error}). Export it again.") from None
    if n_present < max(stated - 1, 1):
        raise InputError(
            f"{name} is truncated: its header states {stated} records, but it has "
            f"{max(n_present, 0)}. Copy it again."
        )
    n_records, is_cut = (
        (min(stated, n_present), n_present < stated) if stated > 0 else (n_present, rest > 0)
    )
    return EdfFile(
        name, source, channels, n_records, seconds, width, opened, is_cut, _started(head)
    )


def _started(head: bytes) -> str | None:
    """EDF's two-digit years run from 1985 to 2084."""
    try:
        moment = datetime.strptime(_text(head[168:184]), "%d.%m.%y%H.%M.%S")
    except ValueError:
        return None
    return str(moment.replace(year=1985 + (moment.year - 1985) % 100))


def _channels(head: bytes, n: int) -> tuple[Channel, ...]:
    fields, at = [], 256
    for width in _FIELD_WIDTHS:
        fields.append([head[at + i * width : at + (i + 1) * width] for i in range(n)])
        at += n * width
    channels, start = [], 0
    for label, _, unit, *ranges, _, count, _ in zip(*fields, strict=True):
        low, high, digital_low, digital_high = map(_number, ranges)
        usable = high != low and digital_high != digital_low
        gain = (high - low) / (digital_high - digital_low) if usable else None
        offset = low - gain * digital_low if gain else 0.0
        channels.append(Channel(_text(label), _text(unit), gain, offset, start, int(count)))
        start += int(count)
    return tuple(channels)


def _text(field: bytes) -> str:
    return name_in(field).strip(" \0")


def _number(field: bytes) -> float:
    return float(_text(field).replace(",", "."))
