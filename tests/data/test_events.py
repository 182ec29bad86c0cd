"""Which annotations are seizures, and which files count as reviewed."""

import edfio
import numpy as np
import pytest
import wfdb

import core
from core import InputError
from tests.data.notices import notices
from tests.helpers import eeg_like, roles, seizure_windows, write_eeg

FROM_20_TO_40 = [20, 25, 30, 35]


@pytest.mark.parametrize(
    "text",
    [
        "fnsz", "GNSZ", "sz_foc_ia", "Seizure #2", "Seizure no. 3", "ictal", "Focal aware seizure",
        "tonic-clonic seizure", "Seizure: left arm jerks", "seizure with head turning", "GTCS",
        "non-convulsive seizure", "seizure onset", "Hypermotor seizure", "status epilepticus",
        "Seizure with no clinical correlate", "Mesial temporal seizure", "Absence",
    ],
)  # fmt: skip
def test_kinds_of_seizure(marked, text):
    assert seizure_windows(marked((20, 20, text))) == FROM_20_TO_40


@pytest.mark.parametrize(
    "text",
    [
        "anti-seizure medication", "Hx of seizures, on Keppra", "seizure button test", "postictal",
        "pre-ictal", "non-epileptic seizure", "seizure detector on", "Seizure: none seen", "size",
        "no seizure", "seizure-free", "interictal", "seizure precautions", "Seizure: ruled out",
        "Seizure (PNES)", "functional seizure", "Seizure - artifact",
    ],
)  # fmt: skip
def test_a_mention_is_no_seizure_and_is_listed(marked, text):
    dataset = marked((20, 20, "seizure"), (45, 10, text))
    assert seizure_windows(dataset) == FROM_20_TO_40
    assert roles(dataset, "event type")[text] in ("left out", "background")
    assert len(seizure_windows(marked((45, 10, text), roles={text: "seizure"}))) == 2


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("seizure start", "seizure end"), ("SzOnset", "SzOffset"), ("sz_on", "sz_off"),
        ("SEIZUREBEGIN", "SEIZURESTOP"), ("Seizure", "end"), ("Seizure 1 starts", "EEG offset"),
        ("Start of seizure", "End of seizure"), ("Seizure: onset", "Seizure: terminated"),
        ("Seizure A start", "Seizure A end"), ("Sz onset, no movement", "Seizure: ends slowly"),
    ],
)  # fmt: skip
@pytest.mark.parametrize("length", [None, 1 / 64])
def test_starts_pair_with_ends(marked, start, end, length):
    assert seizure_windows(marked((20, length, start), (40, length, end))) == FROM_20_TO_40


def test_two_onsets_and_two_ends_of_one_seizure(marked):
    times = {"eeg sz onset": 20, "clinical sz onset": 24, "clinical sz end": 33, "eeg sz end": 40}
    assert seizure_windows(marked(*((t, None, text) for text, t in times.items()))) == FROM_20_TO_40


def test_an_onset_without_an_end_leaves_what_follows_unknown_until_given_a_length(marked):
    marks = (20, None, "sz onset"), (400, None, "sz onset"), (410, None, "sz end")
    dataset = marked(*marks, seconds=420)
    assert seizure_windows(dataset) == [20, 25, 400, 405]
    assert not [r for r in dataset.recordings if 30 <= r.onset < 320]
    assert notices(dataset, "reading", option="seizure_length")
    given = marked(*marks, seconds=420, seizure_length=20)
    assert (seizure_windows(given), len(given)) == ([*FROM_20_TO_40, 400, 405], 84)


def test_a_doubtful_seizure_is_neither_class_and_overlaps_count_once(marked):
    dataset = marked((20, 11.5, "fnsz"), (21, 10.5, "gnsz"), (45, 10, "possible seizure"))
    assert dataset.counts == {"background": 8, "seizure": 2}


