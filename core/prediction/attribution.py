"""Each channel's contribution to a detection.

It perturbs the signals, so it works for any method.
"""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Array
from ..data.dataset import UNLABELLED, Dataset, Recording
from ..data.samples import InMemory, Samples
from ..evaluation.evaluate import Evaluator
from ..evaluation.fixed_detector import epochs_of
from ..evaluation.protocol import Protocol
from ..features.montage import as_seen
from ..features.table import build_rows
from ..method import Method
from .calibration import Calibration
from .matching import matched
from .model import Model, training_rows
from .predictor import Expected
from .timeline import windows_of

_AROUND_SECONDS, _MAX_WINDOWS_AROUND = 300, 400
# The maximum number of channels × detection windows that are perturbed.
_MAX_TRIALS = 80
# Unchanged windows between perturbed ones, so that those do not shift the estimated background.
_SPACERS = 2


@dataclass(frozen=True, eq=False)
class _Mixed(Samples):
    """The `chosen` channels of `one`, with the remaining channels of `other`."""

    one: Samples
    other: Samples
    chosen: Array

    @property
    def shape(self) -> tuple[int, int]:
        return self.one.shape

    def read(self, start: int, stop: int) -> Array:
        one, other = self.one.read(start, stop), self.other.read(start, stop)
        return np.where(self.chosen[:, None], one, other)


def channel_attribution(
    model: Model, dataset: Dataset, index: int, onset: float, duration: float
) -> dict[str, float]:
    """Each channel's proportion of a detection in the dataset's uncut recording at `index`."""
    whole = dataset.uncut[index]
    if not model.method.learns:
        return epochs_of(model.method, whole).contributions(onset, duration)
    (recording,), _ = matched(model, Dataset(dataset.name, (whole,)))
    edges, windows = windows_of(model, recording)
    return _contributions(model, windows, (edges[:-1] + edges[1:]) / 2, onset, duration)


def held_out_channel_attribution(
    dataset: Dataset, method: Method, protocol: Protocol, index: int, onset: float, duration: float
) -> dict[str, float]:
    """`channel_attribution` for the scan at `index` of a result, with the fold that held it out."""
    evaluator = Evaluator(dataset, protocol)
    (result,) = evaluator.results([method])
    assert result.events
    whole = result.events.scans[index].whole
    if not method.learns:
        window = dataset.recordings[whole.windows[0]]
        return epochs_of(method, window.whole or window).contributions(onset, duration)
    middles = (np.array(whole.places) + 0.5) * whole.step
    tested = whole.windows[np.abs(middles - onset - duration / 2).argmin()]
    splits = evaluator.recording_splits()
    fold = next(number for number, split in enumerate(splits) if tested in split.test)
    if search := result.folds[fold].search:
        method = method.untuned().with_values(search.best)
    model = Model(
        method=method,
        seed=protocol.seed,
        classes=dataset.classes,
        expected=Expected.of(dataset, method),
        table=training_rows(dataset, build_rows(dataset, method), splits[fold].train),
        y=dataset.y,
        groups=evaluator.grouping.ids,
        calibration=Calibration(1, (0, 0), result.is_probability),
        trained_on=dataset.name,
        simulated=dataset.simulated,
        held_out=result.summary,
        threshold=0.5,
        probe=None,
    )
    windows = [dataset.recordings[window] for window in whole.windows]
    return _contributions(model, windows, middles, onset, duration)


def _contributions(
    model: Model, windows: list[Recording], middles: Array, onset: float, duration: float
) -> dict[str, float]:
    """Each channel's contribution, as a proportion of the sum over channels.

    With f(S) the score of a window that has the channels S from the detection and the rest from a
    low-scoring window nearby, and N the set of all channels, channel c contributes

        max(0, f({c}) − f(∅) + f(N) − f(N without c)).

    These are the first and last terms of its Shapley value. The result is empty if there is no
    window to compare with, or if no channel has an effect.
    """
    distance = np.abs(middles - onset - duration / 2) - duration / 2
    inside = np.flatnonzero(distance <= 0)[:_MAX_WINDOWS_AROUND]
    around = np.flatnonzero((distance > 0) & (distance < max(_AROUND_SECONDS, duration)))
    around = around[:: len(around) // _MAX_WINDOWS_AROUND + 1]
    near = np.union1d(inside, around)
    nearby = as_seen(model.as_dataset([windows[i] for i in near]), model.method).recordings
    # Apply the montage before mixing, since electrodes at different times have no common reference.
    model = replace(model, method=model.method.with_parts(montage="none"))
    nearby = tuple(replace(r, label=UNLABELLED, samples=InMemory(r.read())) for r in nearby)
    scores = model.scores(nearby)[:, -1]
    ranked = [i for i in np.argsort(-scores) if not np.isnan(scores[i])]
    channels = nearby[0].channels
    strongest = [nearby[i] for i in ranked if near[i] in inside][
        : max(_MAX_TRIALS // len(channels), 1)
    ]
    baseline = [nearby[i] for i in ranked if near[i] not in inside]
    if not strongest or not baseline:
        return {}
    baseline = baseline[len(baseline) // 4 :]
    alone = np.vstack([np.eye(len(channels), dtype=bool), np.zeros(len(channels), bool)])
    masks = np.vstack([alone, ~alone])
    trials = [
        replace(window, samples=_Mixed(window.samples, baseline[-place - 1].samples, mask))
        for place, window in zip(
            np.linspace(0, len(baseline) - 1, len(strongest)).astype(int), strongest, strict=True
        )
        for mask in masks
    ]
    spacers, n = itertools.cycle(baseline), _SPACERS if model.method.has_background else 0
    spaced = [window for trial in trials for window in (*itertools.islice(spacers, n), trial)]
    tried = model.scores([replace(r, onset=place) for place, r in enumerate(spaced)])[
        n :: n + 1, -1
    ]
    added, kept = np.nanmean(tried.reshape(len(strongest), 2, -1), axis=0)
    effects = np.nan_to_num(added[:-1] - added[-1] + kept[-1] - kept[:-1]).clip(min=0)
    return (
        dict(zip(channels, (effects / effects.sum()).tolist(), strict=True))
        if effects.any()
        else {}
    )
