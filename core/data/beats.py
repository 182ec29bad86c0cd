"""RR intervals from PhysioNet's binary beat annotations."""

import numpy as np

from ..arrays import Array

_TICKS_A_SECOND = 200
_BEAT_CODES = {*range(1, 14), 25, 30, 34, 35, 38, 41}
_SKIP, _TEXT = 59, 63


def rr_intervals(content: bytes) -> Array:
    """Milliseconds between beats. Each 16-bit word holds a 6-bit code and a 10-bit time step."""
    words = np.frombuffer(content, "<u2").tolist()
    beats, now, at = [], 0, 0
    while at < len(words) and words[at]:
        code, step = divmod(words[at], 1024)
        at += 1
        if code == _SKIP:
            high, low = words[at : at + 2]
            now += (high << 16 | low) - (high >> 15 << 32)
            at += 2
        elif code == _TEXT:
            at += (step + 1) // 2
        elif code < _SKIP:
            now += step
            if code in _BEAT_CODES:
                beats.append(now)
    if at >= len(words) or len(beats) < 2:
        raise ValueError("it ends early")
    return np.diff(beats) * 1000 / _TICKS_A_SECOND
