"""Find the rows of a paper's table whose numbers cannot all be true."""

from collections.abc import Mapping

import numpy as np
import scipy

from ...base.text import Shown, all_of
from ...evaluation.metrics import from_confusion
from .scoring import METRIC_OF, in_unit_of

# More than rounding or truncation to 0.1 percentage points explains, in a rate and in a ratio.
_RATE_TOLERANCE, _RATIO_TOLERANCE = 0.0015, 0.01
_RATIOS = ("lr_positive", "lr_negative", "dor")
# The papers print three digits of p, but some were rounded twice.
_P_TOLERANCE = 0.02


def among_rates(printed: Mapping[str, Shown], n_positive: int, n_negative: int) -> str:
    """Say which cells do not follow from the row's own sensitivity and specificity."""
    columns = {METRIC_OF[c]: c for c in printed if c in METRIC_OF and c != "AUC"}
    values = {name: printed[c] / (100 if c.endswith("(%)") else 1) for name, c in columns.items()}
    tp, tn = n_positive * values["sensitivity"], n_negative * values["specificity"]
    implied = from_confusion(np.array([[tn, n_negative - tn], [n_positive - tp, tp]]))
    wrong = []
    for name, column in columns.items():
        tolerance = _RATIO_TOLERANCE * implied[name] if name in _RATIOS else _RATE_TOLERANCE
        if abs(values[name] - implied[name]) > tolerance:
            expected = in_unit_of(column, implied[name])
            wrong.append(f"{_short(column)} {expected} (printed {printed[column]})")
    rates = f"{_short(columns['sensitivity'])} and {_short(columns['specificity'])}"
    return f"its {rates} imply {all_of(wrong)}." if wrong else ""


def p_fits_z(p: Shown, z: Shown) -> bool:
    """Whether a two-sided p-value fits z, to within one unit of the last digit of each."""
    high, low = 2 * scipy.stats.norm.sf(abs(z) + np.array([-1, 1]) * _last_digit(z))
    slack = max(_P_TOLERANCE * p, _last_digit(p) if p else 0)
    return bool(low - slack <= p <= high + slack)


def _last_digit(number: Shown) -> float:
    digits, _, exponent = str(number).partition("e")
    return 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))


def _short(column: str) -> str:
    return column.removesuffix(" (%)").replace("Accuracy", "accuracy")
