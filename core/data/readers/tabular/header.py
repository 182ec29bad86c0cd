"""Find a table's header and first row, below any title lines."""

import functools
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ....base.errors import InputError
from ..parsed import MIN_SAMPLES, NotARecordingError, microvolts
from ..rates import STATED_RATE, is_evenly_rising, stated_rate
from .cells import Line, Sheet
from .numbers import is_infinite, is_missing, is_number

_TIME_UNIT = r"[mµμun]?s|m?secs?|seconds|min"
_UNIT_IN_NAME = re.compile(r"(.*?)\s*(?:[(\[]\s*(.*?)\s*[)\]]|[_/ ]([mµμun]?V))")
_UNIT = re.compile(rf"[(\[]?([mµμun]?V|(micro|milli)?volts?|{_TIME_UNIT}|hh:\S+|-|)[)\]]?", re.I)
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]")
_GARBLED = re.compile(r"[-+]?(\d[\d.,]*\S{0,2}\d*|inf\w*|#\S+[!?])", re.IGNORECASE)
# Negatives in accounting style must raise an error, and not be skipped as a text column.
_ACCOUNTING = re.compile(r"\([\d.,]+\)|[\d.,]+-")
_COMMENT = ("#", "%", "//")
# A wide table is assumed to be numeric, except for this many columns at either end.
EDGE_COLUMNS = 1000
_MAX_KEPT_CELLS, _FIRST_ROWS = 1_000_000, 20


@dataclass(frozen=True, eq=False)
class Header:
    # One entry per column. Without a header line, the names are empty.
    names: list[str]
    units: list[str | None]
    is_numeric: list[bool]
    first_line: int
    # The first lines of the body, and the cells of the first few, each with its line number.
    lines: list[Line]
    rows: list[tuple[int, list[str]]]
    stated_fs: float | None
    stated_channels: int | None
    n_title_lines: int


