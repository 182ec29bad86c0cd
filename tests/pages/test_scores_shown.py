"""A page says which method a score is for and how it was tested. Only chosen variants count."""

import pytest

import core
from tests.helpers import link, two_classes
from tests.pages.conftest import plain
from tests.pages.serving import restart
from ui.components import leaderboard
from ui.state.board import Board

LDA, KNN = (
    core.Method(name=name, features=["moments"], classifier=name) for name in ("lda", "knn")
)


def scores(app):
    (on_this_data,) = app.visitor.resource(Board).scores.values()
    return on_this_data


def sidebar_notes(app):
    return plain(" ".join(caption.value for caption in app.test.sidebar.caption))


def test_the_sidebar_shows_no_score_beside_a_saved_model(dashboard):
    app = dashboard("classifiers", **link("simulated", LDA, "O:S"))
    assert not app.open("predict").test.sidebar.metric
    app.session.views["Model"] = "Train the current method"
    assert app.run().test.sidebar.metric
    app.session.views["Model"] = "Open a saved model"
    model = core.train(two_classes(), "baseline")
    app.run().upload({"model.json": model.to_json().encode()})
    assert str(model.held_out) in app.text
    assert not app.test.sidebar.metric
    assert app.open("features").test.sidebar.metric
    assert "lda on Simulated EEG" in sidebar_notes(app)


def test_a_score_without_grouping_is_not_called_held_out(dashboard):
    app = dashboard("comparison", **link("simulated", LDA, "O:S")).press("Add the current")
    held_out = app.test.sidebar.metric[0].label
    assert held_out in app.open("comparison", "Subjects").text
    app.unfold("Evaluation protocol")
    next(box for box in app.test.selectbox if box.key.startswith("group #")).set_value("none")
    assert held_out not in app.run().text
    assert (
        app.test.sidebar.metric[0].label
        == scores(app).outcomes[LDA.key, app.setup.protocol].score_title
        != held_out
    )


def test_a_result_from_one_page_serves_the_leaderboard(dashboard):
    app = dashboard("classifiers", **link("simulated", LDA, "O:S"))
    result = scores(app).outcomes[LDA.key, app.setup.protocol]
    assert "lda" in app.open("comparison").press("Add the current").rows
    assert scores(app).outcomes[LDA.key, app.setup.protocol] is result


def test_a_sweep_counts_as_tried_only_once_its_best_is_chosen(dashboard):
    app = dashboard("classifiers", **link("simulated", KNN, "O:S")).open(
        "classifiers", "Parameter sweep"
    )
    n_values = len(app.test.dataframe[0].value)
    assert scores(app).n_tried == 1 < n_values <= len(scores(app).seen)
    assert scores(app.press("Use the best")).n_tried >= n_values


@pytest.fixture
def started(dashboard, monkeypatch):
    monkeypatch.setattr(leaderboard, "first_methods", lambda *_: [LDA, KNN])
    monkeypatch.setattr(leaderboard, "quick_presets", lambda *_: [LDA, KNN])
    return lambda: dashboard("comparison", **link("simulated", LDA, "O:S"))


def test_starting_rows_count_as_tried_only_once_they_are_asked_for(started):
    assert "tried 1 method variant on" in started().run().text
    restart()
    assert "tried 1 method variant on" in (app := started()).text
    assert "tried 2 method variants on" in app.press("Run all methods").text
