"""Compute the features of a batch of recordings, which is the unit of parallel work and caching."""

import contextlib
import itertools
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Array, in_blocks
from ..base.parts import lookup
from ..data.bulk_reading import read_each
from ..data.dataset import Recording
from ..data.samples import Samples
from ..method import Method, Part
from ..transforms.decompositions.base import FEATURES, Mode, decompose, shared_value
from .by_mode import OnMode, mean_of_modes, named, side_by_side
from .compute import Computed, check_columns, compute_family
from .segments import Cutting

DIFFERENCE = " (difference)"
_SAMPLES_AT_ONCE = 2_000_000
# The time that one core takes for a fast family or filter.
_SECONDS_PER_SAMPLE = 0.25e-6
_TYPICAL_MODES = 5


@dataclass(frozen=True)
class Batch:
    signals: Sequence[Samples]
    channels: tuple[str, ...]
    fs: float
    method: Method
    cutting: Cutting
    families: Sequence[Part]


@dataclass(frozen=True)
class Block:
    """One family's rows for one batch."""

    computed: Computed
    rows_per_recording: Array
    seconds: float


def feature_seconds(
    recordings: Iterable[Recording], method: Method, families: Iterable[Part]
) -> float:
    """About how long one core takes to compute these families under `method`."""
    cost = sum(lookup("feature", family.name).cost for family in families)
    if (name := method.decomposition.name) != "none":
        cost = cost * _TYPICAL_MODES + lookup("decomposition", name).cost
    cost += sum(lookup("transform", step.name).cost for step in method.preprocessing)
    return _SECONDS_PER_SAMPLE * cost * sum(r.n_samples * len(r.channels) for r in recordings)


def compute_batch(batch: Batch) -> list[Block]:
    with contextlib.ExitStack() as stack:
        for name in {family.name for family in batch.families}:
            if sharing := lookup("feature", name).sharing:
                stack.enter_context(sharing([f.params for f in batch.families if f.name == name]))
        return _blocks(batch)


