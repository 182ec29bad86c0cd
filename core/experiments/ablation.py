"""What each feature family, step or channel adds to a method, by refitting without it."""

import contextlib
import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..base.errors import Failure, InputError, Notice
from ..base.frames import Frame, stacked
from ..base.text import all_of, p_in_words, percent, plural, points
from ..data.dataset import Dataset
from ..evaluation.evaluate import Evaluator
from ..evaluation.folds import fitted_to
from ..evaluation.one_fold import check_learnt
from ..evaluation.protocol import Protocol
from ..evaluation.result import Result
from ..method import Method
from ..papers.presets import CHANCE, title_of
from ..runtime import progress
from ..stats.significance import SignificanceTest, paired_test, with_holm
from .comparing import for_significance_tests
from .entries import Entry
from .experiment import Call, Experiment, caveats_of
from .pieces import KINDS, Piece, pieces_of, without

# For each mode, its key in JSON and the word that introduces a component in a message.
MODES = {"drop": ("without", "Without"), "add": ("added", "Adding"), "alone": ("only", "Only")}
USUAL_KINDS = ("family", "step")


@dataclass(frozen=True, eq=False)
class Change:
    """One row of an ablation.

    Attributes:
        piece: The component that was dropped or added, with its `kind`, `name` and `title`.
        result: The refitted method's result, or the reason that it cannot run.
        reference: The result that it is compared with.
    """

    piece: Piece
    result: Result | Failure
    reference: Result | Failure

    @property
    def reason(self) -> Notice | None:
        """Why the difference cannot be computed; None if it can."""
        if isinstance(self.result, Failure):
            return self.result.reason
        if isinstance(self.reference, Failure):
            return self.reference.reason.prefixed(
                "The method that it is compared with cannot run. "
            )
        return None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Ablation(Experiment):
    """One method on one dataset, refitted on the same folds with components dropped or added.

    Attributes:
        entry: The dataset, with its `name` and `title`.
        whole: The result of the full method, over the repeats that all rows share.
        changes: One for each component.
        mode: "drop" compares the method without each component with the full method. "add" adds
            the components in order, and compares each stage with the one before. "alone" compares
            each component alone with none of its kind.
        kinds: Which of "family", "step" and "channel" were asked for.
        metric: The name of the metric that scores and differences are in.
    """

    kind, place = "ablation", 3

    entry: Entry
    whole: Result
    changes: tuple[Change, ...]
    mode: str
    kinds: tuple[str, ...]

    def __repr__(self) -> str:
        changes = plural(len(self.changes), "change")
        return f"Ablation({self.whole.name} on {self.entry.title}, {changes}, mode {self.mode})"

    @property
    def placed(self) -> list[tuple[Entry, Result | Failure]]:
        """The dataset, with the full method's result."""
        return [(self.entry, self.whole)]

    @property
    def call(self) -> Call:
        """The API call that runs it again."""
        assert self.whole.method
        options = {"by": self.kinds, "mode": self.mode, "metric": self.metric}
        return Call("ablate", [self.entry], self.whole.method, self.whole.protocol, options)

    @functools.cached_property
    def verdicts(self) -> dict[Change, SignificanceTest]:
        """The paired test of each change minus its reference, Holm-corrected over the rows."""
        tested = {
            change: paired_test(change.result, change.reference, metric=self.metric)
            for change in self.changes
            if isinstance(change.result, Result) and isinstance(change.reference, Result)
        }
        return dict(zip(tested, with_holm(list(tested.values())), strict=True))

    @property
    def conclusion(self) -> str:
        """The full method's score, followed by the `effects`."""
        score = f"{percent(self.whole.metrics[self.metric])} {self.metric_name}"
        repeats = self.whole.protocol.repeats
        over = f", over {repeats} repeats" if repeats > 1 else ""
        return f"On {self.entry.title}, {self.whole.name} scores {score}{over}. {self.effects}"

    @property
    def effects(self) -> str:
        """Which components make a significant difference, in words."""
        statements = []
        sign = -1 if self.mode == "drop" else 1
        significant = [(c, v) for c, v in self.verdicts.items() if v.winner]
        significant.sort(key=lambda pair: -abs(pair[1].difference))
        for verb, side in (("raised", sign), ("lowered", -sign)):
            if named := [
                f"“{c.piece.title}” ({points(abs(v.difference))} percentage points, "
                f"{p_in_words(v.p_holm)})"
                for c, v in significant
                if side * v.difference > 0
            ]:
                statements.append(
                    f"The score is significantly {verb} by including {all_of(named)}."
                )
        n_tested = sum(test.error is not None for test in self.verdicts.values())
        if n_tested and not significant:
            statements.append("No tested change makes a significant difference.")
        if n_untested := len(self.changes) - n_tested:
            changes = plural(len(self.changes), "change")
            statements.append(f"{n_untested} of {changes} could not be tested.")
        return " ".join(statements)

    @property
    def warnings(self) -> list[Notice]:
        """Why rows have no score, and the caveats on the full method and on each refit."""
        notices = [
            change.reason.prefixed(
                f"{MODES[self.mode][1]} “{change.piece.title}”: no score. "
            ).update(kind="no-score", level="warning")
            for change in self.changes
            if change.reason
        ]
        if absent := [KINDS[k] for k in self.kinds if all(c.piece.kind != k for c in self.changes)]:
            lacking = " or ".join(absent)
            words = f"On {self.entry.title}, {self.whole.name} has no {lacking} to remove."
            notices.append(Notice(words, kind="nothing-to-ablate"))
        caveats = caveats_of([self.whole], self.metric)
        stated = {notice.kind for notice in caveats}
        for refit in self.results:
            caveats += [n for n in caveats_of([refit], self.metric) if n.kind not in stated]
        return notices + [n.prefixed(f"{self.entry.title}: ") for n in dict.fromkeys(caveats)]

    def to_frame(self) -> Frame:
        """The rows of `Result.to_frame` for the full method, and for each `change` that ran."""
        rows = [("none", self.whole)] + [
            (f"{MODES[self.mode][0]} {change.piece.name}", change.result)
            for change in self.changes
            if isinstance(change.result, Result)
        ]
        return stacked(
            result.to_frame().assign(dataset=self.entry.name, change=change)
            for change, result in rows
        )

    def to_dict(self) -> dict[str, Any]:
        """As plain JSON values, with the keys of the `ablate` command."""
        key = MODES[self.mode][0]
        return {
            "dataset": self.entry.name,
            "method": self.whole.name,
            "mode": self.mode,
            "metric": self.metric,
            "score": self.whole.metrics[self.metric],
            "results": [
                {
                    key: change.piece.name,
                    "kind": change.piece.kind,
                    "score": test.scores[0],
                    "difference": test.difference,
                    "interval": list(test.interval),
                    "p": test.p,
                    "p_holm": test.p_holm,
                    "detectable": test.detectable,
                }
                for change, test in self.verdicts.items()
            ],
            "failures": {c.piece.name: c.reason for c in self.changes if c.reason},
            "summary": self.summary,
            "warnings": self.warnings,
        }


