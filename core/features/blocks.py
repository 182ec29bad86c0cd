"""Read each family's features from the cache batch by batch, and compute those that are missing."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from ..base.parts import lookup
from ..data.bulk_reading import read_each
from ..data.dataset import Dataset, Recording
from ..data.readers.formats.edf_bytes import EdfSamples
from ..data.samples import InMemory, Mapped, Resampled, Samples, Window
from ..method import Method, Part
from ..runtime.cache import Cache, fingerprint
from ..runtime.parallel import is_on_cluster, run_all
from ..runtime.source import code_version
from .batch import Batch, Block, compute_batch, feature_seconds, in_order
from .compute import check_columns
from .segments import Cutting

_BATCH_SAMPLES = 200_000
# A slow decomposition gets this many times as many batches, or one core would do most of the work.
_SLOW_COST, _FINER = 10, 10


def cached_blocks(
    dataset: Dataset, method: Method, cutting: Cutting, wanted: Iterable[Part]
) -> dict[Part, Block]:
    """The rows of each `wanted` family, for the whole dataset.

    Each batch holds one class, so that other tasks on the same data can reuse it.
    """
    kinds: dict[object, int] = {}
    numbers = [kinds.setdefault((r.label, r.channels), len(kinds)) for r in dataset.recordings]
    order = np.argsort(numbers, kind="stable")
    decomposition = lookup("decomposition", method.decomposition.name)
    batch_samples = _BATCH_SAMPLES / (_FINER if decomposition.cost >= _SLOW_COST else 1)
    ordered = [dataset.recordings[i] for i in order]
    batches = list(_batches(ordered, batch_samples, not dataset.is_used_once))
    steps = [(step, lookup("transform", step.name).fingerprint) for step in method.preprocessing]
    steps.append((method.decomposition, decomposition.fingerprint))
    version = code_version("data", "features", "transforms")
    setting = version, dataset.fs, method.channels, steps, cutting
    if dataset.is_used_once:
        cache, contents = Cache(), [str(number) for number in range(len(batches))]
    else:
        cache = dataset.cache
        contents = [
            fingerprint(setting, b[0].channels, [r.samples.digest for r in b]) for b in batches
        ]

    def key(family: Part, batch: int) -> str:
        return fingerprint(contents[batch], family, lookup("feature", family.name).fingerprint)

    by_family = {f: [cache.get(key(f, i)) for i in range(len(batches))] for f in wanted}
    missing = {i: [f for f in by_family if by_family[f][i] is None] for i in range(len(batches))}
    missing = {i: families for i, families in missing.items() if families}
    tasks = (
        Batch(_for_a_worker(batches[i]), batches[i][0].channels, dataset.fs, method, cutting, f)
        for i, f in missing.items()
    )
    seconds = sum(feature_seconds(batches[i], method, f) for i, f in missing.items())
    outcomes = run_all(compute_batch, tasks, len(missing), "Computing features", seconds)
    for (batch, families), blocks in zip(missing.items(), outcomes, strict=True):
        for family, block in zip(families, blocks, strict=True):
            cache.put(key(family, batch), block)
            by_family[family][batch] = block
    for family, blocks in by_family.items():
        check_columns(family, [block.computed.columns for block in blocks])
    return {family: in_order(blocks, order) for family, blocks in by_family.items()}


def _for_a_worker(recordings: Sequence[Recording]) -> list[Samples]:
    """A local worker reads and resamples an EDF itself. Other samples travel with their task."""
    signals = [recording.samples for recording in recordings]
    if not is_on_cluster() and all(map(_is_in_an_edf_file, signals)):
        return signals
    return [InMemory(x) for x in read_each(signals)]


def _is_in_an_edf_file(samples: Samples) -> bool:
    while isinstance(samples, Mapped | Resampled | Window):
        samples = samples.whole
    return isinstance(samples, EdfSamples) and isinstance(samples.file.source, Path)


def _batches(
    recordings: Sequence[Recording], batch_samples: float, by_content: bool
) -> Iterator[list[Recording]]:
    """Split recordings. At points set `by_content`, different tasks get the same batches."""
    batch: list[Recording] = []
    held = 0
    for recording, following in zip(recordings, [*recordings[1:], None], strict=True):
        size = recording.n_samples * len(recording.channels)
        batch.append(recording)
        held += size
        is_boundary = (
            by_content and int(recording.samples.digest[:8], 16) / 16**8 < size / batch_samples
        )
        alike = following and (following.label, following.channels) == (
            recording.label,
            recording.channels,
        )
        if is_boundary or not alike or held > 4 * batch_samples:
            yield batch
            batch, held = [], 0
