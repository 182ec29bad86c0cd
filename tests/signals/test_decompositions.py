import numpy as np
import pytest
import pywt

import core
from core import Method, part
from core.parts import specs
from core.transforms import decompose, ewt
from tests.helpers import FS, eeg_like, two_classes

DECOMPOSITIONS = ("ewt", part("fdm", bands=3), "dwt", part("dwt", output="coefficients"))
FAMILIES = [name for name, spec in specs("feature").items() if not spec.fingerprint]
SD = part("amplitude", statistic="sd")


def modes(x, decomposition):
    return list(decompose(x, FS, Method(decomposition=decomposition).decomposition))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("decomposition", DECOMPOSITIONS, ids=["ewt", "fdm", "dwt", "coefficients"])
def test_any_family_on_any_modes_equals_that_family_on_each_mode_alone(decomposition, family):
    dataset = two_classes(2, channels=2)
    table = core.feature_table(dataset, Method(decomposition=decomposition, features=[family]))
    mode = modes(dataset.recordings[1].read(), decomposition)[-1]
    alone = core.from_arrays([mode.values], fs=mode.fs)
    expected = core.feature_table(alone, Method(features=[family])).iloc[0, 3:]
    found = table[[f"{mode.name} {column}" for column in expected.index]]
    np.testing.assert_allclose(found.iloc[1].astype(float), expected.astype(float), atol=1e-9)


def test_wavelet_modes_are_pywavelets_multiresolution_and_add_up():
    x = eeg_like((2, 501)) + 40
    found = np.array([mode.values for mode in modes(x, "dwt")])
    np.testing.assert_allclose(found.sum(axis=0), x)
    np.testing.assert_allclose(
        found, pywt.mra(x, "db4", 4, transform="dwt", mode="symmetric"), atol=1e-9
    )


@pytest.mark.parametrize("decomposition", DECOMPOSITIONS[1:], ids=str)
def test_a_tone_lands_in_the_mode_whose_band_holds_it(decomposition):
    tone = np.sin(2 * np.pi * 24 * np.arange(1024) / FS)[None]
    low, high = max(modes(tone, decomposition), key=lambda mode: (mode.values**2).sum()).band[0]
    assert low < 24 < high


def test_a_pairs_difference_is_decomposed_as_a_signal_of_its_own():
    dataset = two_classes(2, channels=2)
    method = Method(channels=part("first", difference=True), decomposition="ewt", features=[SD])
    gap = np.subtract(*dataset.recordings[0].read())
    expected = ewt.decompose(gap, ewt.boundaries(gap, FS, "scalespace"))[1].std(ddof=1)
    found = core.feature_table(dataset, method)["Mode 2 SD (difference)"][0]
    assert found == pytest.approx(expected)


def test_a_family_or_a_filter_may_come_twice_each_with_its_own_parameters():
    dataset, twice = (
        two_classes(4),
        Method(features=["entropy", "entropy"], preprocessing=["notch"] * 2),
    )
    twice = twice.with_values({"features.entropy#2.m": 1, "preprocessing.notch#2.frequency": 20})
    assert [item.params["frequency"] for item in twice.preprocessing] == [50, 20]
    table = core.feature_table(dataset, Method.from_json(twice.to_json()))
    for column, m in (("ApEn (entropy)", 2), ("ApEn (entropy#2)", 1)):
        alone = core.feature_table(dataset, twice.update(features=[part("entropy", m=m)]))
        np.testing.assert_array_equal(table[column], alone["ApEn"])


def test_a_decompositions_parameter_can_be_swept_and_its_model_saved(tmp_path):
    method = Method(decomposition="fdm", features=[SD])
    found = core.sweep(two_classes(), method, {"decomposition.bands": [2, 3]}, folds=2)
    assert [len(result.folds[0].kept) for result in found.results] == [2, 3]
    core.train(two_classes(), method, folds=2).save(tmp_path / "model")
    new = two_classes(4, seed=1)
    assert core.predict(core.load_model(tmp_path / "model"), new).labels == list("aabb")
