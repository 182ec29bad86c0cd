"""The band of frequencies that holds a signal's power."""

import numpy as np

from ..base.arrays import Array, centred

# The spectral edge frequency of EEG is conventionally taken at 95% of the power.
POWER_SHARE = 0.95
_WINDOW_SECONDS, _MIN_WINDOW = 2, 64
_MAINS_HZ = (50, 60)
# A Hann window spreads a tone over two bins on each side, and faintly over a third.
_HUM_BINS = 3
_LOWEST_HUM_HZ = 45


def spectral_edge(x: Array, fs: float) -> float:
    """The frequency in Hz below which 95% of the power lies, apart from offset, drift and hum.

    Welch's windows are detrended, which removes offset and drift. The bins around 50 Hz, 60 Hz and
    their harmonics are left out.
    """
    window = min(len(x), max(round(_WINDOW_SECONDS * fs), _MIN_WINDOW))
    hz, power = np.fft.rfftfreq(window, 1 / fs), _welch(x, window)
    step = fs / window
    for mains in _MAINS_HZ:
        from_harmonic = np.abs(hz - mains * np.round(hz / mains))
        power[(hz >= _LOWEST_HUM_HZ) & (from_harmonic <= _HUM_BINS * step)] = 0
    total = np.cumsum(power)
    last_bin = np.searchsorted(total, POWER_SHARE * total[-1])
    return float(min(hz[last_bin] + step / 2, fs / 2))


def _welch(x: Array, window: int) -> Array:
    """Welch's one-sided spectrum of detrended Hann windows, up to a constant factor.

    `scipy.signal.welch` detrends each window by least squares, which takes 20 times as long.
    """
    pieces = np.lib.stride_tricks.sliding_window_view(x, window)[:: window - window // 2]
    ramp = np.linspace(-1, 1, window)
    pieces = centred(pieces)
    detrended = pieces - np.outer(pieces @ ramp / (ramp @ ramp), ramp)
    spectra = np.fft.rfft(detrended * np.hanning(window + 1)[:-1])
    power = (spectra.real**2 + spectra.imag**2).sum(axis=0)
    power[1 : (window + 1) // 2] *= 2
    return power
