"""The shipped weights still fit the code. After a change to the method, run `make detector`."""

import json

import numpy as np

import core
from benchmarks.detector.build import CHECK, METHOD, check_probabilities
from core.prediction.ready_detector import WEIGHTS


def test_the_weights_were_trained_with_todays_method_and_features():
    model = core.load_model(WEIGHTS)
    assert (model.method.key, model.warnings) == (METHOD.key, ())
    then = json.loads(CHECK.read_text(encoding="utf-8"))
    assert min(then) < model.event_threshold < max(then)
    # Round-off can move a window across the split of a tree or two.
    np.testing.assert_allclose(check_probabilities(model), then, atol=0.015)


def test_the_file_is_small_and_holds_no_rows_of_the_training_data():
    model = core.load_model(WEIGHTS)
    low, median, high = model.table.values
    np.testing.assert_allclose(low + high, 2 * median, atol=1e-12)
    assert (model.seen.patients, model.reduced) == ((), None)
    assert WEIGHTS.stat().st_size < 3e6
