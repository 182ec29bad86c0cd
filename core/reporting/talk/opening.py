"""The opening of a talk on a comparison: its title, its question and how it was tested."""

from collections.abc import Sequence

from ...base.text import capitalised, in_a_row, plural
from ...data.catalog import CATALOG
from ...data.dataset import Dataset
from ...data.info import DatasetInfo
from ...data.readers.review import FROM_A_DETECTOR
from ...evaluation.result import Result
from ...events.report import EventReport
from ...figures.theme import class_colour
from .signals import class_examples, simulated_example
from .slide import MAX_ROWS, Bars, Slide, Traces
from .wording import FOCUS, class_names, hours_in_words, seeks_seizures, unit_of

WHAT_EEG_IS = "An EEG records the brain's electrical activity as a wavy line."
WHY_SOFTWARE = "Reading it by eye takes a specialist's time, which software might save."
SEIZURE_ON_EEG = "During a seizure, the line often becomes larger and more rhythmic."
EEG_NOTES = (
    "EEG stands for electroencephalogram. Each electrode gives one trace, and a hospital "
    "recording usually has about twenty. Real examples can be much harder than this one: "
    "blinking, chewing or a loose electrode can also make large waves."
)
_MAX_TRACES = 5


def default_title(info: DatasetInfo) -> str:
    if _is_seizure_or_not(info):
        return "Detecting seizures in EEG automatically"
    return "Sorting EEG recordings automatically"


def what_was_tested(result: Result) -> str:
    """Such as "55 minutes of EEG from 9 patients" or "200 recordings"."""
    simulated = "simulated " if result.info.simulated else ""
    if result.events:
        words = f"{hours_in_words(result.events.total.hours)} of {simulated}EEG"
    else:
        words = plural(result.n, simulated + unit_of(result))
    patients = result.n_subjects
    return f"{words} from {plural(patients, 'patient')}" if patients else words


def question_slide(result: Result, dataset: Dataset | None) -> Slide:
    """The picture is of `dataset`, or of simulated EEG if that is None."""
    info, names = result.info, class_names(result.info)
    if result.events:
        question = "Can software find seizures in EEG, without too many false alarms?"
    elif _is_seizure_or_not(info):
        question = "Can software tell whether an EEG recording shows a seizure?"
    elif names[-1] == FOCUS:
        question = "Can software tell from an EEG where in the brain seizures start?"
    elif len(names) == 2:
        question = f"Can software tell two kinds of EEG apart: “{names[1]}” and “{names[0]}”?"
    else:
        question = f"Can software tell {len(names)} kinds of EEG apart?"
    points = [WHAT_EEG_IS, WHY_SOFTWARE]
    if seeks_seizures(info):
        points.insert(1, SEIZURE_ON_EEG)
    return Slide("The question", question, points, _picture(result, dataset), EEG_NOTES)


def data_slide(result: Result, compared: Sequence[Result]) -> Slide:
    if result.events:
        seizures = plural(result.events.total.annotated, "seizure")
        headline = f"We tested on {what_was_tested(result)}, with {seizures}."
        task = "Each method had to raise an alarm at every seizure, and stay quiet otherwise."
        chart = _seizures_by_patient(result.events)
    else:
        headline = f"We tested on {what_was_tested(result)}."
        task = f"Each method had to say which kind each {unit_of(result)} was."
        chart = _class_sizes(result)
    how = _how_tested(result)
    if outside := [other.name for other in compared if other.is_outside_detector]:
        how = how.replace("The methods learned", "The methods trained here learned")
        how += f" We do not know what {in_a_row(outside)} learned from."
    answers = "The right answers were already known."
    if any(notice.kind == FROM_A_DETECTOR for notice in result.warnings):
        answers = "The right answers came from checking a detector's alarms."
    points = [task, answers, how]
    return Slide("The test", headline, points, chart, _testing_notes(result))


def _is_seizure_or_not(info: DatasetInfo) -> bool:
    return seeks_seizures(info) and len(info.scored_classes) == 2


def _picture(result: Result, dataset: Dataset | None) -> Traces:
    info = result.info
    if dataset is None or len(info.scored_classes) > _MAX_TRACES:
        return simulated_example(with_seizure=seeks_seizures(info))
    names = ["no seizure", "seizure"] if result.events else class_names(info)
    source = "Simulated EEG" if info.simulated else "Real EEG"
    return class_examples(dataset, names, f"{source} from this test: one example of each kind")


def _how_tested(result: Result) -> str:
    if result.protocol_leakage:
        return "The test was not fair: while learning, the methods had clues about the test data."
    if result.info.test:
        return "The methods learned from one dataset, and were tested on a different one."
    unseen = "patients" if result.grouping == "subject" else "EEG"
    return f"The methods learned from examples, and were tested on {unseen} they had not seen."


def _testing_notes(result: Result) -> str:
    if result.protocol_leakage:
        return (
            "This is like sitting an exam after seeing the questions. Specialists call it data "
            "leakage, and it usually makes results look better than they are."
        )
    notes = "A fair exam has new questions: software can memorise what it was trained on."
    if result.protocol.splitter == "kfold":
        notes += (
            " So the data was divided into parts, and each part in turn was held back while the "
            "software was trained on the rest. Specialists call this cross-validation."
        )
    if result.info.scored_name in CATALOG and not result.info.simulated:
        notes += " The data is a public research collection, which is named in the credits."
    return notes


def _seizures_by_patient(report: EventReport) -> Bars:
    counts = {name: score.annotated for name, score in report.by_subject.items()}
    names, title = list(counts), "Seizures in each patient's EEG"
    if len(names) > MAX_ROWS:
        names = sorted(names, key=counts.__getitem__, reverse=True)[:MAX_ROWS]
        title = f"Seizures in the {MAX_ROWS} patients who had the most"
    return Bars(
        title=title,
        names=names,
        series={"Seizures": [counts[name] for name in names]},
        is_percent=False,
    )


def _class_sizes(result: Result) -> Bars:
    names, counts = class_names(result.info), result.scored.confusion().sum(axis=1)
    shown = range(len(names))[-MAX_ROWS:]
    return Bars(
        title=f"{capitalised(unit_of(result))}s of each kind",
        names=[names[index] for index in shown],
        series={"Count": [round(counts[index]) for index in shown]},
        is_percent=False,
        colours=[class_colour(result.info, index) for index in shown],
    )
