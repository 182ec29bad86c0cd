"""The study that a page looks at: the current choices, with their data."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

from core.data import catalog
from core.data.dataset import Dataset
from core.data.info import DatasetInfo
from core.data.readers import Reading, read_path, read_uploads
from core.data.tasks import apply_task, only_subject
from core.data.transfer import matching_task
from core.errors import InputError
from core.evaluation.lock import without_locked
from core.evaluation.protocol import Protocol, on_second_dataset
from core.features.montage import as_seen
from core.method import Method
from core.presets import title_of
from core.runtime.cache import fingerprint
from core.study.setup import Setup

from ..state import datasets
from ..state.datasets import Source
from ..state.uploads import Upload
from . import functions, memo
from .functions import Keyed
from .task import Task
from .waiting import Pending, need


class NotDownloaded(Pending):
    """The page offers the download in place of the view."""

    def __init__(self, name: str) -> None:
        self.name = name


@dataclass(frozen=True, eq=False)
class OpenStudy:
    """Asking for data that is not ready shows a download offer or progress, and raises Pending."""

    setup: Setup

    @property
    def method(self) -> Method:
        return self.setup.method

    @property
    def title(self) -> str:
        """What pages call the method."""
        return title_of(self.method)

    @property
    def protocol(self) -> Protocol:
        """As it applies to `tested`."""
        chosen = self.setup.protocol
        return on_second_dataset(chosen) if self.setup.test else chosen

    @functools.cached_property
    def whole(self) -> Dataset:
        """Before any task."""
        return dataset_of(self.setup.data)

    @functools.cached_property
    def with_locked(self) -> Dataset:
        setup, whole = self.setup, self.whole
        key = fingerprint("task", whole.key, setup.task, setup.subject)
        return memo.remember(
            key,
            "datasets",
            whole.private,
            lambda: only_subject(apply_task(whole, setup.task), setup.subject),
        )

    @functools.cached_property
    def dataset(self) -> Dataset:
        """The task's recordings, less the final test set if that is locked."""
        return need(_locking(self.with_locked)) if self.setup.locked else self.with_locked

    @functools.cached_property
    def seen(self) -> Dataset:
        """`dataset` in the method's montage."""
        data, method = self.dataset, self.method
        key = fingerprint("seen", data.key, method.montage, method.channels)
        return memo.remember(key, "datasets", data.private, lambda: as_seen(data, method))

    @functools.cached_property
    def tested(self) -> Dataset:
        """What methods are evaluated on: `dataset`, with any second dataset joined to it."""
        return need(self._joining(dataset_of(self.setup.test))) if self.setup.test else self.dataset

    def test_task(self, whole: Dataset) -> str:
        return self.setup.test_task or matching_task(whole, self.setup.task)

    @functools.cached_property
    def info(self) -> DatasetInfo:
        return DatasetInfo.of(self.dataset)

    def whole_if_ready(self) -> Dataset | None:
        return dataset_if_ready(self.setup.data)

    def is_ready(self) -> bool:
        """Whether `tested` can be had at once, with nothing shown or started."""
        try:
            if self.whole_if_ready() is None or not len(self.with_locked):
                return False
            if self.setup.locked and _locking(self.with_locked).outcome is None:
                return False
            if not self.setup.test:
                return True
            second = dataset_if_ready(self.setup.test)
            return second is not None and self._joining(second).outcome is not None
        except InputError:
            return False

    def _joining(self, whole: Dataset) -> Task:
        data, task = self.dataset, self.test_task(whole)
        # Another task of the same data must not bring the locked set back.
        locked = self.setup.locked and self.setup.test == self.setup.data
        label = (
            f"Matching {catalog.title_of_data(whole.name)} with {catalog.title_of_data(data.name)}"
        )
        return Task(label, functions.with_test_set, (data, whole, task, locked), "datasets")


def reading(source: Source, follows_setup: bool = True) -> Task:
    files: object = source.path
    read: Callable[..., Reading] = read_path
    if isinstance(source.files, Upload) and source.path is None:
        files, read = Keyed(source.files.in_memory, source.files.key, private=True), read_uploads
    arguments = files, source.options, source.title
    rival = f"{source.handle} {source.options.whole}"
    return Task(
        f"Reading {source.title}", read, arguments, "datasets", rival, follows_setup=follows_setup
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
    if isinstance(found := _loaded(handle), Dataset):
        return found
    outcome = need(found)
    return outcome if isinstance(outcome, Dataset) else outcome.dataset


def _loaded(handle: str) -> Dataset | Task:
    """The dataset; or, where reading it may take long, the task that does so."""
    if source := datasets.own_sources().get(handle):
        task = reading(source)
        return found.dataset if (found := task.outcome) else task
    if not (declared := catalog.CATALOG.get(handle)):
        raise InputError("That data is not here. Load it on the Data page.")
    folder = datasets.folder_of(handle)
    task = Task(f"Reading {declared.title}", functions.load_named, (folder,), "datasets", handle)
    if declared.slow_to_load:
        return task.outcome or task
    return memo.remember(task.key, "datasets", False, lambda: functions.load_named(folder))


def _locking(data: Dataset) -> Task:
    return Task("Locking a final test set", without_locked, (data,), "datasets")
