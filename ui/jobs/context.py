"""What a page works on: the current setup, with its datasets loaded on demand."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

from core.base.errors import InputError
from core.base.text import plural
from core.data import catalog
from core.data.dataset import Dataset
from core.data.info import DatasetInfo
from core.data.readers import Reading, read_path, read_uploads
from core.data.tasks import apply_task, only_subject
from core.data.transfer import matching_task
from core.evaluation.lock import LockedSet, without_locked
from core.evaluation.protocol import Protocol, on_second_dataset
from core.experiments.study.setup import Setup
from core.features.montage import as_seen
from core.method import Method
from core.papers.presets import title_of
from core.runtime.cache import fingerprint

from ..state import datasets
from ..state.board import board
from ..state.datasets import Source
from ..state.locks import Lock, locks
from ..state.uploads import Upload
from ..state.visitor import visitor
from . import functions, memo
from .functions import Keyed
from .task import Task
from .waiting import Pending, need


class NotDownloaded(Pending):
    """Raised so that the page offers the download instead of the view."""

    def __init__(self, name: str) -> None:
        self.name = name


@dataclass(frozen=True, eq=False)
class PageContext:
    """The setup and its data.

    Asking for data that is not ready shows progress or a download offer, and raises Pending.
    """

    setup: Setup

    @property
    def method(self) -> Method:
        return self.setup.method

    @property
    def title(self) -> str:
        """The method's title."""
        return title_of(self.method)

    @property
    def protocol(self) -> Protocol:
        """The protocol as it applies to `tested`."""
        chosen = self.setup.protocol
        return on_second_dataset(chosen) if self.setup.test else chosen

    @functools.cached_property
    def whole(self) -> Dataset:
        """The dataset with all its classes, before the task is applied."""
        return dataset_of(self.setup.data)

    @functools.cached_property
    def with_locked(self) -> Dataset:
        """The task's recordings, including any final test set."""
        setup, whole = self.setup, self.whole
        key = fingerprint("task", whole.key, whole.credit, setup.task, setup.subject)
        return memo.remember(
            key,
            "datasets",
            whole.private,
            lambda: only_subject(apply_task(whole, setup.task), setup.subject),
        )

    @functools.cached_property
    def dataset(self) -> Dataset:
        """The task's recordings, without the final test set if one is locked."""
        return _open_part(self.setup.data, self.with_locked)

    @functools.cached_property
    def seen(self) -> Dataset:
        """`dataset` in the method's montage."""
        data, method = self.dataset, self.method
        key = fingerprint("seen", data.key, data.credit, method.montage, method.channels)
        return memo.remember(key, "datasets", data.private, lambda: as_seen(data, method))

    @functools.cached_property
    def tested(self) -> Dataset:
        """What methods are evaluated on: `dataset`, with any second dataset joined to it."""
        dataset = self.dataset
        if second := self.setup.test:
            check_lock(second)
            dataset = need(self._joining(second, dataset_of(second)))
        board().recognise(dataset)
        return dataset

    def test_task(self, whole: Dataset) -> str:
        return self.setup.test_task or matching_task(whole, self.setup.task)

    @functools.cached_property
    def info(self) -> DatasetInfo:
        return DatasetInfo.of(self.dataset)

    def whole_if_ready(self) -> Dataset | None:
        return dataset_if_ready(self.setup.data)

    def is_ready(self) -> bool:
        """Whether `tested` is available without showing anything or starting a job."""
        try:
            if self.whole_if_ready() is None or not len(self.with_locked):
                return False
            if not _is_checked(self.setup.data):
                return False
            if (
                is_locked(self.setup.data)
                and _locking(self.setup.data, self.with_locked).outcome is None
            ):
                return False
            if not (handle := self.setup.test):
                return True
            if (second := dataset_if_ready(handle)) is None or not _is_checked(handle):
                return False
            return self._joining(handle, second).outcome is not None
        except InputError:
            return False

    def _joining(self, handle: str, whole: Dataset) -> Task:
        data, task = self.dataset, self.test_task(whole)
        label = (
            f"Matching {catalog.title_of_data(whole.name)} with {catalog.title_of_data(data.name)}"
        )
        arguments = data, whole, task, is_locked(handle), self.setup.protocol.group
        return Task(label, functions.with_test_set, arguments, "datasets")


