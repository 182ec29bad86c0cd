"""PyTorch is imported inside the tests, since every run collects this file."""

import numpy as np
import pytest
import scipy.ndimage

from core import InputError, part
from core.learning.classifiers import Training, batches, cnn, fit
from core.runtime import progress
from tests.helpers import FS, eeg_like

pytestmark = pytest.mark.deep
each_network = pytest.mark.parametrize("network", cnn.TITLES)


def rhythms(n=120, n_classes=2, channels=2, length=256, seed=0, **more):
    """Each class but the first has a rhythm of its own in the last channel. Sizes are equal."""
    x, y = eeg_like((n, channels, length), seed), np.arange(n) % n_classes
    phases = np.random.default_rng(seed).uniform(0, 7, (n, 1))
    waves = np.sin(2 * np.pi * 12 * y[:, None] * np.arange(length) / FS + phases)
    x[:, -1] += 70 * waves * (y > 0)[:, None]
    return Training(
        x / np.sqrt((x**2).mean(axis=-1))[..., None], y, n_classes, np.arange(n), **more
    )


def scores(training, **params):
    return fit(part("cnn", **{"epochs": 2} | params), training).scores(training.x[:10])


@each_network
def test_it_learns_a_planted_rhythm(network):
    # Before it has converged, GoogLeNet's accuracy depends on the processor's rounding.
    fitted = fit(part("cnn", network=network, epochs=50, batch=16), rhythms(180, 3))
    test, losses = rhythms(90, 3, seed=1), fitted.details.training_loss
    assert (fitted.scores(test.x).argmax(axis=1) == test.y).mean() > 0.9
    assert len(losses) == 50 and losses[-1] < losses[0] / 2


@each_network
def test_it_learns_that_one_class_is_larger(network):
    y = np.arange(64) % 2
    x, new = eeg_like((2, 64, 1, 256)) * (1 + 2 * y[:, None, None])
    fitted = fit(part("cnn", network=network, batch=16), Training(x, y, 2, np.arange(64)))
    assert (fitted.scores(new).argmax(axis=1) == y).mean() > 0.9


def test_lenet_equals_its_layers_worked_in_numpy():
    from core.learning.classifiers.convnets import ConvNet

    net, rng = ConvNet("lenet", 2, 3), np.random.default_rng(0)
    w, x = rng.normal(0, 0.1, net.size).astype(np.float32), rng.normal(size=(2, 128))
    logits = net.logits(w, x[None].astype(np.float32))
    pieces = iter(np.split(w, np.cumsum(net.sizes)))
    for filters in (6, 16):
        kernels = next(pieces).reshape(filters, 25, -1).swapaxes(1, 2)
        x = [
            sum(
                scipy.ndimage.correlate1d(*pair, mode="constant") for pair in zip(x, k, strict=True)
            )
            for k in kernels
        ]
        x = (x + next(pieces)[:, None]).clip(0).reshape(filters, -1, 4).max(axis=-1)
    x = x.reshape(16, 4, -1).mean(axis=-1).ravel()
    for units in (120, 84, 3):
        x = next(pieces).reshape(units, -1) @ x.clip(0) + next(pieces)
    np.testing.assert_allclose(logits[0], x, atol=1e-4)


def test_whole_batches_take_the_steps_of_pytorchs_own_adam_and_weighted_loss(monkeypatch):
    import torch

    from core.learning.classifiers import convnets

    # Each batch passes through in three pieces.
    monkeypatch.setattr(convnets, "_SAMPLES_AT_ONCE", 8 * 2 * 256)
    training, net = rhythms(20, class_weights=np.array([1.0, 3])), convnets.ConvNet("lenet", 2, 2)
    x, w = batches.Scaling.fit(training.x)(training.x), net.start(np.random.default_rng([0, 0]))
    w, losses = torch.tensor(w, requires_grad=True), []
    optimiser, criterion = torch.optim.Adam([w]), torch.nn.CrossEntropyLoss(torch.tensor([1.0, 3]))
    for _ in range(5):
        optimiser.zero_grad()
        (loss := criterion(net.forward(w, x), torch.tensor(training.y))).backward()
        losses.append(loss.item())
        optimiser.step()
    fitted = fit(part("cnn", epochs=5), training)
    np.testing.assert_allclose(fitted.details.training_loss, losses, rtol=1e-4)


