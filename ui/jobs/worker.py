"""A process that runs one job at a time and can be killed, and the handle that talks to it.

multiprocessing cannot be used: it would rerun `__main__`, which under Streamlit is a page.
"""

import contextlib
import copyreg
import functools
import importlib
import inspect
import io
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from typing import IO, Any

import cloudpickle
import psutil

from core.base import parts
from core.base.errors import InputError
from core.runtime import progress

_REPORT_SECONDS = 0.15
_NICENESS = 5
# Jobs share the cores as processes; extra threads would only compete for them.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Worker:
    def __init__(self) -> None:
        start = f"import sys; sys.path[:] = {sys.path!r}; import {__name__} as w; w.serve()"
        self._process = subprocess.Popen(
            [sys.executable, "-c", start],
            env=os.environ | _ONE_THREAD,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Windows has no `os.nice` for the worker to call.
            creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
        )
        self._is_suspended = False

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run(self, function: Callable[[], Any]) -> Iterator[tuple[str, Any]]:
        """Yield "progress" and "partial" messages, and last "done", "refused" or "failed"."""
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies
        request = pickled((function, parts.user_parts()))
        try:
            _send(requests, request)
            while (message := pickle.load(replies))[0] in ("progress", "partial"):
                yield message
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            message = (
                "refused",
                InputError(
                    "The job was terminated, probably because the system ran out of memory. Try "
                    "again, or use a smaller dataset."
                ),
            )
            self.kill()
        yield message

    def lower_priority(self) -> None:
        """Give this worker the lowest scheduling priority, for the rest of its life."""
        self._apply(lambda process: process.nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19)))

    def set_suspended(self, is_suspended: bool) -> None:
        # Windows counts suspensions, and would need as many calls to resume.
        if is_suspended != self._is_suspended:
            self._is_suspended = is_suspended
            self._apply(psutil.Process.suspend if is_suspended else psutil.Process.resume)

    def kill(self) -> None:
        if self.is_alive:
            _kill_tree(self._process.pid)
        self._process.wait()

    def _apply(self, action: Callable[[psutil.Process], object]) -> None:
        if not self.is_alive:
            return
        with contextlib.suppress(psutil.Error):
            root = psutil.Process(self._process.pid)
            # On Windows, a virtual environment's python.exe only launches the one that works.
            for process in (root, *(root.children(recursive=True) if os.name == "nt" else ())):
                action(process)


class _Snapshots(cloudpickle.Pickler):
    """Pickles a copy of each object's attributes, as a page may set a cached one meanwhile."""

    def reducer_override(self, value: Any) -> Any:
        if _has_cached_properties(value.__class__):
            return copyreg.__newobj__, (type(value),), dict(vars(value))  # type: ignore[attr-defined]
        return super().reducer_override(value)


@functools.cache
def _has_cached_properties(kind: type) -> bool:
    members = (member for base in kind.__mro__ for member in vars(base).values())
    is_ours = kind.__module__.partition(".")[0] in ("seizurelab", "ui")
    return is_ours and any(isinstance(member, functools.cached_property) for member in members)


def pickled(value: object) -> bytes:
    _Snapshots(buffer := io.BytesIO()).dump(value)
    return buffer.getvalue()


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    # Whatever the work prints must not be mixed into the replies.
    os.dup2(2, 1)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    requests: queue.Queue[bytes] = queue.Queue()
    pipe = os.fdopen(os.dup(0), "rb")
    # Before the pipe is read: on Windows, other calls on a pipe can wait for a pending read.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
    for module in ("ui.jobs.functions", "sklearn.svm", "sklearn.linear_model", "scipy.stats"):
        if requests.empty():
            importlib.import_module(module)
    # Windows reports a broken pipe as a plain OSError.
    with contextlib.suppress(KeyboardInterrupt, OSError):
        while True:
            _answer(requests.get(), replies)


def _listen(pipe: IO[bytes], requests: "queue.Queue[bytes]") -> None:
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            requests.put(pickle.load(pipe))
    # The dashboard has exited, so nobody is waiting for the result.
    _kill_tree(os.getpid())


def _answer(request: bytes, replies: IO[bytes]) -> None:
    reported = 0.0

    def report(fraction: float, label: str) -> None:
        nonlocal reported
        if time.monotonic() - reported > _REPORT_SECONDS:
            reported = time.monotonic()
            _send(replies, ("progress", (fraction, label)))

    try:
        function, user_parts = pickle.loads(request)
        for spec in user_parts:
            parts.register(spec)
        with progress.listening(report):
            value = function()
            if inspect.isgenerator(value):
                try:
                    while True:
                        _send(replies, ("partial", next(value)))
                except StopIteration as end:
                    value = end.value
        _send(replies, ("done", value))
    except InputError as error:
        _send(replies, ("refused", error))
    except MemoryError:
        _send(
            replies,
            (
                "refused",
                InputError("There is not enough memory for this job. Use a smaller dataset."),
            ),
        )
    except Exception:
        _send(replies, ("failed", RuntimeError(traceback.format_exc())))


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def _kill_tree(pid: int) -> None:
    with contextlib.suppress(psutil.Error):
        root = psutil.Process(pid)
        if pid != os.getpid():
            # Suspended, it cannot start a child that would be missed.
            root.suspend()
        for process in (*root.children(recursive=True), root):
            with contextlib.suppress(psutil.Error):
                process.kill()
