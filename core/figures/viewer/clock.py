"""Times as h:mm:ss, counted from the start of the file or as the time of day."""

import math
import re
from dataclasses import dataclass
from datetime import datetime, time
from typing import Any

from ...base.errors import InputError
from ...base.text import shortened
from ...data.dataset import Recording

_TIME = re.compile(r"(\d{1,9}:){0,2}\d{1,9}([.,]\d+)?")
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_TICK_SECONDS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600)
_DAY = 86_400


@dataclass(frozen=True)
class Clock:
    """Writes and reads times, which are seconds from the start of a file."""

    # The file's start in seconds after midnight, or None to show the elapsed time.
    start_of_file: float | None = None

    @classmethod
    def time_of_day(cls, recording: Recording) -> "Clock":
        """The recording's clock time, or the elapsed time if its file states no start."""
        if not recording.started:
            return cls()
        started = datetime.fromisoformat(recording.started).replace(tzinfo=None)
        return cls((started - datetime.combine(started.date(), time())).total_seconds())

    def text(self, seconds: float) -> str:
        """The time in whole seconds, rounded down."""
        minutes, rest = divmod(math.floor(self._shifted(seconds) + 1e-6), 60)
        hours = minutes // 60 if self.start_of_file is None else f"{minutes // 60 % 24:02}"
        return f"{hours}:{minutes % 60:02}:{rest:02}"

    def exact_text(self, seconds: float) -> str:
        """The time with any fraction of a second, to the millisecond."""
        fraction = round(self._shifted(seconds), 3) % 1
        return self.text(round(seconds, 3)) + f"{fraction:.3f}"[1:].rstrip("0").rstrip(".")

    def read(self, text: str, recording: Recording, near: float) -> float:
        """Parse a typed time.

        A time of day recurs, so it means the one in `recording` that is closest to `near`.
        """
        text = text.strip()
        if self.start_of_file is None:
            return _elapsed_seconds(text)
        first = (_seconds_after_midnight(text) - self.start_of_file) % _DAY
        end = recording.onset + recording.duration
        every_day = [first + day * _DAY for day in range(-1, int(end // _DAY) + 1)]
        within = [seconds for seconds in every_day if recording.onset - 1 < seconds <= end]
        return min(within or every_day, key=lambda seconds: abs(seconds - near))

    def ticks(self, start: float, stop: float, max_steps: int) -> dict[str, Any]:
        """An axis's range and ticks, in at most `max_steps` steps of a round length."""
        min_step = (stop - start) / max_steps - 1e-9
        step = next((s for s in _TICK_SECONDS if s >= min_step), _DAY * math.ceil(min_step / _DAY))
        first, last = math.ceil(self._shifted(start) / step) * step, math.floor(self._shifted(stop))
        ticks = [tick - self._shifted(0) for tick in range(first, last + 1, step)]
        return {"range": [start, stop], "tickvals": ticks, "ticktext": list(map(self.text, ticks))}

    def _shifted(self, seconds: float) -> float:
        return seconds + (self.start_of_file or 0)


ELAPSED = Clock()


def _elapsed_seconds(text: str) -> float:
    if not _TIME.fullmatch(text):
        raise InputError(
            f"“{shortened(text)}” is not a valid time. Use h:mm:ss, such as 1:02:30, or seconds."
        )
    parts = text.replace(",", ".").split(":")
    return sum(float(part) * 60**place for place, part in enumerate(reversed(parts)))


def _seconds_after_midnight(text: str) -> float:
    if not (parts := _TIME_OF_DAY.fullmatch(text)):
        raise InputError(
            f"“{shortened(text)}” is not a time of day. Use hh:mm or hh:mm:ss, such as 23:05:30."
        )
    hours, minutes, seconds = parts.groups("0")
    return 3600 * int(hours) + 60 * int(minutes) + float(seconds.replace(",", "."))
