"""A parameter is offered, tuned and named only where it has an effect."""

import numpy as np
import pytest

import core
from core import InputError, Method, Tuning, part
from core.base.parts import specs
from core.inspection.varying import offered
from core.learning.classifiers import Training, fit
from core.learning.prepare import prepare
from core.method import SLOTS
from core.papers.presets import named_as_variant
from tests.helpers import two_classes

BY_P = Method(name="mine", features=["moments"], selection="rank-sum", classifier=part("knn", k=3))
DATA = two_classes(20, gain=1.3)
# For each setting that a condition reads, values on both sides of it.
SETTINGS = {
    "only": ("all", 1),
    "k": (1, 5),
    "bands": (2, 3),
    "validation": (0.0, 0.3),
}
QUICK = {"modes": 4, "levels": 1, "hidden": 30, "epochs": 60, "p": 0.5, "patience": 1}
QUICK |= {"must_learn": False}
OTHER = {"start1": 1, "start2": 10, "start3": 40, "top": 1, "p": 1e-3, "share": 0.2, "patience": 50}
OTHER |= {"modes": 3, "levels": 2, "alpha": 10, "tolerance": 0.1}
CONDITIONAL = [
    pytest.param(slot, spec, param, id=f"{slot}.{spec.name}.{param.name}")
    for slot, kind in SLOTS.items()
    for spec in specs(kind).values()
    for param in spec.params
    if param.when
]


def outcome(method):
    """The features that reach the classifier, or its scores if it has been changed."""
    if method.classifier.name == "logistic" and method.selection.name == "none":
        return core.feature_table(two_classes(2, 256), method).select_dtypes(float).to_numpy()
    return np.hstack([scores(method, shift) for shift in (0.3, 1, 3, 6)])


def scores(method, shift):
    y = np.arange(40) % 2
    x = np.random.default_rng(0).normal(size=(40, 12)) * np.arange(1, 13) + shift * y[:, None]
    x = prepare(x, y, method).transform(x)
    return fit(method.classifier, Training(x, y, 2, np.arange(40))).scores(x + 0.1)


@pytest.mark.parametrize(("slot", "spec", "param"), CONDITIONAL)
def test_a_parameter_has_an_effect_exactly_when_its_condition_says_so(slot, spec, param):
    start = {name: value for name, value in QUICK.items() if name in spec.complete({})}
    method = Method(**{slot: part(spec.name, **start)})
    path = next(path for path, declared in method.params().items() if declared is param)
    if (name := param.when.name) == "reduction":
        methods = [method, method.with_parts(reduction="pca")]
    else:
        values = SETTINGS.get(name) or spec.param(name).choices
        methods = [method.with_values({f"{path.rpartition('.')[0]}.{name}": v}) for v in values]
    other = (
        not method.value(path) if param.is_switch else OTHER.get(param.name) or param.choices[-1]
    )
    is_used = [path not in one.unused_params() for one in methods]
    pairs = [(outcome(one), outcome(one.with_values({path: other}))) for one in methods]
    assert is_used == [not np.array_equal(*pair, equal_nan=True) for pair in pairs]
    assert set(is_used) == {True, False}


def test_the_residual_is_in_use_when_it_is_the_one_mode_kept():
    method = Method(decomposition=part("emd", modes=2, only=3))
    assert list(method.unused_params()) == ["decomposition.features"]


def test_only_parameters_that_can_change_the_score_on_this_data_are_offered():
    method = BY_P.with_parts(features=["coupling"], background="running")
    always = {path for path in method.params() if path.startswith("classifier.")}
    always |= {"selection.keep", "selection.p"}
    assert set(offered(DATA, method)) == always
    of_pairs = {"features.coupling.window", "channels.difference"}
    assert set(offered(two_classes(4, channels=2), method)) == always | of_pairs
    assert not offered(DATA, core.preset("chance"))


@pytest.mark.parametrize(
    ("path", "reason"), [("selection.top", "kept by number"), ("events.folds", "continuous EEG")]
)
def test_sweeping_an_unused_parameter_is_refused_with_the_reason(path, reason):
    with pytest.raises(InputError, match=reason):
        core.sweep(DATA, BY_P, {path: [2, 3]}, folds=2)


def test_a_parameter_can_be_swept_or_tuned_together_with_the_one_that_turns_it_on():
    axes = {"selection.keep": ["p", "top"], "selection.top": [1, 2]}
    assert core.sweep(DATA, BY_P, axes, folds=2).scores.shape == (2, 2)
    assert core.evaluate(DATA, BY_P.update(tuning=Tuning(axes=axes, folds=2)), folds=2).n == 20


def test_a_stored_method_that_tunes_an_unused_parameter_opens_and_says_why_it_cannot_run(tmp_path):
    method = BY_P.update(tuning=Tuning(axes={"selection.top": [1, 2]}))
    method.save(path := tmp_path / "mine.json")
    assert core.preset(path) == method
    with pytest.raises(InputError, match=r"selection\.top.*kept by number"):
        core.evaluate(DATA, path, folds=2)


def test_a_sweep_that_keeps_the_other_tuning_scores_the_method_that_its_values_give():
    axes = {"classifier.k": [1, 3], "selection.p": [0.5, 1]}
    method = BY_P.update(tuning=Tuning(axes=axes, folds=2))
    swept = core.sweep(DATA, method, {"k": [3, 5]}, folds=2, keep_tuning=True)
    for point, result in zip(swept.points, swept.results, strict=True):
        chosen = method.with_chosen(point, "elsewhere", "")
        assert [axis.path for axis in chosen.tuning.axes] == ["selection.p"]
        assert result.method.key == chosen.key
    assert not core.sweep(DATA, method, {"k": [3]}, folds=2).results[0].method.tuning.is_on


def test_a_variants_name_gives_only_settings_that_have_an_effect():
    def name(**values):
        changed = BY_P.with_values({f"selection.{key}": value for key, value in values.items()})
        return named_as_variant(changed, BY_P).name

    assert name(top=1) == "mine"
    assert name(top=1, p=0.01) == "mine (p 0.01)"
    assert name(top=1, p=0.01, keep="top") == "mine (keep top, top 1)"
