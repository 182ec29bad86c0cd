import ewtpy
import numpy as np
import pytest
import pywt
import scipy
from pyewt import boundaries1d
from pyewt.ewt1d import lp_filterbank

from core import InputError
from core.transforms import ewt, fdm, filters, power_band, scale_space
from core.transforms.power_band import spectral_edge
from tests.helpers import FS, eeg_like


def inverse_ewt(modes, bounds):
    length = modes.shape[1]
    spectra = ewt.filter_bank(bounds, length) * np.fft.rfft(modes)
    return np.fft.irfft(spectra.sum(axis=0), length)


@pytest.mark.parametrize("rule", ewt.RULES)
@pytest.mark.parametrize("length", [64, 511, 1024])
def test_the_ewt_inverts_exactly(rule, length):
    x = eeg_like(length)
    for modes in (2, 4, 9, None):
        bounds = ewt.boundaries(x, FS, rule, modes)
        assert len(bounds)
        np.testing.assert_allclose((ewt.filter_bank(bounds, length) ** 2).sum(axis=0), 1)
        np.testing.assert_allclose(inverse_ewt(ewt.decompose(x, bounds), bounds), x, atol=1e-10)


def rhythms(fs, seconds=20):
    """Four rhythms of falling size in faint noise, with gaps around 4, 8.5 and 15 Hz."""
    hz = np.fft.rfftfreq(int(seconds * fs), 1 / fs)
    bumps = {2: 1, 6: 0.8, 11: 0.7, 19: 0.6}
    size = 0.002 + sum(top * np.exp(-(((hz - at) / 0.8) ** 2)) for at, top in bumps.items())
    real, imaginary = np.random.default_rng(0).normal(size=(2, len(hz)))
    x = np.fft.irfft(size * (real + 1j * imaginary))
    return x / x.std()


def boundaries_hz(x, fs, rule="scalespace", **settings):
    return ewt.boundaries(x, fs, rule, **settings) * fs / (2 * np.pi)


@pytest.mark.parametrize("fs", [100, 173.6, 512])
@pytest.mark.parametrize("rule", ["scalespace", "adaptive", "adaptivereg"])
@pytest.mark.parametrize(("offset", "hum_hz"), [(0, 0), (4200, 0), (0, 50.03), (0, 59.9)])
def test_ewt_boundaries_part_the_rhythms_whatever_the_rate_offset_or_hum(fs, rule, offset, hum_hz):
    x = rhythms(fs)
    if 0 < hum_hz < fs / 2:
        x += 5 * np.sin(2 * np.pi * hum_hz * np.arange(len(x)) / fs)
    assert np.digitize(boundaries_hz(x + offset, fs, rule), [2, 6, 11, 19]).tolist() == [1, 2, 3]


def test_over_the_whole_spectrum_ewt_boundaries_divide_noise():
    assert boundaries_hz(rhythms(256), 256, band="whole").max() > 30


def test_the_spectral_edge_of_a_flat_band_is_at_95_percent_of_its_width():
    spectrum = np.exp(2j * np.pi * np.random.default_rng(0).random(12801))
    spectrum[4000:] = 0
    assert spectral_edge(np.fft.irfft(spectrum), 256) == pytest.approx(0.95 * 40, abs=0.6)


@pytest.mark.parametrize("rule", ["scalespace", "adaptive"])
def test_a_signal_with_all_its_power_at_one_low_frequency_still_has_every_mode(rule):
    x = 1000 * np.sin(2 * np.pi * np.arange(512) / 256) + eeg_like(512, size=1)
    assert len(boundaries_hz(x, 256, rule, modes=16)) == 15