def find_header(sheet: Sheet) -> Header:
    # Most lines are never split into cells, which would take longer than parsing the whole file.
    lines, split = sheet.filled_head(), functools.cache(sheet.split)
    later = _without_comments([line for _, line in lines], sheet)
    later = later[min(len(later) // 2, 100) :]
    sample = list(map(split, later[:: len(later) // 60 + 1]))
    usual = max(Counter(map(len, sample)).items(), key=lambda pair: pair[::-1], default=(0,))[0]
    width = max((len(trimmed(row)) for row in sample if len(row) == usual), default=0)
    is_numeric = [
        EDGE_COLUMNS <= i < width - EDGE_COLUMNS or _holds_numbers(i, sample, map(split, later))
        for i in range(width)
    ]
    start = next(
        (i for i, (_, line) in enumerate(lines) if _is_data(split(line), is_numeric)), None
    )
    if start is None or sum(any(map(is_number, row)) for row in sample) <= len(sample) / 2:
        raise NotARecordingError(
            f"{sheet.at(sheet.head[0][0])}: no table of numbers starts here or below. "
            "Check the file."
        )
    start += _is_numbered_header([split(line) for _, line in lines[start : start + 6]], is_numeric)
    above, body = lines[:start], lines[start : start + 1 + _MAX_KEPT_CELLS // width]
    rows = [(number, split(line)) for number, line in body[:_FIRST_ROWS]]
    titles = [sheet.split(t.lstrip("#%/ ")) for _, t in above if not STATED_RATE.search(t)]
    if above and not STATED_RATE.search(above[-1][1]):
        _refuse_damaged_row(sheet.at(above[-1][0]), split(above[-1][1]), is_numeric)
    # R leaves its column of row names unnamed.
    has_row_names = not is_numeric[0] or all(r[0].isdigit() for _, r in rows[:3])
    names, units, taken = _names(list(map(trimmed, titles)), width, usual, has_row_names)
    # The last columns may be filled in a few rows only.
    is_numeric += [False] * (len(names) - width)
    title = "\n".join(line for _, line in above)
    count = re.search(r"(?i)number of channels\W+(\d{1,4})\b", title)
    return Header(
        names,
        units,
        is_numeric,
        body[0][0],
        body,
        rows,
        stated_rate(title),
        int(count[1]) if count else None,
        start - taken,
    )


def is_comment(row: list[str], is_numeric: list[bool]) -> bool:
    """Whether the row is a comment. An ID or a spreadsheet error can also start with #."""
    return row[0].startswith(_COMMENT) and not (
        _SPREADSHEET_ERROR.fullmatch(row[0])
        or (len(row) >= len(is_numeric) and _is_data(row, is_numeric))
    )


def has_comment_mark(text: str) -> bool:
    return any(mark in text for mark in _COMMENT)


def trimmed(row: list[str]) -> list[str]:
    if row and row[-1]:
        return row
    return row[: next((len(row) - i for i, cell in enumerate(reversed(row)) if cell), 0)]


def _without_comments(lines: list[str], sheet: Sheet) -> list[str]:
    if not has_comment_mark("".join(lines)):
        return lines
    rows = zip(lines, map(sheet.split, lines), strict=True)
    return [line for line, row in rows if not row[0].startswith(_COMMENT) or _has_figures(row)]


def _has_figures(row: list[str]) -> bool:
    return row[0] not in _COMMENT and sum(map(is_number, row[1:])) >= max(len(row) / 3, 1)


def _holds_numbers(column: int, sample: list[list[str]], every: Iterable[list[str]]) -> bool:
    """Whether the column is numeric. One that is empty so far is read as text, to be safe."""
    for rows in (sample, every):
        if cells := [row[column] for row in rows if column < len(row) and row[column]]:
            return _is_numeric(cells)
    return False


def _is_numeric(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not (is_missing(cell) or is_infinite(cell))]
    return sum(is_number(c) or bool(_ACCOUNTING.fullmatch(c)) for c in filled) >= len(filled) / 2


def _figures(row: list[str], is_numeric: list[bool]) -> list[str]:
    cells = zip(row[:EDGE_COLUMNS], is_numeric, strict=False)
    return [cell for cell, numeric in cells if numeric and cell]


def _is_data(row: list[str], is_numeric: list[bool]) -> bool:
    cells = _figures(row, is_numeric)
    return bool(cells) and all(_is_numeric([cell]) for cell in cells)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))


def _are_times(cells: list[str]) -> bool:
    try:
        return len(cells) >= MIN_SAMPLES and is_evenly_rising(np.array(cells, float))
    except ValueError:
        return False


def _is_numbered_header(rows: list[list[str]], is_numeric: list[bool]) -> bool:
    """Whether a numeric first row is a header: pandas's 0, 1, 2 …, or the times of the samples."""
    (row, *below), cells = rows, _figures(rows[0], is_numeric)
    fractions = any(not c.lstrip("-").isdigit() for r in below for c in _figures(r, is_numeric))
    has_index = not row[0] and all(r[0].isdigit() for r in below)
    counts = _counts_up(cells) and (has_index or len(cells) >= (2 if fractions else 5))
    return bool(below) and (counts or _are_times(cells))


def _refuse_damaged_row(place: str, row: list[str], is_numeric: list[bool]) -> None:
    """Raise an error for a first row with one bad cell, which could be mistaken for a header."""
    cells = _figures(row, is_numeric)
    numbers, bad = list(filter(is_number, cells)), [c for c in cells if not is_number(c)]
    if is_comment(row, is_numeric) or (numbers and _counts_up(numbers)) or _are_times(numbers):
        return
    garbled = sum(bool(_GARBLED.fullmatch(cell)) for cell in cells)
    if bad and len(trimmed(row)) == len(is_numeric) and garbled >= max(len(cells) - 1, 1):
        raise InputError(f"{place}: {bad[0][:40]!r} is not a finite number. Correct it.")


def _names(
    rows: list[list[str]], width: int, n_cells: int, has_row_names: bool
) -> tuple[list[str], list[str | None], int]:
    """The column names, their units, and the number of lines that they occupy."""
    names, units, taken, last = [""] * width, [""] * width, 0, rows[-1] if rows else []
    n_units = sum(bool(_UNIT.fullmatch(cell)) for cell in last)
    # In a row of names, a bare v is a name and not a unit.
    possible_units = [cell for cell in last if len(cell) > 1 or 2 * n_units >= len(last)]
    in_volts = len(last) == width and any(microvolts(cell.strip("()[]")) for cell in possible_units)
    if in_volts or (len(rows) > 1 and n_units == len(last) <= width):
        units[: len(last)], taken = [cell.strip("()[]") for cell in rows.pop()], 1
    row = rows[-1] if rows else []
    if len(row) > n_cells:
        # Splitting on spaces separates a name from its unit.
        row = re.findall(r"[^\s(\[]+(?: [(\[][^)\]]*[)\]])?", " ".join(row))
    row = ["", *row] if has_row_names and len(row) == width - 1 > 1 else row
    if width <= len(row) <= n_cells:
        names, units, taken = row, units + [""] * (len(row) - width), taken + 1
        for i, match in enumerate(map(_UNIT_IN_NAME.fullmatch, row)):
            if match and match[1] and microvolts(match[2] or match[3]):
                names[i], units[i] = match[1], units[i] or match[2] or match[3]
    return names, [unit or None for unit in units], taken