@pytest.mark.parametrize("marks", [None, [], [(1, None, "eyes closed")]])
def test_a_file_is_reviewed_only_when_something_says_so(tmp_path, marks):
    write_eeg(tmp_path / "a.edf", marks=[(20, 20, "seizure")])
    write_eeg(tmp_path / "b.edf", marks=marks, seed=1)
    dataset = core.load(tmp_path)
    assert notices(dataset, "unreviewed", about="b.edf", option="reviewed")
    assert len(dataset) == 12
    assert core.load(tmp_path / "b.edf", whole=True).recordings[0].events is None
    assert len(core.load(tmp_path, reviewed=True)) == 24
    assert len(core.load(tmp_path, roles={"b.edf": "recording"})) == 24
    (tmp_path / "b_events.tsv").write_text("onset\tduration\ttrial_type\n")
    assert len(core.load(tmp_path)) == 24


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a_events.csv", "Start,End,Label\n20,40,seizure\n"),
        ("a_annotations.txt", "onset (ms);duration (ms);type\n20000;20000;sz\n"),
        (
            "a_events.tsv",
            "onset\tduration\ttrial_type\tvalue\n20\t20\tn/a\tsz\nn/a\tn/a\tdrug\t1\n",
        ),
        ("a_events.tsv", "onset\tduration\n00:00:20\t20,0\n"),
        ("a_seizures.csv", "start,end,type\n20,40,focal\n"),
        ("seizures.csv", "File,Seizure start,Seizure end\na.edf,20,30\na.edf,30,40\n"),
        ("labels.csv", "file,onset,duration,label\na.edf,20,20,seizure\na.edf,0,5,blink\n"),
    ],
)
def test_lists_of_events_as_users_write_them(tmp_path, name, text):
    write_eeg(tmp_path / "a.edf")
    (tmp_path / name).write_text(text)
    assert seizure_windows(core.load(tmp_path)) == FROM_20_TO_40


def test_a_seizure_without_an_onset_is_refused(tmp_path):
    (tmp_path / "a_events.tsv").write_text("onset\tduration\ttrial_type\nn/a\t20\tseizure\n")
    with pytest.raises(InputError, match=r"line 2:.*onset"):
        core.load(write_eeg(tmp_path / "a.edf"))


def test_an_edf_of_annotations_alone_describes_its_recording(tmp_path):
    marks = [edfio.EdfAnnotation(20, 20, "seizure")]
    edfio.Edf([], annotations=marks).write(tmp_path / "night-scoring.edf")
    for path in (write_eeg(tmp_path / "night.edf"), tmp_path):
        assert seizure_windows(core.load(path)) == FROM_20_TO_40


def test_wfdb_annotations(tmp_path):
    x, place = eeg_like((3840, 2)), {"write_dir": str(tmp_path)}
    wfdb.wrsamp("r", 64, ["uV", "mV"], ["C3", "ECG"], x, fmt=["16"] * 2, **place)
    notes = ["seizure start", "seizure end"]
    wfdb.wrann("r", "atr", np.array([1280, 2560]), ['"'] * 2, aux_note=notes, **place)
    dataset = core.load(tmp_path)
    assert (seizure_windows(dataset), dataset.recordings[0].channels) == (FROM_20_TO_40, ("C3",))


def test_other_ends_neither_close_nor_stretch_a_seizure(marked):
    others = (22, None, "Stimulus off"), (25, None, "end")
    assert (
        seizure_windows(marked((20, None, "sz on"), *others, (40, None, "sz off"))) == FROM_20_TO_40
    )
    dataset = marked((20, 20, "seizure"), (55, None, "seizure end"))
    assert seizure_windows(dataset) == FROM_20_TO_40
    assert notices(dataset, "reading", about="a.edf", option="role")


def test_rows_of_numbers_are_seizures_only_where_they_say_so(tmp_path):
    path, table = write_eeg(tmp_path / "a.edf"), tmp_path / "a_events.csv"
    table.write_text("onset,length,seizure\n0,20,0\n20,20,1\n")
    assert seizure_windows(core.load(path)) == FROM_20_TO_40
    table.write_text("onset,duration,response_time\n20,20,0.4\n")
    assert core.load(path).counts == {"unlabelled": 1}


def test_a_list_of_other_events_does_not_hide_the_files_own_seizures(tmp_path, marked):
    (tmp_path / "a_events.csv").write_text("onset,duration,type\n0,5,photic\n")
    assert seizure_windows(marked((20, 20, "seizure"))) == FROM_20_TO_40


@pytest.mark.parametrize("name", ["nite_events.tsv", "labels.tsv", "night_events (1).tsv"])
def test_a_misnamed_event_list_gives_a_warning_unless_every_recording_has_a_list(tmp_path, name):
    def warned():
        return [note.about for note in core.load(tmp_path).notes if note.level == "warning"]

    write_eeg(tmp_path / "night.edf")
    (tmp_path / name).write_text(events := "onset\tduration\teventType\n10\t10\tsz\n")
    assert warned() == [(name,)]
    (tmp_path / "night_events.tsv").write_text(events)
    assert warned() == []
