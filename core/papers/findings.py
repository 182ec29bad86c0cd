"""The scores of every claim on the real data. `make findings` records them for Overview."""

import functools
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..base.formats import Frozen
from ..data import catalog
from ..data.class_names import is_seizure
from ..data.datasets import loading
from ..data.tasks import apply_task
from ..evaluation.evaluate import evaluate
from ..method import Method
from ..runtime import progress
from . import CLAIMS, PAPERS, QUICK_DATA
from .curve import Curve
from .reproduction import Finding, Reproduction, each_reproduction

RECORD = Path(__file__).with_suffix(".json")
# One specification curve on each line.
CURVES = Path(__file__).with_name("curves.jsonl")
# A claim holds up if our accuracy is no more than this far below it.
HOLDS_WITHIN = 0.05


def holds_up(claimed: float, accuracy: float) -> bool:
    return claimed - accuracy <= HOLDS_WITHIN + 1e-9


class Findings(Frozen):
    claims: dict[str, Finding]
    # By dataset and task: the held-out accuracy of the amplitude baseline.
    amplitude: dict[str, dict[str, float]]

    def with_fresh(self, fresh: "Findings") -> "Findings":
        """A copy with the recomputed scores of `fresh`. The other scores are kept."""
        return Findings(
            claims=self.claims | fresh.claims, amplitude=self.amplitude | fresh.amplitude
        )

    def gaps_from(self, other: "Findings") -> dict[str, float]:
        """For each claim, the larger difference of its two scores from those in `other`."""
        pairs = ((name, finding, other.claims[name]) for name, finding in self.claims.items())
        return {
            name: max(abs(a.published - b.published), abs(a.held_out - b.held_out))
            for name, a, b in pairs
        }


@functools.cache
def recorded() -> Findings:
    return Findings.model_validate_json(RECORD.read_bytes())


@functools.cache
def recorded_curves() -> dict[str, Curve]:
    """Each paper's specification curve, by the name of its preset."""
    curves = map(Curve.model_validate_json, CURVES.read_bytes().splitlines())
    return {curve.preset: curve for curve in curves}


def recordable() -> dict[str, str]:
    """The dataset for each claim. Claims that need more than the small datasets are omitted."""
    return {n: QUICK_DATA[c.paper.method.name] for n, c in CLAIMS.items() if not c.per_class}


def each_findings(data: Mapping[str, str], amplitude: Method) -> Iterator[Findings]:
    """Yield the findings so far after each claim. A claim that cannot run is omitted."""
    with progress.stage(0, 0.02):
        alone = {name: _by_task(name, amplitude) for name in dict.fromkeys(data.values())}
    with progress.stage(0.02, 1):
        for rows in each_reproduction(data):
            ran = {n: row.finding for n, row in rows.items() if isinstance(row, Reproduction)}
            yield Findings(claims=ran, amplitude=alone)


def _by_task(name: str, method: Method) -> dict[str, float]:
    """Accuracy on the papers' tasks of this dataset, and on its other seizure tasks."""
    whole = loading.load_named(name)
    tasks = [paper.task for preset, paper in PAPERS.items() if QUICK_DATA[preset] == name]
    tasks += [task for task in catalog.CATALOG[name].tasks if is_seizure(task.partition(":")[2])]
    return {
        task: evaluate(apply_task(whole, task), method).accuracy for task in dict.fromkeys(tasks)
    }
