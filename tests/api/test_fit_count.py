"""The announced number of fits is the number that is then made."""

import re

import numpy as np
import pytest
from sklearn.base import BaseEstimator, ClassifierMixin

import core
from core import Method, Param, Tuning, part
from tests.helpers import FS, eeg_like, two_classes, write_scalp

pytestmark = pytest.mark.usefixtures("restored_registry", "empty_cache")
FITS = []
GRID = Tuning(axes={"classifier.quantile": [0.4, 0.5, 0.6]}, folds=2)
STACKING = {"segments": part("seconds", length=1), "aggregation": part("stacking", folds=3)}
VARIANTS = {
    "plain": {},
    "tuned": {"tuning": GRID},
    "stacked": STACKING,
    "stacked and tuned": {**STACKING, "tuning": GRID},
    "tuned segments": {**STACKING, "tuning": Tuning(axes={"segments.length": [1, 2]}, folds=2)},
}


class Counted(ClassifierMixin, BaseEstimator):
    def __init__(self, quantile=0.5):
        self.quantile = quantile

    def fit(self, x, y):
        FITS.append(len(y))
        self.classes_, self.limit_ = np.unique(y), np.quantile(self._sizes(x), self.quantile)
        return self

    def decision_function(self, x):
        return self._sizes(x) - self.limit_

    def _sizes(self, x):
        return np.abs(x).reshape(len(x), -1).mean(axis=1)


def counted(raw=True, **slots):
    quantile = Param("quantile", 0.5, "The threshold.", 0.1, 0.9)
    classifier = core.add_classifier(Counted(), "net", [quantile], raw=raw)
    return Method(name="mine", classifier=classifier, **slots)


@pytest.fixture(autouse=True)
def _in_this_process():
    with core.workers(1):
        yield


@pytest.fixture
def run(capsys):
    """Make a call, and return the number of fits that it announced and the number that it made."""

    def announced_and_made(function, *arguments, **keywords):
        FITS.clear()
        function(*arguments, **keywords)
        announced = re.findall(r"net will be fitted (.*?) times?", capsys.readouterr().err)
        return " and ".join(announced).replace(",", "") or "0", len(FITS)

    return announced_and_made


