"""Read the parts, patients and classes that the file paths state explicitly."""

import itertools
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ...account import AS_SET
from ...catalog import declared_order
from ...class_names import is_positive
from ..files import File
from ..options import ReadOptions
from ..parsed import Parsed
from ..parts import is_a_split, part_named, split_off_part
from . import labels, words
from .words import Piece, names_a_class, split_off_patient, without


@dataclass(eq=False)
class Level:
    """One folder depth, such as "folder-2", or one position in the file names, such as "name-1"."""

    name: str
    # For a folder, its place in `File.folders`.
    depth: int | None
    texts: dict[File, str] = field(default_factory=dict)
    # The texts that may denote a person or a session.
    pieces: dict[File, Piece] = field(default_factory=dict)
    role: str | None = None
    reason: str = "by its name"


@dataclass(eq=False)
class Paths:
    # Each file's folders by depth, and its stem, without the pieces that already have a role.
    folders: dict[File, dict[int, str]]
    stems: dict[File, str]
    # The number of folders that are common to all files.
    n_shared: int
    levels: list[Level] = field(default_factory=list)
    subjects: dict[File, str] = field(default_factory=dict)

    def folders_at(self, level: Level) -> dict[File, str]:
        """Each file's folder at this level, if it still has one."""
        return {f: names[level.depth] for f, names in self.folders.items() if level.depth in names}


def read_paths(parsed: Mapping[File, Parsed], options: ReadOptions) -> Paths:
    """Set each file's part, and the labels that its folder and its name suggest."""
    paths = Paths(
        folders={file: dict(enumerate(file.folders)) for file in parsed},
        stems={
            file: file.stem for file, content in parsed.items() if content.facts.folders is None
        },
        n_shared=_n_shared([file.folders for file in parsed]),
    )
    paths.levels = _folder_levels(paths)
    for level in paths.levels:
        _take_as_set(paths, level, options)
    for file, part in _take_parts(paths).items():
        parsed[file].signals = [replace(s, part=s.part or part) for s in parsed[file].signals]
    _take_patients(paths)
    for file, content in parsed.items():
        if (allowed := content.facts.folders) is not None:
            paths.folders[file] = {
                depth: n
                for depth, n in paths.folders[file].items()
                if file.folders[depth] in allowed
            }
    for level in paths.levels:
        level.pieces = words.folder_pieces(paths.folders_at(level))
    for level in _name_levels(paths.stems):
        paths.levels.append(level)
        _take_as_set(paths, level, options)
    by_folder, by_name = _labels(paths, options)
    for file, content in parsed.items():
        content.facts.folder_label, content.facts.prefix_label = (
            by_folder.get(file),
            by_name.get(file),
        )
    return paths


def plain_subject(file: File) -> str | None:
    """The patient that the file's path names explicitly, if any."""
    in_folders = [split_off_patient(name, is_folder=True)[0] for name in reversed(file.folders)]
    named = [name for name in (*in_folders, split_off_patient(file.stem)[0]) if name]
    return max(named, key=words.is_plainly_a_patient, default=None)


def _n_shared(folders: list[tuple[str, ...]]) -> int:
    levels = zip(*folders, strict=False)
    return len(list(itertools.takewhile(lambda names: len(set(names)) == 1, levels)))


def _folder_levels(paths: Paths) -> list[Level]:
    depths = range(paths.n_shared, max(map(len, paths.folders.values())))
    return [
        Level(
            f"folder-{number}",
            depth,
            {file: names[depth] for file, names in paths.folders.items() if depth in names},
        )
        for number, depth in enumerate(depths, 1)
    ]


def _name_levels(stems: Mapping[File, str]) -> list[Level]:
    shared = set.intersection(*map(words.words_in, stems.values())) if stems else set()
    levels: dict[int, Level] = {}
    for file, stem in stems.items():
        for number, piece in enumerate(words.name_pieces(stem, shared), 1):
            level = levels.setdefault(number, Level(f"name-{number}", None))
            level.texts[file], level.pieces[file] = piece.text, piece
    return list(levels.values())


def _take_as_set(paths: Paths, level: Level, options: ReadOptions) -> None:
    if not (role := options.role_of("path", level.name)):
        return
    level.role, level.reason = role, AS_SET
    pieces = {} if level.depth is None else words.folder_pieces(level.texts)
    for file, text in level.texts.items():
        if level.depth is not None:
            del paths.folders[file][level.depth]
            text = pieces[file].text if file in pieces else text
        elif role != "label":
            for word in text.split():
                paths.stems[file] = without(paths.stems[file], word)
        if role == "subject":
            paths.subjects[file] = text


