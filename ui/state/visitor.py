"""One person's state: the owner's in any browser, or a hosted visitor's in one browser."""

import functools
import secrets
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import streamlit as st

from core.base.errors import InputError

from .server import is_hosted
from .session import say, session

Value = TypeVar("Value")

HOSTED_IDLE_SECONDS = 30 * 60
MAX_VISITORS = 100
# A new visitor never displaces one who was active this recently.
ACTIVE_SECONDS = 5 * 60
_MAX_KEPT, _MAX_DATASETS, _MAX_TABS = 48, 10, 20
_SWEEP_SECONDS = 60
_OWNER = "owner"


class VisitorResource:
    """Base class for state of which each visitor has one instance."""

    def uploaded(self) -> Mapping[str, int]:
        """The size of each upload that it holds in memory. Those with one key count once."""
        return {}

    def paths_in_use(self) -> list[Path]:
        """The uploads on disk that it still needs."""
        return []

    def close(self) -> None:
        """Called when its visitor is removed."""


Resource = TypeVar("Resource", bound=VisitorResource)


@dataclass(eq=False)
class Visitor:
    token: str = field(default_factory=lambda: secrets.token_urlsafe(24))
    seen: float = field(default_factory=time.monotonic)
    # The views of the latest browser tabs, by session, so that they outlast a reload.
    views_by_tab: dict[str, dict[str, Any]] = field(default_factory=dict)
    _resources: dict[type, Any] = field(default_factory=dict)
    _kept: dict[str, dict[object, Any]] = field(default_factory=lambda: defaultdict(dict))

    @property
    def views(self) -> dict[str, Any]:
        """The value of each control that affects only the display, in the current browser tab."""
        return session().views

    def resource(self, kind: type[Resource]) -> Resource:
        """This visitor's instance of `kind`, created on first use."""
        if kind not in self._resources:
            self._resources[kind] = kind()
        return self._resources[kind]

    def keep(self, key: object, make: Callable[[], Value], shelf: str = "objects") -> Value:
        """Remember the last few things that are slow to make and to copy, such as figures."""
        kept = self._kept[shelf]
        value = kept[key] if key in kept else make()
        kept.pop(key, None)
        kept[key] = value
        for oldest in list(kept)[: -(_MAX_DATASETS if shelf == "datasets" else _MAX_KEPT)]:
            kept.pop(oldest, None)
        return value

    def drop_datasets(self) -> None:
        """Free what was read from uploads. Those still in use are read again."""
        self._kept.pop("datasets", None)

    def uploaded(self) -> dict[str, int]:
        resources = list(self._resources.values())
        return {key: n for resource in resources for key, n in resource.uploaded().items()}

    def paths_in_use(self) -> list[Path]:
        resources = list(self._resources.values())
        return [path for resource in resources for path in resource.paths_in_use()]


_visitors: dict[str, Visitor] = {}
_lock = threading.Lock()


def visitor() -> Visitor:
    """The current visitor. Their token is in a cookie, so a shared link does not reveal it."""
    if not is_hosted():
        session().token = _OWNER
        return _visitors.get(_OWNER) or _visitors.setdefault(_OWNER, Visitor(_OWNER))
    token = session().token or st.context.cookies.get(cookie_name())
    with _lock:
        current = _guests().get(str(token)) or _admitted()
    if session().token not in (None, current.token):
        say(
            "Your session expired after a period of inactivity, so your leaderboard and method "
            "variants were deleted."
        )
    session().token, current.seen = current.token, time.monotonic()
    return current


def everyone() -> list[Visitor]:
    with _lock:
        return list(_visitors.values())


def look_at(key: str, value: Any) -> None:
    visitor().views[key] = value


def resume_views() -> None:
    """A reload begins a new session, which goes on from the views of the one that it replaces."""
    by_tab, current = visitor().views_by_tab, session()
    if current.setup is None:
        current.views |= by_tab.get(str(st.context.cookies.get(reload_cookie_name())), {})
    by_tab.pop(current.id, None)
    by_tab[current.id] = current.views
    for oldest in list(by_tab)[:-_MAX_TABS]:
        by_tab.pop(oldest, None)


def cookie_name() -> str:
    # Cookies ignore ports, and two dashboards on one machine must not overwrite each other's.
    return f"seizurelab-{st.get_option('server.port')}"


def reload_cookie_name() -> str:
    """The cookie in which a tab leaves its session's ID as it unloads."""
    return f"{cookie_name()}-reload"


def forget_idle() -> None:
    with _lock:
        for guest in _guests().values():
            if time.monotonic() - guest.seen > HOSTED_IDLE_SECONDS:
                _forget(guest)


def _guests() -> dict[str, Visitor]:
    """All visitors except the owner, who is not identified by a cookie and never expires."""
    guests = _visitors.copy()
    guests.pop(_OWNER, None)
    return guests


def _admitted() -> Visitor:
    _start_sweeping()
    if len(guests := _guests()) >= MAX_VISITORS:
        idlest = min(guests.values(), key=lambda other: other.seen)
        if time.monotonic() - idlest.seen < ACTIVE_SECONDS:
            raise InputError(
                f"This server is full, with {MAX_VISITORS} visitors. Try again in a few minutes."
            )
        _forget(idlest)
    new = Visitor()
    return _visitors.setdefault(new.token, new)


def _forget(gone: Visitor) -> None:
    del _visitors[gone.token]
    for resource in gone._resources.values():
        resource.close()
    # An open tab's callbacks may still point here.
    gone._resources.clear()
    gone._kept.clear()
    for views in gone.views_by_tab.values():
        views.clear()


@functools.cache
def _start_sweeping() -> None:
    def sweep() -> None:
        while True:
            time.sleep(_SWEEP_SECONDS)
            forget_idle()

    threading.Thread(target=sweep, daemon=True).start()
