"""`compare`, and the jobs behind the dashboard's leaderboard, against the latest release."""

from collections.abc import Iterator

from core.papers import ORIGINALS
from core.papers.presets import RECOMMENDED, first_methods, quick_presets

from .timing import Row, command, empty_cache, faster
from .trees import REDEFINED, RELEASE, Trees, both_trees, run_job


def rows() -> Iterator[Row]:
    with both_trees() as trees:
        yield _compare(trees)
        yield from _dashboard_jobs(trees)


def _compare(trees: Trees) -> Row:
    methods = [word for name in (*ORIGINALS, "recommended") for word in ("--method", name)]
    runs = []
    for tree in trees:
        with empty_cache():
            seconds, _, output = command("compare", "bonn", "--task", "O:S", *methods, tree=tree)
        runs.append((seconds, {row["method"]: row["accuracy"] for row in output["results"]}))
    return _checked("`compare`, seven presets on Bonn O:S", runs, 1.5)


def _dashboard_jobs(trees: Trees) -> Iterator[Row]:
    """As on the page, Run all methods follows the starting leaderboard, with its cache."""
    jobs = {
        "The starting leaderboard on Bonn O:S": first_methods(RECOMMENDED, False),
        "Then Run all methods": quick_presets(False),
    }
    runs: dict[str, list[tuple[float, dict[str, float]]]] = {work: [] for work in jobs}
    for tree in trees:
        with empty_cache():
            for work, methods in jobs.items():
                names = dict.fromkeys(method.name for method in methods)
                output = run_job(tree, "leaderboard", *names)[2]
                runs[work].append((output["seconds"], output["answer"]))
    for work, both in runs.items():
        yield _checked(work, both, 2)


def _checked(work: str, runs: list[tuple[float, dict[str, float]]], target: float) -> Row:
    (ours, actual), (theirs, expected) = runs
    differing = {name for name in actual | expected if actual[name] != expected[name]}
    assert differing <= set(REDEFINED), (actual, expected)
    return faster(work, ours, RELEASE, theirs, target)
