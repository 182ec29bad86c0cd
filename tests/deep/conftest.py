import pytest


@pytest.fixture
def epochs_run(monkeypatch):
    """The number of each epoch that is trained in this process."""
    from core.learning.classifiers.cnn_training import Run

    found, train = [], Run._epoch
    monkeypatch.setattr(
        Run, "_epoch", lambda run, n, state: found.append(n) or train(run, n, state)
    )
    return found
