"""Which columns of a table hold labels, names or times, and which hold values."""

import re

import numpy as np

from ....base.arrays import Array
from ....base.errors import InputError
from ....base.text import listing, words_of
from ...account import AS_SET, LEFT_OUT
from ..column_names import may_be_label, role_by_name
from ..options import ReadOptions
from ..parsed import MIN_SAMPLES
from ..parts import flagged_part, names_parts
from ..questions import ask_label_column
from ..rates import TIME_NAME, is_evenly_rising
from .header import EDGE_COLUMNS
from .table import Table

NUMBERED_NAME = re.compile(r"(\D*?)[ _.]?(\d+(?:\.\d+)?)")
SAMPLE_NAME = re.compile(r"(|x|s|t|v|var|col\w*?|sample|value|time)[ _.]?\d+(\.\d+)?", re.I)
AS_TEXT = ("label", "subject", "source", "name", "channel", "part")
_INDEX = re.compile(
    r"|unnamed.*|level_\d|(\w+_)?(id|idx|index)|(samples?|serial|sr?|sl)(_?(no|nr|num|number))?"
    r"|no|nr|row(_\w+)?|counter"
)
_BOOKKEEPING = re.compile(
    r"folds?|markers?|events?|triggers?|date|(time|time_?stamp|(\w+_)?(start|end|stop|onset))"
    r"(_(s|ms|secs?|time|sample))?"
)
_DEMOGRAPHICS = ("sex", "gender", "hand", "handedness", "site", "hospital", "notes", "comment")
_FRACTION = re.compile(r"[-+]?\d*[.,]\d*[1-9]\d*")
_MAX_CLASSES = 20
EMPTY = LEFT_OUT, "it is empty"
_SECOND_LABEL = LEFT_OUT, "another column is the label"


class Roles(dict[int, tuple[str, str]]):
    """The role and reason of each column, by index. Columns that are absent contain values."""

    def of(self, *roles: str) -> list[int]:
        return sorted(column for column, (role, _) in self.items() if role in roles)

    def measured(self, table: Table) -> list[int]:
        others = set(self) - set(self.of("signal", "feature"))
        return [column for column in range(len(table.names)) if column not in others]


def named_roles(table: Table, options: ReadOptions) -> Roles:
    """The roles that the user gave, or that follow from the column names."""
    roles, edges = Roles(), _edges(table)
    for column in edges:
        if asked := options.role_of("column", table.title(column)):
            roles[column] = asked, AS_SET
    if options.label_column:
        roles[_named_column(table, options.label_column)] = "label", AS_SET
    for column in (i for i in edges if i not in roles and len(roles) + 1 < len(table.names)):
        role, first = role_by_name(table.names[column]), table.header.rows
        cells = [cell for _, row in first for cell in row[column : column + 1]]
        role = "part" if all(flagged_part(table.names[column], c) for c in cells) else role
        # Patients may be numbered 1.1 and 1.2, but an abbreviation such as pt can be anything.
        is_spelt_out, repeats = len(table.names[column]) > 3, len(set(cells)) < len(cells) / 2
        is_sure = role in ("label", "rate") or (role == "subject" and (is_spelt_out or repeats))
        # A column of fractions is a measurement, even if it is called "segment" or "channel".
        if role and (is_sure or not any(map(_FRACTION.fullmatch, cells))):
            roles[column] = role, "by its name"
    return roles


def complete_roles(table: Table, roles: Roles) -> None:
    """Add the roles that depend on the values in the rows."""
    series = {i for i in _edges(table) if SAMPLE_NAME.fullmatch(table.names[i])}
    for column, cells in table.words.items():
        if roles.get(column, ("", ""))[1] != AS_SET and names_parts(cells):
            roles[column] = "part", "its values name the parts of a split"
    free = [i for i in _edges(table) if i not in roles and i not in series]
    for column in free:
        if len(roles) + 1 < len(table.names) and (inferred := _by_values(table, roles, column)):
            roles[column] = inferred
    is_long = len(series) >= max(MIN_SAMPLES, 4 * len(free))
    others = [i for i in free if i not in roles and (i in table.words or is_long)]
    _settle_label(table, roles, [i for i in free if i not in roles], others)
    for column in (i for i in others if i not in roles):
        if column in table.words and _n_values(table, column) == len(table):
            roles[column] = "name", "its text differs in every row"
        else:
            roles[column] = LEFT_OUT, "it contains neither samples nor the label"
    for role in ("subject", "time", "part", "rate", "channel"):
        # One patient can have several cases.
        ranks = {
            i: (roles[i][1] != AS_SET, "case" in table.names[i].lower()) for i in roles.of(role)
        }
        for column in sorted(ranks, key=ranks.__getitem__)[1:]:
            roles[column] = LEFT_OUT, f"another column gives the {role}"
    if not roles.measured(table):
        raise InputError(f"{table.at(0)}: no column contains samples. Check the file.")


