"""Read many windows at once. Read singly, a short window costs more in overhead than in samples."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..base.arrays import Array, varies
from .samples import InMemory, Mapped, Resampled, Samples, Window

_VALUES_AT_ONCE = 400_000


def read_each(many: Iterable[Samples]) -> Iterator[Array]:
    """All the samples of each, in order. Adjacent windows of one recording share a read."""
    for group in _adjacent_groups(many):
        windows = [source for source in map(_unmapped, group) if isinstance(source, Window)]
        if windows:
            pieces = windows[0].whole.read_spans([(w.start, w.stop) for w in windows])
            yield from map(_mapped, group, pieces)
        else:
            yield group[0].read(0, group[0].shape[1])


def digest_each(many: Iterable[Samples]) -> Iterator[str]:
    """The `digest` of each, which it then remembers."""
    for group in _adjacent_groups(many):
        if len(group) > 1:
            unhashed = [s for s in group if isinstance(s, Window) and "digest" not in vars(s)]
            for window, x in zip(unhashed, read_each(unhashed), strict=True):
                vars(window)["digest"] = InMemory(x).digest
        yield from (samples.digest for samples in group)


def have_signal(many: Sequence[Samples]) -> Array:
    """For each, whether the values of any channel vary."""
    # What varies before resampling varies after it, and is much quicker to read.
    originals = read_each(map(_before_resampling, many))
    return np.array(
        [
            varies(original).any() or varies(samples.read(0, samples.shape[1])).any()
            for samples, original in zip(many, originals, strict=True)
        ]
    )


def _before_resampling(samples: Samples) -> Samples:
    if not (isinstance(samples, Window) and isinstance(samples.whole, Resampled)):
        return samples
    factor = samples.whole.factor
    return Window(samples.whole.whole, samples.start // factor, math.ceil(samples.stop / factor))


def _adjacent_groups(many: Iterable[Samples]) -> Iterator[list[Samples]]:
    group: list[Samples] = []
    n_values = 0
    for samples in many:
        size = math.prod(_unmapped(samples).shape)
        if group and (n_values + size > _VALUES_AT_ONCE or not _continues(group[-1], samples)):
            yield group
            group, n_values = [], 0
        group.append(samples)
        n_values += size
    if group:
        yield group


def _continues(earlier: Samples, later: Samples) -> bool:
    """Whether both are windows of one recording, and the later one extends it without a gap."""
    first, second = _unmapped(earlier), _unmapped(later)
    if not (isinstance(first, Window) and isinstance(second, Window)):
        return False
    return first.whole is second.whole and first.start <= second.start <= first.stop <= second.stop


def _unmapped(samples: Samples) -> Samples:
    return _unmapped(samples.whole) if isinstance(samples, Mapped) else samples


def _mapped(samples: Samples, x: Array) -> Array:
    """The values of `samples`, from the values `x` of `_unmapped(samples)`."""
    return samples.apply(_mapped(samples.whole, x)) if isinstance(samples, Mapped) else x
