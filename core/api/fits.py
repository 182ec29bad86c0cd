"""How often each public function will fit a classifier, and the announcement of that number."""

import contextlib
import itertools
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from ..base.errors import InputError
from ..base.parts import lookup
from ..data.dataset import Dataset
from ..evaluation.evaluate import Evaluator
from ..evaluation.fit_count import FitCount, FitCounter, candidates, fits_by_fold, largest, total
from ..evaluation.folds import fitted_to
from ..evaluation.protocol import Protocol
from ..experiments.ablation import ablated_variants
from ..experiments.comparing import for_significance_tests
from ..experiments.entries import Loaded
from ..experiments.plan import Plan
from ..experiments.transfer import pair_data
from ..inspection.sweep import plan_sweep
from ..learning.search import grid
from ..method import Axis, Method
from ..prediction.model import as_trained
from ..runtime import progress
from .progress_display import is_progress_wanted

ON_FIRST_USE = ", and again on all the data when the model is first used"
# One evaluation of one method.
Run = tuple[Evaluator, Method]


def announce(
    methods: Iterable[Method], count: Callable[[Method], FitCount], ending: str = ""
) -> None:
    """Say how often each of the user's raw-signal classifiers will be fitted, as they are slow."""
    if not is_progress_wanted():
        return
    counted = set()
    for method in methods:
        spec = lookup("classifier", method.classifier.name)
        # A second name for the same method finds its folds in the cache.
        if not (spec.fingerprint and spec.takes_signals) or method.key in counted:
            continue
        counted.add(method.key)
        # The run itself reports an error, which in a comparison must not stop the other methods.
        with contextlib.suppress(InputError), progress.stage(0, 0):
            if (fits := count(method)).n:
                words = f"{method.name}: {spec.name} will be fitted {fits}{ending}."
                print(words, file=sys.stderr, flush=True)


def of_evaluation(dataset: Dataset, method: Method, protocol: Protocol) -> FitCount:
    return _together([(Evaluator(dataset, protocol), method)])


def of_comparison(dataset: Dataset, method: Method, protocol: Protocol) -> FitCount:
    return _together(_comparison_runs(dataset, method, protocol, is_repeated=True))


def of_benchmark(loaded: Loaded, method: Method, protocol: Protocol, is_repeated: bool) -> FitCount:
    return _together(_benchmark_runs(loaded, method, protocol, is_repeated), skip_failures=True)


def of_transfer(loaded: Loaded, method: Method, protocol: Protocol) -> FitCount:
    return _together(_transfer_runs(loaded, method, protocol), skip_failures=True)


def of_ablation(
    dataset: Dataset, method: Method, protocol: Protocol, kinds: Sequence[str], mode: str
) -> FitCount:
    return _together(_ablation_runs(dataset, method, protocol, kinds, mode), skip_failures=True)


def of_study(loaded: Loaded, method: Method, protocol: Protocol, plan: Plan) -> FitCount:
    runs = [_benchmark_runs(loaded, method, protocol, is_repeated=True)]
    if method.name == plan.mine:
        runs.append(_transfer_runs(loaded, method, protocol))
        for dataset, mode in itertools.product(_usable(loaded), plan.modes):
            runs.append(_ablation_runs(dataset, method, protocol, plan.kinds, mode))
    return _together(itertools.chain(*runs), skip_failures=True)


def of_sweep(
    dataset: Dataset, method: Method, axes: Sequence[Axis], protocol: Protocol, keep_tuning: bool
) -> FitCount:
    plan = plan_sweep(dataset, method, axes, protocol, keep_tuning)
    evaluator = Evaluator(dataset, plan.protocol)
    fits = total(_together([(evaluator, point)]) for point in plan.methods)
    # Points that are the same method may or may not find each other's folds in the cache.
    has_copies = len({point.key for point in plan.methods}) < len(plan.methods)
    return fits.as_upper_bound() if has_copies else fits


