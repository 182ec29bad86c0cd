"""Show the progress of a long call of the Python API, in a terminal or a notebook."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..base.errors import InputError
from ..base.text import quoted
from ..runtime import progress
from ..runtime.parallel import is_worker

if TYPE_CHECKING:
    from rich.progress import Progress

# A call that ends this soon shows nothing.
_DELAY_SECONDS = 2.0
_REFRESH_SECONDS = 0.25
# Shows a bar until its context ends, and gives the function that redraws it.
_Screen = Callable[["Progress"], AbstractContextManager[Callable[[], None]]]

_is_wanted = True


def show_progress(enabled: bool = True) -> None:
    """Switch the progress bars, and the announcements of fits, on or off for this process.

    By default, a call that takes over two seconds shows a bar in a terminal or a notebook.

    Args:
        enabled: False makes every later call silent, and True restores the default.
    """
    global _is_wanted
    if not isinstance(enabled, bool):
        raise InputError(f"enabled is {quoted(enabled)}. Give True or False.")
    _is_wanted = enabled


def is_progress_wanted() -> bool:
    return _is_wanted and not is_worker()


@dataclass
class _State:
    """What the work has last reported."""

    fraction: float = 0.0
    label: str = "Starting"
    started: float = field(default_factory=time.monotonic)
    finished: threading.Event = field(default_factory=threading.Event)

    def update(self, fraction: float, label: str) -> None:
        self.fraction, self.label = fraction, label


@contextmanager
def displaying_progress() -> Iterator[None]:
    """Draw a bar for the work inside, unless it is short or something else follows its progress."""
    # Several threads would draw over each other.
    is_main = threading.current_thread() is threading.main_thread()
    screen = _screen() if is_main and is_progress_wanted() and not progress.has_listener() else None
    if screen is None:
        yield
        return
    state = _State()
    # A thread draws, because a single fit can take minutes and report nothing.
    drawing = threading.Thread(target=_draw, args=(state, screen), daemon=True)
    drawing.start()
    try:
        with progress.listening(state.update):
            yield
    finally:
        state.finished.set()
        drawing.join()


def _screen() -> _Screen | None:
    """Where to draw, or None if the output is not interactive."""
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        return _in_notebook
    return _in_terminal if sys.stderr is not None and sys.stderr.isatty() else None


def _draw(state: _State, screen: _Screen) -> None:
    if state.finished.wait(_DELAY_SECONDS):
        return
    bar = _new_bar()
    task = bar.add_task(state.label, total=1)
    bar.tasks[0].start_time = state.started

    def update() -> None:
        # At 1, the bar would count as finished and stop its clock.
        bar.update(task, completed=min(state.fraction, 0.99), description=state.label)

    update()
    with screen(bar) as redraw:
        while not state.finished.wait(_REFRESH_SECONDS):
            update()
            redraw()


def _new_bar() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    return Progress(
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        get_time=time.monotonic,
        auto_refresh=False,
        transient=True,
        # What the user's code prints must go where the user sent it.
        redirect_stdout=False,
        redirect_stderr=False,
    )


@contextmanager
def _in_terminal(bar: "Progress") -> Iterator[Callable[[], None]]:
    with bar:
        yield bar.refresh


@contextmanager
def _in_notebook(bar: "Progress") -> Iterator[Callable[[], None]]:
    """Update one output of the cell. rich's own live display would need ipywidgets."""
    from IPython.display import DisplayHandle

    output = DisplayHandle()
    output.display(bar)
    try:
        yield lambda: output.update(bar)
    finally:
        output.update({"text/plain": ""}, raw=True)
