"""The parts that let one model serve any site: its reference, shape features and background."""

import numpy as np
import pytest
import scipy

import core
from core.features import background
from core.features.compute import compute_family
from core.features.gain import gain_changes
from core.features.montage import band_median
from tests.helpers import SCALP, eeg_like


def shape_of(x, fs):
    computed = compute_family(core.part("rhythm-shape"), np.atleast_2d(x), fs)
    return dict(zip(computed.columns, computed.values[0], strict=True))


def test_a_sine_has_the_shape_worked_by_hand():
    shape = shape_of(np.sin(2 * np.pi * 4 * np.arange(1280) / 256), 256)
    assert shape["3-5 Hz relative power"] == pytest.approx(0, abs=0.02)
    assert np.exp(shape["Autocorrelation lag"]) == pytest.approx(0.25)
    # A lag of τ overlaps 5 − τ s of the window.
    assert shape["Autocorrelation peak"] == pytest.approx(0.95, abs=0.02)
    assert shape["Autocorrelation trough"] == pytest.approx(-0.975, abs=0.02)
    assert shape["Late autocorrelation"] == pytest.approx(0.85 / np.sqrt(2), abs=0.02)
    assert shape["Rhythm skewness"] == pytest.approx(0, abs=0.01)
    # The taper lowers 10% of the window, which raises the kurtosis from 1.5.
    assert np.exp(shape["Rhythm kurtosis"]) == pytest.approx(1.5 / 0.9375, abs=0.03)


@pytest.mark.parametrize(("fs", "gain", "mains"), [(100, 1e-6, 0), (500, -3, 50), (1024, 1e3, 60)])
def test_the_shape_is_the_same_at_any_rate_gain_polarity_and_mains(fs, gain, mains):
    hz, phases = np.random.default_rng(1).uniform(0.5, 40, (2, 300, 1))

    def at(rate, mains):
        time = np.arange(5 * rate) / rate
        eeg = (np.sin(2 * np.pi * hz * time + phases) / hz).sum(0) + 2 * np.sin(30 * time) ** 7
        return eeg + 10 * np.sin(2 * np.pi * mains * time)

    assert shape_of(gain * at(fs, mains), fs) == pytest.approx(shape_of(at(256, 0), 256), abs=0.02)


def test_the_band_median_ignores_offsets_drifts_and_mains():
    rng, time = np.random.default_rng(0), np.arange(1280) / 256
    band = scipy.signal.butter(4, (3, 30), "bandpass", fs=256, output="sos")
    x = scipy.signal.sosfiltfilt(band, eeg_like((10, 1280)))
    offsets, drifts, hums = rng.normal(size=(3, 10, 1))
    nuisance = 3000 * offsets + 50 * drifts * time + 100 * hums * np.sin(2 * np.pi * 50 * time)
    recording = core.from_arrays([x + nuisance], fs=256, channels=SCALP).recordings[0]
    error = band_median(recording).read() - nuisance - (x - np.median(x, axis=0))
    assert error[:, 128:-128].std() < 0.1 * np.median(x, axis=0).std()


@pytest.mark.parametrize(("minutes", "is_followed"), [(20, False), (60, True)])
@pytest.mark.parametrize("length", [1800, 1801])
def test_the_robust_background_follows_only_a_rise_too_long_for_a_seizure(
    minutes, is_followed, length
):
    values = np.zeros((length, 2, 1))
    values[600 : 600 + 12 * minutes] = 3
    assert background.running(values, 5, 0.2, 10).max() == 3
    assert background.robust(values, 5, 0.2, 10).max() == 3 * is_followed
    # A small rise, as in drowsiness, is always followed.
    assert background.robust(values / 3, 5, 0.2, 10).max() == 1


def changes(step, channels=slice(None), start=50, stop=None):
    powers = np.random.default_rng(0).normal(0, 0.2, (120, 4, 7))
    powers[start:stop, channels] += step
    return gain_changes(powers, 5, 2400)


def test_a_change_of_gain_is_placed_exactly_and_in_its_channels():
    assert changes(0) == [[]] * 4
    assert changes(np.log(4)) == changes(-np.log(4)) == [[50]] * 4
    assert changes(np.log(4), stop=90) == [[50, 90]] * 4
    assert changes(-np.log(16), channels=[1]) == [[], [50], [], []]


@pytest.mark.parametrize("seed", range(5))
def test_a_change_of_gain_is_found_in_unsteady_eeg(seed):
    rng = np.random.default_rng(seed)
    powers = rng.normal(0, 0.3, (144, 8, 7))
    # Blinks and movement raise the two lowest bands of every channel for most of the time.
    powers[..., :2] += rng.exponential(2.5, (144, 1, 1))
    assert gain_changes(powers, 5, 2400) == [[]] * 8
    powers[72:] += np.log(4)
    assert gain_changes(powers, 5, 2400) == [[72]] * 8


def test_a_seizure_that_raises_each_channel_by_its_own_amount_is_no_change_of_gain():
    assert changes(np.array([[2], [3], [4], [5]])) == [[]] * 4


def test_a_rise_that_may_be_a_seizure_is_no_change_of_gain():
    nearly_alike = 3 + np.array([0, 0.45, 0.45, 0, 0, -0.45, -0.45])
    assert changes(nearly_alike) == [[50]] * 4
    assert changes(nearly_alike, stop=90) == [[]] * 4
    assert changes(3, stop=64) == [[]] * 4
    assert changes(np.array([1, 3, 3, 2, 1, 1, 1])) == [[]] * 4


def test_the_band_median_leaves_a_lone_live_electrode_its_signal():
    x = np.vstack([eeg_like((1, 640)), np.zeros((9, 640))])
    recording = core.from_arrays([x], fs=128, channels=SCALP).recordings[0]
    np.testing.assert_array_equal(band_median(recording).read(), x)
