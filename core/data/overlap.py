"""Find the recordings of one set that share samples with another set, whatever their names."""

import decimal
from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np

from ..base.arrays import Array
from .dataset import Dataset, Recording
from .samples import Derived, Resampled, Scaled

# How many of the recordings are also in another set. None means none of them.
Overlap = Literal["all", "some", "unknown"] | None

# This many consecutive equal samples are not a coincidence, if they take enough distinct values.
STRETCH, _MIN_LEVELS = 32, 8
# Equal feature rows are not a coincidence if they have this many digits in total, or columns.
_DISTINCTIVE_DIGITS, DISTINCTIVE_COLUMNS = 10, 5
_MIXER = np.uint64(0x9E3779B97F4A7C15)
# A sketch is stored in URLs, so the number of hashes and of their hexadecimal digits is limited.
SKETCH_SIZE, _HASH_DIGITS = 512, 10


def sharing_samples(ours: Sequence[Recording], theirs: Sequence[Recording]) -> set[int]:
    """The indices of the recordings in `theirs` that share a run of samples with one in `ours`."""
    return {index for _, index in repeated_pairs(ours, theirs, are_rows=False)}


def equal_rows(ours: Sequence[Recording], theirs: Sequence[Recording]) -> set[int]:
    """The indices of the feature rows in `theirs` that are also in `ours`, and not by chance."""
    return {index for _, index in repeated_pairs(ours, theirs, are_rows=True)}


def repeated_pairs(
    ours: Sequence[Recording], theirs: Sequence[Recording], are_rows: bool
) -> set[tuple[int, int]]:
    """Index pairs, in `ours` and `theirs`, of equal feature rows or of shared runs of samples."""
    if not are_rows:
        inside = {(holder, probed) for probed, holder in _occurrences(theirs, ours)}
        return inside | _occurrences(ours, theirs)
    digests = {row.samples.digest: index for index, row in enumerate(ours)}
    return {
        (digests[row.samples.digest], index)
        for index, row in enumerate(theirs)
        if row.samples.digest in digests and is_unrounded(row)
    }


def sample_hashes(dataset: Dataset) -> tuple[str, ...]:
    """For each recording, one hash per channel that is independent of name, rate and windowing.

    Of the windows of one recording, only the first carries the hashes.
    """
    first = {r.whole or r: index for index, r in reversed(list(enumerate(dataset.recordings)))}
    hashed = _row_hash if dataset.columns else _channel_hashes
    hashes = {index: hashed(whole) for whole, index in first.items()}
    return tuple(hashes.get(index, "") for index in range(len(dataset)))


def sketch_of(hashes: Iterable[str]) -> str:
    """The lowest of these hashes: a random sample that is the same in any set containing them."""
    return " ".join(sorted(set(" ".join(hashes).split()))[:SKETCH_SIZE])


def overlap_with(sketch: str, hashes: Iterable[str]) -> Overlap:
    """How many of the recordings with these hashes are among those that were sketched."""
    sketched = set(sketch.split())
    recordings = [channels.split() for channels in hashes if channels]
    is_complete = 0 < len(sketched) < SKETCH_SIZE
    if sketched and not is_complete:
        highest = max(sketched)
        recordings = [channels for channels in recordings if min(channels) <= highest]
    are_shared = [not sketched.isdisjoint(channels) for channels in recordings]
    if any(are_shared):
        return "all" if all(are_shared) else "some"
    return None if is_complete and recordings else "unknown"


def _row_hash(row: Recording) -> str:
    is_distinctive = row.n_samples >= DISTINCTIVE_COLUMNS or is_unrounded(row)
    return row.samples.digest[:_HASH_DIGITS] if is_distinctive else ""


def _channel_hashes(recording: Recording) -> str:
    """Hashes of the middle samples of each channel, as read. Saved methods depend on them."""
    samples = recording.samples
    while isinstance(samples, Derived | Resampled | Scaled):
        samples = samples.whole
    if (start := (samples.shape[1] - STRETCH) // 2) < 0:
        return ""
    stretches = samples.read(start, start + STRETCH)
    hashes = stretch_hashes(stretches[is_distinctive(stretches)]).ravel().tolist()
    return " ".join(f"{value:016x}"[:_HASH_DIGITS] for value in hashes)


def is_unrounded(row: Recording) -> bool:
    """Whether the row has enough significant digits not to equal another by chance."""
    values = row.read().ravel()
    distinct = np.unique(values[np.isfinite(values)])
    return (
        sum(map(_significant_digits, distinct[-_DISTINCTIVE_DIGITS:].tolist()))
        >= _DISTINCTIVE_DIGITS
    )


def _significant_digits(value: float) -> int:
    return len(decimal.Decimal(repr(value)).normalize().as_tuple().digits)


def is_distinctive(stretches: Array) -> Array:
    """Whether each run of samples has enough distinct values to identify a recording."""
    return (np.diff(np.sort(stretches)) > 0).sum(axis=-1) + 1 >= _MIN_LEVELS


def _occurrences(
    probed: Sequence[Recording], searched: Sequence[Recording]
) -> set[tuple[int, int]]:
    """Index pairs where the start, middle or end of a probed first channel is in a searched one."""
    owners: dict[int, list[int]] = {}
    for index, recording in enumerate(probed):
        last = recording.n_samples - STRETCH
        for start in (0, last // 2, last) if last >= 0 else ():
            stretch = recording.samples.read(start, start + STRETCH)[0]
            if is_distinctive(stretch):
                owners.setdefault(int(stretch_hashes(stretch)[0]), []).append(index)
    probes, pairs = np.array(sorted(owners), np.uint64), set[tuple[int, int]]()
    for index, recording in enumerate(searched) if owners else ():
        hashes = stretch_hashes(recording.read()[0])
        hits = hashes[probes.take(probes.searchsorted(hashes), mode="clip") == hashes]
        pairs.update((owner, index) for hit in set(hits.tolist()) for owner in owners[hit])
    return pairs


def stretch_hashes(x: Array) -> Array:
    """A hash of the `STRETCH` samples at each position. Saved models depend on these values."""
    # Each pass joins two neighbouring stretches into one twice as long.
    hashes, length = (x + 0.0).view(np.uint64), 1
    while length < STRETCH:
        hashes = (hashes ^ hashes >> np.uint64(29)) * _MIXER
        hashes, length = hashes[..., :-length] * _MIXER + hashes[..., length:], 2 * length
    return hashes
