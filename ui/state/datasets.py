"""The data that a visitor can choose: named datasets, paths on the server, and uploads."""

import contextlib
import itertools
import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import streamlit as st

from core.base.errors import InputError
from core.base.text import readable
from core.base.written import state_folder
from core.data import catalog
from core.data.datasets.loading import is_available as is_on_disk
from core.data.readers import ReadOptions, files_watched
from core.data.store import files_key
from core.export.script import Loading
from core.runtime.cache import fingerprint, write_atomically
from core.runtime.folders import cache_folder, data_folder

from . import uploads
from .server import is_hosted, launch, may_read_server_files
from .session import session
from .state_files import workspace_folder
from .uploads import Upload
from .visitor import VisitorResource, visitor

MAX_HOSTED_UPLOADS = 4


@dataclass(frozen=True, eq=False)
class Source:
    """The user's own files, and how to read them."""

    title: str
    files: Path | Upload
    options: ReadOptions = field(default_factory=ReadOptions)
    # Its ID in links. It is set on loading, and does not change with the reading options.
    handle: str = ""
    # The uploaded folder, which names the dataset and is not a class label.
    top: str = ""

    @property
    def path(self) -> Path | None:
        return self.files if isinstance(self.files, Path) else self.files.path

    @property
    def place(self) -> Path | str:
        """Equal for sources that hold the same files."""
        return self.files if isinstance(self.files, Path) else self.files.path or self.files.key

    def uploaded(self) -> Mapping[str, int]:
        return {self.files.key: self.files.size} if isinstance(self.files, Upload) else {}

    def to_note(self) -> dict[str, Any]:
        """As JSON values. Its files must be on disk."""
        options = self.options.model_dump(mode="json")
        return {"title": self.title, "path": str(self.path), "top": self.top, "options": options}

    @classmethod
    def from_note(cls, note: Mapping[str, Any], handle: str = "") -> "Source | None":
        """The source that `to_note` described, or None if its files are gone."""
        if not (path := Path(note["path"])).exists():
            return None
        files = Upload(path.name) if path.parent == uploads.folder() else path
        return cls(
            note["title"], files, ReadOptions(**note["options"]), handle, note.get("top", "")
        )

    def with_handle(self) -> "Source":
        handle = self.handle or "own-" + fingerprint(self.title, self.place, self.options)[:10]
        return replace(self, handle=handle)


class _InMemory(dict[str, Source], VisitorResource):
    """A hosted visitor's own datasets."""

    def uploaded(self) -> Mapping[str, int]:
        return {key: n for source in list(self.values()) for key, n in source.uploaded().items()}


def user_sources() -> dict[str, Source]:
    return {source.handle: source for source in launch_sources()} | dict(added_sources())


def added_sources() -> Mapping[str, Source]:
    """The datasets that were loaded or corrected on the Data page."""
    return visitor().resource(_InMemory) if is_hosted() else _saved_sources()


def launch_sources() -> list[Source]:
    if not may_read_server_files():
        return []
    options = ReadOptions(**launch().read_options)
    paths = [path for path in map(Path, launch().paths) if not (is_hosted() and _shows_cache(path))]
    return [Source(readable(path.name), path, options).with_handle() for path in paths]


def server_sources() -> list[Source]:
    """The files on this machine that the user may choose. The browser never sends a path."""
    if not may_read_server_files():
        return []
    entries: list[Path] = []
    with contextlib.suppress(OSError):
        entries = sorted(data_folder().iterdir())
    others = [
        entry
        for entry in entries
        if (entry.is_dir() or entry.suffix.lower() in (".zip", ".edf", ".bdf", ".csv", ".mat"))
        and entry.name not in catalog.CATALOG
        and not entry.name.startswith(".")
        and not _shows_cache(entry)
    ]
    return [*launch_sources(), *(Source(readable(entry.name), entry) for entry in others)]


