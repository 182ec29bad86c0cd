"""Label recordings by a review of their detections, and leave out those that were not reviewed."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ...base.errors import InputError, Notice
from ...base.text import all_of, listing
from ..dataset import Event, Recording
from ..signature import Signatures, signature_of
from ..stretches import without
from .files import File
from .options import ReadOptions

NOT_REVIEWED = "not marked as reviewed"
FROM_A_DETECTOR = "labels-from-detector"


def only_reviewed(
    recordings: Mapping[File, list[Recording]], options: ReadOptions
) -> dict[File, list[Recording]]:
    """The reviewed recordings by file. The review's seizures replace any annotated ones."""
    assert options.review
    if options.labels:
        raise InputError(
            f"The labels of {listing(options.labels, 3)} come from your review, so they cannot be "
            "set here. Change them in the review."
        )
    seizures, reviewed = options.review.seizures, dict[File, list[Recording]]()
    signatures = Signatures(seizures)
    for file, pieces in recordings.items():
        for recording in pieces:
            if signature := signatures.match(signature_of(recording)):
                events = tuple(Event(onset, duration) for onset, duration in seizures[signature])
                uncertain = tuple(without(recording.uncertain, events))
                labelled = replace(recording, events=events, uncertain=uncertain)
                reviewed.setdefault(file, []).append(labelled)
    if not reviewed:
        raise InputError(
            "None of these recordings was reviewed. If the files were renamed or changed after the "
            "review, restore them."
        )
    return reviewed


def origin_notice(detectors: Iterable[str]) -> Notice:
    names = all_of(list(dict.fromkeys(detectors)))
    return Notice(
        f"The labels began as the output of {names}, and were then "
        "reviewed. Seizures that it missed may still be unlabelled, so scores are optimistic for "
        "it and for similar methods.",
        kind=FROM_A_DETECTOR,
        level="warning",
    )
