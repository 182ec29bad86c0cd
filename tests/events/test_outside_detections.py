"""Another program's SzCORE files, scored as a row of a comparison."""

import math
import shutil
from dataclasses import replace

import pytest

import core
from core.data.dataset import Event
from core.evaluation.outside_detections import detections_at
from core.evaluation.protocol import HELD_OUT
from core.events.detection_files import within
from core.experiments.study.file import Study
from core.reporting.talk.ending import Outcome, outcome_of
from core.reporting.talk.opening import data_slide
from tests.events.test_event_scores import assert_as_szcore_scores
from tests.helpers import two_classes, write_detections, write_patients, write_scalp

FIRST = "sub-01/ses-01/eeg/sub-01_ses-01_run-01_events.tsv"
HEADER = "onset\tduration\teventType\trecordingDuration\n"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return write_patients(tmp_path_factory.mktemp("eeg"), 3)


@pytest.fixture(scope="module")
def dataset(data):
    return core.load(data)


@pytest.fixture
def theirs(data, tmp_path):
    return write_detections(data, tmp_path / "theirs")


def imported(dataset, folder, **protocol):
    return detections_at(dataset, HELD_OUT.update(**protocol), "Theirs", folder)


def test_events_are_scored_at_their_own_times_as_szcore_does(cli, data, theirs):
    output = cli("compare", data, "--detections", f"Their net={theirs}", "--json")
    row = output["results"][-1]
    scores = row["event_scores"]
    # In each patient's first recording, 103.7 to 121.2 s overlaps the seizure, and the one second
    # at 280 s is a false alarm. Their second seizures are missed.
    assert (row["method"], scores["found"], scores["seizures"]) == ("Their net", 3, 6)
    assert (scores["false_alarms"], scores["latency"]) == (3, 3)
    assert scores["sample"]["sensitivity"] == pytest.approx(18 / 70)
    assert scores["hours"] == output["results"][0]["event_scores"]["hours"]
    assert_as_szcore_scores(data, theirs, scores)
    # The windows from 105 to 120 s are at least half covered.
    assert row["confusion"] == [[378, 0], [33, 9]]
    assert row["metrics"]["auc"] is None and row["intervals"]["auc"] == [None, None]
    assert set(row["auc_by_class"].values()) == {None}
    assert not row["is_held_out"] and row["protocol"] == "possibly not held out"
    for key in ("verdicts", "event_verdicts"):
        assert sum("Their net" in test.values() for test in output[key]) == 2


def test_our_own_files_come_back_with_the_same_scores_and_tests(cli, data, dataset, tmp_path):
    core.train(dataset, "gotman").save(model := tmp_path / "model.json")
    cli("predict", model, data, "--events-dir", tmp_path / "predicted")
    cli("run", data, "--method", "baseline", "--events-dir", tmp_path / "run")
    folders = {"predicted": tmp_path / "predicted", "run": tmp_path / "run"}
    comparison = core.compare(dataset, ["gotman"], detections=folders, mine="run")
    rows = {result.name: result for result in comparison.results}
    assert rows["predicted"].events.to_dict() == rows["gotman"].events.to_dict()
    assert (rows["predicted"].scored.confusion() == rows["gotman"].scored.confusion()).all()
    assert rows["run"].events.to_dict() == rows["baseline"].events.to_dict()
    p = {frozenset((t.first, t.second)): t.p for t in comparison.event_verdicts}
    assert p[frozenset(("predicted", "chance"))] == p[frozenset(("gotman", "chance"))] < 1
    by_windows = {frozenset((t.first, t.second)): t.p for t in comparison.verdicts}
    pairs = (frozenset((name, "baseline")) for name in ("predicted", "gotman"))
    assert len({round(by_windows[pair], 12) for pair in pairs}) == 1
    assert len(comparison.event_contrasts) == 4


def test_our_column_of_dead_stretches_is_no_obstacle(dataset, theirs):
    header = HEADER.replace("\n", "\tdeadStretches\n")
    (theirs / FIRST).write_text(f"{header}100\t8\tsz\t300\t10-20;30-40;50-60\n")
    assert [(d.onset, d.duration) for d in imported(dataset, theirs).detections[0]] == [(100, 8)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (None, "no events file for 1 of 7"),
        ("", "lists nothing"),
        (HEADER, "lists nothing"),
        (HEADER + "0\t3600\tbckg\t3600\n", "lasts 3600 s"),
        (HEADER + "10\t5\tsz\t300\n20\t5\tsz\t200\n", "lasts 200 s"),
        (HEADER + "12800\t640\tsz\t300\n", "does not fit"),
        (HEADER + "290\t20\tsz\t300\n", "does not fit"),
        (HEADER + "-10\t20\tsz\t300\n", "does not fit"),
        (HEADER + "50\t-20\tsz\t300\n", "line 2"),
        (HEADER + "50\tn/a\tsz\t300\n", "no duration"),
        (HEADER + "50\t5\t1\t300\n", "neither a seizure nor background"),
        ("Traceback (most recent call last):\n", "no header"),
    ],
)
def test_a_bad_file_is_an_error_that_names_its_recording(dataset, theirs, text, cause):
    (theirs / FIRST).unlink() if text is None else (theirs / FIRST).write_text(text)
    with pytest.raises(core.InputError, match=cause) as raised:
        imported(dataset, theirs)
    assert "sub-01_ses-01_run-01" in str(raised.value)