def _take_parts(paths: Paths) -> dict[File, str]:
    """Each file's part, from a folder such as train/ or such a word in a folder or file name."""
    parts: dict[File, str] = {}
    above: dict[File, str] = {}
    for file, folders in paths.folders.items():
        for depth, name in list(folders.items()):
            if part := part_named(name):
                # A folder that holds all the data may be called "test" for another reason.
                (above if depth < paths.n_shared else parts).setdefault(file, part)
                _mark(paths, folders, depth, "part")
    if parts:
        return parts
    for depth in range(paths.n_shared, max(len(file.folders) for file in paths.folders)):
        split = {
            f: split_off_part(by_depth[depth])
            for f, by_depth in paths.folders.items()
            if depth in by_depth
        }
        if is_a_split(part for part, _ in split.values()):
            for file, (_, rest) in split.items():
                _mark(paths, paths.folders[file], depth, "part", rest)
            return {file: part for file, (part, _) in split.items() if part}
    split = {file: split_off_part(stem) for file, stem in paths.stems.items()}
    if not is_a_split(part for part, _ in split.values()):
        return above
    paths.stems = {file: rest for file, (_, rest) in split.items()}
    return {file: part for file, (part, _) in split.items() if part}


def _take_patients(paths: Paths) -> None:
    named: dict[File, list[str]] = defaultdict(list)
    for file, folders in paths.folders.items():
        for depth, name in reversed(list(folders.items())):
            patient, rest = split_off_patient(name, is_folder=True)
            if patient:
                named[file].append(patient)
                _mark(paths, folders, depth, "subject", rest)
        patient, rest = split_off_patient(paths.stems.get(file, file.stem))
        if patient:
            named[file].append(patient)
            if file in paths.stems:
                paths.stems[file] = rest
    for file, names in named.items():
        paths.subjects.setdefault(file, max(names, key=words.is_plainly_a_patient))
    for file in [file for file in paths.folders if named and file not in paths.subjects]:
        _take_control(paths, file)


def _take_control(paths: Paths, file: File) -> None:
    for depth, name in paths.folders[file].items():
        if control := words.control_in(name):
            paths.subjects[file] = control
            _mark(paths, paths.folders[file], depth, "subject")
            return
    if control := words.control_in(file.stem):
        paths.subjects[file] = control


def _mark(paths: Paths, folders: dict[int, str], depth: int, role: str, rest: str = "") -> None:
    """Give a folder this role. The `rest` of its name may still be a class."""
    if rest and (role == "part" or names_a_class(rest)):
        folders[depth] = rest
    else:
        del folders[depth]
    if depth >= paths.n_shared and depth not in folders:
        paths.levels[depth - paths.n_shared].role = role


def _labels(paths: Paths, options: ReadOptions) -> tuple[labels.Labels, labels.Labels]:
    for level in paths.levels:
        if level.role == "label":
            chosen = labels.one_spelling(level.texts)
            return ({}, chosen) if level.depth is None else (chosen, {})
    by_folder = labels.by_folder(
        {file: list(by_depth.values()) for file, by_depth in paths.folders.items()}
    )
    by_name = labels.by_name(paths.stems)
    if labels.n_classes(by_name) < 2 and any(map(words.control_in, paths.stems.values())):
        # In patient_01 and control_01, the words that name the people are the classes too.
        by_name = labels.by_name({file: file.stem for file in paths.stems})
    is_complete = len(by_name) == len(paths.folders)
    if options.labels_from != "folder" and is_complete and _names_say_more(by_folder, by_name):
        return {}, by_name
    return by_folder, by_name


def _names_say_more(by_folder: labels.Labels, by_name: labels.Labels) -> bool:
    """Whether the file names give the classes, as in Smith/seizure_1.txt and Jones/normal_1.txt."""
    names, folders = set(by_name.values()), set(by_folder.values())
    if labels.is_named_as_classes(by_folder) or not any(map(is_positive, names)):
        return False
    n_pairs = len({(folder, by_name[file]) for file, folder in by_folder.items()})
    are_classes = all(map(names_a_class, names))
    if n_pairs > len(folders):
        return are_classes or bool(declared_order(names))
    may_be_people = all(len(name) > 1 and words.folder_piece(name) for name in folders)
    return are_classes and may_be_people and n_pairs > len(names) > 1
