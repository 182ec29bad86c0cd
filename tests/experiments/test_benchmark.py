import os
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import core
from core import InputError
from core.experiments.entries import Entry, parse_several
from core.reporting.sections import sections_of
from tests.helpers import ROOT, quick_detector, two_classes, until, write_folder, write_patients


def kinds(benchmark):
    return {notice.kind: notice for notice in benchmark.warnings}


def test_each_cell_is_what_evaluate_gives(sites, methods):
    benchmark = core.benchmark(sites, methods, metric="AUC", folds=3, seed=2)
    assert len(benchmark.cells) == 4
    for (site, name), cell in benchmark.cells.items():
        alone = core.evaluate(sites[site], methods[name == "noise"], folds=3, seed=2)
        assert (cell.score, cell.interval) == (alone.metrics["auc"], alone.intervals["auc"])
    assert benchmark.ranks == {"mine": 1, "noise": 2}


def test_a_cell_that_cannot_run_says_why_and_the_rest_go_on(sites, methods, tmp_path):
    def tail(x):
        if len(x) < 300:
            raise InputError("It is too short for a tail.")
        return x[300:].std()

    long = methods[0].update(name="long", features=[core.add_feature(tail)])
    data = sites | {"short": two_classes(length=200), "lost": tmp_path / "nowhere"}
    benchmark = core.benchmark(data, [*methods, long], folds=2)
    empty = {pair: cell.reason for pair, cell in benchmark.cells.items() if cell.score is None}
    assert set(empty) == {("short", "long"), *(("lost", name) for name in benchmark.names)}
    assert "nowhere" in empty["lost", "mine"]
    assert "short" in empty["short", "long"]
    assert (benchmark.ranking.n, len(benchmark.ranks)) == (2, 3)
    assert list(kinds(benchmark)["unranked"].about) == ["short", "lost"]


def test_where_nothing_runs_the_reason_is_the_error(tmp_path, methods):
    with pytest.raises(InputError, match="@fs="):
        core.benchmark([write_folder(tmp_path)], methods)


def test_tasks_that_share_recordings_count_once_and_too_few_are_said_to_be(methods, sites):
    data = ["simulated@Z:S", "simulated@O:S", *sites.values()]
    benchmark = core.benchmark(data, methods, folds=2)
    assert (benchmark.ranking.n, benchmark.independent.n) == (4, 3)
    np.testing.assert_array_equal([c.overlap_group for c in benchmark.columns], [0, 0, 2, 3])
    assert len(kinds(benchmark)["shared-recordings"].about) == 2
    # One test, which needs six datasets, where there are three.
    assert re.findall(r"\d+", kinds(benchmark)["few-datasets"]) == ["1", "6", "3"]


def test_repeating_a_dataset_makes_no_rank_test_more_significant(methods, sites):
    once = core.benchmark(sites, methods, folds=4).to_dict()
    east = sites["east"]
    repeats = {f"east {n}": east.subset(range(n, len(east))) for n in range(1, 4)}
    repeated = core.benchmark(sites | repeats, methods, folds=4).to_dict()
    assert (once["n_ranked"], repeated["n_ranked"]) == (2, 5)
    assert repeated["critical_difference"] == once["critical_difference"]
    # On two datasets, winning both has a two-sided p of one half.
    assert min(test["p"] for test in repeated["wilcoxon"]) == 0.5


def test_a_copy_under_another_name_is_known_by_its_samples(sites, methods):
    east = sites["east"]
    copy = core.from_arrays([r.read() for r in east.recordings[2:]], ["x", "y"] * 11, east.fs)
    benchmark = core.benchmark({"copy": copy} | sites, methods, folds=2)
    assert list(kinds(benchmark)["shared-recordings"].about) == ["copy", "east"]


def test_one_folder_is_one_dataset_however_it_is_typed_and_read(tmp_path, methods):
    data = [f"{write_folder(tmp_path / 'ward', 4)}@fs=128", f"{tmp_path}/ward/@fs=128@resample=90"]
    benchmark = core.benchmark(data, methods, folds=2)
    assert [column.entry.title for column in benchmark.columns] == ["ward", "ward at 90 Hz"]
    assert benchmark.independent.n == 1


def test_a_score_of_one_class_among_several_names_it(methods):
    benchmark = core.benchmark(["simulated@Z:N:S"], methods, metric="sensitivity", folds=2)
    assert "sensitivity for S" in kinds(benchmark)["of-classes"]


