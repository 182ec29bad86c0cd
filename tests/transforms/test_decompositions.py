import numpy as np
import pytest
import pywt

import core
from core import InputError, Method, part
from core.base.parts import specs
from core.features.table import build_table
from core.figures.modes import modes as mode_figures
from core.transforms import decompose, emd, ewt
from tests.helpers import FS, eeg_like, two_classes

DECOMPOSITIONS = ("ewt", part("fdm", bands=3), "dwt", part("dwt", output="coefficients"))
SURVEYED = ("emd", "vmd", "vmd-dwt", "dtcwt", "ssa", "ewt-fixed")
FEW_MODES = (
    part("emd", modes=1, rest=False),
    part("vmd", modes=1, tolerance=0.1),
    part("vmd-dwt", modes=1, tolerance=0.1, levels=1, domain="vmd-dwt"),
    part("dtcwt", levels=1, output="magnitudes"),
    part("ssa", components=2),
    part("ewt-fixed", only=3),
)
FAMILIES = [name for name, spec in specs("feature").items() if not spec.fingerprint]
SD = part("amplitude", statistic="sd")


def modes(x, decomposition):
    return list(decompose(x, FS, Method(decomposition=decomposition).decomposition))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    "decomposition",
    DECOMPOSITIONS + FEW_MODES,
    ids=["ewt", "fdm", "dwt", "coefficients", *SURVEYED],
)
def test_any_family_on_any_modes_equals_that_family_on_each_mode_alone(decomposition, family):
    dataset = two_classes(2, channels=2)
    table = core.feature_table(dataset, Method(decomposition=decomposition, features=[family]))
    mode = modes(dataset.recordings[1].read(), decomposition)[-1]
    alone = core.from_arrays([mode.values], fs=mode.fs)
    expected = core.feature_table(alone, Method(features=[family]))
    expected = expected.select_dtypes("number").iloc[0]
    actual = table[[f"{mode.name} {column}" for column in expected.index]]
    np.testing.assert_allclose(actual.iloc[1].astype(float), expected.astype(float), atol=1e-9)


def test_wavelet_modes_are_pywavelets_multiresolution_and_add_up():
    x = eeg_like((2, 501)) + 40
    bands = np.array([mode.values for mode in modes(x, "dwt")])
    np.testing.assert_allclose(bands.sum(axis=0), x)
    np.testing.assert_allclose(
        bands, pywt.mra(x, "db4", 4, transform="dwt", mode="symmetric"), atol=1e-9
    )


@pytest.mark.parametrize(
    "decomposition", [*DECOMPOSITIONS[1:], "dtcwt", FEW_MODES[3], "ewt-fixed"], ids=str
)
def test_a_tone_lands_in_the_mode_whose_band_holds_it(decomposition):
    tone = np.sin(2 * np.pi * 24 * np.arange(1024) / FS)[None]
    low, high = max(modes(tone, decomposition), key=lambda mode: (mode.values**2).sum()).band[0]
    assert low < 24 < high


def test_a_pairs_difference_is_decomposed_as_a_signal_of_its_own():
    dataset = two_classes(2, channels=2)
    method = Method(channels=part("first", difference=True), decomposition="ewt", features=[SD])
    gap = np.subtract(*dataset.recordings[0].read())
    expected = ewt.decompose(gap, ewt.boundaries(gap, FS, "scalespace"))[1].std(ddof=1)
    actual = core.feature_table(dataset, method)["Mode 2 SD (difference)"][0]
    assert actual == pytest.approx(expected)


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
    swept = core.sweep(two_classes(), method, {"decomposition.bands": [2, 3]}, folds=2)
    assert [len(result.folds[0].kept) for result in swept.results] == [2, 3]
    core.train(two_classes(), method, folds=2).save(tmp_path / "model")
    new = two_classes(4, seed=1)
    assert core.predict(core.load_model(tmp_path / "model"), new).labels == list("aabb")


@pytest.mark.parametrize("length", [1, 2, 5, 16, 301])
@pytest.mark.parametrize("decomposition", ["emd", part("vmd", rest=True), "dtcwt", "ssa"], ids=str)
def test_modes_add_up_at_any_length(decomposition, length):
    x = eeg_like((2, length)) + 40
    mode_values = [mode.values for mode in modes(x, decomposition)]
    np.testing.assert_allclose(np.nansum(mode_values, axis=0), x, atol=1e-9, rtol=0)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SURVEYED)
def test_a_signals_modes_do_not_depend_on_the_signals_beside_it(name):
    x = eeg_like((5, 201))
    x[0], x[1, 7] = 0.1, np.nan
    x[2] += 300 * np.sin(np.arange(201))
    before, together = x.copy(), modes(x, name)
    np.testing.assert_array_equal(x, before)
    for row in range(len(x)):
        for alone, mode in zip(modes(x[row : row + 1], name), together, strict=True):
            np.testing.assert_array_equal(alone.values[0], mode.values[row])
    # Round-off must not give a flat signal something to measure, nor may a gap be hidden.
    assert not any(np.ptp(mode.values[0]) > 0 for mode in together)
    assert all(np.isnan(mode.values[1]).any() for mode in together)


