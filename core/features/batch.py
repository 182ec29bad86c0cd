"""The features of a few recordings: the unit of work that is shared out and cached."""

import contextlib
import itertools
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..method import Method, Part
from ..parts import lookup
from ..transforms import preprocess
from .compute import Computed, compute_family
from .segments import Cutting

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
    segments = [_segments(x, batch) for x in batch.signals]
    stacks = [
        stack[start : start + step]
        for _, alike in itertools.groupby(segments, key=lambda s: s.shape[1:])
        for stack in [np.concatenate(list(alike))]
        for step in [max(_SAMPLES_AT_ONCE // stack[0].size, 1)]
        for start in range(0, len(stack), step)
    ]
    shared = (time.thread_time() - started) / len(batch.families)
    n_segments = np.array([len(s) for s in segments])
    blocks = []
    for family in batch.families:
        started = time.thread_time()
        computed = stacked([_rows(stack, family, batch) for stack in stacks])
        rows = n_segments * (len(computed.values) // n_segments.sum())
        blocks.append(Block(computed, rows, shared + time.thread_time() - started))
    return blocks


def stacked(pieces: Sequence[Computed]) -> Computed:
    return Computed(
        pieces[0].columns,
        np.concatenate([piece.values for piece in pieces]),
        sum((piece.reasons for piece in pieces), Counter()),
        tuple(dict.fromkeys(warning for piece in pieces for warning in piece.warnings)),
    )


def _segments(x: Array, batch: Batch) -> Array:
    steps = batch.method.preprocessing
    if batch.cutting.before_preprocessing:
        return preprocess(batch.cutting.cut(x), batch.fs, steps)
    return batch.cutting.cut(preprocess(x, batch.fs, steps))


def _rows(segments: Array, family: Part, batch: Batch) -> Computed:
    handling = batch.method.channels
    n, n_channels, length = segments.shape
    if lookup("feature", family.name).across_channels:
        joint = compute_family(family, segments, batch.fs)
        repeats = n_channels if handling.name == "separate" else 1
        values = np.repeat(joint.values, repeats, axis=0)
        return Computed(joint.columns, values, joint.reasons, joint.warnings)
    used = segments[:, :1] if handling.name == "first" else segments
    own = compute_family(family, used.reshape(-1, length), batch.fs)
    combine = lookup("channels", handling.name).function
    values, columns = combine(own.values.reshape(n, used.shape[1], -1), own.columns, batch.channels)
    reasons = own.reasons
    if handling.params["difference"] and n_channels == 2:
        gap = compute_family(family, segments[:, 0] - segments[:, 1], batch.fs)
        values = np.dstack([values, np.repeat(gap.values[:, None], values.shape[1], axis=1)])
        columns = [*columns, *(f"{column} (difference)" for column in gap.columns)]
        reasons = reasons + gap.reasons
    return Computed(tuple(columns), values.reshape(-1, len(columns)), reasons, own.warnings)
