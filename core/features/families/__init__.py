"""One file a family. Each maps signals × time, the rate and its parameters to named columns."""

from . import (
    amplitude,
    band_power,
    complexity,
    coupling,
    cumulant,
    dwt,
    entropy,
    ewt,
    fdm,
    moments,
    ordinal,
    spectrum,
    sriraam,
    time_domain,
    wavelet_entropy,
)

__all__ = [
    "amplitude",
    "band_power",
    "complexity",
    "coupling",
    "cumulant",
    "dwt",
    "entropy",
    "ewt",
    "fdm",
    "moments",
    "ordinal",
    "spectrum",
    "sriraam",
    "time_domain",
    "wavelet_entropy",
]
