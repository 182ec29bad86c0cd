"""A table's body as one array, read a block of lines at a time."""

import functools
import re
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from ....base.arrays import Array
from ....base.errors import InputError
from ....base.text import plural
from . import clock
from .cells import SPACES, Sheet, as_cell, blocks_of, has_quotes
from .header import EDGE_COLUMNS, Header, has_comment_mark, is_comment, trimmed
from .numbers import decimal_mark, is_infinite, shows_a_point, to_numbers

_SMALL_FILE_BYTES = 1 << 20

Rows = list[tuple[int, list[str]]]


class Table:
    def __init__(self, sheet: Sheet, header: Header, decimal: str | None) -> None:
        self.sheet, self.header, self.decimal, self.names = sheet, header, decimal, header.names
        # Columns × rows. A text column holds its codes in `words`, and a time column holds seconds.
        self.data = np.empty((0, 0))
        self.lines = np.empty(0, np.int32)
        self.words: dict[int, dict[str, int]] = {}
        self.clocks: set[int] = set()
        self.n_comments = self.n_empty = 0
        # The line and text of each infinite cell. In `data` they are NaN.
        self.infinite: list[tuple[int, str]] = []

    def __len__(self) -> int:
        return len(self.lines)

    def at(self, row: int) -> str:
        return self.sheet.at(self.lines[row])

    def title(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def cells(self, column: int, rows: Array) -> list[str]:
        values = self.data[column, rows]
        if column not in self.words:
            return list(map(as_cell, values.tolist()))
        return list(map(list(self.words[column]).__getitem__, values.astype(int).tolist()))

    def read(self, as_words: Collection[int]) -> None:
        """Columns of words, and those in `as_words`, are kept as text."""
        width, first = len(self.names), self.header.rows
        other = [i for i, numeric in enumerate(self.header.is_numeric) if not numeric]
        self.clocks = {
            i for i in other if all(clock.is_clock("".join(r[i:][:1])) for _, r in first)
        }
        self.clocks -= set(as_words)
        self.words = {i: {} for i in (*other, *as_words) if i not in self.clocks}
        numeric = self._numeric()[:EDGE_COLUMNS]
        if any(shows_a_point(row[i]) for _, row in first for i in numeric if i < len(row)):
            self.decimal = self.decimal or "."
        # A large file is read twice, so that its lines are never all in memory.
        kept = list(self._blocks()) if self.sheet.file.size <= _SMALL_FILE_BYTES else None
        capacity = sum(len(lines) for _, lines in kept or self._blocks())
        capacity = min(capacity, self.sheet.file.size // width + 1)
        # Unused capacity is never written to, and so takes no memory.
        data, numbers, n = np.empty((width, capacity)), np.empty(capacity, np.int32), 0
        for start, lines in kept or self._blocks():
            places, block = self._parse_plain(start, lines) or self._parse_cells(
                self._rows(start, lines)
            )
            data[:, n : n + len(block)], numbers[n : n + len(block)] = block.T, places
            n += len(block)
        self.data, self.lines = data[:, :n], numbers[:n]
        self.n_empty = int(self.lines[-1] - self.lines[0]) + 1 - n

    def stream(self) -> Array:
        """All values in reading order, however many each line has."""
        rows = (self._rows(start, lines) for start, lines in self._blocks())
        return np.concatenate([self.run_of(block) for block in rows])

    def run_of(self, rows: Rows) -> Array:
        return self._numbers([(line, trimmed(row)) for line, row in rows], 1)

    def _blocks(self) -> Iterator[tuple[int, list[str]]]:
        for start, lines in blocks_of(self.sheet.file):
            if below := lines[(above := max(self.header.first_line - start, 0)) :]:
                yield start + above, below

    def _parse_plain(self, start: int, lines: list[str]) -> tuple[Array, Array] | None:
        """Parse plain lines with NumPy, which is several times faster. None for other lines."""
        text = "".join(lines)
        is_settled = self.decimal == "." or (self.decimal is None and "." not in text)
        if self.clocks or not is_settled or not text.strip():
            return None
        if has_quotes(text) or has_comment_mark(text):
            return None
        separator = None if self.sheet.separator == SPACES else self.sheet.separator
        coders: dict[Any, Any] = {i: functools.partial(self._code, i) for i in self.words}
        try:
            block = np.loadtxt(lines, float, None, separator, coders, ndmin=2)
        except ValueError:
            return None
        is_whole = block.shape == (len(lines), len(self.names)) and not np.isinf(block).any()
        return (np.arange(start, start + len(lines)), block) if is_whole else None

    def _rows(self, start: int, lines: list[str]) -> Rows:
        rows = []
        for number, line in enumerate(lines, start):
            # In a single column an empty cell is quoted, which distinguishes it from a blank line.
            if any(row := self.sheet.row(number, line)) or (line == '""' and len(self.names) == 1):
                if is_comment(row, self.header.is_numeric):
                    self.n_comments += 1
                else:
                    rows.append((number, row))
        return rows

    def _parse_cells(self, rows: Rows) -> tuple[Array, Array]:
        width = len(self.names)
        for line, row in rows:
            if len(row) < width or any(row[width:]):
                raise InputError(
                    f"{self.sheet.at(line)} has {plural(len(row), 'value')}, where other lines "
                    f"have {width}.",
                    "Correct it, or if all values are one channel, give {layout:stream}.",
                    [self.sheet.file.name],
                )
        block, numeric = np.empty((len(rows), width)), self._numeric()
        figures = [(line, self._finite(line, [row[i] for i in numeric])) for line, row in rows]
        block[:, numeric] = self._numbers(figures, len(numeric)).reshape(len(rows), len(numeric))
        for i in self.words:
            block[:, i] = [self._code(i, row[i]) for _, row in rows]
        for i in self.clocks:
            block[:, i] = clock.to_seconds([row[i] for _, row in rows])
        return np.array([line for line, _ in rows]), block

    def _finite(self, line: int, cells: list[str]) -> list[str]:
        if not re.search("[iI∞#]", "".join(cells)):
            return cells
        self.infinite += [(line, cell) for cell in cells if is_infinite(cell)]
        return ["nan" if is_infinite(cell) else cell for cell in cells]

    def _code(self, column: int, cell: str) -> int:
        return self.words[column].setdefault(cell.strip(), len(self.words[column]))

    def _numeric(self) -> list[int]:
        return [i for i in range(len(self.names)) if i not in self.words and i not in self.clocks]

    def _numbers(self, rows: Rows, width: int) -> Array:
        def place(cell: int) -> str:
            ends = np.cumsum([len(row) for _, row in rows])
            return self.sheet.at(rows[np.searchsorted(ends, cell, "right")][0])

        cells = [cell for _, row in rows for cell in row]
        self.decimal = self.decimal or decimal_mark(cells, width, place)
        return to_numbers(cells, self.decimal, place)
