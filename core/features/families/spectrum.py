from ...base.arrays import Array, centred, ratio
from ...base.parts import Param, declare
from ..measures import Columns, band_sum, periodogram

_BANDS = {
    "Total power": (0.0, 0.4),
    "ULF": (0.0, 0.003),
    "VLF": (0.003, 0.04),
    "LF": (0.04, 0.15),
    "HF": (0.15, 0.4),
}


@declare(
    "feature",
    "spectrum",
    "Heart-rate bands",
    Param(
        "unit",
        "cycles per sample",
        "The unit of the band edges. In Hz, the lowest bands are empty on short EEG.",
        choices=("cycles per sample", "Hz"),
        label="Unit of band edges",
    ),
    formulas=(
        *(
            (name, rf"\sum_{{{low:g} < f \le {high:g}}} P(f)")
            for name, (low, high) in _BANDS.items()
        ),
        ("LF/HF", r"\mathrm{LF} / \mathrm{HF}"),
    ),
    bands=lambda unit: (unit, _BANDS),
    depends_on_scale=True,
    undefined="too short for the band",
)
def spectrum(x: Array, fs: float, unit: str) -> Columns:
    """Power in the frequency bands of heart-rate variability analysis (Hussain 2018).

    Each is Σ P(f) over low < f ≤ high, where P is the periodogram of the signal with its mean
    removed. The edges of ULF, VLF, LF and HF are 0, 0.003, 0.04, 0.15 and 0.4, in `unit`.
    """
    frequencies, power = periodogram(centred(x))
    frequencies = frequencies * fs if unit == "Hz" else frequencies
    columns = {name: band_sum(frequencies, power, *edges) for name, edges in _BANDS.items()}
    return {**columns, "LF/HF": ratio(columns["LF"], columns["HF"])}
