"""Run independent tasks here, on all cores, or on a Dask cluster, with the same results."""

import functools
import itertools
import math
import multiprocessing
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from ..base import parts
from ..base.errors import InputError
from ..base.text import quoted
from . import progress

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

# Starting workers takes about two seconds, so shorter work stays in this process.
_WORTH_SHARING_SECONDS = 5.0
# Once workers are running, sending them tasks takes a few hundredths of a second.
_WORTH_SENDING_SECONDS = 0.1
# A series starts workers only after it has met this many seconds of uncached work.
_UNCACHED_SECONDS = 0.5
_CONNECT_SECONDS = 10
_MAX_JOBS = 4096
_TASKS_PER_THREAD, _MAX_THREADS = 8, 4
_REUSED_BYTES = 16 * 2**20

# The fingerprints of the user's parts that the workers were started for.
_parts_in_workers: set[str] = set()
_jobs: ContextVar[int | None] = ContextVar("jobs", default=None)
_on_cluster: ContextVar[bool] = ContextVar("on_cluster", default=False)


@dataclass
class Series:
    """A series of runs that together justify starting workers, although no single run does."""

    # The estimated time for all the runs on one core, with nothing cached.
    seconds: float
    # Each worker calls this as it starts, while the main process keeps working.
    prepare: Callable[[], None]
    # The estimated seconds of the runs so far.
    asked: float = 0.0
    _starting: threading.Thread | None = None

    @contextmanager
    def running(self) -> Iterator[None]:
        """Make this the current series, unless another is already running."""
        token = _series.set(_series.get() or self)
        try:
            yield
        finally:
            _series.reset(token)

    def has_workers(self) -> bool:
        # A user's parts may fail to load in a worker, so they are sent only for long work.
        if parts.user_parts() or self.seconds <= _WORTH_SHARING_SECONDS:
            return False
        if not self._starting and self.asked > _UNCACHED_SECONDS:
            import joblib

            if (count := joblib.effective_n_jobs(-1)) > 1:
                calls = [joblib.delayed(self.prepare)()] * count
                pool = joblib.Parallel(count, max_nbytes=None)
                self._starting = threading.Thread(target=pool, args=(calls,))
                self._starting.start()
        return bool(self._starting and not self._starting.is_alive())


_series: ContextVar[Series | None] = ContextVar("series", default=None)


@contextmanager
def workers(jobs: int | None = None, scheduler: str | None = None) -> Iterator[None]:
    """Run the work inside on `jobs` processes, or on the Dask cluster at `scheduler`.

    By default, short work stays in this process and long work uses every core. Results are the
    same either way. Use it as `with core.workers(4): ...`.

    Args:
        jobs: The number of processes, or -1 for every core.
        scheduler: An address such as "tcp://HOST:8786". It needs the `cluster` extra.
    """
    if jobs not in (None, -1, *range(1, _MAX_JOBS + 1)):
        raise InputError(
            f"jobs is {quoted(jobs)}. Set it from 1 to {_MAX_JOBS:,}, or to -1 for every core."
        )
    if not isinstance(scheduler, str | None):
        raise InputError(f'The scheduler is {quoted(scheduler)}. Give it as "tcp://HOST:PORT".')
    tokens = _jobs.set(jobs and int(jobs)), _on_cluster.set(bool(scheduler))
    try:
        with _connect(scheduler) if scheduler else nullcontext():
            yield
    finally:
        _jobs.reset(tokens[0])
        _on_cluster.reset(tokens[1])


def run_all(
    function: Callable[[Task], Outcome],
    tasks: Iterable[Task],
    total: int,
    label: str,
    seconds: float = math.inf,
) -> Iterator[Outcome]:
    """Yield `function(task)` in order. Tasks are drawn a few at a time, to bound memory.

    `seconds` estimates one core's time for them all, and decides whether to use workers.
    """
    pending, done = iter(tasks), 0
    if series := _series.get():
        series.asked += seconds
    # A series' workers may become ready midway.
    while done < total and not _should_use_workers(total - done, seconds * (1 - done / total)):
        progress.report(done / total, label)
        with progress.stage(done / total, (done + 1) / total):
            outcome = run_alone(function, next(pending))
        done += 1
        yield outcome
    if done < total:
        for outcome in _run_on_workers(function, pending):
            done += 1
            progress.report(done / total, label)
            yield outcome


