"""Build a dataset from MNE objects in memory."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import scipy

from ..base.errors import InputError
from .dataset import Dataset, Recording
from .overlap import repeated_pairs
from .readers.assemble import Reading, assemble
from .readers.credit import with_credit
from .readers.files import File
from .readers.formats.epochs_metadata import apply_metadata
from .readers.formats.mne import from_mne
from .readers.options import ReadOptions
from .readers.parsed import Parsed
from .samples import InMemory

# Longer than any recording.
_ALL_TIME_SECONDS = 1e10


def read_mne_objects(objects: Mapping[str, Any], options: ReadOptions) -> Reading:
    """Read Raw and Epochs objects. Each one's name acts as its path."""
    import mne

    parsed = {name: Parsed(name, options) for name in objects}
    epochs = {name: held for name, held in objects.items() if isinstance(held, mne.BaseEpochs)}
    for name, mne_object in epochs.items():
        # Until bad epochs are dropped, as reading them would do, their number is unknown.
        mne_object.drop_bad(verbose="error")
        if not len(mne_object):
            raise InputError(
                f"Every epoch of {name} has been dropped. Relax its rejection, or leave it out.",
                about=[name],
            )
    for name, mne_object in objects.items():
        from_mne(mne_object, parsed[name])
    for name, mne_object in epochs.items():
        timed = zip(parsed[name].signals, _start_times(mne_object), strict=True)
        parsed[name].signals = [replace(signal, onset=onset) for signal, onset in timed]
    apply_metadata([parsed[name] for name in epochs], options)
    by_file = {File(name): content for name, content in parsed.items()}
    for file, content in by_file.items():
        # A place in a list would be taken for a patient if it held several sources.
        if file.stem.isdecimal() and any(signal.source for signal in content.signals):
            content.facts.folders = file.folders
    reading = assemble("MNE data", by_file, [], options)
    dataset = with_credit(reading.dataset, [], options.credit)
    if epochs and not dataset.continuous:
        dataset = _with_overlapping_sources_joined(dataset)
    return replace(reading, dataset=dataset)


def _start_times(epochs: Any) -> list[float]:
    """Each epoch's start, in seconds on the clock of its events.

    Events keep the original rate when epochs are resampled or decimated. MNE does not publish that
    rate, but it does give each event's distance from an annotation at time 0.
    """
    import mne

    margin = abs(epochs.tmin) + 1
    everything = mne.Annotations(-margin, _ALL_TIME_SECONDS, "all")
    annotated = copy.copy(epochs).set_annotations(everything, verbose="error")
    return [
        round(float(epochs.tmin - margin - onset), 9)
        for ((onset, _, _),) in annotated.get_annotations_per_epoch()
    ]


def _with_overlapping_sources_joined(dataset: Dataset) -> Dataset:
    """Give one source to the epochs that share samples, such as those of one Raw in two objects."""
    sources = list(dict.fromkeys(recording.source for recording in dataset.recordings))
    if len(sources) == 1:
        return dataset
    numbers = {source: number for number, source in enumerate(sources)}
    source_of = np.array([numbers[recording.source] for recording in dataset.recordings])
    steps = [_steps(recording) for recording in dataset.recordings]
    ends = source_of[np.array(list(repeated_pairs(steps, steps, are_rows=False)), int)]
    ends = ends.reshape(-1, 2)
    graph = scipy.sparse.coo_array((np.ones(len(ends)), ends.T), (len(sources),) * 2)
    component = scipy.sparse.csgraph.connected_components(graph)[1]
    first_source = np.unique(component, return_index=True)[1][component]
    recordings = (
        replace(recording, source=sources[first_source[number]])
        for recording, number in zip(dataset.recordings, source_of, strict=True)
    )
    return replace(dataset, recordings=tuple(recordings))


def _steps(recording: Recording) -> Recording:
    """The first channel's differences, rounded so that baseline correction does not change them."""
    differences = np.diff(recording.read()[:1]).astype(np.float32).astype(np.float64)
    return replace(recording, samples=InMemory(differences))
