"""The model's predictions for the new recordings."""

from dataclasses import replace
from typing import Any

import streamlit as st

from core.base.errors import Notice
from core.data.catalog import title_of_data
from core.data.class_names import is_negative
from core.data.dataset import Dataset
from core.events.scoring import TOLERANCE
from core.figures.events import review_of
from core.figures.review import Mark, Review
from core.prediction.attribution import channel_attribution
from core.prediction.predict import predict
from core.prediction.ready_detector import detect, scannable
from core.prediction.result import PredictionResult
from core.reporting import tables
from ui.components.events import download_events, show_marks, show_scores
from ui.components.messages import lead, note, warn
from ui.components.tables import download, show_table
from ui.components.viewer import show_viewer
from ui.components.widgets import row, view
from ui.components.wording import CONTROLS
from ui.jobs import cached
from ui.jobs.functions import SavedModel
from ui.state.visitor import visitor

_VIEWER = "predict"


def show(model: SavedModel, dataset: Dataset) -> None:
    how: dict[str, Any] = {"shelf": "objects", "follows_setup": False}
    if model.is_ready_detector:
        dataset = cached.drawn(scannable, dataset)
        result = cached.computed("Scanning for seizures", detect, dataset, **how)
    else:
        result = cached.computed("Predicting", predict, model, dataset, **how)
    top = st.container()
    if result.of_shared_subjects:
        result = _with_chosen_patients(result)
    if result.timelines:
        result = _with_chosen_rule(result)
    with top:
        lead(result.summary, help=TOLERANCE if result.report else None)
        if model.is_ready_detector:
            # The sidebar names another dataset and method.
            note(
                f"These are the ready detector's results for {title_of_data(dataset.name)}. "
                "To scan other recordings, choose them at the end of this page."
            )
        warn(result.warnings)
    if result.timelines:
        _events(model, dataset, result)
    for warning in result.warnings:
        # The detector's limits are stated where it is chosen.
        if (notice := Notice.of(warning)).level != "warning" and notice.kind != "detector-limits":
            note(warning)
    show_table(tables.predictions(result), "predictions")


def _with_chosen_patients(result: PredictionResult) -> PredictionResult:
    label = CONTROLS["score_shared_subjects"]
    if not view(st.toggle, label, False, key=f"shared subjects {result.overlap}"):
        return result
    return visitor().keep((result, label), lambda: replace(result, score_shared_subjects=True))


def _with_chosen_rule(result: PredictionResult) -> PredictionResult:
    with row():
        threshold = view(
            st.slider,
            "Threshold",
            result.threshold,
            key=f"event threshold {result.threshold}",
            min_value=0.0,
            max_value=1.0,
            format="%.3g",
            help="The minimum probability for a detection. The default is the model's own "
            "threshold.",
        )
        min_seconds = view(
            st.slider,
            "Minimum duration (s)",
            result.least_seconds,
            key=f"minimum duration {result.least_seconds}",
            min_value=0.0,
            max_value=120.0,
            step=1.0,
            format="%.0f",
        )
        is_seizure, positive = result.is_seizure, result.classes[-1]
        if not (is_seizure or is_negative(positive)):
            is_seizure = view(st.toggle, CONTROLS["as_seizures"], False, key=f"seizure {positive}")
    rule = {"threshold": threshold, "least_seconds": min_seconds, "is_seizure": is_seizure}
    return visitor().keep((result, repr(rule)), lambda: replace(result, **rule))


def _events(model: SavedModel, dataset: Dataset, result: PredictionResult) -> None:
    indices, title = list(result.scans), f"Probability of {result.classes[-1]}"
    recordings = dataset.uncut

    def make_reviews() -> list[Review]:
        return [
            review_of(result.scans[i], recordings[i], title, dataset.simulated) for i in indices
        ]

    def contributions(index: int, mark: Mark) -> dict[str, float]:
        arguments = model, dataset, indices[index], mark.onset, mark.duration
        return cached.computed(
            "Computing channel contributions", channel_attribution, *arguments, follows_setup=False
        )

    reviews = visitor().keep(("reviews", result), make_reviews)
    show_marks(_VIEWER, reviews, ("detection", "miss", "false alarm"))
    show_viewer(_VIEWER, reviews, contributions)
    if result.report:
        show_scores(result.report)
    with row():
        download("events.tsv", result.events_tsv, "events.tsv")
        download_events(result.event_files)
