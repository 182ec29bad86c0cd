"""A visitor's decisions about detections, for every recording that they have reviewed."""

from collections import deque
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from core.data.signature import Signature, Signatures
from core.prediction.decisions import Candidate, Decisions

from .visitor import VisitorResource, visitor

_MAX_UNDO_STEPS = 1000
_UNDECIDED = Decisions()


class Step(NamedTuple):
    signature: Signature
    before: Decisions
    # The event that was changed, if the change was to one event.
    event: Candidate | None


@dataclass
class DecisionLog(VisitorResource):
    by_signature: dict[Signature, Decisions] = field(default_factory=dict)
    # It changes with every decision and every undoing.
    version: int = 0
    _known: Signatures = field(default_factory=Signatures)
    _steps: deque[Step] = field(default_factory=lambda: deque(maxlen=_MAX_UNDO_STEPS))

    def stored_as(self, signature: Signature) -> Signature:
        """The signature that this recording had when it was first reviewed."""
        return self._known.match(signature) or signature

    def of(self, signature: Signature) -> Decisions:
        return self.by_signature.get(self.stored_as(signature), _UNDECIDED)

    def restore(self, signature: Signature, decisions: Decisions) -> None:
        self.by_signature[signature] = decisions
        self._known.add(signature)
        self.version += 1

    def record(self, signature: Signature, new: Decisions, event: Candidate | None = None) -> None:
        if new != (before := self.of(signature)):
            self._steps.append(Step(self.stored_as(signature), before, event))
            self.restore(self.stored_as(signature), new)

    def last_step(self, among: Collection[Signature]) -> Step | None:
        """The latest change to one of these recordings, by their stored signatures."""
        return next((step for step in reversed(self._steps) if step.signature in among), None)

    def undo(self, step: Step) -> None:
        kept = (other for other in self._steps if other is not step)
        self._steps = deque(kept, maxlen=_MAX_UNDO_STEPS)
        self.restore(step.signature, step.before)


def decision_log() -> DecisionLog:
    return visitor().resource(DecisionLog)
