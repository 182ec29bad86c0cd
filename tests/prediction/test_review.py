"""Decisions about detections, and the dataset that they give."""

import json
import shutil

import edfio
import numpy as np
import pytest

import core
from core.base.errors import InputError
from core.data.dataset import Event
from core.data.readers import ReadOptions
from core.data.signature import Signatures, signature_of
from core.events.scan import Detection
from core.experiments.study.file import Study
from core.export.report import html_report
from core.prediction.decisions import (
    Candidate,
    Decisions,
    labelling_options,
    reviewed_annotation_files,
)
from core.prediction.worklist import WorkItem, next_unreviewed
from core.reporting.talk.of_study import study_story
from tests.helpers import (
    edf_signal,
    eeg_like,
    quick_detector,
    seizure_windows,
    write_edf,
    write_eeg,
    write_patients,
)

DETECTOR = "the ready detector"


def reviewed(*seizures, rejected=()):
    events = [Candidate.new("added", *span) for span in seizures]
    events += [Candidate.new("detection", *span).update(status="rejected") for span in rejected]
    return Decisions().finished(events, DETECTOR)


def labelled(folder, *decisions, **options):
    """The dataset after these decisions about the folder's recordings, through a saved note."""
    wholes = core.load(folder, whole=True).recordings
    chosen = labelling_options(ReadOptions(whole=True), dict(zip(wholes, decisions, strict=True)))
    return core.load(folder, **json.loads(chosen.model_dump_json(exclude_defaults=True)) | options)


def kinds(notices):
    return [notice.kind for notice in notices]


@pytest.fixture
def ward(tmp_path):
    for number in (1, 2, 3):
        write_eeg(tmp_path / "ward" / f"sub-0{number}_night.edf", ("C3", "C4", "Cz"), seed=number)
    return tmp_path / "ward"


@pytest.fixture
def night(ward):
    return core.load(ward, whole=True).recordings[0]


def test_only_accepted_events_in_reviewed_recordings_are_labels(ward):
    unfinished = Decisions().with_event(Candidate.new("added", 30, 40), DETECTOR)
    dataset = labelled(ward, reviewed((10, 20), rejected=[(40, 50)]), unfinished, reviewed())
    assert dataset.subjects == ["sub-01", "sub-03"] and dataset.continuous
    assert seizure_windows(dataset) == [10, 15] and dataset.counts["background"] == 22
    assert "labels-from-detector" in kinds(dataset.notes)
    assert any("sub-02_night.edf (not marked as reviewed)" in note for note in dataset.notes)


def test_a_recording_is_not_reviewed_until_each_detection_is_decided(night):
    first, second = Decisions().candidates(night, [Detection(5, 10, 0.9), Detection(30, 10, 0.8)])
    decisions = Decisions().with_event(first.update(status="accepted"), DETECTOR)
    with pytest.raises(InputError, match="1 undecided detection"):
        decisions.finished([*decisions.events, second], DETECTOR)
    with pytest.raises(InputError, match="No recording"):
        labelling_options(ReadOptions(), {night: decisions})


def test_a_decision_outlasts_a_change_of_threshold(night):
    (event,) = Decisions().candidates(night, [Detection(10, 10, 0.9)])
    moved = event.update(status="rejected").starting_at(25, night)
    decisions = Decisions().with_event(moved, DETECTOR)
    lower = [Detection(5, 20, 0.7), Detection(45, 10, 0.6)]
    listed = [(e.onset, e.end, e.status) for e in decisions.candidates(night, lower)]
    assert listed == [(25, 35, "rejected"), (45, 55, "undecided")]
    assert decisions.candidates(night, []) == [moved]
    assert decisions.finished([moved], DETECTOR).candidates(night, lower) == [moved]


def test_an_event_stays_in_its_recording_and_ends_after_it_starts(night):
    event = Candidate.new("added", 10, 30)
    assert (event.starting_at(12.5, night).end, event.starting_at(50, night).end) == (30, 60)
    for impossible in (lambda: event.ending_at(10), lambda: event.starting_at(60, night)):
        with pytest.raises(InputError, match="end after"):
            impossible()


def test_a_files_own_seizures_are_listed_and_its_doubtful_time_stays_unlabelled(tmp_path):
    write_eeg(tmp_path / "a.edf", marks=[(10, 10, "seizure"), (40, 10, "possible seizure")])
    (recording,) = core.load(tmp_path, whole=True).recordings
    (annotated,) = Decisions().candidates(recording, [])
    dataset = labelled(tmp_path, Decisions().finished([annotated], DETECTOR))
    assert seizure_windows(dataset) == [10, 15] and len(dataset) == 10
    assert seizure_windows(labelled(tmp_path, reviewed((20, 25), (40, 45)))) == [20, 40]


