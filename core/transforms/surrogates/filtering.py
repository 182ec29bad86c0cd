"""The two forms of a signal that the tests look at. Each is channels × time, with its rate."""

import numpy as np
import scipy

from ...arrays import Array, centred
from ..filters import _zero_phase, bandpass

# The rates that the settings were made for.
BROAD_FS, NARROW_FS = 512, 128
_STOP_BAND, _STOP_ORDER = (46.5, 53.5), 4
# Bern-Barcelona comes cut off at 150 Hz, so faster data is brought to the same band.
_BROAD_HZ, _NARROW_HZ, _LOW_PASS_ORDER = 150.0, 40.0, 8


def step_towards(target: float, fs: float) -> int:
    """Keeping one sample in this many comes nearest to the `target` rate."""
    return max(round(fs / target), 1)


def broad(x: Array, fs: float) -> tuple[Array, float]:
    """Without mains hum, and at about 512 Hz or less."""
    x, step = _without_mains(x, fs), step_towards(BROAD_FS, fs)
    if step > 1:
        x = bandpass(x, fs, 0, _BROAD_HZ, _LOW_PASS_ORDER)
    return x[..., ::step], fs / step


def narrow(x: Array, fs: float) -> tuple[Array, float]:
    """Without mains hum, below 40 Hz, and at about 128 Hz or less."""
    step = step_towards(NARROW_FS, fs)
    x = bandpass(_without_mains(x, fs), fs, 0, _NARROW_HZ, _LOW_PASS_ORDER)
    return x[..., ::step], fs / step


def _without_mains(x: Array, fs: float) -> Array:
    # Centred, a flat signal is exactly 0, and no filter can turn it into noise.
    x = centred(np.asarray(x, np.float64))
    if fs / 2 <= _STOP_BAND[1]:
        return bandpass(x, fs, 0, _STOP_BAND[0], _STOP_ORDER)
    sections = scipy.signal.butter(_STOP_ORDER, _STOP_BAND, "bandstop", fs=fs, output="sos")
    return _zero_phase(sections, x)
