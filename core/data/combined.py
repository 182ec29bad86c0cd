"""Combine several datasets into one, so that a method can be trained and tested on all of them."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..base.errors import InputError, Notice
from ..base.text import in_a_row, listing, plural
from . import matching
from .class_names import order_classes
from .dataset import UNLABELLED, Dataset, Recording
from .links import THRESHOLDS, find_links
from .overlap import repeated_pairs
from .samples import Window
from .subjects import subject_key

# Windows at different rates can differ in length by a fraction of a sample.
_SAME_WINDOW = 0.02


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Combined(Dataset):
    """The recordings of several datasets, at one rate and with one set of classes.

    Each recording keeps its own channels. Its `origin` is the name of its dataset, which also
    begins its name, source and subject: "siena/sub-01".
    """

    # The datasets as they were given, by the names in `origin`, which are unique.
    members: dict[str, Dataset]


def members_of(dataset: Dataset) -> tuple[Dataset, ...]:
    """The datasets that this one was combined from, or else itself."""
    return tuple(dataset.members.values()) if isinstance(dataset, Combined) else (dataset,)


def combining_notices(dataset: Dataset) -> list[Notice]:
    """What was changed or assumed in order to combine the datasets, if there were several."""
    notices = map(Notice.of, dataset.notes if isinstance(dataset, Combined) else ())
    return [
        n for n in notices if n.kind in ("matched-classes", "resampled", "same-ids", "repeated")
    ]


def combine(datasets: Sequence[Dataset]) -> Dataset:
    """Match the classes by meaning, resample to the lowest rate, and leave out repeated recordings.

    Subjects of different datasets are different people, unless they share a recording.
    """
    if not datasets:
        raise InputError("The list of datasets is empty. Give at least one.")
    datasets = list({dataset.identity: dataset for dataset in datasets}.values())
    if len(datasets) == 1:
        return datasets[0]
    members = _by_unique_name(datasets)
    _check_same_kind(members)
    classes, labels = _common_classes(members)
    fs, reference = min(dataset.fs for dataset in datasets), _with_most_classes(members)
    aligned = {name: _aligned(member, datasets[0]) for name, member in members.items()}
    combined = Combined(
        name=" + ".join(members),
        recordings=tuple(
            recording
            for name, member in aligned.items()
            for recording in _converted(member, name, labels[name], fs)
        ),
        classes=classes,
        meanings=reference.meanings,
        notes=tuple(_notices(members, labels, fs)),
        columns=datasets[0].columns,
        simulated=any(dataset.simulated for dataset in datasets),
        private=any(dataset.private for dataset in datasets),
        continuous=reference.continuous,
        locked=any(dataset.locked for dataset in datasets),
        credit=" ".join(dict.fromkeys(dataset.credit for dataset in datasets if dataset.credit)),
        members=members,
    )
    return _without_copies(combined, list(aligned.values()))


def _by_unique_name(datasets: Sequence[Dataset]) -> dict[str, Dataset]:
    members: dict[str, Dataset] = {}
    for dataset in datasets:
        name, number = dataset.name, 1
        # Subjects begin with this name, and "site1" and "Site-1" would make them the same people.
        while subject_key(name) in map(subject_key, members):
            number += 1
            name = f"{dataset.name} ({number})"
        members[name] = dataset
    return members


def _check_same_kind(members: dict[str, Dataset]) -> None:
    for name, member in members.items():
        if UNLABELLED in member.classes:
            raise InputError(
                f"{name} has recordings without labels, so it cannot be used for training.",
                "Label them, or give {reviewed} if they are known to hold no seizures.",
            )
    kinds = {_kind(member): name for name, member in members.items()}
    if len(kinds) > 1:
        (kind, name), (other_kind, other), *_ = kinds.items()
        raise InputError(
            f"{name} is {kind}, but {other} is {other_kind}. Combine datasets of one kind.",
            "If long recordings are known to hold no seizures, load them with {reviewed}."
            if any(member.continuous for member in members.values())
            else "",
        )
    windows = {name: m.typical_shortest.duration for name, m in members.items() if m.continuous}
    if windows and max(windows.values()) > (1 + _SAME_WINDOW) * min(windows.values()):
        lengths = listing(f"{seconds:.3g} s in {name}" for name, seconds in windows.items())
        raise InputError(
            f"The datasets have windows of different lengths: {lengths}.",
            "Load them all with the same {window}.",
        )


def _kind(dataset: Dataset) -> str:
    if dataset.columns:
        return "a table of features"
    return "annotated continuous EEG" if dataset.continuous else "recordings with one label each"


def _with_most_classes(members: dict[str, Dataset]) -> Dataset:
    return max(members.values(), key=lambda member: len(member.classes))


def _common_classes(
    members: dict[str, Dataset],
) -> tuple[tuple[str, ...], dict[str, dict[str, str]]]:
    """The classes, and for each dataset the class that each of its labels becomes."""
    reference = _with_most_classes(members)
    if len(reference.classes) == 1:
        # Each dataset holds one class, such as a folder of seizures and one of normal EEG.
        classes = order_classes(member.classes[0] for member in members.values())
        ends = tuple(dict.fromkeys((classes[0], classes[-1])))
        reference = replace(reference, classes=ends, hues=())
    labels = {name: matching.same_classes(member, reference) for name, member in members.items()}
    for name, member in members.items():
        if unmatched := [label for label in member.classes if label not in labels[name]]:
            raise InputError(
                f"In {name}, it is not clear which of the classes {listing(reference.classes)} "
                f"is meant by {listing(unmatched)}. Give each dataset a task that lists its "
                f"classes in the same order, as in {member.name}@{':'.join(member.classes[-2:])}.",
                about=unmatched,
            )
    return reference.classes, labels


def _aligned(dataset: Dataset, first: Dataset) -> Dataset:
    """The dataset with the first one's columns, or its order of channels if they are the same."""
    if first.columns:
        return replace(dataset, recordings=tuple(matching.with_columns(dataset, first.columns)))
    wanted, own = matching.common_channels(first), matching.common_channels(dataset)
    if own == wanted or len(own) != len(wanted):
        return dataset
    if matching.shared_channels(first, dataset) != wanted:
        return dataset

    # Cached, so that the windows of one recording still share it.
    @functools.cache
    def reordered(recording: Recording) -> Recording:
        whole = recording.whole and reordered(recording.whole)
        return replace(recording.with_channels(wanted), whole=whole)

    return replace(dataset, recordings=tuple(map(reordered, dataset.recordings)))


