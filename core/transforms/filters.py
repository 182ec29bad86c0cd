"""Preprocessing. Each step maps signals × time to the same shape."""

import warnings
from collections.abc import Iterable

import numpy as np
import scipy

from ..base.arrays import Array, centred, ratio
from ..base.errors import InputError
from ..base.parts import Param, declare, lookup
from ..method import Part

WAVELET = Param(
    "wavelet", "db4", "The mother wavelet.", choices=("haar", "db2", "db4", "db8", "sym4", "coif3")
)
LEVELS = Param("levels", 4, "The number of decomposition levels.", 1, 8)


def preprocess(x: Array, fs: float, steps: Iterable[Part]) -> Array:
    """Apply `steps` in order. A signal with missing samples comes out all NaN."""
    for step in steps:
        whole = np.isfinite(x).all(axis=-1, keepdims=True)
        out = lookup("transform", step.name).function(np.where(whole, x, 0.0), fs, **step.params)
        # Round-off must not turn a flat signal into noise that features would then measure.
        flat = (x == x[..., :1]).all(axis=-1, keepdims=True) & np.isfinite(out)
        out = np.where(flat, np.where(np.abs(out[..., :1]) > np.abs(x) / 2, x, 0.0), out)
        x = np.where(whole, out, np.nan)
    return x


@declare(
    "transform",
    "bandpass",
    "Band-pass filter",
    Param(
        "low",
        0.5,
        "Lower frequencies are removed; 0 keeps them.",
        0.0,
        1000.0,
        label="Low cutoff (Hz)",
    ),
    Param("high", 40.0, "Higher frequencies are removed.", 0.01, 10000.0, label="High cutoff (Hz)"),
    Param("order", 4, "A higher order gives a steeper roll-off.", 1, 10),
)
def bandpass(x: Array, fs: float, low: float, high: float, order: int) -> Array:
    """A zero-phase Butterworth band-pass filter.

    It is applied forwards and backwards, which doubles the effective order. It is a low-pass filter
    if `low` is 0, and a high-pass filter if `high` is at or above the Nyquist frequency.
    """
    if low >= min(high, fs / 2):
        raise InputError(
            f"The band-pass starts at {low:g} Hz. Set it below both its high cutoff "
            f"({high:g} Hz) and half the sampling rate ({fs / 2:g} Hz)."
        )
    cuts_low, cuts_high = low > 0, high < fs / 2
    if not (cuts_low or cuts_high):
        return x
    kind = "bandpass" if cuts_low and cuts_high else "highpass" if cuts_low else "lowpass"
    edges = {"bandpass": [low, high], "highpass": low, "lowpass": high}[kind]
    return _zero_phase(scipy.signal.butter(order, edges, kind, fs=fs, output="sos"), x)


@declare(
    "transform",
    "notch",
    "Mains notch",
    Param("frequency", 50.0, "50 or 60 Hz, by country.", 1.0, 1000.0, label="Frequency (Hz)"),
    Param(
        "quality",
        30.0,
        "A higher value makes a narrower notch.",
        1.0,
        200.0,
        label="Quality factor",
    ),
)
def notch(x: Array, fs: float, frequency: float, quality: float) -> Array:
    """A zero-phase notch filter that removes one frequency, such as mains interference.

    It is a second-order IIR filter with a bandwidth of `frequency` / `quality`, applied forwards
    and backwards.
    """
    if frequency >= fs / 2:
        raise InputError(
            f"The notch at {frequency:g} Hz is not below half the sampling rate "
            f"({fs / 2:g} Hz). Lower it or remove it."
        )
    return _zero_phase(scipy.signal.tf2sos(*scipy.signal.iirnotch(frequency, quality, fs)), x)


@declare(
    "transform",
    "denoise",
    "Wavelet denoising",
    WAVELET,
    LEVELS,
    Param(
        "shrink",
        "soft",
        "Soft also shrinks the coefficients that it keeps.",
        choices=("soft", "hard"),
        label="Thresholding",
    ),
    Param(
        "padding",
        "symmetric",
        "How the signal is extended beyond its ends.",
        choices=("symmetric", "periodic"),
    ),
)
def denoise(x: Array, fs: float, wavelet: str, levels: int, shrink: str, padding: str) -> Array:
    """Wavelet shrinkage: detail coefficients below the universal threshold are set to zero.

    For N samples and the finest details d₁ (Donoho and Johnstone 1994),

        threshold = σ sqrt(2 ln N),  with σ = median(|d₁|) / 0.6745
    """
    length = x.shape[-1]
    import pywt

    approximation, *details = wavelet_levels(x, wavelet, levels, padding)
    sigma = np.median(np.abs(details[-1]), axis=-1, keepdims=True) / 0.6745
    threshold = sigma * np.sqrt(2 * np.log(length))
    loss = threshold if shrink == "soft" else 0.0
    kept = [np.where(np.abs(d) > threshold, d - np.sign(d) * loss, 0.0) for d in details]
    return pywt.waverec([approximation, *kept], wavelet, padding)[..., :length]


@declare(
    "transform",
    "detrend",
    "Detrend",
    Param("degree", 1, "The polynomial's degree; 0 removes only the mean.", 0, 8),
)
def detrend(x: Array, fs: float, degree: int) -> Array:
    """Subtracts the least-squares polynomial of the given degree."""
    time = np.linspace(-1, 1, x.shape[-1])
    basis = np.linalg.qr(np.polynomial.legendre.legvander(time, degree)).Q
    return x - x @ basis @ basis.T


@declare("transform", "normalise", "Normalise")
def normalise(x: Array, fs: float) -> Array:
    """Scales each signal to zero mean and unit variance, which discards its amplitude."""
    x = centred(x)
    return ratio(x, np.sqrt(ratio((x * x).sum(axis=-1, keepdims=True), x.shape[-1] - 1)))


def wavelet_levels(x: Array, wavelet: str, levels: int, padding: str = "symmetric") -> list[Array]:
    """The approximation, then the details from coarse to fine."""
    import pywt

    with warnings.catch_warnings():
        # On short signals the padding reaches every coefficient, which is still well defined.
        warnings.filterwarnings("ignore", "Level value")
        return pywt.wavedec(x, wavelet, padding, levels)


def _zero_phase(sections: Array, x: Array) -> Array:
    padding = min(3 * (2 * len(sections) + 1), x.shape[-1] - 1)
    return scipy.signal.sosfiltfilt(sections, x, padlen=padding)
