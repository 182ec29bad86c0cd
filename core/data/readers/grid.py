"""Text and spreadsheets as rows of cells, whatever their encoding and separator."""

import codecs
import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import InputError, MissingOptionError
from ...text import listing
from .options import MOST_BYTES_IN_MEMORY, MOST_TEXT_BYTES
from .parsed import NotARecordingError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COMMA_NUMBER = re.compile(r"[-+−]?[\d.]*\d(,\d+)?([eE][-+]?\d+)?|nan", re.IGNORECASE)
_ONE_COMMA = re.compile(r"[-+−]?\d+(,\d+([eE][-+]?\d+)?)?|nan|na", re.IGNORECASE)
_ONLY_A_FRACTION = re.compile(r",0\d|^[-−]0,|,\d+[eE]")
_SAMPLED_LINES = 200
_SPACES = " "


class NoHeaderError(InputError):
    """The table lacks the columns that were asked for, and so may be of another kind."""


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that hold anything, with their line numbers."""

    file: str
    rows: list[list[str]]
    lines: list[int]
    sheet: str = ""

    def at(self, row: int) -> str:
        sheet = f", sheet {self.sheet}" if self.sheet else ""
        return f"{self.file}{sheet}, line {self.lines[row]}"


def read_grids(file: str, content: bytes, decimal: str | None = None) -> list[Grid]:
    """One grid for a text file; one for each sheet of a workbook."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _sheets(file, content)
    lines = decode(file, content).replace("\r\n", "\n").replace("\r", "\n").split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" ")):
        lines[0] = ""
    separator = declared[1] if declared else _separator(file, lines, decimal)
    grid = Grid(file, [], [])
    for number, line in enumerate(lines, 1):
        cells = _split(line, separator)
        if any(cells):
            grid.rows.append(cells)
            grid.lines.append(number)
    if not grid.rows:
        raise InputError(f"{file} is empty. Remove it, or copy it again.")
    return [grid]


def read_records(
    file: str, content: bytes, required: Sequence[str]
) -> list[tuple[int, dict[str, str]]]:
    """A table with named columns, as (line, cells by `column_key`). A title may stand above."""
    grid = read_grids(file, content, decimal=".")[0]
    for start in range(len(grid.rows)):
        names = [column_key(cell) for cell in grid.rows[start]]
        if set(required) <= set(names):
            break
    else:
        raise NoHeaderError(f"{file} has no header with the columns {listing(required)}. Add one.")
    if repeated := [name for name, count in Counter(names).items() if name and count > 1]:
        raise InputError(f"{grid.at(start)}: the column {repeated[0]} comes twice. Keep one.")
    records = []
    for index, row in enumerate(grid.rows[start + 1 :], start + 1):
        if row[0].startswith("# "):
            continue
        if any(row[len(names) :]):
            raise InputError(
                f"{grid.at(index)} has {len(row)} cells, but the header has {len(names)}. "
                "Put quotes around any cell that holds the separator."
            )
        cells = row + [""] * len(names)
        records.append((grid.lines[index], dict(zip(names, cells, strict=False))))
    return records


def column_key(name: str) -> str:
    return name.lstrip("# ").casefold().replace(" ", "_")


def decode(file: str, content: bytes) -> str:
    if len(content) > MOST_TEXT_BYTES:
        raise InputError(
            f"{file} is over {MOST_TEXT_BYTES // 10**6} MB of text. Save it as EDF or .npy."
        )
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    start = content[:400]
    if encoding == "utf-8" and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if re.search(r"[\x00-\x08\x0e-\x1f]", text[:4000]):
        raise NotARecordingError(
            f"{file} is neither text nor a format that SeizureLab reads. "
            "Save it as EDF, CSV, .npy or .mat."
        )
    return text


def _split(line: str, separator: str) -> list[str]:
    if '"' in line:
        line = line.strip().replace("\t", " ") if separator == _SPACES else line
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            cells = [line]
    elif separator == _SPACES:
        return line.split()
    else:
        cells = line.split(separator)
    if "'" in line:
        # PhysioNet's exports quote with apostrophes.
        return [re.sub(r"^'(.*)'$", r"\1", cell.strip()) for cell in cells]
    return [cell.strip() for cell in cells]


