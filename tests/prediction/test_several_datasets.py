"""Training and evaluating on several datasets at once."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
import scipy

import core
from core.data.combined import combine
from core.data.groups import grouping
from core.prediction.model import Model
from tests.helpers import FS, cli_json, eeg_like, quick_detector, scalp_eeg, write_scalp

PAIRS = {"channels": ("C3-P3", "C4-P4"), "focus": ("C3-P3",), "fs": 250}
HEADSET = {"channels": ("AF3", "AF4", "O1", "O2"), "fs": 200, "seizures": []}


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """Three sites that number their patients alike. The last has no seizures."""
    root, sites = tmp_path_factory.mktemp("sites"), {"ward": {}, "pairs": PAIRS, "calm": HEADSET}
    for run, (site, options) in enumerate(sites.items(), 1):
        for patient in (1, 2):
            write_scalp(root / site, patient, run, seconds=200, **options)
    return [root / site for site in sites]


@pytest.fixture(scope="module")
def sites(folders):
    return [core.load(folder, credit=f"From {folder.name}.") for folder in folders]


def clips(name, labels, seed=0, fs=FS, **options):
    channels = len(options.get("channels", "x").split(","))
    x = eeg_like((4 * len(labels), channels, 2 * round(fs)), seed)
    return replace(core.from_arrays(x, np.repeat(labels, 4), fs, **options), name=name)


def labels_from(combined, origin):
    return [r.label for r in combined.recordings if r.origin == origin][::4]


def test_a_model_of_several_sites_finds_seizures_and_records_its_data(sites):
    model = Model.from_json(core.train(sites, quick_detector(sites[0]), folds=3).to_json())
    assert [(source.name, source.credit) for source in model.training_data] == [
        (name, f"From {name}.") for name in ("ward", "pairs", "calm")
    ]
    assert (model.expected.fs, len(set(model.groups))) == (128, 6)
    new = core.from_arrays([scalp_eeg(300, [(150, 40)], seed=99)], fs=128)
    (event,) = core.predict(model, new).events
    assert (event["onset"], event["duration"]) == pytest.approx((150, 40), abs=10)
    assert core.predict(model, sites[1]).copies == {0, 1}


def test_events_are_scored_for_every_person_of_every_site(sites):
    result = core.evaluate(sites, "baseline", folds=3)
    scored = [subject["subject"] for subject in result.to_dict()["event_scores"]["subjects"]]
    assert sorted(scored) == [f"{s}/sub-0{p}" for s in ("calm", "pairs", "ward") for p in (1, 2)]
    assert (result.grouping, result.n_groups) == ("subject", 6)


def test_windows_are_cut_from_the_resampled_recording(sites):
    window = [r for r in combine(sites).recordings if r.origin == "pairs"][3]
    resampled = scipy.signal.resample_poly(sites[1].wholes[0].read(), 64, 125, axis=1)
    np.testing.assert_allclose(window.read(), resampled[:, 3 * 640 : 4 * 640], atol=1e-9)


def test_a_recording_given_twice_counts_once_and_its_patient_is_one_person(
    sites, folders, tmp_path
):
    new = write_scalp(tmp_path, 7, seconds=200)
    for original in (folders[0] / "sub-01").rglob("sub-01_*"):
        shutil.copy(original, new.with_name(original.name.replace("01", "07")))
    combined = combine([sites[0], core.load(tmp_path)])
    assert [whole.subject for whole in combined.wholes] == [f"ward/sub-0{n}" for n in (1, 2, 1)]
    assert "repeated" in {notice.kind for notice in combined.notes}
    assert combine([sites[0], core.load(folders[0])]).digest == sites[0].digest


def test_a_copy_in_another_unit_counts_once():
    first = clips("a", ["normal", "seizure"])
    x = [1e-6 * first.recordings[0].read(), eeg_like((1, first.recordings[0].n_samples), 5)]
    assert len(combine([first, core.from_arrays(x, ["normal"] * 2, FS)])) == len(first) + 1


def test_datasets_of_one_name_keep_their_people_apart():
    both = [clips("eeg", ["normal", "seizure"], seed, subjects=[1, 2] * 4) for seed in (1, 2)]
    assert grouping(combine(both)).n_groups == 4


def test_one_dataset_may_name_its_subjects_and_another_not():
    named = clips("a", ["normal", "seizure"], subjects=[1, 2] * 4)
    assert grouping(combine([named, clips("b", ["normal", "seizure"], 1)])).n_groups == 2 + 8


@pytest.mark.parametrize(
    ("labels", "task", "matched"),
    [
        (["ictal", "non-ictal"], None, ["seizure", "normal"]),
        (["ictal", "non-ictal"], "ictal:non-ictal", ["seizure", "normal"]),
        (["healthy"], None, ["normal"]),
        (["healthy", "interictal"], None, ["normal", "normal"]),
        (["x", "y"], "y:x", ["seizure", "normal"]),
    ],
)
def test_classes_are_matched_by_meaning(labels, task, matched):
    other = core.load(clips("b", labels, 1), task)
    combined = combine([clips("a", ["normal", "seizure"]), other])
    assert (combined.classes, labels_from(combined, "b")) == (("normal", "seizure"), matched)


def test_each_class_may_come_from_its_own_dataset():
    combined = combine([clips("a", ["seizure"]), clips("b", ["normal"], 1)])
    assert combined.classes == ("normal", "seizure")


@pytest.mark.parametrize("labels", [["x", "y"], ["non-focal", "focal"]])
def test_classes_of_unclear_meaning_are_refused(labels):
    with pytest.raises(core.InputError, match="not clear which"):
        combine([clips("a", ["normal", "seizure"]), clips("b", labels, 1)])


def test_unlike_datasets_are_refused(sites, folders):
    with pytest.raises(core.InputError, match="one kind"):
        combine([sites[0], clips("b", ["normal", "seizure"])])
    with pytest.raises(core.InputError, match="without labels"):
        combine([sites[0], core.from_arrays([scalp_eeg(20)], fs=128)])
    with pytest.raises(core.InputError, match="5 s in ward, 10 s in pairs"):
        combine([sites[0], core.load(folders[1], window=10)])


def test_channels_side_by_side_need_the_same_channels_in_any_order():
    method = core.Method(features=["amplitude"], channels="concatenate", classifier="lda")
    first, swapped, other = (
        clips(name, ["normal", "seizure"], seed, channels=name)
        for seed, name in enumerate(["C3,C4", "C4,C3", "O1,O2"])
    )
    combined = combine([first, swapped])
    np.testing.assert_array_equal(
        combined.recordings[-1].read(), swapped.recordings[-1].read()[::-1]
    )
    assert core.train(combined, method, folds=2).expected.channels == ("C3", "C4")
    with pytest.raises(core.InputError, match=r"has the channels C3, C4, but .* has O1, O2"):
        core.train([first, other], method, folds=2)


def test_the_command_takes_several_datasets(folders, tmp_path):
    last = f"{folders[2]}@credit=Ours."
    out = tmp_path / "model.json"
    given = cli_json(
        "train", *folders[:2], last, "--method", "baseline", "--folds", 2, "--out", out
    )
    assert given["training_data"][2] == {"name": "calm", "credit": "Ours."}
    assert core.load_model(out).trained_on == "ward + pairs + calm"
    assert "pairs and calm were resampled to 128 Hz" in " ".join(given["warnings"])


def test_a_folder_named_after_its_patient_is_not_named_in_the_model_file():
    ward = clips("ward", ["normal", "seizure"], subjects=[1, 2] * 4)
    single = clips("Okafor", ["ictal"], 1, fs=2 * FS, subjects=["Okafor"] * 4)
    model = core.train([ward, single], "baseline", folds=2)
    assert {"resampled", "matched-classes"} <= {warning.kind for warning in model.warnings}
    assert "Okafor" not in model.to_json()
