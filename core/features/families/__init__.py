"""The feature families, one in each file.

A family takes `x`, an array of signals × time, the sampling rate `fs` in Hz, and its parameters. It
returns a dict from column names to arrays with one value for each signal, NaN where the feature is
undefined. A family declared `across_channels` takes segments × channels × time instead.

In the formulas, N is the number of samples, Δx is the first difference, and m_k is the k-th central
moment. Variances and standard deviations divide by N − 1.
"""

from . import (  # noqa: F401
    amplitude,
    autoregressive,
    band_power,
    complexity,
    coupling,
    cumulant,
    dispersion,
    dtcwt,
    dwt,
    entropy,
    ewt,
    fdm,
    fuzzy,
    instantaneous_frequency,
    moments,
    ordinal,
    phase_area,
    rhythm,
    rhythm_shape,
    spectral_shape,
    spectrum,
    sriraam,
    surrogate,
    teager,
    time_domain,
    waveform,
    wavelet_entropy,
)
