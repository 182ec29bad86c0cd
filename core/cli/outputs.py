"""Keep a command's output files from harming its inputs."""

import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..errors import InputError


def protect_inputs(
    outputs: Sequence[Path | None], data: Sequence[str | None], *files: str | Path
) -> None:
    """Refuse outputs that would replace a file of these datasets, or one of these files."""
    from .. import disk
    from ..data.readers import files_read

    held = (file for place in _places(data) for file in files_read(place))
    disk.check_outputs(outputs, itertools.chain(map(Path, files), held))


def check_events_dir(folder: Path | None, data: Sequence[str | None]) -> None:
    """Among the data, detections would replace annotations, or be read as them next time."""
    if folder is None:
        return
    target = folder.resolve()
    if not next(path for path in (target, *target.parents) if path.exists()).is_dir():
        raise InputError(f"{folder} is no folder. Give --events-dir another name.")
    for place in map(Path.resolve, _places(data)):
        if target == place.parent if place.is_file() else target.is_relative_to(place):
            raise InputError(
                f"{folder} is among the recordings, where detections would be taken for "
                "annotations. Give --events-dir a folder outside them."
            )


def write_events(folder: Path, texts: dict[str, str], data: Sequence[str | None]) -> None:
    from .. import disk

    protect_inputs([folder / name for name in texts if (folder / name).exists()], data)
    disk.write_files(folder, texts)


def _places(data: Sequence[str | None]) -> Iterator[Path]:
    from .. import disk
    from ..data.catalog import CATALOG
    from ..runtime.folders import data_folder

    return (data_folder() / d if d in CATALOG else disk.expanded(d) for d in data if d)
