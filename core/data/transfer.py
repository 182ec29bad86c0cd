"""Two datasets as one: the first is trained on, and the second tested."""

import contextlib
import functools
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..errors import InputError, Notice
from ..runtime.cache import code_version, fingerprint
from ..text import listing, plural
from . import matching
from .dataset import Dataset, Recording
from .links import THRESHOLDS, find_links
from .overlap import equal_rows, sharing_samples
from .tasks import ALL_CLASSES, apply_task


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Transfer(Dataset):
    """The recordings of `training`, then those of `test` under the matching classes' names."""

    # Each side under its own names, at the rate and with the channels that they share.
    training: Dataset
    test: Dataset
    # The test recordings that the training side holds too.
    overlap: tuple[str, ...] = ()

    @functools.cached_property
    def key(self) -> str:
        return fingerprint(super().key, self.training.key, self.test.key)

    @functools.cached_property
    def usual_shortest(self) -> Recording:
        sides = self.training.usual_shortest, self.test.usual_shortest
        return min(sides, key=lambda recording: recording.n_samples)


def matching_task(test: Dataset, task: str | None) -> str:
    """The task to give a test set that was given none: the training's, if it has those classes."""
    with contextlib.suppress(InputError):
        apply_task(test, task)
        return task or ALL_CLASSES
    return ALL_CLASSES


def join(training: Dataset, test: Dataset, same_origin: bool = False) -> Transfer:
    """Match the classes in order, the channels by name, and the rates at the lower one.

    With `same_origin` both were read from the same files, so a source's name identifies it.
    """
    if not isinstance(test, Dataset):
        raise InputError("The test set is no dataset. Give what `load` or `from_arrays` returns.")
    if len(test.classes) != len(training.classes):
        raise InputError(
            f"The training task has {plural(len(training.classes), 'class')} "
            f"({listing(training.classes)}), but the test set, {test.name}, has "
            f"{len(test.classes)} ({listing(test.classes)}).",
            "Give it as many, in matching order, with {test_task}.",
        )
    notes: list[str] = [_classes_notice(training, test)]
    if training.columns or test.columns:
        rows = matching.with_columns(test, training.columns)
        test = replace(test, recordings=tuple(rows), columns=training.columns)
    else:
        training, test = _same_channels(training, test, notes)
    cache = test.cache if test.private else training.cache
    key = fingerprint(code_version("data"), "overlap", training.key, test.key)
    find = equal_rows if training.columns else sharing_samples
    copies = cache.recall(key, lambda: find(training.recordings, test.recordings))
    if same_origin:
        trained = {recording.source for recording in training.recordings}
        copies = copies | {i for i, r in enumerate(test.recordings) if r.source in trained}
    training, test = _same_rate(training, test, notes)
    joined = _joined(training, test)
    copies, linked = _across(joined, copies)
    overlap = tuple(test.recordings[index].name for index in sorted(copies))
    notes += _overlap_notices(training, test, copies, linked)
    return replace(joined, overlap=overlap, notes=tuple(dict.fromkeys(notes)))


def _classes_notice(training: Dataset, test: Dataset) -> Notice:
    pairs = list(zip(test.classes, training.classes, strict=True))
    crossed = any(own != other and own in training.classes for own, other in pairs)
    return Notice(
        f"The classes of {test.name} are matched in order: "
        f"{listing((f'{own} counts as {other}' for own, other in pairs), 12)}.",
        "A class of one name is matched with another; check {test_task}." * crossed,
        kind="matched-classes",
        level="warning" if crossed else "note",
    )


def _same_channels(training: Dataset, test: Dataset, notes: list[str]) -> tuple[Dataset, Dataset]:
    wanted = matching.common_channels(training)
    if not all(matching.with_channels(r, wanted, []) for r in test.recordings):
        if not (wanted := matching.shared_channels(training, test)):
            return _without_shared_channels(training, test, notes)
        words = f"Only the channels that both datasets have are used: {listing(wanted, 30)}."
        notes.append(Notice(words, kind="channels", about=wanted))

    def matched(dataset: Dataset) -> Dataset:
        found = (matching.with_channels(r, wanted, notes) or r for r in dataset.recordings)
        return replace(dataset, recordings=tuple(found))

    return matched(training), matched(test)


