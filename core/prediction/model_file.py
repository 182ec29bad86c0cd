"""Save a model as JSON, and check on loading that it still predicts as it did."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from .. import __version__
from ..base import formats
from ..base.arrays import Array
from ..base.errors import InputError, Notice
from ..base.text import listing
from ..events.rules import Rule
from ..features.raw import segment_channels
from ..features.segments import Cutting
from ..features.table import FeatureTable
from ..method import Method, changes_table
from . import migration
from .calibration import Calibration
from .predictor import Expected, P, Predictor, TrainingData
from .probe import Probe
from .training_hashes import TrainingHashes

_CHECKS = 12
_PLAIN_FIELDS = ("seed", "classes", "trained_on", "simulated", "held_out", "threshold")
# The changes in a refitted probability that raise a notice, and an error.
_NOTICED_DRIFT, _REFUSED_DRIFT = 1e-3, 0.25


def dump(model: Predictor) -> str:
    table = model.table
    rows = np.unique(np.linspace(0, len(table.values) - 1, _CHECKS).astype(int))
    rows = rows[: len(table.values)]
    content = {
        "saved_by": __version__,
        "method": model.method.model_dump(mode="json"),
        **{name: getattr(model, name) for name in _PLAIN_FIELDS},
        "warnings": formats.pack_notices(_naming_no_recording(model)),
        "training_data": [asdict(source) for source in model.training_data],
        "expected": asdict(model.expected),
        "calibration": asdict(model.calibration),
        "cutting": asdict(table.cutting),
        "columns": table.columns,
        "families": table.families,
        "values": formats.pack(table.values),
        "recording": formats.pack(table.recording),
        "y": formats.pack(model.y),
        "groups": formats.pack(model.groups),
        "weights": _each(formats.pack, model.weights),
        "probe": model.probe and model.probe.to_json(),
        "rule": model.rule and asdict(model.rule),
        "seen": model.seen and formats.pack(model.seen.hashes),
        "patients": model.seen.patients if model.seen else (),
        "reduced": model.reduced
        and {name: formats.pack(getattr(model.reduced, name)) for name in ("values", "recording")},
        "check_rows": rows.tolist(),
        "check_probabilities": _on_training_rows(model, rows).tolist(),
    }
    return formats.seal("model", content)


def load(kind: type[P], text: str | bytes, name: str) -> P:
    with formats.unsealed("model", text, name) as content:
        saved: dict[str, Any] = migration.completed(formats.with_tuples(content))
        method, expected = Method.from_saved(saved["method"]), Expected(**saved["expected"])
        table = FeatureTable(
            values=formats.unpack(saved["values"]),
            columns=saved["columns"],
            families=saved["families"],
            recording=formats.unpack(saved["recording"]),
            cutting=Cutting(**saved["cutting"]),
        )
        if method.takes_signals:
            channels = segment_channels(expected.channels, method)
            table = replace(table, fs=expected.fs, channels=channels)
        reduced: dict[str, Any] = {
            name: formats.unpack(array) for name, array in (saved["reduced"] or {}).items()
        }
        model = kind(
            method=method,
            expected=expected,
            training_data=tuple(TrainingData(**source) for source in saved["training_data"]),
            table=table,
            y=formats.unpack(saved["y"]),
            groups=formats.unpack(saved["groups"]),
            calibration=Calibration(**saved["calibration"]),
            weights=_each(formats.unpack, saved["weights"]),
            probe=saved["probe"] and Probe.from_json(saved["probe"]),
            rule=saved["rule"] and Rule(**saved["rule"]),
            seen=saved["seen"] and TrainingHashes(formats.unpack(saved["seen"]), saved["patients"]),
            reduced=replace(table, **reduced) if reduced else None,
            warnings=formats.unpack_notices(saved["warnings"]),
            **{field: saved[field] for field in _PLAIN_FIELDS},
        )
        model = migration.with_evaluated_rule(model, saved)
        notices = [*_feature_notices(model), *_refit_notices(model, saved)]
        model = migration.with_synthetic_checks(model, saved)
    warnings = tuple(dict.fromkeys((*model.warnings, *notices)))
    return replace(model, warnings=warnings) if notices else model


def _naming_no_recording(model: Predictor) -> list[str]:
    """The model's warnings, except those that name training recordings and so may name patients."""
    parts = (name for _, _, spec in model.method.parts() for name in (spec.name, spec.label))
    harmless = {*model.table.columns, *parts}
    return [warning for warning in model.warnings if harmless.issuperset(Notice.of(warning).about)]


def _feature_notices(model: Predictor) -> tuple[Notice, ...]:
    if model.probe:
        return model.probe.check(model.method, model.table)
    parts = model.method.parts()
    user_parts = [spec.name for path, _, spec in parts if spec.fingerprint and changes_table(path)]
    if not user_parts or model.expected.is_table:
        return ()
    words = (
        f"This model has no stored test signal, so a change in your {listing(user_parts)} would "
        "not be detected."
    )
    return (Notice(words, kind="no-probe", about=user_parts),)


def _refit_notices(model: Predictor, saved: dict[str, Any]) -> tuple[Notice, ...]:
    if not model.method.learns:
        return ()
    now = _on_training_rows(model, np.array(saved["check_rows"]))
    drift = float(np.abs(now - saved["check_probabilities"]).max())
    if not drift <= _REFUSED_DRIFT:
        raise InputError(
            "After refitting on this machine, the model no longer gives the predictions that it "
            "was saved with. Train it again."
        )
    words = (
        "After refitting on this machine, the model's probabilities differ from the saved ones "
        f"by up to {drift:.3f}."
    )
    return (Notice(words, kind="drift"),) if drift > _NOTICED_DRIFT else ()


def _on_training_rows(model: Predictor, rows: Array) -> Array:
    """The probabilities of these training rows, each scored as a separate recording."""
    if not len(rows):
        return np.empty((0, len(model.classes)))
    return model.calibration(model.aggregated(rows, model.table.values[rows]))


def _each(convert: Any, weights: Any) -> dict[str, dict[str, Any]]:
    return {slot: {n: convert(a) for n, a in arrays.items()} for slot, arrays in weights.items()}
