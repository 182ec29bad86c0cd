"""A hash of the user's own code, which joins the cache key of everything that it computes."""

import contextlib
import inspect
import site
import sys
from pathlib import Path
from typing import Any

import cloudpickle

from ..errors import InputError
from .cache import fingerprint


def code_fingerprint(value: object, defined: Any, *settings: object) -> str:
    """Its pickle holds its settings and closure; its file, the code that a pickle only names."""
    try:
        pickled = cloudpickle.dumps(value)
    except Exception as error:
        raise InputError(
            f"{value!r} cannot be sent to a worker ({error}). Keep open files and locks out of it."
        ) from error
    sources = [path.read_bytes() for path in _source_files(getattr(defined, "func", defined))]
    return fingerprint(pickled, sources, settings)


def _source_files(defined: Any) -> list[Path]:
    """The file that defines it, and the user's modules that it draws on, however indirectly."""
    libraries = (sys.prefix, sys.base_prefix, site.getusersitepackages(), Path(__file__).parents[1])
    files: list[Path] = []
    pending = [defined]
    while pending:
        item = pending.pop()
        with contextlib.suppress(TypeError, OSError):
            path = Path(inspect.getfile(item))
            own = not any(path.is_relative_to(str(folder)) for folder in libraries)
            if path not in files and (own or item is defined) and path.is_file():
                files.append(path)
                names = getattr(item, "__globals__", None) or vars(inspect.getmodule(item) or item)
                pending += list(names.values()) * own
    return files
