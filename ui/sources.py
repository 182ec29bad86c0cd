"""The data that a visitor can choose: named datasets, paths given at launch, and uploads."""

import contextlib
import hashlib
import json
import shutil
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st

from core.data import catalog
from core.data.dataset import Dataset
from core.data.readers import Reading, ReadOptions, files_watched, read_path, read_uploads
from core.data.readers.files import safe_name
from core.data.store import files_key
from core.errors import InputError
from core.runtime.cache import fingerprint, write_atomically
from core.runtime.folders import cache_folder, data_folder
from core.text import readable

from . import memo
from .server import is_hosted, launch
from .visitor import visitor
from .work import Task

MOST_HOSTED_UPLOADS = 4
_UNUSED_UPLOAD_SECONDS = 24 * 3600


@dataclass(frozen=True, eq=False)
class Source:
    """The user's own files: on disk at `path`, or in hosted mode in memory."""

    title: str
    # A hash of an upload's files. Those of this machine are watched instead.
    content: str = ""
    options: ReadOptions = field(default_factory=ReadOptions)
    path: Path | None = None
    files: Mapping[str, bytes] = field(default_factory=dict, repr=False)

    @property
    def handle(self) -> str:
        return "own-" + fingerprint(self.title, self.path or self.content, self.options)[:10]

    @property
    def task(self) -> Task:
        read: Callable[..., Reading] = read_path if self.path else read_uploads
        arguments = self.path or self.files, self.options, self.title
        content = self.content or (self.path and _watched(self.path))
        depends_on = self.title, content, self.options
        return Task(
            f"reading {self.title}",
            f"Reading {self.title}",
            read,
            arguments,
            depends_on,
            not self.path,
            "objects",
        )


class _InMemory(dict[str, Source]):
    """A hosted visitor's own datasets."""


def own_sources() -> dict[str, Source]:
    kept = visitor().own(_InMemory) if is_hosted() else _saved_sources()
    return {source.handle: source for source in launch_sources()} | kept


def launch_sources() -> list[Source]:
    return [_on_server(Path(path), ReadOptions(**launch().read_options)) for path in launch().paths]


def server_sources() -> list[Source]:
    """All that the browser may have read from this machine. It never sends a path."""
    entries: list[Path] = []
    with contextlib.suppress(OSError):
        entries = sorted(data_folder().iterdir())
    others = [
        entry
        for entry in entries
        if (entry.is_dir() or entry.suffix.lower() in (".zip", ".edf", ".bdf", ".csv", ".mat"))
        and entry.name not in catalog.CATALOG
        and not entry.name.startswith(".")
    ]
    return [*launch_sources(), *(_on_server(entry, ReadOptions()) for entry in others)]


def from_upload(uploads: Mapping[str, bytes]) -> Source:
    files = {safe_name(name): content for name, content in uploads.items()}
    tops = {name.partition("/")[0] for name in files}
    title = f"{len(files):,} files"
    if len(tops) == 1:
        # The folder that was chosen names the dataset, and is no class.
        title = tops.pop()
        files = {name.removeprefix(f"{title}/"): content for name, content in files.items()}
    content = fingerprint(sorted((n, hashlib.sha256(c).hexdigest()) for n, c in files.items()))
    if is_hosted():
        return Source(title, content, files=files)
    _delete_unused_uploads()
    folder = _uploads() / content
    try:
        for name, held in files.items():
            if not (folder / name).is_file():
                write_atomically(folder / name, held)
    except OSError as error:
        raise InputError(f"The upload cannot be kept in {folder} ({error.strerror}).") from None
    return Source(title, content, path=folder)


def add(source: Source) -> None:
    if is_hosted():
        held = visitor().own(_InMemory)
        if len(held) >= MOST_HOSTED_UPLOADS and source.handle not in held:
            raise InputError(
                f"This server keeps {MOST_HOSTED_UPLOADS} datasets a visitor. Remove one first."
            )
        held[source.handle] = source
        return
    note = {"title": source.title, "path": str(source.path), "options": source.options.model_dump()}
    try:
        write_atomically(_uploads() / f"{source.handle}.json", json.dumps(note).encode())
    except OSError as error:
        raise InputError(f"The choice cannot be kept in {_uploads()} ({error.strerror}).") from None


def remove(source: Source) -> None:
    visitor().own(_InMemory).pop(source.handle, None)
    if not is_hosted():
        (_uploads() / f"{source.handle}.json").unlink(missing_ok=True)
        _delete_unused_uploads(at_once=source.path)


def titles() -> dict[str, str]:
    named = {name: entry.title for name, entry in catalog.CATALOG.items()}
    return named | {handle: source.title for handle, source in own_sources().items()}


def is_available(name: str) -> bool:
    return _is_available(name, state_of(name))


def state_of(name: str) -> str:
    """Changes when any file of a named dataset does."""
    return _watched(data_folder() / name)


def _watched(path: Path) -> str:
    """A hash of the state of every file behind `path`, taken once in each run of the page."""
    known = st.session_state.setdefault("watched", {})
    if path not in known:
        known[path] = files_key(files_watched(path), str(path))
    return known[path]


def loaded(handle: str) -> Dataset | Task:
    """The dataset; or, where reading it may take long, the task that does so."""
    if source := own_sources().get(handle):
        reading = source.task.outcome
        return reading.dataset if reading else source.task
    task = Task(
        f"dataset {handle}",
        f"Reading {handle}",
        catalog.load_named,
        (handle,),
        (handle, state_of(handle)),
        shelf="objects",
    )
    if catalog.CATALOG[handle].slow_to_load:
        return task.outcome or task
    return memo.remember(task.key, "objects", False, lambda: catalog.load_named(handle))


@st.cache_data(max_entries=32, show_spinner=False)
def _is_available(name: str, state: str) -> bool:
    return catalog.is_available(name)


def _uploads() -> Path:
    return cache_folder() / "uploads"


def _on_server(path: Path, options: ReadOptions, title: str = "") -> Source:
    if path.parent == _uploads():
        return Source(title, path.name, options, path)
    return Source(readable(path.name), options=options, path=path)


def _saved_sources() -> dict[str, Source]:
    sources = []
    for file in sorted(_uploads().glob("own-*.json")):
        with contextlib.suppress(OSError, ValueError, KeyError):
            note = json.loads(file.read_bytes())
            sources.append(
                _on_server(Path(note["path"]), ReadOptions(**note["options"]), note["title"])
            )
    return {source.handle: source for source in sources if source.path and source.path.exists()}


def _delete_unused_uploads(at_once: Path | None = None) -> None:
    used = {source.path for source in _saved_sources().values()}
    for folder in set(filter(Path.is_dir, _uploads().glob("*"))) - used:
        if folder == at_once or time.time() - folder.stat().st_mtime > _UNUSED_UPLOAD_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
