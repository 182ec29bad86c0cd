"""The command that opens the dashboard."""

import runpy
import sys
from pathlib import Path
from typing import Annotated

import typer

from ..base.disk import exists
from ..base.errors import InputError
from ..runtime.launch import Launch, is_loopback
from .flags import Reading, Running, with_shared_flags

_SCRIPT = Path(__file__).parents[2] / "app.py"
_SERVE = _SCRIPT.parent / "ui" / "serve.py"


@with_shared_flags
def app(
    reading: Reading,
    running: Running,
    data: Annotated[
        list[Path] | None, typer.Option(help="A file, folder or zip to list among the datasets.")
    ] = None,
    hosted: Annotated[
        bool,
        typer.Option("--hosted", help="Serve other people, and keep their uploads in memory only."),
    ] = False,
    address: Annotated[
        str,
        typer.Option(help="The address to listen on. Any other than loopback implies --hosted."),
    ] = "127.0.0.1",
    port: Annotated[
        int | None, typer.Option(help="The port; by default 8501, or the next free one.")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open a browser.")] = True,
) -> None:
    """Open the dashboard."""
    if missing := [path for path in data or () if not exists(path)]:
        raise InputError(f"{missing[0]} does not exist. Check the path.")
    # A bad plugin or option is reported here, before any page needs it.
    running.load_plugins()
    for name in ("core", "ui"):
        loaded = getattr(sys.modules.get(name), "__spec__", None)
        if loaded and Path(loaded.origin or "").parent != _SCRIPT.with_name(name):
            raise InputError(
                f"A plugin imports its own module named {name}, and the dashboard needs that "
                "name. Rename the module."
            )
    if reading.options:
        from ..data.readers import ReadOptions

        ReadOptions(**reading.options)
    paths, plugins = ([str(p.resolve()) for p in given or ()] for given in (data, running.plugin))
    hosted = hosted or not is_loopback(address)
    Launch(hosted, paths, reading.options, plugins, running.jobs, running.scheduler).announce()
    sys.argv = ["streamlit", "run", str(_SCRIPT), f"--server.address={address}"]
    if port:
        sys.argv.append(f"--server.port={port}")
    if not browser:
        sys.argv.append("--server.headless=true")
    runpy.run_path(str(_SERVE), run_name="__main__")
