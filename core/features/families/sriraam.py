import numpy as np

from ...base.arrays import Array, ratio
from ...base.parts import Param, declare
from .. import measures
from ..measures import Columns, dot, log, variance


@declare(
    "feature",
    "sriraam",
    "Sriraam's 26",
    Param(
        "katz",
        "amplitude",
        "Whether the Katz fractal dimension measures distances in amplitude only, or in the plane "
        "of sample number and amplitude.",
        choices=("amplitude", "plane"),
        label="Distances for KFD",
    ),
    formulas=(
        ("Hlog", r"\sum\ln x^2"),
        ("MDF", r"\min f : \sum_{g\le f} P(g) \ge \tfrac12\sum P"),
        ("MNF", r"\sum f P(f) / \sum P(f)"),
        ("KFD", r"\ln(L/a) / \ln(d/a),\quad L=\sum|\Delta x|,\ a=\overline{|\Delta x|},\ "
                r"d=\max|x-x_0|"),
        ("Q1, Q3, IQR, SID", r"Q_1,\ Q_3,\ Q_3-Q_1,\ (Q_3-Q_1)/2"),
        ("Sk, Kr", r"m_3/m_2^{3/2},\ m_4/m_2^2"),
        ("RMS, PB", r"\sqrt{\overline{x^2}},\ \overline{x^2}"),
        ("ZC", r"\#\{\text{changes of sign}\}"),
        ("Mob, Comp", r"\operatorname{sd}(\Delta x)/\operatorname{sd}(x),\ "
                      r"\mathrm{Mob}(\Delta x)/\mathrm{Mob}(x)"),
        ("CL", r"\sum|\Delta x|"),
        ("TE", r"\overline{x_n^2 - x_{n-1}x_{n+1}}"),
        ("Var, Std, Mean", r"\text{of } x,\ \Delta x \text{ (\_1) and } \Delta^2 x \text{ (\_2)}"),
    ),
    depends_on_length=True,
    depends_on_scale=True,
)  # fmt: skip
def sriraam(x: Array, fs: float, katz: str) -> Columns:
    """The 26 time-domain, frequency-domain and statistical features of Sriraam and Raghu 2017.

    The columns have the paper's abbreviations: log energy entropy (Hlog), median and mean frequency
    (MDF, MNF), Katz fractal dimension (KFD), quartiles and their spread (Q1, Q3, IQR, SID),
    skewness (Sk), kurtosis (Kr), root mean square (RMS), band power (PB), zero crossings (ZC),
    Hjorth complexity and mobility (Comp, Mob), curve length (CL), Teager energy (TE), and the
    variance, SD and mean of x, of Δx (_1) and of Δ²x (_2). The declaration above gives each
    formula.
    """
    n = x.shape[-1]
    steps = np.diff(x)
    derivatives = {"": x, "_1": steps, "_2": np.diff(steps)}
    var = {order: variance(values) for order, values in derivatives.items()}
    frequencies, power = measures.periodogram(x)
    q1, q3 = measures.quantiles(x, 0.25, 0.75)
    skewness, kurtosis = measures.skewness_and_kurtosis(x)
    band_power = measures.mean_square(x)
    mobility = np.sqrt(ratio(var["_1"], var[""]))
    curve = np.abs(steps).sum(axis=-1)
    if katz == "amplitude":
        length, reach = curve, np.maximum(x.max(axis=-1) - x[:, 0], x[:, 0] - x.min(axis=-1))
    else:
        length = np.hypot(steps, 1).sum(axis=-1)
        reach = np.hypot(x - x[:, :1], np.arange(n)).max(axis=-1)
    columns = {
        "Hlog": measures.log_energy(x * x),
        "MDF": measures.edge_frequency(frequencies, power, 0.5) * fs,
        "MNF": ratio(dot(power, frequencies), power.sum(axis=-1)) * fs,
        "KFD": ratio(np.log(n - 1), log(ratio(reach * (n - 1), length))),
        "Q1": q1,
        "Q3": q3,
        "IQR": q3 - q1,
        "SID": (q3 - q1) / 2,
        "Sk": skewness,
        "Kr": kurtosis,
        "RMS": np.sqrt(band_power),
        "PB": band_power,
        "ZC": _sign_changes(x),
        "Comp": ratio(np.sqrt(ratio(var["_2"], var["_1"])), mobility),
        "Mob": mobility,
        "CL": curve,
        "TE": (dot(x[:, 1:-1], x[:, 1:-1]) - dot(x[:, :-2], x[:, 2:])) / (n - 2),
    }
    for order, values in derivatives.items():
        columns[f"Var{order}"] = var[order]
        columns[f"Std{order}"] = np.sqrt(var[order])
        columns[f"Mean{order}"] = values.mean(axis=-1)
    return columns


def _sign_changes(x: Array) -> Array:
    """A sample at exactly 0 has no sign: passing through it is one change, touching it none."""
    signs = (signal[signal != 0] > 0 for signal in x)
    return np.array([np.count_nonzero(sign[1:] != sign[:-1]) for sign in signs])