@each_network
def test_the_seed_alone_settles_the_scores_and_the_callers_state_is_kept(network):
    import torch

    runs, threads_before = [], torch.get_num_threads()
    for threads in (1, 3):
        torch.set_num_threads(threads)
        state = torch.manual_seed(threads).get_state()
        with torch.inference_mode(threads == 3):
            runs.append(scores(rhythms(), network=network))
        assert torch.get_num_threads() == threads and torch.equal(torch.get_rng_state(), state)
    torch.set_num_threads(threads_before)
    np.testing.assert_array_equal(*runs)
    reseeded = Training(**vars(rhythms()) | {"seed": 1})
    assert not np.array_equal(runs[0], scores(reseeded, network=network))


@pytest.mark.parametrize(
    ("order", "cost"), [((1, 2, 3, 4), 4), ((4, 2, 3, 1), 4), ((22, 23, 21), 23 + 21)], ids=str
)
def test_fits_to_one_training_share_a_run_and_equal_separate_runs(epochs_run, order, cost):
    shared = rhythms(12)
    runs = [scores(shared, network="alexnet", epochs=epochs) for epochs in order]
    assert len(epochs_run) == cost
    for epochs, from_shared in zip(order, runs, strict=True):
        np.testing.assert_array_equal(
            from_shared, scores(rhythms(12), network="alexnet", epochs=epochs)
        )


@pytest.mark.parametrize("other", [{"rate": 0.01}, {"batch": 4}, {"network": "alexnet"}], ids=str)
def test_other_settings_have_a_run_of_their_own(other):
    shared = rhythms(12)
    assert not np.array_equal(scores(shared), scores(shared, **other))
    np.testing.assert_array_equal(scores(shared, **other), scores(rhythms(12), **other))


def test_a_cancelled_fit_resumes_to_the_same_scores():
    def cancel(fraction, label):
        if fraction > 0.7:
            raise KeyboardInterrupt

    training = rhythms()
    with progress.listening(cancel), pytest.raises(KeyboardInterrupt):
        scores(training)
    np.testing.assert_array_equal(scores(training), scores(rhythms()))


@each_network
@pytest.mark.parametrize(("channels", "length"), [(1, 1), (1, 2), (3, 7), (23, 173), (1, 20_001)])
def test_any_shape_with_gaps_and_flat_channels_gives_probabilities(network, channels, length):
    training = rhythms(6, 2, channels, length)
    training.x[0, -1, ::2], training.x[1], training.x[2, -1, 0] = np.nan, np.nan, 1e30
    training.x[:, : channels // 2] = 5
    np.testing.assert_allclose(scores(training, network=network).sum(axis=1), 1)


def test_a_class_that_training_lacks_is_never_chosen():
    two = rhythms(12)
    with_gaps = scores(Training(two.x, 2 * two.y, 4, two.groups))
    np.testing.assert_array_equal(with_gaps[:, ::2], scores(two))
    assert not with_gaps[:, 1::2].any()


def test_many_segments_are_read_a_block_at_a_time(monkeypatch):
    training, reads, scale = rhythms(), [], batches.Scaling.__call__
    monkeypatch.setattr(batches, "_SAMPLES_READ_AT_ONCE", 50 * 2 * 256)
    monkeypatch.setattr(
        batches.Scaling, "__call__", lambda self, x: reads.append(len(x)) or scale(self, x)
    )
    fitted, test = fit(part("cnn", batch=10), training), rhythms(seed=1)
    assert (fitted.scores(test.x).argmax(axis=1) == test.y).mean() > 0.9
    assert reads == [40] * 30 + [50, 50, 20]


def test_too_long_a_segment_is_refused():
    x = np.broadcast_to(0.0, (2, 23, 200_000))
    with pytest.raises(InputError, match="4,600,000"):
        fit(part("cnn"), Training(x, np.arange(2), 2, np.arange(2)))


@pytest.mark.parametrize(
    ("name", "spoil", "fault"),
    [
        ("w", lambda w: w[:-1], "“w” has the shape"),
        ("w", lambda w: w * np.nan, "not finite"),
        ("w", lambda w: w + 1e30, "overflow"),
        ("network", lambda n: n + 1, "“w” has the shape"),
        ("network", lambda n: n + 3, "from 0 to 2"),
        ("network", lambda n: n + 0.5, "whole numbers"),
        ("seen", lambda _: np.ones(10**6, int), "“w” has the shape"),
        ("seen", lambda seen: 0 * seen, "no class"),
        ("spread", lambda spread: 0 * spread, "no spread"),
        ("centre", lambda centre: centre[:1], "“spread” has the shape"),
    ],
)
def test_weights_that_do_not_fit_are_refused(name, spoil, fault):
    training = rhythms(8)
    weights = fit(part("cnn", epochs=1), training).weights
    with pytest.raises(InputError, match=fault):
        cnn.restore(weights | {name: spoil(weights[name])}).scores(training.x)
