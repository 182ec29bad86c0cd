"""Name the MNE objects that a public function is given, and convert their reading options."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.text import choices_near, folded, plural
from ..data.readers import ReadOptions
from .arguments import as_list, as_read_options, as_text, described


def is_mne(given: Any) -> bool:
    mne = sys.modules.get("mne")
    return mne is not None and isinstance(given, mne.io.BaseRaw | mne.BaseEpochs)


def holds_mne(given: Any) -> bool:
    return any(map(is_mne, given)) if isinstance(given, list | tuple) else is_mne(given)


def as_mne_objects(given: Any) -> dict[str, Any]:
    """MNE objects by name. A name acts as a path, and defaults to the file's name or a number."""
    if isinstance(given, Mapping):
        named: dict[str, Any] = {}
        for key, held in given.items():
            name = as_text(key, "A name")
            if isinstance(held, list | tuple):
                named |= {f"{name}/{inner}": item for inner, item in as_mne_objects(held).items()}
            else:
                named[name] = held
    else:
        objects = [given] if is_mne(given) else as_list(given)
        names = [_file_name(item) or str(number) for number, item in enumerate(objects, 1)]
        if len(set(names)) < len(names):
            names = [str(number) for number in range(1, len(objects) + 1)]
        named = dict(zip(names, objects, strict=True))
    if wrong := [item for item in named.values() if not is_mne(item)] or ([] if named else [given]):
        raise InputError(
            f"from_mne was given {described(wrong[0])}. Give Raw or Epochs objects. "
            "For a file, use `load`; and for arrays, `from_arrays`."
        )
    return named


def as_mne_options(objects: Mapping[str, Any], given: Mapping[str, Any]) -> ReadOptions:
    """Reading options in which `labels` and `subjects` can also be a column's name, or a list."""
    options, roles = dict(given), {}
    for keyword, role in (("labels", "label"), ("subjects", "subject")):
        if (value := options.get(keyword)) is None:
            continue
        if isinstance(value, str):
            roles[_metadata_column(options.pop(keyword), objects, keyword)] = role
        elif not hasattr(value, "items"):
            if len(values := as_list(value)) != len(objects):
                raise InputError(
                    f"{keyword} has {plural(len(values), 'item')} for "
                    f"{plural(len(objects), 'MNE object')}. Give one for each object. For one "
                    f"{role} per epoch, put them in a column of epochs.metadata and give its name."
                )
            options[keyword] = dict(zip(objects, values, strict=True))
    reading = as_read_options(options)
    return reading.update(roles=reading.roles | roles)


def _metadata_column(name: str, objects: Mapping[str, Any], keyword: str) -> str:
    frames = (getattr(held, "metadata", None) for held in objects.values())
    columns = [str(column) for frame in frames if frame is not None for column in frame.columns]
    if folded(name) not in map(folded, columns):
        choices = f" {choices_near(name, dict.fromkeys(columns))}" if columns else ""
        raise InputError(
            f"{keyword} is {name!r}, which is not a column of any epochs' metadata.{choices} "
            "For one value per object, give a list."
        )
    return name


def _file_name(held: Any) -> str | None:
    file = next(iter(getattr(held, "filenames", ())), None) or getattr(held, "filename", None)
    return Path(file).name if isinstance(file, str | os.PathLike) else None
