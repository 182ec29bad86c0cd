"""A bounded queue of jobs, each run in a worker that can be killed.

Jobs with the same key are shared. A job runs while any owner wants it, and an owner sees only the
jobs that they submitted.
"""

import atexit
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from core.base.errors import InputError

from .pace import Pace
from .spare_time import SpareTime
from .worker import Worker

# More than there are cores, so that long jobs cannot block short ones.
MAX_RUNNING = min(2 * (os.cpu_count() or 1) + 2, 10)
MAX_RUNNING_PER_OWNER = 3
MAX_WAITING = 32
_MAX_IDLE_WORKERS = 2


@dataclass(eq=False)
class Job:
    key: str
    label: str
    function: Callable[[], Any] | None
    background: bool = False
    time_limit: float | None = None
    pace: Pace = field(default_factory=Pace)
    doing: str = "Waiting for a free worker"
    # What the function has yielded last, if it is a generator, and what it returned.
    partial: Any = None
    value: Any = None
    error: Exception | None = None
    started: float | None = None
    finished: threading.Event = field(default_factory=threading.Event)
    worker: Worker | None = None

    def advance(self, fraction: float, doing: str) -> None:
        self.pace.record(fraction, self.seconds)
        self.doing = doing

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started if self.started else 0.0

    def stop_for_time(self) -> None:
        if worker := self.worker:
            self.error = InputError(
                f"{self.label} was stopped after {self.seconds / 60:.0f} minutes, which is this "
                "server's time limit. Choose a smaller job, or run SeizureLab on your own "
                "machine."
            )
            worker.kill()


class Queue:
    def __init__(self) -> None:
        self._lock = threading.RLock()
        # By (owner, slot).
        self._wanted: dict[tuple[str, str], Job] = {}
        self._idle: list[Worker] = []
        self.spare_time = SpareTime()

    def submit(self, owner: str, slot: str, job: Job) -> Job:
        """Start `job`, or join one with its key. It supersedes the owner's last in `slot`."""
        with self._lock:
            held = self._wanted.get((owner, slot))
            if held and held.key == job.key:
                return held
            self.spare_time.stop()
            self.release(owner, slot)
            job = next((j for j in self._jobs() if j.key == job.key and not j.error), job)
            if not job.started and sum(not j.started for j in self._jobs()) >= MAX_WAITING:
                raise InputError("The server is busy with other work. Try again in a minute.")
            self._wanted[owner, slot] = job
            self._dispatch()
            return job

    def of(self, owner: str) -> dict[str, Job]:
        with self._lock:
            return {
                slot: job for (job_owner, slot), job in self._wanted.items() if job_owner == owner
            }

    def release(self, owner: str, slot: str) -> None:
        """Withdraw the owner's request. The job is killed if no other owner wants it."""
        with self._lock:
            job = self._wanted.pop((owner, slot), None)
            if job and job not in self._jobs() and not job.finished.is_set():
                job.error = InputError("Cancelled.")
                if job.worker:
                    job.worker.kill()
                job.finished.set()
                self._dispatch()

    def when_idle(self, key: str, function: Callable[[], object]) -> None:
        """Run `function` if no job is wanted. The next job that is submitted stops it."""
        with self._lock:
            if all(job.finished.is_set() for job in self._jobs()):
                self.spare_time.start(key, function)

    def warm_up(self) -> None:
        """Start a spare worker, unless one is idle or will soon be."""
        with self._lock:
            will_come_free = any(job.worker and not job.background for job in self._jobs())
            if not self._idle and not will_come_free:
                self._idle.append(Worker())

    def close(self) -> None:
        with self._lock:
            self.spare_time.stop()
            # In reverse order, so that no waiting job starts when a running one is released.
            for owner, slot in reversed(list(self._wanted)):
                self.release(owner, slot)
            while self._idle:
                self._idle.pop().kill()

    def _jobs(self) -> list[Job]:
        return list(dict.fromkeys(self._wanted.values()))

    def _dispatch(self) -> None:
        for (owner, _), job in self._wanted.items():
            running = [other for other in self._jobs() if other.worker]
            n_running = sum(other in running for other in self.of(owner).values())
            if not job.started and len(running) < MAX_RUNNING and n_running < MAX_RUNNING_PER_OWNER:
                self._idle = [worker for worker in self._idle if worker.is_alive]
                job.worker = self._idle.pop() if self._idle else Worker()
                job.started, job.doing = time.monotonic(), "Starting"
                threading.Thread(target=self._follow, args=(job, job.worker), daemon=True).start()

    def _follow(self, job: Job, worker: Worker) -> None:
        function, job.function = job.function, None
        assert function
        if job.background:
            worker.lower_priority()
        alarm = threading.Timer(job.time_limit or 0, job.stop_for_time)
        alarm.daemon = True
        if job.time_limit:
            alarm.start()
        try:
            for kind, content in worker.run(function):
                if kind == "progress":
                    job.advance(*content)
                elif kind == "partial":
                    job.partial = content
                elif kind == "done":
                    job.value = content
                else:
                    job.error = job.error or content
        except Exception as error:
            job.error = error
            worker.kill()
        alarm.cancel()
        with self._lock:
            job.worker = None
            if job.background or len(self._idle) >= _MAX_IDLE_WORKERS:
                worker.kill()
            elif worker.is_alive:
                self._idle.append(worker)
            job.finished.set()
            self._dispatch()


QUEUE = Queue()
atexit.register(QUEUE.close)
