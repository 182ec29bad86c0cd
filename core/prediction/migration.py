"""Migrate a model file from an earlier format version as it is loaded."""

from dataclasses import replace
from typing import Any

from .calibration import MIN_SLOPE, THRESHOLD, decision_threshold
from .predictor import P, without_eeg
from .probe import rough_size, synthetic_eeg

_ADDED_IN_VERSION_2: dict[str, Any] = {
    "threshold": THRESHOLD,
    "probe": None,
    "weights": {},
    "rule": None,
    "seen": None,
}
_ADDED_IN_VERSION_3: dict[str, Any] = {"patients": (), "reduced": None}


def completed(content: dict[str, Any]) -> dict[str, Any]:
    """The content with defaults for missing fields, and flags for the migrations that it needs."""
    steps = {
        # Version 2 sets "as_in_version_1" when it re-saves a model of version 1.
        "has_unscaled_calibration": content.get("as_in_version_1", "threshold" not in content),
        "has_real_checks": "patients" not in content,
    }
    added_in_version_4 = {"training_data": [{"name": content["trained_on"], "credit": ""}]}
    return _ADDED_IN_VERSION_2 | _ADDED_IN_VERSION_3 | added_in_version_4 | content | steps


def with_evaluated_rule(model: P, saved: dict[str, Any]) -> P:
    """Give a version 1 model the decision rule that was evaluated. Its probabilities do not change.

    Version 1 predicts the most probable class, which a rare class may never be.
    """
    if not saved["has_unscaled_calibration"]:
        return model
    slope = max(model.calibration.slope * model.fitted.scale, MIN_SLOPE)
    calibration = replace(model.calibration, slope=slope)
    scores = model.aggregated(model.table.recording, model.table.values)
    threshold = decision_threshold(calibration, scores)
    return replace(model, calibration=calibration, threshold=threshold)


def with_synthetic_checks(model: P, saved: dict[str, Any]) -> P:
    """Replace the real EEG in a version 2 model's checks, so that it is not saved again."""
    if not saved["has_real_checks"]:
        return model
    if probe := model.probe:
        signals = synthetic_eeg(probe.signals.shape, probe.fs, rough_size(probe.signals))
        model = replace(model, probe=replace(probe, signals=signals).measured(model.method))
    return without_eeg(model)
