"""Detections as EDF+ annotations and as MNE's, with MNE as the oracle."""

import shutil
from dataclasses import replace

import mne
import numpy as np
import pytest

import core
from core.base.errors import InputError
from tests.helpers import (
    cli_json,
    roles,
    run_cli,
    scalp_eeg,
    seizure_windows,
    write_eeg,
    write_unlabelled_ward,
)


@pytest.fixture(scope="module")
def ward(tmp_path_factory):
    folder = write_unlabelled_ward(tmp_path_factory.mktemp("annotations") / "ward", 2)
    write_eeg(folder / "sub-03_night_eeg.edf", ("F7", "T7", "F8", "T8"), 120, fs=128)
    return folder


@pytest.fixture(scope="module")
def result(ward):
    return core.detect(ward)


@pytest.fixture
def with_detections(ward, result, tmp_path):
    """A copy of the recordings, with the detector's annotation files beside them."""
    folder = shutil.copytree(ward, tmp_path / "ward")
    for name, content in result.annotation_files().items():
        (folder / name).write_bytes(content)
    return folder


def times(annotations):
    return list(zip(annotations.onset, annotations.duration, strict=True))


def detected(events, recording):
    return [(e["onset"], e["duration"]) for e in events if e["recording"].startswith(recording)]


def test_the_command_writes_a_file_for_each_recording_that_mne_opens(ward, tmp_path):
    events = cli_json("detect", ward, "--annotations", tmp_path / "out")["events"]
    files = sorted((tmp_path / "out").glob("*.edf"))
    assert [file.name for file in files] == [f"sub-0{n}_night_annotations.edf" for n in (1, 2, 3)]
    assert [len(mne.read_annotations(file)) for file in files] == [2, 1, 0]
    for file in files:
        assert times(mne.read_annotations(file)) == detected(events, file.name[:6])
    # The seizure lasts from 200 to 240 s.
    assert 195 <= mne.read_annotations(files[0]).onset[1] <= 210


def test_the_command_refuses_to_write_among_the_recordings_or_over_a_users_file(ward, tmp_path):
    assert "among the recordings" in run_cli("detect", ward, "--annotations", ward).stderr
    (users := tmp_path / "sub-02_night_annotations.edf").write_text("mine")
    assert "would be overwritten" in run_cli("detect", ward, "--annotations", tmp_path).stderr
    assert list(tmp_path.iterdir()) == [users] and users.read_text() == "mine"


def test_unreviewed_annotations_are_labels_only_if_the_user_says_so(with_detections, result):
    assert all(whole.events is None for whole in core.load(with_detections).wholes)
    dataset = core.load(with_detections, roles={"*_annotations.edf": "events"})
    read_back = [[(e.onset, e.duration) for e in whole.events] for whole in dataset.wholes]
    assert read_back == [detected(result.events, f"sub-0{n}") for n in (1, 2, 3)]
    assert "labels-from-detector" in [note.kind for note in dataset.notes]
    alone = core.load(with_detections / "sub-03_night_eeg.edf")
    assert roles(alone, "file")["sub-03_night_annotations.edf"] == "left out"


def test_annotations_are_read_back_as_a_detectors_row(with_detections, tmp_path):
    labelled = core.load(with_detections, roles={"*_annotations.edf": "events"})
    comparison = core.compare(labelled, ["gotman"], detections={"ours": with_detections})
    counts = next(row for row in comparison.results if row.name == "ours").events.total
    assert (counts.found, counts.annotated, counts.false_alarms) == (3, 3, 0)


def test_a_changed_rule_is_stated_in_the_summary_and_in_every_export(result):
    def texts(shown):
        files = [*shown.event_files().values(), *map(str, shown.annotation_files().values())]
        return shown.summary, shown.events_tsv(), *files

    assert all("0.123" in text for text in texts(replace(result, threshold=0.123)))
    restored = replace(replace(result, threshold=0.123), threshold=result.threshold)
    assert not any("threshold" in text or "p=" in text for text in texts(restored))


def test_detections_land_on_the_seizure_in_a_cropped_raw(ward):
    raw = mne.io.read_raw_edf(ward / "sub-01_night.edf", verbose="error").crop(120)
    raw.set_annotations(core.detect(raw).to_annotations())
    (mark,) = raw.annotations
    assert 195 <= mark["onset"] <= 210 and mark["extras"]["confidence"] > 0.5
    (piece,) = raw.crop_by_annotations()
    assert piece.get_data().std() > 3 * raw.get_data(tmax=60).std()
    assert not seizure_windows(core.from_mne(raw))


def test_one_of_several_recordings_is_chosen_by_index_or_name(result):
    assert times(result.to_annotations(1)) == detected(result.events, "sub-02")
    assert len(result.to_annotations("sub-01_night")) == 2 and not len(result.to_annotations(2))
    for wrong in (None, 3, "night"):
        with pytest.raises(InputError, match="sub-01_night"):
            result.to_annotations(wrong)


def test_annotations_of_a_recording_that_is_not_edf_are_read_back(tmp_path):
    np.save(tmp_path / "night.npy", scalp_eeg(200, [(100, 40)]))
    result = replace(core.detect(tmp_path, fs=128), threshold=0)
    (tmp_path / "night_annotations.edf").write_bytes(*result.annotation_files().values())
    (recording,) = core.load(tmp_path, fs=128, roles={"*.edf": "events"}).wholes
    assert [(event.onset, event.duration) for event in recording.events] == [(0, 200)]
