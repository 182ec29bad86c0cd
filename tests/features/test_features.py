import itertools

import antropy
import numpy as np
import pytest
import pywt
import scipy.linalg
import scipy.signal
import scipy.stats

from core import InputError, part
from core.base.parts import specs
from core.features.compute import compute_family
from tests.helpers import FS, eeg_like

X = eeg_like(1000) + 7
BUILT_IN = [n for n, spec in specs("feature").items() if not spec.fingerprint]
ONE_CHANNEL = [name for name in BUILT_IN if name != "coupling"]
FOR_MODES = (
    "dispersion", "fuzzy", "autoregressive", "teager", "instantaneous-frequency", "phase-area",
)  # fmt: skip


def features(name, x=X, **params):
    computed = compute_family(part(name, **params), np.asarray(x)[None], FS)
    return dict(zip(computed.columns, computed.values[0], strict=True))


def assert_has(columns, expected):
    assert {name: columns[name] for name in expected} == pytest.approx(
        expected, rel=1e-9, abs=1e-12
    )


def test_time_domain_by_hand():
    columns = features("time", [1, 3, 2, 6], blocks=2)
    assert_has(
        columns,
        {"SDNN": (14 / 3) ** 0.5, "SDSD": (19 / 3) ** 0.5, "RMSSD": 7**0.5, "SDANN": 2**0.5},
    )


def test_moments_agree_with_scipy():
    expected = {
        "Mean": X.mean(),
        "RMS": np.sqrt(np.mean(X**2)),
        "Skewness": scipy.stats.skew(X),
        "Kurtosis": scipy.stats.kurtosis(X, fisher=False),
        "Smoothness": 1 - 1 / (1 + X.var(ddof=1)),
    }
    assert_has(features("moments"), expected)
    assert_has(features("amplitude"), {"Log SD": np.log(X.std(ddof=1))})


def test_heart_rate_bands_agree_with_scipy():
    x = eeg_like(1001)
    f, power = scipy.signal.periodogram(x, scaling="spectrum")
    edges = {
        "Total power": (0, 0.4),
        "ULF": (0, 0.003),
        "VLF": (0.003, 0.04),
        "LF": (0.04, 0.15),
        "HF": (0.15, 0.4),
    }
    expected = {name: power[(f > low) & (f <= high)].sum() for name, (low, high) in edges.items()}
    assert_has(features("spectrum", x), expected | {"LF/HF": expected["LF"] / expected["HF"]})


def test_wavelet_entropies_agree_with_pywavelets_packets():
    packet = pywt.WaveletPacket(X, "db4", "symmetric", maxlevel=4)
    c = np.abs(np.concatenate([node.data for node in packet.get_level(4)]))
    expected = {
        "Shannon entropy": -np.sum(c**2 * np.log(c**2)),
        "Log energy entropy": np.sum(np.log(c**2)),
        "Threshold entropy": np.sum(c > 0.2),
        "SURE entropy": len(c) - np.sum(c <= 3) + np.minimum(c**2, 9).sum(),
        "Norm entropy": np.sum(c**1.1) / len(c),
    }
    assert_has(features("wavelet-entropy"), expected)


def test_sriraams_26_agree_with_scipy_and_antropy():
    f, power = scipy.signal.periodogram(X, FS, detrend=False)
    q1, q3 = np.quantile(X, [0.25, 0.75], method="hazen")
    v0, v1, v2 = (np.diff(X, order).var(ddof=1) for order in range(3))
    expected = {
        "Hlog": np.log(X**2).sum(),
        "MDF": f[np.searchsorted(power.cumsum(), power.sum() / 2)],
        "MNF": f @ power / power.sum(),
        "KFD": antropy.katz_fd(X),
        "Q1": q1,
        "Q3": q3,
        "IQR": q3 - q1,
        "SID": (q3 - q1) / 2,
        "Sk": scipy.stats.skew(X),
        "Kr": scipy.stats.kurtosis(X, fisher=False),
        "RMS": np.mean(X**2) ** 0.5,
        "PB": np.mean(X**2),
        "ZC": antropy.num_zerocross(X),
        "Mob": (v1 / v0) ** 0.5,
        "Comp": (v2 * v0) ** 0.5 / v1,
        "CL": np.abs(np.diff(X)).sum(),
        "TE": np.mean(X[1:-1] ** 2 - X[:-2] * X[2:]),
    }
    for order, suffix in enumerate(("", "_1", "_2")):
        d = np.diff(X, order)
        expected |= {
            f"Var{suffix}": d.var(ddof=1),
            f"Std{suffix}": d.std(ddof=1),
            f"Mean{suffix}": d.mean(),
        }
    assert len(expected) == len(features("sriraam")) == 26
    assert_has(features("sriraam"), expected)


