import numpy as np

from ...base.arrays import Array, centred, ratio
from ...base.parts import Param, declare
from ..measures import Columns, band_sum
from .band_power import EEG_BANDS


@declare(
    "feature",
    "coupling",
    "Coupling between channels",
    Param("window", 1.0, "The window length of Welch's method.", 0.1, 10.0, label="Window (s)"),
    formulas=(
        ("Correlation", r"\operatorname{corr}(x, y)"),
        ("Step correlation", r"\operatorname{corr}(\Delta x, \Delta y)"),
        ("coherence", r"\overline{|P_{xy}|^2 / (P_{xx}P_{yy})}\ \text{ over the band}"),
    ),
    bands=lambda **_: ("Hz", EEG_BANDS),
    across_channels=True,
    needs_pairs=True,
    shortest=16,
    undefined="a flat channel, or an empty band",
)
def coupling(x: Array, fs: float, window: float) -> Columns:
    """Correlation and band coherence, averaged over all pairs of channels.

    `x` is segments × channels × time, and a single channel gives no columns. The correlation is
    Pearson's, of the signals and of their first differences. The coherence is estimated by Welch's
    method, with half-overlapping Hann windows, and averaged over each clinical band:

        coherence = |P_xy|² / (P_xx P_yy)
    """
    if x.shape[1] < 2:
        return {}
    correlation = _normalised_products(centred(x))
    columns = {
        "Correlation": _mean_over_pairs(correlation),
        "Absolute correlation": _mean_over_pairs(np.abs(correlation)),
        "Step correlation": _mean_over_pairs(_normalised_products(centred(np.diff(x)))),
    }
    # Coherence from one window is always 1, so short signals get shorter windows.
    size = max(min(round(window * fs), x.shape[-1] // 2), 4)
    windows = np.lib.stride_tricks.sliding_window_view(x, size, axis=-1)[:, :, :: size - size // 2]
    spectra = np.fft.rfft(centred(windows) * np.hanning(size + 1)[:-1])
    frequencies = np.fft.rfftfreq(size, 1 / fs)
    top = np.searchsorted(frequencies, EEG_BANDS["Gamma"][1], "right")
    frequencies = frequencies[:top]
    coherence = np.array(
        [
            _mean_over_pairs(np.abs(_normalised_products(np.moveaxis(one[..., :top], -1, 0))) ** 2)
            for one in spectra
        ]
    )
    for name, edges in EEG_BANDS.items():
        n_bins = band_sum(frequencies, np.ones(len(frequencies)), *edges)
        columns[f"{name} coherence"] = band_sum(frequencies, coherence, *edges) / n_bins
    return columns


def _normalised_products(x: Array) -> Array:
    """… × channels × channels cosines, from … × channels × observations."""
    unit = x * ratio(1.0, np.linalg.norm(x, axis=-1, keepdims=True))
    return unit @ unit.conj().swapaxes(-1, -2)


def _mean_over_pairs(matrices: Array) -> Array:
    first, second = np.triu_indices(matrices.shape[-1], 1)
    pairs = matrices[..., first, second]
    return ratio(np.nansum(pairs, axis=-1), np.isfinite(pairs).sum(axis=-1))
