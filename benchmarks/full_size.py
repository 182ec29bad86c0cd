"""A simulated stand-in with the size and layout of all of Bern-Barcelona, for timing only."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import joblib
import numpy as np

from core.data.datasets.simulated import simulate_pair

from .timing import Row, command, empty_cache

_PAIRS = 3750


def rows() -> Iterator[Row]:
    seconds = []
    for pairs in (_PAIRS // 10, _PAIRS):
        with (
            tempfile.TemporaryDirectory() as folder,
            mock.patch.dict(os.environ, SEIZURELAB_DATA=folder),
            empty_cache(),
        ):
            write_stand_in(Path(folder) / "bern", pairs)
            shared = "bern", "--task", "FxyNxy", "--method", "sriraam"
            spent, peak, found = command("features", *shared, "--out", Path(folder) / "f.csv")
            seconds.append(spent)
            yield Row(
                f"Loading and features, {found['n_rows']:,} segments",
                f"{spent:.0f} s, {peak:.2f} GB",
            )
            for protocol in ("published", "held-out") if pairs == _PAIRS else ():
                spent, peak, _ = command("run", *shared, "--protocol", protocol)
                met = peak < 2 and spent + seconds[-1] < 30 * 60
                yield Row(
                    f"Then sriraam, {protocol}",
                    f"{spent / 60:.1f} min, {peak:.2f} GB",
                    "30 min, 2 GB",
                    met,
                )
    ratio = seconds[1] / seconds[0]
    yield Row("Ten times the files", f"{ratio:.1f} times the time", "about 10", ratio < 12)


def write_stand_in(folder: Path, pairs: int) -> None:
    folder.mkdir(parents=True)
    files = ((label, number) for label in "FN" for number in range(1, pairs + 1))
    joblib.Parallel(-1)(joblib.delayed(_write_pair)(folder, *file) for file in files)


def _write_pair(folder: Path, label: str, number: int) -> None:
    pair = simulate_pair(np.random.default_rng([number, ord(label)]), label == "F")
    text = ("%12.6f,%12.6f\r\n" * pair.shape[1]) % tuple(pair.T.ravel().tolist())
    (folder / f"Data_{label}_Ind{number:04}.txt").write_text(text, newline="")
