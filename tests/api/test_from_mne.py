"""Datasets from MNE's objects: their patients, labels, units and times."""

import mne
import numpy as np
import pandas as pd
import pytest

import core
from core import InputError
from core.data.groups import grouping
from tests.helpers import FS, eeg_like, roles, seizure_windows

EVENT_NAMES = {"rest": 1, "seizure": 2}
PATIENTS = np.repeat(["Ada", "Bo", "Cy", "Di"], 3)


@pytest.fixture(autouse=True)
def _quiet_mne():
    with mne.use_log_level("error"):
        yield


def raw_of(seed=0):
    info = mne.create_info(["C3", "Cz", "C4", "heart"], FS, ["eeg", "eeg", "eeg", "ecg"])
    return mne.io.RawArray(1e-6 * eeg_like((4, 100 * int(FS)), seed), info)


def epochs_of(raw=None, step=4, names=EVENT_NAMES, settings=(), **metadata):
    """12 epochs from −0.5 to 1.5 s around events that start at 10 s, `step` seconds apart."""
    samples = (FS * (10 + step * np.arange(12))).astype(int)
    codes = np.resize(list(names.values()), 12)
    events = np.column_stack([samples, np.zeros(12, int), codes])
    frame = pd.DataFrame(metadata, index=range(12)) if metadata else None
    return mne.Epochs(raw or raw_of(), events, names, -0.5, 1.5, metadata=frame, **dict(settings))


def subjects_of(data):
    return [recording.subject for recording in data.recordings]


def labels_of(data):
    return [recording.label for recording in data.recordings]


@pytest.mark.parametrize("column", ["subject", "Patient ID", "participant_id"])
def test_the_metadata_gives_the_patients_and_the_folds(column):
    data = core.from_mne(epochs_of(**{column: PATIENTS}))
    assert subjects_of(data) == list(PATIENTS)
    scored = core.evaluate(data, "baseline").by_recording
    assert len(set(zip(PATIENTS[scored.recording], scored.fold, strict=True))) == 4
    assert len(set(scored.fold)) == 4


def test_a_patient_in_several_objects_is_one_group():
    patients = ["P1", "P2", "p01", "P3"]
    data = core.from_mne([epochs_of(raw_of(n), subject=p) for n, p in enumerate(patients)])
    assert list(grouping(data).ids[::12]) == [0, 1, 0, 2]


def test_a_column_that_may_be_the_patient_is_asked_about():
    one = epochs_of(who=PATIENTS, latency=np.linspace(0.3, 0.9, 12))
    several = [epochs_of(raw_of(n), who=name) for n, name in enumerate([*PATIENTS[::3], "Ada"])]
    for epochs in (one, several):
        with pytest.raises(InputError, match=r"Is the column who .* the patient"):
            core.from_mne(epochs)
        assert core.from_mne(epochs, subjects="who").subjects == ["Ada", "Bo", "Cy", "Di"]
        assert len(core.from_mne(epochs, roles={"who": "subject"}).subjects) == 4
        assert core.from_mne(epochs, roles={"who": "left out"}).subjects == []


