"""The datasets of a study: what each is called, and how it was loaded."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pydantic import Field

from ..base import disk
from ..base.errors import Failure, InputError, as_flag
from ..base.formats import Frozen
from ..base.text import brief, readable
from ..data.catalog import CATALOG
from ..data.dataset import Dataset
from ..data.readers.options import ReadOptions, parse_roles
from ..data.tasks import ALL_CLASSES

_BY_FILE = ("labels", "subjects", "class_names", "roles", "review", "whole")
_SETTINGS = (
    "title",
    "subject",
    "role",
    *(n for n in ReadOptions.model_fields if n not in _BY_FILE),
)
# The settings that appear in a dataset's title, and how.
_SHOWN_IN_TITLE = {
    "channels": "{}",
    "part": "{}",
    "resample": "at {} Hz",
    "window": "in {} s windows",
}


class Entry(Frozen):
    """One dataset and task of a study.

    Attributes:
        name: What results are looked up by: "bonn@O:S".
        title: What tables and figures call it: "Bonn O:S".
        source: The name or path that was loaded; None for data that came from memory.
        options: The other arguments of `load`.
    """

    name: str
    title: str
    source: str | None = None
    options: dict[str, Any] = Field(default_factory=dict)

    @classmethod
    def called(cls, name: str, task: str | None, subject: str | None, **loading: Any) -> "Entry":
        """The entry for this dataset, task and subject, with its name and title derived."""
        task = None if task == ALL_CLASSES else task
        declared = CATALOG.get(name)
        title = declared.title if declared else readable(name)
        classes = task or ("(all classes)" if declared and declared.tasks else None)
        return cls(
            name="@".join(filter(None, (readable(name), task, subject and f"subject={subject}"))),
            title=" ".join(filter(None, (title, classes, subject))),
            **loading,
        )

    @classmethod
    def of(cls, dataset: Dataset) -> "Entry":
        """The entry for a dataset that is already in memory."""
        is_chosen = len(dataset.subjects) == 1 < len((dataset.parent or dataset).subjects)
        return cls.called(dataset.name, dataset.task, dataset.subjects[0] if is_chosen else None)

    @classmethod
    def parse(cls, text: str, given: Mapping[str, Any] = {}) -> "Entry":
        """Parse DATA[@TASK][@NAME=VALUE]…. Options in the text override those `given`."""
        source, pieces = _split_at_source(text)
        settings = _settings(text, pieces)
        title = settings.pop("title", None)
        options = dict(given) | settings
        name = source if source in CATALOG else disk.expanded(source).absolute().name
        about = name, options.get("task"), options.get("subject")
        entry = cls.called(*about, source=source, options=options)
        for setting, words in _SHOWN_IN_TITLE.items():
            if value := settings.get(setting):
                text = ",".join(value) if isinstance(value, list) else brief(value)
                entry = entry.update(
                    name=f"{entry.name}@{setting}={text}",
                    title=f"{entry.title} {words.format(text)}",
                )
        return entry.update(name=title, title=title) if title else entry


# Each entry with its dataset, or with the reason that it cannot be loaded.
Loaded = Mapping[Entry, Dataset | Failure]


def parse_several(texts: Sequence[str], shared: Mapping[str, Any]) -> list[Entry]:
    """Parse each text. Of the `shared` options, a named dataset takes only resample and window."""
    sources = {text: _split_at_source(text)[0] for text in texts}
    applied = {text: _that_apply(shared, source) for text, source in sources.items()}
    if unused := [
        name for name in shared if all(name not in options for options in applied.values())
    ]:
        raise InputError(
            f"The {unused[0]} setting is for your own files, and applies to none of these built-in "
            "datasets. Leave it out."
        )
    return [Entry.parse(text, applied[text]) for text in texts]


def distinct(pairs: Iterable[tuple[Entry, Dataset | Failure]]) -> Loaded:
    """Number the entries that share a name or title. Raises InputError for duplicate data."""
    loaded: dict[Entry, Dataset | Failure] = {}
    for entry, dataset in pairs:
        for other, held in loaded.items():
            if (
                isinstance(dataset, Dataset)
                and isinstance(held, Dataset)
                and held.key == dataset.key
            ):
                raise InputError(
                    f"{entry.title} is the same data and task as {other.title}, which is already "
                    "in the study. Leave one out."
                )
        numbered, number = entry, 1
        while any(numbered.name == e.name or numbered.title == e.title for e in loaded):
            number += 1
            numbered = entry.update(
                name=f"{entry.name} ({number})", title=f"{entry.title} ({number})"
            )
        loaded[numbered] = dataset
    if not loaded:
        raise InputError("The study has no data. Name at least one dataset.")
    return loaded


def as_setting(option: str, value: str) -> str:
    """How to give this option, as a suffix of the dataset's name where that is possible."""
    if option in _SETTINGS:
        return f"@{option}={value or '…'} after its name"
    return as_flag(option, value)


def source_of(text: str) -> str:
    """The name or path in DATA[@TASK][@NAME=VALUE]…."""
    return text if disk.exists(disk.expanded(text)) else _split_at_source(text)[0]


def _split_at_source(text: str) -> tuple[str, list[str]]:
    """A path may contain @, so the source is the longest prefix that exists on disk."""
    pieces = text.split("@")
    if not pieces[0]:
        raise InputError(f"{text!r} names no data. Write DATA or DATA@TASK.")
    starts = ("@".join(pieces[:count]) for count in range(len(pieces), 1, -1))
    source = next((s for s in starts if disk.exists(disk.expanded(s))), pieces[0])
    return source, [piece.strip() for piece in pieces[source.count("@") + 1 :] if piece.strip()]


def _settings(text: str, pieces: list[str]) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for piece in pieces:
        match = re.fullmatch(r"([a-z_-]+) *= *(.*)", piece, re.IGNORECASE)
        name, value = (match[1].lower().replace("-", "_"), match[2]) if match else ("task", piece)
        if name not in ("task", *_SETTINGS) or not value:
            raise InputError(
                f"In {text!r}, {piece!r} is not a setting. Write NAME=VALUE, with one of "
                f"{', '.join(_SETTINGS)}."
            )
        if name in settings:
            raise InputError(
                f"{text!r} gives its {name} twice. To use both, list the dataset twice."
            )
        if name == "role":
            settings["roles"] = settings.get("roles", {}) | parse_roles([value])
        else:
            settings[name] = [c.strip() for c in value.split(",")] if name == "channels" else value
    reading = {name: value for name, value in settings.items() if name in ReadOptions.model_fields}
    return settings | ReadOptions(**reading).model_dump(mode="json", include=set(reading))


def _that_apply(shared: Mapping[str, Any], source: str) -> dict[str, Any]:
    if source not in CATALOG:
        return dict(shared)
    taken = ("resample", "window") if CATALOG[source].continuous else ("resample",)
    return {name: value for name, value in shared.items() if name in taken}
