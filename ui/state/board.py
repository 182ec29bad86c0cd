"""A visitor's leaderboard: its methods, and their results on each dataset."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

from core.base.errors import Failure, InputError
from core.data.dataset import Dataset
from core.evaluation.outside_detections import MAX_NAME_LENGTH
from core.evaluation.protocol import Protocol
from core.evaluation.result import Result
from core.experiments.comparing import for_significance_tests, with_references
from core.experiments.comparison import Comparison
from core.experiments.study.anonymous import with_names_of
from core.experiments.study.file import Study
from core.inspection.audit import Step
from core.method import Method
from core.papers.presets import REFERENCE_ROWS, REFERENCES, title_of

from .locks import Lock
from .visitor import VisitorResource, visitor

_MAX_DATASETS = 12
# The limit per dataset on results of methods that are not on the leaderboard.
_MAX_OTHER_RESULTS = 24
# By (method key, protocol).
Outcomes = dict[tuple[str, Protocol], Result | Failure]


@dataclass
class Scores:
    # Every page stores and looks up its results here.
    outcomes: Outcomes = field(default_factory=dict)
    audits: dict[tuple[str, Protocol], tuple[Step, ...]] = field(default_factory=dict)
    outside: list[Result] = field(default_factory=list)
    # By key, the methods that the user has scored on the final test set, and their results.
    finalists: dict[str, Method] = field(default_factory=dict)
    final: dict[str, Result] = field(default_factory=dict)
    # The key of every method whose score has been shown, on any page.
    seen: set[str] = field(default_factory=set)
    # Those that the user chose to test, and the number of others that an opened study counted.
    tried: set[str] = field(default_factory=set)
    tried_earlier: int = 0
    # The data's handle, if these scores were computed with no final test set locked.
    unlocked_data: str = ""
    # The dataset's `identity`, by which these are found again if its key changes.
    identity: str = ""

    def saw(self, results: Iterable[Result]) -> None:
        self.seen |= set(_variant_keys(results))

    def count_as_tried(self, results: Iterable[Result]) -> None:
        keys = set(_variant_keys(results))
        self.seen |= keys
        self.tried |= keys

    def add_final(self, result: Result) -> None:
        if result.method:
            self.finalists[result.method.key] = result.method
            self.final[result.method.key] = result

    @property
    def n_tried(self) -> int:
        return len(self.tried) + self.tried_earlier


@dataclass
class StudyFile:
    name: str
    study: Study
    size: int
    # Whether its rows replace those on the board. None until the user has said.
    replaces: bool | None = None

    @property
    def methods(self) -> list[Method]:
        return [result.method for result in self.study.comparison.results if result.method]


@dataclass
class Board(VisitorResource):
    methods: dict[str, Method] = field(default_factory=dict)
    # A study file that awaits the user's confirmation, or the loading of its data.
    file: StudyFile | None = None
    # The row whose contrasts are planned, in place of every pair.
    mine: str | None = None
    # The benchmark, transfers and ablations that were last run or opened, and their file's size.
    findings: Study | None = None
    findings_size: int = 0
    # The names of the rows that were added automatically. None until any row is added.
    first: list[str] | None = None
    # The keys of the rows that the user has not asked for, which do not count as tried.
    unasked: set[str] = field(default_factory=set)
    # By the key of the dataset.
    scores: dict[str, Scores] = field(default_factory=dict)
    _last_run: object = None

    def uploaded(self) -> Mapping[str, int]:
        size = max(self.file.size if self.file else 0, self.findings_size)
        return {"study": size} if size else {}

    def keep_findings(self, run: Mapping[str, Study]) -> None:
        """Store a finished study once, so that a later visit does not replace an opened file."""
        if run["study"] is not self._last_run:
            self.findings = self._last_run = run["study"]
            self.findings_size = 0

    def open_findings(self, file: StudyFile) -> Callable[[], None]:
        """Show a file's study results. Returns a function that restores the earlier ones."""
        earlier = {"findings": self.findings, "findings_size": self.findings_size}
        self.findings, self.findings_size = replace(file.study, comparison=Comparison()), file.size
        return lambda: vars(self).update(earlier)

    def planned(self, comparison: Comparison) -> Comparison:
        """The comparison with the planned contrasts that the user has chosen."""
        mine = self.mine if any(result.name == self.mine for result in comparison.results) else None
        if comparison.mine == mine:
            return comparison
        return visitor().keep((comparison, mine), lambda: replace(comparison, mine=mine))

    @property
    def opened(self) -> Study | None:
        """The study whose saved results are shown in place of the board's."""
        return self.file.study if self.file and self.file.replaces is not None else None

    def recognise(self, dataset: Dataset) -> None:
        """Take over what was stored for the same recordings under another key.

        A key changes with the dataset's notes, as when a new release rewords them. Results quote
        those notes, so they are computed again.
        """
        if dataset.key not in self.scores:
            for key, scores in list(self.scores.items()):
                if scores.identity == dataset.identity:
                    self.scores[dataset.key] = replace(self.scores.pop(key), outcomes={}, audits={})
        self.on(dataset.key).identity = dataset.identity

    def on(self, dataset_key: str) -> Scores:
        scores = self.scores[dataset_key] = self.scores.pop(dataset_key, Scores())
        # Results can be computed again, but imports, final tests and variant counts cannot.
        for key, oldest in list(self.scores.items())[:-_MAX_DATASETS]:
            oldest.outcomes.clear()
            oldest.audits.clear()
            if not (oldest.outside or oldest.finalists or oldest.seen or oldest.n_tried):
                self.scores.pop(key, None)
        return scores

    def result(self, dataset_key: str, method: Method, protocol: Protocol) -> Result | None:
        """The method's result from any page, whether or not it is on the leaderboard."""
        outcome = self.on(dataset_key).outcomes.get((method.key, protocol))
        return outcome.renamed(method) if isinstance(outcome, Result) else None

    def keep_result(
        self, dataset_key: str, method: Method, protocol: Protocol, result: Result
    ) -> None:
        outcomes = self.on(dataset_key).outcomes
        outcomes.setdefault((method.key, protocol), result)
        rows = {row.key for row in self.methods.values()}
        others = [test for test in list(outcomes) if test[0] not in rows]
        for oldest in others[:-_MAX_OTHER_RESULTS]:
            outcomes.pop(oldest, None)

    def scored_unlocked(self, handle: str) -> int:
        """How many methods were scored on this data, in any task, with no final test set locked."""
        scores = [s for s in list(self.scores.values()) if s.unlocked_data == handle]
        seen = set().union(*(s.seen for s in scores))
        return len(seen) + max((s.tried_earlier for s in scores), default=0)

    def names(self, dataset_key: str) -> list[str]:
        """The names of the rows that the user can rename or remove."""
        names = (*self.methods, *(result.name for result in self.on(dataset_key).outside))
        return [name for name in names if name not in REFERENCES]

    def start_on(self, methods: list[Method]) -> None:
        """Add the initial methods, unless the user has ever filled or emptied the leaderboard."""
        if methods and self.first is None and not self.opened:
            self.add(methods)
            self.first, self.unasked = list(self.methods), {method.key for method in methods}

    @property
    def has_own_rows(self) -> bool:
        """Whether the user has put anything on it that could be lost."""
        has_imports_or_finals = any(
            scores.outside or scores.finalists for scores in self.scores.values()
        )
        return bool(self.methods) and (list(self.methods) != self.first or has_imports_or_finals)

    def add(self, methods: Iterable[Method]) -> None:
        self.first = self.first or []
        held = {method.key for method in self.methods.values()}
        asked = {method.key: method for method in methods}
        fresh = [method for key, method in asked.items() if key not in held]
        self.methods = {m.name: m for m in with_references([*self.methods.values(), *fresh])}
        self.unasked -= set(asked)

    def swap(self, old: Method, new: Method) -> None:
        del self.methods[old.name]
        self.add([new])
        if old.key in self.unasked:
            self.unasked.add(new.key)

    def title(self, name: str) -> str:
        """The title of the row with this name."""
        return title_of(self.methods[name]) if name in self.methods else name

    def add_imported(self, result: Result, dataset_key: str) -> None:
        """Add imported predictions. A file of the same name replaces its earlier row."""
        self.add([])
        if result.name in self.methods:
            result = replace(result, name=f"{result.name} (imported)")
        self.remove([result.name], dataset_key)
        self.on(dataset_key).outside.append(result)

    def rename(self, old: str, new: str, dataset_key: str) -> None:
        scores = self.on(dataset_key)
        if not 0 < len(new) <= MAX_NAME_LENGTH or new in (
            *self.names(dataset_key),
            *REFERENCE_ROWS,
        ):
            raise InputError(
                f"The name must have 1 to {MAX_NAME_LENGTH} characters, and must differ from the "
                "other names on the leaderboard."
            )
        renamed = [m.update(name=new) if m.name == old else m for m in self.methods.values()]
        self.methods = {method.name: method for method in renamed}
        self.mine = new if self.mine == old else self.mine
        scores.outside = [replace(r, name=new) if r.name == old else r for r in scores.outside]

    def remove(self, names: Iterable[str], dataset_key: str) -> Callable[[], None]:
        """Remove these rows. Returns a function that restores them."""
        scores, gone = self.on(dataset_key), set(names)
        methods, outside = self.methods, scores.outside
        self.methods = {name: method for name, method in methods.items() if name not in gone}
        scores.outside = [result for result in outside if result.name not in gone]

        def restore() -> None:
            self.methods, scores.outside = methods, outside

        return restore

    def lacking(self, dataset_key: str, protocol: Protocol) -> list[Method]:
        known = self.on(dataset_key).outcomes
        return [method for method in self.methods.values() if (method.key, protocol) not in known]

    def comparison(self, dataset_key: str, protocol: Protocol, lock: Lock | None) -> Comparison:
        """The results so far. The same object is returned until they change, so tests run once."""
        scores = self.on(dataset_key)
        keys = {method.key for method in self.methods.values()}
        shown = {
            key: outcome
            for key in keys
            if isinstance(outcome := scores.outcomes.get((key, protocol)), Result)
        }
        scores.saw(shown.values())
        scores.count_as_tried(shown[key] for key in shown.keys() - self.unasked)
        tests = frozenset(test for test in list(scores.outcomes) if test[0] in keys)
        known = tests, len(scores.audits), len(scores.final), scores.n_tried
        rows = repr(self.methods), tuple(scores.outside)
        lock = lock or Lock(set())
        uses = tuple(lock.scorings), lock.unlocks, lock.variants_before
        return visitor().keep(
            ("comparison", dataset_key, protocol, known, rows, uses),
            lambda: self._compared(scores, protocol, lock),
        )

    def take_methods(self) -> None:
        """Put the opened study's methods on the leaderboard, and close the study."""
        if self.file:
            self.methods = {} if self.file.replaces else self.methods
            self.add(self.file.methods)
            self.file = None

    def take_results(self, dataset: Dataset) -> None:
        """Like `take_methods`, and also keep the study's results, which must be for `dataset`."""
        assert self.file
        self.file.study, dataset_key = with_names_of(self.file.study, dataset), dataset.key
        saved, scores = self.file.study.comparison, self.on(dataset_key)
        for result in (*saved.results, *saved.repeated):
            if result.method:
                scores.outcomes[result.method.key, result.protocol] = result
        for result in saved.repeated:
            # A study of version 1 repeated its folds under a protocol that differs in one switch.
            if result.method:
                scores.outcomes[result.method.key, for_significance_tests(result.protocol)] = result
        for steps in saved.audits.values():
            if method := steps[-1].result.method:
                scores.audits[method.key, steps[-1].result.protocol] = steps
        for result in saved.final:
            scores.add_final(result)
        self._count_tried_in(self.file.study, scores)
        scores.outside = [] if self.file.replaces else scores.outside
        self.take_methods()
        for result in saved.results:
            if not result.method:
                self.add_imported(result, dataset_key)
        self.unasked |= set(_variant_keys(saved.results)) - scores.tried

    @staticmethod
    def _count_tried_in(study: Study, scores: Scores) -> None:
        """A study says how many variants were tried, but not which of its rows they are."""
        saved, likely = study.comparison, {*scores.tried, study.setup.method.key}
        keys = sorted(_variant_keys(saved.results), key=lambda key: key not in likely)
        scores.saw(saved.results)
        scores.tried |= set(keys[: saved.variants_tried])
        scores.tried_earlier = max(saved.variants_tried - len(scores.tried), scores.tried_earlier)

    def _compared(self, scores: Scores, protocol: Protocol, lock: Lock) -> Comparison:
        """Build the comparison. Only methods whose repeats are finished get significance tests."""
        by_key = {method.key: method for method in self.methods.values()}

        def outcomes(under: Protocol) -> dict[str, Result | Failure]:
            known = ((m, scores.outcomes.get((key, under))) for key, m in by_key.items())
            return {m.name: o if isinstance(o, Failure) else o.renamed(m) for m, o in known if o}

        once, repeated = outcomes(protocol), outcomes(for_significance_tests(protocol))
        failures = {
            n: why.reason
            for n, why in (*repeated.items(), *once.items())
            if isinstance(why, Failure)
        }
        ran = {n: r for n, r in once.items() if isinstance(r, Result) and n not in failures}
        paired = (r for name, r in repeated.items() if name in ran and isinstance(r, Result))
        audits = ((m, scores.audits.get((key, protocol))) for key, m in by_key.items())
        comparison = Comparison(
            results=tuple(ran.values()),
            repeated=tuple(paired),
            failures=failures,
            audits={method.name: renamed_steps(steps, method) for method, steps in audits if steps},
            final=tuple(
                r.renamed(by_key.get(k) or scores.finalists[k]) for k, r in scores.final.items()
            ),
            variants_tried=scores.n_tried,
            final_uses=tuple(lock.scorings),
            final_unlocks=lock.unlocks,
            variants_before_lock=lock.variants_before,
            pending=tuple(name for name in self.methods if name not in ran | failures),
        )
        same_folds = protocol.update(repeats=1)
        return comparison.with_imported(
            r for r in scores.outside if r.protocol.update(repeats=1) == same_folds
        )


def _variant_keys(results: Iterable[Result]) -> list[str]:
    return [r.method.key for r in results if r.method and r.name not in REFERENCES]


def renamed_steps(steps: Iterable[Step], method: Method) -> tuple[Step, ...]:
    return tuple(Step(step.label, step.result.renamed(method)) for step in steps)


def board() -> Board:
    return visitor().resource(Board)