def test_a_fourier_bands_seven_statistics():
    spectrum = np.fft.rfft(X)
    spectrum[:101] = spectrum[201:] = 0
    band = np.fft.irfft(spectrum)
    p = band**2 / np.sum(band**2)
    expected = {
        "variance": band.var(ddof=1),
        "kurtosis": scipy.stats.kurtosis(band, fisher=False),
        "Rényi entropy": -np.log(np.sum(p**2)),
        "Shannon entropy": scipy.stats.entropy(p),
        "flatness": scipy.stats.gmean(np.abs(band)) / np.abs(band).mean(),
        "energy": np.sum(band**2),
        "mean deviation": np.abs(band - band.mean()).mean(),
    }
    assert_has(
        features("fdm", bands=5), {f"Band 2 {name}": value for name, value in expected.items()}
    )


def test_the_cumulants_statistics():
    x = X - X.mean()
    c = np.abs(
        [np.mean([x[n] * x[n + lag] ** 2 for n in range(len(x) - lag)]) for lag in range(129)]
    )
    expected = {
        "Cumulant variance": np.log(c).var(ddof=1),
        "Cumulant flatness": scipy.stats.gmean(c) / c.mean(),
    }
    assert_has(features("cumulant"), expected)


def test_ewt_modes_hold_one_tone_each():
    t = np.arange(1024) / FS
    x = 3 * np.sin(2 * np.pi * 2 * t) + np.sin(2 * np.pi * 31 * t)
    columns = features("ewt", x, rule="locmax", modes=3)
    assert list(columns.values()) == pytest.approx([0, 6 / np.pi, 2 / np.pi], abs=0.01)


def test_complexity_and_band_power_agree_with_antropy_and_scipy():
    expected = {"Permutation entropy": antropy.perm_entropy(X, normalize=True)}
    assert_has(features("complexity"), expected)
    assert features("complexity")["Higuchi dimension"] == pytest.approx(antropy.higuchi_fd(X, 10))
    f, power = scipy.signal.periodogram(X, FS, scaling="spectrum")
    alpha = power[(f > 8) & (f <= 13)].sum()
    expected = {
        "Alpha log power": np.log(alpha),
        "Alpha share": alpha / power.sum(),
        "Spectral entropy": antropy.spectral_entropy(X, FS, normalize=True),
    }
    assert_has(features("band-power"), expected)


def test_dwt_statistics_agree_with_pywavelets():
    d1 = pywt.dwt(X - X.mean(), "db4", "symmetric")[1]
    assert_has(
        features("dwt"), {"D1 log SD": np.log(d1.std(ddof=1)), "D1 skewness": scipy.stats.skew(d1)}
    )


def test_ordinal_patterns_equal_a_count():
    ranks = [
        "".join(map(str, scipy.stats.rankdata(X[i : i + 5 : 2], "ordinal").astype(int)))
        for i in range(996)
    ]
    names = map("".join, itertools.permutations("123"))
    assert_has(
        features("ordinal"), {f"Pattern {name} at 2": ranks.count(name) / 996 for name in names}
    )


def test_coupling_agrees_with_scipy():
    y = X + eeg_like(1000, seed=1)
    f, coherence = scipy.signal.coherence(X, y, FS, nperseg=128)
    expected = {
        "Correlation": np.corrcoef(X, y)[0, 1],
        "Alpha coherence": coherence[(f > 8) & (f <= 13)].mean(),
    }
    assert_has(features("coupling", [X, y]), expected)


