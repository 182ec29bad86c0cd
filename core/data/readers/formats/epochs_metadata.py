"""Take the subjects, sources and labels of MNE's epochs from the columns of their metadata."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ....base.errors import InputError, MissingOptionError, Notice
from ....base.text import choices_near, folded, listing, plural, words_of
from ...account import AS_SET, LEFT_OUT
from ...subjects import stated_subject
from ..column_names import role_by_name
from ..identifiers import may_be_patient, patient_question, role_field
from ..options import ReadOptions
from ..parsed import Parsed
from ..questions import ask_label_column

if TYPE_CHECKING:
    import pandas as pd

_ROLES = ("subject", "source", "label")
_METADATA = "the epochs' metadata"
# By name, each column's cell for every epoch of an object; None where it is missing.
Columns = dict[str, list[str | None]]


def apply_metadata(epochs: Sequence[Parsed], options: ReadOptions) -> None:
    """Describe the signals of each Epochs object by the rows of its metadata."""
    tables = {parsed: _columns(parsed.metadata) for parsed in epochs}
    label_column = _label_column(options, [name for table in tables.values() for name in table])
    n_event_types = len({signal.label for parsed in tables for signal in parsed.signals})
    unexplained: dict[str, list[Parsed]] = {}
    for parsed, columns in tables.items():
        asked = _asked_roles(columns, options, label_column)
        used = _used_columns(parsed, columns, asked, events_are_labels=n_event_types > 1)
        roles = {name: role for role, name in used.items()}
        for name in columns:
            reason = AS_SET if name in asked else "by its name" if name in roles else "metadata"
            parsed.note_role("column", name, roles.get(name, LEFT_OUT), reason)
            if name not in asked and name not in roles:
                unexplained.setdefault(name, []).append(parsed)
        _describe_signals(parsed, {role: columns[name] for role, name in used.items()})
    for name, holders in unexplained.items():
        _ask_if_patient(name, {parsed: tables[parsed][name] for parsed in holders})


def _columns(frame: "pd.DataFrame | None") -> Columns:
    if frame is None:
        return {}
    return {
        str(name): [
            None if is_missing else _text(cell)
            for cell, is_missing in zip(column, column.isna(), strict=True)
        ]
        for name, column in frame.items()
    }


def _text(cell: Any) -> str | None:
    """pandas turns a column of integers into floats if one is missing."""
    is_whole = isinstance(cell, float) and cell.is_integer()
    return str(int(cell) if is_whole else cell).strip() or None


def _label_column(options: ReadOptions, names: Sequence[str]) -> str | None:
    if not (wanted := options.label_column):
        return None
    if name := next((name for name in names if folded(name) == folded(wanted)), None):
        return name
    advice = choices_near(wanted, dict.fromkeys(names)) if names else "There is no metadata."
    raise InputError(f"No column of {_METADATA} is named {wanted!r}. {advice}", about=[wanted])


def _asked_roles(
    columns: Columns, options: ReadOptions, label_column: str | None
) -> dict[str, str]:
    """The roles that the user gave, by column."""
    asked = {name: role for name in columns if (role := options.role_of("column", name))}
    for name, role in asked.items():
        if role not in (*_ROLES, LEFT_OUT):
            raise InputError(
                f"The column {name} of {_METADATA} cannot have the role {role!r}. "
                f"Choose from {listing((*_ROLES, LEFT_OUT))}.",
                about=[name],
            )
    return asked | {name: "label" for name in columns if name == label_column}


def _used_columns(
    parsed: Parsed, columns: Columns, asked: Mapping[str, str], events_are_labels: bool
) -> dict[str, str]:
    """The column that gives each of the subject, the source and the label, if any does."""
    used = {}
    for role in _ROLES:
        names = [name for name in asked if asked[name] == role]
        if not names:
            names = [name for name in columns if name not in asked and _role(name) == role]
            if names and role == "label" and events_are_labels:
                words = f"its labels are its events, and not its column {listing(names)}"
                parsed.notes.append(Notice(words, "To use a column, give {label_column}."))
                continue
        if not names:
            continue
        # One patient can have several cases.
        names = [name for name in names if "case" not in name.lower()] or names
        if not all(_are_alike(columns[names[0]], columns[other]) for other in names[1:]):
            raise _which_column(parsed.file, role, names)
        used[role] = names[0]
    return used


def _role(name: str) -> str | None:
    """In an experiment, a group is more often the patients or the controls than a recording."""
    return None if words_of(name).startswith("group") else role_by_name(name)


def _are_alike(first: Sequence[str | None], second: Sequence[str | None]) -> bool:
    """Whether two columns divide the epochs in the same way."""
    return len(set(zip(first, second, strict=True))) == len(set(first)) == len(set(second))


def _which_column(file: str, role: str, names: Sequence[str]) -> MissingOptionError:
    if role == "label":
        return ask_label_column(file, names)
    return MissingOptionError(
        f"{file} has several columns that could be the {role} ({listing(names)}).",
        f"Choose one, as with {role_field(names[0], role)}.",
        names,
    )


def _describe_signals(parsed: Parsed, cells: Mapping[str, Sequence[str | None]]) -> None:
    missing = [None] * len(parsed.signals)
    subjects = [cell and stated_subject(cell) for cell in cells.get("subject", missing)]
    if parsed.options.subjects.get(parsed.file) and len(set(filter(None, subjects))) > 1:
        raise InputError(
            f"{parsed.file} is given one subject, but its metadata names several. "
            "Leave out `subjects`, or correct the metadata.",
            about=[parsed.file],
        )
    labels = cells.get("label", [signal.label for signal in parsed.signals])
    if (n_unlabelled := labels.count(None)) and not parsed.options.whole:
        parsed.notes.append(f"{plural(n_unlabelled, 'epoch')} with no label left out")
    rows = zip(parsed.signals, subjects, cells.get("source", missing), labels, strict=True)
    parsed.signals = [
        replace(
            signal, subject=subject, source="/".join(filter(None, (subject, source))), label=label
        )
        for signal, subject, source, label in rows
    ]


def _ask_if_patient(name: str, by_object: Mapping[Parsed, Sequence[str | None]]) -> None:
    """Judge the column over all the objects, since each may hold only one of its values."""
    import pandas as pd

    cells = pd.Series([cell for column in by_object.values() for cell in column], dtype=object)
    numbers = pd.to_numeric(cells, errors="coerce")
    is_numeric = numbers.count() == cells.count()
    values = numbers.to_numpy(float) if is_numeric else cells.fillna("").to_numpy(str)
    labels = np.array([signal.label or "" for parsed in by_object for signal in parsed.signals])
    if may_be_patient(name, values, labels):
        for parsed in by_object:
            parsed.questions.append(patient_question(_METADATA, "column", name, values, LEFT_OUT))
