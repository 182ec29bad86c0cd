"""The study that a page looks at: the current choices, with their data."""

import functools
from dataclasses import dataclass

import streamlit as st

from core.data import catalog, download
from core.data.dataset import Dataset
from core.data.info import DatasetInfo
from core.data.tasks import apply_task, only_subject
from core.data.transfer import matching_task
from core.errors import InputError
from core.evaluation.lock import without_locked
from core.evaluation.protocol import Protocol, on_second_dataset
from core.method import Method
from core.runtime.cache import fingerprint
from core.study.setup import Setup
from core.text import for_markdown

from . import memo, sources, tasks
from .work import Pending, Task, need


@dataclass(frozen=True, eq=False)
class OpenStudy:
    """Asking for data that is not ready shows a download offer or progress, and raises Pending."""

    setup: Setup

    @property
    def method(self) -> Method:
        return self.setup.method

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
            "objects",
            whole.private,
            lambda: only_subject(apply_task(whole, setup.task), setup.subject),
        )

    @functools.cached_property
    def dataset(self) -> Dataset:
        """The task's recordings, less the final test set if that is locked."""
        return need(_locking(self.with_locked)) if self.setup.locked else self.with_locked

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
        return Task(
            "join",
            f"Matching {whole.name} with {data.name}",
            tasks.with_test_set,
            (data, whole, task, locked),
            (data.key, whole.key, task, locked),
            data.private or whole.private,
            "objects",
        )


def _locking(data: Dataset) -> Task:
    label = "Locking a final test set"
    return Task("lock", label, without_locked, (data,), (data.key,), data.private, "objects")


def dataset_if_ready(handle: str) -> Dataset | None:
    try:
        ready = sources.is_available(handle) and sources.loaded(handle)
    except InputError:
        return None
    return ready if isinstance(ready, Dataset) else None


def dataset_of(handle: str) -> Dataset:
    if not sources.is_available(handle):
        offer_download(handle)
        raise Pending
    found = sources.loaded(handle)
    if isinstance(found, Task):
        outcome = need(found)
        return outcome if isinstance(outcome, Dataset) else outcome.dataset
    return found


def offer_download(name: str) -> None:
    entry = catalog.CATALOG[name]
    task = Task(f"fetch {name}", f"Downloading {entry.title}", download.fetch, (name,), (name,))
    with st.container(border=True):
        st.markdown(f"**{entry.title} is not downloaded yet.** {entry.about}")
        st.caption(f"{entry.citation} {entry.terms}")
        try:
            need(task, button=f"Download {entry.title} ({download.download_size(name)})")
        except Pending:
            return
        except InputError as error:
            st.warning(for_markdown(error))
            st.button("Back", key=f"back-{name}")
            return
    if catalog.is_available(name):
        st.rerun()
    st.warning(f"{entry.title} has gone from the data folder. Run `seizurelab fetch {name}`.")
