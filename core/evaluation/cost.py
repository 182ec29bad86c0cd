"""How much work an evaluation is, estimated without doing any of it."""

import math

from ..learning.search import GRID_STEPS
from ..method import Method, changes_table
from .protocol import Protocol

# One family or filter over all the data takes about as long as this many fits.
_FITS_A_PASS = 10
# The parameters that a fit's time grows with. At its default, each counts as one fit.
_SIZES = ("learners", "features", "hidden", "epochs")
# A grid over many axes could pass the range of a float.
_COUNTLESS = 10**18


def estimated_fits(method: Method, protocol: Protocol, n_recordings: int) -> int:
    """Fits of a classifier, with those inside searches and stacking, and features in proportion."""
    tuning, points, tables = method.tuning, 0, 1
    if tuning.is_on:
        sizes = [(axis.path, len(axis.values) or GRID_STEPS) for axis in tuning.axes]
        whole_grid = math.prod(size for _, size in sizes)
        points = whole_grid if tuning.search == "grid" else tuning.evaluations
        tables = math.prod(size for path, size in sizes if changes_table(path))
    folds = min(protocol.folds, n_recordings) if protocol.splitter == "kfold" else 1
    stacking = 1 + _largest(method, "aggregation.folds")
    fits = folds * protocol.repeats * (1 + points * tuning.folds) * stacking
    for name in _SIZES:
        if size := _largest(method, path := f"classifier.{name}"):
            fits *= math.ceil(size / float(method.param(path).default))
    passes = tables * (len(method.features) + len(method.preprocessing))
    return min(fits + _FITS_A_PASS * passes, _COUNTLESS)


def _largest(method: Method, path: str) -> int:
    """The most that a whole-numbered parameter can be while it is tuned; 0 where there is none."""
    param = method.params().get(path)
    if not (param and param.is_whole and param.default):
        return 0
    tuned = (axis for axis in method.tuning.axes if method.tuning.is_on and axis.path == path)
    values = [method.value(path), *(v for axis in tuned for v in axis.values or [axis.high])]
    return max((int(value) for value in values if isinstance(value, int | float)), default=0)
