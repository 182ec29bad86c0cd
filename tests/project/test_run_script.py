"""The one command that runs or tests SeizureLab."""

import json
import os
import subprocess
import sys

import run
from tests.helpers import ROOT, write_folder


def test_it_installs_again_only_when_the_requirements_change(tmp_path, monkeypatch):
    calls = []
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run.venv, "create", lambda *_, **__: None)
    monkeypatch.setattr(run.subprocess, "check_call", calls.append)
    for wanted, n_calls in (("numpy", 1), ("numpy", 1), ("numpy\nscipy", 2)):
        (tmp_path / "requirements.txt").write_text(wanted)
        run.prepared(tmp_path, for_tests=False)
        assert len(calls) == n_calls


def test_it_installs_the_formats_and_figures_extras_as_pyproject_lists_them(tmp_path, monkeypatch):
    calls = []
    monkeypatch.setattr(run, "PYPROJECT", tmp_path / "pyproject.toml")
    monkeypatch.setattr(run.venv, "create", lambda *_, **__: None)
    monkeypatch.setattr(run.subprocess, "check_call", calls.append)
    for reader in ("mne>=1", "mne>=2"):
        run.PYPROJECT.write_text(
            "[project.optional-dependencies]\n"
            f"formats = ['{reader}']\nfigures = ['kaleido']\ncluster = ['dask']\ndeep = ['torch']"
        )
        run.prepared(tmp_path, for_tests=False)
        assert calls.pop()[-3:] == [str(ROOT / "requirements.txt"), reader, "kaleido"]
    run.prepared(tmp_path, for_tests=True)
    assert calls[0][-4:] == [str(ROOT / "requirements-dev.txt"), reader, "kaleido", "dask"]


def test_a_users_relative_path_is_read_from_their_own_folder(tmp_path):
    write_folder(tmp_path / "ward", n=2)
    script = f"import run; run.prepared = lambda *_, **__: {sys.executable!r}; exit(run.main())"
    printed = subprocess.check_output(
        [sys.executable, "-c", script, "info", "ward", "--fs", "100", "--json"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
    )
    assert json.loads(printed)["n_recordings"] == 4


def test_an_environment_that_was_left_without_pip_is_made_again(tmp_path, monkeypatch):
    run.venv.create(tmp_path, with_pip=False)
    made = []
    monkeypatch.setattr(run.venv, "create", lambda folder, **how: made.append(how["with_pip"]))
    monkeypatch.setattr(run.subprocess, "check_call", lambda _: None)
    run.prepared(tmp_path, for_tests=False)
    assert made == [True]
