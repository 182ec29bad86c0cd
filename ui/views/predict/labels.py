"""The model's predictions for the new recordings."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from core.base.errors import Notice
from core.base.text import shortened
from core.data.catalog import title_of_data
from core.data.dataset import Dataset
from core.data.signature import signature_of
from core.events.scoring import TOLERANCE
from core.figures.events import review_of, under_review
from core.figures.review import Mark, Review
from core.papers.presets import title_of_form
from core.prediction.attribution import channel_attribution
from core.prediction.predict import predict
from core.prediction.ready_detector import READY_DETECTOR, detect, scannable
from core.prediction.result import PredictionResult
from core.prediction.worklist import WorkItem
from core.reporting import tables
from ui.components import review_tools
from ui.components.event_rule import show_rule, with_chosen_rule
from ui.components.events import download_annotations, download_events, show_marks, show_scores
from ui.components.messages import lead, note, warn
from ui.components.review_outcome import show_outcome
from ui.components.review_tools import VIEWER, Worklist
from ui.components.tables import download, show_table
from ui.components.viewer import show_viewer
from ui.components.widgets import button, row, view
from ui.components.wording import CONTROLS
from ui.jobs import cached
from ui.jobs.functions import SavedModel
from ui.state.decisions import decision_log
from ui.state.scanning import ChosenRecordings, continue_review
from ui.state.visitor import visitor


def show(model: SavedModel, chosen: ChosenRecordings) -> None:
    dataset = chosen.dataset
    how: dict[str, Any] = {"shelf": "objects", "follows_setup": False}
    if model.is_ready_detector:
        dataset = cached.drawn(scannable, dataset)
        result = cached.computed("Scanning for seizures", detect, dataset, **how)
    else:
        result = cached.computed("Predicting", predict, model, dataset, **how)
    top, events = st.container(gap="xsmall", key="prediction"), st.container()
    scan_key = f"{model.key} {dataset.key}"
    show_sliders = functools.partial(show_rule, result, scan_key)
    if result.timelines:
        result = with_chosen_rule(result, scan_key)
    if result.of_shared_subjects:
        result = _with_chosen_patients(result)
    with top:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            with st.container():
                # The sidebar names another dataset.
                summary = f"{shortened(title_of_data(dataset.name), 60)}: {result.summary}"
                lead(summary, help=TOLERANCE if result.report else None)
            is_reviewing = _offer_review(result, dataset, chosen)
        warn(result.warnings)
    if result.timelines:
        with events:
            _show_events(model, dataset, result, chosen, is_reviewing, show_sliders)
        _show_exports(result)
    for warning in result.warnings:
        # The detector's limits are stated where it is chosen.
        if (notice := Notice.of(warning)).level != "warning" and notice.kind != "detector-limits":
            note(warning)
    show_table(tables.predictions(result), "predictions")
    note("To change the model or the recordings, choose them below.")


def _with_chosen_patients(result: PredictionResult) -> PredictionResult:
    label = CONTROLS["score_shared_subjects"]
    if not view(st.toggle, label, False, key=f"shared subjects {result.overlap}"):
        return result
    return visitor().keep((result, label), lambda: replace(result, score_shared_subjects=True))


def _offer_review(result: PredictionResult, dataset: Dataset, chosen: ChosenRecordings) -> bool:
    """Whether the user is reviewing. That is the default unless annotations give a score."""
    if not (result.timelines and result.is_seizure) or dataset.uncut[0].whole:
        return False
    if chosen.source and chosen.source.options.review:
        button("Continue the review", continue_review, chosen.source)
        return False
    words = "Accept, reject, move and add events, and make the result a dataset."
    return bool(
        view(st.toggle, "Review", not result.report, key=f"review {dataset.key}", help=words)
    )


def _show_events(
    model: SavedModel,
    dataset: Dataset,
    result: PredictionResult,
    chosen: ChosenRecordings,
    is_reviewing: bool,
    show_sliders: Callable[[], None],
) -> None:
    indices, title = list(result.scans), f"Probability of {result.classes[-1]}"

    def make_reviews() -> list[Review]:
        return [
            review_of(result.scans[i], dataset.uncut[i], title, dataset.simulated) for i in indices
        ]

    def contributions(index: int, mark: Mark) -> dict[str, float]:
        arguments = model, dataset, indices[index], mark.onset, mark.duration
        return cached.computed(
            "Computing channel contributions", channel_attribution, *arguments, follows_setup=False
        )

    reviews = visitor().keep(("reviews", result), make_reviews)
    work = _worklist(model, dataset, result, chosen) if is_reviewing else None

    def show_list() -> None:
        show_sliders()
        if work:
            review_tools.show_list(work)
            show_outcome(work, chosen.source, model.value.method)
        else:
            show_marks(VIEWER, reviews, ("detection", "miss", "false alarm"))

    if work is None:
        show_viewer(VIEWER, reviews, contributions, show_list=show_list)
        return
    decided = visitor().keep(work, lambda: list(map(under_review, reviews, work.items)), "review")
    show_tools = functools.partial(review_tools.show_tools, work)
    show_viewer(VIEWER, decided, contributions, show_tools, show_list)


def _worklist(
    model: SavedModel, dataset: Dataset, result: PredictionResult, chosen: ChosenRecordings
) -> Worklist:
    log, recordings = decision_log(), [dataset.uncut[index] for index in result.scans]
    signatures = visitor().keep(("signatures", result), lambda: list(map(signature_of, recordings)))

    def make() -> Worklist:
        items = [
            WorkItem(recording, scan.detections, log.of(signature))
            for recording, scan, signature in zip(
                recordings, result.scans.values(), signatures, strict=True
            )
        ]
        trained = f"the model {title_of_form(model.value.method)}"
        detector = READY_DETECTOR if model.is_ready_detector else trained
        return Worklist(items, list(map(log.stored_as, signatures)), detector, chosen.is_staged)

    return visitor().keep((result, log.version, chosen.is_staged), make, "review")


def _show_exports(result: PredictionResult) -> None:
    if result.report:
        show_scores(result.report)
    with row():
        download("events.tsv", result.events_tsv, "events.tsv")
        download_events(result.event_files)
        download_annotations("Detections (EDF+)", result.annotation_files, "detections.zip")
    note("These files hold the model's detections, without any decisions from a review.")
