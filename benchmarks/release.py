"""Jobs with no benchmark of their own, against the latest release. Results must agree."""

from collections.abc import Iterator

import numpy as np

from core.papers import ORIGINALS

from .timing import Row, command, empty_cache, faster
from .trees import NO_SLOWER, REDEFINED, RELEASE, Trees, best_job, both_trees, within_noise


def rows() -> Iterator[Row]:
    with both_trees() as trees:
        yield _reproduce(trees)
        yield from _alternating_labels(trees)
        (ours, actual), (theirs, expected) = (best_job(tree, "intervals") for tree in trees)
        for name in ("accuracy", "auc", "sensitivity", "specificity"):
            np.testing.assert_allclose(actual[name], expected[name], atol=5e-4)
        yield faster("Intervals on 200,000 windows", ours, RELEASE, theirs, NO_SLOWER)
        for work, *job in (
            ("ApEn plus SampEn, all of Bonn", "families", "entropy"),
            ("The shared features", "families", "sriraam", "complexity", "band-power", "dwt"),
            ("50 kernel scales × 10 folds", "scales"),
        ):
            (ours, actual), (theirs, expected) = (best_job(tree, *job) for tree in trees)
            np.testing.assert_allclose(
                actual, expected, rtol=1e-9, atol=0.005 if "scales" in job else 0
            )
            yield faster(work, ours, RELEASE, theirs, NO_SLOWER)


def _reproduce(trees: Trees) -> Row:
    runs = []
    for tree in trees:
        with empty_cache():
            runs.append(command("reproduce", *ORIGINALS, tree=tree))
    (ours, _, actual), (theirs, _, expected) = runs
    for name, now, before in zip(ORIGINALS, actual["results"], expected["results"], strict=True):
        n = 100 if before["dataset"] == "bern50" else 200
        agree = all(within_noise(now[key], before[key], n) for key in ("published", "held_out"))
        assert agree or name in REDEFINED, (now, before)
    return faster("`reproduce`, six rows", ours, RELEASE, theirs, NO_SLOWER)


def _alternating_labels(trees: Trees) -> Iterator[Row]:
    (ours, actual), (theirs, expected) = (
        best_job(tree, "features", "alternating") for tree in trees
    )
    ordered = best_job(trees[0], "features", "sorted")[0]
    np.testing.assert_allclose(actual["means"], expected["means"], rtol=1e-9)
    measured = (
        f"{ours:.2f} s in {actual['files']:,} cache files, and {ordered:.2f} s when sorted, "
        f"against {RELEASE}'s {theirs:.2f} s in {expected['files']:,}"
    )
    work = "Features of 2,000 windows whose labels alternate"
    yield Row(work, measured, "as fast as when sorted", ours < 1.1 * ordered)