def _converted(dataset: Dataset, origin: str, labels: dict[str, str], fs: float) -> list[Recording]:
    """The dataset's recordings under their new names and labels, at the rate `fs`."""
    is_same_rate = _is_same_rate(dataset, fs)

    @functools.cache
    def converted(recording: Recording) -> Recording:
        whole = recording.whole and converted(recording.whole)
        at_rate = recording.at_rate(fs) if is_same_rate else recording.resampled(fs)
        if whole and not is_same_rate:
            # Cut from the resampled recording, as when predicting, so that it has no filter edges.
            size = min(round(recording.duration * fs), whole.n_samples)
            start = min(round((recording.onset - whole.onset) * fs), whole.n_samples - size)
            at_rate = replace(at_rate, samples=Window(whole.samples, start, start + size))
        return replace(
            at_rate,
            name=f"{origin}/{recording.name}",
            label=labels.get(recording.label, recording.label),
            source=f"{origin}/{recording.source}",
            subject=recording.subject and f"{origin}/{recording.subject}",
            file=recording.file and f"{origin}/{recording.file}",
            whole=whole,
            part=None,
            origin=origin,
        )

    return list(map(converted, dataset.recordings))


def _is_same_rate(dataset: Dataset, fs: float) -> bool:
    return bool(dataset.columns) or abs(dataset.fs / fs - 1) <= matching.SAME_RATE


def _notices(
    members: dict[str, Dataset], labels: dict[str, dict[str, str]], fs: float
) -> Iterator[Notice]:
    for name, member in members.items():
        yield from (Notice.of(note).prefixed(f"In {name}: ") for note in member.notes)
        renamed = [f"{old} is matched to {new}" for old, new in labels[name].items() if old != new]
        if renamed:
            words = f"In {name}, {listing(renamed, 12)}."
            yield Notice(words, kind="matched-classes", about=[name])
    if faster := [name for name, member in members.items() if not _is_same_rate(member, fs)]:
        verb = "was" if len(faster) == 1 else "were"
        words = f"{in_a_row(faster)} {verb} resampled to {fs:g} Hz, the lowest of the rates."
        yield Notice(words, kind="resampled", about=faster)
    keys = [subject_key(subject) for member in members.values() for subject in member.subjects]
    if len(set(keys)) < len(keys):
        yield Notice(
            "Some subject IDs occur in several datasets. They are treated as different people, "
            "unless they share a recording. If they are the same people, put their recordings in "
            "one dataset, or the held-out scores will be optimistic.",
            kind="same-ids",
            about=members,
        )


def _without_copies(combined: Combined, aligned: Sequence[Dataset]) -> Combined:
    """Leave out each source that repeats one of an earlier dataset, and merge their subjects."""
    pairs = [
        (combined.recordings[i], combined.recordings[j]) for i, j in _copies(combined, aligned)
    ]
    if not pairs:
        return combined
    repeated = {copy.source for _, copy in pairs}
    same_person: dict[str | None, str | None] = {}
    for original, copy in pairs:
        if original.subject and copy.subject:
            same_person[copy.subject] = same_person.get(original.subject, original.subject)

    @functools.cache
    def merged(recording: Recording) -> Recording:
        subject = same_person.get(recording.subject, recording.subject)
        whole = recording.whole and merged(recording.whole)
        return replace(recording, subject=subject, whole=whole)

    names = [whole.name for whole in combined.wholes if whole.source in repeated]
    notice = Notice(
        f"{plural(len(names), 'recording')} {'repeats' if len(names) == 1 else 'repeat'} EEG from "
        f"an earlier dataset, and only the earlier copy is used: {listing(names, 3)}.",
        kind="repeated",
        about=names,
    )
    kept = tuple(merged(r) for r in combined.recordings if r.source not in repeated)
    return replace(combined, recordings=kept, notes=(*combined.notes, notice))


def _copies(combined: Combined, aligned: Sequence[Dataset]) -> list[tuple[int, int]]:
    """Index pairs of a recording, and of one in a later dataset that holds the same EEG."""
    # Equal samples are looked for before resampling, and in whole recordings.
    places = [r.whole or r for dataset in aligned for r in dataset.recordings]
    pairs, start = [], 0
    for dataset in aligned:
        earlier = {whole: index for index, whole in enumerate(places[:start])}
        stop = start + len(dataset)
        later = {whole: index for index, whole in enumerate(places[start:stop], start)}
        originals, copies = list(earlier.values()), list(later.values())
        repeated = repeated_pairs(list(earlier), list(later), bool(combined.columns))
        pairs += [(originals[i], copies[j]) for i, j in sorted(repeated)]
        start = stop
    origins = [recording.origin for recording in combined.recordings]
    # A copy in another unit or at another rate has other samples, but correlates almost perfectly.
    return pairs + [
        (link.first, link.second)
        for link in find_links(combined)
        if abs(link.r) > THRESHOLDS[1] and origins[link.first] != origins[link.second]
    ]
