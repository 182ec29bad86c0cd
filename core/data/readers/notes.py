"""The notices that tell the user how their files were read."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from ...base.errors import Notice
from ...base.text import listing, plural
from ..account import AS_SET, LEFT_OUT, Role
from ..class_names import names_say_positive
from ..dataset import Dataset
from .events.detections import DETECTIONS
from .events.lists import UNMATCHED
from .files import File
from .options import ReadOptions, names
from .parsed import Parsed
from .paths.subjects import LIKE_PATIENTS
from .review import origin_notice

UNREVIEWED = "not known to have been reviewed"
OTHER_PART = "in another part"


def of_reading(
    dataset: Dataset, parsed: Mapping[File, Parsed], spellings: dict[str, str], options: ReadOptions
) -> Iterator[Notice]:
    yield from _by_file(parsed, options)
    yield from _skipped(dataset.account)
    detectors = [name for content in parsed.values() for name in content.facts.detectors]
    if detectors := [*(options.review.detectors if options.review else ()), *detectors]:
        yield origin_notice(detectors)
    unknown = [
        k for k in options.roles if not any(names(k, r.kind, r.name) for r in dataset.account)
    ]
    if unknown:
        words = f"No file, column, channel or event type is named {listing(map(repr, unknown))}."
        yield Notice(words, "Check {role}.", kind="reading", level="warning", about=unknown)
    if merged := [f"{old} with {new}" for old, new in spellings.items() if old != new]:
        yield Notice(
            f"Labels that differ only in spelling were merged: {listing(merged)}.", kind="labels"
        )
    if options.whole:
        return
    if not (options.positive or names_say_positive(dataset.classes)):
        last = dataset.classes[-1]
        words = (
            f"No class name indicates a seizure, so the last class, {last}, is the positive one."
        )
        yield Notice(words, "To choose another, give {positive}.", kind="positive")
    yield from _of_subjects(dataset)


def _of_subjects(dataset: Dataset) -> Iterator[Notice]:
    if unnamed := sum(not recording.subject for recording in dataset.recordings):
        some = f"No subject is named for {plural(unnamed, dataset.noun)}"
        yield Notice(
            f"{some if dataset.subjects else 'No subjects are named'}, so scores on this data are "
            "not known to be patient-independent.",
            kind="no-subjects",
        )
    for level in (r.name for r in dataset.account if r.reason.startswith(LIKE_PATIENTS)):
        yield Notice(
            f"Subjects were inferred from numbers in the file paths ({level}). Scores are "
            "patient-independent only if those numbers identify patients.",
            f"If they identify recordings, give {{role:{level}=source}}.",
            kind="subjects",
        )


def _by_file(parsed: Mapping[File, Parsed], options: ReadOptions) -> Iterator[Notice]:
    files_by_note = defaultdict(list)
    for file, content in parsed.items():
        notes, left_out = [*content.facts.notes, *content.notes], defaultdict(list)
        for role in content.roles.values():
            is_guess = role.role == LEFT_OUT and role.reason != AS_SET
            if is_guess and role.kind in ("channel", "column") and not options.channels:
                left_out[role.reason.partition(":")[0]].append(role.name)
        if clauses := [
            f"{listing(channels, 8)} left out ({why})" for why, channels in left_out.items()
        ]:
            notes.append(Notice("; ".join(clauses), "To use one, change its role with {role}."))
        for note in dict.fromkeys(notes):
            files_by_note[note].append(file.name)
    for note, files in files_by_note.items():
        notice = Notice.of(note)
        yield Notice(
            f"{listing(files, 3)}: {notice.statement}.", notice.remedy, kind="reading", about=files
        )


def _skipped(account: Iterable[Role]) -> Iterator[Notice]:
    skipped = {r.name: r.reason for r in account if (r.kind, r.role) == ("file", LEFT_OUT)}
    if unreviewed := [name for name, why in skipped.items() if why == UNREVIEWED]:
        yield Notice(
            "Files with no annotation of either a seizure or its absence were left out: "
            f"{listing(unreviewed, 8)}.",
            "If they are known to be seizure-free, give {reviewed}.",
            kind="unreviewed",
            about=unreviewed,
        )
    if detections := [name for name, why in skipped.items() if why == DETECTIONS]:
        yield Notice(
            f"Unreviewed detector output is not used as labels: {listing(detections, 3)}.",
            "If it has been reviewed, give {role:NAME=events}.",
            kind="skipped",
            about=detections,
        )
    if unmatched := [name for name, why in skipped.items() if why == UNMATCHED]:
        yield Notice(
            f"The events in {listing(unmatched, 3)} were not used, as they match no recording.",
            "Name each list of events after its recording: night_events.tsv for night.edf.",
            kind="skipped",
            level="warning",
            about=unmatched,
        )
    reported = (UNREVIEWED, OTHER_PART, DETECTIONS, UNMATCHED)
    skipped = {name: why for name, why in skipped.items() if why not in reported}
    if skipped:
        ordered = sorted(skipped.items(), key=lambda item: item[1] == "a system file")
        listed = [f"{name} ({why})" for name, why in ordered]
        n_listed = 1 + sum(why != "a system file" for why in skipped.values())
        yield Notice(
            f"{plural(len(skipped), 'file')} skipped: {listing(listed, min(n_listed, 8))}.",
            kind="skipped",
            about=skipped,
        )
