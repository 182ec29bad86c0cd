"""Run one feature family, so that every value is finite or NaN with a reason."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Array, in_blocks
from ..base.errors import InputError
from ..base.parts import lookup
from ..method import Part

# Families make several temporary copies; at this size they stay in the processor's cache.
_SAMPLES_AT_ONCE = 130_000


@dataclass(frozen=True)
class Computed:
    columns: tuple[str, ...]
    values: Array
    # How many values are NaN, by (column, reason).
    reasons: Counter[tuple[str, str]] = field(default_factory=Counter)
    warnings: tuple[str, ...] = ()


def compute_family(
    family: Part, x: Array, fs: float, cut_short: bool = False, channels: Sequence[str] = ()
) -> Computed:
    """The family's columns for signals × time, or for segments × channels × time.

    `cut_short` says that these are shorter than the other segments.
    """
    spec = lookup("feature", family.name)
    params = spec.complete(family.params)
    x = np.ascontiguousarray(x, np.float64)
    length = x.shape[-1]
    if spec.longest and length > spec.longest:
        raise InputError(spec.too_long(length))
    too_short = length < spec.shortest or (cut_short and spec.depends_on_length)
    each = x.reshape(len(x), -1)
    broken = ~np.isfinite(each).all(axis=1) | too_short
    usable = x
    if broken.any():
        # A dummy signal lets the family name its columns. Its values are discarded.
        usable = np.empty((*x.shape[:-1], max(length, spec.shortest)))
        usable[:] = np.arange(usable.shape[-1]) ** 2 % 17
        if spec.takes_channel_names:
            # Identical channels would make their covariance matrix singular.
            usable += np.random.default_rng(0).normal(size=usable.shape[1:])
        if not too_short:
            usable[~broken] = x[~broken]
    slices = in_blocks(len(x), _SAMPLES_AT_ONCE, usable[0].size)
    inputs = (fs, channels) if spec.takes_channel_names else (fs,)
    with np.errstate(all="ignore"):
        blocks = [spec.function(usable[rows], *inputs, **params) for rows in slices]
    columns = tuple(blocks[0])
    check_columns(family, [tuple(block) for block in blocks])
    if not columns:
        return Computed((), np.empty((len(x), 0)))
    values = np.concatenate([np.array(list(block.values()), float).T for block in blocks])
    values[broken] = np.nan
    reasons: Counter[tuple[str, str]] = Counter()
    for row in np.flatnonzero(~np.isfinite(values).all(axis=1)):
        reason = "too short" if too_short else _reason(each[row], spec.undefined)
        reasons.update((columns[i], reason) for i in np.flatnonzero(~np.isfinite(values[row])))
    values[np.isinf(values)] = np.nan
    caution = spec.caution(usable, **params) if spec.caution else None
    return Computed(columns, values, reasons, (caution,) if caution else ())


def check_columns(family: Part, columns: Sequence[tuple[str, ...]]) -> None:
    """A user's feature may give other columns for some signals, or in another order."""
    if len(set(columns)) > 1 and lookup("feature", family.name).fingerprint:
        raise InputError(
            f"{family.name} returns other columns for some signals. Make them consistent.",
            about=[family.name],
        )


def _reason(signal: Array, otherwise: str) -> str:
    if not np.isfinite(signal).all():
        return "missing samples, or a channel with no EEG"
    if np.abs(signal).max() > 1e70:
        return "values too large"
    return otherwise if np.ptp(signal) else "flat signal"
