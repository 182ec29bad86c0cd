"""One's own comparison: the data, who wins, what a shortcut adds, where it fails, the limits."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..comparison import Comparison, audit_method
from ..data.catalog import CATALOG, title_of_data
from ..data.dataset import Dataset
from ..errors import Notice, in_words
from ..evaluation.audit import Step
from ..evaluation.protocol import PLAIN_TEN_FOLD, Protocol
from ..evaluation.result import Result
from ..figures.theme import ACCENT, GREY, SERIES_COLOURS, SOFT, class_colour
from ..prediction.predict import DISCLAIMER
from ..presets import BASELINE, CHANCE, REFERENCE_ROWS, about, citation, find_protocol
from ..text import in_a_row, listing, percent, percent_range, plural, points
from ..writeup.titles import titled
from .everyday import everyday, usual_prevalence
from .signals import detection, examples
from .slide import Bars, Slide, Story

_MOST_ROWS, _MOST_TRACES, _MOST_LIMITS = 12, 5, 4


def study_story(
    found: Comparison, dataset: Dataset | None = None, prevalence: float | None = None
) -> Story:
    """Without `dataset`, which is the one that was tested, it shows no EEG."""
    found = titled(found)
    best, info = leader(found), found.reference.info
    signals = dataset if dataset and not dataset.columns else None
    seconds = signals.recordings[best.by_recording.recording[0]].duration if signals else None
    winner = _who_wins(found, best)
    natural = everyday(best, prevalence or usual_prevalence(best), seconds)
    slides = [
        _data(found.reference, signals),
        winner,
        natural,
        signals and detection(signals, best),
        _shortcut(steps) if (steps := found.audits.get(best.name)) else None,
        _failures(best),
        _limits(found),
    ]
    used = [CATALOG[n] for n in (info.name, info.test and info.test.name) if n in CATALOG]
    credits = [f"{own.title}: {own.citation} {own.terms}" for own in used if own.citation]
    credits += [citation(result.method) for result in found.ranked if result.method]
    return Story(
        info.tag,
        f"{winner.headline} {natural.headline}",
        [slide for slide in slides if slide],
        list(dict.fromkeys(filter(None, credits))),
        info.simulated,
    )


def leader(found: Comparison) -> Result:
    """The method that a story follows. Chance is never it."""
    ranked = _ranked(found)
    return next((result for result in ranked if not _is(result, CHANCE.key)), ranked[0])


def with_leaders_audit(found: Comparison, dataset: Dataset, protocol: Protocol) -> Comparison:
    """Which tells what a shortcut would have added."""
    if not (method := leader(found).method):
        return found
    return replace(found, audits={method.name: audit_method(dataset, method, protocol)})


def _ranks_by_events(found: Comparison) -> bool:
    reports = [result.events for result in found.ranked_by_events[:1]]
    return any(r and r.events["f1"].value and not r.is_always_on for r in reports)


def _ranked(found: Comparison) -> list[Result]:
    return found.ranked_by_events if _ranks_by_events(found) else found.ranked


def _is(result: Result, key: str) -> bool:
    return bool(result.method and result.method.key == key)


def _data(result: Result, dataset: Dataset | None) -> Slide:
    info, counts = result.info, result.by_recording.confusion().sum(axis=1).round().astype(int)
    names, declared = info.plain_classes, CATALOG.get(info.scored_name)
    patients = set(filter(None, info.subjects[info.test.first if info.test else 0 :]))
    sites = [w.statement for w in result.warnings if w.kind == "sites"]
    sizes = (f"{n:,} “{name}”" for n, name in zip(counts, names, strict=True))
    said = [
        f"The classes hold {listing(sizes)}.",
        *(sites or ([declared.recorded] if declared else [])),
        f"Methods learn from {title_of_data(info.name)}, and are tested on {info.test.title}."
        if info.test
        else f"Every {info.noun} is judged by a model that never saw it.",
    ]
    shown = range(len(names))[-_MOST_ROWS:]
    chart = Bars(
        title=f"{info.noun.capitalize()}s in each class",
        names=[names[index] for index in shown],
        series={"Count": counts[shown].tolist()},
        is_percent=False,
        colours=[class_colour(info, index) for index in shown],
    )
    has_traces = dataset and not dataset.continuous and len(names) <= _MOST_TRACES
    title = f"A typical {info.noun} of each class, on one scale"
    return Slide(
        "The data",
        f"The test has {plural(result.n, 'simulated ' * info.simulated + result.noun)}"
        + f" of {info.window:.3g} s" * bool(info.window)
        + f" from {plural(len(patients), 'patient')}" * bool(patients)
        + f", in {len(names)} classes.",
        said,
        examples(dataset, shown, title) if dataset and has_traces else chart,
        result.caption,
    )


def _who_wins(found: Comparison, best: Result) -> Slide:
    by_events, ranked = _ranks_by_events(found), _ranked(found)
    shown = [r for place, r in enumerate(ranked) if place < _MOST_ROWS or r.name in REFERENCE_ROWS]
    scores = {r: _event_f1(r) if by_events else (r.score, *r.interval) for r in ranked}
    metric = "event F1" if by_events else best.lead_title.lower()
    verdicts = found.event_verdicts if by_events else found.verdicts
    own = [verdict for verdict in verdicts if best.name in (verdict.first, verdict.second)]
    others = {v.second if v.first == best.name else v.first: v.winner for v in own}
    beaten = [name for name, winner in others.items() if winner == best.name]
    level = [name for name, winner in others.items() if winner is None]
    score, *interval = scores[best]
    said = [f"Its true score probably lies from {percent_range((interval[0], interval[1]))}."]
    if beaten:
        said.append(f"It is surely better than {in_a_row(beaten)}.")
    if level:
        said.append(f"This data cannot tell it from {in_a_row(level, 'or')}.")
    if better := [name for name, winner in others.items() if winner == name]:
        said.append(f"Over repeated tests, it does worse than {in_a_row(better)}.")
    if alone := next((r for r in ranked if _is(r, BASELINE.key) and r is not best), None):
        said.append(f"{alone.name}, the simplest rule, scores {percent(scores[alone][0])}.")
    said += [w for w in found.flattered if w.statement.startswith(best.name)][:1]
    is_shared = sum(other[0] >= score for other in scores.values()) > 1
    surely = ", but not surely" if level or better else ", and surely" if beaten else ""
    headline = f"{best.name} leads with {percent(score)} {metric}{surely}."
    if any(other[0] >= score and _is(r, CHANCE.key) for r, other in scores.items()):
        headline = (
            f"No method beats guessing. The best, {best.name}, has {percent(score)} {metric}."
        )
    elif is_shared:
        headline = f"{best.name} shares the lead, with {percent(score)} {metric}."
    chart = Bars(
        title=f"Held-out {metric}, with 95% intervals",
        names=[result.name for result in shown],
        series={metric[0].upper() + metric[1:]: [scores[result][0] for result in shown]},
        intervals=[scores[result][1:] for result in shown],
        colours=[
            ACCENT if r is best else GREY if r.name in REFERENCE_ROWS else SOFT for r in shown
        ],
    )
    notes = [
        f"{best.name}: {about(best.method)}" if best.method else "",
        "Event F1 is 100% when every seizure is found with no false alarm." * by_events,
        "All methods met the same test. “Surely” means by a paired test at the 5% level, corrected "
        "for the number of pairs.",
        *(verdict.sentence for verdict in own),
    ]
    return Slide("Who wins", headline, said, chart, " ".join(filter(None, notes)))


def _event_f1(result: Result) -> tuple[float, float, float]:
    """As the ranks count it, with 0 where the detector is always on."""
    assert result.events
    f1 = result.events.earned
    return (f1.value or 0, *f1.interval) if f1.interval else (0, 0, 0)


def _shortcut(steps: Sequence[Step]) -> Slide:
    fair, metric = steps[-1].result, steps[-1].result.lead
    scores = [step.result.metrics[metric] for step in steps]
    gain = round(points(scores[0]) - points(scores[-1]), 1)
    is_papers = find_protocol("published", fair.method or CHANCE) is not PLAIN_TEN_FOLD
    first = "Its paper's own test" if is_papers else "A plain random split"
    if fair.info.test:
        first += " of the training data"
    said = [
        f"{first} gives {percent(scores[0])} {fair.lead_title.lower()}, and ours "
        f"{percent(scores[-1])}."
    ]
    if gain > 0:
        is_luck = scores[0] <= fair.interval[1]
        said.append(
            "That is within the luck of one test."
            if is_luck
            else "That is more than the luck of one test would explain."
        )
    chart = Bars(
        title=f"{fair.lead_title} as each shortcut is removed",
        names=[first.removesuffix(" of the training data"), *(step.label for step in steps[1:])],
        series={fair.lead_title: scores},
        intervals=[step.result.intervals[metric] for step in steps],
        colours=[*[SERIES_COLOURS[1]] * (len(steps) - 1), ACCENT],
    )
    return Slide(
        "What a shortcut adds",
        f"A less careful test would have added {gain:.1f} points."
        if gain > 0
        else "A less careful test would have added nothing here.",
        said,
        chart,
        "The usual shortcut lets pieces of one recording, or of one patient, lie on both sides of "
        "the test, so that a method can know them again.",
    )


def _failures(result: Result) -> Slide:
    info, scored, report = result.info, result.by_recording, result.events
    subjects = np.array([subject or "" for subject in info.subjects])[scored.recording]
    if report and not report.is_always_on and len(report.by_subject) > 1:
        noun, verb, kind = "seizure", "misses", "patient"
        counts = {n: (s.annotated - s.found, s.annotated) for n, s in report.by_subject.items()}
    else:
        noun, verb = info.noun, "misjudges"
        kind = "patient" if len(set(subjects) - {""}) > 1 else "class"
        owners = subjects if kind == "patient" else np.array(info.plain_classes)[scored.y]
        first = scored.repeat == 0
        counts = {
            str(name) or "unnamed": (int((~scored.correct[own]).sum()), int(own.sum()))
            for name in dict.fromkeys(owners)
            for own in [first & (owners == name)]
        }
    shares = {name: wrong / n for name, (wrong, n) in counts.items() if n}
    worst = sorted(shares, key=lambda name: -shares[name])[:_MOST_ROWS]
    wrong, total = map(sum, zip(*counts.values(), strict=True))
    said = [f"A test of {plural(total, noun)} cannot show rare failures."]
    if wrong:
        clear = sum(not share for share in shares.values())
        said = [
            f"It does worst on the {kind} “{worst[0]}”: {counts[worst[0]][0]:,} of "
            f"{counts[worst[0]][1]:,}.",
            *[f"In {clear} of {plural(len(shares), kind)} it {verb} none."] * bool(clear),
        ]
    if report and (alarms := report.total.false_alarms):
        name, own = max(report.by_subject.items(), key=lambda item: item[1].false_alarms)
        said.append(f"It raises {plural(alarms, 'false alarm')}, {own.false_alarms:,} in {name}.")
    chart = Bars(
        title=f"{noun.capitalize()}s that it {verb}, by {kind}"
        + f": the worst {len(worst)}" * (len(worst) < len(shares)),
        names=[f"{name} ({counts[name][0]:,} of {counts[name][1]:,})" for name in worst],
        series={"Share": [shares[name] for name in worst]},
        colours=[SERIES_COLOURS[3]] * len(worst),
    )
    return Slide(
        "Where it fails",
        f"It {verb} {f'{wrong:,}' if wrong else 'none'} of the {plural(total, noun)}.",
        said,
        chart if wrong else None,
        "An average can hide a patient or a class for which a method does not work. The dashboard "
        "shows each error's EEG under Classifiers, Errors.",
    )


def _limits(found: Comparison) -> Slide:
    info = found.reference.info
    notices = [*found.event_caveats, *map(Notice.of, found.reference.data_warnings)]
    # The first two slides have told of these.
    notices = [notice for notice in notices if notice.kind != "sites"]
    notices.sort(key=lambda notice: (notice.kind != "simulated", notice.level != "warning"))
    said = [notice.statement for notice in notices]
    if (tried := found.variants_tried) > 1:
        said.insert(
            1, f"We tried {tried} methods, and the best of many scores is too high on average."
        )
    said = list(dict.fromkeys(said))
    patients = len(set(filter(None, info.subjects)))
    if info.simulated:
        headline = "The data is simulated, so this says nothing of real patients."
    elif patients and (info.test or found.reference.grouping == "subject"):
        headline = f"This rests on {plural(patients, 'patient')}, and may not hold elsewhere."
    else:
        headline = "This does not show how it would do on a new patient."
    rest = [*said[_MOST_LIMITS:], *(n.worded(in_words) for n in (*found.flattered, *found.caveats))]
    notes = " ".join(words for words in dict.fromkeys(rest) if words not in said[:_MOST_LIMITS])
    said = [*said[:_MOST_LIMITS], DISCLAIMER]
    return Slide("The limits", headline, said, notes=notes or "A next step is a second dataset.")
