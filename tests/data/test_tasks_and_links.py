import numpy as np
import pytest

import core
from core import InputError
from core.data.datasets.simulated import simulated
from core.data.groups import grouping
from core.data.links import find_links
from tests.helpers import FS, eeg_like


@pytest.mark.parametrize(
    ("task", "counts"),
    [
        ("O:S", {"O": 40, "S": 40}),
        ("Z+O:N+F:S", {"Z+O": 80, "N+F": 80, "S": 40}),
        ("rest:S", {"Z+O+N+F": 160, "S": 40}),
        ("E:A", {"S": 40, "Z": 40}),
    ],
)
def test_tasks_group_labels_in_order(task, counts):
    assert list(core.load("simulated", task).counts.items()) == list(counts.items())


@pytest.mark.parametrize("task", ["O", "O:Q", "O:O", "O:", "FxNy"])
def test_a_bad_task_is_refused(task):
    with pytest.raises(InputError, match="task"):
        core.load("simulated", task)


def test_a_channel_task_takes_another_channel_for_each_class():
    pairs, crossed = core.load("simulated-pairs"), core.load("simulated-pairs", "FxNy")
    for whole, picked in zip(pairs.recordings, crossed.recordings, strict=True):
        np.testing.assert_array_equal(picked.read()[0], whole.read()["FN".index(whole.label)])


def test_the_simulator_is_seeded_marked_and_not_trivial():
    dataset = core.load("simulated")
    assert dataset.digest == simulated().digest != simulated(seed=1).digest
    assert len(dataset) > 5 * len(dataset.subjects)
    result = core.evaluate(dataset, "baseline")
    assert 0.25 < result.accuracy < 0.8
    assert "simulated" in result.summary


def test_copies_and_simultaneous_channels_are_linked_and_chains_share_a_group():
    x = eeg_like((20, 2000))
    x[1], x[3] = x[0], -x[2] + 0.3 * x[3]
    x[4] = x[3] + 0.3 * x[4]
    dataset = core.from_arrays(x, np.arange(20) % 2, FS)
    links = {(link.first, link.second): link.identical for link in find_links(dataset)}
    assert links == {(0, 1): True, (2, 3): False, (2, 4): False, (3, 4): False}
    assert grouping(dataset).n_groups == 17


def test_recordings_that_correlate_by_chance_are_not_linked():
    phases = np.random.default_rng(0).uniform(0, 7, (30, 1))
    tones = np.sin(2 * np.pi * 10 * np.arange(2000) / FS + phases) + 0.002 * eeg_like((30, 2000))
    assert not find_links(core.from_arrays(tones, np.arange(30) % 2, FS))
