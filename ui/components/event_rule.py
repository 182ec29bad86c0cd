"""The controls that change which windows count as an event.

A `scan_key` identifies the model and the recordings, so others start from the model's own rule.
"""

from dataclasses import replace

import streamlit as st

from core.data.class_names import is_negative
from core.prediction.result import PredictionResult
from ui.components.widgets import button, row, view
from ui.components.wording import CONTROLS
from ui.state.visitor import visitor


def with_chosen_rule(result: PredictionResult, scan_key: str) -> PredictionResult:
    views, keys = visitor().views, _keys(scan_key)
    rule = {field: views.get(key, getattr(result, field)) for field, key in keys.items()}
    return visitor().keep((result, repr(rule)), lambda: replace(result, **rule))


def show_rule(result: PredictionResult, scan_key: str) -> None:
    """`result` has the model's own rule."""
    keys = _keys(scan_key)

    def reset() -> None:
        for field in ("threshold", "least_seconds"):
            visitor().views.pop(keys[field], None)

    with row():
        threshold = view(
            st.slider,
            "Threshold",
            result.threshold,
            key=keys["threshold"],
            min_value=0.0,
            max_value=1.0,
            format="%.3g",
            help="The minimum probability for a detection. It starts at the model's own threshold.",
        )
        min_seconds = view(
            st.slider,
            "Minimum duration (s)",
            result.least_seconds,
            key=keys["least_seconds"],
            min_value=0.0,
            max_value=120.0,
            step=1.0,
            format="%.0f",
        )
        is_unchanged = (threshold, min_seconds) == result.model_rule
        button("Reset", reset, disabled=is_unchanged, help="Return to the model's own values.")
    if not (result.is_seizure or is_negative(result.classes[-1])):
        view(st.toggle, CONTROLS["as_seizures"], False, key=keys["is_seizure"])


def _keys(scan_key: str) -> dict[str, str]:
    return {field: f"{field} {scan_key}" for field in ("threshold", "least_seconds", "is_seizure")}
