"""Infer the patients from a folder level or a piece of the file names, or ask the user."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ....base.errors import MissingOptionError
from ....base.text import folded, listing
from ...account import IGNORED, Role
from ...catalog import declared_order
from ...subjects import one_name_each, subject_key
from ..channel_files import are_channel_names
from ..files import File
from ..options import ReadOptions
from ..parsed import Parsed
from . import labels
from .levels import Level, Paths
from .words import class_words, is_likely_a_patient

LIKE_PATIENTS = "numbered like patients"
# If a higher proportion of the numbers are distinct, the repeats are treated as coincidence.
_MAX_DISTINCT = 0.9


@dataclass(frozen=True)
class _Content:
    """The classes, part and number of sources of one file."""

    classes: frozenset[str]
    part: str | None
    n_sources: int


def settle_subjects(
    paths: Paths,
    parsed: Mapping[File, Parsed],
    origin: str,
    by_file: Mapping[str, str],
    options: ReadOptions,
) -> list[Role]:
    """Give the signals their subjects, once it is known where the labels come from."""
    if origin == "folder":
        _mark_labels(paths, parsed, options)
    stated = {file: _stated(file, content, options) for file, content in parsed.items()}
    if unnamed := [file for file in parsed if not (stated[file] or file in paths.subjects)]:
        questions = [question for file in unnamed for question in parsed[file].questions]
        if questions and not options.whole:
            raise questions[0]
        contents = _contents(paths, parsed, origin, by_file)
        _infer(paths, {f: c for f, c in contents.items() if f not in paths.subjects}, options)
    for level in (level for level in paths.levels if level.role == "source"):
        for file, text in level.texts.items():
            facts, part = parsed[file].facts, parsed[file].signals[0].part
            session = level.pieces[file].text if file in level.pieces else text
            facts.source = facts.source or "/".join(filter(None, (part, session)))
    for file, subject in _as_renamed(paths.subjects, stated).items():
        content = parsed[file]
        content.signals = [replace(s, subject=s.subject or subject) for s in content.signals]
    return [_role(level) for level in paths.levels if level.role or _is_worth_listing(level)]


def _stated(file: File, content: Parsed, options: ReadOptions) -> str | None:
    return options.subjects.get(file.name) or content.facts.subject or content.signals[0].subject


def _as_renamed(subjects: dict[File, str], stated: Mapping[File, str | None]) -> dict[File, str]:
    """Apply a new name for one of a patient's files to all of them, so that they stay together."""
    names = one_name_each([*subjects.values(), *filter(None, stated.values())])
    known, renamed = {names[subject] for subject in subjects.values()}, dict[str, str]()
    for file, subject in subjects.items():
        if (given := stated[file]) and names[given] not in known:
            renamed.setdefault(names[subject], given)
    return {file: renamed.get(names[subject], subject) for file, subject in subjects.items()}


def _mark_labels(paths: Paths, parsed: Mapping[File, Parsed], options: ReadOptions) -> None:
    """Mark the level that gave the labels. Ask if it is nested and its names may be patients."""
    by_folder = {f: label for f, content in parsed.items() if (label := content.facts.folder_label)}
    outer: list[Level] = []
    for level in (level for level in paths.levels if level.depth is not None and not level.role):
        names = paths.folders_at(level)
        if any(folded(name) != folded(by_folder.get(file, "")) for file, name in names.items()):
            outer += [level] if labels.n_classes(names) > 1 else []
            continue
        are_known = labels.is_named_as_classes(names) or declared_order(set(names.values()))
        may_be_people = len(level.pieces) == len(names) and not (are_known or options.whole)
        if may_be_people and any(
            1 < labels.n_classes(o.texts) < labels.n_classes(names) for o in outer
        ):
            raise _question(level, "label")
        level.role = "label"


def _contents(
    paths: Paths, parsed: Mapping[File, Parsed], origin: str, by_file: Mapping[str, str]
) -> dict[File, _Content]:
    if origin == "prefix":
        # Of seizure_Smith_1, the prefix is seizure_Smith, but the class may be just seizure.
        words = {file.name: class_words(stem) for file, stem in paths.stems.items()}
        by_file = words if all(words.values()) and labels.n_classes(words) > 1 else by_file
    return {
        file: _Content(
            frozenset(folded(by_file.get(file.name) or s.label or "") for s in content.signals),
            content.facts.part or content.signals[0].part,
            1 if content.facts.source else len({signal.source for signal in content.signals}),
        )
        for file, content in parsed.items()
    }


