"""Labels and subjects from the names of folders and files."""

import re
from collections.abc import Mapping, Sequence

from ...text import folded
from ..catalog import label_of_file
from ..class_names import is_positive
from .column_names import PART_WORD
from .files import File

_SUBJECT_FOLDER = re.compile(
    r"sub-\w+|(sub|subj|subject|pat|patient|participant|chb|pn|p)[-_ ]?\d+\w?", re.I
)
_SUBJECT_PREFIX = re.compile(
    r"(sub-[a-z\d]+|(?:subj|subject|patient|chb|pn)[-_]?\d+)(?=[-_. ]|$)", re.I
)
_NO_CLASS = re.compile(rf"{PART_WORD.pattern}|i?eeg|ses-\w+|run-?\d+", re.IGNORECASE)


def subject_of(file: File) -> str | None:
    in_folder = next(
        (name for name in reversed(file.folders) if _SUBJECT_FOLDER.fullmatch(name)), None
    )
    in_name = _SUBJECT_PREFIX.match(file.stem)
    return in_folder or (in_name[1] if in_name else None)


def part_of(file: File) -> str | None:
    return next((name.lower() for name in file.folders if PART_WORD.fullmatch(name)), None)


def by_folder(files: Mapping[File, tuple[str, ...]]) -> dict[str, str]:
    """The nearest level of folders that tells files apart, other than subjects and splits."""
    published = {file.name: label for file in files if (label := label_of_file(file.base))}
    if len(published) == len(files):
        return published
    paths = {
        file.name: [
            n for n in folders if not (_SUBJECT_FOLDER.fullmatch(n) or _NO_CLASS.fullmatch(n))
        ]
        for file, folders in files.items()
    }
    levels = [
        {name: path[-level] for name, path in paths.items() if len(path) >= level}
        for level in range(1, max(map(len, paths.values())) + 1)
    ]
    telling = [level for level in levels if n_classes(level) > 1]
    named = [level for level in telling if any(map(is_positive, level.values()))]
    return one_spelling((named or telling or levels or [{}])[0])


def by_name(files: Sequence[File]) -> dict[str, str]:
    """What comes before the first digit; or else a last word, if one of those names a seizure."""
    stems = {file.name: _SUBJECT_PREFIX.sub("", file.stem, 1).strip("-_. ") for file in files}
    prefixes = {name: re.split(r"\d", stem)[0].strip("-_. ([") for name, stem in stems.items()}
    prefixes = one_spelling({name: prefix for name, prefix in prefixes.items() if prefix})
    endings = one_spelling({name: re.split(r"\d[-_. ]", stem)[-1] for name, stem in stems.items()})
    for labels in (prefixes, endings):
        if n_classes(labels) > 1 and any(map(is_positive, labels.values())):
            return labels
    return prefixes if n_classes(prefixes) < len(prefixes) else {}


def n_classes(labels: dict[str, str]) -> int:
    return len({folded(label) for label in labels.values()})


def one_spelling(labels: dict[str, str]) -> dict[str, str]:
    """Labels that read alike are one class, spelt as it first comes."""
    spellings: dict[str, str] = {}
    return {key: spellings.setdefault(folded(label), label) for key, label in labels.items()}
