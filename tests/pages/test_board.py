"""The leaderboard's rows, and studies that are opened onto it."""

import pytest

import core
from core.data.tasks import only_subject
from core.experiments.study.file import Study
from core.experiments.study.setup import Setup
from core.papers.presets import TITLES, first_methods
from tests.helpers import link, two_classes, until, write_folder
from tests.pages.serving import launch_as
from ui.components import leaderboard
from ui.state.board import Board
from ui.state.locks import Lock

ROWS = "Edit the leaderboard"


def study_file(dataset, task="all"):
    protocol = core.Protocol(folds=2)
    comparison = core.compare(dataset, [core.Method(name="theirs", classifier="lda")], protocol)
    setup = Setup(data=dataset.name, task=task, method=core.preset("baseline"), protocol=protocol)
    return {"talk.json": Study(setup, comparison).to_json().encode()}


@pytest.fixture
def app(dashboard):
    app = dashboard("comparison", **link("simulated", "hussain", "O:S"))
    return app.press("Add the current method")


def test_a_renamed_row_stays_picked_keeps_its_lineage_and_its_removal_can_be_undone(app):
    app.set("Method", "ewt-svm").press("Add the current method").unfold(ROWS)
    assert (
        app.set("Leaderboard entry", "ewt-svm")
        .set("Name", " My  EWT ")
        .control("Leaderboard entry")
        .value
        == "My EWT"
    )
    assert "must differ" in app.set("Name", "hussain").text
    assert app.control("Name").value == "My EWT"
    assert app.press("Remove").rows == ["hussain", "baseline", "chance"]
    assert app.press("Undo").rows == ["hussain", "baseline", "chance", "My EWT"]
    app.set("Leaderboard entry", "My EWT").press("Make it the current").open("classifiers")
    assert app.type("Box constraint", "5").setup.method.origin == "ewt-svm"


@pytest.mark.parametrize(
    ("answer", "rows"),
    [("Replace my", {"theirs"}), ("Add to my", {"hussain", "theirs"}), ("Do not", {"hussain"})],
)
def test_a_study_asks_before_it_touches_the_board(app, answer, rows):
    app.open("comparison", "Import").upload(study_file(core.load("simulated", "O:S"), "O:S"))
    assert "talk.json has 3 methods" in app.text and TITLES["hussain"] in app.text
    assert set(app.press(answer).rows) == {"baseline", "chance"} | rows


def test_every_tab_shows_a_study_whose_data_is_absent_and_closing_it_brings_the_board_back(app):
    absent = two_classes(subjects=[f"p{index % 5}" for index in range(40)])
    app.open("comparison", "Import").upload(study_file(absent)).press("Replace my")
    assert "saved in the study" in app.text
    assert not app.tour(["comparison"])
    app.open("comparison", "Subjects")
    assert "theirs (%)" in app.test.dataframe[0].value
    assert app.press("Close the study").rows == ["hussain", "baseline", "chance"]


def test_looking_at_a_finalist_does_not_spend_the_final_test(hosted):
    query = link("simulated", "hussain", "O:S") | {"locked": "1"}
    first, second = (hosted("comparison", **query).press("Add the current") for _ in range(2))
    assert len(first.press("Score it on the final").test.dataframe) == 2
    assert len(second.run().test.dataframe) == 1


def test_the_leaderboard_says_what_was_developed_on_its_data(dashboard, real_data):
    mine = core.preset("recommended").with_parts(features=["waveform"], classifier="lda")
    app = dashboard("comparison", **link("bonn", mine.update(name="mine"), "O:S"))
    (notice,) = app.press("Add the current").notices("developed-here")
    assert "mine" in notice and TITLES["recommended"] in notice


def test_the_significance_matrix_says_what_it_leaves_out(app):
    methods = [core.Method(name=f"k {k}", classifier=core.part("knn", k=k)) for k in range(1, 12)]
    app.visitor.resource(Board).add(methods)
    assert "11 of 14" in app.open("comparison", "Significance").text


def test_a_comparison_names_the_rows_that_have_no_result_yet(app):
    board = app.visitor.resource(Board)
    board.add([core.preset("cumulant")])
    (dataset_key,) = board.scores
    comparison = board._compared(board.on(dataset_key), app.setup.protocol, Lock(set()))
    assert (comparison.pending, len(comparison.results)) == (("cumulant",), 3)


def test_significance_tests_come_for_the_finished_rows_while_a_slow_one_runs(impatient, tmp_path):
    gate = tmp_path / "gate"

    def waiting(x):
        until(gate.exists)
        return x.std()

    tuning = core.Tuning(
        search="grid", folds=2, axes=[core.Axis(path="classifier.box", values=(1,))]
    )
    slow = core.Method(name="slow", features=[core.add_feature(waiting)], tuning=tuning)
    app = impatient("comparison", **link("simulated", "hussain", "O:S"))
    app.visitor.resource(Board).add([slow, core.preset("cumulant")])

    def awaited(tab):
        """The methods that the tab says are unfinished."""
        text = " ".join(app.open("comparison", tab).notices("unfinished"))
        return [row for row in app.rows if app.visitor.resource(Board).title(row) in text]

    until(lambda: awaited("Significance") == ["slow"])
    assert len(app.test.dataframe[0].value) == 3
    assert awaited("Leaderboard") == ["slow"]
    gate.touch()
    until(lambda: not awaited("Significance") and not app.jobs)
    assert len(app.test.dataframe[0].value) == 6


@pytest.mark.slow
def test_comparison_starts_on_the_quick_methods_but_only_once(dashboard, monkeypatch):
    monkeypatch.setattr(leaderboard, "first_methods", first_methods)
    app = dashboard("comparison", **link("simulated", "sriraam", "O:S"))
    assert {"hussain", "recommended", "baseline"} < set(app.rows)
    assert not [name for name in app.rows if name.startswith("sriraam")]
    assert TITLES["recommended"] in app.open("overview").charts
    assert app.open("comparison").unfold(ROWS).press("Clear all").run().rows == []
    app.press("Undo").open("comparison", "Import").upload(study_file(two_classes()))
    assert "saved in the study" in app.text
    assert "40 recordings" in app.open("overview").text


def test_a_numbered_study_within_one_subject_finds_its_subject_and_names(
    dashboard, monkeypatch, tmp_path
):
    for seed, name in enumerate(("anna", "bert")):
        write_folder(tmp_path / "ward" / f"sub-{name}", n=4, length=640 + seed, gain=2 + seed)
    launch_as(monkeypatch, hosted=False, paths=[str(tmp_path / "ward")], read_options={"fs": 128})
    app = dashboard()
    whole, protocol = core.load(tmp_path / "ward", fs=128), core.Protocol(folds=2, group="source")
    one_subject = only_subject(whole, subject := whole.subjects[1])
    setup = app.setup.update(subject=subject, protocol=protocol)
    text = Study(setup, core.compare(one_subject, ["baseline"], protocol)).to_json()
    assert "bert" not in text
    app.open("comparison", "Import").upload({"study.json": text.encode()})
    assert app.setup.subject == subject
    scores = app.visitor.resource(Board).scores.values()
    names = {result.info.recordings for known in scores for result in known.outcomes.values()}
    assert names == {tuple(recording.name for recording in one_subject.recordings)}
