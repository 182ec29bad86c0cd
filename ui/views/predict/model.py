"""The model: trained here, or from a file."""

from collections.abc import Sequence

import streamlit as st

from core.base.text import all_of, for_markdown
from core.data.catalog import title_of_data
from core.evaluation.protocol import without_paper
from core.method import Method
from core.papers.presets import title_of_form
from core.prediction.ready_detector import LIMITS
from ui.components.file_picker import drop_box
from ui.components.manual import show_manual
from ui.components.messages import note
from ui.components.tables import download
from ui.components.widgets import button, switch, view
from ui.components.wording import CONTROLS
from ui.jobs import cached, functions
from ui.jobs.context import PageContext, open_dataset_of
from ui.jobs.functions import Keyed, SavedModel
from ui.jobs.waiting import Pending
from ui.state import datasets
from ui.state.scanning import MODEL, RETRAINED, RETRAINING
from ui.state.server import is_hosted
from ui.state.session import session
from ui.state.staged import ModelFile
from ui.state.visitor import visitor

_MAX_MB = 500
_READY, _TRAIN = "Ready detector", "Train the current method"


def choose_model(context: PageContext) -> SavedModel:
    st.markdown("**1. Choose a model**")
    retraining = visitor().views.get(RETRAINING)
    if retraining and not datasets.titles().keys() >= set(retraining[0]):
        retraining = None
    choice = switch(
        MODEL, [_READY, _TRAIN, "Open a saved model", *([RETRAINED] if retraining else [])]
    )
    session().run.shows_saved_model = choice != _TRAIN
    if choice == _READY:
        return _ready()
    if choice == _TRAIN:
        label = for_markdown(f"Train {context.title} on {context.info.title}")
        saved = cached.computed(
            "Training",
            functions.train_model,
            context.dataset,
            context.method,
            without_paper(context.setup.protocol),
            button=label,
        )
    elif retraining and choice == RETRAINED:
        saved = _retrained(*retraining)
    else:
        saved = _from_file()
    model = saved.value
    data = title_of_data(model.trained_on)
    origin = f"simulated data ({data})" if model.simulated else data
    note(
        f"{title_of_form(model.method)}, trained on {origin} at {model.expected.fs:g} Hz. "
        f"Its classes are {all_of(model.classes)}. In testing, it scored {model.held_out}."
    )
    if not model.holds_eeg or _may_include_signals(saved):
        download("Save the model", lambda: saved.text, "seizurelab-model.json")
    return saved


def _retrained(handles: Sequence[str], method: Method) -> SavedModel:
    training = [open_dataset_of(handle) for handle in handles]
    return cached.computed(
        "Retraining", functions.train_on_several, training, method, follows_setup=False
    )


def _ready() -> SavedModel:
    note(f"Find seizures in continuous scalp EEG, in any montage, with no training. {LIMITS}")
    show_manual("Model card: training data and scores", "detector.md")
    return functions.ready_model()


def _may_include_signals(saved: SavedModel) -> bool:
    return view(
        st.toggle,
        CONTROLS["include_signals"],
        False,
        key=f"include signals {saved.key}",
        help="This classifier is refitted when the model is opened, so the model file must "
        "contain the training EEG.",
    )


def _from_file() -> SavedModel:
    model_file = visitor().resource(ModelFile)
    drop_box(
        "Model file",
        lambda files: model_file.hold(*files.popitem()),
        _MAX_MB,
        label_visibility="collapsed",
    )
    if model_file.upload is None:
        raise Pending
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(for_markdown(f"Selected: {model_file.name}."))
        button("Discard", model_file.discard, key="discard model", icon=":material/close:")
    file = Keyed(
        model_file.upload.in_memory, f"{model_file.name} {model_file.upload.key}", is_hosted()
    )
    label = "Refitting and verifying the model"
    return cached.computed(label, functions.open_model, file, is_hosted(), follows_setup=False)
