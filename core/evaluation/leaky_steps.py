"""Deliberate data leakage: steps fitted to the whole table, including its test rows."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from ..features.table import FeatureTable
from ..learning.prepare import Prepared, prepare
from ..method import Method, Tuning
from .protocol import Protocol


def prepares_on_all(method: Method, protocol: Protocol) -> bool:
    if method.takes_signals:
        return False
    selects = protocol.select_on_all and method.selection.name != "none"
    return selects or (protocol.drop_test_outliers and method.outliers.name != "none")


def prepare_on_all(
    table: FeatureTable, y: Array, method: Method, protocol: Protocol
) -> tuple[FeatureTable, Method]:
    """Select features and drop outliers on all rows.

    Returns the new table and the remaining steps.
    """
    prepared = prepare(table.values, y[table.recording], method, table.recording, protocol.seed)
    columns, rows = np.arange(len(table.columns)), np.arange(len(table.values))
    if protocol.select_on_all and method.selection.name != "none":
        columns, method = prepared.columns, method.with_parts(selection="none")
    notes = prepared.warnings
    if protocol.drop_test_outliers and method.outliers.name != "none":
        rows, method = prepared.rows, method.with_parts(outliers="none")
        dropped = len(table.values) - len(rows)
        notes += (
            f"{dropped:,} of {len(table.values):,} rows were dropped as outliers, and were not "
            "scored.",
        )
    remaining = replace(
        table,
        values=table.values[np.ix_(rows, columns)],
        columns=tuple(table.columns[i] for i in columns),
        families=tuple(table.families[i] for i in columns),
        recording=table.recording[rows],
        warnings=(*table.warnings, *notes),
    )
    return remaining, method


def reduces_on_all(method: Method, protocol: Protocol) -> bool:
    runs = method.reduction.name != "none" and "reduction" not in method.skipped_slots
    return protocol.reduce_on_all and runs


def reduce_on_all(table: FeatureTable, y: Array, method: Method, protocol: Protocol) -> Prepared:
    """Every step up to the reduction, fitted to all rows."""
    for axis in method.tuning.axes if method.tuning.is_on else ():
        if axis.path.startswith(("selection.", "outliers.", "reduction.")):
            raise InputError(
                f"{axis.path} cannot be tuned inside folds while the reduction is fitted on all "
                "the data. Fix its value, or switch off reduce_on_all."
            )
    return prepare(table.values, y[table.recording], method, table.recording, protocol.seed)


def search_on_test(method: Method, protocol: Protocol) -> Tuning:
    """The parameters to choose by their test score; none unless the protocol has `tune_on_test`."""
    if not protocol.tune_on_test:
        return Tuning()
    if method.tuning.is_on:
        return method.tuning
    in_use = method.params().keys() - method.unused_params(protocol.search.axes).keys()
    return protocol.search.update(axes=[a for a in protocol.search.axes if a.path in in_use])
