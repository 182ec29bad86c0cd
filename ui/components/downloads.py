"""The offer to download a public dataset, whole or by patient."""

import contextlib
import functools
from collections.abc import Iterator, Sequence

import streamlit as st

from core.base.errors import InputError
from core.base.text import for_markdown, plural
from core.data.catalog import CATALOG
from core.data.datasets import download
from ui.components.widgets import folded, select
from ui.components.wording import for_page
from ui.jobs.manager import job_manager
from ui.jobs.task import Task
from ui.jobs.waiting import Pending, need
from ui.state import datasets
from ui.state.server import is_hosted
from ui.state.session import say, session
from ui.state.setup import choose, setup, undo
from ui.state.visitor import look_at, visitor


def offer_download(name: str) -> None:
    entry = CATALOG[name]
    if entry.joins:
        offer_together([part for part in entry.joins if not datasets.is_available(part)])
        return
    with st.container(border=True):
        st.markdown(f"**{entry.title} is not downloaded yet.** {entry.about}")
        st.caption(f"{entry.citation} {entry.terms}")
        with _showing_failure(name):
            if not entry.by_patient:
                need(_fetching(name), button=_download_words(name))
            elif is_hosted():
                st.markdown(
                    "It is large, so only the server's administrator can add it: `seizurelab "
                    f"fetch {name}`."
                )
            else:
                _choose_patients(name)


def offer_together(names: Sequence[str]) -> None:
    """Offer several small datasets side by side."""
    if not names:
        return
    with st.container(gap="xsmall"):
        for name, column in zip(names, st.columns(len(names)), strict=True):
            with column, _showing_failure(name):
                need(_fetching(name), button=_download_words(name))
        terms = dict.fromkeys(CATALOG[name].terms for name in names)
        cited = (f"{CATALOG[name].title}: {CATALOG[name].citation}" for name in names)
        st.caption(" ".join([*terms, *cited]))


def _download_words(name: str) -> str:
    return f"Download {CATALOG[name].title} ({download.download_size(name)})"


def offer_more_patients(name: str) -> None:
    """Offer the remaining patients of a partly downloaded corpus."""
    if name not in download.BY_PATIENT or is_hosted() or not datasets.is_available(name):
        return
    box = folded("Add patients", ":material/download:")
    # A download may fail after its first patient has arrived, while this is folded.
    if box.open or job_manager().stopped.get(_fetching(name).key):
        with box if box.open else st.container(), _showing_failure(name):
            _choose_patients(name)


def _choose_patients(name: str) -> None:
    label = f"Listing {CATALOG[name].title}"
    listing = Task(label, download.list_patients, (name,), cancel_group=name, follows_setup=False)
    patients = need(listing, button="List patients and sizes")
    sizes = {p: download.size_in_words(download.total_size(files)) for p, files in patients.items()}
    chosen, task = _chosen(name), _fetching(name)
    select(
        "Patients",
        session().run.unique(f"patients of {name}"),
        chosen,
        functools.partial(look_at, f"patients of {name}"),
        {patient: f"{patient} ({size})" for patient, size in sizes.items()},
        placeholder="Choose patients",
        disabled=task.key in job_manager().running,
        select_all=True,
    )
    total = download.size_in_words(sum(map(download.total_size, patients.values())))
    downloaded = ", ".join(p for p, files in patients.items() if not download.absent(name, files))
    words = f"All {len(patients)} patients total {total}. An interrupted download can be resumed."
    st.caption(for_markdown(f"{words} Already downloaded: {downloaded}." if downloaded else words))
    if chosen:
        files = [file for patient in chosen for file in patients[patient]]
        size, count = download.remaining_bytes(name, files), plural(len(chosen), "patient")
        words = f"Download {count} ({download.size_in_words(size)})" if size else f"Verify {count}"
        need(task, button=words)


def _chosen(name: str) -> list[str]:
    return list(visitor().views.get(f"patients of {name}", ()))


def _fetching(name: str) -> Task:
    return Task(
        f"Downloading {CATALOG[name].title}",
        download.fetch,
        (name, _chosen(name)),
        shelf=None,
        cancel_group=name,
        follows_setup=False,
        keep=lambda _: _on_arrival(name),
    )


@contextlib.contextmanager
def _showing_failure(name: str) -> Iterator[None]:
    try:
        yield
    except Pending:
        pass
    except InputError as error:
        st.warning(for_page(error))
        st.button("Back", key=session().run.unique(f"back-{name}"))


def _on_arrival(name: str) -> None:
    entry = CATALOG[name]
    if entry.by_patient:
        say(f"Downloaded {', '.join(_chosen(name))} from {entry.title}.")
        look_at(f"patients of {name}", [])
    elif setup().data == entry.stand_in:
        choose(data=name)
        say(f"{entry.title} has been downloaded, and replaces the simulated data.", Undo=undo)
