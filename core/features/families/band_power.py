import numpy as np

from ...base.arrays import Array, centred, ratio
from ...base.parts import declare
from .. import measures
from ..measures import Columns, band_sum, log

EEG_BANDS = {
    "Delta": (0.5, 4.0),
    "Theta": (4.0, 8.0),
    "Alpha": (8.0, 13.0),
    "Beta": (13.0, 30.0),
    "Gamma": (30.0, 80.0),
}


@declare(
    "feature",
    "band-power",
    "EEG band powers",
    formulas=(
        ("log power", r"\ln\sum_{\text{low} < f \le \text{high}} P(f),\quad "
                      r"\text{edges } 0.5, 4, 8, 13, 30, 80\text{ Hz}"),
        ("share", r"\sum_{\text{band}} P(f) / \sum P(f)"),
        ("Spectral entropy", r"-\sum p\ln p\,/\ln(\text{bins}),\quad p = P/\sum P"),
        ("Spectral edge", r"\min f : \sum_{g\le f} P(g) \ge 0.9\sum P"),
    ),
    bands=lambda: ("Hz", EEG_BANDS),
    depends_on_scale=True,
    undefined="no frequency bin in the band",
)  # fmt: skip
def band_power(x: Array, fs: float) -> Columns:
    """Absolute and relative power in the five clinical bands, spectral entropy and spectral edge.

    P(f) is the periodogram of the signal with its mean removed, and p = P / Σ P.

        log power = ln Σ P(f),  over low < f ≤ high
        share (relative power) = Σ p(f),  over the same band
        spectral entropy = −Σ p ln p / ln(number of bins)
        spectral edge = the lowest frequency at which the cumulative p reaches 0.9
    """
    frequencies, power = measures.periodogram(centred(x))
    frequencies, total = frequencies * fs, power.sum(axis=-1)
    columns: Columns = {}
    for name, edges in EEG_BANDS.items():
        in_band = band_sum(frequencies, power, *edges)
        columns |= {f"{name} log power": log(in_band), f"{name} share": ratio(in_band, total)}
    columns["Spectral entropy"] = measures.shannon(power) / np.log(len(frequencies))
    columns["Spectral edge"] = measures.edge_frequency(frequencies, power, 0.9)
    return columns