def add(source: Source) -> Source:
    """Add a dataset, or update its reading options if it is already loaded."""
    loaded = user_sources().get(source.handle)
    if loaded and (part := source.options.part) and part != loaded.options.part:
        # Each part is a dataset of its own, so that one can be tested on another.
        title = loaded.title.removesuffix(f", {loaded.options.part}")
        source = replace(source, title=f"{title}, {part}", handle="")
    taken = [title for handle, title in titles().items() if handle != source.handle]
    source = replace(source, title=_numbered(source.title, taken)).with_handle()
    if is_hosted():
        held = visitor().resource(_InMemory)
        after = (held | {source.handle: source}).values()
        if sum(isinstance(other.files, Upload) for other in after) > MAX_HOSTED_UPLOADS:
            raise InputError(
                f"This server allows {MAX_HOSTED_UPLOADS} uploads per visitor. Remove one first."
            )
        held[source.handle] = source
        return source
    content = json.dumps(source.to_note())
    try:
        write_atomically(uploads.folder() / f"{source.handle}.json", content.encode())
    except OSError as error:
        raise InputError(
            f"The dataset's settings cannot be saved in {uploads.folder()} ({error.strerror})."
        ) from None
    _tidy()
    return source


def remove(source: Source) -> None:
    visitor().resource(_InMemory).pop(source.handle, None)
    visitor().drop_datasets()
    if not is_hosted():
        (uploads.folder() / f"{source.handle}.json").unlink(missing_ok=True)
        _tidy(at_once=source.path)


def titles() -> dict[str, str]:
    """The datasets' titles by handle. Duplicate titles are numbered."""
    by_handle = {name: entry.title for name, entry in catalog.CATALOG.items()}
    for handle, source in user_sources().items():
        by_handle[handle] = _numbered(source.title, by_handle.values())
    return by_handle


def loading(handle: str, name: str, **choices: Any) -> Loading:
    """How an exported script loads the dataset. Hosted visitors do not see the server's paths."""
    if (source := user_sources().get(handle)) is None:
        return Loading(name, choices)
    options = source.options.model_dump(mode="json", exclude_defaults=True)
    return Loading(source.title if is_hosted() else str(source.path), choices | options)


def folder_of(name: str) -> Path:
    return data_folder() / name


def is_available(name: str) -> bool:
    if not (declared := catalog.CATALOG.get(name)):
        return True
    return all(_is_available(part, state_of(folder_of(part))) for part in declared.joins or [name])


def state_of(path: Path) -> str:
    """A key that changes when any file under `path` does."""
    if path.parent == uploads.folder():
        return path.name
    known = session().run.watched
    if path not in known:
        known[path] = files_key(files_watched(path), str(path))
    return known[path]


@st.cache_data(max_entries=32, show_spinner=False)
def _is_available(name: str, state: str) -> bool:
    return is_on_disk(name)


def _numbered(title: str, taken: Collection[str]) -> str:
    names = (f"{title} ({n})" if n > 1 else title for n in itertools.count(1))
    return next(name for name in names if name not in taken)


def _shows_cache(path: Path) -> bool:
    """Whether it would expose the owner's uploads or work, which may lie in the data folder."""
    path, cache = path.resolve(), cache_folder().resolve()
    private = [cache / name for name in ("uploads", "stores", "results")]
    private += [workspace_folder().resolve(), state_folder().resolve() / "written"]
    return any(folder.is_relative_to(path) or path.is_relative_to(folder) for folder in private)


def _saved_sources() -> dict[str, Source]:
    sources = {}
    for file in sorted(uploads.folder().glob("own-*.json")):
        with contextlib.suppress(OSError, ValueError, KeyError):
            if source := Source.from_note(json.loads(file.read_bytes()), file.stem):
                sources[file.stem] = source
    return sources


def _tidy(at_once: Path | None = None) -> None:
    loaded = [source.path for source in _saved_sources().values()]
    uploads.delete_unused([*loaded, *visitor().paths_in_use()], at_once)
