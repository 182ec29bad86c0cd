from dataclasses import replace

import numpy as np
import pytest
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import core
from core import InputError, Method, part
from tests.helpers import FS, eeg_like, two_classes, write_folder

TRAINING = two_classes(60, gain=1.5)


def arrays(gain=1.5, size=1.0, labels=("calm", "seizure"), shape=(40, 1, 512), fs=FS, **more):
    x = size * eeg_like(shape, seed=7)
    x[len(x) // 2 :] *= gain
    return core.from_arrays(x, np.repeat(labels, len(x) // 2), fs, **more)


def notices(result):
    return {notice.kind: notice for notice in result.warnings}


def test_it_trains_on_all_of_one_dataset_and_scores_all_of_the_other():
    method, test = Method(features=["moments"], classifier=part("knn", k=5)), arrays(gain=1.1)
    result = core.evaluate(TRAINING, method, test=test)
    known, new = (core.feature_table(d, method).iloc[:, -5:] for d in (TRAINING, test))
    oracle = make_pipeline(StandardScaler(), KNeighborsClassifier(5)).fit(known, TRAINING.y)
    np.testing.assert_allclose(result.by_recording.scores, oracle.predict_proba(new))
    assert (result.n, result.n_groups) == (40, 40)
    assert "calm counts as a, seizure counts as b" in notices(result)["matched-classes"]
    labels = core.predict(core.train(TRAINING, method), test).labels
    assert labels == [TRAINING.classes[i] for i in result.by_recording.verdicts()]


@pytest.mark.parametrize("group", ["auto", "none"])
def test_the_test_labels_change_no_score(group):
    method, test = Method(segments=part("seconds", length=1)), arrays()
    skewed = tuple(replace(r, label="calm") for r in test.recordings[:35]) + test.recordings[35:]
    tests = test, replace(test, recordings=skewed)
    results = (core.evaluate(TRAINING, method, test=t, group=group) for t in tests)
    np.testing.assert_array_equal(*(result.by_row.scores for result in results))


def test_it_says_when_the_ranking_transfers_but_the_threshold_does_not():
    quiet = core.evaluate(TRAINING, "baseline", test=arrays(size=0.5))
    assert (quiet.accuracy, quiet.metrics["auc"]) == (0.5, 1)
    assert "threshold does not" in notices(quiet)["threshold-shift"]
    for test in (arrays(), arrays(gain=1, size=0.5)):
        assert "threshold-shift" not in notices(core.evaluate(TRAINING, "baseline", test=test))


def test_recordings_on_both_sides_are_named_by_content():
    x = eeg_like((40, 512), seed=7)
    x[3] = TRAINING.recordings[10].read()[0]
    x[5] = 1e-6 * TRAINING.recordings[11].read()[0]
    x[25, :400] = TRAINING.recordings[50].read()[0, 77:477]
    result = core.evaluate(TRAINING, "baseline", test=core.from_arrays(x, np.arange(40) // 20, FS))
    assert result.to_dict()["test"]["overlap"] == ["3", "5", "25"]
    assert "3 of the 40 test recordings are also in" in notices(result)["overlap"]
    assert "overlap" not in notices(core.evaluate(TRAINING, "baseline", test=arrays()))


@pytest.mark.parametrize("fs", [FS / 2, FS * 2])
def test_rates_meet_at_the_lower_and_lengths_at_the_shorter(fs):
    result = core.evaluate(TRAINING, "hussain", test=arrays(fs=fs, shape=(40, 1, 300)))
    assert f"to the {min(fs, FS):g} Hz" in notices(result)["resampled"]
    assert "short-recordings" not in notices(result)
    assert result.n == 40


def test_channels_go_by_name():
    x = eeg_like((40, 3, 256))
    x[20:, 0] *= 3
    training = core.from_arrays(x, np.arange(40) // 20, FS, channels=["C3", "C4", "Cz"])
    other = eeg_like((40, 3, 256), seed=1)
    other[20:, 2] *= 3
    test = core.from_arrays(other, np.arange(40) // 20, FS, channels=["O1", "c4", "c3"])
    result = core.evaluate(training, Method(channels="concatenate"), test=test)
    assert result.accuracy == 1
    assert notices(result)["channels"].about == ("C3", "C4")


def test_one_channel_meets_the_first_of_several():
    pair = arrays(shape=(40, 2, 512), channels=["C3", "C4"])
    alone = core.from_arrays([r.read()[0] for r in pair.recordings], pair.y, FS)
    found, expected = (core.evaluate(TRAINING, "baseline", test=test) for test in (pair, alone))
    np.testing.assert_array_equal(found.by_row.scores, expected.by_row.scores)
    assert "only C3 is used" in notices(found)["channels"]
    assert core.evaluate(pair, "baseline", test=TRAINING).n == 60


def test_classes_that_cannot_be_matched_are_refused_and_crossed_ones_questioned():
    with pytest.raises(InputError, match=r"2 classes .* has 5 .*--test-task"):
        core.evaluate(TRAINING, "baseline", test=core.load("simulated"))
    training, test = core.load("simulated", "N:S"), core.load("simulated", "S:F")
    crossed = notices(core.evaluate(training, "baseline", test=test))["matched-classes"]
    assert crossed.level == "warning"


def test_the_command_line_gives_verdicts_a_report_and_a_study(cli, tmp_path):
    folder, study, report = write_folder(tmp_path / "eeg"), tmp_path / "s.json", tmp_path / "r.html"
    shared = "simulated", "--task", "N:S", "--method", "baseline", "--test", folder
    assert "--test-fs" in cli("run", *shared, code=2)
    assert "--test DATA" in cli("run", "simulated", "--test-fs", 100, code=2)
    alone = cli("run", *shared, "--test-fs", 100, "--test-read", "layout=columns", "--json")
    assert (alone["n"], alone["test"]["classes"]) == (24, ["normal", "seizure"])
    flipped = cli("run", *shared, "--test-fs", 100, "--test-task", "seizure:normal", "--json")
    assert flipped["confusion"] == alone["confusion"][::-1]
    found = cli(
        "compare", *shared, "--test-fs", 100, "--study", study, "--report", report, "--json"
    )
    assert (found["results"][0]["accuracy"], found["verdicts"][0]["n"]) == (alone["accuracy"], 24)
    assert core.load_study(study).comparison.to_dict()["results"] == found["results"]
    assert "eeg, after training on Simulated EEG" in report.read_text("utf-8")


def test_the_uci_table_is_found_to_be_bonn(real_data, real_samples):
    (table,) = (path for path in (real_samples / "uci").iterdir() if path.suffix != ".md")
    test = core.load(table, "Z:S")
    result = core.evaluate(core.load("bonn", "O:S"), "baseline", test=test)
    assert set(result.info.test.overlap) == {r.name for r in test.recordings if r.label == "S"}


def test_a_protocol_with_shortcuts_is_refused():
    with pytest.raises(InputError, match="takes shortcuts"):
        core.evaluate(TRAINING, "gabani", "published", test=arrays())


def test_cuts_that_overlap_only_at_their_ends_are_found():
    x, y = eeg_like((20, 900)), np.arange(20) % 2
    early, late = (core.from_arrays(cut, y, FS) for cut in (x[:, :500], x[:, 400:]))
    assert len(core.evaluate(early, "baseline", test=late).info.test.overlap) == 20


def test_equal_rows_of_few_features_are_found_unless_they_are_round(tmp_path):
    rows = core.feature_table(TRAINING, "baseline")[["Log SD", "label"]].assign(count=1)
    for digits, expected in ((15, 12), (1, 0)):
        for name, table in (("all", rows), ("some", rows[::5])):
            table.round(digits).to_csv(tmp_path / f"{name}.csv", index=False)
        known, new = (core.load(tmp_path / f"{n}.csv", layout="features") for n in ("all", "some"))
        assert len(core.evaluate(known, "baseline", test=new).info.test.overlap) == expected
