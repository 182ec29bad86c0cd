"""The seizure detector that ships with SeizureLab. Its model card is docs/detector.md."""

import functools
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ..base import disk
from ..base.errors import InputError, Notice
from ..base.text import listing
from ..data.dataset import Dataset, Recording
from ..data.readers.channels import ONLY_CHOICE, non_eeg_kind
from ..features.relative import MIN_BACKGROUND_SECONDS
from .matching import min_rate
from .model import Model
from .predict import predict
from .result import PredictionResult

WEIGHTS = Path(__file__).with_name("detector.json")
READY_DETECTOR = "the ready detector"
LIMITS = (
    "The ready detector was trained on a few hours of scalp EEG. It is untested on sleep, infants, "
    "intracranial EEG and long recordings, so review the EEG as well as the events."
)
# The training data holds excerpts from these patients. The full corpora have other samples at other
# rates, so hashes do not recognise them there.
TRAINING_PATIENTS = {
    # chb21 is the patient of chb01.
    "CHB-MIT": ("chb", (1, 2, 3, 5, 8, 11, 12, 19, 20, 21)),
    "Siena": ("PN", (0, 1, 5, 6, 10, 11, 12, 14, 16)),
}
_LEFT_OUT = ("not-scanned", "not-eeg")
_MAX_NAMED = 3


class NothingToScanError(InputError):
    """The data was read, but the detector can scan none of its recordings."""

    kind = "nothing-to-scan"


@functools.cache
def ready_detector() -> Model:
    """The shipped model, verified as any saved model is."""
    model = Model.from_json(disk.read_file(WEIGHTS), "The ready detector")
    return replace(
        model,
        # Its training sets call their people sub-01 and so on, as most users' data does.
        seen=model.seen and replace(model.seen, patients=()),
        # What a user should know of its training is in the model card.
        warnings=tuple(w for w in model.warnings if Notice.of(w).kind == "drift"),
    )


def detect(dataset: Dataset, *, score_shared_subjects: bool = False) -> PredictionResult:
    """Scan the recordings for seizures with the ready detector. See `core.detect`."""
    dataset = scannable(dataset)
    result = predict(ready_detector(), dataset, score_shared_subjects=score_shared_subjects)
    known = {i for i, r in enumerate(dataset.recordings) if _is_training_patient(r)}
    shared = result.of_shared_subjects | (known - result.copies)
    warnings = (
        *(note for note in dataset.notes if Notice.of(note).kind in _LEFT_OUT),
        *_corpus_notices(dataset, shared | result.copies),
        # It was trained on several rates, so resampling is no departure from its training.
        *(warning for warning in result.warnings if Notice.of(warning).kind != "resampled"),
        Notice(f"{LIMITS} Its model card is docs/detector.md.", kind="detector-limits"),
    )
    return replace(result, warnings=warnings, of_shared_subjects=shared)


def scannable(dataset: Dataset) -> Dataset:
    """The whole recordings that the detector can scan, with only their EEG channels.

    A notice names any that are left out. Raises `NothingToScanError` if that is all of them.
    """
    if dataset.columns:
        raise InputError(f"{dataset.name} is a table of features, but the detector needs EEG.")
    # Gaps split a file into several recordings.
    seconds = defaultdict[str, float](float)
    for recording in dataset.uncut:
        seconds[recording.source] += recording.duration
    others = _non_eeg_channels(dataset)
    reasons = {r: _reason_to_refuse(r, seconds[r.source], others) for r in dataset.uncut}
    refused = {recording.name: reason for recording, reason in reasons.items() if reason}
    kept = [recording for recording, reason in reasons.items() if not reason]
    explanation = " ".join(list(refused.values())[:_MAX_NAMED])
    if not kept:
        raise NothingToScanError(explanation, about=refused)
    notes = list(dataset.notes)
    if refused:
        words = f"Some recordings were not scanned ({listing(refused, _MAX_NAMED)}). {explanation}"
        notes.append(Notice(words, kind="not-scanned", level="warning", about=refused))
    if unused := dict.fromkeys(name for r in kept for name in r.channels if name in others):
        words = f"Channels that are not EEG were left out: {listing(unused)}."
        notes.append(Notice(words, kind="not-eeg", about=unused))
    recordings = tuple(r.with_channels(c for c in r.channels if c not in others) for r in kept)
    return replace(dataset, recordings=recordings, classes=(), continuous=False, notes=tuple(notes))


def _non_eeg_channels(dataset: Dataset) -> set[str]:
    """Arrays keep every channel, and so does a file that has no EEG. The user's choice stands."""
    accepted = {
        role.name
        for role in dataset.account
        if role.role == "signal" and not role.reason.endswith(ONLY_CHOICE)
    }
    channels = {name for recording in dataset.uncut for name in recording.channels}
    return set(filter(non_eeg_kind, channels - accepted))


def _reason_to_refuse(recording: Recording, seconds: float, non_eeg: set[str]) -> str | None:
    name, model = f"“{recording.name}”", ready_detector()
    if non_eeg.issuperset(recording.channels):
        return f"{name} has no EEG channel, only {listing(recording.channels)}."
    if recording.fs < (needed := min(min_rate(model.method), model.expected.fs)):
        return (
            f"{name} is sampled at {recording.fs:g} Hz, but the detector needs at least "
            f"{needed:.0f} Hz. Use the original recording, or train a model at this rate."
        )
    if seconds < MIN_BACKGROUND_SECONDS:
        return (
            f"{name} lasts {seconds:.3g} s, but the detector needs at least a minute, because it "
            "compares each window with the background EEG around it. To classify short clips, "
            "train a model on labelled ones."
        )
    return None


def _is_training_patient(recording: Recording) -> bool:
    """Whether it is named as in the original corpora, such as chb01 or PN00."""
    names = "|".join(f"{start}{n:02}" for start, ids in TRAINING_PATIENTS.values() for n in ids)
    return bool(re.match(rf"({names})(?!\d)", recording.subject or recording.name, re.IGNORECASE))


def _corpus_notices(dataset: Dataset, recognised: frozenset[int]) -> Iterator[Notice]:
    """Other editions of the corpora, such as SzCORE's, may keep the patients' numbers."""
    described = re.sub(r"[\W_]", "", f"{dataset.name} {dataset.credit}").casefold()
    subjects = {r.subject or "" for i, r in enumerate(dataset.recordings) if i not in recognised}
    for corpus, (_, numbers) in TRAINING_PATIENTS.items():
        suspects = sorted(subjects & {f"sub-{number:02}" for number in numbers})
        if suspects and corpus.replace("-", "").casefold() in described:
            yield Notice(
                f"The detector was trained on excerpts from {corpus}. If this data keeps that "
                f"corpus's numbering, it has seen {listing(suspects)}, and scores on them are "
                "optimistic.",
                kind="training-corpus",
                level="warning",
                about=suspects,
            )
