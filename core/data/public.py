"""Read Bonn, Bern-Barcelona and szdb from the data folder, zipped or unpacked."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..runtime.folders import data_folder
from ..runtime.parallel import run_all
from .beats import rr_intervals
from .dataset import Dataset, Recording
from .samples import InMemory
from .store import files_key, stored

_FILES_A_TASK = 25
_NO_PATIENTS = (
    "{} does not say which patient a recording came from, so no score on it is "
    "patient-independent. It states no calibrated unit."
)


@dataclass(frozen=True)
class Layout:
    # Matches a file's name; its first group is the class.
    pattern: str
    meanings: dict[str, str]
    n_files: int
    fs: float
    channels: tuple[str, ...]
    n_samples: int | None
    note: str


BONN_MEANINGS = {
    "Z": "healthy, eyes open",
    "O": "healthy, eyes closed",
    "N": "interictal, opposite side",
    "F": "interictal, focus",
    "S": "seizure",
}
BERN_MEANINGS = {"N": "non-focal", "F": "focal"}
_BERN = r"Data_([FN])_Ind\d{4}\.txt"
_BONN_NOTE = _NO_PATIENTS.format("Bonn")
_BERN_NOTE = _NO_PATIENTS.format("Bern-Barcelona")
LAYOUTS = {
    "bonn": Layout(
        r"([ZONFS])\d{3}\.txt", BONN_MEANINGS, 500, 173.61, ("EEG",), 4097, _BONN_NOTE
    ),
    "bern50": Layout(_BERN, BERN_MEANINGS, 100, 512.0, ("x", "y"), 10240, _BERN_NOTE),
    "bern": Layout(_BERN, BERN_MEANINGS, 7500, 512.0, ("x", "y"), 10240, _BERN_NOTE),
    "szdb": Layout(
        r"(sz)\d\d\.ari",
        {"SZ": "heart rate"},
        7,
        1.0,
        ("RR",),
        None,
        "szdb holds heart rate, not EEG: one RR interval a beat, so time counts beats. It has one "
        "class, and serves for Table 7 of Hussain 2018, which sets it against Bonn.",
    ),
}  # fmt: skip


@dataclass(frozen=True)
class _File:
    name: str
    label: str
    path: Path
    member: str | None


def is_present(name: str) -> bool:
    try:
        return {file.label for file in _find(name)} == set(LAYOUTS[name].meanings)
    except InputError:
        return False


def load_public(name: str) -> Dataset:
    layout, files = LAYOUTS[name], _find(name)
    if {file.label for file in files} != set(layout.meanings):
        raise InputError(
            f"{name} is not in {data_folder() / name}, or only in part. "
            f"Download it with `seizurelab fetch {name}`, or set SEIZURELAB_DATA."
        )
    key = files_key(dict.fromkeys(file.path for file in files), name)
    samples = stored(key, lambda keep: [keep(InMemory(x)) for x in _parse_all(files, name)])
    unit = "ms" if name == "szdb" else None
    recordings = tuple(
        Recording(file.name, file.label, file.name, held, layout.fs, layout.channels, unit=unit)
        for file, held in zip(files, samples, strict=True)
    )
    notes = [layout.note]
    if len(files) != layout.n_files:
        notes.append(f"{name} holds {len(files):,} of its {layout.n_files:,} files here.")
    return Dataset(
        name, recordings, tuple(layout.meanings), meanings=layout.meanings, notes=tuple(notes)
    )


def _find(name: str) -> list[_File]:
    layout, found = LAYOUTS[name], {}
    for path in sorted((data_folder() / name).rglob("*")):
        members: list[str | None] = [None]
        if path.suffix.lower() == ".zip":
            try:
                with zipfile.ZipFile(path) as archive:
                    members = [*archive.namelist()]
            except (zipfile.BadZipFile, OSError):
                raise InputError(f"{path} is a damaged zip. Fetch {name} again.") from None
        for member in members:
            base = (member or path.name).rpartition("/")[2]
            if match := re.fullmatch(layout.pattern, base, re.IGNORECASE):
                stem = base.rpartition(".")[0]
                found[stem.lower()] = _File(stem, match[1].upper(), path, member)
    order = list(layout.meanings)
    return sorted(found.values(), key=lambda file: (order.index(file.label), file.name))


def _parse_all(files: list[_File], name: str) -> Iterator[Array]:
    starts = range(0, len(files), _FILES_A_TASK)
    tasks = ((name, _contents(files[start : start + _FILES_A_TASK])) for start in starts)
    for arrays in run_all(_parse_some, tasks, len(starts), f"Reading {name}"):
        yield from arrays


def _contents(files: list[_File]) -> list[tuple[str, bytes]]:
    contents = []
    with ExitStack() as stack:
        archives: dict[Path, zipfile.ZipFile] = {}
        for file in files:
            try:
                if file.member is None:
                    contents.append((str(file.path), file.path.read_bytes()))
                    continue
                if file.path not in archives:
                    archives[file.path] = stack.enter_context(zipfile.ZipFile(file.path))
                content = archives[file.path].read(file.member)
                contents.append((f"{file.member} in {file.path}", content))
            except (zipfile.BadZipFile, zlib.error, OSError) as error:
                raise InputError(f"{file.path} cannot be read ({error}). Fetch it again.") from None
    return contents


def _parse_some(task: tuple[str, list[tuple[str, bytes]]]) -> list[Array]:
    name, contents = task
    layout, arrays = LAYOUTS[name], []
    for place, content in contents:
        try:
            if name == "szdb":
                arrays.append(rr_intervals(content)[None])
                continue
            values = np.loadtxt(io.BytesIO(content or b"0"), delimiter=",", ndmin=2).T
            if values.shape != (len(layout.channels), layout.n_samples):
                raise ValueError(f"it has {values.shape[1]} rows of {len(values)} values")
        except ValueError as error:
            raise InputError(f"{place} is damaged ({error}). Fetch {name} again.") from None
        arrays.append(values)
    return arrays
