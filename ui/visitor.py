"""What belongs to one browser. It outlives a reload, and expires when left alone."""

import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from .server import QUEUE, is_hosted

Value = TypeVar("Value")

HOSTED_IDLE_SECONDS, LOCAL_IDLE_SECONDS = 30 * 60, 24 * 3600
MOST_VISITORS = 100
_MOST_KEPT = 48
_SWEEP_SECONDS = 60


@dataclass(eq=False)
class Visitor:
    token: str = field(default_factory=lambda: secrets.token_urlsafe(24))
    seen: float = field(default_factory=time.monotonic)
    # The value of each control that only chooses what to look at.
    views: dict[str, Any] = field(default_factory=dict)
    _own: dict[type, Any] = field(default_factory=dict)
    _kept: dict[object, Any] = field(default_factory=dict)

    def own(self, kind: type[Value]) -> Value:
        """This visitor's one instance of `kind`."""
        if kind not in self._own:
            self._own[kind] = kind()
        return self._own[kind]

    def keep(self, key: object, make: Callable[[], Value]) -> Value:
        """Remember the last few things that are slow to make and to copy, such as figures."""
        value = self._kept.pop(key) if key in self._kept else make()
        self._kept[key] = value
        for oldest in list(self._kept)[:-_MOST_KEPT]:
            self._kept.pop(oldest, None)
        return value


_visitors: dict[str, Visitor] = {}
_lock = threading.Lock()


def visitor() -> Visitor:
    """The token travels in a cookie, never in the address, so a shared link gives nothing away."""
    token = st.session_state.get("token") or st.context.cookies.get(_cookie_name())
    with _lock:
        if token not in _visitors:
            if not _visitors:
                threading.Thread(target=_sweep, args=(is_hosted(),), daemon=True).start()
            if len(_visitors) >= MOST_VISITORS:
                _forget(min(_visitors.values(), key=lambda other: other.seen))
            token = (new := Visitor()).token
            _visitors[token] = new
        found = _visitors[str(token)]
    st.session_state["token"], found.seen = token, time.monotonic()
    return found


def cookie_script() -> str:
    return f'document.cookie = "{_cookie_name()}={visitor().token}; path=/; SameSite=Strict";'


def _cookie_name() -> str:
    # Cookies ignore ports, and two dashboards on one machine must not overwrite each other's.
    return f"seizurelab-{st.get_option('server.port')}"


def forget_idle(seconds: float) -> None:
    with _lock:
        for idle in [v for v in _visitors.values() if time.monotonic() - v.seen > seconds]:
            _forget(idle)


def _forget(gone: Visitor) -> None:
    del _visitors[gone.token]
    for slot in QUEUE.of(gone.token):
        QUEUE.release(gone.token, slot)


def _sweep(hosted: bool) -> None:
    while True:
        time.sleep(_SWEEP_SECONDS)
        forget_idle(HOSTED_IDLE_SECONDS if hosted else LOCAL_IDLE_SECONDS)
        if not _visitors:
            return
