"""What a benchmark, a transfer matrix and an ablation say holds in awkward cases too."""

import html
from dataclasses import replace

import pytest

import core
from core.base.errors import Failure, Notice
from core.base.text import for_latex
from core.experiments.study.file import Study
from core.export.report import html_report
from core.export.write_up import write_up_files
from core.reporting.section import notices_of
from core.reporting.sections import sections_of
from core.reporting.titles import titled
from tests.helpers import quick_detector, two_classes, write_folder, write_patients

STUCK = Notice("The fit was stopped.", kind="not-converged", level="warning")
FAILED = Failure(Notice("It broke."))


def stuck(result):
    return replace(result, method_warnings=(STUCK,))


def test_tied_leaders_are_all_named_and_all_tested(methods):
    twins = [methods[0].update(name=f"twin {letter}") for letter in "abcd"]
    data = {f"site {seed}": two_classes(12, 128, gain=4, seed=seed) for seed in range(9)}
    benchmark = core.benchmark(data, [*twins, "chance"], folds=2)
    summary = benchmark.summary
    assert benchmark.ranking.leaders == [twin.name for twin in twins]
    assert all(twin.name in summary.split(". ")[0] for twin in twins)
    assert summary.count("significantly better than chance") == 4
    planned = core.benchmark(data, [*twins, "chance"], mine="chance", folds=2).summary
    assert "chance is significantly worse than twin a" in planned


def test_a_summary_says_what_has_no_score(study, sites, methods, tmp_path):
    data = sites | {"lost": tmp_path / "nowhere"}
    assert "2 of the 3 tasks" in core.benchmark(data, methods, folds=2).summary
    assert "2 of 6 pairs" in core.transfer(data, methods[0], folds=2).summary
    ablation = study.ablations[0]
    failed = replace(ablation, changes=tuple(replace(c, result=FAILED) for c in ablation.changes))
    assert "2 of 2 changes" in failed.summary
    assert "significant" not in failed.summary


def test_a_leaky_protocol_is_never_called_held_out(study, sites, methods):
    leaky = core.run_study(sites, methods, folds=2, by="family", score_training_rows=True)
    for section in sections_of(leaky):
        captions = [item.caption for item in (*section.tables, *section.figures)]
        assert all("not held out" in text for text in (section.summary, *captions))
    assert "Held-out" not in core.draw(leaky)["benchmark"].layout.meta["caption"]
    assert all("not held out" in experiment.summary for experiment in leaky.experiments)
    assert not any("not held out" in experiment.summary for experiment in study.experiments)


def test_the_warning_of_any_cell_or_row_reaches_every_output(study):
    benchmark, matrix, ablation, *_ = study.experiments
    column, change = benchmark.columns[0], ablation.changes[0]
    compared = replace(column.comparison, results=tuple(map(stuck, column.comparison.results)))
    within, across, *rest = matrix.outcomes
    for experiment in (
        replace(benchmark, columns=(replace(column, comparison=compared),)),
        replace(matrix, outcomes=(within, stuck(across), *rest)),
        replace(ablation, changes=(replace(change, result=stuck(change.result)),)),
    ):
        assert [notice.kind for notice in experiment.warnings].count(STUCK.kind) == 1
        assert STUCK in experiment._repr_html_()
        whole = Study.of(experiment)
        files, report = write_up_files(whole, False), html.unescape(html_report(whole))
        assert all(STUCK in " ".join(section.notices) for section in sections_of(whole))
        names = [table.name for section in sections_of(whole) for table in section.tables]
        assert names
        assert all(STUCK in files[f"tables/{name}.tex"] for name in names)
        assert STUCK in files["results.tex"]
        assert STUCK in report


def test_a_part_that_could_not_run_is_told_of_when_names_are_hidden(sites):
    study = core.run_study({"east": sites["east"]}, ["baseline"], by="channel", folds=2)
    (skipped,) = study.skipped
    assert skipped in write_up_files(study, False)["results.tex"]
    assert Study.from_json(study.to_json()).skipped == study.skipped