def reading(source: Source, follows_setup: bool = True) -> Task:
    files: object = source.path
    read: Callable[..., Reading] = read_path
    if isinstance(source.files, Upload) and source.path is None:
        files, read = Keyed(source.files.in_memory, source.files.key, private=True), read_uploads
    arguments = files, source.options, source.title
    cancel_group = f"{source.handle} {source.options.whole}"
    return Task(
        f"Reading {source.title}",
        read,
        arguments,
        "datasets",
        cancel_group,
        follows_setup=follows_setup,
    )


def dataset_if_ready(handle: str) -> Dataset | None:
    try:
        ready = datasets.is_available(handle) and _loaded(handle)
    except InputError:
        return None
    return ready if isinstance(ready, Dataset) else None


def dataset_of(handle: str) -> Dataset:
    if not datasets.is_available(handle):
        raise NotDownloaded(handle)
    if isinstance(loaded := _loaded(handle), Dataset):
        return loaded
    outcome = need(loaded)
    return outcome if isinstance(outcome, Dataset) else outcome.dataset


def is_continuous(handle: str) -> bool:
    """Whether the data is continuous EEG. Only the user's own data must be read to tell."""
    return (catalog.CATALOG.get(handle) or dataset_of(handle)).continuous


def open_dataset_of(handle: str) -> Dataset:
    """The dataset, without its final test set if one is locked."""
    return _open_part(handle, dataset_of(handle))


def lock_of(handle: str) -> Lock | None:
    """The record of this data's final test set, if it has ever been locked."""
    return locks().find(handle, dataset_if_ready(handle)) if locks() else None


def is_locked(handle: str) -> bool:
    return bool((lock := lock_of(handle)) and lock.is_on)


def set_lock(handle: str, is_on: bool) -> None:
    lock = locks().of(handle, dataset_if_ready(handle))
    if is_on:
        lock.close()
    else:
        lock.open()


def check_lock(handle: str) -> None:
    """Raise InputError if changed files or reading options would expose locked recordings."""
    whole = dataset_of(handle)
    if not ((lock := lock_of(handle)) and lock.is_on):
        return
    now, before = need(_choosing_locked_set(whole)), lock.hidden
    key = before, now, whole.key
    if exposed := visitor().keep(key, lambda: before.exposed_in(whole, now), "locks"):
        raise InputError(
            f"{catalog.title_of_data(whole.name)} has different files, labels or subjects from "
            "when you locked its final test set, so using it would expose "
            f"{plural(exposed, 'locked source')}. Restore the data as it was, or unlock the set "
            "under “Evaluation protocol” in the sidebar."
        )
    lock.hidden |= now


def _is_checked(handle: str) -> bool:
    """Like `check_lock`, but returns False instead of starting a job. The data must be ready."""
    if is_locked(handle) and _choosing_locked_set(dataset_of(handle)).outcome is None:
        return False
    check_lock(handle)
    return True


def _open_part(handle: str, data: Dataset) -> Dataset:
    check_lock(handle)
    return need(_locking(handle, data)) if is_locked(handle) else data


def _loaded(handle: str) -> Dataset | Task:
    """The dataset, or the task that reads it if that may be slow."""
    if source := datasets.user_sources().get(handle):
        task = reading(source)
        return result.dataset if (result := task.outcome) else task
    if not (declared := catalog.CATALOG.get(handle)):
        raise InputError("That dataset is not available. Load it on the Data page.")
    folder = datasets.folder_of(handle)
    task = Task(f"Reading {declared.title}", functions.load_named, (folder,), "datasets", handle)
    if declared.slow_to_load:
        return task.outcome or task
    return memo.remember(task.key, "datasets", False, lambda: functions.load_named(folder))


def _locking(handle: str, data: Dataset) -> Task:
    return Task("Locking a final test set", without_locked, (data,), "datasets", handle)


def _choosing_locked_set(whole: Dataset) -> Task:
    return Task("Choosing the final test set", LockedSet.of, (whole,), "objects", whole.key)
