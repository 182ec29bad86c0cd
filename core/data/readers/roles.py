"""Which columns of a table hold labels, names or times, and which hold values."""

import re
from dataclasses import dataclass, field

import numpy as np

from ...errors import InputError, MissingOptionError
from ...text import listing
from .clock import TIME_NAME, clock_times, is_evenly_rising
from .matrix import LEAST_SAMPLES
from .numbers import is_missing
from .table import Table

NUMBERED_NAME = re.compile(r"(\D*?)[ _.]?(\d+(?:\.\d+)?)")
SAMPLE_NAME = re.compile(r"(|x|s|t|v|var|col\w*?|sample|value|time)[ _.]?\d+(\.\d+)?", re.I)
_NAMED = {
    "label": r"labels?|class(es)?|target|category|diagnosis|condition|seizure|outcome",
    "subject": r"(subject|patient|participant)([ _]?id)?",
    "source": r"source|group",
    "name": r"id|name|file(name)?|(recording|record|trial|epoch|segment)([ _]?id)?|channel",
}
# These name the label only where no column does so more plainly, and it has few values.
_MAYBE_LABEL = re.compile(r"y|(is|has)_?(seiz\w*|ictal|focal)|ictal|state|status|type", re.I)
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
    unused: list[int] = field(default_factory=list)

    def assign(self, role: str, column: int) -> None:
        """A column for a role that is taken goes unused."""
        self.values.remove(column)
        if role != "unused" and getattr(self, role) is None:
            setattr(self, role, column)
        else:
            self.unused.append(column)


def find_roles(table: Table, label_column: str | None) -> Roles:
    blank = [
        i
        for i, name in enumerate(table.names)
        if not name and not any(row[i] for row in table.rows)
    ]
    roles = Roles([i for i in range(len(table.names)) if i not in blank])

    if label_column:
        roles.assign("label", _named_column(table, label_column, roles.values))
    for role, pattern in _NAMED.items():
        found = [i for i in roles.values if re.fullmatch(pattern, table.names[i], re.IGNORECASE)]
        if role == "label" and roles.label is None and len(found) > 1:
            raise _which_label(table, found)
        if found and getattr(roles, role) is None and len(roles.values) > 1:
            roles.assign(role, found[0])
    _take_counters(table, roles)
    _take_descriptions(table, roles)
    # A group is the class, where nothing else is.
    group = roles.source if roles.label is None else None
    if (
        group is not None
        and table.names[group].lower() == "group"
        and _has_few_values(table, group)
    ):
        roles.label, roles.source = group, None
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
        f"{table.grid.file} has several columns that could be the label ({names}).",
        "Say which, with {label_column}.",
        [table.grid.file],
    )


def _take_counters(table: Table, roles: Roles) -> None:
    for place, column in enumerate(list(roles.values)):
        kind = _counter_kind(table, column, place) if len(roles.values) > 1 else None
        if kind == "time":
            roles.assign("time", column)
        elif kind:
            roles.values.remove(column)


def _counter_kind(table: Table, column: int, place: int) -> str | None:
    name = table.names[column]
    if not table.is_numeric[column]:
        return "time" if clock_times(table.cells(column)[:20]) is not None else None
    named_time = TIME_NAME.fullmatch(name) and not NUMBERED_NAME.fullmatch(name)
    named_index = place < 3 and _INDEX.fullmatch(name) and (name or not table.has_header)
    if not (named_time or named_index or place == 0):
        return None
    values = table.numbers([column])[:, 0]
    steps = np.diff(values)
    if named_time:
        # A clock with a gap or a restart is still one; a channel T or a feature is not.
        return "time" if (steps < 0).sum() <= len(steps) / 10 else None
    if len(steps) > 1 and (steps == 1).all():
        return "index"
    return "time" if place == 0 and is_evenly_rising(values) else None


def _take_descriptions(table: Table, roles: Roles) -> None:
    """Columns of words, and odd ones beside a long series of samples, describe their rows."""
    series = {i for i in roles.values if SAMPLE_NAME.fullmatch(table.names[i])}
    is_long = len(series) >= max(LEAST_SAMPLES, 0.8 * len(roles.values))
    words = [i for i in roles.values if not table.is_numeric[i]]
    odd = [i for i in roles.values if is_long and i not in series and i not in words]
    if roles.label is None and len(roles.values) > 1:
        named = [i for i in roles.values if _MAYBE_LABEL.fullmatch(table.names[i])]
        found = (
            [i for i in named if _has_few_values(table, i)]
            or [i for i in words if len(set(table.cells(i))) < len(table.rows)]
            or [i for i in odd if _has_few_values(table, i)]
        )
        if len(found) > 1:
            raise _which_label(table, found)
        if found:
            roles.assign("label", found[0])
    for column in (i for i in (*words, *odd) if i != roles.label):
        distinct = column in words and len(set(table.cells(column))) == len(table.rows)
        roles.assign("name" if distinct else "unused", column)


def _has_few_values(table: Table, column: int) -> bool:
    return 2 <= len(set(table.cells(column))) <= min(_MOST_CLASSES, len(table.rows) / 2)
