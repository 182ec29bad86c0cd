"""A task says which labels, and which channels, make up each class."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..base.errors import InputError
from ..base.text import folded, listing, readable
from .catalog import with_labels
from .dataset import Dataset, Recording
from .subjects import find_subject

CHANNEL_TASKS = ("FxNx", "FyNy", "FxNy", "FyNx", "FxyNxy")
ALL_CLASSES = "all"
_EITHER_CHANNEL = ("x or y",)


def standard_tasks(dataset: Dataset) -> dict[str, str]:
    """The suggested tasks, each with a short description. The first is the default."""
    if declared := with_labels(dataset.classes):
        return dict(declared.tasks)
    tasks = {ALL_CLASSES: "All classes"}
    if _has_focal_pairs(dataset):
        tasks[ALL_CLASSES] = "Both channels"
        for task in CHANNEL_TASKS:
            focal, other = (" and ".join(side) for side in _channels_by_class(task).values())
            tasks[task] = f"Focal {focal}, non-focal {other}"
    elif 2 < len(dataset.classes) <= 8:
        *rest, last = dataset.classes
        tasks[task_text([rest, [last]])] = f"All other classes against {last}"
        tasks |= {task_text([[one], [last]]): f"{one} against {last}" for one in rest}
    return tasks


def describe_task(dataset: Dataset, task: str) -> str:
    """A suggested task's description, also if its classes are exchanged. Otherwise it is empty."""
    tasks, sides = standard_tasks(dataset), task.split(":")
    if task not in tasks and (words := tasks.get(":".join(reversed(sides)))):
        return f"{words}, with {sides[-1]} positive"
    return tasks.get(task, "")


def recorded_channels(recording: Recording, task: str | None) -> tuple[str, ...]:
    """Its channels. In a task such as FxNy they share one name, so that a model can match them."""
    if recording.channels == _EITHER_CHANNEL and task in CHANNEL_TASKS:
        return _channels_by_class(task)[recording.label]
    return recording.channels


def task_text(classes: Iterable[Sequence[str]]) -> str:
    """Write groups of labels as a task, with a backslash before any : or + in a label."""
    return ":".join("+".join(re.sub(r"([:+\\])", r"\\\1", n) for n in side) for side in classes)


def apply_task(dataset: Dataset, task: str | None) -> Dataset:
    """The dataset with the classes of `task`, such as `O:S`, `Z+O:N+F:S`, `rest:S` or `FxNy`."""
    if not task or task == ALL_CLASSES:
        return dataset
    if channels := _channels_by_class(task):
        return _channel_task(dataset, task, channels)
    sides = _parse(dataset, readable(task))
    names = ["+".join(side) for side in sides]
    class_of = {label: name for name, side in zip(names, sides, strict=True) for label in side}
    recordings = tuple(
        r if class_of[r.label] == r.label else replace(r, label=class_of[r.label])
        for r in dataset.recordings
        if r.label in class_of
    )
    hues = tuple(dataset.hues[dataset.classes.index(side[0])] for side in sides)
    meanings = dict(dataset.meanings)
    for name, side in zip(names, sides, strict=True):
        if side[1:] and meanings.keys() >= set(side):
            kinds = dict.fromkeys(meanings[label].partition(",")[0] for label in side)
            meanings[name] = " or ".join(kinds)
    return dataset.narrowed(
        recordings=recordings,
        classes=tuple(names),
        hues=hues,
        meanings=meanings,
        task=readable(task),
    )


def with_positive(dataset: Dataset, label: str | None) -> Dataset:
    """The dataset with `label` as the last class, which is the positive one."""
    if not label:
        return dataset
    alike = (c for c in dataset.classes if folded(c) == folded(label))
    if not (positive := label if label in dataset.classes else next(alike, None)):
        raise InputError(
            f"{dataset.name} has no class {label!r}, only {listing(dataset.classes, 12)}.",
            "Name one of them with {positive}.",
        )
    if positive == dataset.classes[-1]:
        return dataset
    if dataset.task:
        raise InputError(
            f"The task {dataset.task} makes {dataset.classes[-1]} the positive class, "
            f"not {positive}.",
            "Put that class last in the task, or leave out {positive}.",
        )
    return replace(
        dataset, classes=(*(c for c in dataset.classes if c != positive), positive), hues=()
    )


def only_subject(dataset: Dataset, subject: str | None) -> Dataset:
    """One subject's recordings, to test within that subject."""
    if not subject:
        return dataset
    if not (name := find_subject(subject, dataset.subjects)):
        known = (
            f"Choose from {listing(dataset.subjects, 12)}." if dataset.subjects else "It has none."
        )
        raise InputError(f"{dataset.name} has no subject {subject!r}. {known}")
    return dataset.subset(i for i, r in enumerate(dataset.recordings) if r.subject == name)


def _parse(dataset: Dataset, task: str) -> list[list[str]]:
    sides: list[list[str]] = [[]]
    for word, separator in re.findall(r"((?:\\.|[^:+\\])*)(:|\+|$)", task + ":")[:-1]:
        sides[-1].append(_label(dataset, task, re.sub(r"\\(.)", r"\1", word.strip())))
        if separator == ":":
            sides.append([])
    sides.pop()
    if ["rest"] in sides and "rest" not in dataset.classes:
        named = {label for side in sides for label in side}
        sides[sides.index(["rest"])] = [c for c in dataset.classes if c not in named]
    labels = [label for side in sides for label in side]
    if len(sides) < 2 or not all(sides) or not set(labels) <= set(dataset.classes):
        example = task_text([[label] for label in dataset.classes[-2:]])
        raise InputError(f"The task {task!r} needs two or more classes, such as {example}.")
    if len(set(labels)) < len(labels):
        raise InputError(f"The task {task!r} names a label twice. Put each in one class.")
    return sides


def _label(dataset: Dataset, task: str, word: str) -> str:
    if word in (*dataset.classes, "rest"):
        return word
    alike = [label for label in dataset.classes if label.casefold() == word.casefold()]
    if len(alike) == 1:
        return alike[0]
    if (declared := with_labels(dataset.classes)) and word in declared.aliases:
        return declared.aliases[word]
    raise InputError(
        f"The task {task!r} names {word!r}, which is not a class of {dataset.name}. "
        f"Choose from {listing(dataset.classes, 12)}."
    )


def _channels_by_class(task: str) -> dict[str, tuple[str, ...]]:
    """The channels that a task such as FxNy takes from each class. Other tasks give none."""
    match = re.fullmatch(r"F(xy|x|y)N(xy|x|y)", task)
    return {"F": tuple(match[1]), "N": tuple(match[2])} if match else {}


def _has_focal_pairs(dataset: Dataset) -> bool:
    pairs = all(len(recording.channels) == 2 for recording in dataset.recordings)
    return pairs and set(dataset.classes) == {"F", "N"}


def _channel_task(dataset: Dataset, task: str, sides: dict[str, tuple[str, ...]]) -> Dataset:
    if not _has_focal_pairs(dataset) or len(sides["F"]) != len(sides["N"]):
        raise InputError(
            f"The task {task} does not fit {dataset.name}. Channel tasks need two-channel "
            f"recordings in the classes F and N. They are {', '.join(CHANNEL_TASKS)}."
        )
    recordings = []
    for recording in dataset.recordings:
        picked = recording.with_channels(
            recording.channels["xy".index(c)] for c in sides[recording.label]
        )
        names = sides["F"] if sides["F"] == sides["N"] else _EITHER_CHANNEL
        recordings.append(replace(picked, channels=names))
    return dataset.narrowed(recordings=tuple(recordings), task=task)
