"""The EEG that a talk shows: an example of each class, and a detection to replay."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...base.arrays import Array, ratio
from ...base.text import plural
from ...data.catalog.simulated import SIMULATED
from ...data.dataset import Dataset, Recording
from ...data.datasets.simulated import load_simulated
from ...data.info import DatasetInfo
from ...evaluation.result import Result
from ...events.scan import Scan
from ...figures.theme import class_colour, sample_of
from ...figures.viewer.montages import default_montage, montages_of
from ...transforms.filters import bandpass
from .slide import Replay, Slide, Span, Traces
from .wording import class_names, seeks_seizures, unit_of

_TOPIC = "An example"
_CLIP_SECONDS, _LEAD_SECONDS, _MAX_SECONDS = 8, 20, 90
_MAX_CHANNELS, _MAX_CANDIDATES, _MAX_HZ = 8, 25, 200
_BAND = 0.5, 30


def examples(dataset: Dataset, classes: Sequence[int], title: str) -> Traces:
    """For each class, one channel of a tested recording of about median amplitude.

    The channel is that whose median amplitude grows most from the first class to the last.
    """
    info, candidates = DatasetInfo.of(dataset), []
    first = info.test.first if info.test else 0
    for index in classes:
        members = sample_of(first + np.flatnonzero(dataset.y[first:] == index), _MAX_CANDIDATES)
        candidates.append([_start_of(dataset.recordings[member]) for member in members])
    n_channels = min(len(start) for starts in candidates for start in starts)
    amplitudes = [
        np.median([start[:n_channels].std(axis=1) for start in starts], axis=0)
        for starts in candidates
    ]
    channel = np.argmax(np.nan_to_num(ratio(amplitudes[-1], amplitudes[0])))
    rows = [
        sorted((start[channel] for start in starts), key=np.std)[len(starts) // 2]
        for starts in candidates
    ]
    x = np.array([row[: min(map(len, rows))] for row in rows])
    return Traces(
        title=title,
        names=[info.plain_classes[index] for index in classes],
        rows=x / (2.1 * np.abs(x).max() or 1),
        fs=dataset.fs / _decimation(dataset.fs),
        colours=[class_colour(info, index) for index in classes],
        is_simulated=info.simulated,
    )


def class_examples(dataset: Dataset, names: Sequence[str], title: str) -> Traces:
    """An example of every class, under these `names`."""
    return replace(examples(dataset, range(len(names)), title), names=names)


@functools.cache
def simulated_example(with_seizure: bool) -> Traces:
    """A picture of EEG that needs no download and shows no patient's data."""
    dataset = load_simulated(SIMULATED)
    names = {"N": "no seizure", "S": "seizure"} if with_seizure else {"O": "EEG"}
    classes = [dataset.classes.index(label) for label in names]
    traces = examples(dataset, classes, "Simulated EEG, for illustration only")
    return replace(traces, names=list(names.values()))


def detection(dataset: Dataset, result: Result) -> Slide | None:
    """A slide that replays a typical detection with its test scores; None if there is none."""
    if dataset.columns:
        return None
    return _of_a_seizure(dataset, result) if result.events else _of_clips(dataset, result)


