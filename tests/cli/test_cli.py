"""The command line's contract: names, flags, JSON keys and exit codes."""

import pandas as pd
import pytest
from pptx import Presentation

import core
from core.papers.presets import TITLES
from tests.helpers import cli_json, run_cli, write_folder

PLUGIN = """
import numpy as np
from sklearn.naive_bayes import GaussianNB
from seizurelab import core

print("loaded")
size = core.add_feature(lambda x: {}, name="size")
bayes = core.add_classifier(GaussianNB())
core.add_method(core.Method(name="mine", features=[size], classifier=bayes))
"""


@pytest.fixture
def folder(tmp_path):
    return write_folder(tmp_path / "eeg")


def test_info(cli, folder):
    output = cli("info", folder, "--fs", 100, "--json")
    expected = {
        "n_recordings": 24,
        "n_groups": 24,
        "classes": {"normal": 12, "seizure": 12},
        "fs": 100,
    }
    assert output.items() >= expected.items()
    assert {"digest", "warnings"} <= output.keys()
    assert [
        cli("info", "simulated", "--group", g, "--json")["n_groups"] for g in ("subject", "none")
    ] == [20, 200]
    assert "simulated EEG" in cli("info", "simulated")


def test_features_and_folds(cli, folder, tmp_path):
    cli("features", folder, "--fs", 100, "--method", "hussain", "--out", tmp_path / "f.csv")
    expected = core.feature_table(core.load(folder, fs=100), "hussain")
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "f.csv"), expected)
    cli("folds", folder, "--fs", 100, "--out", tmp_path / "folds.csv")
    folds = pd.read_csv(tmp_path / "folds.csv")
    folds.assign(predicted=folds["label"]).to_csv(tmp_path / "torch.csv", index=False)
    output = cli("compare", folder, "--fs", 100, "--predictions", tmp_path / "torch.csv", "--json")
    assert (output["results"][-1]["method"], output["results"][-1]["accuracy"]) == ("torch", 1)


def test_run_and_compare_agree_and_take_a_methods_file(cli, tmp_path):
    core.preset("baseline").update(name="custom", classifier="lda").save(tmp_path / "mine.json")
    shared = "simulated", "--task", "N:F", "--method", tmp_path / "mine.json", "--seed", 2
    alone = cli("run", *shared, "--json")
    files = "--report", tmp_path / "r.html", "--study", tmp_path / "s.json"
    together = cli("compare", *shared, *files, "--json")["results"]
    assert (alone["n"], together[0]["method"], together[0]["accuracy"]) == (
        80,
        "mine",
        alone["accuracy"],
    )
    assert "simulated" in str(alone["warnings"]).lower()
    assert core.load_study(tmp_path / "s.json").comparison.results[0].accuracy == alone["accuracy"]
    assert "<h2>Leakage audit: " in (tmp_path / "r.html").read_text("utf-8")
    assert "no grouping" in cli("run", *shared, "--protocol", "published")


def test_train_and_predict(cli, folder, tmp_path):
    cli("train", folder, "--fs", 100, "--method", "baseline", "--out", tmp_path / "model")
    (output,) = cli(
        "predict", tmp_path / "model", folder / "seizure" / "s20.txt", "--fs", 100, "--json"
    )["predictions"]
    assert (output["recording"], output["label"]) == ("s20", "seizure")
    assert "not a medical device" in cli("predict", tmp_path / "model", folder, "--fs", 100)


