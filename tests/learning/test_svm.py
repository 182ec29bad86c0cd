import itertools

import numpy as np
import pytest
import scipy.optimize
from sklearn.svm import SVC

from core.learning.classifiers import Training, interior_point, svm
from core.learning.classifiers.kernels import auto_scale


def noisy(n, p, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(n, p))
    y = (x[:, 0] * x[:, 1] + x[:, 2] + rng.normal(size=n) > 0).astype(int)
    return Training(x, y, 2, np.arange(n))


@pytest.mark.parametrize("kernel", ["linear", "quadratic", "cubic", "gaussian"])
@pytest.mark.parametrize("n", [150, 1100, 2600])
def test_decision_values_agree_with_libsvm(kernel, n):
    training, scale, box = noisy(n, 4), 2.5, 0.7
    options = {
        "kernel": "poly",
        "degree": svm.DEGREES.get(kernel),
        "coef0": int(kernel != "linear"),
    }
    options = {"kernel": "rbf"} if kernel == "gaussian" else options
    oracle = SVC(C=box, gamma=1 / scale**2, tol=1e-6, **options).fit(training.x, training.y)
    model, new = svm.svm(training, kernel, scale, box), noisy(50, 4, seed=1).x
    assert model.converged
    np.testing.assert_allclose(model.scores(new)[:, 1], oracle.decision_function(new), atol=0.02)


@pytest.mark.parametrize(
    ("penalty", "cost"), list(itertools.product([1e-6, 1, 1e6], [1e-3, 1, 1e3]))
)
def test_the_interior_point_solver_closes_the_duality_gap(penalty, cost):
    """Any feasible dual point bounds the optimum from below; a linear programme finds the best."""
    training = noisy(120, 5)
    x, y = training.x, 2.0 * training.y - 1
    found = interior_point.solve(x, y, np.full(5, penalty), np.full(120, cost))
    w, z = found.weights, x * y[:, None]
    primal = penalty * w @ w / 2 + cost * np.maximum(0, 1 - y * (x @ w + found.bias)).sum()
    equations = np.vstack([z.T, y])
    share = scipy.optimize.linprog(
        -np.ones(120), A_eq=equations, b_eq=np.append(penalty * w / cost, 0), bounds=(0, 1)
    )
    assert found.converged
    assert share.success
    assert cost * share.x.sum() - penalty * w @ w / 2 == pytest.approx(primal, rel=1e-5)


@pytest.mark.parametrize(("scale", "box"), list(itertools.product([1e-3, 0.1, 1e3], [1e-3, 1e3])))
def test_the_quadratic_svm_converges_in_every_corner_of_the_search_box(scale, box):
    assert svm.svm(noisy(400, 8), "quadratic", scale, box).converged


def test_a_fit_that_does_not_converge_stops_and_says_so(monkeypatch):
    monkeypatch.setattr(svm, "_MOST_ITERATIONS", 5)
    assert not svm.svm(noisy(200, 4), "gaussian", 1.0, 10.0).converged


def test_the_automatic_scale_by_hand():
    x = np.array([[0.0], [1], [4], [9], [0], [2]])
    assert auto_scale(x, np.arange(6) < 4, seed=0) == 2
