"""What the Predict page has chosen to scan, and the dataset that its review becomes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from core.data.dataset import Dataset, Recording
from core.method import Method
from core.prediction.decisions import Decisions, labelling_options
from core.runtime.cache import fingerprint

from . import datasets
from .datasets import Source
from .staged import NewRecordings
from .visitor import look_at, visitor

# The keys of the page's choices, and two of their values.
MODEL, RECORDINGS, RETRAINING = "Model", "Recordings", "retraining"
RETRAINED, OWN_FILES = "Retrained", "Your own files"
_SUFFIX = " (reviewed)"


@dataclass(frozen=True)
class ChosenRecordings:
    dataset: Dataset
    # The user's files, or None for built-in data.
    source: Source | None
    # Whether the files were selected on this page, and not loaded as a dataset.
    is_staged: bool


def handle_of_reviewed(source: Source) -> str:
    return "own-" + fingerprint("reviewed", source.place)[:10]


def add_reviewed(source: Source, decided: Mapping[Recording, Decisions]) -> Source:
    """Add the reviewed recordings as a dataset. If it exists, it keeps its own corrections."""
    handle = handle_of_reviewed(source)
    dataset = replace(source, title=source.title + _SUFFIX, handle=handle)
    if earlier := datasets.user_sources().get(handle):
        given = source.options.model_dump(exclude_defaults=True)
        given["roles"] = earlier.options.roles | source.options.roles
        given["subjects"] = source.options.subjects | earlier.options.subjects
        dataset = replace(earlier, options=earlier.options.update(**given))
    return datasets.add(replace(dataset, options=labelling_options(dataset.options, decided)))


def continue_review(reviewed: Source) -> None:
    """Select all the files from which a dataset of reviewed recordings was made."""
    title, options = reviewed.title.removesuffix(_SUFFIX), reviewed.options.update(review=None)
    source = replace(reviewed, title=title, options=options, handle="")
    visitor().resource(NewRecordings).stage(source)
    look_at(RECORDINGS, OWN_FILES)


def retrain_on(handles: Sequence[str], method: Method) -> None:
    """Choose the model that `method` gives when it is trained on these datasets together."""
    look_at(RETRAINING, (tuple(handles), method))
    look_at(MODEL, RETRAINED)
