"""The steps of a method say what runs on the data, and nothing else."""

import pytest

import core
from core import Method, Tuning, part
from core.papers.presets import BUILT_IN, PRESETS
from core.reporting.method_steps import method_steps
from tests.helpers import two_classes

SINGLE, PAIRS = two_classes(n=4), two_classes(n=4, channels=2)


def settings(method, dataset):
    return {step.title: step.setting for step in method_steps(method, dataset)}


def test_a_papers_method_is_given_from_signal_to_prediction():
    assert list(settings(PRESETS["sriraam"], PAIRS).items()) == [
        ("Signal", "As recorded"),
        ("Segments", "10 s, each channel"),
        ("Features", "Sriraam's 26"),
        ("Selection", "Rank-sum, p < 0.05"),
        ("Outliers", "Tukey, 3 IQR"),
        ("Classifier", "Quadratic SVM, tuned"),
        ("Prediction", "Mean score"),
    ]


@pytest.mark.parametrize("name", BUILT_IN)
def test_no_step_that_a_preset_skips_is_given_a_setting(name):
    method = PRESETS[name]
    for step in method_steps(method, PAIRS):
        if step.slot in method.skipped_slots:
            assert step.setting.startswith(("None, raw", "Events, as detected"))


def test_a_model_of_raw_signals_pools_no_channels():
    assert settings(PRESETS["minirocket"], PAIRS)["Segments"] == "Whole, all channels"
    assert settings(PRESETS["baseline"], PAIRS)["Segments"] == "Whole, channels pooled"
    assert settings(PRESETS["baseline"], SINGLE)["Segments"] == "Whole recordings"


def test_a_montage_and_a_background_are_named_only_where_they_apply():
    scalp = core.load("simulated-scalp")
    method = Method(montage="median", features=["rhythm"], background="running")
    on_scalp, on_clips = settings(method, scalp), settings(method, PAIRS)
    assert (on_scalp["Signal"], on_clips["Signal"]) == ("Median reference", "As recorded")
    assert (on_scalp["Features"], on_clips["Features"]) == ("Rhythms vs background", "Rhythms")
    assert on_scalp["Prediction"] == "Events, tuned rule"
    difference = Method(montage="difference")
    assert [settings(difference, d)["Signal"] for d in (PAIRS, SINGLE)] == ["x − y", "As recorded"]


def test_a_tuned_parameter_is_not_shown_at_its_unused_value():
    method = Method(
        selection=part("rank-sum", keep="top", top=6),
        classifier=part("svm", kernel="gaussian", scale="medium"),
    )
    axes = {"selection.top": [2, 3], "classifier.kernel": ["linear", "cubic"]}
    fixed, tuned = (settings(m, SINGLE) for m in (method, method.update(tuning=Tuning(axes=axes))))
    assert (fixed["Selection"], fixed["Classifier"]) == ("Rank-sum, top 6", "Medium Gaussian SVM")
    assert (tuned["Selection"], tuned["Classifier"]) == ("Rank-sum, tuned", "SVM, tuned")


def test_a_table_of_features_has_no_steps_on_signals(tmp_path):
    rows = "".join(f"{index * 7 % 11},{index % 5},{'xy'[index % 2]}\n" for index in range(30))
    (table := tmp_path / "t.csv").write_text("power,width,label\n" + rows)
    shown = settings(PRESETS["hussain"], core.load(table))
    assert list(shown) == ["Features", "Selection", "Outliers", "Classifier"]
    assert shown["Features"] == "The table's columns"
