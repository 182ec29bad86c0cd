"""Text and spreadsheets as lines of cells."""

import csv
import io
import itertools
import operator
import re
from collections.abc import Iterator
from dataclasses import dataclass

from ....base.errors import InputError, MissingOptionError
from .. import options
from ..files import File, check_unpacked_size, encoding_of
from ..parsed import NotARecordingError

SPACES = " "
_HEAD_LINES, _HEAD_CHARACTERS, _BLOCK_CHARACTERS = 1500, 1 << 21, 1 << 20
_COMMA_NUMBER = re.compile(r"[-+−]?[\d.]*\d(,\d+)?([eE][-+]?\d+)?|nan", re.IGNORECASE)
_ONE_COMMA = re.compile(r"[-+−]?(\d+|\d{1,3}(\.\d{3})+)(,\d+([eE][-+]?\d+)?)?|nan|na", re.I)
_ONLY_A_FRACTION = re.compile(r",0\d|^[-−]0,|,\d+[eE]")
_QUOTED, _COMMA_THEN_TAB = re.compile(r'"[^"]*"'), re.compile(r",\s*\t")
_ONE_COLUMN_OF_NUMBERS = re.compile(r"[-+.0-9eE]*")

Line = tuple[int, str]


@dataclass(frozen=True, eq=False)
class Sheet:
    file: File
    separator: str
    # The first non-blank lines, with their line numbers.
    head: list[Line]
    name: str = ""

    def at(self, line: int) -> str:
        sheet = f", sheet {self.name}" if self.name else ""
        return f"{self.file.name}{sheet}, line {line}"

    def row(self, number: int, line: str) -> list[str]:
        """The cells of a line below the header."""
        if line.count('"') % 2 and re.search(rf'(^|{re.escape(self.separator)}) *"[^"]+$', line):
            raise InputError(f"{self.at(number)}: a quoted cell has a line break. Remove it.")
        return self.split(line)

    def split(self, line: str) -> list[str]:
        """Split one line into cells, so that an unmatched quote cannot consume the next line."""
        line = line.replace("\t", " ").strip() if self.separator == SPACES else line
        if self.separator != SPACES and line and not has_quotes(line):
            return [cell.strip() for cell in line.split(self.separator)]
        try:
            cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True), [])
        except csv.Error:
            return [line]
        if "'" in line:
            # PhysioNet's exports quote with apostrophes.
            return [re.sub(r"^'(.*)'$", r"\1", cell.strip()) for cell in cells]
        return list(map(str.strip, cells))

    def filled_head(self) -> list[Line]:
        """The lines of `head` in which some cell is not empty."""
        text = "\n".join(["", *map(operator.itemgetter(1), self.head)])
        # Only a line that begins with a separator or a quote can be empty.
        if not re.search(rf"\n\s*[{re.escape(self.separator.strip())}\"']", text):
            return self.head
        return [(number, line) for number, line in self.head if any(self.split(line))]


def has_quotes(text: str) -> bool:
    return '"' in text or "'" in text


def blocks_of(file: File) -> Iterator[tuple[int, list[str]]]:
    """The file's lines in blocks of about a megabyte, each with its first line number."""
    if file.size > (limit := options.MAX_TEXT_BYTES):
        raise InputError(
            f"{file.name} is over {limit // 10**6} MB of text. Save it as EDF or .npy."
        )
    if not file.encoding:
        raise InputError(f"{file.name} is not in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")
    first = 1
    with file.opened() as stream, io.TextIOWrapper(stream, file.encoding) as text:
        while block := text.read(_BLOCK_CHARACTERS) + text.readline():
            lines = block.replace("\ufeff", "").rstrip("\x1a\0").split("\n")
            yield first, lines if lines[-1] else lines[:-1]
            first += len(lines) - 1


def lines_of(file: File) -> Iterator[Line]:
    """The non-blank lines, with their line numbers."""
    return itertools.chain.from_iterable(
        itertools.compress(enumerate(lines, first), map(str.strip, lines))
        for first, lines in blocks_of(file)
    )


