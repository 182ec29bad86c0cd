"""A model file holds no EEG and no patient's name, yet knows its training data again."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import core
from core import InputError, Method, part
from core.base import formats
from core.prediction.model import Model
from tests.helpers import FS, eeg_like, quick, quick_detector, two_classes, write_scalp

SAVED = Path(__file__).parents[1] / "saved"
TRAINING = two_classes(16, 256, subjects=["Ann Lee", "Bo Ek"] * 8)
ENCODER = part("signal-autoencoder", piece=32, units=4, iterations=5)


def arrays_in(content):
    if isinstance(content, dict):
        if "shape" in content:
            yield formats.unpack(content)
        for value in content.values():
            yield from arrays_in(value)


def signals_in(text, length):
    shaped = (x for x in arrays_in(json.loads(text)) if x.ndim == 3 and x.shape[-1] == length)
    return np.vstack([x.reshape(-1, length) for x in shaped])


def closest(signals, others):
    return np.abs(np.corrcoef(signals, others)[: len(signals), len(signals) :]).max()


@pytest.mark.parametrize(
    "method",
    [
        core.preset("hussain"),
        quick(core.preset("minirocket")),
        Method(reduction=ENCODER, classifier="rbf-network"),
        Method(reduction=ENCODER, classifier="svm"),
        Method(reduction=ENCODER, classifier="tree"),
    ],
    ids=[
        "features",
        "minirocket",
        "encoder with weights",
        "encoder and SVM",
        "refitted classifier",
    ],
)
def test_a_model_file_holds_no_training_signal_and_predicts_as_evaluated(method):
    text = core.train(TRAINING, method, folds=2).to_json()
    assert closest(signals_in(text, 256), [r.read()[0] for r in TRAINING.recordings]) < 0.7
    new, model = two_classes(10, 256, seed=1), Model.from_json(text)
    expected = core.evaluate(TRAINING, method, test=new).by_recording.scores
    np.testing.assert_allclose(core.predict(model, new).scores, expected, rtol=1e-6, atol=1e-9)
    assert not [notice for notice in model.warnings if notice.kind == "drift"]


def test_a_users_raw_learner_is_saved_only_when_its_signals_may_be(tmp_path):
    learner = make_pipeline(FunctionTransformer(lambda x: x.std(axis=-1)), GaussianNB())
    method = Method(classifier=core.add_classifier(learner, name="spread", raw=True))
    model = core.train(TRAINING, method, folds=2)
    with pytest.raises(InputError, match="include-signals"):
        model.save(tmp_path / "model.json")
    assert not list(tmp_path.iterdir())
    model.save(tmp_path / "model.json", include_signals=True)
    new = two_classes(10, 256, seed=1)
    labels = core.predict(core.load_model(tmp_path / "model.json"), new).labels
    assert labels == core.predict(model, new).labels


def test_the_real_probe_of_a_version_2_model_is_not_saved_again():
    old = (SAVED / "model-2.json").read_text("utf-8")
    length = json.loads(old)["probe"]["signals"]["shape"][-1]
    again = Model.from_json(old).to_json()
    assert closest(signals_in(old, length), signals_in(again, length)) < 0.7
    assert Model.from_json(again).warnings == ()


def test_a_model_file_names_no_patient_or_recording():
    recordings = [replace(r, name=f"{r.subject} {r.name}") for r in TRAINING.recordings]
    short = core.from_arrays(eeg_like((1, 40), seed=3), fs=FS).recordings[0].samples
    recordings[0] = replace(recordings[0], samples=short)
    dataset = replace(TRAINING, name="Ann Lee and others", recordings=tuple(recordings))
    model = core.train(dataset, "baseline", folds=2)
    assert any("Ann Lee" in notice for notice in model.warnings)
    assert "Ann Lee" not in model.to_json()


def test_agreement_leaves_out_copies_and_shared_patients():
    model = Model.from_json(core.train(TRAINING, "baseline", folds=2).to_json())
    x = eeg_like((8, 256), seed=1)
    x[0] = 1e-6 * TRAINING.recordings[3].read()[0] + 1
    subjects = ["renamed", "renamed", "ann lee", *"cdefg"]
    new = core.from_arrays(x, ["a", "b"] * 4, FS, subjects=subjects)
    labelled = core.predict(model, new)
    assert (len(labelled.labels), labelled.agreement[1]) == (8, 5)
    assert labelled.to_dict()["overlap"] == ["0", "1", "2"]
    assert core.predict(model, new, score_shared_subjects=True).agreement[1] == 7
    assert core.predict(model, TRAINING).agreement == (0, 0)


def test_event_scores_leave_out_the_patients_of_training(tmp_path):
    for patient in (1, 2):
        write_scalp(tmp_path / "training", patient, seconds=200)
        write_scalp(tmp_path / "new", patient + 1, run=2, seconds=200)
    training = core.load(tmp_path / "training")
    model = core.train(training, quick_detector(training))
    labelled = core.predict(model, core.load(tmp_path / "new"))
    assert (len(labelled.scans), list(labelled.report.by_subject)) == (2, ["sub-03"])
    assert core.predict(model, training).report is None
