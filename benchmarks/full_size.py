"""Simulated data with the size and layout of all of Bern-Barcelona, for timing only."""

import contextlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import joblib
import numpy as np

from core.data.datasets.simulated import simulate_pair

from .timing import Row, command, empty_cache, faster
from .trees import NO_SLOWER, RELEASE, both_trees, within_noise

_PAIRS = 3750
_SHARED = "bern", "--task", "FxyNxy", "--method", "sriraam"


def rows() -> Iterator[Row]:
    with _stand_in(_PAIRS // 10), empty_cache() as cache:
        tenth = command("features", *_SHARED, "--out", Path(cache) / "f.csv")[0]
    runs: dict[str, list[tuple[float, float, Any]]] = {"published": [], "held-out": []}
    with _stand_in(_PAIRS), both_trees() as trees:
        for tree in trees:
            with empty_cache() as cache:
                out = "--out", Path(cache) / "f.csv"
                spent, peak, output = command("features", *_SHARED, *out, tree=tree)
                if tree == trees[0]:
                    work = f"Loading and features, {output['n_rows']:,} segments"
                    measured = (
                        f"{spent:.0f} s, {peak:.2f} GB: {spent / tenth:.1f} times a 10% subset"
                    )
                    yield Row(work, measured, "about 10 times", spent < 12 * tenth)
                for protocol, protocol_runs in runs.items():
                    protocol_runs.append(
                        command("run", *_SHARED, "--protocol", protocol, tree=tree)
                    )
    for protocol, ((ours, peak, output), (theirs, _, expected)) in runs.items():
        yield faster(f"Then sriraam, {protocol}", ours, RELEASE, theirs, NO_SLOWER)
        scores = output["accuracy"], expected["accuracy"]
        measured = f"{peak:.2f} GB; {scores[0]:.2%} against {scores[1]:.2%}"
        yield Row("Its memory and accuracy", measured, "2 GB", peak < 2)
        assert within_noise(*scores, 2 * _PAIRS)


@contextlib.contextmanager
def _stand_in(pairs: int) -> Iterator[None]:
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.dict(os.environ, SEIZURELAB_DATA=folder),
    ):
        write_stand_in(Path(folder) / "bern", pairs)
        yield


def write_stand_in(folder: Path, pairs: int) -> None:
    folder.mkdir(parents=True)
    files = ((label, number) for label in "FN" for number in range(1, pairs + 1))
    joblib.Parallel(-1)(joblib.delayed(_write_pair)(folder, *file) for file in files)


def _write_pair(folder: Path, label: str, number: int) -> None:
    pair = simulate_pair(np.random.default_rng([number, ord(label)]), label == "F")
    text = ("%12.6f,%12.6f\r\n" * pair.shape[1]) % tuple(pair.T.ravel().tolist())
    (folder / f"Data_{label}_Ind{number:04}.txt").write_text(text, newline="")
