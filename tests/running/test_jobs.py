import os
import subprocess
import sys
import time

import psutil
import pytest

from core import InputError
from core.runtime import jobs, progress
from core.runtime.jobs import Job, Queue


@pytest.fixture
def queue():
    made = Queue()
    yield made
    made.close()


def until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def endless(key):
    def work():
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
        progress.report(0.5, "Halfway")
        yield os.getpid(), child.pid
        time.sleep(600)

    return Job(key, "Endless", work)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def outcome(queue, function):
    job = queue.submit("me", "slot", Job(str(time.monotonic()), "Work", function))
    assert job.finished.wait(120)
    return job.error or job.value


def test_a_worker_gives_values_and_errors_and_survives_them(queue):
    def refuse():
        raise InputError("No.")

    assert outcome(queue, lambda: print("noise") or 42) == 42
    assert isinstance(outcome(queue, refuse), InputError)
    assert "ZeroDivisionError" in str(outcome(queue, lambda: 1 / 0))
    assert "stopped from outside" in str(outcome(queue, lambda: os._exit(1)))
    assert outcome(queue, lambda: 7) == 7


def test_a_superseded_job_is_killed_with_its_children(queue):
    job = queue.submit("me", "slot", endless("first"))
    pids = until(lambda: job.partial)
    assert (job.fraction, job.doing) == (0.5, "Halfway")
    assert outcome(queue, lambda: 1) == 1
    assert until(lambda: all(map(is_gone, pids)))


def test_a_shared_job_lives_until_its_last_owner_cancels(queue):
    job = queue.submit("me", "slot", endless("same"))
    assert queue.submit("you", "slot", endless("same")) is job
    assert queue.of("a third") == {}
    pids = until(lambda: job.partial)
    queue.release("me", "slot")
    assert not any(map(is_gone, pids))
    queue.release("you", "slot")
    assert until(lambda: all(map(is_gone, pids)))


def test_one_owner_cannot_take_every_worker_and_the_queue_is_bounded(queue, monkeypatch):
    monkeypatch.setattr(jobs, "MOST_RUNNING_EACH", 1)
    monkeypatch.setattr(jobs, "MOST_WAITING", 2)
    greedy = [queue.submit("greedy", slot, endless(slot)) for slot in "ab"]
    assert [bool(job.started) for job in greedy] == [True, False]
    assert outcome(queue, lambda: 1) == 1
    queue.submit("greedy", "c", endless("c"))
    with pytest.raises(InputError, match="busy"):
        queue.submit("greedy", "d", endless("d"))
