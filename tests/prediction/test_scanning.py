"""What `predict` reports for continuous EEG, and for data that the model was trained on."""

from dataclasses import replace

import numpy as np
import pytest

import core
from core.data.class_names import is_seizure
from core.events.scoring import TOLERANCE
from core.prediction.attribution import channel_attribution
from core.prediction.model import Model
from tests.helpers import (
    FS,
    SCALP,
    edf_signal,
    eeg_like,
    quick_detector,
    scalp_eeg,
    two_classes,
    write_edf,
    write_patients,
    write_scalp,
)


@pytest.fixture(scope="module")
def patients(tmp_path_factory):
    return core.load(write_patients(tmp_path_factory.mktemp("eeg")))


@pytest.fixture(scope="module")
def model(patients):
    return Model.from_json(core.train(patients, quick_detector(patients)).to_json())


def new(x, fs=FS, channels=SCALP):
    return core.from_arrays(x if isinstance(x, list) else [x], fs=fs, channels=channels)


def kinds(result):
    return {getattr(warning, "kind", None) for warning in result.warnings}


def spans(result):
    return [(event["onset"], event["duration"]) for event in result.events]


@pytest.mark.parametrize(
    ("fs", "gain", "channels"),
    [
        (100, 1, SCALP),
        (512, 1e-6, ("C3", "C4", "Cz", "P3", "P4", "T3", "T4", "T5")),
        (173, 40, ("Fp1-F7", "F7-T7", "T7-P7", "P7-O1", "Fp2-F8", "F8-T8")),
        (256, 1, ("left", "right")),
        (128, 1, ("EEG",)),
    ],
)
def test_one_model_takes_other_rates_amplifiers_and_channels(model, fs, gain, channels):
    x = scalp_eeg(400, [(200, 40)], channels[:2], fs, seed=77, channels=channels)
    (event,) = spans(core.predict(model, new(gain * x, fs, channels)))
    assert event == pytest.approx((200, 40), abs=10)


def test_a_rate_that_lacks_the_models_bands_is_refused(model):
    with pytest.raises(core.InputError, match="64 Hz"):
        core.predict(model, new(scalp_eeg(100, fs=64), 64))


def test_short_recordings_share_a_background_and_say_so(model):
    clips = [scalp_eeg(90, [(60, 30)], seed=5)[:, i * 3840 : (i + 1) * 3840] for i in range(3)]
    result = core.predict(model, new(clips))
    assert result.labels == ["background", "background", "seizure"]
    assert "short-background" in kinds(result) & kinds(core.predict(model, new(clips[2])))


def test_windows_are_scanned_as_the_whole_recording_is(model, tmp_path):
    path = write_scalp(tmp_path, 7, seconds=600, seizures=[(100, 30), (400, 30)])
    result = core.predict(model, core.load(path))
    assert result.to_dict() == core.predict(model, core.load(path, whole=True)).to_dict()
    assert len(result.events) == 2


def test_a_file_without_annotations_is_named_and_not_scored(model, tmp_path):
    write_scalp(tmp_path, 7)
    x = scalp_eeg(300, [(50, 30)], seed=3).round()
    signals = [edf_signal(*channel, 128) for channel in zip(x, SCALP, strict=True)]
    write_edf(tmp_path / "unread.edf", signals, annotations=[])
    result = core.predict(model, core.load(tmp_path, whole=True))
    assert (result.report.total.false_alarms, result.to_dict()["unscored"]) == (0, ["unread"])
    assert "1 event in 1 recording" in result.summary
    assert "unscored" in kinds(result)
    assert "unread.edf" in str(core.predict(model, core.load(tmp_path)).warnings)
    reviewed = core.predict(model, core.load(tmp_path, whole=True, reviewed=True))
    assert reviewed.report.total.false_alarms_per_day == pytest.approx(24 * 6)
    assert core.predict(model, core.load(tmp_path / "unread.edf", whole=True)).report is None


