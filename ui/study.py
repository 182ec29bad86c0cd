"""The study that a page looks at: the current choices, with their data."""

import functools
from dataclasses import dataclass

import streamlit as st

from core.data import catalog, download
from core.data.dataset import Dataset
from core.data.tasks import apply_task, only_subject
from core.errors import InputError
from core.evaluation.folds import without_locked
from core.evaluation.protocol import Protocol
from core.evaluation.result import DatasetInfo
from core.method import Method
from core.runtime.cache import fingerprint
from core.study.setup import Setup
from core.text import for_markdown

from . import memo, sources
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
        return self.setup.protocol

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
        return need(self._locking) if self.setup.locked else self.with_locked

    @functools.cached_property
    def info(self) -> DatasetInfo:
        return DatasetInfo.of(self.dataset)

    def whole_if_ready(self) -> Dataset | None:
        try:
            ready = sources.is_available(self.setup.data) and sources.loaded(self.setup.data)
        except InputError:
            return None
        return ready if isinstance(ready, Dataset) else None

    def is_ready(self) -> bool:
        """Whether `dataset` can be had at once, with nothing shown or started."""
        try:
            if self.whole_if_ready() is None or not len(self.with_locked):
                return False
            return not self.setup.locked or self._locking.outcome is not None
        except InputError:
            return False

    @property
    def _locking(self) -> Task:
        data = self.with_locked
        return Task(
            "lock",
            "Locking a final test set",
            without_locked,
            (data,),
            (data.key,),
            data.private,
            "objects",
        )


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
