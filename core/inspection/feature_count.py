"""The score against the number of features that selection keeps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..data.dataset import Dataset
from ..data.info import DatasetInfo
from ..evaluation.protocol import Protocol
from ..evaluation.result import Result
from ..method import Axis, Method, Tuning, part
from .sweep import Sweep, sweep

TOP, _KEEP = "selection.top", "selection.keep"
# The parameters that decide how many features are kept.
_CRITERIA = (_KEEP, "selection.p", "selection.share", TOP)
# Up to this many features every number is tried. Beyond it, about `_STEPS` numbers are.
_MAX_EXHAUSTIVE, _STEPS = 30, 20
# Tuning repeats its search in every fold, so it tries fewer.
_TUNING_STEPS = 8


@dataclass(frozen=True, eq=False)
class FeatureCounts:
    """A method's results when it keeps only its top-ranked features, for several numbers."""

    sweep: Sweep

    @property
    def results(self) -> dict[int, Result]:
        """Each result that could run, by the number of features, in ascending order."""
        pairs = zip(self.sweep.points, self.sweep.results, strict=True)
        return {int(point[TOP]): result for point, result in pairs}

    @property
    def best(self) -> int:
        """The fewest features that give the highest score. It is chosen on test data."""
        return int(self.sweep.best[TOP])


def feature_counts(
    dataset: Dataset, method: Method, counts: Sequence[int], protocol: Protocol
) -> FeatureCounts:
    """Evaluate the method, untuned, with each of these numbers of features.

    Like any selection, the ranking is fitted to the training part of each split.
    """
    axis = Axis(path=TOP, values=sorted(counts))
    return FeatureCounts(sweep(dataset, by_count(method).untuned(), [axis], protocol))


def by_count(method: Method) -> Method:
    """The method, with a selection that keeps a fixed number of features.

    It ranks them as the method does, or by the rank-sum test if the method selects none.
    """
    if "top" not in method.selection.params:
        return method.with_parts(selection=part("rank-sum", keep="top"))
    fixed = method.untuned(_CRITERIA)
    return fixed.with_values({_KEEP: "top"}) if _KEEP in method.params() else fixed


def counts_to_try(method: Method, n_features: int) -> list[int]:
    """Numbers from 1 to `n_features`, which include any number that the method itself sets."""
    most = min(n_features, int(by_count(method).param(TOP).high or n_features))
    if most <= _MAX_EXHAUSTIVE:
        return list(range(1, most + 1))
    is_set = TOP in method.params() and TOP not in method.unused_params()
    current = [min(int(method.value(TOP)), most)] if is_set else []
    return sorted({*_on_log_scale(most, _STEPS), *current})


def with_count(method: Method, count: int, chosen_on: DatasetInfo) -> Method:
    """The method with this many features. Its scores on `chosen_on` are then not held out."""
    return by_count(method).with_chosen({TOP: count}, chosen_on.scored_name, chosen_on.sketch())


def with_tuned_count(method: Method, most: int) -> Method:
    """The method with its number of features, up to `most`, chosen inside each training part."""
    counted, axis = by_count(method), Axis(path=TOP, values=_on_log_scale(most, _TUNING_STEPS))
    if counted.tuning.is_on:
        return counted.update(tuning=counted.tuning.update(axes=[*counted.tuning.axes, axis]))
    return counted.update(tuning=Tuning(search="grid", axes=[axis]))


def kept_by_fold(result: Result) -> tuple[int, float, int]:
    """The minimum, median and maximum number of features that the folds kept."""
    counts = [len(fold.kept) for fold in result.folds]
    return min(counts), float(np.median(counts)), max(counts)


def _on_log_scale(most: int, steps: int) -> list[int]:
    return np.unique(np.geomspace(1, most, steps).round().astype(int)).tolist()
