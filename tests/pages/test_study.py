"""The Study view with its write-up, and planned contrasts on Significance."""

import io
import zipfile

import pytest

import core
from tests.helpers import link, two_classes
from ui.components import sections


@pytest.fixture
def app(dashboard):
    return dashboard("comparison", **link("simulated", "hussain", "O:S")).open(
        "comparison", "Study"
    )


def part(app, heading):
    app.session.views["Part of the study"] = heading
    return app.run().test.dataframe[0].value


@pytest.mark.slow
def test_a_study_shows_each_part_with_the_apis_numbers_and_outlasts_a_change(app):
    app.set("Against", ["baseline"]).press("Run the study")
    method, protocol = app.setup.method, app.setup.protocol
    expected = core.benchmark(["simulated@O:S"], [method], protocol).cells.popitem()[1]
    table = part(app, "Benchmark").drop_duplicates("Method").set_index("Method")
    assert set(table.index) == {"Multi-domain SVM (Hussain 2018)", "Amplitude baseline"}
    assert (
        table.loc["Multi-domain SVM (Hussain 2018)"]
        .iloc[1]
        .startswith(f"{100 * expected.score:.1f}")
    )
    assert "Wilcoxon" in app.text
    headings = {"Ranks": "Mean rank", "Planned contrasts": "Detectable difference"}
    for heading, column in (headings | {"Ablation": "Component removed"}).items():
        assert column in part(app, heading)
    assert "last run or opened" in app.set("Metric", "auc").text
    assert "Component removed" in app.open("data").open("comparison").test.dataframe[0].value


def test_a_study_with_no_data_says_so(app):
    assert "Choose at least one dataset" in app.set("Datasets and tasks", []).text


def test_a_saved_study_opens_on_its_tab_without_its_data(app):
    data = {"east": two_classes(seed=1), "west": two_classes(seed=2)}
    saved = core.run_study(data, ["baseline", "chance"], folds=2).to_json().encode()
    app.open("comparison", "Import").upload({"paper.json": saved})
    assert not app.tour(["comparison"], but=["Subjects"])
    app.open("comparison", "Study")
    assert {"east", "west"} == set(part(app, "Benchmark")["Data"])


@pytest.mark.slow
def test_the_write_up_is_a_job_that_ends_in_a_file(app, monkeypatch):
    offered = {}
    monkeypatch.setattr(
        sections, "download", lambda _, make, file, **__: offered.update({file: make})
    )
    saved = core.run_study({"east": two_classes()}, ["baseline"], folds=2, by=()).to_json().encode()
    app.open("comparison", "Import").upload({"paper.json": saved})
    app.open("comparison", "Study")
    assert not offered
    app.press("Write-up")
    with zipfile.ZipFile(io.BytesIO(offered["seizurelab-write-up.zip"]())) as files:
        assert b"east" in files.read("tables/benchmark.tex")


def test_significance_tests_can_be_those_of_one_method_alone(app):
    app.open("comparison", "Leaderboard").press("Add the current method")
    app.open("comparison", "Significance").set("Tests", app.setup.method.name)
    assert set(app.test.dataframe[0].value["Against"]) == {"Amplitude baseline", "Chance"}
    assert app.test.dataframe[0].value["Detectable difference"].notna().all()
