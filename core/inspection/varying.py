"""Which of a method's parameters are worth varying on a dataset."""

from collections.abc import Sequence

from ..base.errors import InputError
from ..base.parts import Spec
from ..data.dataset import Dataset
from ..features.montage import as_seen
from ..method import Axis, Method, changes_table


def offered(dataset: Dataset, method: Method, axes: Sequence[Axis] = ()) -> dict[str, str]:
    """The title of each parameter that can change the method's score while `axes` vary, by path.

    The event rule's are left out, since sweeps and searches compare the scores of windows.
    """
    unused = _unused(dataset, method, axes)
    return {
        path: title
        for path, title in method.titles().items()
        if path not in unused and not path.startswith("events.")
    }


def check_varied(dataset: Dataset, method: Method, axes: Sequence[Axis]) -> None:
    """Raise InputError if one of `axes` has no effect."""
    unused = _unused(dataset, method, axes)
    for path in (axis.path for axis in axes if axis.path in unused):
        raise InputError(
            f"Sweeping {path} would change nothing, because {unused[path]}. Sweep another "
            "parameter.",
            about=[path],
        )


def _unused(dataset: Dataset, method: Method, axes: Sequence[Axis]) -> dict[str, str]:
    """By path, the reason why a parameter has no effect."""
    unused = method.unused_params(axes)
    channel_counts = {len(recording.channels) for recording in as_seen(dataset, method).recordings}
    for part_path, _, spec in method.parts():
        if reason := _why_skipped(dataset, method, part_path, spec, max(channel_counts)):
            unused |= {f"{part_path}.{param.name}": reason for param in spec.params}
    if 2 not in channel_counts:
        unused.setdefault("channels.difference", "no recording has exactly two channels")
    if len({recording.n_samples for recording in dataset.recordings}) == 1:
        unused.setdefault("segments.equalise", "all the recordings are equally long")
    return {path: reason for path, reason in unused.items() if path in method.params()}


def _why_skipped(dataset: Dataset, method: Method, path: str, spec: Spec, n_channels: int) -> str:
    if method.classifier.name == "chance":
        return "the classifier ignores the signal"
    if dataset.columns and changes_table(path):
        return f"{dataset.name} is a table of precomputed features"
    if path in ("background", "events") and not dataset.continuous:
        return "it is used only on continuous EEG"
    if spec.needs_pairs and n_channels == 1:
        return "it is used only with several channels"
    return ""
