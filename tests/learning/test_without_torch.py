"""What the convolutional networks do where PyTorch is missing. `tests/deep` has the rest."""

import subprocess
import sys

import numpy as np
import pytest

import core
from core import InputError, Method
from core.learning.classifiers import batches, cnn
from tests.helpers import ROOT, two_classes


def test_fitting_and_restoring_say_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(InputError, match=r"make run-deep.*\[deep\].*CPU build"):
        core.evaluate(two_classes(), Method(classifier="cnn"))
    with pytest.raises(InputError, match="needs PyTorch"):
        cnn.restore({})


def test_nothing_imports_it_until_a_network_is_fitted(tmp_path):
    (tmp_path / "torch.py").write_text("raise SystemExit('torch was imported')")
    script = f"""
import sys
sys.path.insert(0, {str(tmp_path)!r})
import core.api, core.cli, ui.views.classifiers.network
core.Method(classifier="cnn")
core.learning.classifiers.cnn.require_torch()
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_scaling_follows_the_typical_segment_and_not_an_artefact():
    x = np.array([[[8.0, 12, 8, 12], [0.1] * 4]] * 5)
    x[0, 0], x[1, 0, :2], x[2] = 1e6, np.nan, np.nan
    scaling = batches.Scaling.fit(x)
    np.testing.assert_allclose([scaling.centre, scaling.spread], [[10, 0.1], [2, 1]])
    assert scaling(x)[:4, 0].tolist() == [[100] * 4, [0, 0, -1, 1], [0] * 4, [-1, 1, -1, 1]]


def test_blocks_hold_every_row_once_mix_the_classes_and_keep_neighbours_together():
    blocks = batches.shuffled_blocks((70_000, 1, 1024), np.random.default_rng(0))
    assert sorted(np.concatenate(blocks)) == list(range(70_000))
    for rows in blocks:
        assert len(rows) * 1024 <= 8_000_000 and 0.35 < np.mean(rows < 35_000) < 0.65
        assert np.mean(np.diff(rows) == 1) > 0.9
