"""The catalog of named datasets. The `datasets` package loads them."""

import re
from collections.abc import Iterable

from . import bern, bonn, chbmit, siena, simulated, szdb
from .declaration import Declaration

CATALOG: dict[str, Declaration] = {
    declared.name: declared
    for declared in (
        bonn.BONN,
        bern.BERN50,
        bern.BERN,
        chbmit.CHBMIT,
        siena.SIENA,
        szdb.SZDB,
        szdb.SZDB_BONN,
        simulated.SIMULATED,
        simulated.SIMULATED_PAIRS,
        simulated.SIMULATED_SCALP,
    )
}
# "background" and "seizure" are generic labels, which do not identify a dataset.
_KNOWN_BY_LABELS = [declared for declared in CATALOG.values() if not declared.continuous]


def title_of_data(name: str) -> str:
    return CATALOG[name].title if name in CATALOG else name


def credit_of_data(name: str, classes: Iterable[str]) -> str:
    """The credit of the named dataset, unless these classes show that it is other data."""
    labels = {label for merged in classes for label in merged.split("+")}
    return CATALOG[name].credit if name in CATALOG and labels <= set(CATALOG[name].classes) else ""


def task_in_words(name: str, task: str) -> str:
    """The task's description, starting in lower case. Empty if the dataset declares none."""
    words = CATALOG[name].tasks.get(task, "") if name in CATALOG else ""
    return words[:1].lower() + words[1:]


def with_labels(labels: Iterable[str]) -> Declaration | None:
    """The named dataset with suggested tasks and exactly these labels, as a user's copy has."""
    label_set = set(labels)
    return next((d for d in _KNOWN_BY_LABELS if d.tasks and set(d.classes) == label_set), None)


def declared_order(labels: set[str]) -> tuple[str, ...] | None:
    """These labels in the order of a dataset that has them all."""
    known = next((d.classes for d in _KNOWN_BY_LABELS if labels <= set(d.classes)), None)
    return tuple(label for label in known if label in labels) if known else None


def label_of_file(name: str) -> str | None:
    """The class inside a published file name, such as the F of Data_F_Ind0001.txt."""
    for declared in CATALOG.values():
        match = declared.layout and re.fullmatch(declared.layout.pattern, name, re.IGNORECASE)
        if match and match.start(1):
            return match[1].upper()
    return None