def _without_shared_channels(
    training: Dataset, test: Dataset, notes: list[str]
) -> tuple[Dataset, Dataset]:
    """Features pooled over many channels compare with others so pooled, but not with one's."""
    single, many = sorted(
        (training, test), key=lambda d: max(len(r.channels) for r in d.recordings)
    )
    if any(len(recording.channels) > 1 for recording in single.recordings):
        words = "The two datasets have no channel in common, so each keeps its own."
        notes.append(Notice(words, kind="channels", level="warning"))
        return training, test
    used = matching.shared_channels(many)[:1]
    words = (
        f"{single.name} has one channel, so of {many.name} only "
        f"{used[0] if used else 'the first'} is used. To use another, load that one alone."
    )
    notes.append(Notice(words, kind="channels", level="warning", about=used))
    cut = (
        matching.with_channels(r, used, []) if used else r.with_channels(r.channels[:1])
        for r in many.recordings
    )
    many = replace(many, recordings=tuple(filter(None, cut)))
    return (single, many) if single is training else (many, single)


def _same_rate(training: Dataset, test: Dataset, notes: list[str]) -> tuple[Dataset, Dataset]:
    if training.columns or abs(test.fs / training.fs - 1) <= matching.SAME_RATE:
        recordings = tuple(replace(r, fs=training.fs) for r in test.recordings)
        return training, replace(test, recordings=recordings)
    slow, fast = sorted((training, test), key=lambda dataset: dataset.fs)
    words = f"{fast.name} was resampled from {fast.fs:g} Hz to the {slow.fs:g} Hz of {slow.name}."
    notes.append(Notice(words, kind="resampled"))
    fast = replace(fast, recordings=tuple(r.resampled(slow.fs) for r in fast.recordings))
    return (slow, fast) if slow is training else (fast, slow)


def _joined(training: Dataset, test: Dataset) -> Transfer:
    label_of = dict(zip(test.classes, training.classes, strict=True))
    taken = {recording.name for recording in training.recordings}
    tested = (
        replace(
            r,
            name=r.name + " (test)" * (r.name in taken),
            label=label_of[r.label],
            source=f"test:{r.source}",
        )
        for r in test.recordings
    )
    return Transfer(
        name=training.name,
        recordings=(*training.recordings, *tested),
        classes=training.classes,
        hues=training.hues,
        task=training.task,
        meanings=training.meanings if training.classes == test.classes else {},
        columns=training.columns,
        simulated=training.simulated or test.simulated,
        private=training.private or test.private,
        continuous=training.continuous,
        training=training,
        test=test,
    )


def _across(joined: Transfer, copies: set[int]) -> tuple[set[int], set[int]]:
    """Indices into the test side: of copies, rescaled ones included, and of linked recordings."""
    first, held = len(joined.training), joined.test.recordings
    links = [link for link in find_links(joined) if link.first < first <= link.second]
    copies = copies | {link.second - first for link in links if link.identical}

    def of_sources(least: float) -> set[int]:
        # A correlation speaks for its whole source, of which it names the first recording.
        chosen = (link for link in links if abs(link.r) > least and not link.identical)
        sources = {held[link.second - first].source for link in chosen}
        return {index for index, recording in enumerate(held) if recording.source in sources}

    copies |= of_sources(THRESHOLDS[1])
    return copies, of_sources(0) - copies


def _overlap_notices(
    training: Dataset, test: Dataset, copies: set[int], linked: set[int]
) -> Iterator[Notice]:
    for indices, kind, words in (
        (copies, "overlap", "also in the training data"),
        (linked, "linked-across", "linked to training recordings, as simultaneous channels are"),
    ):
        if held := [test.recordings[index] for index in sorted(indices)]:
            names = dict.fromkeys((r.whole or r).name for r in held)
            yield Notice(
                f"{len(held):,} of the {plural(len(test), 'test ' + test.noun)} are {words}: "
                f"{listing(names)}. They flatter the score.",
                kind=kind,
                level="warning",
                about=(r.name for r in held),
            )
    if both := sorted(set(training.subjects) & set(test.subjects)):
        yield Notice(
            f"Both datasets name the subjects {listing(both)}. If they are the same people, the "
            "test is not across patients.",
            kind="shared-subjects",
            about=both,
        )
