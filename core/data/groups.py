"""Which recordings must stay on one side of a split."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from ..arrays import Array
from ..errors import InputError
from ..text import listing
from .dataset import Dataset
from .links import find_links
from .transfer import Transfer

GroupBy = Literal["auto", "none", "source", "linked", "subject"]
GROUP_WORDS = {
    "auto": "subjects, or else links",
    "subject": "subjects",
    "linked": "linked sources",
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
    if how not in GROUP_WORDS:
        raise InputError(f"The grouping is {how!r}. Choose from {', '.join(GROUP_WORDS)}.")
    if isinstance(dataset, Transfer):
        training, test = grouping(dataset.training, how), grouping(dataset.test, how)
        return Grouping(test.kind, np.append(training.ids, training.n_groups + test.ids))
    recordings = dataset.recordings
    if how == "auto":
        how = "subject" if len(dataset.subjects) > 1 else "linked"
    if how == "none":
        return Grouping(how, np.arange(len(dataset)))
    if how == "subject":
        if unknown := [r.name for r in recordings if not r.subject]:
            raise InputError(
                f"{dataset.name} does not say which subject gave {listing(unknown, 3)}.",
                "Name every subject in a manifest, or group by links, with {group:linked}.",
                unknown,
            )
        return Grouping(how, _numbered([r.subject for r in recordings]))
    sources = _numbered([r.source for r in recordings])
    if how == "source" or not (links := find_links(dataset)):
        return Grouping(how, sources)
    ends = sources[np.array([(link.first, link.second) for link in links])]
    joined = scipy.sparse.coo_array((np.ones(len(ends)), ends.T), (sources.max() + 1,) * 2)
    return Grouping(how, scipy.sparse.csgraph.connected_components(joined)[1][sources])


def _numbered(names: Sequence[object]) -> Array:
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(name, len(numbers)) for name in names])
