"""Match new data to the channels, columns and classes that a method was trained on."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from ..base.errors import InputError, Notice
from ..base.text import folded, listing
from .class_names import is_negative, is_positive, is_seizure
from .dataset import Dataset, Recording
from .electrodes import derivation
from .samples import InMemory

SAME_RATE = 1e-3
_UNNAMED = re.compile(r"Channel \d+|EEG|x|y|x or y")


def are_unnamed(channels: Sequence[str]) -> bool:
    return all(map(_UNNAMED.fullmatch, channels))


def common_channels(dataset: Dataset) -> tuple[str, ...]:
    """The channels that all recordings have, in the first one's order; empty if they differ."""
    first = dataset.recordings[0].channels
    return first if all(set(r.channels) == set(first) for r in dataset.recordings) else ()


def with_channels(
    recording: Recording, wanted: tuple[str, ...], notes: list[str]
) -> Recording | None:
    """The recording with the `wanted` channels, or None if it lacks them.

    Channels are matched by name. If the names are uninformative they are matched by position, and a
    notice is added to `notes`.
    """
    available = recording.channels
    if not wanted or wanted == available:
        return recording
    unnamed, numbered = are_unnamed(wanted) or are_unnamed(available), wanted[0] == "Channel 1"
    derivations = [derivation(name, available) for name in wanted]
    if all(derivations) and not numbered:
        recording = recording.with_channels(wanted)
        if any(pair and pair[1] is not None for pair in derivations):
            words = "The bipolar channels were derived from the recording's electrodes."
            notes.append(Notice(words, kind="channels"))
    elif len(available) != len(wanted) or not (unnamed or len(available) == 1):
        return None
    elif len(available) > 1 or not unnamed:
        words = (
            f"Channels were matched by position: {listing(available, 3)} in place of the model's "
            f"{listing(wanted, 3)}."
        )
        notes.append(Notice(words, kind="channels", about=available))
    return replace(recording, channels=wanted)


def shared_channels(*datasets: Dataset) -> tuple[str, ...]:
    """The named channels that every recording of these datasets has or can derive."""
    sets = {r.channels for dataset in datasets for r in dataset.recordings}
    for dataset in datasets:
        named = (n for n in dataset.recordings[0].channels if not n.startswith("Channel "))
        if shared := tuple(n for n in named if all(derivation(n, available) for available in sets)):
            return shared
    return ()


def with_columns(dataset: Dataset, columns: Sequence[str]) -> list[Recording]:
    """The rows of a feature table, with these columns in this order.

    Empty `columns` means that the model needs signals, which raises an error.
    """
    if not columns:
        raise InputError(f"{dataset.name} is a table of features, but the model needs signals.")
    if missing := [column for column in columns if column not in dataset.columns]:
        raise InputError(
            f"{dataset.name} lacks the features {listing(missing)}. "
            "Give a table with the columns that the model was trained on.",
            about=missing,
        )
    order = [dataset.columns.index(column) for column in columns]
    return [replace(r, samples=InMemory(r.read()[:, order])) for r in dataset.recordings]


def in_training_order(test: Dataset, training: Dataset, by_meaning: bool) -> Dataset:
    """`test`, with its classes reordered to match those of `training`. Both have equally many.

    Classes are matched by name first. With `by_meaning`, they are then matched by whether their
    names denote a seizure or its absence. The remaining classes are matched in order.
    """
    matches = _by_name(test, training)
    for says in (is_positive, is_negative) if by_meaning else ():
        trained = _unmatched(training, set(matches), says)
        tested = _unmatched(test, set(matches.values()), says)
        if len(trained) == len(tested) == 1:
            matches[trained[0]] = tested[0]
    rest = iter(label for label in test.classes if label not in matches.values())
    classes = tuple(matches[c] if c in matches else next(rest) for c in training.classes)
    if classes == test.classes:
        return test
    hues = tuple(test.hues[test.classes.index(label)] for label in classes)
    return replace(test, classes=classes, hues=hues)


def same_classes(dataset: Dataset, reference: Dataset) -> dict[str, str]:
    """Map the classes of `dataset` to those of `reference`, leaving out any that are unclear.

    They are matched by name, and then by meaning. Order decides only if a task has stated it.
    """
    matches = {label: known for known, label in _by_name(dataset, reference).items()}
    for label in (label for label in dataset.classes if label not in matches):
        meaning = _meaning(dataset, label)
        alike = [known for known in reference.classes if _meaning(reference, known) == meaning]
        if meaning and len(alike) == 1:
            matches[label] = alike[0]
    unmatched = [label for label in dataset.classes if label not in matches]
    free = [known for known in reference.classes if known not in matches.values()]
    if dataset.task and len(unmatched) == len(free):
        matches |= zip(unmatched, free, strict=True)
    return matches


def _meaning(dataset: Dataset, label: str) -> str | None:
    """Focal or abnormal EEG is positive, but need not hold a seizure."""
    words = dataset.meanings.get(label, label)
    if is_seizure(words):
        return "seizure"
    return "negative" if is_negative(words) else "positive" if is_positive(words) else None


def _by_name(test: Dataset, training: Dataset) -> dict[str, str]:
    """Map each training class to the test class of the same name, if there is one."""
    if set(test.classes) == set(training.classes):
        return {label: label for label in training.classes}
    tested = {_labels_in(label): label for label in test.classes}
    matches = {c: tested.pop(_labels_in(c)) for c in training.classes if _labels_in(c) in tested}
    if len(matches) == len(training.classes):
        return matches
    # A shared letter can be a coincidence: Bonn's F is not Bern-Barcelona's F.
    return {
        trained: label
        for trained, label in matches.items()
        if trained not in training.meanings
        or test.meanings.get(label) in (None, training.meanings[trained])
    }


def _labels_in(name: str) -> frozenset[str]:
    """Equal for Z+O and o+z."""
    return frozenset(map(folded, name.split("+")))


def _unmatched(dataset: Dataset, matched: set[str], says: Callable[[str], bool]) -> list[str]:
    titles = zip(dataset.classes, dataset.class_titles, strict=True)
    return [label for label, title in titles if label not in matched and says(title)]
