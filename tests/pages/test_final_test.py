"""A final test set stays locked until it is unlocked, and each use of it is recorded."""

import pytest

import core
from core.evaluation.lock import LockedSet
from core.experiments.study.file import Study
from core.export.report import html_report
from core.reporting.titles import titled
from tests.helpers import as_upload, link, write_folder
from tests.pages.serving import restart
from ui.components.study_plan import Choice
from ui.state.board import Board
from ui.state.locks import Locks
from ui.state.staged import Staged

QUERY = link("simulated", "baseline", "F:S")
LOCK, RATE, SCORE = "Lock a final test set", "Sampling rate (Hz)", "Score it on the final"
N_OPEN = 64


def n_scored(app):
    return app.open("classifiers").result.n


def uses(comparison):
    return comparison.final_uses, comparison.final_unlocks, comparison.variants_before_lock


def with_ward(dashboard, folder):
    app = dashboard(**QUERY).open("data", "Your own data").upload(as_upload(folder))
    return app.set(RATE, "128").press("Use this data").unfold("Evaluation protocol")


@pytest.mark.parametrize("mode", ["dashboard", "hosted"])
def test_the_lock_outlasts_other_data_undo_and_back(request, mode):
    app = request.getfixturevalue(mode)(**QUERY).set("Task", "N:S").unfold("Evaluation protocol")
    assert not app.set(LOCK, True).set("Dataset", "simulated-pairs").setup.locked
    assert app.set("Dataset", "simulated").setup.locked
    for _ in range(3):
        app.press("Undo the last change")
    assert (app.setup.task, app.setup.locked) == ("F:S", True)
    app.test.query_params.clear()
    app.test.query_params.update(QUERY | {"task": "N:S", "arrived": "1"})
    assert (app.run().setup.task, app.setup.locked) == ("N:S", True)
    assert n_scored(app) == N_OPEN


def test_the_lock_holds_in_other_tabs_and_after_a_restart(dashboard):
    earlier = dashboard(**QUERY)
    dashboard(**QUERY, locked="1")
    assert n_scored(earlier) == N_OPEN
    restart()
    assert n_scored(dashboard(**QUERY)) == N_OPEN


def test_each_use_is_recorded_whatever_the_task_and_outlives_a_restart(dashboard):
    app = dashboard("comparison", **QUERY).unfold("Evaluation protocol")
    app.visitor.resource(Board).add(
        [core.Method(name="mine", features=["moments"], classifier="lda")]
    )
    app.run().set("Task", "N:S").set(LOCK, True).set("Final method", "mine").press(SCORE)
    app.set("Task", "F:S").press(SCORE).set("Final method", "baseline").press(SCORE)
    scores = [result.accuracy for result in app.comparison.final]
    assert uses(app.set(LOCK, False).comparison) == (("mine", "mine", "baseline"), 1, 1)
    assert not app.press("Undo the last change").setup.locked
    restart()
    app = dashboard("comparison", **QUERY)
    assert uses(app.comparison) == (("mine", "mine", "baseline"), 1, 1)
    assert (notice := titled(app.comparison).final_test_notice) in app.text
    assert notice in html_report(app.comparison)
    assert [result.accuracy for result in app.press(LOCK).comparison.final] == scores
    assert len(app.comparison.final_uses) == 3


def test_a_study_brings_its_lock_and_uses_once(hosted):
    first = hosted("comparison", **QUERY, locked="1").press("Add the current").press(SCORE)
    file = {"study.json": Study(first.setup, first.comparison).to_json().encode()}
    second = hosted(**QUERY).open("comparison", "Import").upload(file)
    assert second.setup.locked
    second.open("comparison", "Import").upload(file).press("Replace my")
    assert second.comparison.final_uses == ("baseline",)


def test_locked_data_stays_locked_as_a_second_dataset_in_a_study_and_in_predict(dashboard):
    app = dashboard(**link("simulated-pairs", "baseline", "FxNx"), locked="1")
    n_open = len(core.load("simulated-pairs", locked=True))
    app.set("Dataset", "simulated").set("Test on", "simulated-pairs").set("Test task", "FxNx")
    assert n_scored(app) == n_open

    both = [Choice("simulated", "F:S"), Choice("simulated-pairs", "FxNx")]
    app.session.views["Datasets and tasks"] = both
    app.set("Test on", "").open("comparison", "Study").set("Against", [])
    app.set("Ablate by", []).set("Transfer matrix", False).press("Run the study")
    columns = app.visitor.resource(Board).findings.benchmark.columns
    sizes = {column.entry.source: column.comparison.reference.n for column in columns}
    assert sizes == {"simulated": 80, "simulated-pairs": n_open}

    app.set("Dataset", "simulated-pairs").train()
    app.session.views |= {
        "Recordings": "A loaded dataset",
        "Dataset to classify": "simulated-pairs",
    }
    assert len(app.run().test.dataframe[-1].value) == n_open


def test_the_lock_holds_for_another_reading_and_for_a_copy(dashboard, empty_cache, tmp_path):
    app = with_ward(dashboard, write_folder(tmp_path / "ward", n=10)).set(LOCK, True)
    app.open("data", "Your own data").press("Change how").unfold("Reading options")
    assert n_scored(app.set(RATE, "200").press("Use this data")) == 16
    (write_folder(tmp_path / "copy", n=10) / "README.md").write_text("A copy")
    copy = with_ward(dashboard, tmp_path / "copy")
    assert copy.setup.data != app.setup.data
    assert n_scored(copy) == 16
    assert len(copy.visitor.resource(Locks)) == 1


def test_a_reading_that_would_expose_the_set_is_refused(dashboard, empty_cache, tmp_path):
    app = with_ward(dashboard, write_folder(tmp_path / "ward", n=10)).set(LOCK, True)
    names = [r.source for r in core.load(tmp_path / "ward", fs=128).recordings]
    still_open = {r.source for r in core.load(tmp_path / "ward", fs=128, locked=True).recordings}
    # A class of two recordings is too small to lock either.
    moved = sorted(set(names) - still_open)[:2]
    app.open("data", "Your own data").press("Change how")
    app.visitor.resource(Staged).set_option("labels", dict.fromkeys(moved, "artefact"))
    assert "2 locked sources" in app.run().press("Use this data").open("classifiers").text
    assert not app.charts
    assert app.set(LOCK, False).charts


def test_unrelated_data_that_shares_one_recording_is_not_taken_for_a_copy():
    whole = core.load("simulated")
    locked = LockedSet.of(whole)
    is_hidden = [r.samples.digest in locked.samples for r in whole.recordings]
    others = [index for index, hidden in enumerate(is_hidden) if not hidden]
    assert not locked.bears_on(whole.subset([*others, is_hidden.index(True)]))
    assert locked.bears_on(core.load("simulated", "F:S"))
