import itertools

import numpy as np
import scipy

from ...base.arrays import Array, centred, ratio
from ...base.parts import declare
from ..measures import Columns, band_sum, dot, log

# All are below the mains frequency, and below the Nyquist frequency of a 100 Hz recording.
_EDGES = (1, 2.5, 4, 6, 8, 13, 20, 30, 45)
_PEAKS = (2, 20)
_ENVELOPES = ((2, 8), (8, 20), (20, 45))
_WELCH_SECONDS, _TAPERED = 2, 0.1


@declare(
    "feature",
    "rhythm",
    "Rhythms, 1 to 45 Hz",
    formulas=(
        ("power", r"\ln\sum_{\text{low} \le f < \text{high}} P(f)\,\Delta f"),
        ("Peak height", r"\ln(\max W / \overline W),\quad W = f P(f),\ 2 \le f \le 20\text{ Hz}"),
        ("Peakedness", r"\ln\overline W - \overline{\ln W}"),
        ("envelope", r"\ln\operatorname{median}|z|,\quad z \text{ the band's analytic signal}"),
        ("burstiness", r"\ln(|z|_{90\%}\,/\,|z|_{25\%})"),
    ),
    depends_on_scale=True,
    in_logs=True,
    highest_hz=_EDGES[-1],
    shortest=16,
    undefined="no frequency bin in the band",
)
def rhythm(x: Array, fs: float) -> Columns:
    """The power, peakedness and burstiness of rhythms from 1 to 45 Hz, at any rate from 100 Hz.

    P(f) is Welch's spectrum from 2 s Hann windows, W = f P(f) between 2 and 20 Hz, and z is the
    analytic signal of one of three broad bands.

        power = ln of the integral of P(f) over each of eight bands
        peak height = ln(max(W) / mean(W))
        peakedness = ln mean(W) − mean(ln W)
        envelope = ln median(|z|)
        burstiness = ln(90th percentile of |z| / 25th percentile of |z|)
    """
    x = centred(x)
    return _of_spectrum(x, fs) | _of_envelopes(x, fs)


def _of_spectrum(x: Array, fs: float) -> Columns:
    size = max(min(round(_WELCH_SECONDS * fs), x.shape[-1]), 2)
    pieces = np.lib.stride_tricks.sliding_window_view(x, size, axis=-1)[:, :: size // 2]
    taper = np.hanning(size + 1)[:-1]
    spectra = scipy.fft.rfft(centred(pieces) * taper)
    power = (spectra.real**2 + spectra.imag**2).mean(axis=1) * 2 / (size * taper @ taper)
    hz = bin_frequencies(size, fs)
    columns = {
        f"{low:g}-{high:g} Hz power": log(band_sum(hz, power, low, high))
        for low, high in itertools.pairwise(_EDGES)
    }
    # Multiplying by f removes the 1/f trend, which would otherwise count as a peak.
    whitened = (power * np.fft.rfftfreq(size, 1 / fs))[
        :, (hz > _PEAKS[0]) & (hz <= _PEAKS[1] + 0.5)
    ]
    whitened = whitened if whitened.size else np.full((len(x), 1), np.nan)
    mean = whitened.mean(axis=-1)
    columns["Peak height"] = log(ratio(whitened.max(axis=-1), mean))
    columns["Peakedness"] = log(mean) - log(whitened).mean(axis=-1)
    return columns


def _of_envelopes(x: Array, fs: float) -> Columns:
    length, spectrum = x.shape[-1], tapered_spectrum(x)
    hz, columns = bin_frequencies(length, fs), {}
    for low, high in _ENVELOPES:
        band = spectrum[:, (hz > low) & (hz <= high)]
        band = band if band.size else np.zeros((len(x), 1))
        points = scipy.fft.next_fast_len(2 * band.shape[1])
        envelope = np.sort(np.abs(scipy.fft.ifft(band, points))) * 2 * points / length
        lower, median, upper = log(envelope[:, [points // 4, points // 2, points * 9 // 10]]).T
        columns[f"{low}-{high} Hz envelope"] = median
        columns[f"{low}-{high} Hz burstiness"] = upper - lower
    return columns


def tapered_spectrum(x: Array) -> Array:
    """The Fourier transform of centred signals, after detrending them and tapering their ends."""
    # Drift and mains would otherwise leak into every band from the segment's ends.
    ramp = np.linspace(-1, 1, x.shape[-1])
    level = x - np.outer(dot(x, ramp) / dot(ramp, ramp), ramp)
    return scipy.fft.rfft(level * scipy.signal.windows.tukey(x.shape[-1], _TAPERED))


def bin_frequencies(size: int, fs: float) -> Array:
    """Bin frequencies plus a quarter bin, so that a band includes its lower edge at any rate."""
    return (np.arange(size // 2 + 1) + 0.25) * fs / size