def test_the_terminal_the_json_and_the_write_up_have_the_same_notices(cli, tmp_path):
    ward = f"{write_folder(tmp_path / 'ward', 4)}@fs=128"
    other = f"{write_folder(tmp_path / 'other', 5, length=512)}@fs=100"
    data = "--data", ward, "--data", other, "--data", "gone"
    command = "study", *data, "--method", "baseline", "--method", "chance", "--folds", 2
    warnings = cli(*command, "--study", tmp_path / "s.json", "--real-names", "--json")["warnings"]
    saved = core.load_study(tmp_path / "s.json")
    notices = notices_of(sections_of(saved))
    assert warnings == notices
    assert set(notices) == {*saved.skipped, *(n for e in saved.experiments for n in e.warnings)}
    printed, latex = cli(*command), write_up_files(saved, False, True)["results.tex"]
    for notice in notices_of(sections_of(titled(saved))):
        assert notice in printed
        # The write-up gives a notice that several tasks share once, after all their names.
        assert for_latex(notice.statement.split(": ", 1)[-1]) in latex


def test_an_event_benchmark_holds_both_f1_scores_under_their_names(tmp_path):
    ward = core.load(write_patients(tmp_path, 3))
    detector = quick_detector(ward).update(name="mine")
    alarmist = detector.update(name="alarmist", events=core.part("fixed", threshold=-1.0))
    benchmark = core.benchmark({"ward": ward}, [detector, alarmist], metric="event_f1", mine="mine")
    events = benchmark.cells["ward", "alarmist"].result.events
    assert events.events["f1"].value > benchmark.cells["ward", "alarmist"].score == 0
    assert "penalised event F1" in benchmark.summary
    files = write_up_files(Study.of(benchmark), False)
    assert "Penalised event F1" in files["tables/benchmark.csv"]
    for form in ("csv", "tex"):
        assert f"{100 * events.events['f1'].value:.1f}" in files[f"tables/benchmark-events.{form}"]


def test_contrasts_are_named_for_the_metric_that_was_tested(sites, methods):
    *_, contrasts = sections_of(core.benchmark(sites, methods, metric="auc", mine="mine", folds=2))
    assert "balanced accuracy" in contrasts.summary


def test_frames_hold_each_score(study):
    benchmark, matrix, ablation, *_ = study.experiments

    def scores(experiment, *keys):
        frame = experiment.to_frame()
        return frame[frame.metric == experiment.metric].set_index(list(keys)).value.to_dict()

    assert scores(benchmark, "dataset", "method") == {
        k: c.score for k, c in benchmark.cells.items()
    }
    assert scores(matrix, "trained_on", "dataset") == {k: c.score for k, c in matrix.cells.items()}
    rows = {f"without {row['without']}": row["score"] for row in ablation.to_dict()["results"]}
    assert scores(ablation, "change") == pytest.approx(rows | {"none": ablation.to_dict()["score"]})
    assert len(study.to_frame()) == sum(len(e.to_frame()) for e in study.experiments)
    for shown in (study, *study.experiments):
        assert len(repr(shown)) < 100
        assert "<table" in shown._repr_html_()


def test_titles_reach_every_name_and_keep_every_number(study):
    shown = titled(study)
    assert (
        shown.benchmark.names
        == ["mine", "noise", titled(study.results[2]).name]
        != study.benchmark.names
    )
    assert (shown.benchmark.scores == study.benchmark.scores).all()
    waiting = replace(study.leading, pending=("hussain",), mine="chance")
    assert titled(waiting).pending == ("Multi-domain SVM (Hussain 2018)",)
    assert titled(waiting).mine == shown.benchmark.names[2]


def test_a_warning_on_one_task_is_given_once_in_a_transfer(real_data):
    matrix = core.transfer(["bonn@O:S", "bern50"], "baseline", folds=2)
    assert [notice.kind for notice in matrix.warnings].count("sites") == 1


def test_a_count_of_rivals_does_not_hide_chance():
    rivals = [core.Method(name=name, classifier=name) for name in ("lda", "knn", "svm")]
    rivals += [core.Method(name=f"lda {n}", classifier="lda", features=["moments"]) for n in "ab"]
    comparison = core.compare(two_classes(12, gain=1.2), rivals, folds=2)
    standings = comparison.findings.main
    assert "chance" in standings.not_different and len(standings.not_different) > 3
    assert "chance" in standings.summary
