"""Which views the Classifiers page offers, and what its sweeps and searches change."""

import pytest

from core import Method, Tuning, part
from core.learning.presets import CLASSIFIERS
from tests.helpers import link
from ui.components import leaderboard

KNN = Method(name="mine", features=["moments"], selection="rank-sum", classifier=part("knn", k=3))
TUNED = KNN.update(tuning=Tuning(axes={"classifier.k": [1, 5], "selection.p": [0.5, 1]}))
USUAL = ["Performance", "Errors", "Threshold", "Tuning", "Model"]


@pytest.mark.parametrize(
    ("data", "method", "tabs"),
    [
        ("simulated", "baseline", USUAL),
        ("simulated", "chance", USUAL[:2]),
        ("simulated", "minirocket", USUAL[:4]),
        ("simulated-scalp", "baseline", [USUAL[0], "Events", *USUAL[1:]]),
    ],
)
def test_only_the_tabs_that_apply_are_shown_even_before_the_data_is_read(
    impatient, data, method, tabs
):
    app = impatient("classifiers", **link(data, method))
    assert [tab.label for tab in app.test.tabs] == tabs


def test_views_of_a_network_or_of_subjects_are_offered_only_with_one(dashboard, real_data):
    def offered(page, view):
        groups = app.open(page, view).test.get("button_group")
        return [option for group in groups for option in group.options]

    app = dashboard(**link("bonn", KNN, "O:S"))
    assert "Network" not in offered("classifiers", "Decision boundary")
    diagnostics = offered("comparison", "Shuffled labels")
    assert "Learning curve" in diagnostics and "Subjects" not in diagnostics


def test_a_sweep_offers_a_parameter_only_once_it_is_in_use(dashboard):
    app = dashboard(**link("simulated", KNN, "O:S")).open("classifiers", "Parameter sweep")
    kept = KNN.titles()["selection.top"]
    assert KNN.titles()["selection.p"] in app.control("Parameter").options
    assert kept not in app.control("Parameter").options + app.control("Second parameter").options
    assert kept in app.set("Parameter", "selection.keep").control("Second parameter").options


def test_the_best_of_a_sweep_keeps_the_other_tuning_and_shows_the_same_score(dashboard):
    app = dashboard(**link("simulated", TUNED, "F:S")).open("classifiers", "Parameter sweep")
    best = app.test.dataframe[0].value.iloc[:, 1].max()
    app.press("Use the best")
    assert app.setup.method.tuning.paths == ("selection.p",)
    assert "no longer tunes neighbours k" in app.text and "still tunes" in app.text
    assert 100 * app.result.score == pytest.approx(best, abs=0.05)


def test_the_best_of_a_search_shows_its_result(dashboard):
    app = dashboard(**link("simulated", TUNED, "F:S")).open("classifiers", "Optimisation")
    assert not app.press("Use the best").result.method.tuning.is_on
    assert "The method now uses neighbours k" in app.text


def test_an_edit_says_which_tuning_it_ends_and_keeps_the_rest(dashboard):
    app = dashboard("classifiers", **link("simulated", TUNED, "F:S"))
    assert app.set("Classifier", "Quadratic discriminant").setup.method.tuning.paths == (
        "selection.p",
    )
    assert "“Neighbours k” is no longer tuned" in app.text


def test_all_classifiers_can_be_run_from_here(dashboard, monkeypatch):
    two = {name: CLASSIFIERS[name] for name in ("Gaussian naive Bayes", "Quadratic discriminant")}
    monkeypatch.setattr(leaderboard, "CLASSIFIERS", two)
    app = dashboard("classifiers", **link("simulated", "baseline", "O:S"))
    assert {f"baseline ({name})" for name in two} <= set(app.press("Run all classifiers").rows)
    assert app.session.page == "Comparison"