def read_sheets(file: File, decimal: str | None) -> list[Sheet]:
    """The sheets of a workbook, or a single sheet for a text file."""
    start = file.read(4000)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        sheets = [Sheet(text, "\t", _head(text), name) for name, text in _workbook(file)]
    elif re.search(r"[\0-\x08\x0e-\x19]", start.decode(encoding_of(start) or "ascii", "ignore")):
        raise NotARecordingError(
            f"{file.name} is neither text nor a format that SeizureLab reads. "
            "Save it as EDF, CSV, .npy or .mat."
        )
    elif (head := _head(file)) and (declared := re.fullmatch(r' *"?sep=(.)"? *', head[0][1])):
        sheets = [Sheet(file, declared[1], head[1:])]
    else:
        sheets = [Sheet(file, _separator(file.name, head, decimal), head)]
    if not (sheets := [sheet for sheet in sheets if sheet.head]):
        raise NotARecordingError(f"{file.name} is empty. Remove it, or copy it again.")
    return sheets


def _head(file: File) -> list[Line]:
    if file.size <= _HEAD_CHARACTERS:
        return list(itertools.islice(lines_of(file), _HEAD_LINES))
    head, size = list[Line](), 0
    for line in lines_of(file):
        if len(head) >= _HEAD_LINES or (size > _HEAD_CHARACTERS and len(head) > 2):
            break
        head.append(line)
        size += len(line[1])
    return head


def _separator(file: str, head: list[Line], decimal: str | None) -> str:
    # The later lines are data, whatever title is above them.
    later = [line for _, line in head[min(len(head) // 2, 100) :]]
    if _ONE_COLUMN_OF_NUMBERS.fullmatch("".join(later)):
        return "\t"
    sample = [_QUOTED.sub("0.5", line[:9999]) for line in later[:: len(later) // 200 + 1]]
    padded = any(map(_COMMA_THEN_TAB.search, sample))
    if _has_tabs_throughout(head):
        return "\t"
    for separator in ";|" if padded else ";|\t":
        if sum(separator in line.strip(" ") for line in sample) > len(sample) / 2:
            return separator
    words = [line.split() for line in sample]
    if not any("," in line for line in sample):
        # A single column has no separator, so a title or a name with spaces stays in one cell.
        return "\t" if all(len(line.split()) <= 1 for line in later) else SPACES
    if all(sum(map(bool, map(_COMMA_NUMBER.fullmatch, w))) >= max(2, len(w) - 2) for w in words):
        return SPACES
    if decimal == ",":
        return "\t" if all(line.count(",") <= 1 for line in sample) else ","
    if decimal is None and all(_ONE_COMMA.fullmatch(line.strip()) for line in sample):
        return _one_column_or_two(file, [(n, line.strip()) for n, line in head])
    return ","


def _has_tabs_throughout(head: list[Line]) -> bool:
    """Whether tabs alone divide the first line, and every line into as many cells.

    A semicolon further down is then part of a cell, as in the channels "F7;T7".
    """
    lines = [line for _, line in head]
    if not lines or "\t" not in lines[0] or re.search(r"[;|,]", lines[0]):
        return False
    if len({line.count("\t") for line in lines}) > 1:
        return False
    return not any(re.search(r"[;|,]\s*\t", line) for line in lines)


def _one_column_or_two(file: str, head: list[Line]) -> str:
    """Decide whether 12,5 is one number with a decimal comma or two integers."""
    data = [(n, line) for n, line in head if _ONE_COMMA.fullmatch(line)] or head
    above = [line for n, line in head if n < data[0][0]]
    if any(re.fullmatch(r"[-+]?\d+, *[-+]\d+", line) for _, line in head):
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
        "Give the decimal mark with {decimal:,} or {decimal:.}",
        [file],
    )


def _workbook(file: File) -> Iterator[tuple[str, File]]:
    """Each sheet as tab-separated text, with the empty cells of a single column quoted."""
    import python_calamine

    check_unpacked_size(file)
    try:
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(file.read()))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name, load_merged_cells=False)
            rows, text = sheet.to_python(False), io.StringIO()
            csv.writer(text, delimiter="\t").writerows(map(as_cell, row) for row in rows)
            yield name, File(file.name, content=text.getvalue().encode())
    except python_calamine.CalamineError as error:
        raise InputError(f"{file.name} is a damaged workbook ({error}). Save it again.") from None


def as_cell(value: object) -> str:
    """A value as text, with every digit of a number but no .0 on an integer."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(float(value))
    return " ".join(str(value).split())
