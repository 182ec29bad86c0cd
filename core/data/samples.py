"""Lazily read samples. Each is cheap to pickle unless it holds its array in memory."""

import abc
import functools
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import scipy

from ..base.arrays import Array

_HASH_BLOCK = 1 << 16

# The start and stop of each, in samples and in time order.
Spans = Sequence[tuple[int, int]]


class Samples(abc.ABC):
    """A channels × time array that is read on demand."""

    @property
    @abc.abstractmethod
    def shape(self) -> tuple[int, int]:
        """The numbers of channels and of samples."""

    @abc.abstractmethod
    def read(self, start: int, stop: int) -> Array:
        """Samples `start` to `stop` of every channel, as float64."""

    def read_spans(self, spans: Spans) -> list[Array]:
        """As `read` of each span, but in one read, which is quicker if they are adjacent."""
        first = spans[0][0]
        x = self.read(first, spans[-1][1])
        return [x[:, start - first : stop - first].copy() for start, stop in spans]

    @functools.cached_property
    def digest(self) -> str:
        """A hash of the values, independent of how they are stored."""
        hasher = hashlib.sha256(repr(tuple(map(int, self.shape))).encode())
        length = self.shape[1]
        for start in range(0, length, _HASH_BLOCK):
            # Adding 0 turns −0 into 0; every NaN gets one bit pattern.
            block = np.add(self.read(start, min(start + _HASH_BLOCK, length)), 0.0, order="C")
            block[np.isnan(block)] = np.nan
            hasher.update(block.data)
        return hasher.hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class InMemory(Samples):
    values: Array

    @property
    def shape(self) -> tuple[int, int]:
        return self.values.shape[0], self.values.shape[1]

    def read(self, start: int, stop: int) -> Array:
        return self.values[:, start:stop].astype(np.float64)


@dataclass(frozen=True, eq=False)
class Window(Samples):
    whole: Samples
    start: int
    stop: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.whole.shape[0], self.stop - self.start

    def read(self, start: int, stop: int) -> Array:
        return self.whole.read(self.start + start, self.start + stop)

    def read_spans(self, spans: Spans) -> list[Array]:
        return self.whole.read_spans([(self.start + a, self.start + b) for a, b in spans])


@dataclass(frozen=True, eq=False)
class Mapped(Samples):
    """The samples of `whole`, with a function applied to each span that is read."""

    whole: Samples

    @abc.abstractmethod
    def apply(self, x: Array) -> Array:
        """These samples, from those of `whole` over the same time."""

    @property
    def shape(self) -> tuple[int, int]:
        return self.whole.shape

    def read(self, start: int, stop: int) -> Array:
        return self.apply(self.whole.read(start, stop))

    def read_spans(self, spans: Spans) -> list[Array]:
        return [self.apply(x) for x in self.whole.read_spans(spans)]


@dataclass(frozen=True, eq=False)
class Derived(Mapped):
    """Channels of `whole`, each minus a second channel if its pair gives a second index."""

    pairs: Sequence[tuple[int, int | None]]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.pairs), self.whole.shape[1]

    def apply(self, x: Array) -> Array:
        return np.array([x[i] if minus is None else x[i] - x[minus] for i, minus in self.pairs])


@dataclass(frozen=True, eq=False)
class Scaled(Mapped):
    # One for each channel.
    gains: Array

    def apply(self, x: Array) -> Array:
        return x * self.gains[:, None]


@dataclass(frozen=True, eq=False)
class Stacked(Samples):
    """The channels of several sources, up to the end of the shortest."""

    parts: Sequence[Samples]

    @property
    def shape(self) -> tuple[int, int]:
        return sum(part.shape[0] for part in self.parts), min(part.shape[1] for part in self.parts)

    def read(self, start: int, stop: int) -> Array:
        return np.vstack([part.read(start, stop) for part in self.parts])

    def read_spans(self, spans: Spans) -> list[Array]:
        by_part = [part.read_spans(spans) for part in self.parts]
        return [np.vstack(pieces) for pieces in zip(*by_part, strict=True)]


@dataclass(frozen=True, eq=False)
class Resampled(Samples):
    """Polyphase resampling by `factor`. Reading in pieces gives the same values as at once."""

    whole: Samples
    factor: Fraction

    @classmethod
    def between(cls, whole: Samples, fs: float, target: float) -> "Resampled":
        return cls(whole, Fraction(target / fs).limit_denominator(2000))

    @property
    def shape(self) -> tuple[int, int]:
        return self.whole.shape[0], int(self.whole.shape[1] * self.factor)

    def read(self, start: int, stop: int) -> Array:
        return self.read_spans([(start, stop)])[0]

    def read_spans(self, spans: Spans) -> list[Array]:
        up, down = self.factor.numerator, self.factor.denominator
        first, last = self._inputs_of(spans[0][0], spans[-1][1])
        stretch, offset = self.whole.read(first, last), first // down * up
        resampled = scipy.signal.resample_poly(stretch, up, down, axis=1, padtype="edge")
        pieces = []
        for start, stop in spans:
            piece = resampled[:, start - offset : stop - offset].copy()
            begin, end = self._inputs_of(start, stop)
            inputs = stretch[:, begin - first : end - first]
            # The filter's ripple would otherwise add a signal to a flat channel.
            flat = (inputs == inputs[:, :1]).all(axis=1)
            piece[flat] = inputs[flat, :1]
            pieces.append(piece)
        return pieces

    def _inputs_of(self, start: int, stop: int) -> tuple[int, int]:
        """The span of `whole` that these samples depend on. It starts where the grids coincide."""
        up, down = self.factor.numerator, self.factor.denominator
        reach = 10 * max(up, down) // up + 2  # half of SciPy's filter, in input samples
        first = max(start * down // up - reach, 0) // down * down
        return first, min(stop * down // up + reach + 1, self.whole.shape[1])
