"""The Predict page: a model, new recordings, and what the one makes of the other."""

import hashlib
from dataclasses import dataclass, replace

import streamlit as st

from core import exports, tables
from core.data.dataset import Dataset
from core.data.readers import ReadOptions
from core.figures.signals import thinned
from core.figures.timeline import timeline
from core.prediction.events import LEAST_SECONDS
from core.prediction.predict import Labelled, predict
from core.text import for_markdown, listing

from .. import cached, show, sources
from ..server import is_hosted
from ..study import OpenStudy, dataset_of
from ..tasks import SavedModel, open_model, train_model
from ..visitor import visitor
from ..widgets import pick, row, switch, view
from ..work import Pending, Task, need
from .own_data import Staged, choose_files, read


@dataclass
class _ModelFile:
    name: str = ""
    content: bytes = b""


class _NewFiles(Staged):
    """Apart from those staged on the Data page."""


def model(study: OpenStudy) -> SavedModel:
    st.markdown("**1. A model**")
    if switch("Model", ["Train the current method", "Open a saved model"]).startswith("Train"):
        words = for_markdown(f"Train {study.method.name} on {study.dataset.title}")
        ready = cached.computed(
            "Training", train_model, study.dataset, study.method, study.setup.protocol, button=words
        )
    else:
        ready = _from_file()
    held = ready.model
    origin = f"simulated data ({held.trained_on})" if held.simulated else held.trained_on
    show.note(
        f"{held.method.name}, trained on {origin} to tell {listing(held.classes)} apart at "
        f"{held.expected.fs:g} Hz. Held out, it scores {held.held_out}."
    )
    show.download("Save the model", lambda: ready.text, "seizurelab-model.json")
    return ready


def new_recordings() -> Dataset:
    st.markdown("**2. New recordings**")
    if switch("Recordings", ["Your own files", "A loaded dataset"]) == "A loaded dataset":
        titles = {
            handle: title
            for handle, title in sources.titles().items()
            if sources.is_available(handle)
        }
        return dataset_of(pick("Dataset to label", titles))
    staged = visitor().own(_NewFiles)
    choose_files(staged, "new", ReadOptions(whole=True))
    if staged.source is None:
        show.note(
            "Short recordings are labelled; a long one is scanned for events. Add its events.tsv "
            "to score them."
        )
        raise Pending
    show.note(f"Chosen: {staged.source.title}")
    return read(staged).dataset


def labels(ready: SavedModel, dataset: Dataset) -> None:
    private = ready.private or dataset.private
    found: Labelled = need(
        Task(
            "predict",
            "Labelling",
            predict,
            (ready.model, dataset),
            (ready.key, dataset.key),
            private,
            "objects",
        )
    )
    top = st.container()
    if found.timelines:
        found = _events(found)
    with top:
        show.lead(
            found.summary,
            help=(
                "SzCORE counts an event as found by any detection from 30 s before it "
                "to 60 s after."
            ),
        )
    if dataset.name == ready.model.trained_on:
        st.warning("The model was trained on this dataset, so agreement here proves nothing.")
    for warning in found.warnings:
        show.note(warning)
    show.table(tables.predictions(found), "predictions")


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
        show.chart(timeline(found, index, channel, trace))
    if found.events:
        show.table(found.events, "events")
    show.download("events.tsv", lambda: exports.events_tsv(found.events), "events.tsv")
    return found


def _from_file() -> SavedModel:
    held = visitor().own(_ModelFile)

    def take() -> None:
        file = st.session_state["model file"]
        held.name, held.content = (file.name, file.getvalue()) if file else ("", b"")

    st.file_uploader(
        "Model file",
        key="model file",
        on_change=take,
        label_visibility="collapsed",
        max_upload_size=500,
    )
    if not held.name:
        raise Pending
    key = held.name, hashlib.sha256(held.content).hexdigest()
    return need(
        Task(
            "model",
            "Refitting and verifying the model",
            open_model,
            (held.content, held.name, is_hosted()),
            key,
            is_hosted(),
        )
    )
