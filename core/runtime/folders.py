"""The folders that SeizureLab reads and writes."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    return Path(os.environ.get("SEIZURELAB_DATA") or platformdirs.user_data_dir("seizurelab"))


def cache_folder() -> Path:
    return Path(os.environ.get("SEIZURELAB_CACHE") or platformdirs.user_cache_dir("seizurelab"))
