"""Detect a table's layout: whether time runs down the rows, along them, or not at all."""

import re

import numpy as np

from ....base.arrays import Array
from ....base.text import folded, words_of
from ...electrodes import is_electrode
from ..column_names import FEATURE_NAME
from ..parsed import MIN_SAMPLES
from ..questions import ask_layout, orientation
from ..rates import is_possible, seconds_in
from .header import EDGE_COLUMNS, trimmed
from .roles import NUMBERED_NAME, SAMPLE_NAME, Roles
from .table import Table

_CHANNEL_NAME = re.compile(r"(eeg|exg|ch|chan|channel)([ _.-].*|\d+)?", re.IGNORECASE)


def choose(table: Table, roles: Roles, has_rate: bool) -> str:
    """The table's layout. `has_rate` means that a sampling rate is known, so signals are likely."""
    columns, file = roles.measured(table), table.sheet.file.name
    names, shape = [table.names[i] for i in columns[:EDGE_COLUMNS]], (len(table), len(columns))
    corner = np.nan_to_num(table.data[columns[:200], :20_000])
    featured = sum(bool(FEATURE_NAME.search(words_of(name))) for name in names) >= len(names) / 2
    electrodes = sum(map(_names_a_channel, names)) > len(names) / 2
    if roles.of("feature"):
        return "features"
    numbered = not any(names) or all(map(SAMPLE_NAME.fullmatch, names))
    if not numbered and is_one_series(names) and not _is_smooth(corner) and not featured:
        numbered = has_rate or _is_smooth(corner.T)
    if _is_sampled(table, roles) or (len(names) == 1 and not roles.of("label")):
        return "columns"
    if not roles.of("label") and not featured and row_channels(table, roles):
        return "channel-rows"
    is_long = len(table) >= MIN_SAMPLES * len(runs(table, roles))
    has_rate = has_rate or bool(roles.of("signal")) or (electrodes and bool(roles.of("time")))
    if not roles.of("label", "name", "source", "subject") and numbered:
        return "columns" if roles.of("time") and is_long else orientation(file, shape)
    smooth = _is_smooth(corner)
    # X1, X2 … are the samples of each row, unless they are few or smooth only down the columns.
    runs_down = len(names) < MIN_SAMPLES or (smooth and not _is_smooth(corner.T))
    if is_long and not featured and (not numbered or (any(names) and runs_down)):
        if has_rate or not roles.of("label") or (electrodes and smooth):
            return "columns"
        if smooth:
            raise ask_layout(file, shape, ("columns", "features"))
    if numbered and len(names) < MIN_SAMPLES:
        raise ask_layout(file, shape, ("features", "rows", "columns"))
    return "rows" if numbered else "features"


def runs(table: Table, roles: Roles) -> Array:
    """The first row of each run of rows with the same label, subject, source, name and part."""
    starts = np.zeros(len(table), bool)
    starts[0] = True
    for column in roles.of("label", "subject", "source", "name", "part"):
        codes = table.data[column]
        if column in roles.of("label") and column in table.words:
            kinds = np.unique(list(map(folded, table.words[column])), return_inverse=True)[1]
            codes = kinds.astype(np.int32)[codes.astype(np.int32)]
        starts[1:] |= codes[1:] != codes[:-1]
    return np.flatnonzero(starts)


def row_channels(table: Table, roles: Roles) -> list[str]:
    """The names of the rows if they are channels, and otherwise an empty list."""
    columns = roles.of("channel") or roles.of("name")
    names = table.cells(columns[0], np.arange(min(len(table), 1000))) if columns else []
    is_named = roles.of("channel") or sum(map(_names_a_channel, names)) > len(names) / 2
    return names if is_named and len(set(names)) == len(table) else []


def time_unit(table: Table, column: int) -> float | None:
    stated = table.header.units[column] or table.names[column]
    return 1.0 if column in table.clocks else seconds_in(stated)


def runs_on(table: Table) -> bool:
    """Whether each line continues the one before: its first value is near that one's last."""
    rows = [(number, table.sheet.split(line)) for number, line in table.header.lines]
    rows = [(number, trimmed(row)) for number, row in rows if row[0][:1] not in "#%/"]
    if len(rows) < 8:
        return len(table.sheet.head) - table.header.n_title_lines == 1
    values, ends = np.nan_to_num(table.run_of(rows)), np.cumsum([len(row) for _, row in rows])
    firsts, steps = values[[0, *ends[:-1]]], np.abs(np.diff(values))
    wrap, down = steps[ends[:-1] - 1], np.abs(np.diff(firsts))
    gain, along = down - wrap, np.delete(steps, ends[:-1] - 1)
    clear = gain.mean() > max(0.2 * down.mean(), 3 * gain.std() / np.sqrt(len(gain)))
    return bool(clear and len(along) and wrap.mean() < 2 * along.mean())


def unnamed_label(table: Table, columns: list[int]) -> int | None:
    """The label column of a headerless table: a first or last column of a few small integers."""
    if len(columns) <= MIN_SAMPLES or len(table) < 4:
        return None
    corner = table.data[columns[1:-1][:200], :2000]
    along, down = (np.nanmean(np.abs(np.diff(corner, axis=axis))) for axis in (0, 1))
    for end, beside in ((columns[-1], columns[-2]), (columns[0], columns[1])):
        kinds = np.unique(table.data[end])
        small = 2 <= len(kinds) <= len(table) / 2 and np.isin(kinds, range(-1, 11)).all()
        runs_along = along < down or len(columns) > len(table) + 1
        if small and runs_along and len(np.unique(table.data[beside])) > len(kinds):
            return end
    return None


def is_one_series(names: list[str]) -> bool:
    stems = {match[1] if (match := NUMBERED_NAME.fullmatch(name)) else None for name in names}
    return len(names) >= MIN_SAMPLES and len(stems) == 1 and None not in stems


def _names_a_channel(name: str) -> bool:
    return is_electrode(name) or bool(_CHANNEL_NAME.fullmatch(name))


def _is_sampled(table: Table, roles: Roles) -> bool:
    """Whether the time column steps at a sampling rate, and not once per window of features."""
    for column in roles.of("time"):
        steps = np.diff(table.data[column, :1000])
        if len(steps := steps[steps > 0]):
            return is_possible(1 / (float(np.median(steps)) * (time_unit(table, column) or 1)))
    return False


def _is_smooth(x: Array) -> bool:
    """Whether adjacent values in a row are closer than values several positions apart.

    This is true of a signal, but not of features that are merely sorted by class.
    """
    if x.shape[1] < MIN_SAMPLES:
        return False
    gaps = 1, min(x.shape[1] // 4, 10)
    near, far = (np.median(np.abs(x[:, gap:] - x[:, :-gap]), axis=1) for gap in gaps)
    return bool(np.mean(near < 0.7 * far) > 0.5)