def of_training(dataset: Dataset, method: Method, protocol: Protocol) -> FitCount:
    """The fits of the evaluation, the final tuning, the calibration and any saved weights."""
    if not method.learns or method.classifier.name == "chance":
        return FitCount()
    method = as_trained(dataset, method, protocol)
    # Calibration needs scores by recording.
    protocols = dict.fromkeys([protocol, protocol.update(unit="recording")])
    evaluators = [Evaluator(dataset, under) for under in protocols]
    problem, _ = evaluators[0].problem(method)
    on_all = FitCounter(problem, np.arange(len(problem.y)))
    fits = _weights_fits(on_all, method)
    if not method.tuning.is_on:
        return fits + _together(_runs(evaluators, method))
    fits += _together(_runs(evaluators[:1], method)) + on_all.tuning_fits(method)
    return fits + _calibration_fits(evaluators, method)


BY_CALL = {"evaluate": of_evaluation, "compare": of_comparison, "train": of_training}


def _calibration_fits(evaluators: Sequence[Evaluator], method: Method) -> FitCount:
    """The fits of the evaluation with whichever values the tuning chooses."""
    base, tuning = method.untuned(), method.tuning
    if tuning.search == "grid":
        points = map(base.with_values, grid(base, tuning.axes))
        return largest(_together(_runs(evaluators, point)) for point in points)
    alternatives = (_runs(evaluators, setting) for setting in candidates(method, tuning))
    return largest(_together(runs, skip_cached=False) for runs in alternatives).as_upper_bound()


def _weights_fits(on_all: FitCounter, method: Method) -> FitCount:
    """A model is fitted at once only if it saves the weights of some part."""
    if not any(spec.restore for _, _, spec in method.parts()):
        return FitCount()
    fits = largest(map(on_all.aggregated_fits, candidates(method, method.tuning)))
    classifier = lookup("classifier", method.classifier.name)
    if method.takes_signals and not (classifier.takes_signals or classifier.restore):
        # It is fitted again to replace its training segments by their reduction.
        fits += FitCount(1)
    # A model's inner folds are by recording, even if those of its evaluation are by row.
    return fits.as_upper_bound() if on_all.problem.by_row else fits


def _comparison_runs(
    dataset: Dataset, method: Method, protocol: Protocol, is_repeated: bool
) -> Iterator[Run]:
    protocol = fitted_to(dataset, protocol)
    yield Evaluator(dataset, protocol), method
    if is_repeated:
        yield Evaluator(dataset, for_significance_tests(protocol)), method


def _benchmark_runs(
    loaded: Loaded, method: Method, protocol: Protocol, is_repeated: bool
) -> Iterator[Run]:
    for dataset in _usable(loaded):
        with contextlib.suppress(InputError):
            yield from _comparison_runs(dataset, method, protocol, is_repeated)


def _transfer_runs(loaded: Loaded, method: Method, protocol: Protocol) -> Iterator[Run]:
    for ours, theirs in itertools.product(loaded, repeat=2) if len(loaded) > 1 else ():
        if isinstance(data := pair_data(loaded, ours, theirs, protocol), Dataset):
            with contextlib.suppress(InputError):
                yield Evaluator(data, protocol), method


def _ablation_runs(
    dataset: Dataset, method: Method, protocol: Protocol, kinds: Sequence[str], mode: str
) -> Iterator[Run]:
    with contextlib.suppress(InputError):
        evaluator = Evaluator(dataset, for_significance_tests(fitted_to(dataset, protocol)))
        for data, variant in ablated_variants(dataset, method, kinds, mode):
            yield evaluator.on(data), variant


def _runs(evaluators: Iterable[Evaluator], method: Method) -> list[Run]:
    return [(evaluator, method) for evaluator in evaluators]


def _usable(loaded: Loaded) -> list[Dataset]:
    return [data for data in loaded.values() if isinstance(data, Dataset)]


def _together(
    runs: Iterable[Run], skip_cached: bool = True, skip_failures: bool = False
) -> FitCount:
    """The fits of these evaluations, made one after another."""
    by_fold: dict[object, FitCount] = {}
    for evaluator, method in runs:
        try:
            # A fold that an earlier evaluation has fitted is cached by then.
            by_fold = fits_by_fold(evaluator, method, skip_cached) | by_fold
        except InputError:
            if not skip_failures:
                raise
    return total(by_fold.values())
