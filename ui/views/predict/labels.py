"""What the model makes of the recordings."""

from dataclasses import replace

import streamlit as st

from core import tables
from core.data.dataset import Dataset
from core.figures.signals import thinned
from core.figures.timeline import timeline
from core.prediction.events import LEAST_SECONDS
from core.prediction.predict import Labelled, predict
from ui.components.charts import show_chart
from ui.components.messages import lead, note
from ui.components.tables import download, show_table
from ui.components.widgets import pick, row, view
from ui.jobs import cached
from ui.jobs.functions import SavedModel
from ui.state.visitor import visitor


def show(ready: SavedModel, dataset: Dataset) -> None:
    found: Labelled = cached.computed(
        "Labelling", predict, ready, dataset, shelf="objects", follows_setup=False
    )
    top = st.container()
    if found.timelines:
        found = _events(found)
    with top:
        lead(
            found.summary,
            help=(
                "SzCORE counts an event as found by any detection from 30 s before it "
                "to 60 s after."
            ),
        )
    if dataset.name == ready.value.trained_on:
        st.warning("The model was trained on this dataset, so agreement here proves nothing.")
    for warning in found.warnings:
        note(warning)
    show_table(tables.predictions(found), "predictions")


def _events(found: Labelled) -> Labelled:
    chart = st.container()
    with row():
        threshold = view(
            st.slider,
            "Threshold",
            found.threshold,
            key=f"event threshold {found.threshold}",
            min_value=0.0,
            max_value=1.0,
            format="%.3g",
            help="The least probability of an event. It opens where the model itself decides.",
        )
        least = view(
            st.slider,
            "Least duration (s)",
            LEAST_SECONDS,
            min_value=0.0,
            max_value=120.0,
            step=1.0,
            format="%.0f",
        )
        names = {index: found.recordings[index].name for index in found.timelines}
        index = pick("Long recording", names) if len(names) > 1 else next(iter(names))
        channels = found.recordings[index].channels
        channel = pick("Channel shown", channels) if len(channels) > 1 else channels[0]
    found, recording = (
        replace(found, threshold=threshold, least_seconds=least),
        found.recordings[index],
    )
    trace = visitor().keep(
        ("trace", recording, channel),
        lambda: thinned(recording.with_channels([channel]).samples, recording.fs),
    )
    with chart:
        show_chart(timeline(found, index, channel, trace))
    if found.events:
        show_table(found.events, "events")
    download("events.tsv", found.events_tsv, "events.tsv")
    return found