def test_events_that_szcore_counts_as_one_are_explained(model, tmp_path):
    path = write_scalp(tmp_path, 7, seizures=[(100, 20), (160, 20)])
    result = core.predict(model, core.load(path))
    assert (len(result.events), result.report.total.found, result.report.total.false_alarms) == (
        2,
        1,
        0,
    )
    assert TOLERANCE in result.summary


@pytest.mark.parametrize("threshold", [0.01, 0.3, 0.9, 1])
@pytest.mark.parametrize("min_seconds", [0, 20, 500])
def test_a_long_recordings_label_events_and_probability_agree(model, threshold, min_seconds):
    recordings = [scalp_eeg(200, seizures, seed=4) for seizures in ([], [(50, 15)], [(20, 140)])]
    result = replace(
        core.predict(model, new(recordings)), threshold=threshold, least_seconds=min_seconds
    )
    for index, label in enumerate(result.labels):
        has_events = bool(result.detections(index))
        assert (label == "seizure") == has_events == (result.probabilities[index, 1] > 0.5)


def test_overlap_goes_by_samples_and_not_by_name(model, patients, tmp_path):
    whole = patients.wholes[3]
    cut = new(whole.read()[7:1:-1, 5001:25000], channels=SCALP[7:1:-1])
    assert core.predict(model, cut).overlap == (cut.recordings[0].name,)
    namesake = core.load(write_scalp(tmp_path, 50), whole=True)
    renamed = (replace(namesake.recordings[0], name=whole.name),)
    result = core.predict(model, replace(namesake, name=patients.name, recordings=renamed))
    assert (result.overlap, "overlap" in kinds(result)) == ((), False)


def test_agreement_counts_the_labels_that_a_class_merged():
    merged, whole = core.load("simulated", "Z+O+N+F:S"), core.load("simulated")
    is_new = np.isin([r.subject for r in whole.recordings], whole.subjects[::2])
    trained = core.train(merged.subset(np.flatnonzero(~is_new)), "baseline")
    result = core.predict(trained, whole.subset(np.flatnonzero(is_new)))
    truth = [r.label if r.label == "S" else "Z+O+N+F" for r in result.recordings]
    assert result.agreement == (sum(np.equal(result.labels, truth)), is_new.sum())


def test_a_flat_channel_is_attributed_to_the_right_data():
    x = eeg_like((40, 2, 512))
    x[20:] *= 3
    x[0, 1] = 0
    trained = core.train(core.from_arrays(x, list("a" * 20 + "b" * 20), FS), "baseline")
    flat = [w for w in core.predict(trained, new(x[5], channels=())).warnings if "flat" in w]
    assert flat and all("training data" in w for w in flat)
    assert "flat" in kinds(core.predict(trained, new(x[0], channels=())))


def test_sz_is_written_only_for_a_seizure_class():
    assert all(map(is_seizure, ["S", "seizure", "ictal_eeg", "sz_foc"]))
    assert not any(map(is_seizure, ["F", "focal", "abnormal", "preictal", "non-seizure", "F+S"]))
    x = eeg_like((1, 128 * 100), seed=3)
    x[:, 128 * 40 : 128 * 70] *= 4
    result = core.predict(core.train(two_classes(), "baseline"), new(x, channels=()))
    assert result.events and "no-seizure-class" in kinds(result)
    assert "\tsz\t" not in result.events_tsv() + str(*result.event_files().values())
    assert "\tsz\t" in str(*replace(result, is_seizure=True).event_files().values())


