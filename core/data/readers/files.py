"""Gather the files of a path or an upload, opening zips, within the stated limits."""

import contextlib
import functools
import io
import math
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO

import charset_normalizer

from ...base import disk
from ...base.errors import InputError
from ...base.text import readable
from ..account import AS_SET, LEFT_OUT, NOT_A_RECORDING
from ..class_names import natural_key
from . import options
from .options import ReadOptions

DESCRIPTION = "dataset_description.json"
_SKIPPED_SUFFIXES = {
    *(".md", ".rst", ".pdf", ".doc", ".docx", ".rtf", ".html", ".htm", ".xml", ".json", ".yaml"),
    *(".png", ".jpg", ".jpeg", ".gif", ".svg", ".py", ".m", ".r", ".ipynb", ".sh", ".log", ".ini"),
    *(".db", ".bak", ".seizures", ".yml", ".part"),
}
_SKIPPED_NAMES = re.compile(
    r"(read_?me|licen[cs]e|changes|copying|sha\d*sums|md5sums|records|annotators|subject[-_]info"
    r"|sample_?submission)\b.*|(participants|.*_(scans|sessions|electrodes))\.tsv",
    re.IGNORECASE,
)
_READ_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "cp1252"]
_BLOCK_BYTES = 1 << 16


@dataclass(frozen=True, eq=False)
class File:
    """A file on disk, in memory, or in an open zip. `name` is its path from the top."""

    name: str
    path: Path | None = None
    content: bytes | None = None
    member: tuple[zipfile.ZipFile, zipfile.ZipInfo] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", unicodedata.normalize("NFC", readable(self.name)))

    @functools.cached_property
    def base(self) -> str:
        return PurePosixPath(self.name).name

    @functools.cached_property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @functools.cached_property
    def stem(self) -> str:
        return (
            self.base[: -len(self.suffix)] if re.fullmatch(r"\.\D\w*", self.suffix) else self.base
        )

    @functools.cached_property
    def folders(self) -> tuple[str, ...]:
        """The folders above it, a zip counting as one."""
        return tuple(re.sub(r"(?i)\.zip$", "", part) for part in self.name.split("/")[:-1])

    @property
    def size(self) -> int:
        if self.member:
            return self.member[1].file_size
        return (disk.state_of(self.path) or (0,))[0] if self.path else len(self.content or b"")

    @functools.cached_property
    def encoding(self) -> str | None:
        """Detected from only its start and its non-ASCII blocks, to save memory."""
        with self.opened() as stream:
            start, rest = stream.read(_BLOCK_BYTES), iter(lambda: stream.read(_BLOCK_BYTES), b"")
            return encoding_of(start + b"".join(block for block in rest if not block.isascii()))

    @contextlib.contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        try:
            with self._open() as stream:
                yield stream
        except InputError:
            raise
        except (*_READ_ERRORS, UnicodeDecodeError) as error:
            raise InputError(f"{self.name} cannot be read ({error}). Copy it again.") from None

    def read(self, max_bytes: int = -1) -> bytes:
        with self.opened() as stream:
            return stream.read(max_bytes)

    def _open(self) -> IO[bytes]:
        if self.member:
            return self.member[0].open(self.member[1])
        if self.path and not is_bundle(self.path):
            return self.path.open("rb")
        return io.BytesIO(self.content or b"")


@dataclass
class Gathered:
    max_bytes: int
    read_options: ReadOptions
    files: list[File] = field(default_factory=list)
    # The name of each file left out, and why.
    skipped: dict[str, str] = field(default_factory=dict)
    on_disk: list[Path] = field(default_factory=list)
    # Neighbouring files that were not requested, but may describe a file that was.
    beside: set[File] = field(default_factory=set)
    # BIDS dataset descriptions, which give the credit and have no effect on the recordings.
    descriptions: list[File] = field(default_factory=list)
    _count: int = 0
    _unpacked: int = 0

    def add(self, file: File, depth: int = 0, chosen: bool = False) -> None:
        self._count += 1
        _check_count(self._count, file.name)
        if file.name.count("/") > options.MAX_FOLDER_DEPTH:
            raise InputError(
                f"{file.name} is over {options.MAX_FOLDER_DEPTH} folders deep. Move it up."
            )
        asked = self.read_options.role_of("file", file.name)
        reason = None if chosen or asked else _reason_to_skip(file)
        if reason == NOT_A_RECORDING and file.base.lower() == DESCRIPTION:
            self.descriptions.append(file)
            return
        if reason or asked == LEFT_OUT:
            self.skipped[file.name] = reason or AS_SET
            return
        if file.path:
            self.on_disk.append(file.path)
        if file.suffix == ".zip":
            self._open(file, depth + 1)
        else:
            self.files.append(file)

    def _open(self, file: File, depth: int) -> None:
        if depth > options.MAX_NESTED_ZIPS:
            raise InputError(
                f"{file.name} is nested over {options.MAX_NESTED_ZIPS} zips deep. Unpack it first."
            )
        try:
            archive = zipfile.ZipFile(file.path or io.BytesIO(file.read()))
        except (*_READ_ERRORS, ValueError) as error:
            raise InputError(f"{file.name} is a damaged zip ({error}). Zip it again.") from None
        members = [info for info in archive.infolist() if not info.is_dir()]
        _check_count(self._count + len(members), file.name)
        self._unpacked += sum(info.file_size for info in members)
        largest = max((info.file_size for info in members), default=0)
        if self._unpacked > self.max_bytes or largest > options.MAX_BYTES_IN_MEMORY:
            raise InputError(
                f"{file.name} unpacks to {self._unpacked / 1e9:.1f} GB, beyond the limit of "
                f"{self.max_bytes / 1e9:g} GB in total and {options.MAX_BYTES_IN_MEMORY / 1e9:g} "
                "GB per file. Unpack it yourself, or load less data."
            )
        for info in sorted(members, key=lambda info: natural_key(info.filename)):
            self.add(
                File(f"{file.name}/{safe_name(_member_name(info))}", member=(archive, info)), depth
            )