def test_labels_follow_their_eeg_through_other_channels_rates_and_folders(ward, tmp_path):
    decisions = reviewed((10, 20)), reviewed((30, 35)), reviewed()
    dataset = labelled(ward, *decisions, channels=["C3-Cz", "C4-Cz"], resample=32)
    assert seizure_windows(dataset) == [10, 15, 30]
    assert seizure_windows(labelled(ward, *decisions, roles={"C4": "left out"})) == [10, 15, 30]
    wholes = core.load(ward, whole=True).recordings
    review = labelling_options(ReadOptions(), dict(zip(wholes, decisions, strict=True))).review
    moved = shutil.move(ward, tmp_path / "elsewhere")
    # Other EEG under a reviewed file's name must not inherit its seizures.
    write_eeg(moved / "sub-01_night.edf", ("C3", "C4", "Cz"), seed=9)
    assert seizure_windows(core.load(moved, review=review)) == [30]
    with pytest.raises(InputError, match="None of these recordings was reviewed"):
        core.load(moved / "sub-01_night.edf", review=review)


def test_patients_with_one_file_name_and_a_common_channel_are_told_apart(tmp_path):
    for seed in (1, 2):
        rows = [*eeg_like((2, 3840), seed).round(), np.arange(3840.0) % 50, np.zeros(3840)]
        signals = [
            edf_signal(*pair, 64) for pair in zip(rows, ("C3", "C4", "Cz", "Pz"), strict=True)
        ]
        (tmp_path / f"p{seed}").mkdir()
        write_edf(tmp_path / f"p{seed}" / "night.edf", signals)
    first, second = map(signature_of, core.load(tmp_path, whole=True).recordings)
    assert Signatures([first]).match(second) is None
    assert Signatures([first, second]).match(second) == second


def test_mixed_rates_are_resampled_to_the_lowest_that_was_reviewed(tmp_path):
    for seed, fs in enumerate((32, 64, 128)):
        write_eeg(tmp_path / f"sub-0{seed}.edf", fs=fs, seed=seed)
    dataset = labelled(tmp_path, Decisions(), reviewed((10, 20)), reviewed((30, 35)))
    assert dataset.fs == 64 and seizure_windows(dataset) == [10, 15, 30]


def test_each_piece_of_a_file_with_a_gap_is_reviewed_at_its_own_times(tmp_path):
    path = write_eeg(tmp_path / "in" / "a.edf", marks=[(0, 0, "eyes open")])
    content = path.read_bytes()
    for second in reversed(range(30, 60)):
        content = content.replace(b"+%d\x14\x14" % second, b"+%d\x14\x14" % (second + 40))
    path.write_bytes(content)
    before, after = core.load(path, whole=True).recordings
    dataset = labelled(path, Decisions(), reviewed((5, 15)))
    assert seizure_windows(dataset) == [75, 80] and len(dataset) == 6
    assert not reviewed_annotation_files({before: Decisions(), after: reviewed((5, 15))})
    (content,) = reviewed_annotation_files({before: reviewed(), after: reviewed((5, 15))}).values()
    assert [(mark.onset, mark.duration) for mark in edfio.read_edf(content).annotations] == [
        (75, 10)
    ]


def test_reviewed_annotations_label_the_recordings_beside_them(ward):
    wholes = core.load(ward, whole=True).recordings
    decisions = reviewed((10.25, 20), rejected=[(40, 50)]), Decisions(), reviewed()
    for name, content in reviewed_annotation_files(
        dict(zip(wholes, decisions, strict=True))
    ).items():
        (ward / name).write_bytes(content)
    dataset = core.load(ward)
    assert [whole.events for whole in dataset.wholes] == [(Event(10.25, 9.75),), ()]
    assert any(f"output of {DETECTOR}" in note for note in dataset.notes)


@pytest.mark.slow
def test_every_score_on_reviewed_labels_says_where_they_came_from(tmp_path):
    folder = write_patients(tmp_path / "ward", 3)
    wholes = core.load(folder, whole=True).recordings
    dataset = labelled(folder, *(reviewed(*((e.onset, e.end) for e in r.events)) for r in wholes))
    method = quick_detector(dataset)
    comparison, model = core.compare(dataset, [method]), core.train(dataset, method)
    core.write_up(comparison, tmp_path / "paper", figures=False)
    methods = " ".join(next((tmp_path / "paper").rglob("methods.md")).read_text().split())
    notebook = comparison.results[0]._repr_html_()
    for text in (html_report(Study.of(comparison), False), methods, notebook):
        assert f"output of {DETECTOR}" in text
    points = [point for slide in study_story(comparison, dataset).slides for point in slide.points]
    assert sum("a detector's alarms" in point for point in points) == 2
    for scored in (comparison.results[0], model, core.detect(dataset)):
        assert "labels-from-detector" in kinds(scored.warnings)


def test_the_event_to_decide_follows_the_page_and_the_next_one_wraps_around(night):
    item = WorkItem(night, [Detection(2, 16, 0.9), Detection(25, 5, 0.9)], Decisions())
    first, second = item.candidates
    assert item.in_view(10, 20, second) == first and item.in_view(17, 27, first) == second
    assert item.in_view(45, 55, first) == first and item.in_view(45, 55, None) == second
    assert (item.next_undecided(first), item.next_undecided(second)) == (second, first)
    finished = WorkItem(night, [], reviewed())
    assert next_unreviewed([item, finished, item, finished], 2) == 0
    assert next_unreviewed([finished, item], 1) is None