def test_a_detector_scores_zero_where_it_is_always_on_and_the_table_says_so(tmp_path):
    method = core.Method(name="alarmist", events=core.part("fixed", threshold=-1))
    benchmark = core.benchmark([write_patients(tmp_path, 3)], [method], metric="event_f1")
    (cell,) = benchmark.cells.values()
    assert cell.result.events.events["f1"].value > 0.5
    assert cell.score == 0 < cell.interval[1]
    assert "alarmist" in kinds(benchmark)["always-on"]
    assert kinds(benchmark)["always-on"] in sections_of(benchmark)[0].tables[0].caption


def test_enough_independent_datasets_name_a_winner(methods):
    data = {f"site {seed}": two_classes(16, seed=seed) for seed in range(6)}
    benchmark = core.benchmark(data, methods, folds=2)
    assert [(test.winner, test.p) for test in benchmark.ranking.tests] == [("mine", 2 / 2**6)]
    assert "significantly better" in benchmark.summary
    assert "0.031" in benchmark.summary
    assert not {"few-datasets", "shared-recordings"} & set(kinds(benchmark))


def test_events_are_scored_where_there_are_any(tmp_path, sites):
    patients = core.load(write_patients(tmp_path, 3))
    detector = quick_detector(patients).update(name="mine")
    data = {"ward": patients, "east": sites["east"]}
    benchmark = core.benchmark(data, [detector, "chance"], metric="event_f1", mine="mine")
    expected = core.evaluate(patients, detector).events.events["f1"]
    assert benchmark.cells["ward", "mine"].score == expected.value
    assert benchmark.cells["east", "mine"].reason
    assert [test.noun for test in benchmark.contrasts["ward"]] == ["patient"]


def test_each_dataset_has_its_own_reading_options(tmp_path, cli):
    a, b = (write_folder(tmp_path / name, 4 + len(name)) for name in ("a@b", "c"))
    data = f"{a}@seizure:normal@FS = 100@title=Ward A", b, "simulated@O:S"
    entries = parse_several(list(map(str, data)), {"fs": 200})
    assert [core.load(e.source, **e.options).fs for e in entries] == [100, 200, 173.61]
    flags = [word for source in data for word in ("--data", source)]
    benchmark = cli(
        "benchmark", *flags, "--fs", 200, "--method", "baseline", "--folds", 2, "--json"
    )
    assert [(row["dataset"], row["n"]) for row in benchmark["results"]][:2] == [
        ("Ward A", 14),
        ("c", 10),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("@O:S", "names no data"),
        ("bonn@O:S@N:S", "task twice"),
        ("ward@rate=5", "'rate=5'"),
        ("ward@fs=", "NAME=VALUE"),
        ("ward@fs=fast", "sampling rate"),
    ],
)
def test_an_error_in_a_datasets_settings_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        Entry.parse(text)


def test_the_same_data_twice_an_unused_flag_and_an_unknown_metric_are_refused(sites, methods):
    with pytest.raises(InputError, match="same data and task"):
        core.benchmark([sites["east"], replace(sites["east"])], methods)
    with pytest.raises(InputError, match=r"fs setting.*none of these.*Leave it out\.$"):
        parse_several(["simulated"], {"fs": 100})
    with pytest.raises(InputError, match=r"kappa.*balanced_accuracy"):
        core.benchmark(sites, methods, metric="kappa")


COUNTING = """
import os, time, core

def size(x):
    with open(os.environ["CALLS"], "a") as calls:
        print(len(x), file=calls)
    time.sleep(600 * (len(x) == int(os.environ["HANG_AT"])))
    return x.std()

core.add_method(core.Method(name="counting", features=[core.add_feature(size)], classifier="lda"))
"""


@pytest.mark.slow
def test_a_killed_benchmark_resumes_without_redoing_finished_cells(tmp_path):
    (plugin := tmp_path / "counting.py").write_text(COUNTING)
    command = [sys.executable, "-m", "core", "benchmark", "--plugin", plugin, "--json"]
    command += ["--method", "counting", "--fs", "128", "--jobs", "1"]
    for length in (300, 400):
        command += ["--data", write_folder(tmp_path / f"of{length}", 6, length, gain=1.2)]

    def start(name, cache, hang_at=0):
        (calls := tmp_path / name).touch()
        settings = {"CALLS": calls, "HANG_AT": hang_at, "SEIZURELAB_CACHE": tmp_path / cache}
        environment = os.environ | {key: str(value) for key, value in settings.items()}
        process = subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE)
        return process, lambda: set(calls.read_text().split())

    killed, seen = start("killed", "cache", hang_at=400)
    until(lambda: "400" in seen())
    killed.kill()
    killed.communicate()
    (resumed, seen), (fresh, _) = start("resumed", "cache"), start("fresh", "other")
    assert resumed.communicate() == fresh.communicate()
    assert (resumed.returncode, seen()) == (0, {"400"})