def gather_path(path: Path, read_options: ReadOptions) -> Gathered:
    gathered = Gathered(options.MAX_UNPACKED_BYTES, read_options)
    if path.is_file() or is_bundle(path):
        gathered.add(File(path.name, path), chosen=True)
        return gathered
    for entry in _walk(path, set()):
        gathered.add(File(entry.relative_to(path).as_posix(), entry))
    return gathered


def gather_uploads(uploads: Mapping[str, bytes], read_options: ReadOptions) -> Gathered:
    gathered = Gathered(options.MAX_BYTES_IN_MEMORY, read_options)
    for name in sorted(uploads, key=natural_key):
        gathered.add(File(safe_name(name), content=uploads[name]), chosen=len(uploads) == 1)
    return gathered


def encoding_of(content: bytes) -> str | None:
    """The encoding if the content is UTF-8, UTF-16 or Windows-1252 text, and otherwise None."""
    if content.isascii() and b"\0" not in content:
        return "utf_8"
    # The library scores by similarity to prose, which does not suit tables, so use no threshold.
    matches = charset_normalizer.from_bytes(
        content, cp_isolation=_ENCODINGS, threshold=math.inf, preemptive_behaviour=False
    )
    valid = (encoding for match in matches for encoding in match.could_be_from_charset)
    # Nearly any bytes are valid UTF-16. Without a BOM, require the NULs of its ASCII characters.
    has_nul = b"\0" in content[:100]
    fitting = (name for name in valid if name == "utf_16" or name.startswith("utf_16") == has_nul)
    return min(fitting, key=lambda name: name == "cp1252", default=None)


def name_in(field: bytes) -> str:
    """Decode a name in a binary file like a path, as it is too short to detect an encoding."""
    return readable(field.decode(errors="surrogateescape"))


def is_bundle(path: Path) -> bool:
    """Whether the path is a folder that holds a single recording."""
    return path.suffix.lower() in (".mff", ".mefd") and path.is_dir()


def safe_name(name: str) -> str:
    """A relative path that cannot leave the folder it is joined to."""
    parts = re.split(r"[/\\]", name.replace("\0", "").replace(":", "_"))
    return "/".join(part for part in parts if part not in ("", ".", "..")) or "file"


def check_unpacked_size(file: File) -> None:
    """Check the unpacked size of a workbook or .npz file, which can far exceed its file size."""
    size = file.size
    with file.opened() as stream, contextlib.suppress(zipfile.BadZipFile):
        size = max(size, sum(info.file_size for info in zipfile.ZipFile(stream).infolist()))
    check_size(file, size)


def check_size(file: File, size: float) -> None:
    if size > (limit := options.MAX_BYTES_IN_MEMORY):
        raise InputError(f"{file.name} is over {limit / 1e9:g} GB. Split it, or save it as EDF.")


def _member_name(info: zipfile.ZipInfo) -> str:
    """macOS and Info-ZIP write UTF-8 names without setting the flag for it."""
    with contextlib.suppress(UnicodeError):
        return info.filename.encode("cp437").decode()
    return info.filename


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    # A link to a parent folder would recurse forever.
    if folder.resolve() in seen:
        return
    try:
        entries = sorted(folder.iterdir(), key=lambda entry: natural_key(entry.name))
    except OSError as error:
        raise InputError(f"{folder} cannot be read ({error.strerror}). Check the path.") from None
    for entry in entries:
        if is_bundle(entry):
            yield entry
        elif entry.is_dir():
            if not entry.name.startswith("."):
                yield from _walk(entry, seen | {folder.resolve()})
        elif entry.is_file():
            yield entry
        elif entry.is_symlink():
            raise InputError(f"{entry} links to a missing file. Download or remove it.")


def _check_count(count: int, name: str) -> None:
    if count > options.MAX_FILES:
        raise InputError(
            f"There are over {options.MAX_FILES:,} files (reached at {name}). Load fewer at once."
        )


def _reason_to_skip(file: File) -> str | None:
    if any(part.startswith((".", "~$")) or part == "__MACOSX" for part in file.name.split("/")):
        return "a system file"
    if file.suffix in _SKIPPED_SUFFIXES or _SKIPPED_NAMES.fullmatch(file.base):
        return NOT_A_RECORDING
    return None