@pytest.mark.parametrize("name", SURVEYED)
def test_only_keeps_the_mode_of_that_number(name):
    x = eeg_like((1, 200))
    every, [third] = modes(x, name), modes(x, part(name, only=3))
    assert third.name == every[2].name
    np.testing.assert_array_equal(third.values, every[2].values)
    with pytest.raises(InputError, match=f"is {len(every) + 1}, .* at most {len(every)}"):
        modes(x, part(name, only=len(every) + 1))


def test_no_more_modes_are_sifted_than_are_asked_for(monkeypatch):
    sifted, sift = [], emd.first_mode
    monkeypatch.setattr(emd, "first_mode", lambda x: sifted.append(x) or sift(x))
    modes(eeg_like((1, 500)), part("emd", only=2))
    modes(eeg_like((1, 500)), part("emd", modes=3))
    assert len(sifted) == 2 + 3


def test_the_mean_is_over_the_modes_that_a_signal_has_and_comes_before_pooling():
    x = eeg_like((2, 2, 300))
    x[0, 0] = np.sin(np.arange(300) / 3) + np.sin(np.arange(300) / 20)
    dataset, sifting = core.from_arrays(x, ["a", "b"], FS), part("emd", rest=False)
    method = Method(channels=part("pool", difference=True), decomposition=sifting, features=[SD])
    table = build_table(dataset, method.with_values({"decomposition.features": "mean"}))
    sds = np.array(
        [
            m.values.std(axis=1, ddof=1)
            for m in modes(np.vstack([x[0], [x[0, 0] - x[0, 1]]]), sifting)
        ]
    )
    assert np.isnan(sds[:, 0]).sum() > np.isnan(sds[:, 1]).sum() > 0
    *by_channel, gap = np.nanmean(sds, axis=0)
    expected = {
        "mean": np.mean(by_channel),
        "min": min(by_channel),
        "max": max(by_channel),
        "difference": gap,
    }
    assert table.columns == tuple(f"SD (mean of modes) ({name})" for name in expected)
    np.testing.assert_allclose(table.values[0], list(expected.values()))
    assert not table.reasons
    each = build_table(dataset, method)
    assert each.reasons["IMF 8 SD", "missing samples, or no such mode"] == 6


def test_the_mean_says_why_it_is_undefined_or_leaves_a_mode_out():
    x = eeg_like((2, 1, 32))
    x[0] = 3
    dataset = core.from_arrays(x, ["a", "b"], FS)
    table = build_table(
        dataset, Method(decomposition=part("emd", features="mean", rest=False), features=[SD])
    )
    assert np.isnan(table.values[:, 0]).tolist() == [True, False]
    assert table.reasons == {("SD (mean of modes)", "missing samples, or no such mode"): 1}
    octaves = part("dtcwt", levels=5, output="magnitudes", features="mean")
    table = build_table(dataset, Method(decomposition=octaves, features=[SD]))
    assert table.reasons == {("A5 SD", "too short"): 2, ("D5 SD", "too short"): 2}
    expected = np.mean([mode.values.std(ddof=1) for mode in modes(x[1], octaves)[2:]])
    assert table.values[1, 0] == pytest.approx(expected)


def test_a_family_across_channels_is_averaged_over_modes_too():
    dataset, method = two_classes(2, channels=3), Method(decomposition="ssa", features=["coupling"])
    each = build_table(dataset, method).values
    mean = build_table(dataset, method.with_values({"decomposition.features": "mean"})).values
    np.testing.assert_allclose(mean, each.reshape(2, 5, -1).mean(axis=1))


def drawn(x, decomposition):
    method = Method(decomposition=decomposition)
    dataset = core.from_arrays([x[None]], fs=FS)
    return mode_figures(dataset, 0, 0, method, method.decomposition)


def test_every_mode_is_drawn_with_a_spectrum_at_the_signals_frequencies():
    tone = np.sin(2 * np.pi * 28 * np.arange(512) / FS) + eeg_like(512, size=0.01)
    _, *figures = drawn(tone, "vmd-dwt")
    spectra = {t.name: t for figure in figures for t in figure.data if t.xaxis == "x2"}
    assert len(spectra) == 35
    # At 32 coefficients a second, the tone shows at 4 Hz.
    assert spectra["DWT D2"].x[np.argmax(spectra["DWT D2"].y)] == pytest.approx(28, abs=0.3)


def test_the_figure_names_the_modes_that_are_missing_and_marks_the_one_kept():
    x = eeg_like(64)
    spectrum, figure = drawn(x, part("emd", only=2))
    lacking = [mode.name for mode in modes(x[None], "emd") if np.isnan(mode.values).all()]
    assert f"has no {lacking[0]}" in spectrum.layout.title.text
    first, second, third = (trace.line.color for trace in figure.data[:3])
    assert first == third != second


@pytest.mark.parametrize("decomposition", [*SURVEYED, part("dtcwt", output="magnitudes")], ids=str)
def test_the_shortest_signals_are_drawn(decomposition):
    spectrum, figure, *_ = drawn(eeg_like(5), decomposition)
    assert spectrum.data and figure.data
