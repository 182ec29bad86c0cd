"""Which steps of each method ran, given the data that the study applied it to."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from ...base.parts import Spec, Value
from ...evaluation.leaky_steps import search_on_test
from ...evaluation.result import Result
from ...experiments.study.file import Study
from ...method import Axis, Method, Part, Tuning, changes_table
from ...papers.presets import CHANCE


@dataclass(frozen=True)
class Step:
    """One part of a method, with the search ranges of those parameters that were tuned."""

    path: str
    part: Part
    spec: Spec
    tuned: dict[str, Axis]
    # The names of its parameters that had no effect.
    unused: frozenset[str]

    @property
    def slot(self) -> str:
        return self.path.partition(".")[0]

    @property
    def fixed(self) -> dict[str, Value]:
        """The values of the parameters that were not tuned."""
        return {name: value for name, value in self.part.params.items() if name not in self.tuned}


@dataclass(frozen=True, eq=False)
class Usage:
    """A method and all its results.

    `label` is its name, followed by the kind of data where the name stands for several methods.
    """

    label: str
    method: Method
    results: tuple[Result, ...]

    @property
    def is_chance(self) -> bool:
        return self.method.key == CHANCE.key

    @property
    def on_signals(self) -> list[Result]:
        """The results on EEG, as opposed to those on a table of precomputed features."""
        return [result for result in self.results if not result.info.n_columns]

    @property
    def search_on_test(self) -> Tuning | None:
        """The search that the protocol ran on the test score, if any."""
        searches = (search_on_test(self.method, result.protocol) for result in self.results)
        return next((search for search in searches if search.is_on), None)

    @property
    def tuning(self) -> Tuning:
        return self.search_on_test or self.method.tuning

    def has_notice(self, kind: str) -> bool:
        return any(notice.kind == kind for result in self.results for notice in result.warnings)

    def steps(self, *slots: str) -> list[Step]:
        """The steps that ran on at least one dataset, in order; all, or those of `slots`."""
        axes = {axis.path: axis for axis in self.tuning.axes if self.tuning.is_on}
        steps, unused = [], self.method.unused_params(axes.values())
        for path, item, spec in () if self.is_chance else self.method.parts():
            tuned = {
                name: axes[f"{path}.{name}"] for name in item.params if f"{path}.{name}" in axes
            }
            idle = frozenset(name for name in item.params if f"{path}.{name}" in unused)
            step = Step(path, item, spec, tuned, idle)
            is_wanted = item.name != "none" and (not slots or step.slot in slots)
            suitable = (r for r in self.results if not spec.needs_pairs or r.info.n_channels != 1)
            if is_wanted and any(self._ran(step.slot, result) for result in suitable):
                steps.append(step)
        return steps

    def _ran(self, slot: str, result: Result) -> bool:
        info = result.info
        if info.n_columns and changes_table(slot):
            return False
        match slot:
            case "montage":
                has_pairs = all(notice.kind != "no-pairs" for notice in result.warnings)
                return info.n_channels != 1 and has_pairs
            case "channels":
                is_subtracted = self.method.montage.name == "difference"
                return info.n_channels != 1 and not (is_subtracted and self._ran("montage", result))
            case "background":
                return bool(info.wholes)
            case "aggregation":
                return len(result.by_row) > len(result.by_recording) and result.noun != "row"
            case "events":
                return bool(result.rules)
        return True


def usages_of(study: Study) -> list[Usage]:
    """One for each method that ran here. Imported predictions have none."""
    grouped = defaultdict(list)
    for result in study.results:
        if result.method:
            grouped[result.name, result.method.key].append(result)
    n_forms = Counter(name for name, _ in grouped)
    usages = []
    order = list(n_forms)
    for (name, _), results in sorted(grouped.items(), key=lambda item: order.index(item[0][0])):
        label, method = name, results[0].method
        assert method
        if n_forms[name] > 1:
            label += " on continuous EEG" if results[0].info.wholes else " on short recordings"
        usages.append(Usage(label, method, tuple(results)))
    return usages
