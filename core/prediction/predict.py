"""Predict the class of new recordings.

Those much longer than in training are scanned for events.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..base.arrays import Array
from ..base.errors import Notice
from ..base.text import listing, percent, plural
from ..data.class_names import is_seizure
from ..data.dataset import UNLABELLED, Dataset, Recording
from ..data.quality import is_dead
from ..data.readers.notes import UNREVIEWED
from ..data.readers.review import FROM_A_DETECTOR
from ..data.windows import with_dead
from ..evaluation.fixed_detector import RULE, length_notices, live_scores
from ..events import spans
from ..events.rules import MIN_EVENT_SECONDS
from ..features.montage import montage_notices
from ..features.relative import MIN_BACKGROUND_SECONDS, background_notices
from ..runtime import progress
from .matching import as_table, flat_channel_notices, matched
from .model import Model
from .result import PredictionResult
from .timeline import Timeline, windows_of

DISCLAIMER = "SeizureLab is a research tool, not a medical device. Do not use it for patient care."
_LONG_RATIO = 1.5
_WINDOWS_AT_ONCE = 4000


def predict(
    model: Model, dataset: Dataset, *, score_shared_subjects: bool = False
) -> PredictionResult:
    """Predict each recording's class, and detect events in long ones. See `core.predict`."""
    if dataset.continuous:
        dataset = replace(dataset, recordings=dataset.wholes, classes=(), continuous=False)
    if not model.method.learns:
        return _by_fixed_detector(model, dataset)
    if model.expected.is_table and not dataset.columns:
        dataset = as_table(dataset, model.table.columns)
    recordings, notes = matched(model, dataset)
    notes += model.probe.check(model.method, model.table) if model.probe else ()
    notes += () if dataset.columns else flat_channel_notices(recordings)
    long = {
        i for i, r in enumerate(recordings) if r.n_samples > _LONG_RATIO * model.expected.longest
    }
    scores = np.full((len(recordings), len(model.classes)), np.nan)
    timelines, batches, blank = {}, _batches(model, recordings, long), 0
    sizes = [sum(recordings[index].n_samples for index in batch) for batch in batches]
    for batch in progress.weighted(batches, sizes, "Predicting"):
        cut = {i: windows_of(model, recordings[i]) for i in batch if i in long}
        pieces = [cut[i][1] if i in long else [recordings[i]] for i in batch]
        batch_scores = _scores(model, [window for windows in pieces for window in windows], notes)
        blank += int(np.isnan(batch_scores[:, 0]).sum())
        by_recording = np.split(batch_scores, np.cumsum([len(windows) for windows in pieces])[:-1])
        for index, window_scores in zip(batch, by_recording, strict=True):
            if index in long:
                timelines[index] = Timeline.of(model, cut[index][0], window_scores)
                recordings[index] = _marked(recordings[index], cut[index][0], window_scores)
            else:
                scores[index] = window_scores[0]
    probabilities = model.calibration(scores)
    if blank:
        notes.append(_no_signal_notice(blank, [recordings[index] for index in sorted(timelines)]))
    if model.simulated and not dataset.simulated:
        notes.append(
            "The model was trained on simulated data, so its predictions on real EEG are "
            "unreliable."
        )
    notes += _unlikely_labels(model, scores, probabilities)
    copies = model.seen.among(dataset) if model.seen else []
    shared = model.seen.of_same_patients(dataset, copies) if model.seen else []
    notes = [*_reading_notes(dataset), *notes]
    return PredictionResult(
        classes=model.classes,
        recordings=tuple(recordings),
        probabilities=probabilities,
        timelines=dict(sorted(timelines.items())),
        warnings=tuple(dict.fromkeys((*notes, *map(_of_training, model.warnings)))),
        account=dataset.account,
        threshold=model.event_threshold if timelines else model.threshold,
        least_seconds=model.rule.least_seconds if model.rule else MIN_EVENT_SECONDS,
        scores=scores,
        is_seizure=model.rule is not None or is_seizure(model.classes[-1]),
        copies=frozenset(copies),
        of_shared_subjects=frozenset(shared),
        score_shared_subjects=score_shared_subjects,
        dataset_name=dataset.name,
        method_name=model.method.name,
    )


