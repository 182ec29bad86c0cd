"""A long call of the API shows a bar in a terminal, and nowhere else."""

import io
import sys
import threading
import time

import pytest
import rich.progress  # noqa: F401 - or importing it could outlast a call

import core
from core.api import progress_display
from core.runtime import progress
from tests.helpers import FS, eeg_like, two_classes

pytestmark = pytest.mark.usefixtures("restored_registry", "empty_cache")
SHOW_CURSOR = "\x1b[?25h"


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def drawn_by(monkeypatch):
    """What a call writes to standard error. A call is long if it takes a twentieth of a second."""
    monkeypatch.setattr(progress_display, "_DELAY_SECONDS", 0.05)
    monkeypatch.setattr(progress_display, "_REFRESH_SECONDS", 0.02)
    monkeypatch.setenv("TERM", "xterm")

    def written(call, stream=Terminal):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stderr", stream())
            call()
            return sys.stderr.getvalue()

    return written


def slow_feature(x):
    print("the user's own output")
    time.sleep(0.05)
    return x.std()


def slow_method():
    return core.Method(features=core.add_feature(slow_feature))


def long_call():
    core.evaluate(two_classes(8), slow_method(), folds=2)


def test_a_terminal_shows_a_bar_and_the_users_output_stays_where_it_was(drawn_by, capsys):
    drawn = drawn_by(long_call)
    assert "Computing features" in drawn
    assert "%" in drawn
    assert SHOW_CURSOR in drawn
    assert "own output" not in drawn
    assert capsys.readouterr().out.count("own output") == 8


def test_the_extractor_shows_one_too(drawn_by):
    extractor = core.FeatureExtractor(slow_method(), FS)
    assert "Computing features" in drawn_by(lambda: extractor.fit_transform(eeg_like((8, 64))))


def test_an_interrupted_call_gives_the_terminal_back(drawn_by):
    def interrupted(x):
        time.sleep(0.4)
        raise KeyboardInterrupt

    def call():
        with pytest.raises(KeyboardInterrupt):
            core.feature_table(two_classes(8), core.Method(features=core.add_feature(interrupted)))

    threads = set(threading.enumerate())
    assert SHOW_CURSOR in drawn_by(call)
    assert set(threading.enumerate()) <= threads


def test_a_short_call_draws_nothing(drawn_by, monkeypatch):
    monkeypatch.setattr(progress_display, "_DELAY_SECONDS", 60)
    assert drawn_by(long_call) == ""


def test_a_file_or_pipe_gets_nothing(drawn_by, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert drawn_by(long_call, io.StringIO) == ""


def test_it_can_be_switched_off(drawn_by):
    core.show_progress(False)
    try:
        assert drawn_by(long_call) == ""
    finally:
        core.show_progress(True)


def test_a_worker_process_draws_nothing(drawn_by, monkeypatch):
    monkeypatch.setattr("multiprocessing.parent_process", object)
    assert drawn_by(long_call) == ""


def test_the_dashboard_and_the_command_line_keep_their_own_listener(drawn_by):
    labels = set()
    with progress.listening(lambda _, label: labels.add(label)):
        assert drawn_by(long_call) == ""
    assert "Computing features" in labels
