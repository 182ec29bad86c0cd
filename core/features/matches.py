"""Count matching templates exactly, with bitsets, for approximate and sample entropy.

The samples within r of one sample are a run in sorted order, so their set is the XOR of two
prefix sets. Templates match where the sets of their consecutive samples meet.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array

# Work of these sizes stays in the processor's cache.
_MOST_SAMPLES_IN_ONE_TABLE = 4500
_WORDS_AT_ONCE = 16_000
_BLOCK_WORDS = 8
_BLOCK = 64 * _BLOCK_WORDS
_ONE_BIT = np.packbits(np.eye(_BLOCK, dtype=bool), axis=1).view(np.uint64)


def count_matches(x: Array, radii: Array, lengths: Sequence[int]) -> Array:
    """Radii × lengths × samples: the templates within each radius of the one starting there.

    Distance is Chebyshev's, a template matches itself, and one that does not fit counts 0.
    """
    levels, rank = np.unique(x, return_inverse=True)
    # Past the end, samples match nothing: an empty run.
    padding = np.zeros((len(radii), max(lengths)), np.intp)
    low, high = (np.hstack([edge.take(rank, axis=1), padding]) for edge in _runs(levels, radii))
    count = _in_time_order if len(x) <= _MOST_SAMPLES_IN_ONE_TABLE else _in_sorted_blocks
    return count(rank, low, high, lengths)


def _in_time_order(rank: Array, low: Array, high: Array, lengths: Sequence[int]) -> Array:
    """One table of all samples. Sample j is in word j % W, so a shift by one is a step along."""
    n, longest = len(rank), max(lengths)
    n_words = -(-n // 64)
    width = n_words + longest - 1
    prefix, step = _prefix_sets(rank, n_words, width), _WORDS_AT_ONCE // width
    counts = np.empty((len(low), len(lengths), n), np.uint32)
    for radius in range(len(low)):
        for start in range(0, n, step):
            stop = min(start + step, n)
            near = _within(prefix, *(edge[radius, start : stop + longest] for edge in (low, high)))
            flat, size = near.reshape(-1), (stop - start) * width
            matched = flat[:size]
            for length in range(1, longest + 1):
                if length > 1:
                    # One row down and one word along: the next sample's set, shifted by one.
                    shift = (length - 1) * (width + 1)
                    matched = matched & flat[shift : shift + size]
                if length in lengths:
                    bits = np.bitwise_count(matched).astype(np.uint16).reshape(-1, width)
                    counts[radius, lengths.index(length), start:stop] = np.einsum(
                        "ij->i", bits[:, :n_words]
                    )
    return counts


def _in_sorted_blocks(rank: Array, low: Array, high: Array, lengths: Sequence[int]) -> Array:
    """Templates sorted by their first sample. A block meets only those that start near it."""
    n, longest, n_levels = len(rank), max(lengths), rank.max() + 1
    order = np.argsort(rank)
    padded = np.append(rank, np.full(longest, n_levels))
    # For each place in a template: its sample's level, and the run of levels that match it.
    places = [[a.take(order + i, axis=-1) for a in (padded, low, high)] for i in range(longest)]
    first, first_low, first_high = places[0]
    counts = np.zeros((len(low), len(lengths), n, _BLOCK_WORDS), np.uint16)
    for start in range(0, n, _BLOCK):
        block = slice(start, start + _BLOCK)
        tables = [_block_sets(levels[block], n_levels) for levels, _, _ in places]
        for radius in range(len(low)):
            rows = slice(
                np.searchsorted(first_high[radius], first[start], "right"),
                np.searchsorted(first_low[radius], first[block][-1], "right"),
            )
            for length, ((prefix, row_of), (_, *run)) in enumerate(
                zip(tables, places, strict=True), 1
            ):
                near = _within(prefix, *(row_of.take(edge[radius, rows]) for edge in run))
                if length == 1:
                    matched = near
                else:
                    matched &= near
                if length in lengths:
                    counts[radius, lengths.index(length), rows] += np.bitwise_count(matched)
    totals = np.empty(counts.shape[:-1], np.uint32)
    totals[..., order] = np.einsum("...w->...", counts, dtype=np.uint32)
    return totals


def _within(prefix: Array, low: Array, high: Array) -> Array:
    sets = prefix.take(high, axis=0)
    sets ^= prefix.take(low, axis=0)
    return sets


def _prefix_sets(rank: Array, n_words: int, width: int) -> Array:
    """Row k: the samples below level k. Words past `n_words` repeat the first, one bit on."""
    table = np.zeros((rank.max() + 2, width), np.uint64)
    sample = np.arange(width)[:, None] + np.arange(64) * n_words
    word, bit = np.nonzero(sample < len(rank))
    cells = (rank[sample[word, bit]] + 1) * width + word
    np.add.at(table.reshape(-1), cells, np.uint64(1) << bit.astype(np.uint64))
    return np.cumsum(table, axis=0, out=table)


def _block_sets(levels: Array, n_levels: int) -> tuple[Array, Array]:
    """The block's own prefix sets, and for each level the row of the samples below it."""
    order = np.argsort(levels)
    prefix = np.zeros((len(levels) + 1, _BLOCK_WORDS), np.uint64)
    np.cumsum(_ONE_BIT[order], axis=0, out=prefix[1:])
    edges = np.concatenate([[-1], levels[order], [n_levels]])
    return prefix, np.repeat(np.arange(len(prefix)), np.diff(edges))


def _runs(levels: Array, radii: Array) -> tuple[Array, Array]:
    """For each radius and level, the run [low, high) of the levels within the radius."""
    radii = radii[:, None]
    high = np.searchsorted(levels, levels + radii, "right")
    padded = np.append(levels, np.inf)
    # a + r rounds differently from b − a, and the difference is what the definition compares.
    while (wrong := padded[high] - levels <= radii).any():
        high += wrong
    while (wrong := levels[high - 1] - levels > radii).any():
        high -= wrong
    # Nearness is mutual, so a level's run starts after all those whose runs end before it.
    ended = np.stack([np.bincount(ends, minlength=len(levels) + 1) for ends in high])
    return np.cumsum(ended[:, :-1], axis=1), high