def test_an_unlabelled_table_of_the_models_features_is_read_as_one(cli, tmp_path):
    rows = np.random.default_rng(0).normal(size=(300, 3)) + np.repeat([0, 4], 150)[:, None]
    lines = [",".join(map(str, row)) for row in rows]
    labelled = [f"{line},{'ab'[i // 150]}" for i, line in enumerate(lines)]
    (tmp_path / "known.csv").write_text("\n".join(["u,v,w,label", *labelled]))
    (tmp_path / "new.csv").write_text("\n".join(["u,v,w", *lines]))
    core.train(core.load(tmp_path / "known.csv", layout="features"), "baseline").save(
        tmp_path / "m"
    )
    output = cli("predict", tmp_path / "m", tmp_path / "new.csv", "--json")
    assert [prediction["label"] for prediction in output["predictions"]] == list(
        "a" * 150 + "b" * 150
    )
    assert len(output["overlap"]) == 300
    as_signal = core.load(tmp_path / "new.csv", fs=100)
    assert core.predict(core.load_model(tmp_path / "m"), as_signal).labels == list(
        "a" * 150 + "b" * 150
    )


@pytest.fixture(scope="module")
def focal_model(tmp_path_factory):
    """Trained on seizures in one electrode as well as in two."""
    folder = tmp_path_factory.mktemp("focal")
    for patient, focus in enumerate([("T7",), ("P7",), ("F8", "T8")], 1):
        write_scalp(folder, patient, seconds=150, focus=focus)
    dataset = core.load(folder)
    return core.train(dataset, quick_detector(dataset))


@pytest.mark.parametrize("focus", [("F7", "T7"), ("O2",), ("Fp1", "P8", "O2")])
def test_the_channels_attributed_to_a_detection_are_those_planted(focal_model, focus):
    model = focal_model
    dataset = new(scalp_eeg(300, [(150, 40)], focus, seed=8))
    (event,) = spans(core.predict(model, dataset))
    contributions = channel_attribution(model, dataset, 0, *event)
    assert set(sorted(contributions, key=contributions.get)[-len(focus) :]) == set(focus)
    assert sum(contributions[name] for name in focus) > 0.7


def test_channel_attribution_works_for_a_model_of_clips():
    clips = [
        scalp_eeg(4, [(0, 4)] if i % 2 else [], (SCALP[i // 2 % 10],), seed=i) for i in range(80)
    ]
    labels = ["calm", "seizure"] * 40
    method = core.Method(features=["rhythm"], classifier=core.part("extra-trees", learners=30))
    trained = core.train(core.from_arrays(clips, labels, FS, channels=SCALP), method)
    contributions = channel_attribution(
        trained, new(scalp_eeg(120, [(50, 30)], ("P7",), seed=99)), 0, 50, 30
    )
    assert max(contributions, key=contributions.get) == "P7"


def test_a_files_events_do_not_depend_on_the_files_beside_it(model, tmp_path):
    path = write_scalp(tmp_path, 7)
    for run in (1, 2):
        write_scalp(tmp_path, 8, run, channels=("Fp1-F7", "F7-T7", "T7-P7"), focus=["F7-T7"])
    alone, together = (core.predict(model, core.load(p, whole=True)) for p in (path, tmp_path))
    np.testing.assert_array_equal(alone.timelines[0].positive, together.timelines[0].positive)


@pytest.mark.parametrize(("fs", "gain"), [(128, 0.01), (128, 0.3), (100, 0)])
def test_the_eeg_beside_an_unplugged_stretch_is_no_seizure(model, fs, gain):
    x = scalp_eeg(1200, [(900, 30)], fs=fs, seed=6)
    x[:, 300 * fs : 480 * fs] *= gain
    (event,) = spans(core.predict(model, new(x + 50, fs)))
    assert event == pytest.approx((900, 30), abs=10)


def test_a_rate_near_the_models_does_not_shift_the_events(model):
    result = core.predict(model, new(scalp_eeg(1200, [(1100, 30)], seed=6), FS * 1.0009))
    assert spans(result)[0][0] == pytest.approx(1100 / 1.0009, abs=0.01)


def test_a_model_that_never_raises_an_alarm_says_so(patients):
    result = core.predict(core.train(patients, "chance"), new(scalp_eeg(100, [(40, 20)], seed=3)))
    assert not result.events and "silent-rule" in kinds(result)
