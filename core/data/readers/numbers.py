"""Cells as numbers, however a locale or a spreadsheet spells them."""

import contextlib
import re
from collections.abc import Callable, Sequence

import numpy as np

from ...arrays import Array
from ...errors import InputError, MissingOptionError

MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "?"}
_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?")
_DIGIT_GAPS = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)?")
    for mark, other in (",.", ".,")
}


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _NUMBER.fullmatch(_plain(cell)))


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def to_numbers(cells: Sequence[str], decimal: str | None, place: Callable[[int], str]) -> Array:
    """`place` says where a cell is, for a message about it."""
    if decimal != ",":
        with contextlib.suppress(ValueError):
            values = np.array(cells, float)
            # Python also reads 1_000 and inf, which no recording means.
            if not np.isinf(values).any() and "_" not in "".join(cells):
                return values
    plain = [_plain(cell) for cell in cells]
    decimal = decimal or _decimal_mark(plain, place)
    grouping = "," if decimal == "." else "."
    values = np.full(len(cells), np.nan)
    for index, cell in enumerate(plain):
        if grouping in cell and _GROUPED[grouping].fullmatch(cell):
            cell = cell.replace(grouping, "")
        with contextlib.suppress(ValueError):
            if grouping not in cell and _NUMBER.fullmatch(cell):
                values[index] = float(cell.replace(",", "."))
        if not (np.isfinite(values[index]) or is_missing(cell)):
            mark = f" with {decimal!r} as its decimal mark" if is_number(cell) else ""
            raise InputError(
                f"{place(index)}: {cells[index][:40]!r} is not a finite number{mark}. "
                "Correct it, or write NaN for a missing value."
            )
    return values


def _plain(cell: str) -> str:
    return _DIGIT_GAPS.sub("", cell.replace("−", "-").replace("–", "-").removeprefix("'"))


def _decimal_mark(cells: Sequence[str], place: Callable[[int], str]) -> str:
    with_commas = [index for index, cell in enumerate(cells) if "," in cell and is_number(cell)]
    if not with_commas:
        return "."
    votes = {
        mark: sum(mark in cell and not _GROUPED[mark].fullmatch(cell) for cell in cells)
        for mark in ".,"
    }
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    if any(cells[index].count(",") > 1 for index in with_commas):
        return "."
    # Thousands marks would leave the small values bare.
    if len(with_commas) == sum(map(is_number, cells)):
        return ","
    raise MissingOptionError(
        f"{place(with_commas[0])}: the comma in {cells[with_commas[0]]} may mark decimals or "
        "thousands.",
        "Say which mark is decimal, with {decimal:,} or {decimal:.}",
    )
