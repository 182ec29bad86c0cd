"""A user's part that goes wrong fails alone and by name, and its edits reach every result."""

import importlib
import os
import sys

import numpy as np
import pytest
from sklearn.base import BaseEstimator
from sklearn.dummy import DummyClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import core
from core import Axis, InputError, Method, Param, Tuning, part
from core.base import parts
from core.learning.presets import CLASSIFIERS
from core.papers.presets import BUILT_IN, PRESETS
from core.runtime import progress
from core.runtime.user_code import UserCode
from tests.helpers import FS, eeg_like, two_classes

DATA, OTHER = two_classes(16), two_classes(16, seed=1)


@pytest.fixture(autouse=True)
def _leave_no_part_or_module(monkeypatch, tmp_path):
    monkeypatch.setattr(parts, "_registry", dict(parts._registry))
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    for name, module in list(sys.modules.items()):
        if name.startswith("lab_") or str(tmp_path) in str(vars(module).get("__file__")):
            del sys.modules[name]


def raising(error):
    def fail(*_):
        raise error

    return fail


def classifier(call, output, fit=None, **declared):
    """A method whose estimator answers `call` with `output(x)`."""

    class Faulty(BaseEstimator):
        def __init__(self, depth=1):
            self.depth = depth

        def fit(self, x, y):
            return fit(self, x, y) if fit else self

    setattr(Faulty, call, lambda _, x: output(x))
    return Method(name="mine", classifier=core.add_classifier(Faulty(), "faulty", **declared))


def feature(function):
    return Method(name="mine", features=["amplitude", core.add_feature(function, "faulty")])


def by_size(x):
    return (x[:, 0] > 0).astype(int)


