"""Which columns of a table hold labels, names or times, and which hold values."""

import re
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, MissingOptionError
from ...text import listing
from .clock import TIME_NAME, clock_times, is_evenly_rising
from .numbers import is_missing
from .table import Table

_NAMED = {
    "label": r"labels?|class(es)?|target|category|diagnosis|condition|seizure|outcome",
    "subject": r"(subject|patient|participant)([ _]?id)?",
    "source": r"source|group",
    "name": r"id|name|file(name)?|(recording|record|trial|epoch|segment)([ _]?id)?|channel",
}
_INDEX = re.compile(r"|unnamed.*|index|idx|samples?([ _]?\w+)?|n|no\.?|row|#", re.IGNORECASE)
_MOST_CLASSES = 20


@dataclass
class Roles:
    values: list[int]
    label: int | None = None
    subject: int | None = None
    source: int | None = None
    name: int | None = None
    time: int | None = None


def find_roles(table: Table, label_column: str | None) -> Roles:
    blank = [
        i
        for i, name in enumerate(table.names)
        if not name and not any(row[i] for row in table.rows)
    ]
    roles = Roles([i for i in range(len(table.names)) if i not in blank])

    def assign(role: str, column: int) -> None:
        setattr(roles, role, column)
        roles.values.remove(column)

    if label_column:
        assign("label", _named_column(table, label_column, roles.values))
    for role, pattern in _NAMED.items():
        found = [i for i in roles.values if re.fullmatch(pattern, table.names[i], re.IGNORECASE)]
        if role == "label" and roles.label is None and len(found) > 1:
            raise _which_label(table, found)
        if found and getattr(roles, role) is None and len(roles.values) > 1:
            assign(role, found[0])
    for column in roles.values[:3]:
        if len(roles.values) > 1 and (
            kind := _counter_kind(table, column, column == roles.values[0])
        ):
            if kind == "time" and roles.time is None:
                assign("time", column)
            else:
                roles.values.remove(column)
    last_y = [i for i in roles.values if table.names[i].lower() == "y" and len(roles.values) > 2]
    if (
        roles.label is None
        and last_y
        and len(set(table.cells(last_y[0]))) <= min(_MOST_CLASSES, len(table.rows) / 2)
    ):
        assign("label", last_y[0])
    words = [i for i in roles.values if not table.is_numeric[i]]
    repeating = [i for i in words if len(set(table.cells(i))) < len(table.rows)]
    if roles.label is None and len(repeating) > 1:
        raise _which_label(table, repeating)
    for column in words:
        role = "label" if column in repeating else "name"
        if getattr(roles, role) is None:
            assign(role, column)
        else:
            roles.values.remove(column)
    if not roles.values:
        raise InputError(f"{table.at(0)}: no column holds samples. Check the file.")
    return roles


def label_cells(table: Table, column: int) -> list[str]:
    cells = table.cells(column)
    if blank := [
        row for row, cell in enumerate(cells) if is_missing(cell) and cell.lower() != "none"
    ]:
        raise InputError(f"{table.at(blank[0])} has no label. Fill it in, or remove the line.")
    return [re.sub(r"^(-?\d+)[.,]0+$", r"\1", _whole(cell)) for cell in cells]


def _whole(cell: str) -> str:
    """NumPy saves the label 1 as 1.000e+00."""
    return f"{float(cell):g}" if re.fullmatch(r"-?\d\.\d+e[-+]\d+", cell) else cell


def _named_column(table: Table, wanted: str, columns: list[int]) -> int:
    for column in columns:
        if table.names[column].casefold() == wanted.casefold():
            return column
    if wanted.isdecimal() and int(wanted) - 1 in columns:
        return int(wanted) - 1
    raise InputError(
        f"{table.grid.file} has no column {wanted!r}. Give a number from 1 to {len(table.names)}"
        + (f", or one of {listing(table.names, 8)}." if table.has_header else ".")
    )


def _which_label(table: Table, columns: list[int]) -> MissingOptionError:
    names = listing(table.names[i] or f"column {i + 1}" for i in columns)
    return MissingOptionError(
        f"{table.grid.file} has several columns that could be the label ({names}). "
        "Say which, with --label-column.",
        "label_column",
    )


def _counter_kind(table: Table, column: int, is_first: bool) -> str | None:
    name = table.names[column]
    if not table.is_numeric[column]:
        return "time" if clock_times(table.cells(column)[:20]) is not None else None
    if TIME_NAME.fullmatch(name):
        return "time"
    if not (is_first or _INDEX.fullmatch(name)) or (table.has_header and not is_first and not name):
        return None
    values = table.numbers([column])[:, 0]
    if len(values) > 2 and (np.diff(values) == 1).all():
        return "index"
    return "time" if is_first and is_evenly_rising(values) else None