def _of_a_seizure(dataset: Dataset, result: Result) -> Slide | None:
    assert result.events
    detected = sorted(_detected_seizures(result.events.scans), key=lambda seizure: seizure[0])
    if not detected or result.events.is_always_on:
        return None
    delay, scan, (onset, end) = detected[len(detected) // 2]
    window = dataset.recordings[scan.whole.windows[0]]
    montages = montages_of(window.whole or window)
    recording = montages[default_montage(montages)].recording
    fs, start = recording.fs, max(onset - _LEAD_SECONDS, 0)
    seconds = min(onset - start + max(delay, 0) + _LEAD_SECONDS, _MAX_SECONDS)
    stop = min(round((start + seconds) * fs), recording.n_samples)
    x = _centred(recording.samples.read(round(start * fs), stop))
    step = max(int(fs / (3 * _BAND[1])), 1)
    x = (bandpass(x, fs, *_BAND, 2) if fs > 2 * _BAND[1] else x)[:, ::step]
    inside = x[:, int((onset - start) * fs / step) :][:, : math.ceil((end - onset) * fs / step)]
    rise = ratio(np.abs(inside).sum(axis=1), np.abs(x).sum(axis=1))
    rows = np.sort(np.argsort(-rise, kind="stable")[:_MAX_CHANNELS])
    shown = (scan.edges[1:] > start) & (scan.edges[:-1] < stop / fs)
    edges = np.append(scan.edges[:-1][shown], scan.edges[1:][shown][-1])
    alarms = ((d.onset - start, d.onset + d.duration - start) for d in scan.detections)
    replay = _replay(
        result,
        _lanes(x[rows], [recording.channels[row] for row in rows], fs / step),
        np.clip(edges - start, 0, stop / fs - start),
        scan.scores[shown],
        scan.threshold,
        (onset - start, end - start),
        [(max(a, 0), b) for a, b in alarms if b > 0 and a < seconds],
    )
    when = "as it begins"
    if round(delay):
        when = (
            f"{plural(abs(round(delay)), 'second')} {'before' if delay < 0 else 'after'} it begins"
        )
    patient = f" ({scan.whole.subject})" if scan.whole.subject else ""
    return Slide(
        _TOPIC,
        f"The method marks this seizure {when}.",
        [f"This is a typical detection{patient}. {_how_tested(result)}"],
        replay,
        "The upper lines are the EEG. The line below rises when the software suspects a seizure. "
        f"Of the {len(detected):,} that it caught while they lasted, this one has the middle "
        f"delay. It is {onset:,.0f} seconds into {scan.whole.name}, and the {len(rows)} traces "
        "shown are those that grow most. A live alarm would sound a few seconds later, because "
        "each stretch of EEG must be recorded before it can be judged.",
    )


def _detected_seizures(scans: Sequence[Scan]) -> Iterator[tuple[float, Scan, Span]]:
    """Each seizure that a detection overlaps, as the delay, its scan and its span."""
    for scan in scans:
        for onset, end in scan.whole.seizures or ():
            during = (d for d in scan.detections if onset - d.duration < d.onset < end)
            if first := next(during, None):
                yield first.onset - onset, scan, (onset, end)


def _of_clips(dataset: Dataset, result: Result) -> Slide:
    scored = result.by_recording[result.by_recording.repeat == 0]
    positive, chosen = scored.n_classes - 1, []
    count = math.ceil(_CLIP_SECONDS / max(dataset.typical_shortest.duration, 1))
    for members, wanted in ((scored.y != positive, 2 * count), (scored.y == positive, count)):
        ordered = np.flatnonzero(members)[np.argsort(scored.scores[members, -1], kind="stable")]
        chosen += ordered[max((len(ordered) - wanted) // 2, 0) :][:wanted].tolist()
    clips = scored[np.array(chosen)]
    recordings = [dataset.recordings[index] for index in clips.recording]
    names = min((recording.channels for recording in recordings), key=len)[:_MAX_CHANNELS]
    pieces = [_start_of(recording)[: len(names)] for recording in recordings]
    fs = dataset.fs / _decimation(dataset.fs)
    edges = np.cumsum([0, *(piece.shape[1] for piece in pieces)]) / fs
    flagged = np.flatnonzero(clips.predicted() == positive)
    replay = _replay(
        result,
        _lanes(np.hstack(pieces), names, fs),
        edges,
        clips.scores[:, -1],
        result.thresholds(positive)[1] if positive == 1 else math.nan,
        (edges[np.count_nonzero(clips.y != positive)], edges[-1]),
        [(edges[index], edges[index + 1]) for index in flagged],
    )
    n_right = np.count_nonzero((clips.predicted() == positive) == (clips.y == positive))
    counted = (
        f"{'all' if n_right == len(clips) else n_right} of these {len(clips)} typical examples"
    )
    return Slide(
        _TOPIC,
        f"The method gets {counted} right."
        if scored.n_classes == 2
        else f"For {counted}, the method correctly says whether they are “{replay.sought}”.",
        [f"They are separate {unit_of(result)}s, shown in a row. {_how_tested(result)}"],
        replay,
        "The upper part is the EEG. The line below is high when the software believes that it has "
        "found what it is looking for. We chose examples with middling scores for their kind, "
        "and only the start of each is drawn: "
        f"{', '.join(result.info.recordings[index] for index in clips.recording)}.",
    )


def _how_tested(result: Result) -> str:
    if result.is_outside_detector:
        return "We do not know whether the method saw this EEG while learning."
    if not result.is_held_out:
        return "The test was not fair, so new EEG may give worse results."
    if result.method and not result.method.learns:
        return "The method is a fixed rule, which learned nothing from this EEG."
    return "The method never saw this EEG while learning."


def _replay(
    result: Result,
    traces: Traces,
    edges: Array,
    scores: Array,
    threshold: float,
    during: Span,
    alarms: Sequence[Span],
) -> Replay:
    info, (low, _, high) = result.info, result.thresholds(-1)
    return Replay(
        traces=traces,
        edges=edges,
        scores=scores,
        score_range=(low, high),
        threshold=threshold,
        sought="seizure" if seeks_seizures(info) else class_names(info)[-1],
        during=during,
        alarms=alarms,
    )


def _lanes(x: Array, names: Sequence[str], fs: float) -> Traces:
    """Scale the channels to their lanes. With many, the largest swings overlap, as on paper."""
    reach = np.quantile(np.abs(x), 0.99) if len(x) > 2 else np.abs(x).max()
    rows = np.clip(x / (2 * reach or 1), -1, 1)
    return Traces(title="EEG", names=names, rows=rows, fs=fs)


def _start_of(recording: Recording) -> Array:
    stop = min(math.ceil(_CLIP_SECONDS * recording.fs), recording.n_samples)
    return _centred(recording.samples.read(0, stop))[:, :: _decimation(recording.fs)]


def _decimation(fs: float) -> int:
    return math.ceil(fs / _MAX_HZ)


def _centred(x: Array) -> Array:
    """Subtract each channel's mean, and set missing samples to 0."""
    known = np.isfinite(x)
    means = np.where(known, x, 0).sum(axis=1) / np.maximum(known.sum(axis=1), 1)
    return np.where(known, x - means[:, None], 0)
