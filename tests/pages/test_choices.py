"""The user's choices are kept, and each page reflects them correctly."""

import re
from types import SimpleNamespace

import numpy as np
import pytest
import streamlit as st

import core
from core import InputError, Method, part
from core.base.parts import lookup
from core.papers.presets import TITLES, group_of
from tests.helpers import link
from tests.pages.conftest import refusal
from ui.components import tables, widgets
from ui.components.numbers import read_number


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("1,000", 1000), ("1 000", 1000), ("12,345.5", 12345.5), ("1,000,000", 1e6),
        ("0,125", 0.125), ("1,5", 1.5), ("173,61", 173.61), (" 2.56e+02 ", 256),
        ("1.500", 1.5), ("−3", -3), ("１２", 12),
    ],
)  # fmt: skip
def test_a_number_is_read_as_it_was_meant(typed, number):
    assert read_number(typed) == number


def test_a_number_that_can_be_read_in_two_ways_or_none_is_refused():
    with pytest.raises(InputError, match=r"can mean 1500 or 1\.500"):
        read_number("1,500")
    assert read_number("1,500", is_whole=True) == read_number("1.500", is_whole=True) == 1500
    for typed in ("1,2,3", "nan", "1e999", "ten", "1 2", ""):
        with pytest.raises(InputError, match="not a number"):
            read_number(typed)


def test_a_typed_parameter_is_taken_whole_or_refused_by_its_label(dashboard):
    app = dashboard("classifiers", **link("simulated", "hussain"))
    for typed, shown in (("1,000", "1000"), ("123.456789", "123.456789")):
        assert app.type("Box constraint", typed).control("Box constraint").value == shown
        assert app.setup.method.value("classifier.box") == float(shown)
    message = refusal(app.setup.method.with_values, {"classifier.box": -1})
    assert "Box constraint" in message and message in app.type("Box constraint", "-1").text
    assert app.control("Box constraint").value == "123.456789"


def test_variants_stay_in_the_list_under_names_that_differ_and_changes_can_be_undone(dashboard):
    app, made = dashboard("classifiers", **link("simulated", "hussain")), []
    # These two agree in every digit that a name shows.
    for box in ("0.123456781", "0.123456782"):
        made.append(app.type("Box constraint", box).setup.method)
        app.set("Method", "hussain")
    assert app.control("Method").options[-2:] == [
        f"Multi-domain SVM (Hussain 2018; box 0.1234568){n}" for n in ("", " (2)")
    ]
    groups = {title: group_of(name) for name, title in TITLES.items()}
    listed = dict.fromkeys(groups.get(title, "Yours") for title in app.control("Method").options)
    assert list(listed) == ["Ours", "Paper", "Survey", "Reference", "Yours"]
    assert app.set("Method", made[0].name).setup.method == made[0]
    assert app.press("Undo").setup.method.name == "hussain"
    assert app.press("Undo").setup.method == made[1]


def test_only_back_and_forward_make_the_address_count(dashboard):
    app = dashboard(**(first := link("simulated", "hussain", "O:S")))
    app.set("Task", "N:S").test.query_params.update(first)
    assert app.run().setup.task == "N:S"
    app.test.query_params.update(first, arrived="5")
    assert app.run().setup.task == "O:S"
    assert app.set("Task", "Z:S").run().setup.task == "Z:S"


def test_a_score_at_the_best_of_a_sweep_is_not_called_held_out(dashboard):
    app = dashboard(**link("simulated", "hussain")).open("classifiers", "Parameter sweep")
    app.press("Use the best").open("classifiers", "Performance")
    assert not app.result.is_held_out
    assert "Kernel scale" in app.notices("chosen-on-data")[0]
    assert not [box for box in app.test.info if box.icon == ":material/balance:"]
    title = app.result.score_title
    assert app.test.sidebar.metric[0].label == title
    assert "not held out" in app.open("comparison").press("Add the current method").charts
    assert dashboard("classifiers", **app.setup.to_query()).notices("chosen-on-data")
    app.open("classifiers").set("Dataset", "simulated-pairs")
    assert app.result.is_held_out and not app.notices("chosen-on-data")
    assert app.test.sidebar.metric[0].label == app.result.score_title != title


