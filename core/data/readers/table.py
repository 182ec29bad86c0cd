"""Find a grid's header and body, below whatever title stands above them."""

import functools
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InputError
from .clock import is_evenly_rising
from .grid import Grid
from .matrix import LEAST_SAMPLES
from .numbers import is_missing, is_number, to_numbers
from .parsed import NotARecordingError, microvolts

_STATED_RATE = re.compile(
    r"\b(?:sampl\w*[ _]?(?:rate|freq\w*)|fs|sfreq|srate)\b(?:\W*\(?hz\)?)?[\s:=]*"
    r"(\d+(?:[.,]\d+)?)\s*(khz)?",
    re.IGNORECASE,
)
_UNIT_IN_NAME = re.compile(r"(.*?)\s*(?:[(\[]\s*(.*?)\s*[)\]]|[_/ ]([mµμun]?V|m?s|secs?|seconds))")
# A spreadsheet's error, or a numbered name: a cell, though it starts like a comment.
_HASHED_CELL = re.compile(r"#([A-Z/0]+[!?]|N/A|\d+)", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[]?([mµμun]?V|(micro|milli)?volts?|m?s|secs?|seconds|hh:\S+|-|)[)\]]?", re.I
)
_COMMENT = ("#", "%", "//")
_SAMPLED_ROWS = 60


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    # The body, and each of its rows' index in the grid.
    rows: list[list[str]]
    places: list[int]
    # One entry a column. Without a header, the names are empty.
    names: list[str]
    units: list[str | None]
    is_numeric: list[bool]
    decimal: str | None
    stated_fs: float | None
    n_title_lines: int

    @property
    def has_header(self) -> bool:
        return any(self.names)

    def at(self, row: int) -> str:
        return self.grid.at(self.places[row])

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def numbers(self, columns: list[int], start: int = 0, stop: int | None = None) -> Array:
        """Rows × columns."""
        cells = [row[column] for row in self.rows[start:stop] for column in columns]
        values = to_numbers(cells, self.decimal, lambda i: self.at(start + i // len(columns)))
        return values.reshape(-1, len(columns))

    @functools.cached_property
    def ragged_row(self) -> int | None:
        """The first row with more or fewer cells than the table is wide."""
        return next((i for i, row in enumerate(self.rows) if len(row) != len(self.names)), None)

    def ragged_numbers(self) -> list[Array]:
        """Each row's values, however many it has."""
        rows = [_trimmed(row) for row in self.rows]
        ends = np.cumsum([len(row) for row in rows])
        cells = [cell for row in rows for cell in row]
        values = to_numbers(
            cells, self.decimal, lambda i: self.at(int(np.searchsorted(ends, i, "right")))
        )
        return np.split(values, ends[:-1])


def find_table(grid: Grid, decimal: str | None) -> Table:
    is_comment = [
        row[0].startswith(_COMMENT) and not _HASHED_CELL.fullmatch(row[0]) for row in grid.rows
    ]
    candidates = [row for row, comment in zip(grid.rows, is_comment, strict=True) if not comment]
    later = candidates[min(len(candidates) // 2, 100) :]
    sample = later[:: len(later) // _SAMPLED_ROWS + 1]
    width = max((len(_trimmed(row)) for row in _of_usual_length(sample)), default=0)
    is_numeric = [_is_numeric([row[i] for row in sample if i < len(row)]) for i in range(width)]
    with_numbers = sum(any(map(is_number, row)) for row in sample)
    if with_numbers <= len(sample) / 2 or not any(is_numeric) or sum(is_numeric) < width - 8:
        raise NotARecordingError(
            f"{grid.at(0)}: no table of numbers starts here or below. Check the file."
        )
    start = next(
        (i for i, row in enumerate(grid.rows) if not is_comment[i] and _is_data(row, is_numeric)),
        None,
    )
    if start is None:
        raise NotARecordingError(
            f"{grid.at(0)}: no line here or below is all numbers. Check the file."
        )
    start += _is_numbered_header(grid.rows[start], grid.rows[start + 1 : start + 6], is_numeric)
    above = [[row[0].lstrip("#%/ "), *row[1:]] for row in grid.rows[:start]]
    # A space-separated comment leaves its mark as a cell of its own.
    above = [
        row[1:] if is_comment[i] and not row[0] and len(row) > width else row
        for i, row in enumerate(above)
    ]
    if above and not is_comment[start - 1]:
        _refuse_damaged_row(grid, start - 1, is_numeric)
    places = [i for i in range(start, len(grid.rows)) if not is_comment[i]]
    rows = [
        row if len(row) == width or any(row[width:]) else row[:width]
        for row in map(grid.rows.__getitem__, places)
    ]
    # R leaves its column of row names unnamed.
    first_cells = [row[0] for row in rows[:3]]
    has_row_names = not is_numeric[0] or all(cell.isdigit() for cell in first_cells)
    names, units, n_header_lines = _header(above, width, len(grid.rows[places[-1]]), has_row_names)
    rate = _STATED_RATE.search("\n".join(" ".join(row) for row in above))
    stated_fs = float(rate[1].replace(",", ".")) * (1000 if rate[2] else 1) if rate else None
    return Table(
        grid,
        rows,
        places,
        names,
        units,
        is_numeric,
        decimal,
        stated_fs or None,
        start - n_header_lines,
    )


def _trimmed(row: list[str]) -> list[str]:
    end = len(row)
    while end and not row[end - 1]:
        end -= 1
    return row[:end]


def _of_usual_length(rows: list[list[str]]) -> list[list[str]]:
    counts = Counter(map(len, rows))
    usual = max(counts, key=lambda length: (counts[length], length), default=0)
    return [row for row in rows if len(row) == usual]


def _is_numeric(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell)]
    return sum(map(is_number, filled)) >= len(filled) / 2


def _is_data(row: list[str], is_numeric: list[bool]) -> bool:
    cells = [cell for cell, numeric in zip(row, is_numeric, strict=False) if numeric]
    return any(cells) and all(is_number(cell) or is_missing(cell) for cell in cells)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))


def _are_times(cells: list[str]) -> bool:
    try:
        return len(cells) >= LEAST_SAMPLES and is_evenly_rising(np.array(cells, float))
    except ValueError:
        return False


def _is_numbered_header(row: list[str], below: list[list[str]], is_numeric: list[bool]) -> bool:
    """pandas names unnamed columns 0, 1, 2 …, and others name samples by their times."""
    cells = [cell for cell, numeric in zip(row, is_numeric, strict=False) if numeric and cell]
    fractions = any(is_number(cell) and not cell.lstrip("-").isdigit() for r in below for cell in r)
    has_index = not row[0] and [r[0] for r in below[:2]] == ["0", "1"]
    counts = _counts_up(cells) and (has_index or len(cells) >= (2 if fractions else 5))
    return bool(below) and (counts or _are_times(cells))


def _refuse_damaged_row(grid: Grid, index: int, is_numeric: list[bool]) -> None:
    """A first row with one bad cell must not pass for a header, and be lost."""
    row = grid.rows[index]
    cells = [cell for cell, numeric in zip(row, is_numeric, strict=False) if numeric and cell]
    numbers = [cell for cell in cells if is_number(cell)]
    if (
        (numbers and _counts_up(numbers))
        or _are_times(numbers)
        or _STATED_RATE.search(" ".join(row))
    ):
        return
    garbled = [
        cell
        for cell in cells
        if re.fullmatch(r"[-+]?(\d[\d.,]*\S{0,2}\d*|inf\w*|#\S+[!?])", cell, re.I)
    ]
    if len(_trimmed(row)) == len(is_numeric) and len(garbled) >= max(len(cells) - 1, 1):
        bad = next((cell for cell in cells if not is_number(cell)), None)
        if bad is not None:
            raise InputError(f"{grid.at(index)}: {bad[:40]!r} is not a finite number. Correct it.")


def _is_units(row: list[str], width: int, has_line_above: bool) -> bool:
    if len(row) == width and any(microvolts(cell.strip("()[]")) for cell in row):
        return True
    return has_line_above and all(map(_UNIT.fullmatch, row))


def _header(
    above: list[list[str]], width: int, n_cells: int, has_row_names: bool
) -> tuple[list[str], list[str | None], int]:
    """Names, units, and how many lines they took."""
    names, units, taken = [""] * width, [""] * width, 0
    rows = [_trimmed(row) for row in above if not _STATED_RATE.search(" ".join(row))]
    if rows and len(rows[-1]) <= width and _is_units(rows[-1], width, len(rows) > 1):
        units = [cell.strip("()[]") for cell in rows.pop()]
        units, taken = units + [""] * (width - len(units)), 1
    if rows:
        # The last columns may have a name and no values.
        row = rows[-1][:width] if width < len(rows[-1]) <= n_cells else rows[-1]
        if len(row) > width:
            # Splitting on spaces parts a name from its unit.
            row = re.findall(r"[^\s(\[]+(?: [(\[][^)\]]*[)\]])?", " ".join(row))
        row = ["", *row] if has_row_names and len(row) == width - 1 > 1 else row
        if len(row) == width:
            names, taken = row, taken + 1
    split = [_UNIT_IN_NAME.fullmatch(name) for name in names]
    found = [(match[2] or match[3]) if match else "" for match in split]
    names = [
        m[1] if m and m[1] and microvolts(u) else n
        for n, m, u in zip(names, split, found, strict=True)
    ]
    return names, [own or unit or None for own, unit in zip(units, found, strict=True)], taken
