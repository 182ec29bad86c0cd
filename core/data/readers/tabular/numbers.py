"""Parse cells as numbers, in the formats of different locales and spreadsheets."""

import contextlib
import re
from collections.abc import Callable, Sequence

import numpy as np

from ....base.arrays import Array
from ....base.errors import InputError, MissingOptionError

_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "?"}
# Spreadsheets write these errors where other programs write inf.
_INFINITE = re.compile(r"[-+−]?(inf(inity)?|∞|1[.,]#INF\d*)|#DIV/0!|#NUM!", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?")
_DIGIT_GAPS = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)?")
    for mark, other in (",.", ".,")
}
Place = Callable[[int], str]


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _NUMBER.fullmatch(_plain(cell)))


def is_infinite(cell: str) -> bool:
    return bool(_INFINITE.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING


def shows_a_point(cell: str) -> bool:
    """Whether the cell has a point that can only be a decimal point."""
    return "." in cell and is_number(cell) and not _GROUPED["."].fullmatch(_plain(cell))


def to_numbers(cells: Sequence[str], decimal: str | None, place: Place) -> Array:
    """The cells as floats. `place` gives a cell's location for error messages."""
    grouping, text = "." if decimal == "," else ",", "\n".join(cells)
    # Python also accepts 1_000 and inf, which are not valid samples.
    if grouping not in text and "_" not in text:
        with contextlib.suppress(ValueError):
            values = np.array(text.replace(",", ".").split("\n"), float)
            if not np.isinf(values).any():
                return values
    values = np.full(len(cells), np.nan)
    for index, cell in enumerate(map(_plain, cells)):
        if _GROUPED[grouping].fullmatch(cell):
            cell = cell.replace(grouping, "")
        with contextlib.suppress(ValueError):
            if grouping not in cell and _NUMBER.fullmatch(cell):
                values[index] = float(cell.replace(",", "."))
        if not (np.isfinite(values[index]) or is_missing(cell)):
            mark = f" with {decimal or '.'!r} as its decimal mark" if is_number(cell) else ""
            raise InputError(
                f"{place(index)}: {cells[index][:40]!r} is not a finite number{mark}. "
                "Correct it, or write NaN for a missing value."
            )
    return values


def decimal_mark(cells: Sequence[str], width: int, place: Place) -> str | None:
    """The mark of these rows of `width` cells; None if they have none."""
    if "," not in "".join(cells) and any(map(shows_a_point, cells)):
        return "."
    plain = {i: _plain(c) for i, c in enumerate(cells) if ("." in c or "," in c) and is_number(c)}
    votes = {m: sum(m in c and not _GROUPED[m].fullmatch(c) for c in plain.values()) for m in ".,"}
    if any(votes.values()) or not plain:
        return max(votes, key=votes.__getitem__) if plain else None
    first = next(iter(plain))
    mark, other = ".," if "." in plain[first] else ",."
    if any(cell.count(mark) > 1 for cell in plain.values()):
        return other
    # If it were a thousands separator, the small values of the same column would have no mark.
    marked = {index % width for index in plain}
    if not any(
        i % width in marked and i not in plain and is_number(c) for i, c in enumerate(cells)
    ):
        return mark
    raise MissingOptionError(
        f"{place(first)}: the {mark!r} in {cells[first]} may mark decimals or thousands.",
        "Give the decimal mark with {decimal:,} or {decimal:.}",
    )


def _plain(cell: str) -> str:
    return _DIGIT_GAPS.sub("", cell.replace("−", "-").replace("–", "-").removeprefix("'"))
