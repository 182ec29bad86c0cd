"""Measure windows against the background of the recording that they were cut from."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import Notice
from ..base.parts import lookup
from ..base.text import listing
from ..data.dataset import Dataset, Recording
from ..data.samples import Scaled
from ..method import Method, Part, part
from ..runtime import progress
from . import background
from .batch import DIFFERENCE, Block, in_order
from .blocks import cached_blocks
from .compute import check_columns
from .gain import gain_changes
from .segments import NEARLY_WHOLE, Cutting

# A shorter recording may be all seizure, so its background cannot be estimated.
MIN_BACKGROUND_SECONDS = 60 * NEARLY_WHOLE
_SIZE = part("amplitude", statistic="log-sd")
# Its first columns are the band powers from 1 to 30 Hz, from which changes of gain are found.
_BANDS, _N_BANDS = part("rhythm"), 7
# A channel this many times smaller than its long-term quantile is treated as disconnected. Several
# minutes of EEG are needed to distinguish that from the quiet EEG next to a long seizure.
_FAINT, _FAINT_QUANTILE, _FAINT_SPANS, _FAINT_MIN_SECONDS = 2.5, 0.35, 6, 480


@dataclass(frozen=True)
class _Stretch:
    """The recordings that share a background, by index and in time order."""

    indices: list[int]
    # Whether they come from several short files.
    is_pooled: bool = False


def is_relative(dataset: Dataset, method: Method) -> bool:
    """Whether the background is subtracted.

    It is not for short recordings with a single label, since it would remove the class difference.
    """
    return method.has_background and dataset.continuous


def relative_blocks(dataset: Dataset, method: Method, cutting: Cutting) -> dict[Part, Block]:
    """Each family's rows relative to the background, computed one stretch at a time."""
    stretches = _stretches(dataset, method)
    by_family: dict[Part, list[Block]] = {family: [] for family in method.features}
    costs = [len(stretch.indices) for stretch in stretches]
    for stretch in progress.weighted(stretches, costs, "Computing features"):
        channels = dataset.recordings[stretch.indices[0]].channels
        width = 1 if method.channels.name == "first" else len(channels)
        blocks = _by_channel(dataset, stretch, method, cutting)
        estimate = _estimator(dataset, stretch, method, blocks, width)
        for family in by_family:
            block = blocks[family]
            computed, rows = block.computed, block.rows_per_recording
            values = computed.values.reshape(rows.sum() // width, width, len(computed.columns))
            if not lookup("feature", family.name).needs_no_background:
                values = values - estimate(values)
            values, columns = _combined(values, computed.columns, channels, family, method)
            computed = replace(computed, columns=columns, values=values)
            by_family[family].append(
                Block(computed, rows * len(values) // rows.sum(), block.seconds)
            )
    for family, family_blocks in by_family.items():
        check_columns(family, [block.computed.columns for block in family_blocks])
    order = np.concatenate([stretch.indices for stretch in stretches])
    return {family: in_order(blocks, order) for family, blocks in by_family.items()}


def relative_signals(dataset: Dataset, method: Method) -> tuple[Recording, ...]:
    """Each channel divided by the SD of its background, for models of raw signals."""
    sizes = Method(
        channels="separate", preprocessing=method.preprocessing, background=method.background
    )
    scaled = list(dataset.recordings)
    for stretch in _stretches(dataset, method):
        blocks = _by_channel(dataset, stretch, sizes, Cutting(None))
        logs = blocks[_SIZE].computed.values.reshape(len(stretch.indices), -1, 1)
        levels = _estimator(dataset, stretch, method, blocks, logs.shape[1])(logs)[..., 0]
        for index, gains in zip(stretch.indices, np.exp(-np.nan_to_num(levels)), strict=True):
            scaled[index] = replace(scaled[index], samples=Scaled(scaled[index].samples, gains))
    return tuple(scaled)


def background_notices(dataset: Dataset, method: Method) -> Iterator[Notice]:
    pooled, brief = list[str](), list[str]()
    for stretch in _stretches(dataset, method) if is_relative(dataset, method) else ():
        windows = [dataset.recordings[index] for index in stretch.indices]
        if stretch.is_pooled or _seconds(windows) < MIN_BACKGROUND_SECONDS:
            names = pooled if stretch.is_pooled else brief
            names += dict.fromkeys((r.whole or r).name for r in windows)
    for names, words in (
        (pooled, "They share one estimate, which is valid only for one patient and one amplifier."),
        (brief, "A seizure that fills most of such a recording will be missed."),
    ):
        if names:
            yield Notice(
                f"Some recordings ({listing(names, 3)}) are shorter than a minute, which is too "
                f"short to estimate the background EEG. {words}",
                kind="short-background",
                level="warning",
                about=names,
            )


def _stretches(dataset: Dataset, method: Method) -> list[_Stretch]:
    """One stretch for each whole recording. A subject's short recordings are pooled."""
    recordings, by_whole = dataset.recordings, defaultdict(list)
    for index in sorted(range(len(dataset)), key=lambda index: recordings[index].onset):
        by_whole[recordings[index].whole or recordings[index]].append(index)
    shared = defaultdict(list)
    for whole, indices in by_whole.items():
        is_short = whole.duration < MIN_BACKGROUND_SECONDS and method.background.name != "causal"
        first = recordings[indices[0]]
        shared[(first.subject, first.channels, first.unit) if is_short else whole].append(indices)
    return [
        _Stretch([i for file_indices in lists for i in file_indices], len(lists) > 1)
        for lists in shared.values()
    ]


def _seconds(recordings: Sequence[Recording]) -> float:
    return sum(whole.duration for whole in {r.whole or r for r in recordings})


def _by_channel(
    dataset: Dataset, stretch: _Stretch, method: Method, cutting: Cutting
) -> dict[Part, Block]:
    """Its families and the background's guide, with one row for each channel of each segment."""
    if method.channels.name != "first":
        method = method.with_parts(channels=part("separate", **method.channels.params))
    subset = replace(dataset, recordings=tuple(dataset.recordings[i] for i in stretch.indices))
    guide = _BANDS if method.background.name == "robust" else _SIZE
    return cached_blocks(subset, method, cutting, dict.fromkeys((*method.features, guide)))


def _estimator(
    dataset: Dataset, stretch: _Stretch, method: Method, blocks: dict[Part, Block], width: int
) -> Callable[[Array], Array]:
    """A function from segments × channels × features to the background of each."""
    is_robust, params = method.background.name == "robust", method.background.params
    guide = blocks[_BANDS if is_robust else _SIZE].computed.values
    guide = guide.reshape(-1, width, guide.shape[-1])
    seconds = sum(dataset.recordings[i].duration for i in stretch.indices) / len(guide)
    if stretch.is_pooled:
        return lambda x: np.broadcast_to(background.steady(x, seconds, params["quantile"]), x.shape)
    if is_robust:
        longest_seizure = 60 * params["minutes"] * background.SPANS_OF_A_SEIZURE
        changes = gain_changes(guide[..., :_N_BANDS], seconds, longest_seizure)
        return lambda x: _between_gain_changes(x, changes, seconds, params)
    return lambda x: _without_faint(x, guide[..., 0], seconds, method)


def _between_gain_changes(
    values: Array, changes: Sequence[list[int]], seconds: float, params: Mapping[str, Any]
) -> Array:
    """The robust background, estimated apart for each gain of each channel."""
    levels, alike = np.empty_like(values), defaultdict(list)
    for channel, starts in enumerate(changes):
        alike[tuple(starts)].append(channel)
    for shared, channels in alike.items():
        for start, stop in itertools.pairwise(sorted({0, *shared, len(values)})):
            piece = values[start:stop, channels]
            levels[start:stop, channels] = background.robust(piece, seconds, **params)
    return levels


def _without_faint(values: Array, sizes: Array, seconds: float, method: Method) -> Array:
    """The background of each segment, channel and feature.

    Very faint segments are ignored, or normal EEG after a loose electrode would look abnormal.
    """
    params = method.background.params
    estimate = lookup("background", method.background.name).function
    longer = {name: value * _FAINT_SPANS for name, value in params.items()}
    faint = sizes < estimate(sizes, seconds, **longer | {"quantile": _FAINT_QUANTILE}) - np.log(
        _FAINT
    )
    known = np.arange(len(sizes)) if method.background.name == "causal" else np.array([len(sizes)])
    faint &= (known * seconds >= _FAINT_MIN_SECONDS)[:, None]
    levels = estimate(np.where(faint[..., None], np.nan, values), seconds, **params)
    if np.isnan(levels).any():
        levels = np.where(np.isnan(levels), estimate(values, seconds, **params), levels)
    return np.broadcast_to(levels, values.shape)


def _combined(
    values: Array, columns: Sequence[str], channels: Sequence[str], family: Part, method: Method
) -> tuple[Array, tuple[str, ...]]:
    """Combine the channels as the method asks. A multichannel feature is kept only once."""
    is_joint = lookup("feature", family.name).across_channels
    names = np.array(columns)
    joint = np.array([is_joint or name.endswith(DIFFERENCE) for name in columns], bool)
    combine = lookup("channels", method.channels.name).function
    combined, titles = combine(values[..., ~joint], names[~joint].tolist(), channels)
    rows = np.dstack([combined, values[:, : combined.shape[1], joint]])
    return np.concatenate(rows), (*titles, *names[joint].tolist())