@pytest.fixture(scope="module")
def continuous(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ward")
    for patient in range(1, 5):
        seizures = [(20, 15), (150, 15), (280, 15)]
        write_scalp(folder, patient, seconds=310, seizures=seizures, channels=("F7", "T7"), fs=32)
    return core.load(folder)


def clips(n_patients=5):
    return two_classes(20, 256, subjects=np.arange(20) % n_patients)


def test_four_patients_worked_by_hand(run, continuous):
    """4 folds, each with 3 inner folds for the event rule, and then 2 more repeats of 4 folds."""
    assert core.count_fits(continuous, counted()).n == 16
    assert str(core.count_fits(continuous, counted(), call="compare")) == "24 times"
    assert run(core.compare, continuous, [counted()]) == ("24", 24)
    assert run(core.compare, continuous, [counted(events="fixed")]) == ("12", 12)


@pytest.mark.parametrize("function", [core.evaluate, core.compare, core.train])
@pytest.mark.parametrize("variant", VARIANTS)
def test_the_count_on_clips(run, function, variant):
    announced, made = run(function, clips(), counted(**VARIANTS[variant]), folds=3)
    assert announced == str(made) != "0"


@pytest.mark.parametrize("variant", ["plain", "stacked and tuned"])
@pytest.mark.parametrize(
    "changes",
    [
        {"splitter": "holdout", "repeats": 2},
        {"splitter": "locked"},
        {"group": "none", "folds": 3},
        {"group": "source", "folds": 4, "unit": "row"},
        {"test": two_classes(8, 256, seed=3)},
    ],
    ids=lambda changes: " ".join(changes),
)
def test_the_count_under_other_protocols(run, changes, variant):
    announced, made = run(core.compare, clips(), [counted(**VARIANTS[variant])], **changes)
    assert announced == str(made) != "0"


@pytest.mark.parametrize(
    ("function", "slots", "changes"),
    [
        (core.evaluate, {"tuning": GRID}, {"folds": 2}),
        (core.evaluate, {"events": "fixed"}, {}),
        (core.evaluate, STACKING, {}),
        (core.evaluate, {}, {"splitter": "seizure"}),
        (core.evaluate, {"tuning": GRID, "events": "false-alarm-rate"}, {"splitter": "past"}),
        (core.train, {"tuning": GRID}, {"unit": "row"}),
    ],
)
def test_the_count_on_continuous_eeg(run, continuous, function, slots, changes):
    announced, made = run(function, continuous, counted(**slots), **changes)
    assert announced == str(made) != "0"


def test_an_inner_fold_with_one_class_is_not_fitted(run):
    data = two_classes(16, 256, subjects=np.arange(16) // 4)
    tuning = GRID.update(folds=3)
    # In each of 4 folds, 1 of the 3 inner folds holds out the only patient of a class.
    assert run(core.evaluate, data, counted(tuning=tuning)) == ("28", 4 * (1 + 2 * 3))


def test_cached_folds_are_left_out(run):
    assert run(core.evaluate, clips(), counted()) == ("5", 5)
    assert run(core.evaluate, clips(), counted()) == ("0", 0)
    announced, made = run(core.compare, clips(), {"one": counted(), "same": counted()})
    assert announced == str(made) == "10"


def test_sweeps_and_benchmarks(run):
    assert run(core.sweep, clips(), counted(), {"quantile": [0.3, 0.7]}) == ("10", 10)
    other = core.from_arrays(eeg_like((8, 256), 4), list("abababab"), FS)
    assert run(core.benchmark, {"a": clips(), "b": other}, [counted()]) == ("13", 13)


@pytest.mark.parametrize(
    ("function", "n_datasets", "keywords"),
    [
        (core.transfer, 2, {}),
        (core.ablate, 1, {"by": ["channel", "step"]}),
        (core.ablate, 1, {"by": "channel", "mode": "add"}),
        (core.run_study, 2, {"by": "channel", "mode": ["drop", "alone"]}),
    ],
)
def test_the_count_of_a_study_and_its_parts(run, function, n_datasets, keywords):
    data = {f"site {n}": two_classes(12, 256, channels=2, seed=n) for n in range(n_datasets)}
    method = counted(preprocessing="normalise")
    announced, made = run(function, data, method, folds=3, **keywords)
    assert announced == str(made) != "0"


@pytest.mark.parametrize("function", [core.compare, core.train])
@pytest.mark.parametrize(
    ("slots", "changes"),
    [
        ({"tuning": GRID.update(search="bayes", evaluations=5)}, {}),
        ({"tuning": GRID}, {"tune_on_test": True}),
        ({**STACKING, "tuning": Tuning(axes={"aggregation.folds": [2, 3]}, folds=2)}, {}),
    ],
)
def test_a_count_that_depends_on_the_scores_is_an_upper_bound(run, function, slots, changes):
    announced, made = run(function, clips(), counted(**slots), **changes)
    assert announced.startswith("at most ")
    assert made <= int(announced.split()[-1]) <= 6 * made


@pytest.mark.parametrize("reduction", ["none", part("autoencoder", iterations=5)])
def test_a_classifier_of_features_is_counted_on_request(run, reduction):
    method = counted(raw=False, tuning=GRID, reduction=reduction)
    count = core.count_fits(clips(), method, call="train", folds=2)
    assert count.is_exact
    assert run(core.train, clips(), method, folds=2) == ("0", count.n)


def test_the_announcement_comes_first_and_can_be_switched_off(run, capsys, monkeypatch):
    core.show_progress(False)
    try:
        assert run(core.evaluate, clips(), counted()) == ("0", 5)
    finally:
        core.show_progress(True)
    method = counted()
    monkeypatch.setattr(Counted, "fit", lambda *_: 1 / 0)
    with pytest.raises(core.InputError, match="ZeroDivisionError"):
        core.evaluate(clips(4), method)
    assert capsys.readouterr() == ("", "mine: net will be fitted 4 times.\n")
