"""Recordings from EDF, EDF+ and BDF: choose the EEG channels, and split at gaps."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...errors import InputError, MissingOptionError
from ...text import listing, plural
from ..samples import Resampled, Samples, Stacked
from .edf_format import Channel, EdfFile, EdfSamples, open_edf
from .files import File
from .options import ReadOptions
from .parsed import Parsed, Signal, distinct, find_channels, microvolts

_NOT_EEG = re.compile(
    r"(ecg|ekg|eog|emg|vns|spo2|sao2|hr|mk|status|trig\w*|event\w*|photic|resp\w*|pulse)(\d|\b).*",
    re.I,
)
_LONGEST_HEADER = 256 * 10_000


def read_edf(file: File, options: ReadOptions) -> Parsed:
    source = file.path or file.read()
    edf = open_edf(
        file.name, source, source if isinstance(source, bytes) else file.read(_LONGEST_HEADER)
    )
    signals = [c for c in edf.channels if c.count and not c.holds_annotations]
    real = [c for c in signals if c.label.strip("-. ")] or signals
    if not real:
        raise InputError(f"{file.name} holds no signals. Choose the file with the recording.")
    named = dict(zip(distinct(c.label or "EEG" for c in real), real, strict=True))
    parsed = Parsed(
        "BDF" if edf.bytes_per_sample == 3 else "EDF", "channel-rows", available=tuple(named)
    )
    if len(real) < len(signals):
        parsed.notes.append("dummy channels named - were left out")
    if repeated := [label for label, count in Counter(c.label for c in real).items() if count > 1]:
        parsed.notes.append(
            f"the label {listing(repeated)} comes more than once, so it was numbered"
        )
    chosen = _choose(edf, named, options, parsed.notes)
    factors = [
        microvolts(c.unit) or microvolts(options.unit) if c.gain else None for c in chosen.values()
    ]
    if odd := sorted(
        {c.unit or "none" for c, f in zip(chosen.values(), factors, strict=True) if not f}
    ):
        parsed.notes.append(
            f"a unit is missing, uncalibrated or no voltage ({listing(odd)}), so values "
            "are as recorded"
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
                annotations=None if events is None else tuple(events),
            )
        )
    return parsed


def _choose(
    edf: EdfFile, named: dict[str, Channel], options: ReadOptions, notes: list[str]
) -> dict[str, Channel]:
    if options.channels:
        names = list(named)
        chosen = {
            names[i]: named[names[i]] for i in find_channels(edf.name, options.channels, names)
        }
        if len({c.count for c in chosen.values()}) > 1 and not options.resample:
            rates = listing(
                f"{n} at {c.count / edf.record_seconds:g} Hz" for n, c in chosen.items()
            )
            raise MissingOptionError(
                f"{edf.name} mixes rates ({rates}).", "Give {resample:HZ}.", chosen
            )
        return chosen
    typed = {name: c for name, c in named.items() if name.upper().startswith("EEG ")}
    eeg = {
        n: c for n, c in named.items() if not _NOT_EEG.fullmatch(n) and c.unit not in ("%", "bpm")
    }
    chosen = typed if len(typed) > len(eeg) / 2 else eeg or named
    if others := [name for name in named if name not in chosen]:
        notes.append(f"{listing(others, 8)} left out as not EEG; choose channels to include them")
    counts = Counter(channel.count for channel in chosen.values())
    if len(counts) > 1 and not options.resample:
        usual = max(counts, key=lambda count: (counts[count], count))
        slower = [
            f"{n} ({c.count / edf.record_seconds:g} Hz)"
            for n, c in chosen.items()
            if c.count != usual
        ]
        notes.append(
            f"{listing(slower, 8)} left out, being at another rate; resample to include them"
        )
        chosen = {name: channel for name, channel in chosen.items() if channel.count == usual}
    return chosen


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
