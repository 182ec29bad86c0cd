"""Recordings from EDF, EDF+ and BDF, split at their gaps."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ....base.errors import InputError, MissingOptionError, Notice
from ....base.text import listing, plural
from ...account import LEFT_OUT
from ...dataset import Event
from ...electrodes import is_electrode
from ...samples import Resampled, Samples, Stacked
from ..files import File
from ..parsed import Parsed, Signal, distinct, microvolts
from .edf_bytes import Channel, EdfFile, EdfSamples, open_edf

_START = re.compile(rb"(0 {7}|\xffBIOSEMI).{160}\d\d.\d\d.\w\w\d\d.\d\d.\d\d", re.DOTALL)
_LONGEST_HEADER = 256 * 10_000


def is_edf(file: File) -> bool:
    return file.suffix in (".edf", ".bdf") or bool(_START.match(file.read(256)))


def start_of(file: File) -> tuple[str, str]:
    """The date and the time of day in its header, as dd.mm.yy and hh.mm.ss."""
    fields = file.read(184)[168:].decode("latin-1")
    return fields[:8], fields[8:]


def duration_of(file: File) -> float:
    edf = _open(file)
    return edf.n_records * edf.record_seconds


def labels_in(file: File) -> tuple[str, ...]:
    return tuple(_labels(_open(file).channels))


def recording_words(file: File) -> list[str]:
    """The header's recording field. In EDF+ it has the date, two codes and then the equipment."""
    return file.read(168)[88:].decode("latin-1").split()


def holds_only_annotations(file: File) -> bool:
    return file.read(272)[252:].split() == [b"1", b"EDF", b"Annotations"]


def lone_annotations(file: File) -> list[Event] | None:
    """The annotations of a file that contains only annotations, and otherwise None."""
    if not holds_only_annotations(file):
        return None
    return (_open(file).annotations() or ((), []))[1]


def read_edf(file: File, parsed: Parsed) -> None:
    edf, options = _open(file), parsed.options
    parsed.format = "BDF" if edf.bytes_per_sample == 3 else "EDF"
    if edf.is_cut:
        parsed.notes.append("its last data record is incomplete, and was left out")
    chosen = _choose(edf, parsed)
    factors = [
        microvolts(c.unit) or microvolts(options.unit) if c.gain else None for c in chosen.values()
    ]
    if odd := sorted(
        {c.unit or "none" for c, f in zip(chosen.values(), factors, strict=True) if not f}
    ):
        parsed.notes.append(
            f"a unit is missing, uncalibrated or not a voltage ({listing(odd)}), so values "
            "were not converted to µV"
        )
    onsets, events = edf.annotations() or (np.arange(edf.n_records) * edf.record_seconds, None)
    rates = {c.count / edf.record_seconds for c in chosen.values()}
    fs = float(f"{max(rates):.7g}") if len(rates) == 1 else options.resample or 0.0
    jumps = np.flatnonzero(np.abs(np.diff(onsets) - edf.record_seconds) > max(0.5 / fs, 1e-3)) + 1
    if len(jumps):
        parsed.notes.append(f"split at {plural(len(jumps), 'gap')} in the recording")
    for first, stop in itertools.pairwise([0, *jumps.tolist(), edf.n_records]):
        parsed.signals.append(
            Signal(
                _samples(edf, list(chosen.values()), [f or 1 for f in factors], first, stop, fs),
                tuple(chosen),
                fs,
                "µV" if all(factors) else None,
                name=f"from {onsets[first]:g} s" if len(jumps) else "",
                onset=float(onsets[first]),
                started=edf.started,
                annotations=None if events is None else tuple(events),
            )
        )


def _open(file: File) -> EdfFile:
    source = file.path or file.read()
    head = source if isinstance(source, bytes) else file.read(_LONGEST_HEADER)
    return open_edf(file.name, source, head)


def _labels(channels: Sequence[Channel]) -> list[str]:
    labels = [channel.label or "EEG" for channel in channels]
    # Two files of CHB-MIT spell O1 with a zero.
    is_misspelt = "O2" in labels and "O1" not in labels
    return ["O1" if label == "01" and is_misspelt else label for label in labels]


def _choose(edf: EdfFile, parsed: Parsed) -> dict[str, Channel]:
    """The EEG channels by their standard names, at one rate unless they are to be resampled."""
    options = parsed.options
    signals = [c for c in edf.channels if c.count and not c.holds_annotations]
    real = [c for c in signals if c.label.strip("-. ")] or signals
    if not real:
        raise InputError(f"{edf.name} contains no signals. Choose the file with the recording.")
    if len(real) < len(signals):
        parsed.note_role("channel", "-", LEFT_OUT, "a dummy channel")
    labels = _labels(real)
    if repeated := [label for label, count in Counter(labels).items() if count > 1]:
        parsed.notes.append(
            f"the channel label {listing(repeated)} occurs more than once, so it was numbered"
        )
    names = distinct(labels)
    in_other_units = {
        name: f"not EEG: its unit is {channel.unit}"
        for name, channel in zip(names, real, strict=True)
        if channel.unit in ("%", "bpm")
    }
    chosen = parsed.choose(labels, in_other_units)
    counts = Counter(real[index].count for index in chosen)
    if len(counts) > 1 and not options.resample:
        rates = {i: f"{names[i]} ({real[i].count / edf.record_seconds:g} Hz)" for i in chosen}
        named = Counter(real[index].count for index in chosen if is_electrode(names[index]))
        usual = max(counts, key=lambda count: (named[count], counts[count], count))
        others = [index for index in chosen if real[index].count != usual]
        if options.channels or any(options.role_of("channel", names[i]) for i in others):
            raise MissingOptionError(
                f"{edf.name} mixes sampling rates: {listing(rates.values())}.",
                "Give {resample:HZ}.",
                chosen.values(),
            )
        for index in others:
            parsed.note_role("channel", names[index], LEFT_OUT, "its sampling rate differs")
        words = (
            f"{listing(map(rates.get, others), 8)} left out because of a different sampling rate"
        )
        parsed.notes.append(Notice(words, "To include them, give {resample:HZ}."))
        chosen = {index: name for index, name in chosen.items() if index not in others}
    return {name: real[index] for index, name in chosen.items()}


def _samples(
    edf: EdfFile,
    channels: Sequence[Channel],
    factors: Sequence[float],
    first: int,
    stop: int,
    fs: float,
) -> Samples:
    if len({channel.count for channel in channels}) == 1:
        return EdfSamples(edf, tuple(channels), tuple(factors), first, stop - first)
    return Stacked(
        [
            Resampled.between(
                EdfSamples(edf, (c,), (factor,), first, stop - first),
                c.count / edf.record_seconds,
                fs,
            )
            for c, factor in zip(channels, factors, strict=True)
        ]
    )
