"""Where uploaded files are kept: in the cache folder, or when hosted in bounded memory."""

import contextlib
import hashlib
import io
import os
import shutil
import time
import zipfile
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st

from core.base import disk
from core.base.errors import InputError
from core.data.readers.options import MAX_UPLOAD_MB
from core.runtime.cache import fingerprint, limit_set_by, write_atomically
from core.runtime.folders import cache_folder

from .server import is_hosted
from .visitor import everyone, visitor

DEFAULT_HOSTED_MB = 4000
_UNUSED_SECONDS = 24 * 3600


@dataclass(frozen=True, eq=False)
class Upload:
    """Files by name. `key` is a hash of them all."""

    key: str
    # Their unpacked size in bytes, or 0 if they are on disk.
    size: int = 0
    # None if they are on disk.
    in_memory: Mapping[str, bytes] | None = field(default=None, repr=False)

    @property
    def path(self) -> Path | None:
        return folder() / self.key if self.in_memory is None else None

    def names(self) -> list[str]:
        if self.path is None:
            return list(self.in_memory or ())
        return sorted(p.relative_to(self.path).as_posix() for p in disk.files_under(self.path))

    def contents(self) -> Mapping[str, bytes]:
        if self.path is None:
            return self.in_memory or {}
        return {name: disk.read_file(self.path / name) for name in self.names()}


def folder() -> Path:
    return cache_folder() / "uploads"


def limit_mb() -> int:
    """Our limit on an upload, or the server's if its host has set a lower one."""
    return min(MAX_UPLOAD_MB, int(st.get_option("server.maxUploadSize")))


def store(files: Mapping[str, bytes], instead_of: Upload | None = None) -> Upload:
    if sum(map(len, files.values())) > limit_mb() * 10**6:
        raise InputError(
            f"The upload exceeds {limit_mb():,} MB in total. Upload fewer files, or put them "
            "in the data folder of the machine that runs SeizureLab."
        )
    key = fingerprint(sorted((n, hashlib.sha256(c).hexdigest()) for n, c in files.items()))
    if is_hosted():
        size = sum(map(_unpacked_size, files.values()))
        admit(size, but=(key, instead_of.key if instead_of else ""))
        return Upload(key, size, files)
    if len(set(map(os.path.normcase, files))) < len(files):
        raise InputError(
            "Two of the files have names that differ only in upper and lower case, which Windows "
            "does not distinguish. Rename one of them."
        )
    try:
        for name, content in files.items():
            if not (folder() / key / name).is_file():
                write_atomically(folder() / key / name, content)
        os.utime(folder() / key)
    except OSError as error:
        raise InputError(f"The upload cannot be saved in {folder()} ({error.strerror}).") from None
    return Upload(key)


def room(but: Collection[str] = ()) -> float:
    """The bytes that a hosted visitor may still upload. Nobody may use over half of the total."""
    me, limit = visitor(), _hosted_limit()
    mine = sum(size for key, size in me.uploaded().items() if key not in but)
    others = sum(sum(other.uploaded().values()) for other in everyone() if other is not me)
    return max(min(limit / 2, limit - others) - mine, 0)


def admit(size: int, but: Collection[str] = ()) -> None:
    """Raise InputError if there is no room. `but` has the keys of the uploads being replaced."""
    if is_hosted() and size > (left := room(but)):
        raise InputError(
            f"This upload needs {size / 1e6:,.1f} MB, but you have only {left / 1e6:,.1f} MB left "
            "on this server. Remove other data, upload fewer files, or try again later."
        )


def delete_unused(used: Collection[Path | None], at_once: Path | None = None) -> None:
    for held in set(filter(Path.is_dir, folder().glob("*"))) - set(used):
        if held == at_once or time.time() - held.stat().st_mtime > _UNUSED_SECONDS:
            shutil.rmtree(held, ignore_errors=True)


def _unpacked_size(content: bytes) -> int:
    with contextlib.suppress(zipfile.BadZipFile, ValueError, NotImplementedError):
        entries = zipfile.ZipFile(io.BytesIO(content)).infolist()
        return max(sum(entry.file_size for entry in entries), len(content))
    return len(content)


def _hosted_limit() -> float:
    return limit_set_by("SEIZURELAB_UPLOADS_MB", DEFAULT_HOSTED_MB) * 10**6
