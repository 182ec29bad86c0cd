"""Parse slow files once, into one memory-mapped file in the cache folder."""

import contextlib
import functools
import os
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, TypeVar

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..runtime.cache import DiskCache, code_version, fingerprint, prune
from ..runtime.folders import cache_folder
from .samples import InMemory, Samples

Keep = Callable[[Samples], Samples]
Built = TypeVar("Built")


@dataclass(frozen=True, eq=False)
class Stored(Samples):
    path: Path
    offset: int
    size: tuple[int, int]
    known_digest: str

    @property
    def shape(self) -> tuple[int, int]:
        return self.size

    @property
    def digest(self) -> str:
        return self.known_digest

    def read(self, start: int, stop: int) -> Array:
        # A mapping for each read keeps resident memory at one recording's worth.
        try:
            mapped = np.memmap(self.path, np.float64, "r", self.offset, self.size)
        except (OSError, ValueError):
            raise InputError(
                f"The cached samples in {self.path} are gone. Load the dataset again."
            ) from None
        return np.array(mapped[:, start:stop])


def files_key(paths: Iterable[Path], *options: object) -> str:
    """A store key that changes when one of the files, the options or the readers do."""
    states = [(str(path), (s := path.stat()).st_size, s.st_mtime_ns) for path in paths]
    return fingerprint(code_version("data"), states, options)


def stored(key: str, build: Callable[[Keep], Built]) -> Built:
    """What `build` returns, from the cache if it is there.

    `build` is given a function that moves samples out of memory and into the store.
    """
    cache = DiskCache()
    if entry := cache.get(key):
        path, state, built = entry
        if state == _state(path):
            return built
    try:
        folder = cache_folder() / "stores"
        folder.mkdir(parents=True, exist_ok=True)
        descriptor, name = tempfile.mkstemp(dir=folder, prefix=key)
    except OSError:
        return build(lambda samples: samples)
    path = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            built = build(functools.partial(_keep, file, path))
    except BaseException:
        path.unlink(missing_ok=True)
        raise
    cache.put(key, (path, _state(path), built))
    prune(folder, keep=path)
    return built


def _keep(file: BinaryIO, path: Path, samples: Samples) -> Samples:
    if not isinstance(samples, InMemory):
        return samples
    offset = file.tell()
    try:
        file.write(np.ascontiguousarray(samples.values, np.float64).data)
        file.flush()
    except OSError as error:
        raise InputError(
            f"{path.parent} cannot be written ({error.strerror}). Free some space, or set "
            "SEIZURELAB_CACHE to another folder."
        ) from None
    return Stored(path, offset, samples.shape, samples.digest)


def _state(path: Path) -> tuple[int, int] | None:
    """Any write to the store changes this, so a damaged one is parsed again."""
    with contextlib.suppress(OSError):
        status = path.stat()
        return status.st_size, status.st_mtime_ns
    return None
