import numpy as np
import pytest
from bayes_opt import TargetSpace
from bayes_opt.acquisition import ExpectedImprovement
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from core.learning.gaussian_process import GaussianProcess

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")


@pytest.mark.parametrize(("n", "n_axes"), [(4, 2), (12, 1), (29, 2), (20, 3)])
def test_the_fit_and_the_next_point_are_those_of_the_libraries(n, n_axes):
    rng = np.random.default_rng(n)
    places = rng.uniform(size=(n, n_axes))
    losses = np.sin(5 * places[:, 0]) + places.sum(axis=1) + 0.1 * rng.normal(size=n)
    shape = kernels.Matern([0.3] * n_axes, (0.05, 10), nu=2.5)
    theirs = GaussianProcessRegressor(
        shape + kernels.WhiteKernel(0.02, (1e-4, 1)), normalize_y=True
    )
    space = TargetSpace(None, {f"{axis}": (0.0, 1.0) for axis in range(n_axes)})
    for place, loss in zip(places, losses, strict=True):
        space.register(place, -loss)
    suggested = ExpectedImprovement(xi=0.0).suggest(theirs, space, 500, 0, random_state=1)

    ours, new = GaussianProcess.fit(places, losses), np.random.RandomState(1).rand(n_axes, 500).T
    mean, spread = theirs.predict(new, return_std=True)
    np.testing.assert_allclose(ours.predict(new), [-mean, spread], atol=1e-5)
    np.testing.assert_array_equal(new[ours.expected_improvement(new).argmax()], suggested)
