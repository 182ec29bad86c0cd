"""Permutation feature importance, and learning curves."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.parts import lookup
from ..base.text import listing, points
from ..data.dataset import Dataset
from ..evaluation.cost import split_seconds
from ..evaluation.evaluate import Evaluator
from ..evaluation.fitting import FittedMethod, Problem, Trainer
from ..evaluation.folds import Split
from ..evaluation.protocol import Protocol
from ..learning.splits import holdout_mask
from ..method import Method
from ..runtime import progress
from ..runtime.parallel import run_all

TRAINING_PROPORTIONS = (0.1, 0.2, 0.35, 0.55, 0.75, 1.0)
_SHUFFLES = 5
_MIN_GAP = 0.01
_VALUES_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class Estimate:
    """A mean with its standard error over folds."""

    mean: float
    error: float

    def exceeds(self, other: "Estimate") -> bool:
        """Whether it is higher by more than two standard errors, and by more than 0.01."""
        return self.mean - other.mean > max(2 * np.hypot(self.error, other.error), _MIN_GAP)

    def __str__(self) -> str:
        mean = str(points(self.mean))
        return f"{mean} ± {points(self.error)}" if self.error else mean


@dataclass(frozen=True)
class Importance:
    """The fall in held-out balanced accuracy when a feature or a feature family is shuffled.

    Features are keyed by column name, and families by label.
    """

    features: dict[str, Estimate]
    families: dict[str, Estimate]

    @property
    def important_families(self) -> list[str]:
        """The families whose importance is clearly above 0, highest first."""
        return [name for name, loss in self.families.items() if loss.exceeds(Estimate(0, 0))]

    @property
    def leading_family(self) -> str | None:
        """The family that is clearly more important than every other, if there is one."""
        if not (important := self.important_families):
            return None
        lead = self.families[important[0]]
        others = (loss for name, loss in self.families.items() if name != important[0])
        return important[0] if all(lead.exceeds(loss) for loss in others) else None

    @property
    def summary(self) -> str:
        """Which feature families matter, and how much, as sentences."""
        if not self.families:
            return "No feature varies, so none can be important. Choose other features."
        if not (important := self.important_families):
            highest = next(iter(self.families))
            return f"No feature family is clearly important. {self._effect_of(highest)}"
        if leader := self.leading_family:
            relies = "relies most on" if len(self.families) > 1 else "relies on"
            return (
                f"The method {relies} the feature family “{leader}”. Shuffling it lowers balanced "
                f"accuracy by {self.families[leader]} percentage points."
            )
        names = listing(f"“{family}”" for family in important)
        return (
            f"The method relies on {names}, but no feature family is clearly the most "
            f"important. {self._effect_of(important[0])}"
        )

    def _effect_of(self, family: str) -> str:
        loss = self.families[family]
        return f"Shuffling “{family}” lowers balanced accuracy by {loss} percentage points."


def permutation_importance(dataset: Dataset, method: Method, protocol: Protocol) -> Importance:
    """Permutation importance (Breiman 2001) of each feature and feature family, highest first.

        importance = held-out balanced accuracy − the same with those columns shuffled

    Shuffling replaces the test values with those of random training rows, and is averaged over five
    draws. The standard error is over folds.
    """
    if method.takes_signals and method.learns:
        raise InputError(
            f"{method.name} learns from raw segments, so it has no features to shuffle."
        )
    problem, method, splits = _set_up(dataset, method, protocol)
    weights = _class_weights(problem, splits)
    tasks = ((problem, split, method) for split in splits)
    # Scoring the shuffled rows takes about as long as fitting.
    seconds = 2 * len(splits) * split_seconds(problem, method)
    with progress.stage(0.2, 1):
        folds = list(run_all(_fold_importance, tasks, len(splits), "Shuffling features", seconds))
    by_kind: dict[str, dict[str, Estimate]] = {"feature": {}, "family": {}}
    for kind, name in dict.fromkeys(key for fold in folds for key in fold):
        by_kind[kind][name] = _estimate(
            [float(fold.get((kind, name), 0 * weights) @ weights) for fold in folds]
        )
    features, families = (
        dict(sorted(f.items(), key=lambda i: -i[1].mean)) for f in by_kind.values()
    )
    titles = _family_titles(method)
    return Importance(features, {titles.get(name, name): loss for name, loss in families.items()})


def learning_curve(dataset: Dataset, method: Method, protocol: Protocol) -> dict[int, Estimate]:
    """Held-out balanced accuracy by the number of training recordings. Whole groups are dropped."""
    problem, method, splits = _set_up(dataset, method, protocol)
    tasks = (
        (problem, split, method, proportion)
        for proportion in TRAINING_PROPORTIONS
        for split in splits
    )
    n_tasks = len(TRAINING_PROPORTIONS) * len(splits)
    seconds = n_tasks * split_seconds(problem, method)
    with progress.stage(0.2, 1):
        done = list(run_all(_fold_on_subset, tasks, n_tasks, "Training on subsets", seconds))
    weights = _class_weights(problem, splits)
    by_size = np.array([(n, correct @ weights) for n, correct in done]).reshape(
        len(TRAINING_PROPORTIONS), len(splits), 2
    )
    return {round(folds[:, 0].mean()): _estimate(folds[:, 1].tolist()) for folds in by_size}


def _family_titles(method: Method) -> dict[str, str]:
    """Each feature family's label by its name, unless another family has the same label."""
    labels = {
        name: lookup("feature", family.name).label_at(name)
        for name, family in method.members("features").items()
    }
    uses = Counter(labels.values())
    return {name: label for name, label in labels.items() if uses[label] == 1}


