"""Each channel's contribution to a detection, mapped onto the montage being displayed."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ...base.text import in_a_row, listing, percent, shortened
from ...data.electrodes import channel_key
from ...data.scalp import electrodes_of
from ..review import Mark
from .clock import ELAPSED, Clock

_MAX_NAMED = 6


def leading(contributions: Mapping[str, float]) -> list[str]:
    """The channels that stand out. None does if all contribute much, or most of many channels."""
    large, n_channels = strongest(contributions), len(contributions)
    is_widespread = len(large) == n_channels or len(large) > max(_MAX_NAMED, n_channels / 2)
    return [] if is_widespread else large


def strongest(contributions: Mapping[str, float]) -> list[str]:
    """The channels with at least half the largest contribution, in descending order."""
    ranked = sorted(
        (name for name in contributions if contributions[name] > 0),
        key=lambda name: -contributions[name],
    )
    return [name for name in ranked if 2 * contributions[name] >= contributions[ranked[0]]]


def contributing_rows(contributions: Mapping[str, float], shown: Sequence[str]) -> list[int]:
    """The rows of `shown` to highlight.

    These are each leading channel's row or, if it has none, the rows with one of its electrodes.
    """
    used, displayed = electrodes_of(contributions), electrodes_of(shown)
    keys, rows = [channel_key(name) for name in shown], set()
    for name in leading(contributions):
        matching = [row for row, key in enumerate(keys) if key == channel_key(name)]
        touching = [row for row, other in enumerate(shown) if {*used[name]} & {*displayed[other]}]
        rows.update(matching or touching)
    return sorted(rows)


def electrode_contributions(contributions: Mapping[str, float]) -> dict[str, float]:
    """Each electrode's contribution. A bipolar channel's is split equally between its two.

    The result is empty if a leading channel has no position on the scalp.
    """
    electrodes = electrodes_of(contributions)
    if not all(electrodes[name] for name in strongest(contributions)):
        return {}
    summed: dict[str, float] = defaultdict(float)
    for name, contribution in contributions.items():
        for electrode in electrodes[name]:
            summed[electrode] += contribution / len(electrodes[name])
    return dict(summed)


def in_words(
    mark: Mark, contributions: Mapping[str, float], file_onset: float = 0.0, clock: Clock = ELAPSED
) -> str:
    """A sentence that names the channels that contributed most to a detection."""
    subject = f"the {mark.kind} at {clock.text(file_onset + mark.onset)}"
    named = [
        f"{shortened(name)} ({percent(contributions[name], 0)})" for name in leading(contributions)
    ]
    if not named:
        return f"No channel stands out in {subject}."
    if len(named) > _MAX_NAMED:
        return (
            f"{len(named)} of the {len(contributions)} channels contributed strongly to {subject}, "
            f"led by {listing(named[:3])}."
        )
    return f"{in_a_row(named, most=_MAX_NAMED)} contributed most to {subject}."
