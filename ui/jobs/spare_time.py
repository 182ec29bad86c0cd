"""Work that nobody has asked for yet. It only fills the disk cache, so it can stop at any time."""

import threading
from collections.abc import Callable
from functools import partial

from .worker import Worker

_DRAWING_SECONDS, _PAUSE_SECONDS = 3, 1.5


def after_drawing(
    start: Callable[[], object], seconds: float = _DRAWING_SECONDS
) -> threading.Timer:
    """Call `start` a little later. A process that starts now would slow the browser's drawing."""
    timer = threading.Timer(seconds, start)
    timer.daemon = True
    timer.start()
    return timer


class SpareTime:
    """Runs one function at a time, in a worker of its own at the lowest priority."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._running: tuple[str, Worker] | None = None
        self._resuming: threading.Timer | None = None
        # The keys of the work that has ended by itself, in success or failure.
        self.ended: set[str] = set()

    def start(self, key: str, function: Callable[[], object]) -> None:
        """Start this work in place of any other, unless it is running or has ended."""
        with self._lock:
            if key in self.ended or (self._running and self._running[0] == key):
                return
            self._kill()
            self._running = running = key, Worker()
            running[1].lower_priority()
        threading.Thread(target=self._follow, args=(running, function), daemon=True).start()

    def pause(self) -> None:
        """Stand still while a page is drawn. Even at the lowest priority, work slows a browser."""
        with self._lock:
            if not self._running:
                return
            if self._resuming:
                self._resuming.cancel()
            self._running[1].set_suspended(True)
            resume = partial(self._running[1].set_suspended, False)
            self._resuming = after_drawing(resume, _PAUSE_SECONDS)

    def stop(self) -> None:
        with self._lock:
            self._kill()

    def _follow(self, running: tuple[str, Worker], function: Callable[[], object]) -> None:
        key, worker = running
        # An error is met again, and reported, if the user asks for the same work.
        for _ in worker.run(function):
            pass
        with self._lock:
            if self._running is running:
                self.ended.add(key)
                self._kill()

    def _kill(self) -> None:
        if self._running:
            self._running[1].kill()
            self._running = None