def _infer(paths: Paths, contents: Mapping[File, _Content], options: ReadOptions) -> None:
    """Treat IDs as patients and keep sessions together. Ask about ordinary words."""
    levels = [level for level in paths.levels if not level.role and _may_group(level, contents)]
    levels = [level for level in levels if not _counts_files(level, paths.levels, contents)]
    sessions = [level for level in levels if _is_session(level)]
    people = [level for level in levels if level not in sessions]
    people = [level for level in people if _kinds(level) != {"number"}] or people
    if not people:
        usable = [level for level in sessions if _is_testable(level, contents)]
        if usable and not (options.whole or any(level.role == "source" for level in paths.levels)):
            usable[0].role, usable[0].reason = "source", "named like recordings or sessions"
        return
    level, *others = people
    if "word" not in _kinds(level) and not others and _is_testable(level, contents):
        level.role, level.reason = "subject", LIKE_PATIENTS
        paths.subjects |= {file: level.pieces[file].text for file in contents}
    elif not options.whole:
        raise _question(level, IGNORED)


def _may_group(level: Level, contents: Mapping[File, _Content]) -> bool:
    """Whether the level subdivides a class, and groups recordings that a split could separate."""
    pieces = {file: piece for file, piece in level.pieces.items() if file in contents}
    if _kinds(level) == {"counter"} or max(_counts_by_class(level, contents), default=0) < 2:
        return False
    texts = {piece.text for piece in pieces.values()}
    if are_channel_names(texts):
        return False
    if all(len(text) == 1 and text.isalpha() for text in texts) and (
        declared_order(texts) or not _is_testable(level, contents)
    ):
        return False
    # Numbering often restarts in each class and part. Only a name is valid across them.
    is_name = level.depth is not None or all(
        is_likely_a_patient(text) or (kind == "word" and len(text) > 1)
        for text, kind in pieces.values()
    )
    keys = {
        (subject_key(text), None if is_name else (contents[file].classes, contents[file].part))
        for file, (text, _) in pieces.items()
    }
    n_sources = sum(contents[file].n_sources for file in pieces)
    return len(keys) < n_sources if is_name else len(keys) <= _MAX_DISTINCT * n_sources


def _counts_files(level: Level, levels: list[Level], contents: Mapping[File, _Content]) -> bool:
    """Whether the level only numbers the files, as a final number does, or R01 after S001."""
    if level.depth is not None or any(content.n_sources > 1 for content in contents.values()):
        return False
    varying = [o for o in levels if o.depth is None and len(set(o.texts.values())) > 1]
    place = varying.index(level)
    if any(len(later.texts) > len(level.texts) / 2 for later in varying[place + 1 :]):
        return False
    follows_an_id = any("id" in _kinds(earlier) for earlier in varying[:place])
    return all(
        kind == "number"
        or len(text) == 1
        or (kind == "id" and (follows_an_id or text.islower()) and not is_likely_a_patient(text))
        for text, kind in level.pieces.values()
    )


def _is_session(level: Level) -> bool:
    """Whether the level names sessions or recordings, as Bonn's Z001 and S001 do."""
    letters = {piece.text[0] for piece in level.pieces.values()}
    is_bonn = _kinds(level) == {"id"} and len(letters) > 1 and declared_order(letters)
    return bool(is_bonn) or _kinds(level) <= {"session", "counter"}


def _is_testable(level: Level, contents: Mapping[File, _Content]) -> bool:
    covers_all = all(file in level.pieces for file in contents)
    return covers_all and min(_counts_by_class(level, contents)) > 1


def _counts_by_class(level: Level, contents: Mapping[File, _Content]) -> list[int]:
    """How many different texts each class has."""
    texts = defaultdict(set)
    for file in level.pieces.keys() & contents.keys():
        for label in contents[file].classes:
            texts[label].add(subject_key(level.pieces[file].text))
    return [len(distinct) for distinct in texts.values()]


def _kinds(level: Level) -> set[str]:
    return {piece.kind for piece in level.pieces.values()}


def _is_worth_listing(level: Level) -> bool:
    return 1 < len(set(level.texts.values())) < len(level.texts)


def _examples(level: Level) -> str:
    return listing(dict.fromkeys(level.texts.values()), 3)


def _role(level: Level) -> Role:
    reason = level.reason if level.role else "not needed"
    return Role("path", level.name, level.role or IGNORED, f"{reason}: {_examples(level)}")


def _question(level: Level, otherwise: str) -> MissingOptionError:
    where = "these folders" if level.depth is not None else "these parts of the file names"
    other = "name the classes" if otherwise == "label" else "do not"
    return MissingOptionError(
        f"Do {where} name patients: {_examples(level)}? One patient's recordings must not be in "
        "both the training and test sets.",
        f"If they do, give {{role:{level.name}=subject}}. If they {other}, give "
        f"{{role:{level.name}={otherwise}}}.",
        [level.name],
    )
