"""Parse slow files once, into one memory-mapped file in the cache folder."""

import contextlib
import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..runtime.cache import DiskCache, code_version, fingerprint, prune
from ..runtime.folders import cache_folder
from .samples import InMemory, Samples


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


def stored(key: str, parse: Callable[[], Iterable[Array]]) -> Sequence[Samples]:
    """The channels × time arrays that `parse` yields. It is called only if the store lacks them."""
    path = cache_folder() / "stores" / key
    cache = DiskCache()
    state, samples = cache.get(key) or (None, None)
    if state is not None and state == _state(path):
        return [Stored(path, *entry) for entry in samples]
    try:
        samples = _write(path, parse())
    except OSError:
        return [InMemory(array) for array in parse()]
    cache.put(key, (_state(path), samples))
    prune(path.parent, keep=path)
    return [Stored(path, *entry) for entry in samples]


def _write(path: Path, arrays: Iterable[Array]) -> list[tuple[int, tuple[int, int], str]]:
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, name = tempfile.mkstemp(dir=path.parent, suffix=".part")
    entries = []
    try:
        with os.fdopen(descriptor, "wb") as file:
            for array in arrays:
                held = InMemory(np.ascontiguousarray(array, np.float64))
                entries.append((file.tell(), held.shape, held.digest))
                file.write(held.values.data)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)
    return entries


def _state(path: Path) -> tuple[int, int] | None:
    """Any write to the store changes this, so a damaged one is parsed again."""
    with contextlib.suppress(OSError):
        status = path.stat()
        return status.st_size, status.st_mtime_ns
    return None
