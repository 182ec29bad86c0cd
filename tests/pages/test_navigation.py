"""The strip of the method's steps, and the buttons that lead to another view."""

import pytest

import core
from core import Method
from core.base.parts import unregister
from core.base.text import for_markdown
from tests.helpers import link

METHOD = Method(name="mine", decomposition="dwt", reduction="pca")


def steps(app):
    buttons = (button for button in app.test.button if str(button.key).startswith("step-"))
    return {button.key.removeprefix("step-"): button for button in buttons}


@pytest.mark.parametrize(
    ("slot", "control"),
    [
        ("preprocessing", "Preprocessing steps, in order"),
        ("segments", "Segments"),
        ("decomposition", "Signal decomposition"),
        ("features", "Feature families"),
        ("selection", "Feature selection"),
        ("outliers", "Fence distance (IQR)"),
        ("reduction", "Dimensionality reduction"),
        ("classifier", "Classifier"),
        ("aggregation", "Segment aggregation"),
        pytest.param("events", "Rule", marks=pytest.mark.slow),
    ],
)
def test_each_step_leads_to_its_controls_and_is_marked_there(dashboard, slot, control):
    query = link("simulated", METHOD, "O:S", folds=2)
    if slot == "events":
        query = link("simulated-scalp", "baseline", folds=2)
    app = dashboard("predict", **query)
    assert ":material/edit:" not in steps(app)[slot].label
    steps(app)[slot].click()
    assert app.run().control(control)
    assert ":material/edit:" in steps(app)[slot].label


def test_the_strip_does_not_pass_for_a_saved_model_or_a_talk(dashboard):
    app = dashboard("predict", data="simulated")
    app.session.views["Model"] = "Train the current method"
    assert steps(app.run()) and "not used here" not in app.text
    app.session.views["Model"] = "Open a saved model"
    assert "not used here" in app.run().text
    assert steps(app.open("overview"))
    assert not steps(app.press("Present"))


def test_the_name_of_a_users_part_stays_text_in_the_strip(dashboard):
    name = "*my* [peak](x)"
    try:
        method = Method(features=[core.add_feature(lambda x: x.max(), name)])
        app = dashboard("predict", **link("simulated", method))
        assert steps(app)["features"].label.endswith(for_markdown(name))
    finally:
        unregister("feature", name)


def test_evaluating_from_the_sidebar_opens_the_performance(dashboard):
    app = dashboard("predict", **link("simulated", "baseline", "O:S"))
    app.session.views["tab Classifiers"] = "Optimisation"
    assert app.open("classifiers").press("Evaluate this method").result


def test_the_audits_link_opens_the_checks(dashboard):
    app = dashboard("predict", **link("simulated", "baseline", "O:S"))
    app.open("comparison", "Leakage audit").press("See correlated recordings")
    assert (app.session.page, app.test.session_state["tab Data"]) == ("Data", "Checks")
