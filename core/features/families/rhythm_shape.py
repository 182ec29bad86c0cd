import itertools

import numpy as np
import scipy

from ...base.arrays import Array, centred, ratio
from ...base.parts import declare
from ..measures import Columns, band_sum, log, skewness_and_kurtosis
from .rhythm import bin_frequencies, tapered_spectrum

# All are below 30 Hz, where many recordings are low-pass filtered.
_EDGES = (1, 3, 5, 8, 13, 20, 28)
# The band's edges rise and fall over these widths in Hz, since sharp edges would ring.
_RISE, _FALL = 1, 4
# The waveform is rebuilt at this rate, so that its values do not depend on the input's rate.
_FS = 128
_LONGEST_PERIOD, _LONGEST_LAG = 0.7, 1.0
_PIECES = 10


@declare(
    "feature",
    "rhythm-shape",
    "Rhythm shape, at any scale",
    formulas=(
        ("relative power", r"\ln(P_\text{band}\,/\,P_\text{1 to 28 Hz})"),
        ("Rhythm skewness", r"|m_3|\,/\,m_2^{3/2}"),
        ("Rhythm kurtosis", r"\ln(m_4\,/\,m_2^2)"),
        ("Autocorrelation peak", r"\max r(\tau),\quad \tau_0 \le \tau < 0.7\text{ s}"),
        ("Autocorrelation lag", r"\ln\arg\max r(\tau),\quad \tau_0 \le \tau < 0.7\text{ s}"),
        ("Autocorrelation trough", r"\min r(\tau),\quad \tau \le 1\text{ s}"),
        ("Late autocorrelation", r"\operatorname{RMS}\, r(\tau),\quad 0.5 \le \tau \le 1\text{ s}"),
        ("Power variability", r"\operatorname{SD}(\ln \overline{y^2}) \text{ over ten pieces}"),
    ),
    needs_no_background=True,
    highest_hz=_EDGES[-1],
    shortest=16,
    undefined="no power in the band",
)
def rhythm_shape(x: Array, fs: float) -> Columns:
    """How periodic, sharp and steady the EEG is from 1 to 28 Hz, whatever its amplitude.

    No background is subtracted from these features. y is the band-passed signal with its spectrum
    multiplied by √f, which removes the 1/f trend. r(τ) is its autocorrelation, which first falls
    below zero at τ₀, and m_k is its kth central moment.

        relative power = ln of each of six bands' proportion of the power
        skewness = |m₃| / m₂^1.5, unsigned because polarity depends on the montage
        kurtosis = ln(m₄ / m₂²)
        autocorrelation peak = max r(τ) from τ₀ to 0.7 s, and lag = ln τ at that peak
        autocorrelation trough = min r(τ) up to 1 s
        late autocorrelation = the RMS of r(τ) from 0.5 to 1 s
        power variability = the SD of ln mean(y²) over ten consecutive pieces
    """
    length = x.shape[-1]
    points = max(round(length / fs * _FS), _PIECES)
    spectrum = tapered_spectrum(centred(x))[:, : points // 2 + 1]
    hz = np.arange(spectrum.shape[1]) * fs / length
    spectrum = spectrum * ((hz - _EDGES[0]) / _RISE).clip(0, 1)
    spectrum *= ((_EDGES[-1] - hz) / _FALL).clip(0, 1)
    power, bins = spectrum.real**2 + spectrum.imag**2, bin_frequencies(length, fs)[: len(hz)]
    total = power.sum(axis=-1)
    columns = {
        f"{low}-{high} Hz relative power": log(ratio(band_sum(bins, power, low, high), total))
        for low, high in itertools.pairwise(_EDGES)
    }
    whitened = scipy.fft.irfft(spectrum * np.sqrt(hz), points)
    return columns | _of_waveform(whitened) | _of_autocorrelation(whitened)


def _of_waveform(y: Array) -> Columns:
    skewness, kurtosis = skewness_and_kurtosis(y)
    pieces = y[:, : y.shape[-1] // _PIECES * _PIECES].reshape(len(y), _PIECES, -1)
    return {
        "Rhythm skewness": np.abs(skewness),
        "Rhythm kurtosis": log(kurtosis),
        "Power variability": log(np.vecdot(pieces, pieces)).std(axis=-1),
    }


def _of_autocorrelation(y: Array) -> Columns:
    lags = round(_LONGEST_LAG * _FS)
    points = scipy.fft.next_fast_len(y.shape[-1] + lags + 1, real=True)
    spectrum = scipy.fft.rfft(y, points)
    products = scipy.fft.irfft(spectrum.real**2 + spectrum.imag**2, points)[:, : lags + 1]
    r = ratio(products, products[:, :1])
    has_crossed = np.maximum.accumulate(r < 0, axis=-1)
    cycles = np.where(has_crossed, r, -1)[:, : round(_LONGEST_PERIOD * _FS)]
    is_defined = has_crossed[:, cycles.shape[1] - 1]
    return {
        "Autocorrelation peak": np.where(is_defined, cycles.max(axis=-1), np.nan),
        "Autocorrelation lag": log(cycles.argmax(axis=-1) / _FS),
        "Autocorrelation trough": r.min(axis=-1),
        "Late autocorrelation": np.sqrt((r[:, lags // 2 :] ** 2).mean(axis=-1)),
    }
