"""Recognise a detector's output, which looks like an event list but has not been reviewed."""

import re

from ...account import LEFT_OUT
from ...dataset import SEIZURE
from ..files import File
from ..formats import edf
from ..inventory import Inventory
from ..tabular.records import read_records
from .rows import list_header

DETECTIONS = "it contains unreviewed detector output"
# The column that identifies the event files that SeizureLab writes.
DETECTOR_COLUMN = "detector"
# The header of its EDF+ annotations has this equipment code, followed by one of these two words.
EQUIPMENT, UNREVIEWED_WORD, REVIEWED_WORD = "SeizureLab", "unreviewed", "reviewed"
# Unlike "seizure", this annotation gives no label, even when it is copied into a recording.
DETECTED_SEIZURE = f"detected {SEIZURE}"
ANY_DETECTOR = "a detector"


def describe(inventory: Inventory) -> None:
    """Leave out detector output, unless it was reviewed or the user gives it the role "events"."""
    for file, _ in inventory.matching(r".*\.(tsv|csv|txt|edf)|.*(events|annot|seizures).*\.xlsx"):
        match our_header(file):
            case [word, *detector] if word == REVIEWED_WORD:
                inventory.detectors[file] = " ".join(detector) or ANY_DETECTOR
            case words if words or (file.suffix != ".edf" and _holds_detections(file)):
                if inventory.options.role_of("file", file.name) == "events":
                    inventory.detectors[file] = ANY_DETECTOR
                else:
                    inventory.take(file, LEFT_OUT, DETECTIONS)


def our_header(file: File) -> list[str]:
    """The words after our equipment code, if SeizureLab wrote this file of EDF+ annotations."""
    if file.suffix != ".edf" or not edf.holds_only_annotations(file):
        return []
    equipment, *words = edf.recording_words(file)[4:] or [""]
    return words if equipment == EQUIPMENT else []


def _holds_detections(file: File) -> bool:
    start = file.read(2000).replace(b"\0", b"").lower()
    if file.suffix != ".xlsx" and b"confidence" not in start:
        return False
    names = {name.replace("_", "") for name in list_header(file)}
    if not names >= {"onset", "confidence", "recordingduration"}:
        return False
    if DETECTOR_COLUMN in names or names >= {"label", "recording"}:
        return True
    # A human reviewer does not state a confidence to three decimals.
    rows = read_records(file, ["onset", "confidence"])
    return any(re.fullmatch(r"0[.,]\d\d0*[1-9]\d*", row["confidence"]) for _, row in rows)