def test_outliers_are_those_of_the_features_that_the_rule_sees(dashboard, real_data):
    method = core.preset("sriraam").untuned()
    method = method.with_parts(selection=part("rank-sum", keep="top", top=3), outliers="tukey")
    app = dashboard("outliers", **link("bern50", method))
    assert len(app.control("Feature").options) == 3
    columns = app.control("Feature").options
    frame = core.feature_table(core.load("bern50"), method)
    beyond = set()
    for _, of_class in frame.groupby("label"):
        q1, q3 = np.quantile(of_class[columns], [0.25, 0.75], axis=0, method="hazen")
        extreme = (of_class[columns] < q1 - 3 * (q3 - q1)) | (
            of_class[columns] > q3 + 3 * (q3 - q1)
        )
        beyond |= set(of_class["recording"][extreme.any(axis=1)])
    assert f"{len(beyond)} of 100 recordings" in app.open("outliers", "Outlying recordings").text


def test_views_of_a_signal_follow_the_methods_bands_filters_and_channel(dashboard):
    method = Method(features=[part("fdm", bands=3), "ewt"], channels="first")
    filtered = method.with_parts(preprocessing=[part("notch", frequency=20)])
    apps = [dashboard(**link("simulated-pairs", m)) for m in (method, filtered)]
    for tab in ("Approximate entropy", "Decomposition"):
        first, second = (app.open("features", tab).charts for app in apps)
        assert first != second
        assert "channel x" in first
    assert "Band 3" in first and "Band 4" not in first
    assert (
        lookup("decomposition", "ewt").label
        in apps[0].set("Decomposition used by", "features.ewt").text
    )


def test_a_table_says_where_it_stops(dashboard):
    method = Method(segments=part("seconds", length=2))
    app = dashboard(**link("simulated", method)).open("features", "Table")
    assert re.search(r"the first 500 of 2,\d00 rows", app.text)


def test_the_audit_follows_the_method_and_gives_the_sidebar_its_score(dashboard):
    app = dashboard("comparison", **link("simulated", "baseline", "O:S"))
    app.press("Add the current method").open("comparison", "Leakage audit")
    assert TITLES["chance"] in app.set("Method to analyse", core.preset("chance").key).charts
    assert TITLES["hussain"] in app.set("Method", "hussain").charts
    assert app.test.sidebar.metric[0].value in app.text


def test_a_job_outlives_a_page_switch_but_not_its_method_or_data(impatient):
    app = impatient("classifiers", data="simulated", task="all", method="sriraam")
    for label, value in (("Dataset", "simulated-pairs"), ("Method", "hussain")):
        (job,) = app.open("classifiers").jobs
        assert app.open("data").jobs == [job]
        assert not app.set(label, value).jobs
        assert job.finished.is_set()


def test_the_leaderboards_job_outlives_a_new_method_but_not_its_rows(impatient):
    app = impatient("comparison", data="simulated", task="all", method="sriraam")
    (job,) = app.press("Add the current method").jobs
    assert app.open("data").set("Method", "hussain").jobs == [job]
    app.open("comparison").unfold("Edit the leaderboard").press("Clear all")
    assert job.finished.is_set()
    assert not app.jobs


def test_a_replaced_widget_that_reports_its_old_value_again_changes_nothing(dashboard, monkeypatch):
    callbacks, draw = [], st.selectbox

    def recorded(label, **options):
        if label == "Method":
            callbacks.append((options["on_change"], options["key"]))
        return draw(label, **options)

    monkeypatch.setattr(st, "selectbox", recorded)
    app = dashboard("classifiers", **link("simulated", "hussain", "O:S")).set(
        "Box constraint", "20"
    )
    (repeat, key), chosen = callbacks[0], app.setup
    monkeypatch.setattr(
        widgets, "get_session_state", lambda: SimpleNamespace(_state={key: "hussain"})
    )
    repeat()
    assert app.setup == chosen


def test_bonn_and_its_stand_in_open_on_classes_from_one_site(dashboard, real_data):
    app = dashboard("classifiers", method="baseline")
    assert (app.setup.data, app.setup.task) == ("bonn", "F:S")
    assert app.result and not app.notices("sites")
    assert app.open("data").set("Dataset", "simulated").setup.task == "F:S"
    assert app.set("Method", "hussain").press("Use the paper's task").setup.task == "O:S"


def test_each_browser_tab_has_its_own_views(dashboard):
    first, second = dashboard("features"), dashboard("features")
    tabs = [tab.label for tab in first.test.tabs]
    first.open("features", tabs[-1])
    assert first.test.session_state["tab Features"] == tabs[-1]
    assert second.run().test.session_state["tab Features"] == tabs[0]


def test_a_tables_name_column_grows_with_its_longest_name():
    name = "Multi-domain SVM (Hussain 2018; kernel gaussian, scale 31, box 33)"
    # Chromium draws it 389 pixels wide, and a cell has 16 of padding.
    for title in ("Method", "Dataset", "Feature"):
        assert tables._column(title, ["Chance", name])[1]["width"] >= 389 + 16
