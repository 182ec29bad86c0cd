"""Turn parsed files into one dataset: settle their rates, channels, labels and windows."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from ...errors import InputError, MissingOptionError, Notice
from ...text import listing, plural
from .. import windows
from ..catalog import with_labels
from ..dataset import UNLABELLED, Dataset, Event, Recording
from . import labels, sidecars
from .files import File
from .options import LAYOUTS, ReadOptions
from .parsed import Parsed, Signal, distinct, find_channels
from .sidecars import Sidecars

_SAME_RATE = 1e-3


@dataclass(frozen=True, eq=False)
class Reading:
    """A dataset, with what was understood of each file."""

    dataset: Dataset
    files: tuple[dict[str, object], ...]
    skipped: dict[str, str]
    labels_from: str
    # Every channel on offer, chosen or not.
    channels: tuple[str, ...]
    # (file, "label" or "subject"), where the file's recordings differ in that.
    mixed: frozenset[tuple[str, str]]


def assemble(
    name: str,
    parsed: Mapping[File, Parsed],
    described: Sidecars,
    skipped: dict[str, str],
    options: ReadOptions,
) -> Reading:
    annotated = {file: _events(file, held, described, options) for file, held in parsed.items()}
    origin, by_file = _labels(parsed, described, annotated, options)
    stems = Counter(file.stem for file in parsed)
    recordings, reports, mixed = [], [], set()
    for file, held in parsed.items():
        title = file.stem if stems[file.stem] == 1 else file.name
        label = options.labels.get(file.name)
        subject = options.subjects.get(file.name) or described.subjects.get(file.name)
        by_events = origin == "annotations" and annotated[file] is not None and not label
        own: list[Recording] = []
        for signal in held.signals:
            recording = _recording(
                file, title if len(parsed) > 1 or not signal.source else "", held, signal, options
            )
            recording = replace(
                recording,
                label=label
                or (signal.label if origin == "column" else by_file.get(file.name))
                or UNLABELLED,
                subject=subject or signal.subject or labels.subject_of(file),
                events=windows.events_within(annotated[file], recording.onset, recording.duration),
            )
            if (by_events or options.window) and not (options.whole or held.columns):
                own += windows.cut_windows(
                    recording, options.window or windows.DEFAULT_SECONDS, by_events
                )
            else:
                own.append(recording)
        if options.class_names:
            own = [replace(r, label=options.class_names.get(r.label, r.label)) for r in own]
        recordings += own
        reports.append(_report(file, held, own))
        mixed |= {
            (file.name, a) for a in ("label", "subject") if len({getattr(r, a) for r in own}) > 1
        }
    if not options.whole and any(r.label != UNLABELLED for r in recordings):
        skipped |= {
            str(report["file"]): "no label" for report in reports if report["label"] == UNLABELLED
        }
        recordings = [r for r in recordings if r.label != UNLABELLED]
    spelt = labels.one_spelling({r.label: r.label for r in recordings})
    names = distinct(r.name for r in recordings)
    recordings = [
        replace(r, name=n, label=spelt[r.label]) for r, n in zip(recordings, names, strict=True)
    ]
    dataset = Dataset(
        name,
        tuple(recordings),
        meanings=dict(known.classes) if (known := with_labels(spelt.values())) else {},
        notes=tuple(_notes(parsed, recordings, skipped, spelt)),
        columns=_columns(parsed),
    )
    if not options.whole:
        _ = dataset.fs  # Mixed rates are refused here.
    offered = (c for held in parsed.values() for c in held.available or held.signals[0].channels)
    return Reading(
        dataset, tuple(reports), skipped, origin, tuple(dict.fromkeys(offered)), frozenset(mixed)
    )


def _recording(
    file: File, title: str, held: Parsed, signal: Signal, options: ReadOptions
) -> Recording:
    fs = signal.fs or options.fs
    if fs is None:
        raise MissingOptionError(
            f"{file.name} does not state its sampling rate.", "Give it with {fs:HZ}.", [file.name]
        )
    if options.fs and not held.columns:
        if abs(fs / options.fs - 1) > _SAME_RATE:
            raise InputError(
                f"{file.name} states a sampling rate of {fs:g} Hz, but {options.fs:g} Hz was "
                "given.",
                "Leave out {fs}; to change the rate, use {resample:HZ}.",
                [file.name],
            )
        fs = options.fs
    if signal.samples.shape[1] < 2 and not held.columns:
        raise InputError(
            f"{file.name} gives a recording of one sample.",
            "Check the file, or give {layout}.",
            [file.name],
        )
    name = " ".join(filter(None, (title, signal.name))) or file.stem
    source = f"{file.name}/{signal.source}".rstrip("/")
    recording = Recording(
        name,
        UNLABELLED,
        source,
        signal.samples,
        fs,
        signal.channels,
        None,
        signal.unit,
        signal.onset,
    )
    if held.columns:
        return recording
    if options.channels:
        chosen = find_channels(file.name, options.channels, signal.channels)
        recording = recording.with_channels(signal.channels[index] for index in chosen)
    return recording.resampled(options.resample or fs)


def _events(
    file: File, held: Parsed, described: Sidecars, options: ReadOptions
) -> tuple[Event, ...] | None:
    marks = described.events.get(file.name, held.signals[0].annotations)
    if marks is None or options.labels_from in ("folder", "prefix"):
        return None
    events = sidecars.seizures(file.name, marks)
    if not events and options.labels_from == "annotations":
        events = tuple(mark for mark in marks if mark.duration > 0 and mark.label != "bckg")
    spans = dict.fromkeys(m.label for m in marks if m.duration > 0 and m.label != "bckg")
    if spans and not events:
        held.notes.append(
            Notice(
                f"no annotation names a seizure ({listing(spans, 3)})",
                "To use them as classes, give {labels_from:annotations}.",
            )
        )
    last = held.signals[-1]
    end = last.onset + last.samples.shape[1] / (last.fs or options.fs or 1e-9)
    if late := [event for event in events if event.onset >= end]:
        raise InputError(
            f"{file.name} ends at {end:g} s, but has an event at {late[0].onset:g} s. "
            "Check that the annotations belong to this file, and count seconds."
        )
    return events


def _labels(
    parsed: Mapping[File, Parsed],
    described: Sidecars,
    annotated: Mapping[File, object],
    options: ReadOptions,
) -> tuple[str, dict[str, str]]:
    """Where the labels come from, and those that go by file."""
    files = list(parsed)
    by_file = {
        "manifest": described.labels,
        "folder": labels.by_folder(files),
        "prefix": labels.by_name(files),
    }
    in_columns = {s.label for held in parsed.values() for s in held.signals if s.label}
    on_offer = {
        "manifest": bool(described.labels),
        "column": len(in_columns) > 1,
        "annotations": any(annotated.values()),
        "folder": labels.n_classes(by_file["folder"]) > 1,
        "prefix": labels.n_classes(by_file["prefix"]) > 1,
    }
    origin: str = options.labels_from
    if origin == "auto":
        one_class = "column" if in_columns else "folder" if by_file["folder"] else "prefix"
        origin = next((kind for kind, found in on_offer.items() if found), one_class)
    elif not (on_offer[origin] or by_file.get(origin) or (origin == "column" and in_columns)):
        raise InputError(
            f"No labels were found by {origin} for {files[0].name}. Choose another "
            "source of labels."
        )
    return origin, by_file.get(origin, {})


def _columns(parsed: Mapping[File, Parsed]) -> tuple[str, ...]:
    kinds = {held.columns: file.name for file, held in parsed.items()}
    if len(kinds) > 1:
        raise InputError(
            f"{listing(kinds.values(), 2)} are not all tables of the same features.",
            "Load them apart, or give {layout}.",
            kinds.values(),
        )
    return next(iter(kinds))


def _report(file: File, held: Parsed, recordings: list[Recording]) -> dict[str, object]:
    first = recordings[0]
    return {
        "file": file.name,
        "label": listing(dict.fromkeys(r.label for r in recordings)),
        "subject": listing(dict.fromkeys(r.subject for r in recordings if r.subject)),
        "format": held.format,
        "layout": LAYOUTS[held.layout],
        "rate (Hz)": None if held.columns else first.original_fs or first.fs,
        "channels": len(first.channels),
        "recordings": len(recordings),
    }


def _notes(
    parsed: Mapping[File, Parsed],
    recordings: list[Recording],
    skipped: dict[str, str],
    spelt: dict[str, str],
) -> Iterator[Notice]:
    files_by_note = defaultdict(list)
    for file, held in parsed.items():
        for note in dict.fromkeys(held.notes):
            files_by_note[note].append(file.name)
    for note, names in files_by_note.items():
        said = Notice.of(note)
        yield Notice(
            f"{listing(names, 3)}: {said.statement}.", said.remedy, kind="reading", about=names
        )
    if skipped:
        ordered = sorted(skipped.items(), key=lambda item: item[1] == "a system file")
        names = [f"{name} ({why})" for name, why in ordered]
        most = 1 + sum(why != "a system file" for why in skipped.values())
        yield Notice(
            f"{plural(len(skipped), 'file')} skipped: {listing(names, min(most, 8))}.",
            kind="skipped",
            about=skipped,
        )
    if merged := [f"{old} with {new}" for old, new in spelt.items() if old != new]:
        yield Notice(
            f"Labels that differ only in spelling were merged: {listing(merged)}.", kind="labels"
        )
    if len(counts := sorted({len(r.channels) for r in recordings})) > 1:
        yield Notice(
            f"The recordings differ in their number of channels ({listing(counts)}).",
            kind="channels",
        )
    if not any(recording.subject for recording in recordings):
        yield Notice(
            "No subjects are named, so scores on this data are not known to be "
            "patient-independent.",
            kind="no-subjects",
        )
