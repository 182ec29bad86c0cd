"""Match event lists, and EDF+ files with only annotations, to their recordings."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path, PurePosixPath

from ....base.errors import InputError
from ...account import AS_SET, LEFT_OUT
from ..files import File
from ..formats import edf
from ..formats.libraries import FORMATS
from ..inventory import Inventory
from .detections import DETECTED_SEIZURE, DETECTIONS, our_header
from .meanings import NOT_UNDERSTOOD, ROUTINE, event_role
from .rows import list_header, read_events, says_what_happened, time_columns

UNMATCHED = "it describes none of the recordings, and may be misnamed"
_ENDING = r"(events|annot|annotations?|seizures)"
_NAMED = re.compile(rf"(?:(.*)[-_.])?{_ENDING}\.(?:tsv|csv|txt|xlsx|fif(?:\.gz)?)", re.IGNORECASE)
_TEXT = (".tsv", ".csv", ".txt")
_RECORDING_SUFFIXES = (".edf", ".bdf", ".mat", ".npy", ".npz", *FORMATS)


def describe(inventory: Inventory) -> None:
    if len(inventory.files) < 2:
        return
    lists = {file: stem for file, stem in _lists(inventory) if inventory.set_aside(file)}
    scored = {
        f: m
        for f, _ in inventory.matching(r".*\.edf")
        if (m := edf.lone_annotations(f)) is not None
    }
    scored = {f: marks for f, marks in scored.items() if inventory.set_aside(f)}
    by_stem = defaultdict(list)
    for file in inventory.files:
        for stem in {"", _stem(file.stem), file.base.lower()}:
            by_stem[file.folders, stem].append(file)
    # Lists that are named after their recordings come first.
    for sidecar, stem in sorted(lists.items(), key=lambda pair: not pair[1]):
        described = by_stem[sidecar.folders, _stem(stem)]
        for file in described if stem else _only_recording(sidecar, described, inventory):
            inventory.annotate(file, listed := read_events(sidecar), sidecar, "an event list")
            labels = {event.label for event in listed}
            if sidecar.stem.lower().endswith("seizures") and all(map(_may_be_a_kind, labels)):
                inventory.facts[file].event_roles |= dict.fromkeys(labels, "seizure")
    for sidecar, marks in scored.items():
        stems = (sidecar.stem[: cut.start()] for cut in re.finditer(r"[-_. ]", sidecar.stem))
        named = [file for stem in stems for file in by_stem[sidecar.folders, _stem(stem)]]
        for file in named[-1:]:
            if _starts_with(file, sidecar):
                inventory.annotate(file, marks, sidecar, "an EDF+ file with only annotations")
                inventory.facts[file].notes.append(f"its annotations were read from {sidecar.name}")
                if our_header(sidecar):
                    inventory.facts[file].event_roles[DETECTED_SEIZURE] = "seizure"


def mark_unmatched(inventory: Inventory, recordings: Iterable[File], files: Iterable[File]) -> None:
    """If a recording has no event list, point out those left out, which may be misnamed."""
    if all(inventory.facts[file].event_lists for file in recordings):
        return
    for file in files:
        role = inventory.roles.get(("file", file.name))
        if not role or role.role != LEFT_OUT or role.reason in (AS_SET, DETECTIONS):
            continue
        if (file.suffix in (*_TEXT, ".xlsx") and list_header(file)) or (
            file.suffix == ".edf" and edf.holds_only_annotations(file)
        ):
            inventory.take(file, LEFT_OUT, UNMATCHED)


def _starts_with(file: File, sidecar: File) -> bool:
    """Whether annotations are timed from this recording's start. Ours are, in any format."""
    is_ours = bool(our_header(sidecar))
    if not edf.is_edf(file):
        return is_ours
    is_undated = edf.recording_words(sidecar)[1:2] == ["X"]
    return (is_ours and is_undated) or edf.start_of(file) == edf.start_of(sidecar)


def beside(path: Path) -> Iterator[Path]:
    others = sorted(other for other in path.parent.iterdir() if other.is_file())
    stems = _recording_stems(other.name for other in others)
    is_alone = stems <= {PurePosixPath(path.stem)}
    for other in others:
        if name := _NAMED.fullmatch(other.name):
            if _stem(name[1]) in (_stem(path.stem), path.name.lower()) if name[1] else is_alone:
                yield other
        elif other.suffix == ".edf":
            if re.match(rf"{re.escape(path.stem)}[-_. ]\w", other.stem) or _is_exported_for(
                path, other
            ):
                yield other
        elif other.stem == path.stem and other.suffix in _TEXT and path.suffix not in _TEXT:
            yield other


