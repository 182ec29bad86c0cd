"""Which recording, segment and channel each row of a feature table comes from."""

import itertools
from collections.abc import Iterator

from ..base.arrays import Array
from ..base.parts import lookup
from ..data.dataset import Dataset, Recording
from ..data.tasks import recorded_channels
from ..method import Method
from .montage import as_seen
from .segments import Cutting

NAME_COLUMNS = ("recording", "label", "source", "subject", "segment", "channel")
_MAX_CHANNELS_NAMED = 3


def row_names(
    dataset: Dataset, method: Method, cutting: Cutting, recording_of_row: Array
) -> Iterator[tuple[str | None, ...]]:
    """The `NAME_COLUMNS` of each row. All are text, so that none can be taken for a feature."""
    recordings = as_seen(dataset, method).recordings
    for index, _ in itertools.groupby(recording_of_row):
        r = recordings[index]
        about = r.name, r.label, r.source, r.subject
        if dataset.columns:
            yield *about, None, None
            continue
        channels = _channels(recorded_channels(r, dataset.task), method)
        for segment, channel in itertools.product(_segments(r, cutting), channels):
            yield *about, segment, channel


def _segments(recording: Recording, cutting: Cutting) -> Iterator[str]:
    """Each segment's number, with its times from the start of the source."""
    seconds = min(cutting.length or recording.n_samples, recording.n_samples) / recording.fs
    for index in range(cutting.count(recording.n_samples)):
        start, end = (round(recording.onset + edge * seconds, 2) for edge in (index, index + 1))
        yield f"{index + 1} ({start:.10g} to {end:.10g} s)"


def _channels(names: tuple[str, ...], method: Method) -> tuple[str, ...]:
    """The channel, or channels, behind each of a segment's rows."""
    handling = method.channels
    if handling.name == "separate":
        return names
    uses_others = (handling.params["difference"] and len(names) == 2) or any(
        lookup("feature", family.name).across_channels for family in method.features
    )
    if handling.name == "first" and not uses_others:
        return names[:1]
    return (", ".join(names) if len(names) <= _MAX_CHANNELS_NAMED else f"all {len(names)}",)
