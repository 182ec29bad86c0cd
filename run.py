"""`python run.py` opens the dashboard, and `python run.py test` runs the tests.

Both first install what they need into .venv, on any system. Further arguments are passed on.
"""

from __future__ import annotations

import os
import subprocess
import sys
import venv
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PYPROJECT = ROOT / "pyproject.toml"
OLDEST_PYTHON = (3, 11)
EXTRAS = ("formats", "figures")
TEST_EXTRAS = (*EXTRAS, "cluster")
# A test oracle. It declares Python 3.12 and file converters, but its scoring needs neither.
SZCORE = ("szcore-evaluation==0.0.7", "epilepsy2bids==0.0.7")


def extra_requirements(extras: Iterable[str]) -> list[str]:
    # Imported here, so that a Python without it reaches the message about its version.
    import tomllib

    settings = tomllib.loads(PYPROJECT.read_text("utf-8"))
    lists = settings["project"]["optional-dependencies"]
    return [requirement for extra in extras for requirement in lists[extra]]


def prepared(folder: Path, for_tests: bool) -> Path:
    """The environment's Python. It installs again only when the requirements have changed."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    # A first run that was interrupted can leave an environment without pip.
    if not (python.exists() and any(python.parent.glob("pip*"))):
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
    lists = [ROOT / "requirements.txt"]
    if for_tests:
        lists.append(ROOT / "requirements-dev.txt")
    extras = extra_requirements(TEST_EXTRAS if for_tests else EXTRAS)
    wanted = b"".join(file.read_bytes() for file in lists) + "\n".join(extras).encode()
    stamp = folder / (".dev" if for_tests else ".run")
    if not stamp.exists() or stamp.read_bytes() != wanted:
        print(f"Installing into {folder}. The first time, that takes a few minutes.", flush=True)
        install = [str(python), "-m", "pip", "install", "--quiet"]
        subprocess.check_call([*install, "--requirement", str(lists[-1]), *extras])
        if for_tests:
            subprocess.check_call([*install, "--no-deps", "--ignore-requires-python", *SZCORE])
        stamp.write_bytes(wanted)
    return python


def main() -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"SeizureLab needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    command, rest = sys.argv[1:2], sys.argv[2:]
    folder = ROOT / os.environ.get("SEIZURELAB_VENV", ".venv")
    try:
        python = str(prepared(folder, for_tests=command in (["test"], ["install-tests"])))
    except subprocess.CalledProcessError:
        sys.exit("The installation failed, with the error above. Check the network, and try again.")
    if command == ["install-tests"]:
        return 0
    if command == ["test"]:
        cores = "--numprocesses", "auto", "--maxprocesses", "4"
        return subprocess.call([python, "-m", "pytest", *cores, *rest], cwd=ROOT)
    # Not in ROOT, so that the user's relative paths keep their meaning.
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    environment = {**os.environ, "PYTHONPATH": paths}
    return subprocess.call([python, "-P", "-m", "core", *command, *rest], env=environment)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
