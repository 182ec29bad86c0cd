"""The Data page's views of the signals."""

import numpy as np
import streamlit as st

from core.data.catalog import CATALOG
from core.data.dataset import Dataset
from core.data.groups import GROUP_WORDS
from core.errors import InputError
from core.figures import signals as figures
from core.text import listing, plural

from .. import cached, editors, show
from ..study import OpenStudy
from ..widgets import pick, row, view

_MOST_CLASSES = 8
_MOST_LISTED = 1000


def with_signals(study: OpenStudy) -> Dataset:
    if study.dataset.columns:
        raise InputError("This is a ready table of features, with no signals. Go on to Features.")
    return study.dataset


def pick_recording(dataset: Dataset) -> int:
    """Opens on the positive class."""
    if len(dataset) > _MOST_LISTED:
        return (
            view(
                st.number_input,
                "Recording number",
                1,
                min_value=1,
                max_value=len(dataset),
                width=260,
            )
            - 1
        )
    titles = {i: f"{r.name} · {r.label}" for i, r in enumerate(dataset.recordings)}
    return pick("Recording", titles, int(dataset.y.argmax()), width=260)


def traces(study: OpenStudy) -> None:
    dataset = with_signals(study)
    first, classes = dataset.recordings[0], range(min(len(dataset.classes), _MOST_CLASSES))
    show.lead(
        f"The task has {plural(len(dataset), 'simulated ' * dataset.simulated + 'recording')}, of "
        f"{first.duration:.3g} s at {first.fs:g} Hz: "
        f"{listing(f'{n:,} {c}' for c, n in dataset.counts.items())}."
    )
    chart = st.container()
    with row():
        most = max(dataset.counts.values())
        number = view(st.number_input, "Example", 1, min_value=1, max_value=most, width=160)
        channel = pick_channel(dataset)
        same = view(st.toggle, "One scale for all", True)
    members = [np.flatnonzero(dataset.y == index) for index in classes]
    indices = [int(own[(number - 1) % len(own)]) for own in members]
    with chart:
        title = "One recording of each class"
        show.chart(cached.drawn(figures.class_traces, dataset, indices, title, channel, same))
    if (entry := CATALOG.get(study.setup.data)) and entry.citation:
        show.note(f"{entry.recorded} {entry.citation} {entry.terms}")


def spectra(study: OpenStudy) -> None:
    dataset = with_signals(study)
    show.lead("Where the curves part, the power at that frequency tells the classes apart.")
    show.chart(cached.drawn(figures.class_spectra, dataset, pick_channel(dataset)))


def spectrogram(study: OpenStudy) -> None:
    dataset = with_signals(study)
    show.lead("A steady rhythm shows as a horizontal band, and a spike as a vertical streak.")
    with row():
        index, channel = pick_recording(dataset), pick_channel(dataset)
    show.chart(cached.drawn(figures.spectrogram, dataset, index, channel))


def filters(study: OpenStudy) -> None:
    dataset, steps = with_signals(study), study.method.preprocessing
    with row():
        editors.parts_choice("preprocessing", "The method's filters and denoising, in order")
        index, channel = pick_recording(dataset), pick_channel(dataset)
    for name in study.method.members("preprocessing"):
        with row():
            editors.parameters(f"preprocessing.{name}")
    if not steps:
        show.note("This method filters nothing. Add a step to see what it removes.")
    show.chart(cached.drawn(figures.before_and_after, dataset, index, steps, channel))


def checks(study: OpenStudy) -> None:
    dataset = study.dataset
    groups, warnings, links = cached.checks(dataset, study.protocol.group)
    show.lead(
        f"The {plural(len(dataset), 'recording')} form "
        f"{plural(groups.n_groups, 'independent group')}, "
        f"by {GROUP_WORDS[groups.kind]}.",
        help="A group never lies on both sides of a split. Recordings are linked when they "
        "correlate above 0.7, as simultaneous channels and copies do.",
    )
    show.bullets(warnings)
    if links and not dataset.columns:
        names = [recording.name for recording in dataset.recordings]
        titles = {
            i: f"{names[k.first]} and {names[k.second]}, r = {k.r:.2f}"
            for i, k in enumerate(links[:200])
        }
        link = links[pick("Linked pair", titles, width=380)]
        title = f"A linked pair, with correlation {link.r:.2f}"
        show.chart(cached.drawn(figures.class_traces, dataset, [link.first, link.second], title))
    show.note(f"Digest of the samples, labels and rate: {dataset.digest}")


def pick_channel(dataset: Dataset) -> int:
    channels = dataset.recordings[0].channels
    return pick("Channel", dict(enumerate(channels)), width=180) if len(channels) > 1 else 0
