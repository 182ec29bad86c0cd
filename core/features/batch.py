"""The features of a few recordings: the unit of work that is shared out and cached."""

import contextlib
import itertools
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..method import Method, Part
from ..parts import lookup
from ..transforms import Mode, decompose
from .compute import Computed, compute_family
from .segments import Cutting

DIFFERENCE = " (difference)"
_SAMPLES_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Batch:
    """Carries its samples, so that a worker needs no shared disk."""

    signals: Sequence[Array]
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


def compute_batch(batch: Batch) -> list[Block]:
    with contextlib.ExitStack() as stack:
        for name in {family.name for family in batch.families}:
            if sharing := lookup("feature", name).sharing:
                stack.enter_context(sharing([f.params for f in batch.families if f.name == name]))
        return _blocks(batch)


def _blocks(batch: Batch) -> list[Block]:
    started = time.thread_time()
    segments = [
        batch.cutting.segments(x, batch.fs, batch.method.preprocessing) for x in batch.signals
    ]
    stacks = [
        stack[start : start + step]
        for _, alike in itertools.groupby(segments, key=lambda s: s.shape[1:])
        for stack in [np.concatenate(list(alike))]
        for step in [max(_SAMPLES_AT_ONCE // stack[0].size, 1)]
        for start in range(0, len(stack), step)
    ]
    found: list[list[Computed]] = [[] for _ in batch.families]
    seconds = np.zeros(len(batch.families))
    for stack in stacks:
        by_mode: list[list[Computed]] = [[] for _ in batch.families]
        cut_short = batch.cutting.is_short(stack.shape[-1])
        for mode in _modes(stack, batch):
            for index, family in enumerate(batch.families):
                before = time.thread_time()
                by_mode[index].append(_rows(mode, family, batch, cut_short))
                seconds[index] += time.thread_time() - before
        for pieces, modes in zip(found, by_mode, strict=True):
            pieces.append(_side_by_side(modes))
    seconds += (time.thread_time() - started - seconds.sum()) / len(seconds)
    n_segments = np.array([len(s) for s in segments])
    return [
        Block(computed, n_segments * (len(computed.values) // n_segments.sum()), float(spent))
        for computed, spent in zip(map(stacked, found), seconds, strict=True)
    ]


def stacked(pieces: Sequence[Computed]) -> Computed:
    return Computed(
        pieces[0].columns,
        np.concatenate([piece.values for piece in pieces]),
        sum((piece.reasons for piece in pieces), Counter()),
        tuple(dict.fromkeys(warning for piece in pieces for warning in piece.warnings)),
    )


def _side_by_side(pieces: Sequence[Computed]) -> Computed:
    return Computed(
        tuple(column for piece in pieces for column in piece.columns),
        np.hstack([piece.values for piece in pieces]),
        sum((piece.reasons for piece in pieces), Counter()),
        tuple(dict.fromkeys(warning for piece in pieces for warning in piece.warnings)),
    )


def _has_difference(batch: Batch) -> bool:
    return batch.method.channels.params["difference"] and len(batch.channels) == 2


def _modes(segments: Array, batch: Batch) -> Iterator[Mode]:
    """Each as segments × signals × time: the channels in use, then a pair's difference."""
    joint = any(lookup("feature", family.name).across_channels for family in batch.families)
    if _has_difference(batch):
        segments = np.hstack([segments, segments[:, :1] - segments[:, 1:]])
    elif batch.method.channels.name == "first" and not joint:
        segments = segments[:, :1]
    signals = segments.reshape(-1, segments.shape[-1])
    for mode in decompose(signals, batch.fs, batch.method.decomposition):
        yield replace(mode, values=mode.values.reshape(*segments.shape[:2], -1))


def _rows(mode: Mode, family: Part, batch: Batch, cut_short: bool) -> Computed:
    handling, segments = batch.method.channels, mode.values[:, : len(batch.channels)]
    n, n_channels, length = segments.shape
    missing = "missing samples" + ", or no such mode" * bool(mode.name)

    def compute(x: Array) -> Computed:
        found = compute_family(family, x, mode.fs, cut_short, missing)
        prefix = mode.name and f"{mode.name} "
        reasons = Counter({(prefix + name, why): n for (name, why), n in found.reasons.items()})
        return replace(found, columns=tuple(prefix + c for c in found.columns), reasons=reasons)

    if lookup("feature", family.name).across_channels:
        joint = compute(segments)
        repeats = n_channels if handling.name == "separate" else 1
        return replace(joint, values=np.repeat(joint.values, repeats, axis=0))
    used = segments[:, :1] if handling.name == "first" else segments
    own = compute(used.reshape(-1, length))
    combine = lookup("channels", handling.name).function
    values, columns = combine(own.values.reshape(n, used.shape[1], -1), own.columns, batch.channels)
    reasons = own.reasons
    if _has_difference(batch):
        gap = compute(mode.values[:, -1])
        values = np.dstack([values, np.repeat(gap.values[:, None], values.shape[1], axis=1)])
        columns = [*columns, *(column + DIFFERENCE for column in gap.columns)]
        reasons = reasons + gap.reasons
    return Computed(tuple(columns), values.reshape(-1, len(columns)), reasons, own.warnings)
