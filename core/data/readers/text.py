"""Recordings from text files and workbooks, in any of their layouts."""

import io
import itertools
from collections import Counter

import numpy as np

from ...arrays import Array
from ...errors import InputError, MissingOptionError
from ...text import listing, plural
from ..samples import InMemory
from . import clock, layouts, uci
from .grid import read_grids
from .options import MOST_TEXT_BYTES, ReadOptions
from .parsed import NotARecordingError, Parsed, Signal, distinct
from .roles import Roles, find_roles, label_cells
from .table import Table, find_table


def read_text(file: str, content: bytes, options: ReadOptions) -> Parsed:
    return _read_bare_numbers(file, content, options) or _read_cells(file, content, options)


def _read_bare_numbers(file: str, content: bytes, options: ReadOptions) -> Parsed | None:
    """NumPy reads a long, bare table far faster. It is trusted if it reads the start as we do."""
    if len(content) > MOST_TEXT_BYTES or content.translate(None, b"0123456789.,+-eE \t\r\n"):
        return None
    *lines, rest = content.split(b"\n", layouts.DECIDING_LINES)
    if len(lines) < layouts.DECIDING_LINES or not rest.strip():
        return None
    try:
        start = _read_cells(file, b"\n".join(lines), options)
        values = np.loadtxt(
            io.BytesIO(content), delimiter="," if b"," in lines[0] else None, ndmin=2
        ).T
    except ValueError:
        return None
    samples = start.signals[0].samples
    agrees = np.array_equal(samples.read(0, samples.shape[1]), values[:, : samples.shape[1]])
    if start.layout != "columns" or not agrees or not np.isfinite(values).all():
        return None
    parsed = Parsed("text", "columns")
    parsed.add(values)
    return parsed


def _read_cells(file: str, content: bytes, options: ReadOptions) -> Parsed:
    grids = read_grids(file, content, options.decimal)
    if options.variable and grids[0].sheet:
        sheets, grids = [g.sheet for g in grids], [g for g in grids if g.sheet == options.variable]
        if not grids:
            raise InputError(
                f"{file} has no sheet {options.variable!r}. Choose from {listing(sheets)}."
            )
    tables, skipped = [], []
    for grid in grids:
        try:
            tables.append(find_table(grid, options.decimal))
        except NotARecordingError:
            skipped.append(grid.sheet)
            if len(skipped) == len(grids):
                raise
    if len(tables) > 1:
        raise MissingOptionError(
            f"{file} has numbers on several sheets ({listing(t.grid.sheet for t in tables)}).",
            "Say which to read, with {variable}.",
            [file],
        )
    parsed = _read_table(tables[0], options)
    if tables[0].n_title_lines:
        parsed.notes.append(
            f"{plural(tables[0].n_title_lines, 'line')} above the table passed over"
        )
    return parsed


def _read_table(table: Table, options: ReadOptions) -> Parsed:
    parsed = Parsed("workbook" if table.grid.sheet else "text", options.layout)
    may_stream = options.layout == "auto" and all(table.is_numeric) and not options.label_column
    if options.layout == "stream" or (may_stream and len(table.names) > 1 and not table.has_header):
        rows = table.ragged_numbers()
        if options.layout == "stream" or layouts.runs_on(rows):
            parsed.layout = "stream"
            parsed.add(np.concatenate(rows)[None], fs=table.stated_fs)
            return parsed
    if (row := table.ragged_row) is not None:
        raise InputError(
            f"{table.at(row)} has {plural(len(table.rows[row]), 'value')}, where other lines have "
            f"{len(table.names)}.",
            "Correct it; or if all are one channel, give {layout:stream}.",
            [table.grid.file],
        )
    roles = find_roles(table, options.label_column)
    if roles.unused:
        names = listing(table.names[i] or f"column {i + 1}" for i in roles.unused)
        parsed.notes.append(f"{names} left out, holding neither samples nor the label")
    values = table.numbers(roles.values)
    if options.layout in ("auto", "rows") and not table.has_header and roles.label is None:
        values = layouts.take_unnamed_label(values, roles)
    if options.layout == "auto":
        parsed.layout = layouts.choose(
            table, roles, values, has_rate=bool(options.fs or table.stated_fs)
        )
    if parsed.layout == "rows":
        values = layouts.in_time_order(table, roles, values)
    if parsed.layout == "columns":
        _add_columns(parsed, table, roles, values)
    elif parsed.layout == "channel-rows":
        parsed.add(
            values, table.cells(roles.name) if roles.name is not None else (), fs=table.stated_fs
        )
    else:
        _add_rows(parsed, table, roles, values)
    return parsed