def _set_up(
    dataset: Dataset, method: Method, protocol: Protocol
) -> tuple[Problem, Method, list[Split]]:
    with progress.stage(0, 0.2):
        evaluator = Evaluator(dataset, protocol.update(repeats=1))
        problem, method = evaluator.problem(method)
    return problem, method, evaluator.splits(problem)


def _estimate(contributions: Sequence[float]) -> Estimate:
    """The sum of the folds' contributions, with its standard error √k × SD over the k folds."""
    spread = np.std(contributions, ddof=1) if len(contributions) > 1 else 0.0
    return Estimate(float(np.sum(contributions)), float(spread * np.sqrt(len(contributions))))


def _correct_by_class(problem: Problem, fitted: FittedMethod, rows: Array, scores: Array) -> Array:
    """The number of correctly classified units in each class, among these rows."""
    units, scores = (rows, scores) if problem.by_row else fitted.by_recording(rows, scores)
    y = problem.y[units]
    return np.bincount(y, scores.argmax(axis=1) == y, problem.n_classes)


def _class_weights(problem: Problem, splits: Sequence[Split]) -> Array:
    """What one correct unit of each class adds to the balanced accuracy over all these splits."""
    tested = problem.y[np.concatenate([split.test for split in splits])]
    counts = np.bincount(tested, minlength=problem.n_classes)
    return (counts > 0) / counts.clip(min=1) / np.count_nonzero(counts)


def _fold_on_subset(task: tuple[Problem, Split, Method, float]) -> tuple[int, Array]:
    problem, split, method, proportion = task
    units, rng = split.train, np.random.default_rng([problem.seed, split.fold])
    if proportion < 1:
        units = units[~holdout_mask(problem.y[units], problem.groups[units], 1 - proportion, rng)]
    fitted = Trainer(problem, units, split.prior_correction).fit(method)
    rows = problem.rows_of(fitted.table, split.test)
    n_recordings = len(np.unique(fitted.table.recording[fitted.training_rows]))
    return n_recordings, _correct_by_class(
        problem, fitted, rows, fitted.scores(fitted.table.values[rows])
    )


def _fold_importance(task: tuple[Problem, Split, Method]) -> dict[tuple[str, str], Array]:
    problem, split, method = task
    fitted = Trainer(problem, split.train, split.prior_correction).fit(method)
    table, rng = fitted.table, np.random.default_rng([problem.seed, split.fold])
    rows = problem.rows_of(table, split.test)
    x = table.values[rows]
    intact = _correct_by_class(problem, fitted, rows, fitted.scores(x))
    sets = defaultdict(list)
    for column in fitted.prepared.columns:
        sets["feature", table.columns[column]].append(column)
        sets["family", table.families[column]].append(column)
    # Replacement values come from the training rows, because a test fold may hold a single class.
    donors = table.values[rng.choice(fitted.training_rows, (_SHUFFLES, len(rows)))]
    keys, step, lost = list(sets), max(_VALUES_AT_ONCE // donors.size, 1), {}
    for start in range(0, len(keys), step):
        chunk = keys[start : start + step]
        shuffled = np.tile(x, (len(chunk), _SHUFFLES, 1, 1))
        for copies, key in zip(shuffled, chunk, strict=True):
            copies[..., sets[key]] = donors[..., sets[key]]
        scores = fitted.scores(shuffled.reshape(-1, x.shape[1])).reshape(*shuffled.shape[:3], -1)
        for key, draws in zip(chunk, scores, strict=True):
            lost[key] = intact - np.mean(
                [_correct_by_class(problem, fitted, rows, s) for s in draws], axis=0
            )
    return lost
