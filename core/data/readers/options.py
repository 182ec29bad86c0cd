"""The options for reading the user's files, and the limits on their size."""

import os
from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator

from ...base.errors import InputError
from ...base.formats import Frozen, FrozenDict
from ...base.text import folded, listing
from ..account import CHOICES
from ..electrodes import channel_key
from .parts import as_part

MAX_UPLOAD_MB = 2000
MAX_UNPACKED_BYTES = 8 * 10**9
MAX_BYTES_IN_MEMORY = 2 * 10**9
MAX_TEXT_BYTES = 500 * 10**6
MAX_FILES = 50_000
MAX_NESTED_ZIPS = 3
MAX_FOLDER_DEPTH = 16

Layout = Literal["auto", "columns", "channel-rows", "rows", "stream", "features", "channel-files"]
LAYOUTS = {
    "auto": "detect automatically",
    "columns": "one sample per row, one channel per column",
    "channel-rows": "one channel per row",
    "rows": "one recording per row",
    "stream": "one channel, several values per line",
    "features": "a feature table",
    "channel-files": "one channel per file",
}
LabelsFrom = Literal["auto", "manifest", "column", "annotations", "folder", "prefix"]


class ReviewedLabels(Frozen):
    """The outcome of reviewing detections, which labels the recordings in place of their files."""

    # The detectors whose output was reviewed.
    detectors: tuple[str, ...] = Field(min_length=1)
    # By each reviewed recording's signature, the onset and duration of its seizures in seconds.
    seizures: dict[str, tuple[tuple[NonNegativeFloat, PositiveFloat], ...]]


class ReadOptions(Frozen):
    """How to read the user's files. docs/data.md describes each option."""

    # The rate of files that do not state one, and the rate to resample all files to.
    fs: float | None = Field(default=None, gt=0, le=1e6, title="The sampling rate")
    resample: float | None = Field(default=None, ge=1, le=20_000, title="The rate to resample to")
    layout: Layout = "auto"
    decimal: Literal[".", ","] | None = None
    # A column's name, or its number from 1.
    label_column: str | None = None
    # The variable of a .mat or .npz file, or the sheet of a workbook.
    variable: str | None = None
    channels: tuple[str, ...] = ()
    # The unit of files that do not state one.
    unit: str | None = None
    labels_from: LabelsFrom = "auto"
    # Corrections, by file.
    labels: dict[str, str] = Field(default_factory=dict)
    subjects: dict[str, str] = Field(default_factory=dict)
    # New names for labels. Labels that get the same name are merged.
    class_names: dict[str, str] = Field(default_factory=dict)
    # Seconds. Annotated recordings are cut into windows of 5 s unless this says otherwise.
    window: float | None = Field(default=None, ge=0.1, le=3600, title="The window")
    # By the name of a file, column, channel or event type. A * matches any text.
    roles: dict[str, str] = Field(default_factory=dict)
    positive: str | None = None
    # Keep only this part of a predefined split, such as "train".
    part: str | None = None
    # Seconds, for seizures whose end is not marked.
    seizure_length: float | None = Field(default=None, gt=0, le=86_400, title="The seizure length")
    # Whether files with no annotated seizure are known to be seizure-free.
    reviewed: bool = False
    # Keep only the recordings of this review, with its seizures. The Predict page sets it.
    review: ReviewedLabels | None = None
    # Keep every recording uncut, labelled or not, as prediction needs.
    whole: bool = False
    # Who made the data and on what terms. It replaces the credit from a BIDS description.
    credit: str | None = Field(default=None, max_length=5000, title="The credit")

    @field_validator("credit")
    @classmethod
    def _on_one_line(cls, given: str | None) -> str | None:
        return one_line(given or "") or None

    @field_validator("labels", "subjects")
    @classmethod
    def _by_file_name(cls, given: dict[str, str]) -> dict[str, str]:
        return FrozenDict({_with_slashes(file): value for file, value in given.items()})

    @field_validator("part")
    @classmethod
    def _as_parts_are_named(cls, given: str | None) -> str | None:
        return given and as_part(given)

    @field_validator("roles")
    @classmethod
    def _known_roles(cls, given: dict[str, str]) -> dict[str, str]:
        known = dict.fromkeys(role for roles in CHOICES.values() for role in roles)
        roles = {n: folded(r).strip().replace("-", " ").replace("_", " ") for n, r in given.items()}
        if unknown := [name for name, role in roles.items() if role not in known]:
            raise InputError(
                f"{unknown[0]} is given the role {given[unknown[0]]!r}. "
                f"Choose from {listing(known, len(known))}."
            )
        return roles

    def role_of(self, kind: str, name: str) -> str | None:
        """The role that the user gave it last, if any."""
        given = reversed(self.roles.items())
        return next((r for key, r in given if r in CHOICES[kind] and names(key, kind, name)), None)


def names(key: str, kind: str, name: str) -> bool:
    """Whether a key of `roles` matches this name. A file also matches by its base name."""
    if kind in ("channel", "column") and channel_key(key) == channel_key(name):
        return True
    key = _with_slashes(key) if kind == "file" else key
    pattern = folded(key).replace("[", "[[]").replace("?", "[?]")
    spellings = (name, name.rpartition("/")[2]) if kind == "file" else (name,)
    return any(fnmatchcase(folded(spelling), pattern) for spelling in spellings)


def one_line(text: str) -> str:
    """The text without line breaks or control characters, which reports and slides cannot hold."""
    # Some scripts, such as Persian, need the zero-width joiners.
    return "".join(c for c in " ".join(text.split()) if c.isprintable() or c in "\u200c\u200d")


def _with_slashes(path: str) -> str:
    """The path with forward slashes, as `File.name` has it on every platform."""
    return path.replace(os.sep, "/")


def parse_roles(settings: Iterable[str]) -> dict[str, str]:
    """Parse settings such as "ECG=signal"."""
    pairs = [setting.rpartition("=") for setting in settings]
    if bare := [role for name, _, role in pairs if not name.strip()]:
        raise InputError(f"{bare[0]!r} sets no role. Write NAME=ROLE, such as ECG=signal.")
    return {name.strip(): role for name, _, role in pairs}
