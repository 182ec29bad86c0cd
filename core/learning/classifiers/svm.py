"""Support vector machines with MATLAB's kernels, one for each pair of classes."""

import functools
import itertools
import math
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...parts import declare
from . import interior_point
from .base import FittedClassifier, Training
from .kernels import BOX, DEGREES, KERNEL, SCALE, Kernel
from .knn import STANDARDISE

# A polynomial kernel with at most this many terms is solved as a linear problem in them.
_MOST_TERMS = 700
# On so few rows libsvm is quicker where it converges, so it gets a short try first.
_FEW_ROWS, _SHORT_TRY = 1000, 3000
_MOST_ITERATIONS = 1_000_000
_MOST_ROWS_PRECOMPUTED = 2500

Decision = Callable[[Array], Array]


@declare("classifier", "svm", "Support vector machine", KERNEL, SCALE, BOX, STANDARDISE)
def svm(
    training: Training, kernel: str, scale: float | str, box: float, standardise: bool = True
) -> FittedClassifier:
    """Draws the boundary that leaves the widest margin between the classes."""
    classes = np.unique(training.y)
    machines, converged = {}, True
    for pair in itertools.combinations(classes.tolist(), 2):
        rows = np.flatnonzero((training.y == pair[0]) | (training.y == pair[1]))
        x, signs = training.x[rows], np.where(training.y[rows] == pair[1], 1.0, -1.0)
        sized = Kernel.of(kernel, scale, x, signs > 0, training.seed)
        problem = _Problem(x, signs, box * training.weights[rows], sized)
        machines[pair], done = _fit(problem, training, pair)
        converged &= done

    def scores(x: Array) -> Array:
        if training.n_classes == 2:
            decision = machines[0, 1](x)
            return np.column_stack([-decision, decision])
        # Each class scores minus its mean hinge loss over the machines that know it.
        losses = np.zeros((len(x), training.n_classes))
        for (negative, positive), machine in machines.items():
            decision = machine(x)
            losses[:, negative] += np.maximum(0, 1 + decision)
            losses[:, positive] += np.maximum(0, 1 - decision)
        losses[:, np.setdiff1d(range(training.n_classes), classes)] = losses.max() + 1
        return -losses / (2 * (len(classes) - 1))

    return FittedClassifier(scores, is_probability=False, converged=converged)


@dataclass(frozen=True, eq=False)
class _Problem:
    x: Array
    signs: Array
    costs: Array
    kernel: Kernel


def _fit(problem: _Problem, training: Training, pair: object) -> tuple[Decision, bool]:
    n, n_features = problem.x.shape
    degree = DEGREES.get(problem.kernel.name)
    explicit = degree is not None and math.comb(n_features + degree, degree) <= _MOST_TERMS
    if not explicit:
        return _by_libsvm(problem, training, pair, _MOST_ITERATIONS)
    if n <= _FEW_ROWS:
        decision, converged = _by_libsvm(problem, training, pair, _SHORT_TRY)
        if converged:
            return decision, True
    return _by_interior_point(problem)


def _by_libsvm(
    problem: _Problem, training: Training, pair: object, most_iterations: int
) -> tuple[Decision, bool]:
    import sklearn
    from sklearn.svm import SVC

    x, kernel = problem.x, problem.kernel
    options: dict[str, Any] = {"kernel": "precomputed"}
    if len(x) <= _MOST_ROWS_PRECOMPUTED:
        key = pair, kernel.name == "gaussian"
        given = kernel.similarity(training.remember(key, lambda: kernel.geometry(x, x)))
    else:
        given = x / kernel.scale
        name = {"gaussian": "rbf", "linear": "linear"}.get(kernel.name, "poly")
        options = {"kernel": name, "degree": DEGREES.get(kernel.name, 1), "gamma": 1, "coef0": 1}
    # On a few hundred rows, checking the arguments takes longer than the fit.
    box, weights = (1.0, problem.costs) if np.ptp(problem.costs) else (problem.costs[0], None)
    machine = SVC(C=box, max_iter=most_iterations, **options)
    unchecked = sklearn.config_context(assume_finite=True, skip_parameter_validation=True)
    with unchecked, warnings.catch_warnings():
        # The caller reports a fit that did not converge.
        warnings.simplefilter("ignore", sklearn.exceptions.ConvergenceWarning)
        try:
            machine.fit(given, problem.signs.astype(int), sample_weight=weights)
        except ValueError:
            # An extreme scale overflowed libsvm's single precision.
            return lambda rows: np.zeros(len(rows)), False
    support, duals, bias = x[machine.support_], machine.dual_coef_[0], machine.intercept_[0]
    return lambda rows: kernel.times(rows, support, duals) + bias, machine.fit_status_ == 0


def _by_interior_point(problem: _Problem) -> tuple[Decision, bool]:
    """Expand the kernel into monomials. Its constant term only adds to the bias."""
    blocks, orders, counts = _terms(problem.x.shape[1], DEGREES[problem.kernel.name])

    def monomials(x: Array) -> Array:
        return np.hstack([math.prod(x[:, factor] for factor in block.T) for block in blocks])

    # The scale goes into the penalty, which keeps the features near 1 whatever it is.
    penalty = problem.kernel.scale ** (2.0 * orders) / counts
    found = interior_point.solve(monomials(problem.x), problem.signs, penalty, problem.costs)
    return lambda rows: monomials(rows) @ found.weights + found.bias, found.converged


@functools.cache
def _terms(n_features: int, degree: int) -> tuple[list[Array], Array, Array]:
    """The monomials' factors, by order; each one's order; and its coefficient in (1 + x·z)^q."""
    by_order = [
        list(itertools.combinations_with_replacement(range(n_features), order))
        for order in range(1, degree + 1)
    ]
    terms = list(itertools.chain(*by_order))
    counts = [
        math.perm(degree, len(term)) / math.prod(map(math.factorial, Counter(term).values()))
        for term in terms
    ]
    return list(map(np.array, by_order)), np.array(list(map(len, terms))), np.array(counts)
