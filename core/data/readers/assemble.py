"""Turn parsed files into one dataset: determine their rates, channels, labels and windows."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ...base.errors import InputError
from ...base.text import folded, listing, plural
from .. import windows
from ..account import AS_SET, LEFT_OUT, Role
from ..catalog import with_labels
from ..class_names import SEIZURE_WORD, is_negative, is_seizure, positive_after_renaming
from ..dataset import SEIZURE, UNLABELLED, Dataset, Recording
from ..electrodes import standard_name
from ..matching import SAME_RATE
from ..quality import DEAD_WORDS
from ..tasks import with_positive
from . import notes
from .alignment import align_channels
from .events.seizures import (
    Annotated,
    annotations_of,
    as_seizure,
    as_seizure_free,
    drop_foreign_lists,
)
from .files import File
from .options import LAYOUTS, ReadOptions
from .parsed import Parsed, Signal, distinct
from .paths import labels
from .paths.levels import read_paths
from .paths.subjects import settle_subjects
from .rates import settled_rate
from .review import NOT_REVIEWED, only_reviewed


@dataclass(frozen=True, eq=False)
class Reading:
    """A dataset, with a report on how each file was read."""

    dataset: Dataset
    files: tuple[dict[str, object], ...]
    labels_from: str
    # Every available channel, chosen or not.
    channels: tuple[str, ...]
    # (file, "label") or (file, "subject") for each file whose recordings differ in that field.
    mixed: frozenset[tuple[str, str]]
    # Every available part, chosen or not.
    parts: tuple[str, ...]
    # Every label as it was read, before `class_names` renamed any.
    labels_read: tuple[str, ...]


def assemble(
    name: str, parsed: Mapping[File, Parsed], others: Sequence[Role], options: ReadOptions
) -> Reading:
    """Build the dataset. `others` are the roles of the files that contain no recording."""
    others = _without_foreign_lists(parsed, others)
    annotated = {file: annotations_of(content) for file, content in parsed.items()}
    paths = read_paths(parsed, options)
    origin, by_file = _labels(parsed, annotated, options)
    others = [*others, *settle_subjects(paths, parsed, origin, by_file, options)]
    user_labels = {file: _user_label(file, options) for file in parsed}
    for file, label in user_labels.items():
        if label == windows.BACKGROUND and (origin == "annotations" or options.whole):
            annotated[file] = as_seizure_free(annotated[file], parsed[file])
        elif label == SEIZURE and origin == "annotations" and not options.whole:
            annotated[file] = as_seizure(annotated[file], parsed[file])
    stems = Counter(file.stem for file in parsed)
    whole: dict[File, list[Recording]] = {file: [] for file in parsed}
    for file, content in parsed.items():
        title = file.stem if stems[file.stem] == 1 else file.name
        for signal in content.signals:
            label_read = signal.label if origin == "column" else by_file.get(file.name)
            prefix = title if len(parsed) > 1 or not signal.source else ""
            words = " ".join(filter(None, (prefix, signal.name)))
            signal = replace(
                signal, name=words or file.stem, label=options.labels.get(file.name) or label_read
            )
            whole[file].append(_recording(file, content, signal, annotated[file]))
    if options.review:
        whole = only_reviewed(whole, options)
        others += [Role("file", f.name, LEFT_OUT, NOT_REVIEWED) for f in parsed if f not in whole]
        parsed = {file: parsed[file] for file in whole}
    # The prediction for a file must not depend on the other files that were loaded.
    if not options.whole:
        align_channels(whole, parsed)
    cut = {}
    for file, uncut in whole.items():
        is_cut = origin == "annotations" and bool(
            annotated[file] or user_labels[file] or options.review
        )
        by_events = is_cut and user_labels[file] in (None, windows.BACKGROUND, SEIZURE)
        cut[file] = _cut(uncut, is_cut, by_events, parsed[file])
    labels_read = tuple(dict.fromkeys(r.label for recordings in cut.values() for r in recordings))
    cut = {file: _renamed(recordings, options.class_names) for file, recordings in cut.items()}
    kept, roles = _kept(cut, parsed, origin, options)
    if not kept and not options.whole:
        raise InputError(
            f"{name} contains only EEG that is flat, or whose annotations conflict or are not "
            f"understood ({listing(file.name for file in parsed)}).",
            "Check its signals, or say what its annotations mean with {role}.",
        )
    spellings = labels.one_spelling({r.label: r.label for r in kept})
    names = distinct(r.name for r in kept)
    kept = [_called(r, n, spellings[r.label]) for r, n in zip(kept, names, strict=True)]
    inner = (role for content in parsed.values() for role in content.roles.values())
    dataset = Dataset(
        name,
        tuple(kept),
        meanings=dict(known.classes) if (known := with_labels(spellings.values())) else {},
        columns=_columns(parsed),
        account=tuple(dict.fromkeys((*roles, *others, *inner))),
        continuous=origin == "annotations" and any(r.whole for r in kept),
    )
    if not options.whole:
        _ = dataset.fs  # Mixed rates are refused here.
        positive = _positive(dataset, labels_read, options)
        dataset = with_positive(dataset, positive)
        options = options.update(positive=positive)
    dataset = replace(dataset, notes=tuple(notes.of_reading(dataset, parsed, spellings, options)))
    mixed = {
        (file.name, field)
        for file, recordings in cut.items()
        for field in ("label", "subject")
        if len({getattr(r, field) for r in recordings}) > 1
    }
    return Reading(
        dataset=dataset,
        files=tuple(
            _report(file, parsed[file], recordings or whole[file])
            for file, recordings in cut.items()
        ),
        labels_from=origin,
        channels=tuple(dict.fromkeys(c for content in parsed.values() for c in content.offered)),
        mixed=frozenset(mixed),
        parts=tuple(
            dict.fromkeys(r.part for recordings in whole.values() for r in recordings if r.part)
        ),
        labels_read=labels_read,
    )


def _without_foreign_lists(parsed: Mapping[File, Parsed], others: Sequence[Role]) -> list[Role]:
    """`others`, with the event lists that describe none of these files marked as left out."""
    reasons: dict[str, str] = {}
    for content in parsed.values():
        reasons |= drop_foreign_lists(content)
    used = {name for content in parsed.values() for name in content.facts.event_lists}
    unused = {("file", name) for name in reasons.keys() - used}
    return [
        Role(r.kind, r.name, LEFT_OUT, reasons[r.name]) if (r.kind, r.name) in unused else r
        for r in others
    ]


def _user_label(file: File, options: ReadOptions) -> str | None:
    """The label that the user gave a file, mapped to background or seizure if it means either."""
    if not (label := options.labels.get(file.name)):
        return None
    for name in (windows.BACKGROUND, SEIZURE):
        if folded(label) == folded(options.class_names.get(name, name)):
            return name
    return windows.BACKGROUND if is_negative(label) else SEIZURE if is_seizure(label) else label


def _positive(dataset: Dataset, labels_read: Sequence[str], options: ReadOptions) -> str | None:
    """The positive class, which remains the same class if it is renamed."""
    names = options.class_names
    if options.positive:
        is_class = options.positive in dataset.classes
        return options.positive if is_class else names.get(options.positive, options.positive)
    if not names:
        return None
    if dataset.continuous and SEIZURE in labels_read:
        positive: str | None = names.get(SEIZURE, SEIZURE)
    else:
        positive = positive_after_renaming(set(labels_read) - {UNLABELLED}, names)
    return next((c for c in dataset.classes if positive and folded(c) == folded(positive)), None)


def _recording(
    file: File, content: Parsed, signal: Signal, annotated: Annotated | None
) -> Recording:
    facts, options = content.facts, content.options
    if facts.fs and signal.fs and not content.columns and abs(facts.fs / signal.fs - 1) > SAME_RATE:
        raise InputError(
            f"{file.name} states {signal.fs:g} Hz, but its manifest states {facts.fs:g} Hz. "
            "Correct one of them."
        )
    if signal.samples.shape[1] < 2 and not content.columns:
        raise InputError(
            f"{file.name} gives a recording of one sample ({signal.name}).",
            "Check its labels, or give {layout}.",
            [file.name],
        )
    stated = signal.fs or facts.fs
    fs = 1.0 if content.columns else settled_rate(file.name, stated, options.fs, content.notes)
    subject = options.subjects.get(file.name) or facts.subject
    events, duration = annotated.events if annotated else None, signal.samples.shape[1] / fs
    uncertain = annotated.uncertain if annotated else ()
    recording = Recording(
        name=signal.name,
        label=signal.label or UNLABELLED,
        source=facts.source or f"{file.name}/{signal.source}".rstrip("/"),
        samples=signal.samples,
        fs=fs,
        channels=signal.channels,
        subject=subject or signal.subject,
        unit=signal.unit,
        onset=signal.onset,
        events=windows.events_within(events, signal.onset, duration),
        part=facts.part or signal.part,
        file=file.name,
        started=signal.started if facts.started is None else facts.started or None,
        uncertain=windows.events_within(uncertain, signal.onset, duration) or (),
    )
    if content.columns:
        return recording
    if options.channels:
        by_lower_case = {name.casefold(): name for name in recording.channels}
        wanted = (by_lower_case.get(c.casefold()) or standard_name(c) for c in options.channels)
        recording = recording.with_channels(wanted)
    return recording.resampled(options.resample or recording.fs)


def _cut(
    recordings: list[Recording], is_cut: bool, by_events: bool, content: Parsed
) -> list[Recording]:
    """Cut the recordings into windows, if a window length was given or `is_cut` is set."""
    if content.options.whole or content.columns or not (is_cut or content.options.window):
        return recordings
    seconds = content.options.window or windows.DEFAULT_SECONDS
    cut = {r: list(windows.cut_windows(r, seconds, by_events)) for r in recordings}
    if not by_events:
        return [window for pieces in cut.values() for window in pieces]
    live = [window for r, pieces in cut.items() for window in windows.live_windows(r, pieces)]
    if n_dead := sum(map(len, cut.values())) - len(live):
        content.notes.append(f"{plural(n_dead, 'window')} left out as {DEAD_WORDS}")
    return live


def _called(recording: Recording, name: str, label: str) -> Recording:
    # Hours of EEG have tens of thousands of windows, and hardly any needs a copy.
    is_same = (recording.name, recording.label) == (name, label)
    return recording if is_same else replace(recording, name=name, label=label)


def _renamed(recordings: list[Recording], names: Mapping[str, str]) -> list[Recording]:
    return [replace(r, label=names[r.label]) if r.label in names else r for r in recordings]


def _kept(
    cut: Mapping[File, list[Recording]],
    parsed: Mapping[File, Parsed],
    origin: str,
    options: ReadOptions,
) -> tuple[list[Recording], list[Role]]:
    """The recordings of the chosen part that have a label, and the role of each file."""
    every = [recording for recordings in cut.values() for recording in recordings]
    part, parts = (options.part or "").casefold(), dict.fromkeys(r.part for r in every if r.part)
    if part and part not in parts:
        available = f"Its parts are {listing(parts)}" if parts else "It has no predefined split"
        raise InputError(f"The data has no part {options.part!r}. {available}.", "Check {part}.")
    labelled = not options.whole and any(
        r.label != UNLABELLED and part in ("", r.part) for r in every
    )
    kept, roles = [], []
    for file, recordings in cut.items():
        chosen = [r for r in recordings if part in ("", r.part)]
        used = [r for r in chosen if r.label != UNLABELLED or not labelled]
        kept += used
        asked = options.role_of("file", file.name)
        if used:
            reason = (
                AS_SET
                if asked
                else " ".join(filter(None, [parsed[file].facts.corpus, parsed[file].format]))
            )
        elif chosen:
            reason = notes.UNREVIEWED if origin == "annotations" else "no label"
        else:
            reason = notes.OTHER_PART if recordings else "all of it is flat, dead or uncertain"
        roles.append(Role("file", file.name, "recording" if used else LEFT_OUT, reason))
    return kept, roles


def _labels(
    parsed: Mapping[File, Parsed], annotated: Mapping[File, Annotated | None], options: ReadOptions
) -> tuple[str, dict[str, str]]:
    """The source of the labels, and each file's label if that source labels whole files."""
    if options.review:
        return "annotations", {}
    facts = {file: content.facts for file, content in parsed.items()}
    by_file = {
        "manifest": {
            f.name: known.label for f, known in facts.items() if known.label and known.in_manifest
        },
        "corpus": {f.name: known.label for f, known in facts.items() if known.label},
        "folder": {f.name: known.folder_label for f, known in facts.items() if known.folder_label},
        "prefix": {f.name: known.prefix_label for f, known in facts.items() if known.prefix_label},
    }
    in_columns = {s.label for content in parsed.values() for s in content.signals if s.label}
    available = {
        "manifest": bool(by_file["manifest"]),
        "corpus": bool(by_file["corpus"]),
        "column": len(in_columns) > 1,
        "annotations": any(known and known.events for known in annotated.values()),
        "folder": labels.n_classes(by_file["folder"]) > 1,
        "prefix": labels.n_classes(by_file["prefix"]) > 1,
    }
    # Annotations without a seizure can still dispute one, or mark everything as background.
    names = (*by_file["folder"].values(), *by_file["prefix"].values())
    has_class = bool(in_columns) or any(map(SEIZURE_WORD.fullmatch, names))
    is_reviewed = any(
        marks and (marks.is_disputed or (marks.is_seizure_free and not has_class))
        for marks in annotated.values()
    )
    origin: str = options.labels_from
    if origin == "auto":
        one_class = "column" if in_columns else "folder" if by_file["folder"] else "prefix"
        one_class = "annotations" if is_reviewed else one_class
        origin = next((kind for kind, has_labels in available.items() if has_labels), one_class)
    elif origin == "annotations" and is_reviewed:
        return origin, {}
    elif not (available[origin] or by_file.get(origin) or (origin == "column" and in_columns)):
        raise InputError(
            f"The label source {origin!r} gives no labels for {next(iter(parsed)).name}. Choose "
            "another source of labels."
        )
    return origin, by_file.get(origin, {})


def _columns(parsed: Mapping[File, Parsed]) -> tuple[str, ...]:
    kinds = {content.columns: file.name for file, content in parsed.items()}
    if len(kinds) > 1:
        raise InputError(
            f"{listing(kinds.values(), 2)} are not all tables of the same features.",
            "Load them separately, or give {layout}.",
            kinds.values(),
        )
    return next(iter(kinds))


def _report(file: File, content: Parsed, recordings: list[Recording]) -> dict[str, object]:
    first = recordings[0]
    return {
        "file": file.name,
        "label": listing(dict.fromkeys(r.label for r in recordings)),
        "subject": listing(dict.fromkeys(r.subject for r in recordings if r.subject)),
        "format": content.format,
        "layout": LAYOUTS[content.layout],
        "rate (Hz)": None if content.columns else first.original_fs or first.fs,
        "channels": len(first.channels),
        "recordings": len(recordings),
    }
