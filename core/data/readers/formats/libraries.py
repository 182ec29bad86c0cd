"""Formats that the `formats` extra reads, from disk only."""

import contextlib
import importlib
from collections.abc import Iterator
from typing import Any

from ....errors import InputError
from ..files import File

FORMATS = {".hea": "WFDB", ".vhdr": "BrainVision", ".set": "EEGLAB", ".fif": "FIF"}
# Files that a header of the same name reads for itself.
COMPANIONS = {
    ".hea": (".dat", ".atr", ".ari", ".mat", ".qrs"),
    ".vhdr": (".eeg", ".vmrk", ".dat"),
    ".set": (".fdt",),
}


@contextlib.contextmanager
def reading_with(name: str, file: File) -> Iterator[Any]:
    """Give the library, and word what goes wrong in it."""
    kind = FORMATS[file.suffix]
    if file.path is None:
        raise InputError(
            f"{file.name} is a {kind} file, which is read only from a folder on disk. "
            "Unpack it and give its path, or convert it to EDF."
        )
    try:
        yield importlib.import_module(name)
    except ImportError:
        raise InputError(
            f"{file.name} is a {kind} file. Install SeizureLab with its `formats` extra."
        ) from None
    except InputError:
        raise
    # These libraries raise many kinds of error on a damaged file.
    except Exception as error:
        raise InputError(
            f"{file.name} cannot be read as {kind} ({error}). Export it again."
        ) from None
