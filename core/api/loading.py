"""Get a dataset from a name, a path or MNE objects, and choose its task and subject."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..base import disk
from ..base.errors import InputError
from ..data.catalog import CATALOG
from ..data.dataset import SEIZURE, Dataset
from ..data.datasets.loading import load_named
from ..data.from_mne import read_mne_objects
from ..data.readers import ReadOptions, read_path
from ..data.readers.assemble import Reading
from ..data.readers.option_keys import read_checked
from ..data.tasks import apply_task, only_subject, with_positive
from ..data.windows import BACKGROUND
from ..evaluation.lock import without_locked


def read_source(data: str | Path, options: ReadOptions, optional: Iterable[str] = ()) -> Dataset:
    """A named dataset, or the files at a path. `optional` is as for `read_checked`."""
    if name := named_dataset(data):
        labels = BACKGROUND, SEIZURE
        return read_checked(lambda how: (load_named(name, how), labels), options, optional)
    if not disk.exists(disk.expanded(data)) or data == "":
        raise InputError(
            f"{data} is neither a dataset nor a path that exists. "
            f"Check the path, or choose from {', '.join(CATALOG)}."
        )
    return read_checked(lambda how: _with_labels(read_path(Path(data), how)), options, optional)


def read_objects(
    objects: Mapping[str, Any], options: ReadOptions, optional: Iterable[str] = ()
) -> Dataset:
    return read_checked(lambda how: _with_labels(read_mne_objects(objects, how)), options, optional)


def named_dataset(data: object) -> str | None:
    """The catalog name that `data` gives in any letter case, unless a folder has that name."""
    if not isinstance(data, str) or (data not in CATALOG and disk.exists(data)):
        return None
    return data.lower() if data.lower() in CATALOG else None


def narrowed(
    dataset: Dataset, options: ReadOptions, task: str | None, subject: str | None, locked: bool
) -> Dataset:
    positive = None if options.whole else options.positive
    dataset = only_subject(with_positive(apply_task(dataset, task), positive), subject)
    return without_locked(dataset) if locked else dataset


def _with_labels(reading: Reading) -> tuple[Dataset, Sequence[str]]:
    return reading.dataset, reading.labels_read
