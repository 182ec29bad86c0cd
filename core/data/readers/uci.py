"""The "Epileptic Seizure Recognition" table: Bonn, cut into shuffled rows of 178 samples."""

import re
from collections.abc import Sequence

from ...arrays import Array
from ..datasets.bonn import FS
from .parsed import Parsed

_LENGTH = 178
_CLASSES = {"1": "S", "2": "F", "3": "N", "4": "O", "5": "Z"}
_ID = re.compile(r"X(\d+)\.(V.+)")


def is_uci(ids: Sequence[str], labels: Sequence[str | None], values: Array) -> bool:
    return (
        values.shape[1] == _LENGTH and all(map(_ID.fullmatch, ids)) and set(labels) <= set(_CLASSES)
    )


def add_rows(
    parsed: Parsed, ids: Sequence[str], labels: Sequence[str | None], values: Array
) -> None:
    """An ID such as X21.V1.791 is piece 21 of the source V1.791."""
    for name, label, row in zip(ids, labels, values, strict=True):
        piece, _, source = name[1:].partition(".")
        onset = (int(piece) - 1) * _LENGTH / FS
        parsed.add(
            row[None], fs=FS, name=name, source=source, label=_CLASSES[str(label)], onset=onset
        )
    parsed.notes.append(
        f"recognised as the UCI table of Bonn, at {FS} Hz: y = 1 to 5 became S, F, N, O and Z, "
        "and the pieces of one source recording stay together"
    )
