"""A user's feature that takes all the channels at once."""

import itertools

import numpy as np
import pytest
import scipy

import core
from core import InputError, Method
from tests.helpers import FS, eeg_like, write_scalp

pytestmark = pytest.mark.usefixtures("restored_registry")
NAMES = ("C3", "Cz", "C4")
LABELS = ["normal"] * 10 + ["seizure"] * 10


def coupled(seed=0):
    """In the second class Cz follows C3, at the same amplitude as in the first."""
    x = eeg_like((20, 3, 512), seed)
    x[10:, 1] = 0.95 * x[10:, 0] + 0.31 * x[10:, 1]
    return x


def as_data(x, channels=NAMES):
    return core.from_arrays(x, LABELS, FS, channels=channels)


def correlations(x, channels):
    matrix = np.corrcoef(x)
    pairs = itertools.combinations(enumerate(channels), 2)
    return {f"r {a} {b}": matrix[i, j] for (i, a), (j, b) in pairs}


def first_pair(x):
    return np.corrcoef(x)[0, 1]


def method_of(function, **slots):
    return Method(name="mine", features=core.add_feature(function, all_channels=True), **slots)


@pytest.mark.parametrize("handling", ["pool", "quantiles", "concatenate", "first"])
def test_the_columns_are_named_for_the_channels(handling):
    x = coupled()
    table = core.feature_table(as_data(x), method_of(correlations, channels=handling))
    assert list(table.select_dtypes("number")) == ["r C3 Cz", "r C3 C4", "r Cz C4"]
    expected = scipy.stats.pearsonr(x[:, 0], x[:, 2], axis=1).statistic
    np.testing.assert_allclose(table["r C3 C4"], expected)


def test_it_can_ask_for_the_rate_the_names_and_parameters():
    def at_cz(x, fs, ch_names, gain):
        return gain * fs * x[ch_names.index("Cz"), 0]

    gain = core.Param("gain", 2.0, "A factor.", 1.0, 3.0)
    method = Method(features=core.add_feature(at_cz, params=[gain], all_channels=True))
    table = core.feature_table(as_data(coupled()), method)
    np.testing.assert_allclose(table["at_cz"], 2 * FS * coupled()[:, 1, 0])


def test_it_finds_what_no_single_channel_shows():
    comparison = core.compare(as_data(coupled()), [method_of(correlations)], folds=4)
    mine, baseline, _ = comparison.results
    assert baseline.accuracy < 0.8 < 0.95 < mine.accuracy


def test_the_cache_tells_the_names_and_the_kind_of_feature_apart():
    method = method_of(correlations)
    assert "r C3 Cz" in core.feature_table(as_data(coupled()), method)
    assert "r F3 Fz" in core.feature_table(as_data(coupled(), ("F3", "Fz", "F4")), method)
    for all_channels, size in ((False, 512), (True, 3 * 512)):
        feature = core.add_feature(lambda x: x.size, "size", all_channels=all_channels)
        table = core.feature_table(as_data(coupled()), Method(features=feature, channels="first"))
        assert set(table["size"]) == {size}


@pytest.mark.parametrize("handling", ["pool", "quantiles"])
def test_a_saved_model_matches_the_channels_by_name(tmp_path, handling):
    model = core.train(as_data(coupled()), method_of(first_pair, channels=handling), folds=4)
    model.save(tmp_path / "model.json")
    reordered = as_data(coupled(1)[:, ::-1], NAMES[::-1])
    assert list(core.predict(tmp_path / "model.json", reordered).labels) == LABELS
    with pytest.raises(InputError, match="trained on the channels C3"):
        core.predict(model, as_data(coupled(1), ("F3", "Fz", "F4")))


def test_recordings_with_other_channels_are_refused():
    other = as_data(coupled(1), ("F3", "Fz", "F4"))
    with pytest.raises(InputError, match="has the channels C3"):
        core.evaluate(as_data(coupled()), method_of(first_pair), test=other)


def test_missing_samples_do_not_give_it_a_singular_signal():
    def precision(x):
        return np.linalg.inv(np.cov(x))[0, 1]

    x = coupled()
    x[3, 1, 100:300] = np.nan
    values = core.feature_table(as_data(x), method_of(precision))["precision"]
    assert list(np.flatnonzero(values.isna())) == [3]


def test_it_is_measured_against_the_background_of_continuous_eeg(tmp_path):
    def focus(x, channels):
        return np.corrcoef(x[channels.index("F7")], x[channels.index("T7")])[0, 1]

    data = core.load(write_scalp(tmp_path, 1))
    table = core.feature_table(data, method_of(focus, background="robust", channels="quantiles"))
    means = table.groupby("label")["focus"].mean()
    assert abs(means["background"]) < 0.2 < 0.6 < means["seizure"]


def test_mistakes_are_explained():
    with pytest.raises(InputError, match="all_channels=True"):
        core.add_feature(correlations)
    with pytest.raises(InputError, match=r"3 × 3 .* dict"):
        core.feature_table(as_data(coupled()), method_of(lambda x: np.corrcoef(x)))
