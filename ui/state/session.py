"""State that lasts until a browser tab is reloaded, and state for one run of its page."""

import secrets
import threading
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import streamlit as st

from core.experiments.study.setup import Setup
from core.reporting.talk.slide import Story

_MAX_UNDO_STEPS = 100


@dataclass(frozen=True)
class Message:
    text: str
    is_refusal: bool
    # Buttons, by label.
    actions: Mapping[str, Callable[[], object]]


@dataclass
class Run:
    # The keys of the tasks that the page has asked for.
    asked: set[str] = field(default_factory=set)
    # The state of the files behind each path, which is checked once per run.
    watched: dict[Path, str] = field(default_factory=dict)
    # Whether the page is about the ready detector or a model from a file, and not about
    # the current method.
    shows_saved_model: bool = False
    _names: Counter[str] = field(default_factory=Counter)

    def unique(self, name: str) -> str:
        """`name`, numbered if it has already been used in this run."""
        self._names[name] += 1
        return name if self._names[name] == 1 else f"{name}-{self._names[name]}"


@dataclass
class Session:
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    token: str | None = None
    is_owner: bool | None = None
    page: str = ""
    # The page that a button has asked for. A callback runs before the pages are registered.
    destination: str = ""
    # The talk that is being presented, as it was when Present was pressed.
    talk: Story | None = None
    setup: Setup | None = None
    # Whether the data, when last seen, was continuous EEG.
    is_continuous: bool = False
    earlier: deque[Setup] = field(default_factory=lambda: deque(maxlen=_MAX_UNDO_STEPS))
    # The setup when the last run ended, and as the address gives it.
    settled: Setup | None = None
    addressed: Setup | None = None
    # Whether the user has changed it since, which adds an entry to the browser's history.
    edited: bool = False
    # When Back or Forward was last pressed, by the browser's clock.
    arrived: int = 0
    # The value of each control that affects only the display.
    views: dict[str, Any] = field(default_factory=dict)
    messages: list[Message] = field(default_factory=list)
    # By key: how often each control has been recreated, and the value that it shows.
    generations: Counter[str] = field(default_factory=Counter)
    shown: dict[str, Any] = field(default_factory=dict)
    # By label, the function that receives the files of each uploader that has been drawn.
    drop_boxes: dict[str, Callable[[dict[str, bytes]], object]] = field(default_factory=dict)
    run: Run = field(default_factory=Run)
    _lock: threading.RLock = field(default_factory=threading.RLock)

    @contextmanager
    def uninterrupted(self) -> Iterator[None]:
        """Finish a change of state even if a newer run begins, and make that run wait for it.

        Streamlit stops a superseded run at its next use of `st.session_state`, even in a callback.
        """
        with self._lock:
            token = _uninterrupted.set(self)
            try:
                yield
            finally:
                _uninterrupted.reset(token)


_uninterrupted: ContextVar[Session | None] = ContextVar("uninterrupted", default=None)


def session() -> Session:
    if current := _uninterrupted.get():
        return current
    if "session" not in st.session_state:
        st.session_state["session"] = Session()
    return st.session_state["session"]


def say(text: str, **actions: Callable[[], object]) -> None:
    """Show a sentence at the top of the page, until the user's next change or page switch."""
    session().messages.append(Message(text, False, actions))


def refuse(text: str) -> None:
    session().messages.append(Message(text, True, {}))
