"""Reading windows together gives exactly what reading them singly does."""

import hashlib
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
import pytest

from core.data.bulk_reading import digest_each, have_signal, read_each
from core.data.samples import Derived, InMemory, Resampled, Scaled, Stacked, Window


@dataclass(frozen=True, eq=False)
class Counted(InMemory):
    reads: list = field(default_factory=list)

    def read(self, start, stop):
        self.reads.append((start, stop))
        return super().read(start, stop)


def source():
    x = np.random.default_rng(0).normal(size=(3, 3000))
    x[0, 500:1500], x[1, 2000] = 7, np.nan
    return Counted(x)


WHOLES = {
    "plain": lambda x: x,
    "halved": lambda x: Resampled(x, Fraction(1, 2)),
    "derived": lambda x: Derived(Resampled(x, Fraction(32, 25)), [(0, None), (1, 2)]),
    "stacked": lambda x: Stacked([Resampled(x, Fraction(2, 3)), x]),
    "excerpt": lambda x: Window(Resampled(x, Fraction(2, 3)), 31, 1900),
}
# Adjacent, overlapping, after a gap, and backwards.
STARTS = [0, 100, 200, 300, 350, 400, 700, 800, 900, 1000, 1400, 600, 700]


@pytest.mark.parametrize("kind", WHOLES)
def test_windows_read_together_equal_those_read_singly(kind):
    whole = WHOLES[kind](source())
    many = [Window(whole, start, start + 100) for start in STARTS]
    many[2] = Scaled(many[2], np.arange(whole.shape[0]))
    many.insert(8, InMemory(np.ones((2, 100))))
    for samples, x in zip(many, read_each(many), strict=True):
        np.testing.assert_array_equal(x, samples.read(0, 100))
    assert list(digest_each(many)) == [InMemory(s.read(0, 100)).digest for s in many]


def test_adjacent_windows_share_a_read():
    whole = source()
    list(digest_each(Window(whole, start, start + 100) for start in STARTS))
    assert whole.reads == [(0, 500), (700, 1100), (1400, 1500), (600, 800)]


def test_a_resampled_window_has_a_signal_unless_all_that_it_depends_on_is_flat():
    x = np.random.default_rng(0).normal(size=(2, 1000))
    x[:, 200:800] = 3
    whole = Resampled(InMemory(x), Fraction(1, 2))
    windows = [Window(whole, start, start + 100) for start in range(0, 500, 100)]
    assert have_signal(windows).tolist() == [True, True, False, True, True]


def test_a_long_signals_digest_hashes_its_blocks_in_order():
    x = np.random.default_rng(0).normal(size=(2, 3 * 65_536 + 5))
    blocks = (x[:, start : start + 65_536].tobytes() for start in range(0, x.shape[1], 65_536))
    expected = hashlib.sha256(repr(x.shape).encode() + b"".join(blocks)).hexdigest()[:32]
    assert InMemory(x).digest == expected