def _blocks(batch: Batch) -> list[Block]:
    signals = list(read_each(batch.signals))
    started = time.thread_time()
    segments = [batch.cutting.segments(x, batch.fs, batch.method.preprocessing) for x in signals]
    stacks = [
        stack[rows]
        for _, alike in itertools.groupby(segments, key=lambda s: s.shape[1:])
        for stack in [np.concatenate(list(alike))]
        for rows in in_blocks(len(stack), _SAMPLES_AT_ONCE, stack[0].size)
    ]
    by_family: list[list[Computed]] = [[] for _ in batch.families]
    seconds = np.zeros(len(batch.families))
    for stack in stacks:
        by_mode: list[list[list[OnMode]]] = [[] for _ in batch.families]
        cut_short = batch.cutting.is_short(stack.shape[-1])
        for mode in _modes(stack, batch):
            for index, family in enumerate(batch.families):
                before = time.thread_time()
                inputs = _inputs(mode, family, batch)
                by_mode[index].append(
                    [_on_mode(family, x, mode, cut_short, batch.channels) for x in inputs]
                )
                seconds[index] += time.thread_time() - before
        for pieces, family, modes in zip(by_family, batch.families, by_mode, strict=True):
            pieces.append(_over_modes(modes, family, batch, len(stack)))
            check_columns(family, [pieces[0].columns, pieces[-1].columns])
    seconds += (time.thread_time() - started - seconds.sum()) / len(seconds)
    n_segments = np.array([len(s) for s in segments])
    return [
        Block(computed, n_segments * (len(computed.values) // n_segments.sum()), float(spent))
        for computed, spent in zip(map(stacked, by_family), seconds, strict=True)
    ]


def stacked(pieces: Sequence[Computed]) -> Computed:
    return Computed(
        pieces[0].columns,
        np.concatenate([piece.values for piece in pieces]),
        sum((piece.reasons for piece in pieces), Counter()),
        tuple(dict.fromkeys(warning for piece in pieces for warning in piece.warnings)),
    )


def in_order(blocks: Sequence[Block], order: Array) -> Block:
    """Join blocks in the dataset's order. `order` gives the index of each of their recordings."""
    computed = stacked([block.computed for block in blocks])
    counts = np.concatenate([block.rows_per_recording for block in blocks])
    rows = np.argsort(np.repeat(order, counts), kind="stable")
    computed = replace(computed, values=computed.values[rows])
    return Block(computed, counts[np.argsort(order)], sum(block.seconds for block in blocks))


def _has_difference(batch: Batch) -> bool:
    return batch.method.channels.params["difference"] and len(batch.channels) == 2


def _modes(segments: Array, batch: Batch) -> Iterator[Mode]:
    """Each as segments × signals × time: the selected channels, then a pair's difference."""
    joint = any(lookup("feature", family.name).across_channels for family in batch.families)
    if _has_difference(batch):
        segments = np.hstack([segments, segments[:, :1] - segments[:, 1:]])
    elif batch.method.channels.name == "first" and not joint:
        segments = segments[:, :1]
    signals = segments.reshape(-1, segments.shape[-1])
    for mode in decompose(signals, batch.fs, batch.method.decomposition):
        yield replace(mode, values=mode.values.reshape(*segments.shape[:2], -1))


def _inputs(mode: Mode, family: Part, batch: Batch) -> list[Array]:
    """What the family runs on: the selected channels, then a pair's difference."""
    segments = mode.values[:, : len(batch.channels)]
    if lookup("feature", family.name).across_channels:
        return [segments]
    used = segments[:, :1] if batch.method.channels.name == "first" else segments
    inputs = [used.reshape(-1, used.shape[-1])]
    if _has_difference(batch):
        inputs.append(mode.values[:, -1])
    return inputs


def _on_mode(
    family: Part, x: Array, mode: Mode, cut_short: bool, channels: Sequence[str]
) -> OnMode:
    present = np.asarray(np.isfinite(x).reshape(len(x), -1).all(axis=1)) | (not mode.name)
    if present.all():
        return OnMode(mode.name, compute_family(family, x, mode.fs, cut_short, channels), present)
    # If no row has the mode, one is still needed to name the columns.
    rows = x[present] if present.any() else x[:1]
    computed = compute_family(family, rows, mode.fs, cut_short, channels)
    values = np.full((len(x), len(computed.columns)), np.nan)
    values[present] = computed.values
    reasons = computed.reasons if present.any() else Counter()
    return OnMode(mode.name, replace(computed, values=values, reasons=reasons), present)


def _over_modes(modes: Sequence[list[OnMode]], family: Part, batch: Batch, n: int) -> Computed:
    """The rows of `n` segments, with each mode's columns or with their mean."""
    if shared_value(batch.method.decomposition, FEATURES) == "mean":
        return _rows([mean_of_modes(alike) for alike in zip(*modes, strict=True)], family, batch, n)
    return side_by_side([_rows(list(map(named, mode)), family, batch, n) for mode in modes])


def _rows(by_input: Sequence[Computed], family: Part, batch: Batch, n: int) -> Computed:
    """Combine the channels of `n` segments, from the values on each of `_inputs`."""
    handling, (of_channels, *differences) = batch.method.channels, by_input
    if lookup("feature", family.name).across_channels:
        repeats = len(batch.channels) if handling.name == "separate" else 1
        return replace(of_channels, values=np.repeat(of_channels.values, repeats, axis=0))
    combine = lookup("channels", handling.name).function
    by_channel = of_channels.values.reshape(n, len(of_channels.values) // n, -1)
    values, columns = combine(by_channel, of_channels.columns, batch.channels)
    reasons = of_channels.reasons
    for difference in differences:
        values = np.dstack([values, np.repeat(difference.values[:, None], values.shape[1], axis=1)])
        columns = [*columns, *(column + DIFFERENCE for column in difference.columns)]
        reasons = reasons + difference.reasons
    return Computed(tuple(columns), values.reshape(-1, len(columns)), reasons, of_channels.warnings)
