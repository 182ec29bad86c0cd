"""Run a detector that learns nothing. It reads whole recordings, whatever their windows."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError, Notice
from ..base.parts import lookup
from ..base.text import listing
from ..data.dataset import Dataset, Recording
from ..data.info import DatasetInfo
from ..data.quality import is_dead
from ..data.samples import Window
from ..events.rules import Rule
from ..events.scan import Detection
from ..features.montage import as_seen
from ..learning.classifiers.gotman import LOWEST_SCORE, Epochs, Gotman
from ..method import Method
from ..runtime import progress
from ..runtime.cache import fingerprint
from ..runtime.source import code_version
from ..transforms import preprocess
from .by_events import held_for_half

# Every epoch with a positive score is part of a detection.
RULE = Rule(0.0, smoothing=1, least_seconds=0.0)


def detector_of(method: Method) -> Gotman:
    return lookup("classifier", method.classifier.name).function(**method.classifier.params)


def epochs_of(method: Method, recording: Recording) -> Epochs:
    """Scan the recording in the method's montage. Its filters are applied to each epoch."""
    (seen,) = as_seen(Dataset(recording.name, (recording,)), method).recordings

    def filtered(epochs: Array) -> Array:
        signals = epochs.reshape(-1, epochs.shape[-1])
        return preprocess(signals, seen.fs, method.preprocessing).reshape(epochs.shape)

    return detector_of(method).scan(seen, filtered)


def live_scores(method: Method, recording: Recording) -> tuple[Array, Array]:
    """The epochs' edges and scores, with NaN where there is neither EEG nor a detection."""
    epochs = epochs_of(method, recording)
    scores, borders = epochs.scores, np.round(epochs.edges * recording.fs).astype(int).tolist()
    for index in np.flatnonzero(scores <= 0):
        samples = Window(recording.samples, borders[index], borders[index + 1])
        if is_dead(replace(recording, samples=samples)):
            scores[index] = np.nan
    return epochs.edges, scores


def suits(method: Method, dataset: Dataset) -> bool:
    """False for a fixed detector on data that is not continuous, or too short for a background."""
    if method.learns:
        return True
    longest = max(recording.duration for recording in dataset.uncut)
    return dataset.continuous and longest >= detector_of(method).min_seconds


def length_notices(method: Method, dataset: Dataset) -> Iterator[Notice]:
    """Warn of the recordings that are too short for a background, and refuse if all of them are."""
    if dataset.columns:
        raise InputError(
            f"{method.name} reads continuous EEG, and {dataset.name} is a table of features. "
            "Choose another method."
        )
    detector = detector_of(method)
    need = (
        f"{method.name} compares each {detector.epoch:g} s epoch with a background that begins "
        f"{detector.blind_seconds:g} s earlier, so it needs at least {detector.min_seconds:g} s of "
        "continuous EEG."
    )
    short = [r for r in dataset.uncut if r.duration < detector.min_seconds]
    if len(short) == len(dataset.uncut):
        raise InputError(
            f"{need} The longest recording in {dataset.name} lasts "
            f"{max(r.duration for r in short):.3g} s. Choose another method, or longer recordings."
        )
    if names := [recording.name for recording in short]:
        yield Notice(
            f"{need} It cannot detect anything in {listing(names, 3)}.",
            kind="short-background",
            level="warning",
            about=names,
        )


def scanned(
    dataset: Dataset, info: DatasetInfo, method: Method
) -> tuple[Array, tuple[tuple[Detection, ...], ...]]:
    """A score for each window, and the detections in each of `info.scored_wholes`."""
    if not info.scored_wholes:
        raise InputError(
            f"{method.name} detects seizures in continuous EEG, so it can be scored only against "
            f"annotated seizures, and this task on {dataset.name} has none. Choose another method, "
            "or recordings with annotated seizures."
        )
    windows_of = defaultdict(list)
    for index, window in enumerate(dataset.recordings):
        windows_of[window.whole or window].append(index)
    scores, detections = np.zeros(len(dataset)), {}
    for whole, indices in progress.track(windows_of.items(), "Scanning"):
        windows = [dataset.recordings[index] for index in indices]
        # An ablation removes channels from the windows alone. So does matching a second dataset to
        # the training data, which must not affect this detector.
        is_narrowed = not info.test and set(windows[0].channels) < set(whole.channels)
        recording = whole.with_channels(windows[0].channels) if is_narrowed else whole
        epochs = _cached_epochs(dataset, method, recording)
        edges, by_epoch = epochs.edges, np.nan_to_num(epochs.scores, nan=LOWEST_SCORE)
        spans = ((w.onset - whole.onset, w.onset - whole.onset + w.duration) for w in windows)
        scores[indices] = held_for_half(edges, by_epoch, spans)
        detections[indices[0]] = tuple(RULE.detections(edges, by_epoch))
    return scores, tuple(detections[whole.windows[0]] for whole in info.scored_wholes)


def _cached_epochs(dataset: Dataset, method: Method, recording: Recording) -> Epochs:
    version = code_version("data", "transforms", "features", "evaluation.fixed_detector")
    key = fingerprint(
        version, method.key, recording.samples.digest, recording.fs, recording.channels
    )
    if (scan := dataset.cache.get(key)) is None:
        dataset.cache.put(key, scan := epochs_of(method, recording))
    return scan
