"""Fetch a public dataset into the data folder. A file appears whole and checked, or not at all."""

import contextlib
import os
import time
from pathlib import Path

from ..errors import InputError
from ..runtime import progress
from ..runtime.folders import data_folder
from .catalog import CATALOG
from .datasets.declaration import RemoteFile

FILES = {name: declared.downloads for name, declared in CATALOG.items() if declared.downloads}
_TIMEOUT_SECONDS = 30
_PAUSES_SECONDS = (0, 1, 3)


def fetch(name: str) -> Path:
    """Download the files of `name` that are missing or damaged, and return their folder.

    SEIZURELAB_MIRROR, if set, replaces the public addresses with MIRROR/name/file.
    """
    if name not in FILES:
        raise InputError(f"{name!r} cannot be fetched. Choose from {', '.join(FILES)}.")
    folder = data_folder() / name
    mirror = os.environ.get("SEIZURELAB_MIRROR", "").rstrip("/")
    for file in progress.track(FILES[name], f"Downloading {name}"):
        _fetch_file(file, (f"{mirror}/{name}/{file.name}",) if mirror else file.urls, folder)
    return folder


def download_size(name: str) -> str:
    return f"{sum(file.size for file in FILES[name]) / 1e6:.1f} MB"


def _fetch_file(file: RemoteFile, urls: tuple[str, ...], folder: Path) -> None:
    """Each address in turn, and then again those whose fault may pass."""
    failures, waiting = {}, list(urls)
    for pause in _PAUSES_SECONDS:
        time.sleep(pause if waiting else 0)
        for url in list(waiting):
            if not (fault := _fault_of_trying(file, url, folder)):
                return
            failures[url], may_pass = fault
            if not may_pass:
                waiting.remove(url)
    said = "; ".join(f"{url} {failure}" for url, failure in failures.items())
    raise InputError(
        f"{file.name} could not be downloaded: {said}. "
        f"Try again later, or put the file in {folder} yourself."
    )


def _fault_of_trying(file: RemoteFile, url: str, folder: Path) -> tuple[str, bool] | None:
    """What went wrong, and whether another try may go better."""
    import pooch
    import requests

    pooch.get_logger().setLevel("ERROR")
    downloader = pooch.HTTPDownloader(
        progressbar=_Progress(file), chunk_size=1 << 16, timeout=_TIMEOUT_SECONDS
    )
    try:
        path = pooch.retrieve(
            url, f"sha256:{file.sha256}", file.name, folder, downloader=downloader
        )
    except requests.RequestException as error:
        if error.response is None:
            return "did not answer fully", True
        status = error.response.status_code
        return f"answered {status}", status >= 500 or status in (408, 429)
    except ValueError:
        return "sent a file with the wrong hash", False
    except OSError as error:
        raise InputError(
            f"{folder} cannot be written ({error.strerror or error}). "
            "Set SEIZURELAB_DATA to a folder that can."
        ) from None
    # It came as a temporary file, which only its owner can read.
    with contextlib.suppress(OSError):
        Path(path).chmod(Path(path).stat().st_mode | folder.stat().st_mode & 0o444)
    return None


class _Progress:
    """The part of tqdm's interface that pooch calls."""

    def __init__(self, file: RemoteFile) -> None:
        self.file, self.done, self.total = file, 0, file.size

    def update(self, count: int) -> None:
        self.done += count
        progress.report(min(self.done / self.file.size, 1), f"Downloading {self.file.name}")

    def reset(self) -> None: ...

    def close(self) -> None: ...