def in_threads(function: Callable[[Task], Outcome], tasks: Sequence[Task]) -> list[Outcome]:
    """`function` of each task, for work on large arrays that is too brief to start workers for."""
    jobs = _jobs.get() or -1
    count = min(jobs if jobs > 0 else os.cpu_count() or 1, len(tasks) // _TASKS_PER_THREAD)
    if count < 2:
        return [function(task) for task in tasks]
    with ThreadPoolExecutor(min(count, _MAX_THREADS)) as pool:
        return list(pool.map(function, tasks))


def is_worker() -> bool:
    """Whether this process was started by a pool, ours or the user's."""
    return multiprocessing.parent_process() is not None


def is_on_cluster() -> bool:
    return _on_cluster.get()


def _should_use_workers(n_tasks: int, seconds: float) -> bool:
    if _on_cluster.get():
        return True
    jobs, series = _jobs.get(), _series.get()
    if n_tasks < 2 or jobs == 1:
        return False
    if jobs or seconds > _WORTH_SHARING_SECONDS:
        return True
    return bool(series and series.has_workers() and seconds > _WORTH_SENDING_SECONDS)


def _run_on_workers(
    function: Callable[[Task], Outcome], tasks: Iterator[Task]
) -> Iterator[Outcome]:
    import joblib

    user_parts = parts.user_parts()
    calls = (joblib.delayed(run_alone)(function, task, user_parts) for task in tasks)
    if not _on_cluster.get():
        # A worker that has grown, as by importing PyTorch, is replaced between tasks at no loss.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs", UserWarning)
        _renew_workers(user_parts)
        # No memory mapping: it would write private data to a temporary file.
        pool = joblib.Parallel(_jobs.get() or -1, return_as="generator", max_nbytes=None)
        try:
            yield from pool(calls)
        except BrokenProcessPool as error:
            raise InputError(
                "A worker process crashed, or was stopped for lack of memory.",
                "To see the cause, or to use less memory, run it again with {jobs:1}.",
            ) from error
        return
    with joblib.parallel_config(backend="dask"):
        wave = 2 * max(joblib.effective_n_jobs(-1), 1)
    # Waves hand back finished work as it comes, so that a killed run can resume.
    while batch := list(itertools.islice(calls, wave)):
        with joblib.parallel_config(backend="dask"):
            outcomes = joblib.Parallel(-1, batch_size=1)(batch)
        yield from outcomes


def _renew_workers(user_parts: tuple[parts.Spec, ...]) -> None:
    """Restart the workers if the user's code changed, since they keep their imported modules."""
    from joblib.externals.loky import get_reusable_executor

    fingerprints = {spec.fingerprint for spec in user_parts if spec.sources}
    if not fingerprints <= _parts_in_workers:
        get_reusable_executor(reuse=True).shutdown()
        _parts_in_workers.clear()
        _parts_in_workers.update(fingerprints)


def run_alone(
    function: Callable[[Task], Outcome], task: Task, user_parts: tuple[parts.Spec, ...] = ()
) -> Outcome:
    """Run one task in this process, with a single BLAS thread."""
    for spec in user_parts:
        parts.register(spec)
    # Having freed so large a block, glibc keeps smaller ones for reuse. Otherwise it hands each
    # back to the system, and every temporary array pays for fresh pages.
    np.empty(_REUSED_BYTES, np.uint8)
    # One BLAS thread gives the same sums wherever the task runs, and is faster at these sizes.
    with _thread_pools("sklearn" in sys.modules).limit(limits=1):
        return function(task)


@functools.cache
def _thread_pools(with_scikit_learn: bool) -> Any:
    """The thread pool controller, rebuilt once scikit-learn has loaded OpenMP."""
    import scipy.linalg  # noqa: F401 - its own BLAS must be loaded to be found
    import threadpoolctl

    return threadpoolctl.ThreadpoolController()


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. Install SeizureLab with its `cluster` extra."
        ) from None
    try:
        return Client(scheduler, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {scheduler} ({error}). "
            "Start one with `dask scheduler`, and give its address as tcp://HOST:PORT."
        ) from error
