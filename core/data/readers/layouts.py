"""Which way a table's values run: down its rows, along them, or not in time at all."""

import itertools
import re

import numpy as np

from ...arrays import Array
from .matrix import LEAST_SAMPLES, MOST_PLAIN_CHANNELS, ask_layout, orientation
from .roles import NUMBERED_NAME, SAMPLE_NAME, Roles
from .table import Table

DECIDING_LINES = 1500
_ELECTRODE = re.compile(
    r"(eeg|ch|chan|channel)[ _]?[\w-]*|(fp|af|f[ct]?|c|cp|t|tp|p|po|o)(\d+|z)(-\w+)?", re.I
)
_FEATURE_NAME = re.compile(r"(f|feat|features?|pc|mfcc)[ _.]?\d+", re.I)


def choose(table: Table, roles: Roles, values: Array, has_rate: bool) -> str:
    """`has_rate` says that the user or the file gave a sampling rate, and so expects signals."""
    names = [table.names[i] for i in roles.values]
    if roles.time is not None or (len(names) == 1 and roles.label is None):
        return "columns"
    numbered = not any(names) or all(map(SAMPLE_NAME.fullmatch, names))
    electrodes = sum(bool(_ELECTRODE.fullmatch(name)) for name in names) > len(names) / 2
    if not numbered and _is_one_series(names) and not _is_smooth(values):
        numbered = (has_rate or _is_smooth(values.T)) and not _FEATURE_NAME.fullmatch(names[0])
    if roles.label is None:
        if roles.name is None:
            if numbered:
                return orientation(table.grid.file, values.shape)
            return "columns" if len(values) >= LEAST_SAMPLES else "features"
        if all(_ELECTRODE.fullmatch(cell) for cell in table.cells(roles.name)):
            return "channel-rows"
    elif _has_long_runs(table, roles):
        # F1, F2, F3 … are as likely to be features, so two signs of a signal must agree.
        named = electrodes and (len(names) <= MOST_PLAIN_CHANNELS or not numbered)
        smooth = _is_smooth(values)
        if (named and (has_rate or smooth)) or (has_rate and smooth and not numbered):
            return "columns"
    if not numbered:
        return "features"
    if len(names) < LEAST_SAMPLES:
        raise ask_layout(table.grid.file, values.shape, ("features", "rows", "columns"))
    return "rows"


def runs_on(rows: list[Array]) -> bool:
    """Whether each line continues the one before: its first value is near that one's last."""
    if len(rows) < 8:
        return len(rows) == 1
    pairs = list(itertools.pairwise(rows[:DECIDING_LINES]))
    wrap = np.nan_to_num([abs(after[0] - before[-1]) for before, after in pairs])
    down = np.nan_to_num([abs(after[0] - before[0]) for before, after in pairs])
    along = np.nan_to_num([np.abs(np.diff(row)).mean() for row, _ in pairs if len(row) > 1])
    gain = down - wrap
    clear = gain.mean() > max(0.2 * down.mean(), 3 * gain.std() / np.sqrt(len(gain)))
    return bool(clear and len(along) and wrap.mean() < 2 * along.mean())


def take_unnamed_label(values: Array, roles: Roles) -> Array:
    """With no header, a label is an end column of a few small integers beside rows of signal."""
    if values.shape[1] <= LEAST_SAMPLES or len(values) < 4:
        return values
    for end, rest in ((-1, values[:, :-1]), (0, values[:, 1:])):
        kinds = np.unique(values[:, end])
        small = 2 <= len(kinds) <= len(values) / 2 and np.isin(kinds, range(-1, 11)).all()
        along, down = (np.nanmean(np.abs(np.diff(rest, axis=axis))) for axis in (1, 0))
        if (
            small
            and len(np.unique(rest[:, end])) > len(kinds)
            and (along < down or rest.shape[1] > len(rest))
        ):
            roles.label = roles.values.pop(end)
            return rest
    return values


def in_time_order(table: Table, roles: Roles, values: Array) -> Array:
    """Columns sorted as text come as x1, x10, x100, x2; their numbers give the true order."""
    names = [table.names[i] for i in roles.values]
    if not _is_one_series(names):
        return values
    numbers = [float(match[2]) for match in map(NUMBERED_NAME.fullmatch, names) if match]
    if len(set(numbers)) < len(numbers):
        return values
    order = np.argsort(numbers)
    roles.values = [roles.values[i] for i in order]
    return values[:, order]


def _is_one_series(names: list[str]) -> bool:
    stems = {match[1] if (match := NUMBERED_NAME.fullmatch(name)) else None for name in names}
    return len(names) >= LEAST_SAMPLES and len(stems) == 1 and None not in stems


def _is_smooth(values: Array) -> bool:
    """Whether a row is nearer to the next than to one a little further down, as in a signal.

    Rows that are merely sorted by class are not.
    """
    if len(values) < LEAST_SAMPLES:
        return False
    x, gap = np.nan_to_num(values), min(len(values) // 4, 10)
    near, far = (np.median(np.abs(x[step:] - x[:-step]), axis=0) for step in (1, gap))
    return bool(np.mean(near < 0.7 * far) > 0.5)


def _has_long_runs(table: Table, roles: Roles) -> bool:
    marks = [table.cells(i) for i in (roles.label, roles.name) if i is not None]
    n_runs = sum(1 for _ in itertools.groupby(zip(*marks, strict=True)))
    return len(table.rows) >= LEAST_SAMPLES * n_runs