def test_the_filter_bank_agrees_with_pyewt():
    bounds, length = np.array([0.2, 0.5, 1.4]), 512
    theirs = np.real(lp_filterbank(bounds, length, False))
    np.testing.assert_allclose(ewt.filter_bank(bounds, length)[:, :256], theirs[:, :256], atol=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_scale_space_lifetimes_agree_with_pyewt(seed):
    spectrum = ewt.magnitude(eeg_like(400, seed))
    lifetimes, positions = boundaries1d.lengthscalecurve(
        boundaries1d.plangaussianscalespace(spectrum)
    )
    ours = scale_space.follow_minima(spectrum)
    np.testing.assert_array_equal(ours.positions, positions)
    np.testing.assert_array_equal(ours.lifetimes, lifetimes)


@pytest.mark.parametrize("seed", range(3))
def test_the_peak_rules_agree_with_ewtpy(seed):
    # Peaks well apart, since ewtpy fails on a gap that holds no minimum.
    x = eeg_like(600, seed) + 60 * np.sin(np.outer(np.arange(600), [0.3142, 0.8378, 1.885])).sum(
        axis=1
    )
    spectrum = ewt.magnitude(x)
    for rule, theirs in (("locmax", ewtpy.ewtpy.LocalMax), ("locmaxmin", ewtpy.ewtpy.LocalMaxMin)):
        bins = ewt.boundaries(x, FS, rule, 4) * len(spectrum) / np.pi
        # ewtpy rounds midpoints, and counts its minima from one bin lower.
        np.testing.assert_allclose(bins, theirs(spectrum, 4), atol=1 + 1e-9)


def test_the_adaptive_rule_moves_each_boundary_to_the_dip_near_it():
    spectrum = np.ones(257)
    spectrum[[14, 35, 50]] = 0
    bounds = ewt.boundaries(np.fft.irfft(spectrum), FS, "adaptive")
    np.testing.assert_allclose(bounds * 256 / np.pi, [14, 35, 50])


def test_otsu_splits_two_clusters():
    assert scale_space.otsu_threshold(np.array([1, 2, 2, 3, 40, 41])) == 3


@pytest.mark.parametrize("spacing", ["equal", "dyadic"])
@pytest.mark.parametrize("length", [500, 501])
def test_fourier_bands_are_orthogonal_and_add_up(spacing, length):
    x = eeg_like(length) + 3
    bands = np.array(list(fdm.decompose(x, 7, spacing)))
    np.testing.assert_allclose(bands.sum(axis=0) + x.mean(), x, atol=1e-10)
    products = bands @ bands.T
    np.testing.assert_allclose(products, np.diag(products.diagonal()), atol=1e-6)


@pytest.mark.parametrize(("shrink", "padding"), [("soft", "symmetric"), ("hard", "periodic")])
def test_denoising_agrees_with_pywavelets(shrink, padding):
    x = eeg_like(777)
    approximation, *details = pywt.wavedec(x, "db4", padding, 4)
    threshold = np.median(np.abs(details[-1])) / 0.6745 * np.sqrt(2 * np.log(777))
    kept = [pywt.threshold(d, threshold, shrink) for d in details]
    expected = pywt.waverec([approximation, *kept], "db4", padding)[:777]
    np.testing.assert_allclose(filters.denoise(x, FS, "db4", 4, shrink, padding), expected)


def test_filters_remove_one_tone_and_leave_the_other_unshifted():
    slow, mains = (np.sin(2 * np.pi * hz * np.arange(4000) / FS) for hz in (10, 50))
    for filtered in (
        filters.bandpass(slow + mains, FS, 2, 30, 4),
        filters.notch(slow + mains, FS, 50, 30),
    ):
        np.testing.assert_allclose(filtered[500:-500], slow[500:-500], atol=0.01)
    with pytest.raises(InputError, match="half the sampling rate"):
        filters.notch(slow, FS, 70, 30)


def test_detrending_agrees_with_a_polynomial_fit():
    x, t = eeg_like(300), np.arange(300)
    np.testing.assert_allclose(
        filters.detrend(x, FS, 4), x - np.polynomial.Polynomial.fit(t, x, 4)(t), atol=1e-8
    )


@pytest.mark.parametrize(("length", "fs"), [(4097, 173.61), (2000, 88), (51, 64), (2, 64)])
def test_the_spectral_edge_uses_the_same_spectrum_as_scipys_welch(length, fs):
    x = eeg_like(length) + 500 + 0.3 * np.arange(length)
    window = min(length, round(2 * fs))
    _, expected = scipy.signal.welch(x, fs, nperseg=window, detrend="linear")
    actual = power_band._welch(x, window) / (
        fs * (scipy.signal.get_window("hann", window) ** 2).sum()
    )
    n_windows = (length - window) // (window - window // 2) + 1
    np.testing.assert_allclose(actual / n_windows, expected, rtol=1e-8, atol=1e-15)
