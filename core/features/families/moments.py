import numpy as np

from ...base.arrays import Array
from ...base.parts import Param, declare
from ..measures import Columns, mean_square, skewness_and_kurtosis, variance


@declare(
    "feature",
    "moments",
    "Statistical moments",
    Param(
        "smoothness",
        "variance",
        "Whether smoothness is computed from the variance or from the sum of |x|.",
        choices=("variance", "sum"),
        label="Basis of smoothness",
    ),
    formulas=(
        ("Mean", r"\bar x"),
        ("RMS", r"\sqrt{\overline{x^2}}"),
        ("Skewness", r"m_3 / m_2^{3/2},\quad m_k = \overline{(x-\bar x)^k}"),
        ("Kurtosis", r"m_4 / m_2^2"),
        ("Smoothness", r"1 - 1/(1 + \operatorname{var} x)"),
    ),
    depends_on_scale=True,
    shortest=2,
)
def moments(x: Array, fs: float, smoothness: str) -> Columns:
    """The mean, root mean square, skewness, kurtosis and smoothness of the signal (Hussain 2018).

    skewness = m₃ / m₂^1.5
    kurtosis = m₄ / m₂²
    smoothness = 1 − 1 / (1 + variance), or with Σ |x| in place of the variance
    """
    skewness, kurtosis = skewness_and_kurtosis(x)
    spread = variance(x) if smoothness == "variance" else np.abs(x).sum(axis=-1)
    return {
        "Mean": x.mean(axis=-1),
        "RMS": np.sqrt(mean_square(x)),
        "Skewness": skewness,
        "Kurtosis": kurtosis,
        "Smoothness": 1 - 1 / (1 + spread),
    }