def test_waveform_of_a_sawtooth_by_hand():
    columns = features("waveform", np.append(np.tile([0, 1, 2, 3], 100), 0))
    assert columns["Slope upward at 1"] == pytest.approx(0.75 - 0.25)
    assert columns["Slope peakedness at 1"] == pytest.approx(np.log(3**0.5 / 1.5))


def test_spectral_shape_peaks_at_a_tone_and_ignores_gain():
    x = X + 200 * np.sin(2 * np.pi * 30 * np.arange(1000) / FS)
    original, louder = features("spectral-shape", x), features("spectral-shape", 10 * x)
    levels = {
        float(name.split()[0]): v for name, v in original.items() if name.endswith("Hz level")
    }
    assert max(levels, key=levels.get) == pytest.approx(30, abs=2)
    assert_has(louder, original | {"Mean level": original["Mean level"] + np.log(100)})


@pytest.mark.parametrize("order", [1, 4, 32])
def test_autoregressive_coefficients_solve_the_yule_walker_equations(order):
    c = np.correlate(X - X.mean(), X - X.mean(), "full")[len(X) - 1 :]
    expected = scipy.linalg.solve_toeplitz(c[:order], c[1 : order + 1])
    assert list(features("autoregressive", order=order).values()) == pytest.approx(expected)


def test_autoregressive_coefficients_find_a_planted_process():
    x = scipy.signal.lfilter([1], [1, -1.2, 0.5], np.random.default_rng(0).normal(size=20_000))
    expected = {"AR 1": 1.2, "AR 2": -0.5, "AR 3": 0, "AR 4": 0}
    assert features("autoregressive", x) == pytest.approx(expected, abs=0.03)


def test_autoregressive_coefficients_hold_where_the_equations_are_singular_to_round_off():
    t = np.linspace(-1, 1, 1024)
    x = np.sin(10 * t) * np.cos(np.pi * t / 2) ** 8
    # Least squares on the zero-padded signal has those equations as its normal ones.
    lagged = scipy.linalg.convolution_matrix(x, 5)
    assert np.linalg.cond(lagged[:, 1:].T @ lagged[:, 1:]) > 1e11
    expected = scipy.linalg.lstsq(lagged[:, 1:], lagged[:, 0])[0]
    assert list(features("autoregressive", x).values()) == pytest.approx(expected, rel=1e-8)


def test_teager_energy_by_hand_and_of_a_tone():
    energy = [3 * 3 - 1 * 2, 2 * 2 - 3 * 6, 6 * 6 - 2 * 4, 4 * 4 - 6 * 0]
    expected = {
        "TKE skewness": scipy.stats.skew(energy),
        "TKE kurtosis": scipy.stats.kurtosis(energy, fisher=False),
    }
    assert_has(features("teager", [1, 3, 2, 6, 4, 0]), expected)
    tone = compute_family(part("teager"), np.sin(0.3 * np.arange(500))[None], FS)
    assert set(tone.reasons) == {(column, "constant energy") for column in expected}


def test_instantaneous_frequency_of_a_tone_that_swings_by_3_hz():
    t = np.arange(1024) / FS
    x = 50 + np.cos(2 * np.pi * 20 * t + 3 / 0.5 * np.sin(2 * np.pi * 0.5 * t))
    assert features("instantaneous-frequency", x) == pytest.approx({"IF variance": 4.5}, rel=2e-3)
    both = features("instantaneous-frequency", x, measures="both")
    assert both == pytest.approx({"IF variance": 4.5, "IF mean": 20}, rel=2e-3)


@pytest.mark.parametrize("delay", [1, 7])
def test_phase_areas_are_of_the_circles_that_hold_each_share(delay):
    distances = np.hypot(X[:-delay] - X.mean(), X[delay:] - X.mean())
    radii = {q: np.percentile(distances, q, method="hazen") for q in (20, 40, 60, 80)}
    expected = {f"Log area {q}%": np.log(np.pi * r**2) for q, r in radii.items()}
    assert_has(features("phase-area", delay=delay), expected)


@pytest.mark.parametrize(
    ("name", "params"), [("autoregressive", {"order": 9}), ("phase-area", {"delay": 9})]
)
def test_a_lag_as_long_as_the_signal_is_undefined(name, params):
    assert np.isnan(list(features(name, X[:9], **params).values())).all()
    assert np.isfinite(list(features(name, X[:10], **params).values())).all()


