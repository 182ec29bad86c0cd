"""The tables of Jain et al. 2020, for 5, 10 and 20 bands."""

from ..scoring import ACCURACY, SENSITIVITY, SPECIFICITY
from . import table

RATES = (ACCURACY, SENSITIVITY, SPECIFICITY)
# Each row is a predicted class, and its counts are by true class.
COUNTS = ("Focal", "Non-focal", ACCURACY)

TABLE_II = table(
    COUNTS,
    """
    Focal:     47   5  90.4
    Non-focal:  3  45  93.8
    """,
)
TABLE_III = table(
    RATES,
    """
    Training:   91.4  90.9  91.9
    Validation: 93.3  90.9   100
    Test:       93.3  83.3   100
    All:        92.0  90.0  94.0
    """,
)
TABLE_IV = table(
    COUNTS,
    """
    Focal:     47   4  92.2
    Non-focal:  3  46  93.9
    """,
)
TABLE_V = table(
    RATES,
    """
    Training:   95.7  94.3  97.1
    Validation: 86.7   100  75.0
    Test:       86.7  75.0   100
    All:        93.0  92.0  94.0
    """,
)
TABLE_VI = table(
    COUNTS,
    """
    Focal:     45   5  90.0
    Non-focal:  5  45  90.0
    """,
)
TABLE_VII = table(
    RATES,
    """
    Training:   97.1  97.5  96.7
    Validation: 73.3  60.0  80.0
    Test:       73.3  60.0  80.0
    All:        90.0  90.0  90.0
    """,
)