def why_no_signal(values: Array) -> str | None:
    """The reason that a column's values are not a signal, or None if they may be one."""
    if np.isnan(values).mean() > 0.95:
        return "it is nearly empty, like a marker column"
    changes = np.flatnonzero(values[1:] != values[:-1])
    codes = values[changes[:1000] + 1]
    if 0 < len(changes) < len(values) / 20 and (codes == codes.round()).all():
        return "it has a few codes that seldom change, like a marker column"
    if len(changes) > 100 and (values[1:] >= values[:-1]).all():
        return "it never decreases, like a time column"
    return None


def _edges(table: Table) -> list[int]:
    """The columns that may contain something other than samples."""
    width = len(table.names)
    return [
        *range(min(EDGE_COLUMNS, width)),
        *range(max(EDGE_COLUMNS, width - EDGE_COLUMNS), width),
    ]


def _named_column(table: Table, wanted: str) -> int:
    if wanted.casefold() in (names := [name.casefold() for name in table.names]):
        return names.index(wanted.casefold())
    if wanted.isdecimal() and 0 < int(wanted) <= len(names):
        return int(wanted) - 1
    raise InputError(
        f"{table.sheet.file.name} has no column {wanted!r}. Give a number from 1 to {len(names)}"
        + (f", or one of {listing(table.names, 8)}." if any(names) else ".")
    )


def _by_values(table: Table, roles: Roles, column: int) -> tuple[str, str] | None:
    name, values, words = table.names[column], table.data[column], words_of(table.names[column])
    if column in table.clocks:
        return "time", "its cells are times"
    if list(table.words.get(column, ())) == [""]:
        return EMPTY
    if column in table.words or (not any(table.names) and 2 < column < len(table.names) - 1):
        return None
    if np.isnan(values).all():
        return None if name and not _INDEX.fullmatch(words) else EMPTY
    if may_be_label(name) and _n_values(table, column) <= _MAX_CLASSES:
        return None
    steps = np.diff(values[:100_000])
    # A time column may have a gap or a restart, but a channel or feature named T often decreases.
    if TIME_NAME.fullmatch(name) and (steps < 0).sum() <= len(steps) / 10:
        return "time", "by its name and its increasing values"
    if _BOOKKEEPING.fullmatch(words):
        return LEFT_OUT, "its name indicates a marker or a position, not a measurement"
    if (values == values.round()).all():
        if any(table.names) and _INDEX.fullmatch(words):
            return LEFT_OUT, "an index or an identifier"
        is_dense = np.ptp(values) < (2 if len(values) >= 40 else 1) * len(values)
        is_shuffled = len(steps) >= 8 and is_dense and len(np.unique(values)) == len(values)
        if is_shuffled or (len(steps) > 1 and (steps == 1).mean() >= 0.9):
            return LEFT_OUT, "it is a row number"
    if column <= len(roles) and not roles.of("time") and is_evenly_rising(values):
        return "time", "it increases in even steps"
    return None


def _settle_label(table: Table, roles: Roles, free: list[int], others: list[int]) -> None:
    def few(columns: list[int]) -> list[int]:
        return [i for i in columns if 2 <= _n_values(table, i) <= min(_MAX_CLASSES, len(table) / 2)]

    likely = few([i for i in free if may_be_label(table.names[i])])
    candidates = (
        [i for i in roles.of("label") if roles[i][1] == AS_SET]
        or roles.of("label")
        or likely
        or [i for i in others if i in table.words and _may_be_classes(table, i)]
        or few([i for i in others if i not in table.words])
        or few([i for i in roles.of("source") if words_of(table.names[i]) == "group"])
    )
    if not candidates or (candidates[0] not in roles and len(roles.measured(table)) < 2):
        return
    label = min(candidates, key=lambda column: table.header.is_numeric[column])
    are_copies = all(_follows(table, i, label) and _follows(table, label, i) for i in candidates)
    if len(candidates) > 1 and not (are_copies and (likely or roles.of("label"))):
        raise ask_label_column(table.sheet.file.name, map(table.title, candidates))
    for column in (*roles.of("label"), *likely):
        roles[column] = roles[column] if column == label and column in roles else _SECOND_LABEL
    if roles.get(label, ("",))[0] != "label":
        roles[label] = "label", "it has few distinct values, like a class label"
    if len(table) >= 4 * _n_values(table, label) > 4:
        for column in (i for i in free if i not in roles and _follows(table, i, label)):
            if _n_values(table, column) > 1:
                roles[column] = LEFT_OUT, "it is a copy of the label"


def _may_be_classes(table: Table, column: int) -> bool:
    is_sparse = (table.data[column] == table.words[column].get("")).mean() > 0.5
    is_about_the_person = words_of(table.names[column]) in _DEMOGRAPHICS
    return _n_values(table, column) < len(table) and not (is_sparse or is_about_the_person)


def _n_values(table: Table, column: int) -> int:
    return len(np.unique(table.data[column]))


def _follows(table: Table, column: int, other: int) -> bool:
    """Whether `column` has one value for each value of `other`."""
    for rows in (slice(200), slice(None)):
        _, first, codes = np.unique(table.data[other, rows], True, True)
        values = table.data[column, rows]
        if not np.array_equal(values[first][codes], values, equal_nan=True):
            return False
    return True
