import os
import pickle
import subprocess
import sys
import time
from dataclasses import replace

import psutil
import pytest

from core import InputError
from core.papers.presets import first_methods
from core.runtime import progress
from tests.helpers import two_classes, until
from tests.pages.serving import launch_as
from ui.components import leaderboard
from ui.jobs import queue as jobs
from ui.jobs import spare_time
from ui.jobs.pace import Pace
from ui.jobs.queue import QUEUE, Job, Queue
from ui.jobs.worker import pickled


@pytest.fixture
def queue():
    made = Queue()
    yield made
    made.close()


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
    assert "was terminated" in str(outcome(queue, lambda: os._exit(1)))
    assert outcome(queue, lambda: 7) == 7


def test_a_superseded_job_is_killed_with_its_children(queue):
    job = queue.submit("me", "slot", endless("first"))
    pids = until(lambda: job.partial)
    assert (job.pace.fraction, job.doing) == (0.5, "Halfway")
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
    monkeypatch.setattr(jobs, "MAX_RUNNING_PER_OWNER", 1)
    monkeypatch.setattr(jobs, "MAX_WAITING", 2)
    greedy = [queue.submit("greedy", slot, endless(slot)) for slot in "ab"]
    assert [bool(job.started) for job in greedy] == [True, False]
    assert outcome(queue, lambda: 1) == 1
    queue.submit("greedy", "c", endless("c"))
    with pytest.raises(InputError, match="busy"):
        queue.submit("greedy", "d", endless("d"))


def test_a_job_is_stopped_at_its_time_limit(queue):
    job = endless("limited")
    job.time_limit = 0.5
    assert queue.submit("me", "slot", job).finished.wait(120)
    assert "time limit" in str(job.error)
    assert outcome(queue, lambda: 7) == 7


def test_a_dataset_is_sent_whole_while_a_page_fills_its_cached_properties():
    class Meanwhile:
        def __reduce__(self):
            dataset.counts, dataset.cache.put("new", 1)
            return str, ("a note",)

    dataset = replace(two_classes(), notes=(Meanwhile(),), private=True)
    dataset.cache.put("old", Meanwhile())
    sent = pickle.loads(pickled(dataset))
    assert (sent.digest, sent.notes, sent.cache.get("old")) == (
        dataset.digest,
        ("a note",),
        "a note",
    )


def paced(fraction_at, seconds):
    pace = Pace()
    for now in range(seconds + 1):
        pace.record(fraction_at(now), now)
    return pace.seconds_left(seconds)


def test_the_time_left_is_given_at_a_steady_pace_and_withdrawn_when_that_breaks():
    assert paced(lambda now: now / 100, 40) == pytest.approx(60, rel=0.2)

    def quick_then_slow(now):
        return min(now / 25, 0.8 + (now - 20) / 1500)

    assert paced(quick_then_slow, 18) == pytest.approx(7, rel=0.3)
    assert [paced(quick_then_slow, now) for now in (27, 60, 200)] == [None] * 3
    assert paced(lambda now: min(now, 20) / 25, 30) is None


def test_spare_time_work_yields_to_a_job_and_is_done_once(queue, tmp_path):
    starts, may_end = tmp_path / "starts", tmp_path / "may end"
    starts.touch()

    def spare_work():
        with starts.open("a") as file:
            file.write(f"{os.getpid()}\n")
        while not may_end.exists():
            time.sleep(0.02)

    queue.when_idle("spare", spare_work)
    process = psutil.Process(int(until(starts.read_text)))
    queue.submit("owner", "slot", endless("real"))
    queue.when_idle("spare", spare_work)
    assert not process.is_running() and queue.spare_time._running is None
    queue.release("owner", "slot")
    may_end.touch()
    queue.when_idle("spare", spare_work)
    until(lambda: queue.spare_time.ended)
    queue.when_idle("spare", spare_work)
    assert len(starts.read_text().split()) == 2 and queue.spare_time._running is None


def test_spare_time_work_stands_still_for_a_page_and_then_goes_on(dashboard, tmp_path, monkeypatch):
    started, resumes = tmp_path / "started", []
    started.touch()

    def spare_work():
        started.write_text(str(os.getpid()))
        time.sleep(300)

    app = dashboard("overview", data="simulated")
    monkeypatch.setattr(spare_time, "after_drawing", lambda resume, _: resumes.append(resume))
    QUEUE.spare_time.start("spare", spare_work)
    try:
        process = psutil.Process(int(until(started.read_text)))
        app.run()
        until(lambda: process.status() == psutil.STATUS_STOPPED)
        resumes[-1]()
        until(lambda: process.status() != psutil.STATUS_STOPPED)
    finally:
        QUEUE.spare_time.stop()


@pytest.mark.parametrize(
    ("is_hosted", "data", "n_prepared"),
    [(False, "simulated", 1), (True, "simulated", 0), (False, "simulated-scalp", 0)],
)
def test_the_leaderboard_is_prepared_only_for_the_owners_small_data(
    dashboard, monkeypatch, is_hosted, data, n_prepared
):
    launch_as(monkeypatch, hosted=is_hosted)
    monkeypatch.setattr(leaderboard, "first_methods", first_methods)
    prepared = set()
    monkeypatch.setattr(leaderboard, "after_drawing", lambda start: start())
    monkeypatch.setattr(QUEUE, "when_idle", lambda key, _: prepared.add(key))
    app = dashboard("overview", data=data)
    assert len(prepared) == n_prepared and not app.rows
