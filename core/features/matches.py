"""Count matching templates exactly, with bitsets, for approximate and sample entropy.

The samples within r of one sample are a run in sorted order, so their set is the XOR of two
prefix sets. Templates match where the sets of consecutive samples, each shifted by one, meet.
Sample j is bit j // W of word j % W, so that shifting a set by one is a step of one word.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array

# Blocks of this size stay in the processor's cache, and bound memory on long signals.
_BLOCK_WORDS = 16_000
_MOST_WORDS_A_ROW = 192


def count_matches(x: Array, radii: Array, lengths: Sequence[int]) -> Array:
    """Radii × lengths × samples: the templates within each radius of the one starting there.

    Distance is Chebyshev's, a template matches itself, and one that does not fit counts 0.
    """
    n, longest = len(x), max(lengths)
    levels, rank = np.unique(x, return_inverse=True)
    low, high = _runs(levels, radii)
    n_words = -(-n // 64)
    counts = np.zeros((len(radii), len(lengths), n), np.uint32)
    # Past the end, samples match nothing: an empty run.
    padding = np.zeros((len(radii), longest), np.intp)
    low, high = (np.concatenate([edge[:, rank], padding], axis=1) for edge in (low, high))
    for first in range(0, n_words, _MOST_WORDS_A_ROW):
        own = min(_MOST_WORDS_A_ROW, n_words - first)
        prefix = _prefix_sets(rank, len(levels), n_words, first, own + longest - 1)
        step = max(_BLOCK_WORDS // prefix.shape[1], 1)
        for radius in range(len(radii)):
            for start in range(0, n, step):
                rows = slice(start, min(start + step, n) + longest)
                near = prefix.take(high[radius, rows], axis=0)
                near ^= prefix.take(low[radius, rows], axis=0)
                _add_counts(near, own, lengths, counts[radius, :, start : start + step])
    return counts


def _add_counts(near: Array, own: int, lengths: Sequence[int], counts: Array) -> None:
    n_rows, width = counts.shape[1], near.shape[1]
    flat, size = near.reshape(-1), n_rows * width
    matched = flat[:size]
    for length in range(1, max(lengths) + 1):
        if length > 1:
            # One row down and one word along: the next sample's set, shifted by one.
            shift = (length - 1) * (width + 1)
            matched = matched & flat[shift : shift + size]
        if length in lengths:
            bits = np.bitwise_count(matched).reshape(n_rows, width)[:, :own]
            counts[lengths.index(length)] += np.einsum("ij->i", bits.astype(np.uint16))


def _prefix_sets(rank: Array, n_levels: int, n_words: int, first: int, width: int) -> Array:
    """Row k: the samples below level k, in `width` words from word `first`."""
    table = np.zeros((n_levels + 1, width), np.uint64)
    words, bits = np.arange(width)[:, None], np.arange(64)
    sample = first + words + bits * n_words
    word, bit = np.nonzero(sample < len(rank))
    cells = (rank[sample[word, bit]] + 1) * width + word
    np.add.at(table.reshape(-1), cells, np.uint64(1) << bit.astype(np.uint64))
    return np.cumsum(table, axis=0, out=table)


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