def _separator(file: str, lines: list[str], decimal: str | None) -> str:
    filled = [line for line in lines if line.strip()]
    # The later lines are surely data, whatever title stands above them.
    later = filled[min(len(filled) // 2, 100) :]
    sample = [
        re.sub(r'"[^"]*"', "0.5", line) for line in later[:: len(later) // _SAMPLED_LINES + 1]
    ]
    for separator in ";|\t":
        if sum(separator in line.strip(" ") for line in sample) > len(sample) / 2:
            padded = separator == "\t" and any(re.search(r",\s*\t", line) for line in sample)
            if not padded:
                return separator
    if not any("," in line for line in sample):
        one_column = sum(len(line.split()) == 1 for line in sample) >= len(sample) / 2
        # A lone column has no separator, which keeps a title or a name with spaces in one cell.
        return "\t" if one_column and all(len(line.split()) <= 1 for line in later) else _SPACES
    words = [line.split() for line in sample]
    numeric = [sum(bool(_COMMA_NUMBER.fullmatch(word)) for word in line) for line in words]
    if all(count >= max(2, len(line) - 2) for count, line in zip(numeric, words, strict=True)):
        return _SPACES
    if decimal == ",":
        return "\t" if all(line.count(",") <= 1 for line in sample) else ","
    grouped = all(re.fullmatch(r"\s*[-+−]?\d{1,3}(\.\d{3})*(,\d+)?\s*", line) for line in sample)
    if decimal is None and (grouped or all(_ONE_COMMA.fullmatch(line.strip()) for line in sample)):
        return _one_column_or_two(file, lines)
    return ","


def _one_column_or_two(file: str, lines: list[str]) -> str:
    """12,5 is one number with a decimal comma, or two whole numbers."""
    numbered = [(n, line.strip()) for n, line in enumerate(lines, 1) if line.strip()]
    data = [(n, line) for n, line in numbered if _ONE_COMMA.fullmatch(line)] or numbered
    above = [line for n, line in numbered if n < data[0][0]]
    if any(re.fullmatch(r"[-+]?\d+, *[-+]\d+", line) for _, line in numbered):
        return ","
    if any(_ONLY_A_FRACTION.search(line) for _, line in data):
        return "\t"
    if above and re.fullmatch(r"[^,]*,[^,]+", above[-1]):
        return ","
    if sum("," not in line for _, line in data) > max(len(data) // 50, 1):
        return "\t"
    line, example = next(pair for pair in data if "," in pair[1])
    raise MissingOptionError(
        f"{file}, line {line}: {example} may be one number with a decimal comma, or two columns.",
        "Say which, with {decimal:,} or {decimal:.}",
        [file],
    )


def _sheets(file: str, content: bytes) -> list[Grid]:
    import python_calamine

    check_unpacked_size(file, content)
    grids = []
    try:
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            cells = [(n, [_text(cell) for cell in row]) for n, row in enumerate(rows, 1)]
            if filled := [(n, row) for n, row in cells if any(row)]:
                grids.append(Grid(file, [row for _, row in filled], [n for n, _ in filled], name))
    except python_calamine.CalamineError as error:
        raise InputError(f"{file} is a damaged workbook ({error}). Save it again.") from None
    if not grids:
        raise InputError(f"{file} is empty. Remove it, or save it again.")
    return grids


def check_unpacked_size(file: str, content: bytes) -> None:
    """Workbooks and .npz files are zips, and can unpack to far more than they weigh."""
    try:
        size = sum(info.file_size for info in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except zipfile.BadZipFile:
        return
    if size > MOST_BYTES_IN_MEMORY:
        raise InputError(f"{file} unpacks to over {MOST_BYTES_IN_MEMORY / 1e9:g} GB. Split it.")


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    return str(cell).strip()
