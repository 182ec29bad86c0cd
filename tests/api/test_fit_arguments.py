"""A user's classifier can ask for the groups, the sampling rate and the channel names."""

import numpy as np
import pytest
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import SVC

import core
from core import InputError, Method, part
from tests.helpers import FS, eeg_like

pytestmark = pytest.mark.usefixtures("restored_registry", "empty_cache")
PATIENTS = np.repeat(np.arange(4), 6)
FITS = []


class Network(ClassifierMixin, BaseEstimator):
    def fit(self, x, y, groups, fs, channels):
        FITS.append({"x": x, "groups": groups.copy(), "fs": fs, "channels": channels})
        groups[:] = 0
        self.classes_, self.limit_ = np.unique(y), np.median(x.std(axis=(1, 2)))
        return self

    def predict(self, x):
        return (x.std(axis=(1, 2)) > self.limit_).astype(int)


@pytest.fixture(autouse=True)
def _in_this_process():
    FITS.clear()
    with core.workers(1):
        yield


def patients(labels=("a", "b") * 12):
    """Each recording is offset by 1,000 times its patient's number."""
    x = eeg_like((24, 2, 256)) + 1000 * PATIENTS[:, None, None]
    return core.from_arrays(x, labels, FS, subjects=PATIENTS, channels=["C3", "C4"])


def raw_method(estimator, **slots):
    return Method(classifier=core.add_classifier(estimator, raw=True), **slots)


@pytest.mark.parametrize("labels", [["a", "b"] * 12, ["a"] * 12 + ["b"] * 12])
@pytest.mark.parametrize("estimator", [Network(), make_pipeline(FunctionTransformer(), Network())])
def test_each_segment_comes_with_its_patient(estimator, labels):
    """With one class for each patient, the training segments are undersampled."""
    core.evaluate(patients(labels), raw_method(estimator, segments=part("seconds", length=1)))
    assert len(FITS) == 4
    for fit in FITS:
        assert (fit["fs"], fit["channels"]) == (FS, ["C3", "C4"])
        np.testing.assert_array_equal(fit["groups"], (fit["x"].mean(axis=(1, 2)) / 1000).round())


@pytest.mark.parametrize(
    ("slots", "names"),
    [
        ({}, ["C3", "C4"]),
        ({"channels": "first"}, ["C3"]),
        ({"channels": "separate"}, ["EEG"]),
        ({"channels": part("pool", difference=True)}, ["C3", "C4", "C3 − C4"]),
        ({"montage": "difference"}, ["C3 − C4"]),
    ],
)
def test_the_names_are_those_of_the_array_even_in_a_saved_model(tmp_path, slots, names):
    model = core.train(patients(), raw_method(Network(), **slots), folds=2)
    model.save(tmp_path / "model.json", include_signals=True)
    n_before_loading = len(FITS)
    core.load_model(tmp_path / "model.json")
    assert len(FITS) == n_before_loading + 1
    for fit in FITS:
        assert (fit["fs"], fit["channels"], fit["x"].shape[1]) == (FS, names, len(names))


def test_a_search_over_grouped_folds_gets_the_groups():
    search = GridSearchCV(SVC(), {"C": [1, 10]}, cv=GroupKFold(3))
    assert core.evaluate(patients(), Method(classifier=core.add_classifier(search))).n == 24


def test_only_a_classifier_of_signals_can_require_the_rate():
    with pytest.raises(InputError, match="raw=True"):
        core.add_classifier(Network())