def _add_columns(parsed: Parsed, table: Table, roles: Roles, values: Array) -> None:
    names = [table.names[i] for i in roles.values]
    channels, units = names if all(names) else [], [table.units[i] for i in roles.values]
    n = len(values)
    labels = label_cells(table, roles.label) if roles.label is not None else [None] * n
    owners, subjects = (
        _optional(table, c) for c in (_first(roles.source, roles.name), roles.subject)
    )
    start, begun = 0, Counter[str]()
    for (label, owner, subject), run in itertools.groupby(
        zip(labels, owners, subjects, strict=True)
    ):
        stop = start + len(list(run))
        fs = _rate(table, roles.time, start, stop) if roles.time is not None else None
        fs = fs or table.stated_fs
        source = owner or subject
        name = (
            ""
            if stop - start == n
            else f"{source or 'line'} {table.grid.lines[table.places[start]]}"
        )
        about = {"name": name, "source": source, "label": label, "subject": subject or None}
        parsed.add(
            values[start:stop].T, channels, units, fs=fs, onset=begun[source] / (fs or 1), **about
        )
        begun[source] += stop - start
        start = stop


def _rate(table: Table, column: int, start: int, stop: int) -> float | None:
    unit = clock.seconds_in(table.units[column] or table.names[column])
    cells = [row[column] for row in table.rows[start:stop]]
    times = None if table.is_numeric[column] else clock.clock_times(cells)
    if times is None:
        times = table.numbers([column], start, stop)[:, 0]
    else:
        unit = 1.0
    return clock.rate_of(times, unit, lambda row: table.at(start + row))


def _add_rows(parsed: Parsed, table: Table, roles: Roles, values: Array) -> None:
    n = len(values)
    labels = label_cells(table, roles.label) if roles.label is not None else [None] * n
    ids, sources, subjects = (
        _optional(table, c) for c in (roles.name, roles.source, roles.subject)
    )
    if parsed.layout == "rows" and uci.is_uci(ids, labels, values):
        uci.add_rows(parsed, ids, labels, values)
        return
    if parsed.layout == "features":
        parsed.columns = distinct(table.names[i] or f"Column {i + 1}" for i in roles.values)
    names = distinct(name or f"row {row + 1}" for row, name in enumerate(ids))
    for row, name in enumerate(names):
        # Rows that share a name are pieces of one recording.
        source, label, subject = (
            sources[row] or ids[row] or name,
            labels[row],
            subjects[row] or None,
        )
        if parsed.columns:
            held = InMemory(values[row : row + 1])
            parsed.signals.append(
                Signal(held, ("features",), 1.0, None, name, source, label, subject)
            )
            continue
        # Shorter recordings leave their last cells empty.
        filled = (
            [bool(table.rows[row][i]) for i in roles.values]
            if np.isnan(values[row, -1])
            else [True]
        )
        samples = values[row : row + 1, : values.shape[1] - int(np.argmax(filled[::-1]))]
        parsed.add(
            samples, fs=table.stated_fs, name=name, source=source, label=label, subject=subject
        )


def _first(*columns: int | None) -> int | None:
    return next((column for column in columns if column is not None), None)


def _optional(table: Table, column: int | None) -> list[str]:
    return [""] * len(table.rows) if column is None else table.cells(column)
