"""Group the recordings that must stay on the same side of a split."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.text import listing
from .combined import members_of
from .dataset import Dataset
from .links import find_links
from .transfer import Transfer

GroupBy = Literal["auto", "none", "source", "linked", "subject"]
# Artefacts can make the recordings of two people correlate, but not this strongly.
_COPY_R = 0.9
GROUP_WORDS = {
    "auto": "subjects, or else correlated recordings",
    "subject": "subjects",
    "linked": "correlated recordings",
    "source": "sources",
    "none": "nothing",
}


@dataclass(frozen=True, eq=False)
class Grouping:
    kind: str
    # Each recording's group, numbered from 0.
    ids: Array

    @property
    def n_groups(self) -> int:
        return int(self.ids.max()) + 1


def grouping(dataset: Dataset, how: str = "auto") -> Grouping:
    """Each recording's group. `how` is a key of `GROUP_WORDS`."""
    if how not in GROUP_WORDS:
        raise InputError(f"The grouping is {how!r}. Choose from {', '.join(GROUP_WORDS)}.")
    if isinstance(dataset, Transfer):
        training, test = grouping(dataset.training, how), grouping(dataset.test, how)
        return Grouping(test.kind, np.append(training.ids, training.n_groups + test.ids))
    recordings = dataset.recordings
    if how == "auto":
        # Of combined datasets, some may name their subjects and others not.
        is_named = all(member.subjects for member in members_of(dataset))
        how = "subject" if is_named and len(dataset.subjects) > 1 else "linked"
    if how == "none":
        return Grouping(how, np.arange(len(dataset)))
    sources = _numbered([r.source for r in recordings])
    if how == "source":
        return Grouping(how, sources)
    unknown = [r.name for r in recordings if not r.subject]
    subjects = _numbered([r.subject or (r.source,) for r in recordings])
    if how == "subject" and unknown:
        raise InputError(
            f"{dataset.name} names no subject for {listing(unknown, 3)}.",
            "Name every subject, or give {group:linked}, which keeps each named subject together "
            "and groups the other recordings by correlation.",
            unknown,
        )
    # A recording that is filed under two subjects puts both in one group.
    ids = subjects if how == "subject" or unknown else sources
    links = [k for k in find_links(dataset) if how != "subject" or abs(k.r) >= _COPY_R]
    if not links:
        return Grouping(how, ids)
    ends = ids[np.array([(link.first, link.second) for link in links])]
    joined = scipy.sparse.coo_array((np.ones(len(ends)), ends.T), (ids.max() + 1,) * 2)
    return Grouping(how, scipy.sparse.csgraph.connected_components(joined)[1][ids])


def _numbered(names: Sequence[object]) -> Array:
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(name, len(numbers)) for name in names])
