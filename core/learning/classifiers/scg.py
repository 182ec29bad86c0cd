"""The scaled conjugate gradient method (Møller 1993), which needs no line search."""

from collections.abc import Callable, Iterator

import numpy as np

from ...base.arrays import Array

_SIGMA, _LAMBDA = 5e-5, 5e-7
_SMALLEST_GRADIENT = 1e-6


def descend(
    objective: Callable[[Array], tuple[float, Array]], w: Array
) -> Iterator[tuple[Array, float]]:
    """Yield the weights and their loss after each epoch, until the gradient vanishes.

    `objective` gives the loss and its gradient. A rejected step yields the same array again.
    """
    loss, gradient = objective(w)
    direction, damping, moved, steps = -gradient, _LAMBDA, True, 0
    curvature = 0.0
    while np.linalg.norm(gradient) > _SMALLEST_GRADIENT and damping < 1e50:
        size = direction @ direction
        if moved:
            nudge = _SIGMA / np.sqrt(size)
            curvature = direction @ (objective(w + nudge * direction)[1] - gradient) / nudge
        if curvature + damping * size <= 0:
            damping = -2 * curvature / size
        damped, slope = curvature + damping * size, -direction @ gradient
        trial = w + slope / damped * direction
        trial_loss, trial_gradient = objective(trial)
        # The actual fall in the loss, relative to the fall that a quadratic model predicts.
        trust = 2 * damped * (loss - trial_loss) / slope**2
        if moved := bool(trust >= 0):
            steps += 1
            beta = trial_gradient @ (trial_gradient - gradient) / slope if steps % len(w) else 0
            w, loss, gradient = trial, trial_loss, trial_gradient
            direction = beta * direction - gradient
        if trust >= 0.75:
            damping /= 4
        elif not trust >= 0.25:
            damping += damped * (1 - np.nan_to_num(trust, nan=-1, neginf=-1)) / size
        yield w, loss