def test_a_patient_column_is_never_overruled_or_guessed():
    epochs = epochs_of(patient=PATIENTS, subject=np.arange(12) // 6)
    with pytest.raises(InputError, match=r"could be the subject \(patient, subject\)"):
        core.from_mne(epochs)
    assert core.from_mne(epochs, subjects="subject").subjects == ["0", "1"]
    with pytest.raises(InputError, match="names several"):
        core.from_mne(epochs_of(patient=PATIENTS), subjects=["P1"])


def test_an_epoch_without_a_patient_stops_the_evaluation():
    data = core.from_mne(epochs_of(patient=[np.nan, *np.arange(1, 12) // 3]))
    assert subjects_of(data)[:4] == [None, "0", "0", "1"]
    with pytest.raises(InputError, match="names no subject for"):
        core.evaluate(data, "baseline")


def test_a_place_in_the_list_is_not_taken_for_a_patient():
    assert core.from_mne([epochs_of(patient=PATIENTS), epochs_of(raw_of(1))]).subjects[0] == "Ada"
    runs = [epochs_of(raw_of(n), recording=np.arange(12) // 6) for n in range(3)]
    assert core.from_mne(runs).subjects == []


def test_a_models_training_patients_are_not_scored():
    model = core.train(core.from_mne(epochs_of(patient=PATIENTS)), "baseline")
    later = epochs_of(raw_of(1), who=np.repeat(["Ada", "Eve"], 6))
    assert core.predict(model, later, subjects="who").to_dict()["agreement"]["of"] == 6


def test_labels_come_from_the_events_or_else_from_a_column():
    states = ["awake"] * 6 + ["ictal"] * 6
    assert labels_of(core.from_mne(epochs_of(names={"x": 1}, label=states))) == states
    both = epochs_of(label=states)
    data = core.from_mne(both)
    assert labels_of(data) == ["rest", "seizure"] * 6
    assert any("label_column" in note.options for note in data.notes)
    for option in ("labels", "label_column"):
        assert labels_of(core.from_mne(both, **{option: "label"})) == states
    gaps = core.from_mne(epochs_of(stage=[None, *states[1:]]), labels="stage")
    assert labels_of(gaps) == states[1:]
    assert any("1 epoch with no label" in note for note in gaps.notes)


def test_dropped_epochs_take_their_rows_with_them():
    raw = raw_of().set_annotations(mne.Annotations([14], [5], ["BAD_movement"]))
    data = core.from_mne(epochs_of(raw, patient=PATIENTS))
    kept = [0, *range(3, 12)]
    assert subjects_of(data) == list(PATIENTS[kept])
    assert [r.onset for r in data.recordings] == [9.5 + 4 * number for number in kept]


@pytest.mark.parametrize(
    "change", [lambda e: e, lambda e: e.decimate(4), lambda e: e.resample(256)]
)
def test_an_epoch_starts_at_its_time_whatever_its_rate(change):
    epochs = change(epochs_of(settings={"preload": True}))
    onsets = [r.onset for r in core.from_mne(epochs).recordings]
    assert onsets == pytest.approx(9.5 + 4 * np.arange(12))
    assert len(epochs.annotations) == 0


def test_only_good_eeg_is_read_in_microvolts_and_the_object_is_unchanged():
    raw = raw_of()
    raw.info["bads"] = ["Cz"]
    epochs = epochs_of(raw, settings={"baseline": None, "preload": True})
    microvolts, start = eeg_like((4, 100 * int(FS)))[[0, 2]], int(9.5 * FS)
    for held, expected in ((raw, microvolts), (epochs, microvolts[:, start : start + 257])):
        before = held.get_data().copy()
        recording = core.from_mne(held).recordings[0]
        assert (recording.channels, recording.unit) == (("C3", "C4"), "µV")
        np.testing.assert_allclose(recording.read(), expected)
        np.testing.assert_array_equal(held.get_data(), before)


@pytest.mark.parametrize("date", [None, 1e9])
def test_a_cropped_raw_keeps_its_seizure_in_place(date):
    raw = raw_of().set_meas_date(date).set_annotations(mne.Annotations([50], [10], ["seizure"]))
    assert seizure_windows(core.from_mne(raw.crop(30))) == [20, 25]


def test_the_epochs_of_one_recording_are_never_split():
    with pytest.raises(InputError, match="fewer than two independent groups"):
        core.evaluate(core.from_mne(epochs_of(step=1)), "baseline")
    apart = core.from_mne(epochs_of(recording=np.arange(12) // 4))
    assert list(grouping(apart).ids) == list(np.arange(12) // 4)
    assert roles(apart, "column") == {"recording": "source"}


def test_overlapping_epochs_stay_together_across_columns_and_objects():
    assert grouping(core.from_mne(epochs_of(step=1, recording=np.arange(12) // 4))).n_groups == 1
    overlapping = epochs_of(step=1, settings={"preload": True})
    data = core.from_mne([overlapping[:6], epochs_of(raw_of(1))[:6], overlapping[6:]])
    assert list(grouping(data).ids[::6]) == [0, 1, 0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: core.from_mne(epochs_of(patient=PATIENTS), subjects="patent"), "patient"),
        (lambda: core.from_mne(raw_of(), subjects="P1"), "give a list"),
        (lambda: core.from_mne(epochs_of(), subjects=PATIENTS), "epochs.metadata"),
        (lambda: core.from_mne(raw_of(), label_column="label"), "no metadata"),
        (lambda: core.from_mne(epochs_of(age=3), roles={"age": "feature"}), "cannot have"),
        (lambda: core.from_mne(epochs_of(settings={"reject": {"eeg": 1e-9}})), "dropped"),
    ],
)
def test_mistakes_are_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_saved_epochs_file_keeps_the_patients_of_its_metadata(tmp_path):
    epochs_of(patient=PATIENTS).save(tmp_path / "ward-epo.fif")
    assert subjects_of(core.load(tmp_path / "ward-epo.fif")) == list(PATIENTS)
