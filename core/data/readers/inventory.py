"""The gathered files, and what sidecar files say about the recordings among them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime

from ..account import LEFT_OUT, Role
from ..dataset import Event
from .files import File
from .options import ReadOptions

# A column's name, and its cell in one row.
Cell = tuple[str, str]


@dataclass(frozen=True)
class Row:
    """One row of an event list. Its times are interpreted once its recording is known."""

    place: str
    label: str
    onset: Cell
    duration: Cell | None = None
    end: Cell | None = None
    # The origin of the list's times, if it states one.
    origin: datetime | None = None
    # The recording's start and duration, from SzCORE's columns.
    recording_start: str = ""
    recording_duration: str = ""


@dataclass
class Facts:
    """What sidecars, manifests and paths say about one recording's file."""

    corpus: str = ""
    label: str | None = None
    in_manifest: bool = False
    subject: str | None = None
    # Shared by files that are pieces of one recording.
    source: str | None = None
    part: str | None = None
    fs: float | None = None
    # Its event lists, by file name. Even an empty list shows that the recording was reviewed.
    event_lists: dict[str, tuple[Event | Row, ...]] = field(default_factory=dict)
    # The detectors whose reviewed output is among those lists.
    detectors: list[str] = field(default_factory=list)
    # Overrides the start time in the file. Empty if that time is known to be misleading.
    started: str | None = None
    # The roles of event types that a corpus defines.
    event_roles: dict[str, str] = field(default_factory=dict)
    # By channel name, the reason to leave it out. An empty reason confirms that it is EEG.
    bad_channels: dict[str, str] = field(default_factory=dict)
    # The folders that may name its class. None allows all of them, and the file name too.
    folders: tuple[str, ...] | None = None
    # The classes indicated by its folder and by its file name.
    folder_label: str | None = None
    prefix_label: str | None = None
    notes: list[str] = field(default_factory=list)


class Inventory:
    def __init__(self, files: Iterable[File], options: ReadOptions) -> None:
        self.options = options
        # The files that may still be recordings, in order.
        self.files = dict.fromkeys(files)
        self.facts: defaultdict[File, Facts] = defaultdict(Facts)
        self.roles: dict[tuple[str, str], Role] = {}
        # For each event list that began as a detector's output, that detector.
        self.detectors: dict[File, str] = {}

    def matching(self, pattern: str) -> Iterator[tuple[File, re.Match[str]]]:
        """The files whose base names match, in any letter case."""
        compiled = re.compile(pattern, re.IGNORECASE)
        return ((f, match) for f in list(self.files) if (match := compiled.fullmatch(f.base)))

    def sidecars(self, pattern: str) -> list[tuple[File, re.Match[str]]]:
        """Set aside the files that match, and return them."""
        return [(file, match) for file, match in self.matching(pattern) if self.set_aside(file)]

    def set_aside(self, sidecar: File) -> bool:
        """Mark a sidecar as left out, until it is found to describe a recording."""
        return self.take(sidecar, LEFT_OUT, "it describes none of the recordings")

    def take(self, file: File, role: str, reason: str) -> bool:
        """Give a file a role other than recording. False if the user marked it as a recording."""
        if self.options.role_of("file", file.name) == "recording":
            return False
        self.files.pop(file, None)
        self.roles["file", file.name] = Role("file", file.name, role, reason)
        return True

    def annotate(
        self, file: File, marks: Iterable[Event | Row], sidecar: File, reason: str
    ) -> None:
        """Add to the events that `sidecar` lists for `file`."""
        lists = self.facts[file].event_lists
        lists[sidecar.name] = (*lists.get(sidecar.name, ()), *marks)
        if sidecar in self.detectors:
            self.facts[file].detectors.append(self.detectors[sidecar])
        self.take(sidecar, "events", reason)
