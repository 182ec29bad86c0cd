"""A visitor's leaderboard: its methods, and what is known of them on each dataset."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from core.comparison import Comparison, for_verdicts, with_references
from core.errors import InputError
from core.evaluation.audit import Step
from core.evaluation.protocol import Protocol
from core.evaluation.result import Result
from core.method import Method
from core.presets import REFERENCES
from core.study.file import Study

from .tasks import Outcomes
from .visitor import visitor

_MOST_DATASETS = 12


@dataclass
class Scores:
    outcomes: Outcomes = field(default_factory=dict)
    audits: dict[tuple[str, Protocol], tuple[Step, ...]] = field(default_factory=dict)
    outside: list[Result] = field(default_factory=list)
    final: list[Result] = field(default_factory=list)
    # The key of every method whose score has been seen, on any page.
    tried: set[str] = field(default_factory=set)
    tried_earlier: int = 0


@dataclass
class Board:
    methods: dict[str, Method] = field(default_factory=dict)
    # A study file that waits to meet its data.
    opened: Study | None = None
    _scores: dict[str, Scores] = field(default_factory=dict)

    def on(self, dataset_key: str) -> Scores:
        self._scores[dataset_key] = self._scores.pop(dataset_key, Scores())
        for oldest in list(self._scores)[:-_MOST_DATASETS]:
            del self._scores[oldest]
        return self._scores[dataset_key]

    def add(self, methods: Iterable[Method]) -> None:
        held = {method.key for method in self.methods.values()}
        fresh = [method for method in methods if method.key not in held]
        self.methods = {m.name: m for m in with_references([*self.methods.values(), *fresh])}

    def add_outside(self, result: Result, dataset_key: str) -> None:
        """Predictions made elsewhere. A file of the same name replaces its row."""
        self.add([])
        if result.name in self.methods:
            result = replace(result, name=f"{result.name} (imported)")
        self.remove(result.name, dataset_key)
        self.on(dataset_key).outside.append(result)

    def rename(self, old: str, new: str, dataset_key: str) -> None:
        scores, new = self.on(dataset_key), " ".join(new.split())
        if new == old:
            return
        if not new or new in self.methods or any(result.name == new for result in scores.outside):
            raise InputError("A row needs a name that no other row has. Choose another.")
        renamed = [m.update(name=new) if m.name == old else m for m in self.methods.values()]
        self.methods = {method.name: method for method in renamed}
        scores.outside = [replace(r, name=new) if r.name == old else r for r in scores.outside]

    def remove(self, name: str, dataset_key: str) -> None:
        self.methods.pop(name, None)
        scores = self.on(dataset_key)
        scores.outside = [result for result in scores.outside if result.name != name]

    def lacking(self, dataset_key: str, protocol: Protocol) -> list[Method]:
        known = self.on(dataset_key).outcomes
        return [method for method in self.methods.values() if (method.key, protocol) not in known]

    def comparison(self, dataset_key: str, protocol: Protocol) -> Comparison:
        """What is known so far. Verdicts wait until every method has its repeats."""
        scores = self.on(dataset_key)
        keys = {name: method.key for name, method in self.methods.items()}

        def outcomes(under: Protocol) -> dict[str, Result | str]:
            known = {name: scores.outcomes.get((key, under)) for name, key in keys.items()}
            for name, outcome in known.items():
                if isinstance(outcome, Result) and outcome.name != name:
                    outcome = replace(outcome, name=name, method=self.methods[name])
                    known[name] = scores.outcomes[keys[name], under] = outcome
            return {name: outcome for name, outcome in known.items() if outcome is not None}

        once, repeated = outcomes(protocol), outcomes(for_verdicts(protocol))
        ran = {name: result for name, result in once.items() if isinstance(result, Result)}
        complete = len(once) == len(repeated) == len(keys)
        found = Comparison(
            tuple(ran.values()),
            tuple(
                r for n, r in repeated.items() if complete and n in ran and isinstance(r, Result)
            ),
            {name: why for name, why in once.items() if isinstance(why, str)},
            {
                n: scores.audits[k, protocol]
                for n, k in keys.items()
                if (k, protocol) in scores.audits
            },
            tuple(scores.final),
            len(scores.tried) + scores.tried_earlier,
        )
        same_folds = protocol.update(repeats=1)
        return found.with_outside(
            r for r in scores.outside if r.protocol.update(repeats=1) == same_folds
        )

    def restore(self, study: Study, dataset_key: str) -> None:
        """Take up a study's rows. Those already on the board stay."""
        saved, scores = study.comparison, self.on(dataset_key)
        methods = {result.name: result.method for result in saved.results if result.method}
        mine, self.methods, self.opened = self.methods, dict(methods), None
        self.add(mine.values())
        for result in (*saved.results, *saved.repeated):
            if result.method:
                scores.outcomes[result.method.key, result.protocol] = result
        for result in saved.repeated:
            # A study of version 1 repeated its folds under a protocol that differs in one switch.
            if result.method:
                scores.outcomes[result.method.key, for_verdicts(result.protocol)] = result
        for name, steps in saved.audits.items():
            scores.audits[methods[name].key, steps[-1].result.protocol] = steps
        names = {result.name for result in scores.outside}
        scores.outside += [r for r in saved.results if not r.method and r.name not in names]
        scores.final = scores.final or list(saved.final)
        scores.tried |= {m.key for name, m in methods.items() if name not in REFERENCES}
        scores.tried_earlier = max(saved.variants_tried - len(scores.tried), 0)


def board() -> Board:
    return visitor().own(Board)
