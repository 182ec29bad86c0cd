"""Read a path or an upload: gather the files, read their sidecars, parse and assemble them."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ...base import disk
from ...base.errors import InputError
from ...base.text import listing, readable
from ...runtime import progress
from ..account import LEFT_OUT, Role
from ..bulk_reading import digest_each
from ..store import Keep, files_key, stored
from . import manifest
from .assemble import Reading, assemble
from .channel_files import join_channel_files
from .corpora import bids, chbmit, helsinki, kaggle, seizeit, siena, tuh
from .credit import description_above, with_credit
from .events import detections, lists
from .files import File, Gathered, gather_path, gather_uploads, is_bundle
from .formats.epochs_metadata import apply_metadata
from .formats.libraries import companion_endings, companions_of, library_format
from .giveaways import ask_about_revealing_columns, without_conflicting_copies
from .inventory import Inventory
from .options import ReadOptions
from .parse import parse_all
from .parsed import microvolts

# Each takes the files that it recognises. A manifest comes late, so that it overrides the corpora.
_CORPORA = (bids, chbmit, siena, tuh, helsinki, seizeit)
_DESCRIBERS = (detections, *_CORPORA, kaggle, manifest, lists)
_DEFAULTS = ReadOptions()


def read_path(path: Path, options: ReadOptions = _DEFAULTS, name: str | None = None) -> Reading:
    """Read a file, folder, zip or manifest. Its samples are parsed once and cached."""
    path = disk.expanded(path).absolute()
    if not disk.exists(path):
        raise InputError(f"{path} does not exist. Check the path.")
    gathered, title = _gather(path, options), readable(name or path.resolve().name)
    # The credit is added after the cache, so that changing it parses nothing again.
    parsing = options.update(credit=None)
    key = files_key(_with_siblings(gathered.on_disk), title, gathered.skipped, parsing)
    reading = stored(key, lambda keep: _read(title, gathered, parsing, keep))
    descriptions = gathered.descriptions or [File(p.name, p) for p in description_above(path)]
    return _credited(reading, descriptions, options)


def files_watched(path: Path) -> list[Path]:
    """The files whose change can alter how `path` is read. Quick enough for every page run."""
    if not disk.exists(path):
        return []
    if path.is_dir():
        files = list(disk.files_under(path))
    else:
        files = [path] if path.suffix.lower() == ".zip" else _with_siblings(_gather(path).on_disk)
    return [*files, *description_above(path)]


def files_read(path: Path) -> list[Path]:
    """The recordings under `path` and their sidecars, without unrelated files such as reports."""
    paths = _gather(path).on_disk if disk.exists(path) else []
    # A header may name a file with a different stem.
    endings = tuple({end for file in paths for end in companion_endings(File(file.name, file))})
    return [
        *paths,
        *(file for file in _with_siblings(paths) if file.name.lower().endswith(endings)),
    ]


def read_uploads(
    uploads: Mapping[str, bytes], options: ReadOptions = _DEFAULTS, name: str = "upload"
) -> Reading:
    """Read files held in memory. Nothing of them, or derived from them, is written to disk."""
    gathered = gather_uploads(uploads, options)
    reading = _read(name, gathered, options, lambda samples: samples)
    reading = _credited(reading, gathered.descriptions, options)
    return replace(reading, dataset=replace(reading.dataset, private=True))


def _credited(reading: Reading, descriptions: list[File], options: ReadOptions) -> Reading:
    return replace(reading, dataset=with_credit(reading.dataset, descriptions, options.credit))


def _gather(path: Path, options: ReadOptions = _DEFAULTS) -> Gathered:
    gathered = gather_path(path, options)
    if (path.is_file() or is_bundle(path)) and path.suffix.lower() != ".zip" and gathered.files:
        _add_neighbours(gathered, path)
    return gathered


def _with_siblings(paths: list[Path]) -> list[Path]:
    """Add the files beside each header, since only its library knows which of them it opens."""
    folders = {path.resolve().parent for path in paths if library_format(File(path.name, path))}
    siblings = (other for folder in sorted(folders) for other in sorted(folder.iterdir()))
    bundled = (inner for path in paths if is_bundle(path) for inner in disk.files_under(path))
    return [*paths, *filter(Path.is_file, siblings), *bundled]


def _add_neighbours(gathered: Gathered, path: Path) -> None:
    """Add the files that a manifest lists, or the annotation files beside a recording."""
    listed = manifest.read_manifest(gathered.files[0], gathered.read_options)
    if listed and listed.n_measurements < 2:
        for name in dict.fromkeys(listed.paths):
            if disk.exists(path.parent / name) and (path.parent / name).is_file():
                gathered.add(File(Path(name).as_posix(), path.parent / name), chosen=True)
        return
    others = (other for source in (*_CORPORA, lists) for other in source.beside(path))
    for other in dict.fromkeys(others):
        if disk.exists(other) and other != path and other.is_file():
            gathered.add(file := File(other.name, other))
            gathered.beside.add(file)


def _read(name: str, gathered: Gathered, options: ReadOptions, keep: Keep) -> Reading:
    if options.unit and not microvolts(options.unit):
        raise InputError(f"The unit is {options.unit!r}. Choose V, mV, uV or nV.")
    inventory = _inventory(gathered, options)
    with progress.stage(0, 0.8):
        parsed = parse_all(inventory, keep)
    if not parsed:
        names = [*gathered.skipped, *(f.name for f in (*gathered.files, *gathered.descriptions))]
        only = f", only {listing(names)}" if names else ""
        raise InputError(
            f"{name} contains no recordings{only}. Choose text, EDF, .npy or .mat files."
        )
    if epochs := [content for content in parsed.values() if content.metadata is not None]:
        apply_metadata(epochs, options)
    lists.mark_unmatched(inventory, parsed, (f for f in gathered.files if f not in gathered.beside))
    parsed = join_channel_files(parsed, inventory)
    skipped = (Role("file", file, LEFT_OUT, reason) for file, reason in gathered.skipped.items())
    reading = assemble(name, parsed, [*inventory.roles.values(), *skipped], options)
    with progress.stage(0.8, 1):
        # Hashing reads every sample, so it is done once here and cached with the rest.
        digests = digest_each(recording.samples for recording in reading.dataset.recordings)
        list(progress.track(digests, "Checking samples", len(reading.dataset)))
    if options.whole:
        return reading
    ask_about_revealing_columns(reading.dataset, options)
    return replace(reading, dataset=without_conflicting_copies(reading.dataset))


def _inventory(gathered: Gathered, options: ReadOptions) -> Inventory:
    inventory = Inventory(gathered.files, options)
    headers = {name: file for file in inventory.files for name in companions_of(file)}
    for name in [name for name in gathered.skipped if name.lower() in headers]:
        del gathered.skipped[name]
        gathered.files.append(File(name))
    for file in gathered.files:
        if header := headers.get(file.name.lower()):
            inventory.take(file, "companion", f"it belongs to a {header.suffix} file")
    for describer in _DESCRIBERS:
        describer.describe(inventory)
    for file in gathered.beside:
        inventory.files.pop(file, None)
    return inventory
