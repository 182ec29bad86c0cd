"""A reviewer's decisions about the detections in a recording, and the labels that they give."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, Self

from pydantic import Field

from ..base.errors import InputError
from ..base.formats import Frozen
from ..base.text import plural
from ..data.dataset import Event, Recording
from ..data.readers.events.detections import ANY_DETECTOR, REVIEWED_WORD
from ..data.readers.options import ReadOptions, ReviewedLabels
from ..data.recording_info import RecordingInfo
from ..data.signature import signature_of
from ..data.stretches import merged
from ..events.annotation_files import annotation_paths, as_edf
from ..events.scan import Detection
from .ready_detector import READY_DETECTOR

Status = Literal["undecided", "accepted", "rejected"]
Origin = Literal["detection", "annotation", "added"]
_SEIZURE_FREE = "seizure-free"


class Candidate(Frozen):
    """A possible seizure. Its times are in seconds from the recording's first sample."""

    origin: Origin
    # Where it started and ended before any change. With its origin, this identifies it.
    first_span: tuple[float, float]
    onset: float = Field(ge=0)
    end: float
    status: Status
    confidence: float | None = None

    @classmethod
    def new(cls, origin: Origin, onset: float, end: float, confidence: float | None = None) -> Self:
        """Only a detection needs a decision, since a person has marked the others."""
        onset, end = round(onset, 3), round(end, 3)
        return cls(
            origin=origin,
            first_span=(onset, end),
            onset=onset,
            end=end,
            status="undecided" if origin == "detection" else "accepted",
            confidence=confidence,
        )

    @property
    def identity(self) -> tuple[tuple[float, float], Origin]:
        return self.first_span, self.origin

    def starting_at(self, onset: float, recording: Recording) -> Self:
        """A start after the end moves the whole event, so that either end can be typed first."""
        end = self.end if onset < self.end else onset + self.end - self.onset
        return self.update(onset=round(onset, 3)).ending_at(min(end, recording.duration))

    def ending_at(self, end: float) -> Self:
        if round(end, 3) <= self.onset:
            raise InputError("An event must end after it starts. Enter another time.")
        return self.update(end=round(end, 3))

    def stands_for(self, other: "Candidate") -> bool:
        """Whether `other` is the same event, perhaps as found with another threshold or model."""
        (start, end), (other_start, other_end) = self.first_span, other.first_span
        return self.origin == other.origin and start < other_end and other_start < end


class Decisions(Frozen):
    """All that a reviewer has decided about one recording."""

    events: tuple[Candidate, ...] = ()
    is_reviewed: bool = False
    # The detectors whose output the reviewer saw.
    detectors: tuple[str, ...] = ()

    @property
    def seizures(self) -> list[Event]:
        """The accepted events, with overlapping ones merged."""
        accepted = (event for event in self.events if event.status == "accepted")
        return merged(Event(event.onset, round(event.end - event.onset, 3)) for event in accepted)

    def candidates(self, recording: Recording, detections: Iterable[Detection]) -> list[Candidate]:
        """These events and, until the review is finished, any other detections and annotations."""
        offered = [
            *(Candidate.new("annotation", e.onset, e.end) for e in recording.events or ()),
            *(
                Candidate.new("detection", d.onset, d.onset + d.duration, d.confidence)
                for d in detections
            ),
        ]
        others = [new for new in offered if not any(e.stands_for(new) for e in self.events)]
        listed = self.events if self.is_reviewed else (*self.events, *others)
        return sorted(listed, key=lambda event: (event.onset, event.identity))

    def with_event(self, event: Candidate, detector: str) -> Self:
        others = (other for other in self.events if other.identity != event.identity)
        return self.update(events=(*others, event))._seen_with(detector)

    def finished(self, candidates: Sequence[Candidate], detector: str) -> Self:
        """Mark the recording as reviewed, which makes the rest of it background."""
        if n_undecided := sum(event.status == "undecided" for event in candidates):
            raise InputError(
                f"This recording still has {plural(n_undecided, 'undecided detection')}. Accept or "
                "reject each detection first."
            )
        return self.update(events=tuple(candidates), is_reviewed=True)._seen_with(detector)

    def _seen_with(self, detector: str) -> Self:
        return self.update(detectors=tuple(dict.fromkeys((*self.detectors, detector))))


def labelling_options(options: ReadOptions, decided: Mapping[Recording, Decisions]) -> ReadOptions:
    """The options that read the same files as a dataset of only the reviewed recordings."""
    reviewed = {r: decisions for r, decisions in decided.items() if decisions.is_reviewed}
    if not reviewed:
        raise InputError("No recording is marked as reviewed yet.")
    labels = ReviewedLabels(
        detectors=tuple(sorted({name for d in reviewed.values() for name in d.detectors})),
        seizures={
            signature_of(recording): tuple((e.onset, e.duration) for e in decisions.seizures)
            for recording, decisions in reviewed.items()
        },
    )
    rates = {recording.fs for recording in reviewed}
    resample = options.resample or (min(rates) if len(rates) > 1 else None)
    return options.update(review=labels, whole=False, labels={}, resample=resample)


def reviewed_annotation_files(decided: Mapping[Recording, Decisions]) -> dict[str, bytes]:
    """EDF+ annotations by relative path, for each file that was reviewed from start to end."""
    recordings, files = list(decided), {}
    for path, indices in annotation_paths(list(map(RecordingInfo.of, recordings))).items():
        pieces = [recordings[index] for index in indices]
        if not all(decided[piece].is_reviewed for piece in pieces):
            continue
        seizures = [
            Event(piece.onset + seizure.onset, seizure.duration)
            for piece in pieces
            for seizure in decided[piece].seizures
        ]
        whole_file = Event(0, pieces[-1].onset + pieces[-1].duration, _SEIZURE_FREE)
        # The header is short and in ASCII, so it cannot hold a model's title.
        detectors = {name for piece in pieces for name in decided[piece].detectors}
        detector = READY_DETECTOR if detectors == {READY_DETECTOR} else ANY_DETECTOR
        about = REVIEWED_WORD, *detector.split()
        files[path] = as_edf(seizures or [whole_file], pieces[0].started, about)
    return files