@pytest.mark.parametrize("name", FOR_MODES)
def test_a_family_for_modes_declares_what_a_unit_does_and_leaves_a_flat_signal_undefined(name):
    spec, in_volts = specs("feature")[name], features(name, 1e-6 * X)
    assert spec.in_logs == spec.depends_on_scale
    shift = np.log(1e-12) * spec.depends_on_scale
    assert_has(in_volts, {column: value + shift for column, value in features(name).items()})
    assert np.isnan(list(features(name, np.full(300, 0.1)).values())).all()


@pytest.mark.parametrize("name", ONE_CHANNEL)
def test_integers_and_strided_views_give_the_values_of_floats(name):
    loud = (X * 32000 / np.abs(X).max()).astype(np.int16)
    expected = list(features(name, loud.astype(float)).values())
    np.testing.assert_array_equal(list(features(name, loud).values()), expected)
    np.testing.assert_array_equal(list(features(name, np.repeat(loud, 2)[::2]).values()), expected)


@pytest.mark.parametrize("name", ONE_CHANNEL)
@pytest.mark.parametrize(
    "x",
    [np.full(300, 0.1), np.zeros(300), X[:1], X[:3], X[:9], 1e200 * X],
    ids=lambda x: f"{len(x)}x{x[0]:.0e}",
)
def test_awkward_signals_give_a_number_or_nan_with_a_reason(name, x):
    computed = compute_family(part(name), x[None], FS)
    assert computed.columns == tuple(features(name))
    assert not np.isinf(computed.values).any()
    undefined = {
        c for c, v in zip(computed.columns, computed.values[0], strict=True) if np.isnan(v)
    }
    assert undefined == {column for column, _ in computed.reasons}


@pytest.mark.parametrize("name", ONE_CHANNEL)
def test_a_missing_sample_spoils_its_own_signal_only(name):
    x = np.array([X, X])
    x[0, 5] = np.nan
    computed = compute_family(part(name), x, FS)
    assert np.isnan(computed.values[0]).all()
    assert "missing samples, or a channel with no EEG" in {reason for _, reason in computed.reasons}
    np.testing.assert_allclose(computed.values[1], list(features(name).values()))


def test_what_a_flat_signal_does_not_define_is_nan_not_zero():
    flat = np.full(300, 0.1)
    computed = {
        c: v
        for name in ("entropy", "moments", "sriraam", "amplitude")
        for c, v in features(name, flat).items()
    }
    assert np.isnan(
        [computed[c] for c in ("ApEn", "SampEn", "Skewness", "Kurtosis", "Mob", "KFD", "Log SD")]
    ).all()
    assert computed["Var"] == 0


def test_entropy_warns_of_r_zero_on_real_numbers_and_refuses_huge_lengths():
    assert compute_family(part("entropy", r=0), X[None], FS).warnings
    assert not compute_family(part("entropy", r=0), X.round()[None], FS).warnings
    with pytest.raises(InputError, match="segments"):
        features("entropy", np.arange(200_000))


def test_the_other_readings_of_smoothness_and_katz_by_hand():
    assert_has(features("moments", [1, -3, 4], smoothness="sum"), {"Smoothness": 1 - 1 / 9})
    # Four steps of length √2, and the last point is the farthest, at a distance of 4.
    zigzag = features("sriraam", [0, 1, 0, 1, 0], katz="plane")
    assert_has(zigzag, {"KFD": np.log(4) / np.log(4 / 2**0.5)})


def test_the_other_readings_of_entropy_and_flatness_agree_with_scipy():
    spectrum = np.fft.rfft(X)
    spectrum[:101] = spectrum[201:] = 0
    band = np.fft.irfft(spectrum)
    p = np.histogram(band, 32)[0] / len(band)
    power = scipy.signal.periodogram(band)[1][101:201]
    expected = {
        "Band 2 Rényi entropy": -np.log(np.sum(p**2)),
        "Band 2 Shannon entropy": scipy.stats.entropy(p),
        "Band 2 flatness": scipy.stats.gmean(power) / power.mean(),
    }
    assert_has(features("fdm", bands=5, entropies="histogram", flatness="spectrum"), expected)
