"""Report the progress of nested loops to a listener, as one fraction."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[float, str], None]


@dataclass(frozen=True)
class _Span:
    listener: Listener
    start: float
    width: float


_span: ContextVar[_Span | None] = ContextVar("span", default=None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send (fraction done, label) to `listener`, which may raise to stop the work."""
    token = _span.set(_Span(listener, 0.0, 1.0) if listener else None)
    try:
        yield
    finally:
        _span.reset(token)


def has_listener() -> bool:
    return _span.get() is not None


def report(fraction: float, label: str) -> None:
    if span := _span.get():
        span.listener(span.start + span.width * fraction, label)


@contextmanager
def stage(start: float, stop: float) -> Iterator[None]:
    """Map the progress of the work inside to the range `start` to `stop` of the enclosing span."""
    outer = _span.get()
    if outer is None:
        yield
        return
    _span.set(
        _Span(outer.listener, outer.start + outer.width * start, outer.width * (stop - start))
    )
    try:
        yield
    finally:
        # A generator may be closed after its listener has gone; leave a newer span alone.
        if (inner := _span.get()) and inner.listener is outer.listener:
            _span.set(outer)


@contextmanager
def labelled(label: str) -> Iterator[None]:
    """Report the progress of the work inside under `label`, in place of its own labels."""
    outer = _span.get()

    def relabel(fraction: float, _: str) -> None:
        if outer:
            outer.listener(outer.start + outer.width * fraction, label)

    with listening(relabel):
        yield


def weighted(items: Iterable[Item], costs: Sequence[float], label: str) -> Iterator[Item]:
    """Yield `items`, giving each a share of the enclosing span in proportion to its cost."""
    total = sum(costs)
    edges = [spent / total for spent in itertools.accumulate(costs, initial=0)] if total else []
    for item, (start, stop) in zip(items, itertools.pairwise(edges), strict=True):
        report(start, label)
        with stage(start, stop):
            yield item


def track(items: Iterable[Item], label: str, total: int | None = None) -> Iterator[Item]:
    """Yield `items`, giving each an equal share of the enclosing span."""
    count = max(len(items) if isinstance(items, Sized) else total or 1, 1)
    for index, item in enumerate(items):
        report(index / count, label)
        with stage(index / count, (index + 1) / count):
            yield item
    report(1.0, label)
