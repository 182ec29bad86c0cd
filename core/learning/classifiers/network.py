"""A network with one tanh layer and a softmax, as in MATLAB's pattern recognition tool."""

import itertools
from dataclasses import astuple, dataclass, replace

import numpy as np
import scipy

from ...base.arrays import Array
from ...base.parts import Param, When, declare
from ..splits import holdout_mask
from . import scg
from .base import FittedClassifier, Training

# A network has learnt something once its loss is below this proportion of the loss at chance.
_LEARNT = 0.9
_VALIDATES = When("rows are held out for early stopping", "validation", above=0)
UNTRAINED = (
    "A network stopped early, still at its initial weights, so its predictions are guesses. "
    "Turn on “Delay early stopping”, or try another seed."
)


@dataclass(frozen=True)
class History:
    training_loss: tuple[float, ...]
    validation_loss: tuple[float, ...]
    best_epoch: int
    # Indices among the training rows: those used for fitting, and those used for early stopping.
    fitted_rows: Array
    validation_rows: Array


@dataclass(frozen=True)
class Network:
    """The layout of one flat vector of weights. Each layer's last row is its bias."""

    inputs: int
    hidden: int
    outputs: int

    def layers(self, w: Array) -> tuple[Array, Array]:
        first, second = np.split(w, [(self.inputs + 1) * self.hidden])
        return first.reshape(-1, self.hidden), second.reshape(-1, self.outputs)

    def start(self, rng: np.random.Generator) -> Array:
        """Nguyen and Widrow 1990: spread the units' active regions evenly over [−1, 1]."""
        reach = 0.7 * self.hidden ** (1 / self.inputs)
        weights = rng.uniform(-1, 1, (self.inputs, self.hidden))
        weights *= reach / np.linalg.norm(weights, axis=0)
        biases = reach * np.linspace(-1, 1, self.hidden) * np.sign(weights[0])
        second = rng.uniform(-1, 1, (self.hidden + 1) * self.outputs) / np.sqrt(self.hidden)
        return np.concatenate([weights.ravel(), biases, second])

    def forward(self, w: Array, x: Array) -> tuple[Array, Array]:
        """The hidden layer, and the log of each class's probability."""
        first, second = self.layers(w)
        hidden = x @ first[:-1]
        hidden += first[-1]
        _tanh_in_place(hidden)
        return hidden, scipy.special.log_softmax(hidden @ second[:-1] + second[-1], axis=1)

    def loss(self, w: Array, x: Array, targets: Array) -> float:
        """Cross-entropy. `targets` is one-hot, scaled by row weights that sum to 1."""
        return -float(np.vdot(targets, self.forward(w, x)[1]))

    def loss_and_gradient(self, w: Array, x: Array, targets: Array) -> tuple[float, Array]:
        hidden, log_p = self.forward(w, x)
        error = np.exp(log_p) * targets.sum(axis=1, keepdims=True) - targets
        second_layer = hidden.T @ error, error.sum(axis=0)
        back = error @ self.layers(w)[1][:-1].T
        # The slope of tanh is 1 − tanh². `hidden` is not needed again, so it is overwritten.
        back *= np.subtract(1, np.square(hidden, out=hidden), out=hidden)
        pieces = x.T @ back, back.sum(axis=0), *second_layer
        return -float(np.vdot(targets, log_p)), np.concatenate([p.ravel() for p in pieces])


def _tanh_in_place(x: Array) -> None:
    """1 − 2 / (1 + exp(2x)). `np.tanh` can take twice as long, and is most of an epoch's work."""
    with np.errstate(over="ignore"):
        x *= 2
        np.exp(x, out=x)
    x += 1
    np.divide(2, x, out=x)
    np.subtract(1, x, out=x)


def _scaled(x: Array, low: Array, width: Array) -> Array:
    return 2 * (x - low) / np.where(width > 0, width, 1) - 1


def restore(weights: dict[str, Array]) -> FittedClassifier:
    net = Network(*weights["layout"].tolist())

    def scores(x: Array) -> Array:
        return np.exp(net.forward(weights["w"], _scaled(x, weights["low"], weights["width"]))[1])

    return FittedClassifier(scores, is_probability=True, weights=weights)


@declare(
    "classifier",
    "network",
    "Neural network",
    Param("hidden", 500, "Units in the hidden layer.", 1, 2000, log=True, label="Hidden units"),
    Param(
        "epochs", 1000, "The maximum number of passes over the training rows.", 1, 10000, log=True,
        label="Maximum epochs",
    ),
    Param(
        "patience", 6, "Stop after this many epochs without a lower validation loss.", 1, 100,
        label="Patience (epochs)", when=_VALIDATES,
    ),
    Param(
        "validation", 15 / 85, "The proportion of training rows held out for early stopping.",
        0.0, 0.5, label="Validation proportion",
    ),
    Param(
        "must_learn", True, "Do not stop early until the training loss is better than chance.",
        label="Delay early stopping", when=_VALIDATES,
    ),
    standardise=False,
    restore=restore,
    cost=40,
)  # fmt: skip
def network(
    training: Training, hidden: int, epochs: int, patience: int, validation: float, must_learn: bool
) -> FittedClassifier:
    """One hidden layer, trained by scaled conjugate gradient (Møller 1993) with early stopping.

    With each feature scaled to [−1, 1], P(class) = softmax(tanh(x W₁ + b₁) W₂ + b₂). The loss is
    the cross-entropy.
    """
    rng = np.random.default_rng(training.seed)
    is_validation = np.zeros(len(training.y), bool)
    if validation:
        is_validation = holdout_mask(training.y, training.groups, validation, rng)
    low, width = training.x.min(axis=0), np.ptp(training.x, axis=0)

    def examples(rows: Array) -> tuple[Array, Array]:
        targets = np.eye(training.n_classes)[training.y[rows]] * training.weights[rows, None]
        return _scaled(training.x[rows], low, width), targets / targets.sum()

    net = Network(training.x.shape[1], hidden, training.n_classes)
    fitted, validation_set = (
        examples(~is_validation),
        examples(is_validation if is_validation.any() else ~is_validation),
    )
    best = previous = net.start(rng)
    losses = [(net.loss(best, *fitted), net.loss(best, *validation_set))]
    best_epoch, failures = 0, 0
    chance_loss = (
        _LEARNT * scipy.special.entr(fitted[1].sum(axis=0)).sum() if must_learn else np.inf
    )
    for w, loss in itertools.islice(
        scg.descend(lambda v: net.loss_and_gradient(v, *fitted), best), epochs
    ):
        losses.append((loss, net.loss(w, *validation_set)))
        if losses[-1][1] < losses[best_epoch][1] or losses[best_epoch][0] > chance_loss:
            best, best_epoch, failures = w, len(losses) - 1, 0
        # A rejected step changes no weight, so it is no evidence of overfitting.
        elif (failures := failures + (w is not previous)) >= patience:
            break
        previous = w
    training_loss, validation_loss = zip(*losses, strict=True)
    places = np.arange(len(is_validation)) if training.places is None else training.places
    return replace(
        restore({"layout": np.array(astuple(net)), "w": best, "low": low, "width": width}),
        warnings=() if best_epoch else (UNTRAINED,),
        converged=len(losses) <= epochs or failures >= patience,
        details=History(
            training_loss,
            validation_loss,
            best_epoch,
            places[~is_validation],
            places[is_validation],
        ),
    )
