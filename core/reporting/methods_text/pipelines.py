"""The subsections on the methods: where each comes from, its features and its classifier."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ...base.text import all_of, brief, capitalised
from ...evaluation.fixed_detector import detector_of
from ...evaluation.result import Result
from ...experiments.study.file import Study
from ...learning.prepare import standardises
from ...papers import PAPERS, Paper
from ...papers.presets import is_developed_on
from .. import references
from ..of_benchmark import continuous_form
from ..references import Cite, Words
from .data import title_in
from .parameters import name_in_sentence
from .phrases import Phrase, listed, phrase
from .text import Piece, TableReference
from .usage import Step, Usage


def overview(study: Study, usages: Sequence[Usage], has_table: bool) -> Iterator[Piece]:
    """Which methods ran, where they come from, and which have no result."""
    names = list(dict.fromkeys(result.name for result in study.results if result.method))
    if len(names) > 1:
        yield f"We compared {len(names)} methods: {all_of(names)}."
    elif names:
        yield f"We evaluated one method, {names[0]}."
    if form := continuous_form(_results_by_title(study)):
        yield f" {form}"
    yield from _origins(usages)
    for usage in usages:
        if usage.is_chance:
            yield f" {usage.label} ignored the signal and always predicted the most common class."
    yield from _developed_on(study, usages)
    yield from dict.fromkeys(_imported(result) for result in study.results if not result.method)
    for comparison in study.comparisons:
        data = comparison.reference.info.tag
        if comparison.failures:
            yield f" {all_of(list(comparison.failures))} could not be run on {data}."
        if comparison.pending:
            yield f" The run on {data} is unfinished, and lacks {all_of(comparison.pending)}."
    if has_table:
        yield from (" ", TableReference(), " lists the settings of each method.")


def _imported(result: Result) -> str:
    if not result.is_outside_detector:
        return (
            f" The predictions of {result.name} were made in another program, on the same splits."
        )
    return (
        f" The detections of {result.name} were made by another program, and scored as given on "
        "the same EEG; a window counted as a seizure if they covered at least half of it. We did "
        "not check that its training data excluded these patients."
    )


def _results_by_title(study: Study) -> dict[str, list[Result]]:
    by_title = defaultdict(list)
    for result in study.results:
        if not result.info.test:
            by_title[title_in(study, result.info)].append(result)
    return by_title


def _origins(usages: Sequence[Usage]) -> Words:
    implemented: list[Phrase] = []
    reconstructed: list[Phrase] = []
    variants: Phrase = []
    for usage in usages:
        if not (paper := PAPERS.get(usage.method.origin or "")):
            continue
        if paper.method.key != usage.method.key:
            original = "the published method" if usage.label == paper.title else paper.title
            variants += [f" {usage.label} is our variant of ", *_citing(original, paper), "."]
        elif paper.rebuilt_from:
            reconstructed.append(_citing(usage.label, paper) if paper.cites[1:] else [usage.label])
        else:
            implemented.append(_citing(usage.label, paper))
    if implemented:
        yield from (" We implemented ", *listed(implemented))
        papers = "original papers" if len(implemented) > 1 else "original paper"
        yield f" from the {papers}, and chose the settings that were missing or ambiguous there."
    if reconstructed:
        yield from (" We reconstructed ", *listed(reconstructed))
        yield from references.cited(
            " from a published summary[@jain2020], so many of the settings are our assumptions."
        )
    yield from variants


def _citing(name: str, paper: Paper) -> Phrase:
    """The name with a citation of its paper; or of the survey, if that is all we have."""
    works = paper.cites[:1]
    is_named = all(references.in_text(work).split()[0] in name for work in works)
    return [name, Cite(works, is_named)]


def _developed_on(study: Study, usages: Sequence[Usage]) -> Words:
    for usage in usages:
        seen = (r for r in usage.results if is_developed_on(usage.method, r.info.scored_name))
        if titles := list(dict.fromkeys(title_in(study, r.info.test or r.info) for r in seen)):
            yield (
                f" The settings of {usage.label} were developed with data from {all_of(titles)}, "
                "so its scores there are optimistic."
            )


def feature_paragraphs(usages: Sequence[Usage]) -> Iterator[Words]:
    """One paragraph for each method that processed EEG."""
    for usage in usages:
        if usage.on_signals and not usage.is_chance and usage.method.learns:
            yield _paragraph(usage, _feature_clauses(usage))
    if any(len(usage.on_signals) < len(usage.results) for usage in usages):
        yield iter(["For a table of features, its columns were used directly by every method."])


def _paragraph(usage: Usage, clauses: Iterable[Phrase]) -> Words:
    """Make a sentence of each clause. The first names the method."""
    for place, (first, *rest) in enumerate(clauses):
        yield f" {capitalised(str(first))}" if place else f"For {usage.label}, {first}"
        yield from (*rest, ".")


def _feature_clauses(usage: Usage) -> Iterator[Phrase]:
    unit = _unit(usage)
    operations = [phrase(step) for step in usage.steps("montage", "preprocessing")]
    if usage.steps("montage") and usage.has_notice("no-pairs"):
        operations[0].append(" (in datasets that had exactly two)")
    for step in usage.steps("segments"):
        if step.part.name != "whole":
            operations.append([_segmentation(step, usage)])
            unit = "segment"
        elif usage.has_notice("segments-shortened"):
            operations.append([f"cut into segments as long as the shortest {unit}"])
            unit = "segment"
    if operations:
        yield ["the signals were ", *listed(operations)]
    for step in usage.steps("decomposition"):
        yield [f"each {unit} was decomposed by ", *phrase(step), _modes_used(step)]
        unit = "component"
    families = usage.steps("features")
    if usage.method.takes_signals:
        yield [f"the samples of each {unit} were the input to the model"]
    elif len(families) == 1:
        yield ["we computed ", *phrase(families[0]), f" from each {unit}"]
    elif families:
        yield [f"from each {unit} we computed ", *listed(map(phrase, families))]
    for step in usage.steps("background"):
        if usage.method.takes_signals:
            start = "on continuous EEG, each channel was divided by a low quantile of its amplitude"
        else:
            start = (
                "to express each feature relative to the background EEG, we subtracted a low "
                "quantile of its values in the same channel"
            )
        yield [f"{start} ", *phrase(step)]
    for step in usage.steps("channels"):
        yield from _channel_clauses(step, usage)


def _unit(usage: Usage) -> str:
    return " or ".join(sorted({result.info.noun for result in usage.on_signals}))


def _segmentation(step: Step, usage: Usage) -> str:
    settings, size = step.fixed, ""
    if "length" in settings:
        size = (
            f" of {brief(settings['length'])} {'s' if step.part.name == 'seconds' else 'samples'}"
        )
    if usage.has_notice("segments-shortened"):
        size += f" (or as long as the shortest {_unit(usage)}, if that was shorter)"
    if settings.get("first_only"):
        return f"cut to their first segment{size}"
    return f"cut into non-overlapping segments{size}"


def _modes_used(step: Step) -> str:
    if (only := step.fixed.get("only", "all")) != "all":
        return f", and only component {only} was kept"
    if step.fixed.get("features") == "mean":
        return ", and each feature was averaged over the components"
    return ""


def _channel_clauses(step: Step, usage: Usage) -> Iterator[Phrase]:
    counts = {result.info.n_channels for result in usage.on_signals}
    # A study of an older version records no number of channels, which reads as 0.
    is_conditional = min(counts) <= 1 or usage.has_notice("no-pairs")
    where = "where there were several channels, " if is_conditional else ""
    # A model of raw signals pools nothing, and takes all the channels together.
    if not usage.method.takes_signals or step.part.name in ("first", "separate"):
        first, *rest = phrase(step)
        yield [f"{where}{first}", *rest]
    if step.part.params["difference"] and counts & {0, 2}:
        yield ["for recordings with two channels, their difference was analysed as well"]


def classifier_paragraphs(usages: Sequence[Usage]) -> Iterator[Words]:
    """What all methods share, one paragraph for each method, and the event rules."""
    learners = [usage for usage in usages if not usage.is_chance and usage.method.learns]
    yield _preparation([usage for usage in learners if not usage.method.takes_signals])
    for usage in learners:
        yield _paragraph(usage, _classifier_clauses(usage))
    yield _event_rules(learners)
    for usage in usages:
        if not usage.method.learns:
            yield _half_wave_rule(usage)


def _half_wave_rule(usage: Usage) -> Words:
    rule = detector_of(usage.method)
    multiple = "" if rule.merge == 1 else f"{brief(rule.merge)} times "
    yield from (usage.label, Cite(("gotman1982",), "Gotman" in usage.label))
    yield " is a fixed rule, which is not trained."
    if operations := [phrase(step) for step in usage.steps("montage", "preprocessing")]:
        yield from (" The signals were ", *listed(operations), ".")
    yield (
        f" Each channel was cut into epochs of {brief(rule.epoch)} s, and these into half-waves "
        f"between turning points. We assumed that waves no larger than {multiple}the epoch's "
        "median absolute deviation are merged into larger ones. An epoch counted if the "
        f"mean amplitude of its half-waves was at least {brief(rule.amplitude)} times that of a "
        f"{brief(rule.background)} s background ending {brief(rule.gap)} s earlier, their mean "
        f"duration was {brief(rule.shortest)} to {brief(rule.longest)} ms, and the coefficient of "
        f"variation of their durations was under {brief(rule.variation)}. Two such epochs, "
        "adjacent in time or simultaneous on different channels, made a detection."
    )


def _preparation(usages: Sequence[Usage]) -> Words:
    if not usages:
        return
    yield (
        "Undefined feature values were replaced by the median of the feature, and constant "
        "features were dropped."
    )
    unscaled = [
        usage.label
        for usage in usages
        if usage.method.reduction.name == "none" and not standardises(usage.method)
    ]
    if len(unscaled) < len(usages):
        exceptions = f", except for {all_of(unscaled)}" if unscaled else ""
        yield f" Features were standardised to zero mean and unit variance{exceptions}."


def _classifier_clauses(usage: Usage) -> Iterator[Phrase]:
    for step in usage.steps("selection"):
        yield ["features were selected by ", *phrase(step)]
    for step in usage.steps("outliers"):
        yield ["outliers were removed by ", *phrase(step)]
    for step in usage.steps("reduction"):
        action = "learnt from the signal" if step.spec.takes_signals else "reduced"
        yield [f"the features were {action} by ", *phrase(step)]
    for step in usage.steps("classifier"):
        yield ["the classifier was ", *phrase(step)]
    if usage.method.class_weights:
        yield ["the classes were given equal weight in training"]
    if tuned := [name_in_sentence(step, name) for step in usage.steps() for name in step.tuned]:
        yield [f"we chose the {all_of(tuned)} by {_search(usage)}"]
    for step in usage.steps("aggregation"):
        parts = "segments and channels" if usage.method.channels.name == "separate" else "segments"
        yield [
            f"the scores of a {_unit(usage) or 'recording'}'s {parts} were combined by ",
            *phrase(step),
        ]


def _search(usage: Usage) -> str:
    tuning = usage.tuning
    search = "grid search"
    if tuning.search == "bayes":
        search = f"Bayesian optimisation ({tuning.evaluations} evaluations)"
    if usage.search_on_test:
        return f"{search} on the test score"
    return f"{search}, using {tuning.folds}-fold cross-validation within each training set"


def _event_rules(usages: Sequence[Usage]) -> Words:
    labels_by_rule = defaultdict(list)
    for usage in usages:
        for step in usage.steps("events"):
            labels_by_rule[_how_chosen(step)].append(usage.label)
    if labels_by_rule:
        yield (
            "To detect seizures in continuous EEG, the scores of consecutive windows were smoothed "
            "and thresholded, and detections shorter than a minimum duration were discarded."
        )
    for how, labels in labels_by_rule.items():
        scope = f" of {all_of(labels)}" if len(labels_by_rule) > 1 else ""
        yield f" The threshold, smoothing and minimum duration{scope} were {how}."
    results = (result for usage in usages for result in usage.results)
    if any(rule.is_fallback for result in results for rule in result.rules):
        yield " Where a training set did not allow that, the classifier's threshold was used."


def _how_chosen(event_rule: Step) -> str:
    if event_rule.part.name == "false-alarm-rate":
        params = event_rule.part.params
        return (
            f"set, in that order, to the lowest value that gave at most {brief(params['per_day'])} "
            f"false alarms per 24 h in {params['folds']}-fold cross-validation within each "
            "training set, to three windows, and to 10 s"
        )
    if event_rule.part.name != "tuned":
        return "fixed in advance"
    return (
        f"chosen by {event_rule.part.params['folds']}-fold cross-validation within each training "
        "set, to maximise the sum of the event-based and sample-based F1 scores"
    )