def _by_fixed_detector(model: Model, dataset: Dataset) -> PredictionResult:
    """Scan each recording at its own rate and with all its channels, since nothing was learnt."""
    notes = [*_reading_notes(dataset), *length_notices(model.method, dataset)]
    timelines, recordings, blank = {}, [], 0
    for index, recording in enumerate(progress.track(dataset.recordings, "Predicting")):
        edges, scores = live_scores(model.method, recording)
        by_class = np.outer(scores, [-1, 1])
        timelines[index] = Timeline.of(model, edges, by_class)
        recordings.append(_marked(recording, edges, by_class))
        blank += int(np.isnan(scores).sum())
    if blank:
        notes.append(_no_signal_notice(blank, recordings))
    words = (
        f"{model.method.name} learns nothing, so its probabilities are not calibrated. They rise "
        "with the amplitude of the rhythm, and reach 50% at the detector's threshold."
    )
    return PredictionResult(
        classes=model.classes,
        recordings=tuple(recordings),
        probabilities=np.full((len(dataset), len(model.classes)), np.nan),
        timelines=timelines,
        warnings=(*notes, Notice(words, kind="uncalibrated")),
        account=dataset.account,
        threshold=model.event_threshold,
        least_seconds=RULE.least_seconds,
        is_seizure=True,
        dataset_name=dataset.name,
        method_name=model.method.name,
    )


def _batches(model: Model, recordings: Sequence[Recording], long: set[int]) -> list[list[int]]:
    """One batch for each long recording, and one for the rest, which may share a background."""
    min_seconds = MIN_BACKGROUND_SECONDS if model.method.has_background else 0
    alone = {index for index in long if recordings[index].duration >= min_seconds}
    rest = [index for index in range(len(recordings)) if index not in alone]
    batches = [[index] for index in sorted(alone)]
    return [rest, *batches] if rest else batches


def _scores(model: Model, windows: Sequence[Recording], notes: list[str]) -> Array:
    """Dead windows have no score, and no part in the background."""
    scores = np.full((len(windows), len(model.classes)), np.nan)
    if live := [index for index, window in enumerate(windows) if not is_dead(window)]:
        scores[live] = _live_scores(model, [windows[index] for index in live], notes)
    return scores


def _marked(recording: Recording, edges: Array, scores: Array) -> Recording:
    """The recording, with its windows that have no score marked as dead."""
    unscored = edges[spans.runs(np.isnan(scores[:, 0]))].tolist()
    return with_dead(recording, ((start, stop - start) for start, stop in unscored))


def _no_signal_notice(n_windows: int, scanned: Sequence[Recording]) -> Notice:
    words = (
        f"Flat or missing samples, disconnected leads or a calibration signal left "
        f"{plural(n_windows, 'window')} without a prediction."
    )
    stretches = [
        f"{r.onset + dead.onset:.0f} to {r.onset + dead.end:.0f} s of {r.name}"
        for r in scanned
        for dead in r.dead
    ]
    if stretches:
        words += f" This time is not counted as recorded EEG: {listing(stretches, 3)}."
    return Notice(words, kind="no-signal", about=[r.name for r in scanned if r.dead])


def _live_scores(model: Model, windows: Sequence[Recording], notes: list[str]) -> Array:
    windows = [replace(window, label=UNLABELLED) for window in windows]
    if model.method.has_background:
        for notices in (montage_notices, background_notices):
            notes += notices(model.as_dataset(windows), model.method)
        return model.scores(windows)
    starts = progress.track(range(0, len(windows), _WINDOWS_AT_ONCE), "Predicting")
    return np.vstack([model.scores(windows[i : i + _WINDOWS_AT_ONCE]) for i in starts])


def _reading_notes(dataset: Dataset) -> Iterator[str]:
    if names := [role.name for role in dataset.account if role.reason == UNREVIEWED]:
        yield Notice(
            "These files were skipped because they have no annotations, and were not scanned: "
            f"{listing(names, 3)}. Load them as whole recordings to scan them too.",
            kind="left-out",
            level="warning",
            about=names,
        )
    kinds = "reading", "skipped", FROM_A_DETECTOR
    yield from (note for note in dataset.notes if Notice.of(note).kind in kinds)


def _of_training(warning: str) -> Notice:
    """Mark a warning about the training data, so that it is not read as one about the new data."""
    notice = Notice.of(warning)
    is_of_the_model = notice.kind in ("drift", "no-probe")
    return notice if is_of_the_model else notice.prefixed("In the model's training data: ")


def _unlikely_labels(model: Model, scores: Array, probabilities: Array) -> list[Notice]:
    if not (count := int((scores.argmax(axis=1) != probabilities.argmax(axis=1)).sum())):
        return []
    words = (
        f"For {plural(count, 'recording')}, the predicted class is not the most probable one. "
        f"Predictions follow the rule that was evaluated, which predicts {model.classes[-1]} at a "
        f"probability of {percent(model.threshold)} or more. The probabilities also reflect the "
        "method's error rate and the class proportions in training."
    )
    return [Notice(words, kind="unlikely-label")]