FAULTS = {
    "NaN": lambda: classifier("predict_proba", lambda x: np.full((len(x), 2), np.nan)),
    "one column": lambda: classifier("predict_proba", lambda x: np.ones((len(x), 1))),
    "no columns": lambda: classifier("predict_proba", lambda x: np.ones(len(x))),
    "three columns": lambda: classifier("predict_proba", lambda x: np.ones((len(x), 3)) / 3),
    "one row": lambda: classifier("predict_proba", lambda x: np.array([[0.4, 0.6]])),
    "zeros": lambda: classifier("predict_proba", lambda x: np.zeros((len(x), 2))),
    "nothing": lambda: classifier("predict_proba", lambda x: None),
    "NaN margins": lambda: classifier("decision_function", lambda x: x[:, 0] * np.nan),
    "infinite margins": lambda: classifier("decision_function", lambda x: x[:, 0] * np.inf),
    "names": lambda: classifier("predict", lambda x: np.array(["a", "b"])[by_size(x)]),
    "from 1": lambda: classifier("predict", lambda x: by_size(x) + 1),
    "regression": lambda: classifier("predict", lambda x: x[:, 0]),
    "predict raises": lambda: classifier("predict", raising(RuntimeError("CUDA"))),
    "predict exits": lambda: classifier("predict", raising(SystemExit(1))),
    "fit raises": lambda: classifier("predict", by_size, raising(RuntimeError("CUDA"))),
    "fit panics": lambda: classifier("predict", by_size, raising(BaseException("panic"))),
    "feature exits": lambda: feature(raising(SystemExit())),
    "feature NaN": lambda: feature(lambda x: np.nan),
    "feature complex": lambda: feature(lambda x: np.fft.rfft(x)[3]),
    "feature empty": lambda: feature(lambda x: []),
    "feature None": lambda: feature(lambda x: None),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_part_fails_alone_and_by_name(fault):
    comparison = core.compare(DATA, [FAULTS[fault]()], folds=2)
    assert [result.name for result in comparison.results] == ["baseline", "chance"]
    assert "faulty" in comparison.failures["mine"]


@pytest.mark.parametrize("fault", ["NaN", "fit raises", "feature exits"])
def test_every_experiment_names_the_fault(fault):
    method = FAULTS[fault]().with_parts(segments="seconds")
    table = core.benchmark([DATA, OTHER], [method, "baseline"], folds=2)
    assert np.isnan(table.scores).sum() == 2
    assert all("faulty" in failure for failure in table.failures)
    axis = Axis(path="segments.length", values=(1, 2))
    for run in (
        lambda: core.transfer([DATA, OTHER], method),
        lambda: core.ablate(DATA, method),
        lambda: core.sweep(DATA, method, {axis.path: axis.values}),
        lambda: core.train(DATA, method.update(tuning=Tuning(search="grid", axes=[axis]))),
    ):
        with pytest.raises(InputError, match="faulty"):
            run()


def test_a_sweep_goes_on_past_a_setting_that_fails():
    def fit(estimator, *_):
        if estimator.depth == 2:
            raise RuntimeError("out of memory")

    depth = Param("depth", 1, "Layers.", 1, 3)
    method = classifier("predict", by_size, fit, params=[depth])
    sweep = core.sweep(DATA, method, {"classifier.depth": [2, 1, 3]}, folds=2)
    np.testing.assert_array_equal(sweep.scores, [np.nan, 1, 1])
    ((point, reason),) = sweep.failures
    assert (point, sweep.best) == ({"classifier.depth": 2}, {"classifier.depth": 1})
    assert "out of memory" in reason


def test_a_failure_in_a_later_repeat_takes_the_method_off_the_ranking():
    def fit(_, x, y):
        if len(y) < 8:
            raise RuntimeError("too few rows")

    # Later repeats drop some of the training groups.
    comparison = core.compare(two_classes(10), [classifier("predict", by_size, fit)], folds=5)
    assert list(comparison.failures) == ["mine"]
    assert "mine" not in [result.name for result in comparison.results]


def test_a_feature_with_other_columns_for_one_class_is_refused():
    signals = eeg_like((8, 256)) + 1000 * np.repeat([0, 1], 4)[:, None]
    dataset = core.from_arrays(signals, list("aaaabbbb"), FS)
    with pytest.raises(InputError, match="other columns"):
        core.feature_table(dataset, feature(lambda x: {"high" if x.mean() > 500 else "low": 1}))


def test_ctrl_c_and_cancelling_still_stop_a_comparison():
    for method in (
        classifier("predict", by_size, raising(KeyboardInterrupt())),
        feature(raising(KeyboardInterrupt())),
    ):
        with pytest.raises(KeyboardInterrupt):
            core.compare(DATA, [method])

    def cancel(_, label):
        if label == "Training and testing":
            raise InterruptedError

    with progress.listening(cancel), pytest.raises(InterruptedError):
        core.compare(DATA, [classifier("predict", by_size)])


def test_a_classifier_cannot_spoil_the_rows_of_another():
    def fit(_, x, y):
        x[:], y[:] = 0, 0

    method = classifier("predict", by_size, fit, params=[Param("depth", 1, "Layers.", 1, 3)])
    assert core.sweep(DATA, method, {"classifier.depth": [1, 2]}, folds=2).scores.min() == 1


def test_columns_follow_the_estimators_own_order_of_classes():
    def fit(estimator, *_):
        estimator.classes_ = [1, 0]

    method = classifier("predict_proba", lambda x: np.eye(2)[1 - by_size(x)], fit)
    assert core.evaluate(DATA, method, folds=2).accuracy == 1


def test_a_pipeline_is_given_the_class_weights():
    dataset = core.from_arrays(eeg_like((30, 128)), ["a"] * 24 + ["b"] * 6, FS)
    prior = core.add_classifier(make_pipeline(StandardScaler(), DummyClassifier()))
    result = core.evaluate(dataset, Method(classifier=prior, class_weights=True), folds=2)
    np.testing.assert_allclose(result.by_row.scores, 0.5)


@pytest.mark.parametrize(
    "method",
    [
        lambda: Method(name="mine", features=[core.add_feature(lambda x: 1.0)]),
        lambda: Method(name="mine", classifier=part("knn", k=100)),
    ],
    ids=["constant feature", "every neighbour"],
)
def test_a_method_that_could_only_guess_is_a_failure_and_no_loser(method):
    assert list(core.compare(DATA, [method()], folds=2).failures) == ["mine"]


def test_no_plugin_can_take_a_built_in_name():
    def teager(x):
        return x.std()

    before = dict(CLASSIFIERS)
    assert core.add_feature(teager).name != "teager"
    for add in (
        lambda: core.add_feature(teager, name="teager"),
        lambda: core.add_classifier(LogisticRegression(), name="random-forest"),
        lambda: core.add_method(Method(name="cnn")),
        lambda: core.add_method(Method(name="minirocket")),
    ):
        with pytest.raises(InputError, match="taken"):
            add()
    assert set(BUILT_IN) <= set(PRESETS)
    assert before == CLASSIFIERS


# How a plugin's function reaches `lab_values.VALUE`, and the other files that it takes.
ROUTES = {
    "in the function": ("import lab_values as v", {}),
    "through another": (
        "import lab_middle; v = lab_middle.load()",
        {"lab_middle.py": "def load():\n    import lab_values\n    return lab_values"},
    ),
    "through a constant": (
        "import lab_middle as v",
        {"lab_middle.py": "from lab_values import VALUE"},
    ),
    "through a package": (
        "from lab_kit.inner import a as v",
        {
            "lab_kit/__init__.py": "",
            "lab_kit/inner/a.py": "from ..b import VALUE",
            "lab_kit/b.py": "from lab_values import VALUE",
        },
    ),
}


def write_plugin(folder, lines, files=None):
    plugin = f"import core\ndef level(x):\n    {lines}\n    return v.VALUE\ncore.add_feature(level)"
    for name, text in {"plugin.py": plugin, **(files or {})}.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return folder / "plugin.py"


def level():
    return set(core.feature_table(DATA, Method(features=["level"]))["level"])


@pytest.mark.parametrize("route", ROUTES)
def test_an_edited_module_changes_the_result(tmp_path, route):
    plugin = write_plugin(tmp_path, *ROUTES[route])
    for value in (1, 2):
        (tmp_path / "lab_values.py").write_text(f"VALUE = {value}")
        core.load_plugin(plugin)
        assert level() == {value}


def test_a_reloaded_module_changes_the_result_with_no_new_registration(tmp_path, empty_cache):
    (tmp_path / "lab_values.py").write_text("VALUE = 1")
    core.load_plugin(write_plugin(tmp_path, "import lab_values as v"))
    assert level() == {1}
    (tmp_path / "lab_values.py").write_text("VALUE = 22")
    # Python still runs the old code, whose values must not be kept as those of the new.
    assert level() == {1}
    importlib.reload(sys.modules["lab_values"])
    assert level() == {22}


def test_the_steps_of_a_pipeline_are_part_of_its_key(tmp_path):
    sys.path.append(str(tmp_path))
    (tmp_path / "lab_steps.py").write_text("def scale(x):\n    return x")
    steps = importlib.import_module("lab_steps")
    from sklearn.preprocessing import FunctionTransformer

    code = UserCode.of(make_pipeline(FunctionTransformer(steps.scale), LogisticRegression()))
    assert list(code.sources().modules) == ["lab_steps"]


@pytest.mark.parametrize(
    "lines",
    [
        "import importlib; v = importlib.import_module('lab_' + 'values')",
        "import sys; sys.path.append('elsewhere'); import lab_values as v",
    ],
)
def test_code_whose_imports_cannot_be_followed_shares_no_key_with_another_run(
    tmp_path, monkeypatch, lines
):
    keys = set()
    for run, plugin_lines in enumerate([lines, lines, "import math as v", "import math as v"]):
        monkeypatch.setattr("core.runtime.user_code._THIS_PROCESS", str(run))
        core.load_plugin(write_plugin(tmp_path, plugin_lines))
        keys.add(Method(features=["level"]).key)
    assert len(keys) == 3


@pytest.mark.slow
def test_workers_run_the_edited_module_and_survive_a_crash(tmp_path):
    plugin, main = write_plugin(tmp_path, "import lab_values as v"), os.getpid()
    with core.workers(2):
        for value in (1, 2):
            (tmp_path / "lab_values.py").write_text(f"VALUE = {value}")
            core.load_plugin(plugin)
            assert level() == {value}
        raises = classifier("predict", lambda x: sys.exit(3)).update(name="exits")
        crashes = feature(lambda x: os.getpid() == main or os._exit(1))
        comparison = core.compare(DATA, [raises, crashes], folds=2)
    assert list(comparison.failures) == ["exits", "mine"]
    assert comparison.ranked[0].name == "baseline"
