"""A paper's claim, beside what its own protocol and a held-out test give here."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..data import catalog
from ..data.dataset import Dataset
from ..data.tasks import apply_task
from ..evaluation.evaluate import evaluate
from ..evaluation.protocol import HELD_OUT
from ..evaluation.result import Result
from ..runtime import progress
from ..runtime.cache import code_version, fingerprint
from ..text import fixed, points
from . import PAPERS
from .paper import Paper

# These search for settings, which takes about this many times as long.
_SEARCHERS, _SEARCH_COST = ("gabani", "sriraam"), 15


@dataclass(frozen=True, eq=False)
class Reproduction:
    name: str
    published: Result
    held_out: Result

    @property
    def paper(self) -> Paper:
        return PAPERS[self.name]

    @property
    def claimed(self) -> float | None:
        """Simulated data is never set against a claim."""
        return None if self.held_out.info.simulated else self.paper.claimed

    @property
    def note(self) -> str:
        if self.claimed is None:
            return "Simulated data stands in for the paper's, so this tests no claim."
        gap = 100 * (self.published.accuracy - self.claimed)
        notes = ["Its own protocol gives its claim here."]
        if abs(gap) >= 0.05:
            side = "above" if gap > 0 else "below"
            notes = [
                f"Its own protocol gives {abs(gap):.1f} points {side} its claim here.",
                self.paper.likely_reason,
            ]
        whole = catalog.CATALOG[self.paper.dataset]
        if whole.layout and self.held_out.info.name == whole.subset:
            notes.append(
                f"A subset of {len(self.held_out.info.recordings):,} recordings stands in for "
                f"the paper's {whole.layout.n_files:,}."
            )
        return " ".join(notes)

    def to_row(self) -> dict[str, object]:
        low, high = self.held_out.intervals["accuracy"]
        return {
            "Method": self.name,
            "Data": f"{self.held_out.info.name}, {self.paper.task}",
            "Claimed (%)": self.claimed and fixed(100 * self.claimed, 2),
            "As published (%)": points(self.published.accuracy),
            "Held out (%)": points(self.held_out.accuracy),
            "95% from": points(low),
            "95% to": points(high),
        }

    def to_dict(self) -> dict[str, Any]:
        return {
            "method": self.name,
            "paper": self.paper.authors,
            "dataset": self.held_out.info.name,
            "task": self.paper.task,
            "claimed": self.claimed,
            "published": self.published.accuracy,
            "held_out": self.held_out.accuracy,
            "held_out_interval": list(self.held_out.intervals["accuracy"]),
            "note": self.note,
        }


def data_for(
    paper: Paper, full: bool = False, is_available: Callable[[str], bool] = catalog.is_available
) -> str:
    """The quickest real dataset at hand for this paper, or else a simulated one."""
    return paper.dataset if full else catalog.at_hand(paper.dataset, is_available)


def reproduce(name: str, dataset: Dataset, seed: int = 0) -> Reproduction:
    # Cached whole, since a search's hundreds of cached tables take seconds to read back.
    key = fingerprint(code_version(""), name, dataset.key, seed)
    return dataset.cache.recall(key, lambda: _reproduce(name, dataset, seed))


def _reproduce(name: str, dataset: Dataset, seed: int) -> Reproduction:
    paper = PAPERS[name]
    tasked = apply_task(dataset, paper.task)
    with progress.stage(0, 0.5):
        published = evaluate(tasked, paper.method, paper.protocol.update(seed=seed))
    with progress.stage(0.5, 1):
        held_out = evaluate(tasked, paper.method, HELD_OUT.update(seed=seed))
    return Reproduction(name, published, held_out)


def each_reproduction(data: Mapping[str, str], seed: int = 0) -> Iterator[dict[str, Reproduction]]:
    """Those done so far, as each paper is run on its named dataset. Searches are left to last."""
    order = sorted(data, key=_SEARCHERS.__contains__)
    costs = [_SEARCH_COST if name in _SEARCHERS else 1 for name in order]
    done = {}
    for name in progress.weighted(order, costs, "Running the papers"):
        done[name] = reproduce(name, catalog.load_named(data[name]), seed)
        yield {name: done[name] for name in data if name in done}
