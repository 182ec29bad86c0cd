"""How a fitted SVM scores rows, and its form as plain arrays in a saved model."""

import functools
import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Array
from .base import FittedClassifier
from .kernels import Kernel
from .saved import damaged, saved_array, saved_indices

# A file gives a kernel by its place here.
_SAVED_KERNELS = ("gaussian", "linear", "quadratic", "cubic")

Decision = Callable[[Array], Array]
# By the negative and the positive class.
Machines = Mapping[tuple[int, int], Decision]


@dataclass(frozen=True, eq=False)
class SupportVectors:
    """The decision function f(x) = Σᵢ dualᵢ kernel(x, rowᵢ) + bias."""

    kernel: Kernel
    rows: Array
    duals: Array
    bias: float

    def __call__(self, x: Array) -> Array:
        return self.kernel.times(x, self.rows, self.duals) + self.bias


def pairwise_scores(machines: Machines, n_classes: int, x: Array) -> Array:
    if n_classes == 2:
        decision = machines[0, 1](x)
        return np.column_stack([-decision, decision])
    # Each class scores minus its mean hinge loss over the pairs that include it.
    losses, classes = np.zeros((len(x), n_classes)), np.unique(list(machines))
    for (negative, positive), machine in machines.items():
        decision = machine(x)
        losses[:, negative] += np.maximum(0, 1 + decision)
        losses[:, positive] += np.maximum(0, 1 - decision)
    losses[:, np.setdiff1d(range(n_classes), classes)] = losses.max() + 1
    return -losses / (2 * (len(classes) - 1))


def svm_arrays(machines: Machines, n_classes: int) -> dict[str, Array]:
    """Empty if a pair of classes has no support vectors.

    That is so for a polynomial kernel solved on its expanded terms, which is quick to refit.
    """
    arrays = {"is_trained": np.isin(range(n_classes), list(machines)).astype(int)}
    for (negative, positive), machine in machines.items():
        if not (isinstance(machine, SupportVectors) and len(machine.duals)):
            return {}
        pair = f"{negative}-{positive}"
        arrays |= {
            "kernel": np.array([_SAVED_KERNELS.index(machine.kernel.name)]),
            f"scale {pair}": np.array([float(machine.kernel.scale)]),
            f"rows {pair}": machine.rows,
            f"duals {pair}": machine.duals,
            f"bias {pair}": np.array([machine.bias]),
        }
    return arrays


def restore_svm(weights: dict[str, Array]) -> FittedClassifier:
    is_trained = saved_indices(weights, "is_trained", 2, None)
    name = _SAVED_KERNELS[saved_indices(weights, "kernel", len(_SAVED_KERNELS), 1).item()]
    machines = {}
    for negative, positive in itertools.combinations(np.flatnonzero(is_trained).tolist(), 2):
        pair = f"{negative}-{positive}"
        rows = saved_array(weights, f"rows {pair}", None, None)
        duals = saved_array(weights, f"duals {pair}", len(rows))
        scale, bias = (saved_array(weights, f"{n} {pair}", 1).item() for n in ("scale", "bias"))
        if scale <= 0:
            raise damaged("a kernel scale is not positive")
        machines[negative, positive] = SupportVectors(Kernel(name, scale), rows, duals, bias)
    if not machines:
        raise damaged("an SVM needs two classes")
    scores = functools.partial(pairwise_scores, machines, len(is_trained))
    return FittedClassifier(scores, is_probability=False, weights=weights)
