"""Run slow work as a job, show its progress, and hand its outcome to the page."""

import functools
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from core.runtime.cache import fingerprint
from core.runtime.jobs import Job
from core.text import for_markdown

from . import memo, tasks
from .server import QUEUE, launch
from .visitor import visitor

# Work that ends this soon shows no progress bar.
_GRACE_SECONDS = 0.5
_POLL_SECONDS = 0.5


class Pending(Exception):
    """The rest of this view waits for a job, or for the user. What to show is already shown."""


@dataclass(frozen=True, eq=False)
class Task:
    """`function(*arguments)`. A newer task of the same `kind` cancels the one before."""

    kind: str
    label: str
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    # Whatever the outcome depends on.
    depends_on: tuple[object, ...]
    private: bool = False
    shelf: memo.Shelf = "results"
    background: bool = False

    @functools.cached_property
    def key(self) -> str:
        return fingerprint(
            self.function.__qualname__, self.depends_on, self.private and visitor().token
        )

    @property
    def outcome(self) -> Any:
        """None until it is known. Looking starts nothing."""
        return memo.look_up(self.key, self.shelf, self.private)

    def settle(self, outcome: Any) -> None:
        memo.remember(self.key, self.shelf, self.private, lambda: outcome)


@dataclass
class _Desk:
    running: dict[str, Task] = field(default_factory=dict)
    # By key: why a task ended without an outcome. None stands for Cancel.
    stopped: dict[str, Exception | None] = field(default_factory=dict)


def need(task: Task, button: str | None = None, so_far: Callable[[Any], None] | None = None) -> Any:
    """The task's outcome; or else show its progress and raise Pending.

    With `button`, it starts only when that is pressed. `so_far` draws what a generator has yielded.
    """
    if (outcome := task.outcome) is not None:
        return outcome
    desk, job = visitor().own(_Desk), None
    try:
        if task.key in desk.stopped:
            _offer_restart(task, desk)
        if button and task.key not in desk.running and not st.button(button, type="primary"):
            raise Pending
        job = _start(task, desk)
        if job.finished.wait(0 if task.background else _GRACE_SECONDS):
            collect()
            return need(task, button, so_far)
        st.session_state["shown_jobs"].add(job.key)
        progress(job, job.partial)
        raise Pending
    except Pending:
        if so_far:
            so_far(job.partial if job else None)
        raise


def collect() -> None:
    """Shelve what this visitor's finished jobs have brought."""
    me = visitor()
    desk = me.own(_Desk)
    for slot, job in QUEUE.of(me.token).items():
        if not job.finished.is_set():
            continue
        if task := desk.running.get(job.key):
            if job.error:
                desk.stopped[job.key] = job.error
            else:
                outcome, learnt = job.value
                task.settle(outcome)
                for dataset in tasks.private_datasets(task.arguments):
                    dataset.cache.entries.update(learnt)
        QUEUE.release(me.token, slot)
    alive = {job.key for job in QUEUE.of(me.token).values()}
    desk.running = {key: task for key, task in desk.running.items() if key in alive}


def unseen_jobs() -> list[Job]:
    """This visitor's jobs whose progress the page does not show."""
    jobs = dict.fromkeys(QUEUE.of(visitor().token).values())
    return [job for job in jobs if job.key not in st.session_state["shown_jobs"]]


@st.fragment(run_every=_POLL_SECONDS)
def progress(job: Job, drawn: Any, compact: bool = False) -> None:
    if job.finished.is_set() or (job.partial is not drawn and not compact):
        st.rerun()
    words = job.label if compact else f"{job.label}: {job.doing.lower()}"
    if (left := job.seconds_left) is not None:
        words += f", about {left / 60:.0f} min left" if left > 90 else f", about {left:.0f} s left"
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.progress(job.fraction, for_markdown(words))
        if st.button(
            "Cancel", key=f"cancel-{job.key}", type="tertiary" if compact else "secondary"
        ):
            visitor().own(_Desk).stopped[job.key] = None
            _release(job)
            st.rerun()


def _start(task: Task, desk: _Desk) -> Job:
    # Each browser tab has its own slots, or two tabs would keep superseding each other.
    slot = f"{st.session_state.setdefault('tab', secrets.token_hex(8))} {task.kind}"
    call = functools.partial(tasks.perform, task.function, task.arguments, launch(), task.private)
    desk.running[task.key] = task
    job = QUEUE.submit(visitor().token, slot, Job(task.key, task.label, call, task.background))
    _release(job, but=slot)
    return job


def _release(job: Job, but: str = "") -> None:
    for slot, held in QUEUE.of(token := visitor().token).items():
        if held is job and slot != but:
            QUEUE.release(token, slot)


def _offer_restart(task: Task, desk: _Desk) -> None:
    if error := desk.stopped[task.key]:
        # The page says what went wrong, and the next click tries again.
        del desk.stopped[task.key]
        raise error
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(for_markdown(f"{task.label} was cancelled."), width="content")
        if st.button("Start again", key=f"again-{task.key}"):
            del desk.stopped[task.key]
            st.rerun()
    raise Pending
