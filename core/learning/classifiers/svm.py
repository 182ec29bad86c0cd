"""Support vector machines with MATLAB's kernels, one for each pair of classes."""

import functools
import itertools
import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.parts import declare
from . import active_set, screening
from .base import FittedClassifier, Training
from .kernels import BOX, DEGREES, KERNEL, SCALE, Kernel
from .knn import STANDARDISE
from .svm_decisions import Decision, SupportVectors, pairwise_scores, restore_svm, svm_arrays

# A polynomial kernel with at most this many terms is solved as a linear problem in them.
_MAX_TERMS = 700
# Up to this many rows, a short run of libsvm followed by the active-set method is faster.
_FEW_ROWS, _SHORT_TRY = 1000, 1000
_ROUND_OFF = 1e-12
_MAX_ITERATIONS = 1_000_000
_MAX_ROWS_PRECOMPUTED = 2500


@declare(
    "classifier",
    "svm",
    "Support vector machine",
    KERNEL,
    SCALE,
    BOX,
    STANDARDISE,
    restore=restore_svm,
)
def svm(
    training: Training, kernel: str, scale: float | str, box: float, standardise: bool = True
) -> FittedClassifier:
    """Finds the decision boundary with the widest margin between the classes.

    For each pair of classes, with targets y = ±1 and box constraint C, it minimises

        ½ ‖w‖² + C Σᵢ weightᵢ max(0, 1 − yᵢ f(xᵢ)),   f(x) = w·φ(x) + b,

    where φ is the feature map of the `Kernel`. The scores are rows × classes, and with two classes
    they are −f(x) and f(x).
    """
    machines, converged = {}, True
    for pair in itertools.combinations(training.classes.tolist(), 2):
        rows = np.flatnonzero((training.y == pair[0]) | (training.y == pair[1]))
        x, signs = training.x[rows], np.where(training.y[rows] == pair[1], 1.0, -1.0)
        sized = Kernel.of(kernel, scale, x, signs > 0, training.seed)
        problem = _Problem(x, signs, box * training.weights[rows], sized)
        machines[pair], done = _fit(problem, training, pair)
        converged &= done

    return FittedClassifier(
        functools.partial(pairwise_scores, machines, training.n_classes),
        is_probability=False,
        converged=converged,
        weights=functools.partial(svm_arrays, machines, training.n_classes),
    )


@dataclass(frozen=True, eq=False)
class _Problem:
    x: Array
    signs: Array
    costs: Array
    kernel: Kernel


def _fit(problem: _Problem, training: Training, pair: object) -> tuple[Decision, bool]:
    x, kernel = problem.x, problem.kernel
    degree = DEGREES.get(kernel.name)
    explicit = degree is not None and math.comb(x.shape[1] + degree, degree) <= _MAX_TERMS
    if explicit and len(x) > _FEW_ROWS:
        return _by_interior_point(problem)
    matrix = None
    if len(x) <= _MAX_ROWS_PRECOMPUTED:
        key = pair, kernel.name == "gaussian"
        # libsvm keeps the kernel in single precision, in which an exponential is much quicker.
        kind = np.float32 if kernel.name == "gaussian" else float
        geometry = training.remember(key, lambda: kernel.geometry(x, x).astype(kind, copy=False))
        matrix = kernel.similarity(geometry)
    tries = max(_SHORT_TRY, 3 * len(x)) if explicit else _MAX_ITERATIONS
    duals, bias, converged = _by_libsvm(problem, matrix, tries)
    if explicit and not converged:
        assert matrix is not None
        if not (finished := active_set.finish(matrix, problem.signs, problem.costs, duals)):
            return _by_interior_point(problem)
        (duals, bias), converged = finished, True
    return SupportVectors(kernel, x[duals != 0], duals[duals != 0], bias), converged


def _by_libsvm(
    problem: _Problem, matrix: Array | None, max_iterations: int
) -> tuple[Array, float, bool]:
    """Each row's signed dual, the bias, and whether it converged."""
    # On a few hundred rows, the checks of `SVC` around this call take longer than the fit.
    from sklearn.svm import _libsvm

    kernel, given = problem.kernel, matrix
    options: dict[str, Any] = {"kernel": "precomputed"}
    if given is None:
        given = problem.x / kernel.scale
        name = {"gaussian": "rbf", "linear": "linear"}.get(kernel.name, "poly")
        options = {"kernel": name, "degree": DEGREES.get(kernel.name, 1), "gamma": 1, "coef0": 1}
    _libsvm.set_verbosity_wrap(0)
    support, _, _, (coefficients,), (offset,), *_, status, _ = _libsvm.fit(
        np.ascontiguousarray(given, float),
        (problem.signs > 0).astype(float),
        sample_weight=problem.costs,
        max_iter=max_iterations,
        cache_size=200,
        **options,
    )
    duals = np.zeros(len(given))
    if not np.isfinite(coefficients.sum() + offset):
        # An extreme scale overflowed libsvm's single precision.
        return duals, 0.0, False
    duals[support] = -coefficients
    return duals, -float(offset), status == 0


def _by_interior_point(problem: _Problem) -> tuple[Decision, bool]:
    """Solve in the explicit space of the kernel's monomials.

    The constant term is the unpenalised bias.
    """
    # A rotation leaves the kernel as it is. Along the principal axes the terms are far from
    # collinear, and a feature that only repeats others adds none.
    _, sizes, axes = np.linalg.svd(problem.x, full_matrices=False)
    is_real = sizes > _ROUND_OFF * sizes[0]
    sizes = sizes[is_real] / np.sqrt(len(problem.x))
    axes = axes[is_real] / sizes[:, None]
    degree = DEGREES[problem.kernel.name]

    def monomials(x: Array) -> Array:
        return _products(axes @ x.T, degree).T

    # The scale goes into the penalty, which keeps the features near 1 whatever it is.
    penalty = _products((problem.kernel.scale / sizes[:, None]) ** 2, degree)[:, 0]
    penalty /= _coefficients(len(sizes), degree)
    penalty[0] = 0
    z = monomials(problem.x)
    z *= problem.signs[:, None]
    solution = screening.solve(z, penalty, problem.costs)
    return lambda rows: monomials(rows) @ solution.weights, solution.converged


def _products(factors: Array, degree: int) -> Array:
    """The products of up to `degree` of these rows, in the order of `_terms`."""
    places = _terms(len(factors), degree)
    products = np.empty((len(places), factors.shape[1]))
    products[0] = 1
    for term, place in itertools.islice(places.items(), 1, None):
        np.multiply(products[places[term[:-1]]], factors[term[-1]], out=products[place])
    return products


@functools.cache
def _terms(n_features: int, degree: int) -> dict[tuple[int, ...], int]:
    """Each monomial's factors, with its place. Lower orders come first."""
    terms = (
        term
        for order in range(degree + 1)
        for term in itertools.combinations_with_replacement(range(n_features), order)
    )
    return {term: place for place, term in enumerate(terms)}


@functools.cache
def _coefficients(n_features: int, degree: int) -> Array:
    """Each monomial's coefficient in (1 + x·z)^degree."""
    return np.array(
        [
            math.perm(degree, len(term)) / math.prod(map(math.factorial, Counter(term).values()))
            for term in _terms(n_features, degree)
        ]
    )