def _is_exported_for(recording: Path, other: Path) -> bool:
    return other.stem.lower() == f"{_stem(recording.stem)}_annotations"


def joined_uploads(existing: Mapping[str, bytes], new: Mapping[str, bytes]) -> dict[str, bytes]:
    """Merge two uploads. A plain events.tsv is renamed to stay with its recording."""
    if _recording_stems(existing) and _recording_stems(new) - _recording_stems(existing):
        existing, new = _with_lists_named(existing), _with_lists_named(new)
    return {**existing, **new}


def kept_uploads(existing: Mapping[str, bytes], names: Collection[str]) -> dict[str, bytes]:
    """Keep only these files. A plain events.tsv is renamed if its recording is removed."""
    kept = {name: content for name, content in existing.items() if name in names}
    if _recording_stems(kept) == _recording_stems(existing):
        return kept
    renamed = _list_names(existing)
    return {renamed.get(name, name): content for name, content in kept.items()}


def _with_lists_named(files: Mapping[str, bytes]) -> dict[str, bytes]:
    renamed = _list_names(files)
    return {renamed.get(name, name): content for name, content in files.items()}


def _list_names(names: Collection[str]) -> dict[str, str]:
    """For each plain events.tsv beside a single recording, a new name that identifies it."""
    renamed = {}
    for path in map(PurePosixPath, names):
        if (name := _NAMED.fullmatch(path.name)) and not name[1]:
            stems = _recording_stems(n for n in names if path.parent in PurePosixPath(n).parents)
            if len(stems) == 1 and (stem := stems.pop()).parent == path.parent:
                named = str(path.with_name(f"{stem.name}_{path.name}"))
                renamed[str(path)] = str(path) if named in names else named
    return renamed


def _recording_stems(names: Iterable[str]) -> set[PurePosixPath]:
    """The stems of the recordings, judged by name. A header and its data file share a stem."""
    paths = [path for path in map(PurePosixPath, names) if not _NAMED.fullmatch(path.name)]
    binary = [path for path in paths if path.suffix.lower() in _RECORDING_SUFFIXES]
    texts = (path for path in paths if path.suffix.lower() in (*_TEXT, ".xlsx"))
    return {path.with_suffix("") for path in binary or texts}


def _lists(inventory: Inventory) -> list[tuple[File, str]]:
    """The event lists, each with the stem of the recording that it is named after, if any."""
    binary = {(file.folders, file.stem) for file in inventory.files if file.suffix not in _TEXT}
    lists = []
    for file in inventory.files:
        name = _NAMED.fullmatch(file.base)
        if inventory.options.role_of("file", file.name) == "events":
            if not edf.holds_only_annotations(file):
                lists.append((file, name[1] or "" if name else file.stem))
        elif name and ".fif" in file.base.lower():
            if name[2].lower().startswith("annot"):
                lists.append((file, name[1] or ""))
        elif name:
            if (name[2].lower() == "events" and file.suffix in _TEXT[:2]) or list_header(file):
                lists.append((file, name[1] or ""))
        elif file.suffix in _TEXT and (file.folders, file.stem) in binary:
            names = list_header(file)
            if len(time_columns(names)) > 1 and says_what_happened(names):
                lists.append((file, file.stem))
    return lists


def _only_recording(sidecar: File, files: list[File], inventory: Inventory) -> list[File]:
    """The recording of a list whose name does not identify one. Several raise an error."""
    recordings = [f for f in files if f.suffix in _RECORDING_SUFFIXES or edf.is_edf(f)] or files
    listed = (any(map(is_named_list, inventory.facts[file].event_lists)) for file in recordings)
    if all(listed):
        return []
    suffixes = {file.suffix for file in recordings}
    left_out = (name for name, role in inventory.options.roles.items() if role == LEFT_OUT)
    if len(recordings) + sum(PurePosixPath(name).suffix in suffixes for name in left_out) > 1:
        raise InputError(
            f"{sidecar.name} is beside several recordings. Name it after its recording, as "
            "NAME_events.tsv, or give it a column named file."
        )
    return recordings


def is_named_list(name: str) -> bool:
    """Whether the list's name identifies its recording, which a plain events.tsv does not."""
    plain = _NAMED.fullmatch(PurePosixPath(name).name)
    return not plain or bool(plain[1])


def _may_be_a_kind(label: str) -> bool:
    """Whether the label may be a seizure type, as "focal" or "in sleep" is in a seizure list."""
    return label != "0" and event_role(label) in (ROUTINE, NOT_UNDERSTOOD)


def _stem(name: str) -> str:
    return re.sub(r"[-_](i?eeg|raw)$", "", name.lower())
