"""Reading and measuring a recording on several cores gives what one core does."""

import threading

import numpy as np

import core
from core.runtime.parallel import in_threads
from tests.helpers import write_eeg


def test_threads_keep_the_order_and_one_job_starts_none():
    def square(number):
        return number**2, threading.get_ident()

    for jobs in (1, 2):
        with core.workers(jobs):
            squares, threads = zip(*in_threads(square, range(40)), strict=True)
        assert squares == tuple(number**2 for number in range(40))
        assert (threading.get_ident() in threads) == (jobs == 1)


def test_workers_that_read_an_edf_themselves_scan_it_as_one_process_does(tmp_path):
    probabilities = []
    edf = write_eeg(tmp_path / "long.edf", seconds=4200, fs=256)
    for jobs in (1, 2):
        with core.workers(jobs):
            scanned = core.detect(core.load(edf, whole=True))
        probabilities.append(scanned.timelines[0].positive)
    assert np.ptp(probabilities[0]) > 0
    np.testing.assert_array_equal(*probabilities)
