"""Recognise a recording whichever of its channels are read, at any rate and in any unit."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import PurePosixPath

import numpy as np

from .dataset import Recording
from .samples import Derived, Resampled

# One short hash for each channel, separated by spaces.
Signature = str
_EXCERPTS, _EXCERPT_SAMPLES, _HASH_BYTES = 8, 128, 5


def signature_of(recording: Recording) -> Signature:
    """Each hash covers the file's name, the length, and where a few excerpts rise and fall.

    It is quick at any length, and reveals neither the name nor the EEG.
    """
    samples = recording.samples
    while isinstance(samples, Derived | Resampled):
        samples = samples.whole
    length = samples.shape[1]
    size = min(_EXCERPT_SAMPLES, length)
    starts = np.linspace(0, length - size, _EXCERPTS).astype(int).tolist()
    x = np.hstack([samples.read(start, start + size) for start in starts])
    rises = x[:, 1:] > x[:, :-1]
    # All flat channels look alike.
    rises = rises[rises.any(axis=1)] if rises.any() else rises
    name = PurePosixPath(recording.file or recording.name).name
    about = repr((name, float(recording.onset), int(length))).encode()
    hashes = (hashlib.blake2s(about + row.tobytes(), digest_size=_HASH_BYTES) for row in rises)
    return " ".join(sorted({channel.hexdigest() for channel in hashes}))


class Signatures:
    """Known signatures, among which that of the same recording can be looked up."""

    def __init__(self, signatures: Iterable[Signature] = ()) -> None:
        self._by_channel: defaultdict[str, set[Signature]] = defaultdict(set)
        for signature in signatures:
            self.add(signature)

    def add(self, signature: Signature) -> None:
        for channel in signature.split():
            self._by_channel[channel].add(signature)

    def match(self, signature: Signature) -> Signature | None:
        """The known signature that shares the most channels with this one, if that is most."""
        channels = signature.split()
        shared = Counter(known for c in channels for known in sorted(self._by_channel.get(c, ())))
        for known, count in shared.most_common(1):
            if 2 * count > min(len(channels), len(known.split())):
                return known
        return None
