"""Jobs that run both here and in the latest release. Each prints its time and result."""

import json
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import core

_FS = 128


def windows(n: int, seed: int = 0, by_label: bool = False) -> core.Dataset:
    """`n` five-second windows from two overlapping classes, alternating or sorted `by_label`."""
    rng, y = np.random.default_rng(seed), np.arange(n) % 2
    x = rng.normal(size=(n, 5 * _FS)).cumsum(axis=1)
    x += rng.normal(size=x.shape) * rng.lognormal(0.5 * y, 0.3)[:, None]
    order = np.argsort(y, kind="stable") if by_label else np.arange(n)
    labels, subjects = np.where(y, "seizure", "normal"), np.arange(n) // 2 % 10
    return core.from_arrays(x[order], labels[order], _FS, subjects=subjects[order])


def train(name: str, path: str) -> Callable[[], Any]:
    svm = core.part("svm", kernel="gaussian", scale="medium")
    methods: dict[str, Any] = {
        "recommended": "recommended",
        "svm": core.Method(features=["sriraam"], classifier=svm),
        "boosted-trees": core.Method(features=["sriraam"], classifier="boosted-trees"),
    }
    # Grouping by source skips the search for correlated recordings, which takes a minute here.
    return lambda: core.train(windows(20_000), methods[name], folds=2, group="source").save(path)


def label(path: str) -> Callable[[], Any]:
    return lambda: core.predict(core.load_model(path), windows(40, 1)).probabilities[:, 1].tolist()


def features(order: str) -> Callable[[], Any]:
    # The libraries are loaded before the clock starts.
    core.feature_table(windows(4, 1), "recommended")
    dataset = windows(2000, by_label=order == "sorted")

    def work() -> Any:
        table = core.feature_table(dataset, "recommended").set_index("label")
        means = table.loc["seizure"].select_dtypes(float).mean().tolist()
        files = list(Path(os.environ["SEIZURELAB_CACHE"], "results").iterdir())
        return {"means": means, "files": len(files)}

    return work


def intervals() -> Callable[[], Any]:
    """CIs for 200,000 windows with no subjects, so that each window is a separate group."""
    import scipy.special  # noqa: F401 - loaded before the clock starts

    from core.evaluation.predictions import Predictions

    rng, index = np.random.default_rng(0), np.arange(200_000)
    y = rng.integers(2, size=len(index))
    scores = np.outer(rng.normal(2 * y - 1), [-1, 1])
    return Predictions(index, y, scores, index, 0 * index, index % 10).intervals


def families(*names: str) -> Callable[[], Any]:
    dataset, method = core.load("bonn"), core.Method(features=names)
    core.feature_table(windows(4), method)
    return lambda: core.feature_table(dataset, method).select_dtypes(float).mean().tolist()


def scales() -> Callable[[], Any]:
    dataset, values = core.load("bonn", "O:S"), {"classifier.scale": list(range(1, 51))}
    core.evaluate(dataset, "hussain")
    return lambda: core.sweep(dataset, "hussain", values).scores.tolist()


def clips(folder: str) -> Callable[[], Any]:
    # The readers are imported before the clock starts.
    core.load(next(Path(folder).glob("*/*")), fs=_FS)
    return lambda: core.load(folder, fs=_FS)


def patient(folder: str) -> Callable[[], Any]:
    def work() -> Any:
        result = core.evaluate(core.load(folder), "baseline", splitter="seizure")
        rules = [fold.rule for fold in result.folds if fold.rule]
        chosen = [(round(r.threshold, 9), r.smoothing, r.least_seconds) for r in rules]
        return {"rules": chosen, "accuracy": result.accuracy}

    return work


def scan(edf: str) -> Callable[[], Any]:
    return lambda: core.detect(core.load(edf, whole=True)).timelines[0].positive.tolist()


def leaderboard(*names: str) -> Callable[[], Any]:
    """The job that the Comparison page gives a worker that has loaded its libraries."""
    import sklearn.linear_model
    import sklearn.svm  # noqa: F401 - loaded before the clock starts

    from ui.jobs.functions import outcomes

    dataset, methods = core.load("bonn", "O:S"), [core.preset(name) for name in names]

    def work() -> Any:
        *_, finished = outcomes(dataset, methods, core.Protocol())
        results: list[Any] = list(finished.values())
        return {r.name: r.accuracy for r in results if r.protocol.repeats == 1}

    return work


def _summary(dataset: core.Dataset) -> dict[str, Any]:
    """A dataset as an answer. Its samples are read after the clock has stopped."""
    sums = sorted(recording.read().sum() for recording in dataset.recordings)
    return {"counts": dataset.counts, "sums": sums}


if __name__ == "__main__":
    job = globals()[sys.argv[1]](*sys.argv[2:])
    started, answer = time.perf_counter(), job()
    seconds = time.perf_counter() - started
    print(json.dumps({"seconds": seconds, "answer": answer}, default=_summary))