def checked_choices(kinds: Sequence[str], modes: Sequence[str]) -> None:
    """Raise InputError for an unknown kind of component or mode of ablation."""
    for given, known, what in ((kinds, KINDS, "by"), (modes, MODES, "in the mode")):
        if unknown := [word for word in given if word not in known]:
            raise InputError(
                f"There is no ablation {what} {unknown[0]!r}. Choose from {', '.join(known)}."
            )


def run_ablation(
    entry: Entry,
    dataset: Dataset,
    method: Method,
    protocol: Protocol,
    kinds: Sequence[str] = USUAL_KINDS,
    mode: str = "drop",
    metric: str | None = None,
) -> Ablation:
    """Refit the method for each component of these `kinds`, on the same repeated folds."""
    checked_choices(kinds, [mode])
    by_kind = {kind: pieces_of(kind, dataset, method) for kind in kinds}
    plan = [(of_kind, piece) for of_kind in by_kind.values() for piece in of_kind]
    if not plan:
        lacking = " or ".join(KINDS[kind] for kind in by_kind) or "component"
        raise InputError(f"On {entry.title}, {title_of(method)} has no {lacking} to remove.")
    evaluator = Evaluator(dataset, for_significance_tests(fitted_to(dataset, protocol)))
    with progress.stage(0, 1 / (len(plan) + 1)):
        whole = check_learnt(evaluator.results([method])[0])

    @functools.cache
    def refitted(removed: tuple[Piece, ...], kept: tuple[Piece, ...]) -> Result | Failure:
        if not removed:
            return whole
        try:
            data, rest = without(dataset, method, removed, kept)
            (result,) = evaluator.on(data).results([rest])
        except InputError as error:
            return Failure(error.notice)
        names = ", ".join(piece.name for piece in removed)
        return result if rest is CHANCE else replace(result, name=f"{method.name} without {names}")

    changes = []
    with progress.stage(1 / (len(plan) + 1), 1):
        for of_kind, piece in progress.track(plan, "Refitting"):
            sides = [
                refitted(tuple(other for other in of_kind if other not in kept), tuple(kept))
                for kept in _kept(of_kind, of_kind.index(piece), mode)
            ]
            changes.append(Change(piece, *sides))
    return Ablation(
        entry=entry,
        whole=whole,
        changes=tuple(changes),
        mode=mode,
        kinds=tuple(by_kind),
        metric=metric or whole.lead,
    )


def ablated_variants(
    dataset: Dataset, method: Method, kinds: Sequence[str], mode: str
) -> Iterator[tuple[Dataset, Method]]:
    """The data and the method of each evaluation that `run_ablation` makes."""
    checked_choices(kinds, [mode])
    by_kind = [pieces_of(kind, dataset, method) for kind in dict.fromkeys(kinds)]
    if any(by_kind):
        yield dataset, method
    for pieces in by_kind:
        sides = (tuple(side) for place in range(len(pieces)) for side in _kept(pieces, place, mode))
        for kept in dict.fromkeys(sides):
            if removed := tuple(piece for piece in pieces if piece not in kept):
                with contextlib.suppress(InputError):
                    yield without(dataset, method, removed, kept)


def _kept(pieces: list[Piece], place: int, mode: str) -> tuple[list[Piece], list[Piece]]:
    """The components that a row keeps, and those that its reference keeps."""
    if mode == "drop":
        return pieces[:place] + pieces[place + 1 :], pieces
    return (pieces[: place + 1], pieces[:place]) if mode == "add" else ([pieces[place]], [])