def test_flat_zipped_and_spreadsheet_copies_give_the_same_scores(dataset, theirs, tmp_path):
    expected = imported(dataset, theirs).events.to_dict()
    (flat := tmp_path / "flat").mkdir()
    for file in theirs.rglob("*.tsv"):
        text = file.read_text().replace("\t", ";").replace(".", ",").replace("sz", "Seizure")
        name = file.name.upper().replace("_EVENTS.TSV", "_eeg.csv")
        (flat / name).write_text(text, "utf-16", newline="\r\n")
    archive = tmp_path / shutil.make_archive(tmp_path / "all", "zip", tmp_path, "theirs")
    for copy in (flat, archive):
        assert imported(dataset, copy).events.to_dict() == expected
    with pytest.raises(core.InputError, match="Several files match"):
        imported(dataset, tmp_path)


def test_a_file_never_stands_for_another_patients_recording_of_the_same_name(tmp_path):
    for patient in (1, 2):
        edf = write_scalp(tmp_path / "bids", patient, seizures=[(60, 20), (220, 20)])
        (folder := tmp_path / "eeg" / f"patient{patient}").mkdir(parents=True)
        edf.rename(folder / "night.edf")
        next(edf.parent.iterdir()).rename(folder / "night_events.tsv")
    dataset, out = core.load(tmp_path / "eeg"), tmp_path / "out"
    shutil.copytree(tmp_path / "eeg", out / "v1")
    assert imported(dataset, out).events.total.found == 4
    shutil.rmtree(out / "v1/patient1")
    for lacking in (dataset, core.load(tmp_path / "eeg", subject="patient1")):
        with pytest.raises(core.InputError, match=r"no events file.*patient1/night"):
            imported(lacking, out)
    with pytest.raises(core.InputError, match="matches both"):
        imported(dataset, out / "v1/patient2")


def test_only_the_time_that_the_protocol_tests_is_scored(dataset, theirs):
    ours = core.evaluate(dataset, "baseline", splitter="past").events.total
    (theirs / FIRST).unlink()
    total = imported(dataset, theirs, splitter="past").events.total
    assert (total.hours, total.annotated, total.false_alarms) == (ours.hours, 3, 0)


def test_events_are_placed_in_the_pieces_of_a_file_with_gaps(dataset):
    piece = replace(core.evaluate(dataset, "gotman").info.wholes[0], onset=100, duration=50)
    events = [Event(10, 5), Event(95, 10), Event(120, 5), Event(145, 20), Event(150, 5)]
    assert [(d.onset, d.duration) for d in within(events, piece)] == [(0, 5), (20, 5), (45, 5)]


def test_the_row_survives_a_study_file_and_no_output_calls_it_held_out(cli, data, tmp_path):
    # The annotations themselves, so that the row leads.
    name, outputs = "=1+1 <b>x</b>", {"study": "s.json", "report": "r.html", "script": "s.py"}
    flags = [word for flag, file in outputs.items() for word in (f"--{flag}", tmp_path / file)]
    comparison = core.compare(data, [], detections={name: data})
    row = comparison.ranked_by_events[0]
    assert (row.name, row.events.events["f1"].value, row.tradeoff) == (name, 1, None)
    assert math.isnan(row.metrics["auc"]) and "auc" not in set(row.to_frame()["metric"])
    assert outcome_of(comparison.findings.main) is Outcome.UNKNOWN_TRAINING
    assert f"do not know what {name} learned" in data_slide(row, comparison.results).points[-1]
    Study.of(comparison).save(tmp_path / "api.json")
    reopened = core.load_study(tmp_path / "api.json").comparison.results[-1]
    assert (reopened.name, reopened.is_held_out) == (name, False)
    assert reopened.events.total == row.events.total
    printed = cli("compare", data, "--detections", f"<b>x</b>={data}", *flags)
    assert "may not be a held-out estimate" in " ".join(printed.split())
    report = (tmp_path / "r.html").read_text("utf-8")
    assert "&lt;b&gt;x" in report and "<b>x</b>" not in report
    assert "imported detections (<b>x</b>)" in (tmp_path / "s.py").read_text("utf-8")


def test_what_cannot_be_compared_is_refused_before_any_work(cli, data, dataset, theirs, tmp_path):
    with pytest.raises(core.InputError, match="continuous EEG"):
        core.compare(two_classes(), [], detections={"x": theirs})
    with pytest.raises(core.InputError, match="scores no events"):
        imported(dataset, theirs, group="none")
    with pytest.raises(core.InputError, match="name with its folder"):
        core.compare(dataset, [], detections=theirs)
    twice, out = ["--detections", f"a={theirs}"] * 2, tmp_path / "out"
    assert "twice" in cli("compare", data, *twice, code=2)
    assert "a name and a folder" in cli("compare", data, "--detections", theirs, code=2)
    assert "does not exist" in cli("compare", data, "--detections", f"a={out}", code=2)
    cli("compare", data, "--detections", f"a={theirs}", "--events-dir", out)
    again = "--detections", f"a={out / 'a'}", "--events-dir", out
    assert "would be overwritten" in cli("compare", data, *again, code=2)