def test_simulated_data_is_never_set_against_a_claim(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("SEIZURELAB_DATA", str(tmp_path))
    output = cli("reproduce", "cumulant", "--json")
    assert output["results"][0].keys() >= {"method", "claimed", "published", "held_out"}
    assert output["results"][0]["claimed"] is None
    assert "fetch bonn" in cli("info", "bonn", code=2)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("info nowhere", "nowhere is neither"),
        ("run simulated --method nope", "'nope' is neither a preset"),
        ("run simulated --task O:Q", "'Q'"),
        ("run simulated --group family", "'family'"),
        ("run simulated --protocol mine", "'mine'"),
        ("run simulated --jobs 0", "jobs is 0"),
        ("run simulated --seed -1", "seed"),
        ("info simulated --fs 256", "173.61 Hz"),
        ("compare simulated --title Hello", "--slides"),
        ("reproduce nope", "'nope'"),
        ("fetch nope", "'nope'"),
        ("predict nowhere.json simulated", "nowhere.json"),
        ("train simulated --out no/such/model", "cannot be written"),
        ("app --data nowhere", "nowhere"),
        ("info simulated --plugin nowhere.py", "nowhere.py"),
    ],
)
def test_bad_input_exits_2_with_one_message(cli, arguments, words):
    message = cli(*arguments.split(), code=2)
    assert words in message
    assert message.count("\n") == 1


@pytest.mark.slow
def test_a_plugins_method_runs_in_workers_and_its_source_keys_the_cache(folder, tmp_path):
    plugin, accuracies = tmp_path / "plugin.py", []
    for formula in ("np.std(x)", "np.sign(x[0])"):
        plugin.write_text(PLUGIN.format(formula))
        accuracies.append(
            cli_json(
                "run", folder, "--fs", 100, "--plugin", plugin, "--method", "mine", "--jobs", 2
            )["accuracy"]
        )
    assert accuracies[0] == 1 > 0.8 > accuracies[1]
    plugin.write_text("\n\n1 / 0")
    assert "plugin.py, line 3" in run_cli("info", "simulated", "--plugin", plugin).stderr


@pytest.mark.parametrize(
    "command", ["", "app", "info", "run", "compare", "train", "predict", "detect"]
)
def test_help(cli, command):
    assert "Usage" in cli(*command.split(), "--help")


def test_the_terminal_titles_methods_and_the_json_names_them(cli):
    arguments = "simulated", "--task", "O:S", "--method", "ewt-svm", "--folds", 2
    for command in ("run", "compare"):
        printed = cli(command, *arguments)
        assert TITLES["ewt-svm"] in printed
        assert "ewt-svm" not in printed
    assert cli("run", *arguments, "--json")["method"] == "ewt-svm"


def test_the_title_presenter_and_credit_reach_the_slides_and_the_report(cli, folder, tmp_path):
    title, presenter, credit = "Ward <3> & EEG", "The EEG unit", "Recorded by the EEG unit, CC0."
    slides, report = tmp_path / "talk.pptx", tmp_path / "report.html"
    data = folder, "--fs", 100, "--credit", credit
    talk = "--slides", slides, "--title", title, "--presenter", presenter
    cli("compare", *data, "--method", "baseline", "--folds", 2, "--report", report, *talk)
    texts = [
        " ".join(shape.text_frame.text for shape in slide.shapes if shape.has_text_frame)
        for slide in Presentation(slides).slides
    ]
    assert title in texts[0] and presenter in texts[0]
    assert credit in " ".join(texts)
    assert credit in report.read_text("utf-8")
    assert cli("info", *data, "--json")["credit"] == credit
    assert core.from_arrays([[0, 1, 2, 3] * 64], fs=100, credit=credit).credit == credit


def test_the_standard_tests_are_shown_only_on_request(cli, folder):
    arguments = "compare", folder, "--fs", 100, "--method", "baseline", "--folds", 3
    assert "McNemar" not in cli(*arguments)
    assert "McNemar" in cli(*arguments, "--standard-tests")
    in_python = core.compare(core.load(folder, fs=100), [], folds=3, standard_tests=True)
    (pair,) = cli(*arguments, "--standard-tests", "--json")["standard_tests"]
    assert [pair] == in_python.to_dict()["standard_tests"]
    # The baseline is right on all 24 recordings, and chance on 12.
    assert pair["mcnemar"]["p"] == pytest.approx(2 / 2**12)
