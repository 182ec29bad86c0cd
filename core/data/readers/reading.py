"""Read a path or an upload, through the reader that each file's content calls for."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ... import disk
from ...errors import InputError
from ...runtime import progress
from ...text import listing, readable
from ..samples import InMemory
from ..store import Keep, files_key, stored
from . import extras, sidecars
from .assemble import Reading, assemble
from .edf import read_edf
from .files import File, Gathered, gather_path, gather_uploads
from .matrix import LEAST_SAMPLES, read_matrix
from .options import ReadOptions
from .parsed import NotARecordingError, Parsed, microvolts
from .text import read_text

_EDF_START = re.compile(rb"(0 {7}|\xffBIOSEMI).{160}\d\d.\d\d.\w\w\d\d.\d\d.\d\d", re.DOTALL)
_DEFAULTS = ReadOptions()


def read_path(path: Path, options: ReadOptions = _DEFAULTS, name: str | None = None) -> Reading:
    """Read a file, folder, zip or manifest. Its samples are parsed once and cached."""
    path = disk.expanded(path).absolute()
    if not disk.exists(path):
        raise InputError(f"{path} does not exist. Check the path.")
    gathered, title = _gather(path), readable(name or path.resolve().name)
    key = files_key(_with_siblings(gathered.on_disk), title, gathered.skipped, options)
    return stored(key, lambda keep: _read(title, gathered, options, keep))


def files_watched(path: Path) -> list[Path]:
    """The files whose change can alter how `path` is read. Quick enough for every page run."""
    if not disk.exists(path):
        return []
    if path.is_dir():
        return list(disk.files_under(path))
    return [path] if path.suffix.lower() == ".zip" else _with_siblings(_gather(path).on_disk)


def files_read(path: Path) -> list[Path]:
    """The recordings behind `path` and what describes them, without strays such as a report."""
    held = _gather(path).on_disk if disk.exists(path) else []
    suffixes = {suffix for file in held for suffix in extras.COMPANIONS.get(file.suffix, ())}
    return [*held, *(file for file in _with_siblings(held) if file.suffix in suffixes)]


def read_uploads(
    uploads: Mapping[str, bytes], options: ReadOptions = _DEFAULTS, name: str = "upload"
) -> Reading:
    """Read files held in memory. Nothing of them, or derived from them, is written to disk."""
    reading = _read(name, gather_uploads(uploads), options, lambda samples: samples)
    return replace(reading, dataset=replace(reading.dataset, private=True))


def read_mne(objects: Mapping[str, Any], options: ReadOptions = _DEFAULTS) -> Reading:
    parsed = {File(name): extras.from_mne(held) for name, held in objects.items()}
    return assemble("MNE data", parsed, sidecars.Sidecars(), {}, options)


def _gather(path: Path) -> Gathered:
    gathered = gather_path(path)
    if path.is_file() and path.suffix.lower() != ".zip":
        _add_neighbours(gathered, path)
    return gathered


def _with_siblings(paths: list[Path]) -> list[Path]:
    """A header's library opens the files that it names, which are known only to that library."""
    folders = {path.resolve().parent for path in paths if path.suffix.lower() in extras.FORMATS}
    siblings = (other for folder in sorted(folders) for other in sorted(folder.iterdir()))
    return [*paths, *filter(Path.is_file, siblings)]


def _add_neighbours(gathered: Gathered, path: Path) -> None:
    """A manifest brings the files it lists; a recording brings the annotations beside it."""
    if listed := sidecars.manifest_files(gathered.files[0]):
        for name in dict.fromkeys(listed):
            if disk.exists(path.parent / name) and (path.parent / name).is_file():
                gathered.add(File(Path(name).as_posix(), path.parent / name), chosen=True)
        return
    stem = re.sub(r"_i?eeg$", "", path.stem)
    beside = [f"{stem}_events.tsv", f"{stem}.events.tsv", f"{stem.partition('_')[0]}-summary.txt"]
    if sum(other.suffix == path.suffix for other in path.parent.iterdir()) == 1:
        beside.append("events.tsv")
    for name in beside:
        if disk.exists(path.parent / name) and name != path.name:
            gathered.add(File(name, path.parent / name))


def _read(name: str, gathered: Gathered, options: ReadOptions, keep: Keep) -> Reading:
    if options.unit and not microvolts(options.unit):
        raise InputError(f"The unit is {options.unit!r}. Choose V, mV, uV or nV.")
    files, described = sidecars.split_off(_without_companions(gathered.files))
    parsed, skipped = {}, dict(gathered.skipped)
    shapes = Counter(_shape_of_name(file) for file in files)
    with progress.stage(0, 0.8):
        for file in progress.track(files, "Reading files"):
            # One named like the recordings around it is a broken recording, not a stray.
            may_be_stray = len(files) > 1 and shapes[_shape_of_name(file)] == 1
            try:
                if may_be_stray and _is_a_note(file):
                    raise NotARecordingError
                parsed[file] = held = _parse(file, options)
            except NotARecordingError:
                if not may_be_stray:
                    raise
                skipped[file.name] = "not a recording"
                continue
            held.signals = [
                replace(signal, samples=keep(signal.samples)) for signal in held.signals
            ]
    if not parsed:
        found = (
            f", only {listing(names)}"
            if (names := [*skipped, *(f.name for f in gathered.files)])
            else ""
        )
        raise InputError(
            f"{name} holds no recordings{found}. Choose text, EDF, .npy or .mat files."
        )
    reading = assemble(name, parsed, described, skipped, options)
    with progress.stage(0.8, 1):
        # Hashing reads every sample, so it is done once here and cached with the rest.
        for recording in progress.track(reading.dataset.recordings, "Checking samples"):
            _ = recording.samples.digest
    return reading


def _shape_of_name(file: File) -> str:
    return re.sub(r"\d+", "0", file.base.lower()) if re.search(r"\d", file.stem) else file.name


def _is_a_note(file: File) -> bool:
    """A few lines of words, which can look like a small table if they hold a figure or two."""
    text = file.read(2000) if file.suffix in (".txt", "") else b""
    words, numbers = (len(re.findall(kind, text)) for kind in (rb"[A-Za-z]+", rb"\d+"))
    return 0 < numbers < min(2 * words, LEAST_SAMPLES) and b"\0" not in text and len(text) < 2000


def _without_companions(files: Iterable[File]) -> list[File]:
    files = list(files)
    taken = {
        (f.folders, f.stem, suffix) for f in files for suffix in extras.COMPANIONS.get(f.suffix, ())
    }
    return [file for file in files if (file.folders, file.stem, file.suffix) not in taken]


def _parse(file: File, options: ReadOptions) -> Parsed:
    start = file.read(256)
    if file.suffix in (".edf", ".bdf") or _EDF_START.match(start):
        return read_edf(file, options)
    if file.suffix in extras.FORMATS:
        return extras.read_extra(file)
    is_matrix = file.suffix in (".npy", ".npz", ".mat") or start.startswith(
        (b"\x93NUMPY", b"MATLAB ")
    )
    parsed = (read_matrix if is_matrix else read_text)(file.name, file.read(), options)
    if (factor := microvolts(options.unit)) and not parsed.columns:
        parsed.signals = [
            s
            if s.unit
            else replace(
                s, samples=InMemory(factor * s.samples.read(0, s.samples.shape[1])), unit="µV"
            )
            for s in parsed.signals
        ]
    return parsed
