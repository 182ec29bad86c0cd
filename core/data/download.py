"""Fetch a public dataset into the data folder. A file appears whole and checked, or not at all."""

import os
from pathlib import Path

from ..errors import InputError
from ..runtime import progress
from ..runtime.folders import data_folder
from .catalog import CATALOG
from .datasets.declaration import RemoteFile

FILES = {name: declared.downloads for name, declared in CATALOG.items() if declared.downloads}
_TIMEOUT_SECONDS = 30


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
    import pooch
    import requests

    pooch.get_logger().setLevel("ERROR")
    failures = []
    for url in urls:
        downloader = pooch.HTTPDownloader(
            progressbar=_Progress(file), chunk_size=1 << 16, timeout=_TIMEOUT_SECONDS
        )
        try:
            pooch.retrieve(url, f"sha256:{file.sha256}", file.name, folder, downloader=downloader)
        except requests.RequestException as error:
            status = error.response.status_code if error.response is not None else None
            failures.append(
                f"{url} " + (f"answered {status}" if status else "did not answer fully")
            )
        except ValueError:
            failures.append(f"{url} sent a file with the wrong hash")
        except OSError as error:
            raise InputError(
                f"{folder} cannot be written ({error.strerror or error}). "
                "Set SEIZURELAB_DATA to a folder that can."
            ) from None
        else:
            return
    raise InputError(
        f"{file.name} could not be downloaded: {'; '.join(failures)}. "
        f"Try again later, or put the file in {folder} yourself."
    )


class _Progress:
    """The part of tqdm's interface that pooch calls."""

    def __init__(self, file: RemoteFile) -> None:
        self.file, self.done, self.total = file, 0, file.size

    def update(self, count: int) -> None:
        self.done += count
        progress.report(min(self.done / self.file.size, 1), f"Downloading {self.file.name}")

    def reset(self) -> None: ...

    def close(self) -> None: ...
